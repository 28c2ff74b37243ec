"""An atlas at a glance, as a notebook shows it."""

from collections.abc import Iterable, Mapping
from html import escape
from typing import TYPE_CHECKING, Any

from geosolar.errors import InputError
from geosolar.feedback import counted

if TYPE_CHECKING:
    from geosolar.atlas.store import Atlas

_LAYER_COLUMNS = {
    "model_title": "Model",
    "quantity": "Quantity",
    "form": "Coefficients",
    "season": "Season",
    "unit": "Unit",
}


def as_html(atlas: "Atlas") -> str:
    """Where and when it holds, what its maps are worth, and its layers. All text is escaped."""
    facts = _table(_row([label], [text]) for label, text in _facts(atlas).items())
    verdicts = atlas.about["worth"].values()
    worth = "".join(f"<li>{escape(verdict['sentence'])}</li>" for verdict in verdicts)
    example = f"atlas.plot({next(iter(atlas.layers))!r})"
    return (
        f"<div><p><strong>Atlas of {counted(len(atlas.layers), 'layer')}</strong></p>{facts}"
        f"<ul>{worth}</ul>"
        f"<details><summary>Layers</summary>{_layer_table(atlas.layers)}</details>"
        f"<p>To draw one: <code>{escape(example)}</code></p></div>"
    )


def _facts(atlas: "Atlas") -> dict[str, str]:
    west, south, east, north = atlas.about["bounds"]
    east = east - 360 if east > 180 else east
    facts = {
        "Folder": str(atlas.path),
        "Extent": f"latitude {south:.1f} to {north:.1f}, longitude {west:.1f} to {east:.1f}",
        "Data": atlas.about.get("source") or "",
        "Period": " to ".join(atlas.about["period"] or ()),
        "Method": atlas.about.get("method") or "",
    }
    try:
        facts["Stations"] = f"{len(atlas.stations['station']):,}"
        facts["Cells"] = _cells(atlas)
    except InputError as error:  # merely looking at an atlas should not raise
        facts["Fault"] = str(error)
    return {label: text for label, text in facts.items() if text}


def _cells(atlas: "Atlas") -> str:
    grid = atlas.grid
    unit = "°" if grid.crs.is_geographic else f" {grid.crs.linear_units}"
    return f"{grid.width} × {grid.height} of {grid.transform.a:g}{unit}, in {grid.crs}"


def _layer_table(layers: Mapping[str, Mapping[str, Any]]) -> str:
    rows = [_row(["Layer", *_LAYER_COLUMNS.values()], [])]
    for name, layer in layers.items():
        rows.append(_row([name], [layer.get(key, "") for key in _LAYER_COLUMNS]))
    return _table(rows)


def _table(rows: Iterable[str]) -> str:
    return f"<table>{''.join(rows)}</table>"


def _row(headings: list[str], values: list[Any]) -> str:
    cells = [("th", text) for text in headings] + [("td", value) for value in values]
    tags = (f'<{tag} style="text-align: left">{escape(str(text))}</{tag}>' for tag, text in cells)
    return f"<tr>{''.join(tags)}</tr>"
