import warnings

import pytest

import geosolar


@pytest.fixture
def follow():
    """Call a function that must refuse, do as its remedy says, and give what then comes back.

    `known` has the values that only the user can know. The message must name each option of the
    remedy. Unless `further` is set, the second call must succeed; with it, another error will do.
    """

    def follow(function, *args, known=None, further=False, **options):
        with warnings.catch_warnings(action="ignore", category=geosolar.GeosolarWarning):
            with pytest.raises(geosolar.GeosolarError) as refusal:
                function(*args, **options)
            error = refusal.value
            assert error.remedy, f"no remedy in: {error}"
            for name, value in error.remedy.items():
                assert f"{name}=" in str(error)
                if value is None:
                    options.pop(name, None)
                else:
                    options[name] = known[name] if value is ... else value
            try:
                return function(*args, **options)
            except geosolar.GeosolarError as second:
                if not further or second.remedy.keys() & error.remedy.keys():
                    raise
                return second

    return follow
