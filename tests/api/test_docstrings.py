"""Every public name has a docstring that agrees with its signature. pytest runs the examples.

griffe reads them here, as it does for the manual's reference.
"""

import dataclasses
import inspect
import math
import pydoc
import re
from functools import cached_property

import griffe
import pytest

import geosolar
from geosolar import models, physics
from geosolar.api.check import QualityReport
from geosolar.api.compare import Comparison
from geosolar.studies.balance import Balance
from geosolar.weather.options import ReadOptions

RESULTS = (QualityReport, Comparison, Balance)


def public_objects():
    """By name. Of `Days`, only the class: a formula needs none of its methods."""
    found = {result.__name__: result for result in RESULTS}
    for module in (geosolar, physics, models):
        found |= {name: getattr(module, name) for name in module.__all__ if name != "MODELS"}

    for owner in [each for each in found.values() if inspect.isclass(each)]:
        for name, member in vars(owner).items():
            function = function_of(member)
            if inspect.isfunction(function) and name[0] != "_" and owner is not models.Days:
                found[f"{owner.__name__}.{name}"] = function
    return found


def function_of(member):
    if isinstance(member, property):
        return member.fget
    if isinstance(member, cached_property):
        return member.func
    return getattr(member, "__func__", member)


def sections_of(thing):
    """Each section's entries, by griffe's name for its kind."""
    parsed = griffe.Docstring(thing.__doc__ or "").parse("numpy")
    return {section.kind.value: section.value for section in parsed}


def parameters_of(thing):
    """Those that a user gives, by their names as a docstring spells them."""
    if thing in RESULTS or (inspect.isclass(thing) and issubclass(thing, Exception)):
        return {}
    return {
        ("**" if parameter.kind is parameter.VAR_KEYWORD else "") + name: parameter
        for name, parameter in inspect.signature(thing).parameters.items()
        if name not in ("self", "cls")
    }


def parameter_faults(thing):
    actual = parameters_of(thing)
    described = {entry.name: entry for entry in sections_of(thing).get("parameters", [])}
    if list(described) != list(actual):
        return [f"describes {list(described)}, and takes {list(actual)}"]

    faults = [f"{name} has no text" for name, entry in described.items() if not entry.description]
    for name, parameter in actual.items():
        if name.startswith("**"):
            continue
        heading = re.search(rf"^{name} : (.+)$", inspect.getdoc(thing), re.MULTILINE)
        if not heading:
            faults.append(f"{name} has no type")
        elif not states_default(heading[1], parameter.default):
            faults.append(f"{name} has the wrong default")
    return faults


def states_default(heading, default):
    """`heading` is such as `float, default 0.1`. None and () are written as `optional`."""
    stated = heading.partition(", default ")[2]
    if default is inspect.Parameter.empty:
        return not stated and not heading.endswith(", optional")
    if default in (None, ()):
        return heading.endswith(", optional")
    return bool(stated) and eval(stated, {"inf": math.inf}) == default


def section_faults(thing):
    sections = sections_of(thing)
    needed = ["text", "examples"]
    is_function = inspect.isfunction(thing)
    if is_function and thing.__annotations__.get("return") is not None:
        needed.append("yields" if inspect.isgeneratorfunction(inspect.unwrap(thing)) else "returns")
    # These take files or places, and the stages that they call do the refusing.
    if is_function and thing.__module__.startswith("geosolar.api."):
        needed.append("raises")
    if "**reading" in parameters_of(thing):
        needed.append("warns")
    return [f"has no {kind}" for kind in needed if not sections.get(kind)]


def raising_faults(thing):
    """What its own code raises and warns, or that of a class's constructor, must be listed."""
    functions = [thing]
    if inspect.isclass(thing):
        constructor = "__post_init__" if dataclasses.is_dataclass(thing) else "__init__"
        functions = [vars(thing)[constructor]] if constructor in vars(thing) else []
    code = "".join(map(inspect.getsource, functions))

    raised = set(re.findall(r"\braise (\w+Error)\(", code))
    if re.search(r"\bwarn(_unused)?\(", code):
        raised.add("GeosolarWarning")
    sections = sections_of(thing)
    listed = {entry.annotation for kind in ("raises", "warns") for entry in sections.get(kind, [])}
    return [f"does not list {name}" for name in sorted(raised - listed)]


def faults_of(thing):
    return parameter_faults(thing) + section_faults(thing) + raising_faults(thing)


PUBLIC = public_objects()


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_docstring_is_complete(name):
    assert faults_of(PUBLIC[name]) == []


@pytest.mark.parametrize("name", [n for n in PUBLIC if "**reading" in parameters_of(PUBLIC[n])])
def test_the_reading_options_are_named(name):
    text = sections_of(PUBLIC[name])["parameters"][-1].description
    assert set(re.findall(r"`(\w+)`", text)) == {"read", *ReadOptions.__annotations__}


def test_attributes_are_described():
    attributes = {result: set(result.__annotations__) for result in RESULTS}
    attributes[geosolar.Atlas] = set(vars(geosolar.Atlas()))
    for owner, names in attributes.items():
        assert {entry.name for entry in sections_of(owner)["attributes"]} == names


def sample(depth: float = 2.0) -> float:
    """A complete docstring, for the next test to spoil.

    Parameters
    ----------
    depth : float, default 2.0
        In metres.

    Returns
    -------
    depth : float
        In metres.

    Raises
    ------
    ValueError
        If it is negative.

    Examples
    --------
    >>> sample()
    2.0
    """
    if depth < 0:
        raise ValueError(depth)
    return depth


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("default 2.0", "default 3.0", "depth has the wrong default"),
        ("float, default 2.0", "float", "depth has the wrong default"),
        ("Returns", "Notes", "has no returns"),
        ("Examples", "Notes", "has no examples"),
        ("ValueError", "OSError", "does not list ValueError"),
    ],
)
def test_a_spoiled_docstring_is_caught(monkeypatch, old, new, fault):
    assert faults_of(sample) == []
    monkeypatch.setattr(sample, "__doc__", sample.__doc__.replace(old, new))
    assert faults_of(sample) == [fault]


def test_a_new_parameter_is_caught():
    def grown(depth: float = 2.0, width: float = 1.0) -> float:
        return depth * width

    grown.__doc__ = sample.__doc__
    assert faults_of(grown) == ["describes ['depth'], and takes ['depth', 'width']"]


def help_of(model):
    return pydoc.plain(pydoc.render_doc(model))


@pytest.mark.parametrize("model", models.MODELS.values(), ids=lambda model: model.name)
def test_help_of_a_model_has_its_declaration(model):
    text = help_of(model)
    assert f"Rs = {model.equation}" in text
    assert model.reference and model.reference in text
    names = {*model.inputs, *(coefficient.name for coefficient in model.coefficients)}
    assert names <= {line.strip() for line in text.splitlines()}


def test_help_of_a_model_has_units_and_only_its_own_symbols():
    text = help_of(models.get_model("bc2"))
    assert "ΔT₂: Tmax less the mean" in text
    assert "ΔT:" not in text
    assert "From 0.2 to 6. The published value is 2.4." in text
    assert "It is undefined without the next date's Tmin." in text
