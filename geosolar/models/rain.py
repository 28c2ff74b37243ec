"""Models that use the day's rain."""

from geosolar.models.model import Coefficient, Model, register_model, unbounded

for _model in (
    Model(
        "dejong",
        "De Jong-Stewart",
        "b0·Ra·ΔT^b1·(1 + b2·P + b3·P²)",
        ("tmax", "tmin", "rain"),
        (
            Coefficient("b0", 0.14, 1e-4, 2),
            Coefficient("b1", 0.55, 0, 3),
            Coefficient("b2"),
            Coefficient("b3"),
        ),
        lambda d, b0, b1, b2, b3: b0 * d.ra * d.dt**b1 * (1 + b2 * d.rain + b3 * d.rain**2),
        "De Jong and Stewart (1993)",
    ),
    Model(
        "hunt",
        "Hunt",
        "b0·Ra·√ΔT + b1·Tmax + b2·P + b3·P² + b4",
        ("tmax", "tmin", "rain"),
        unbounded(5),
        lambda d, b0, b1, b2, b3, b4: (
            b0 * d.ra * d.dt**0.5 + b1 * d.tmax + b2 * d.rain + b3 * d.rain**2 + b4
        ),
        "Hunt et al. (1998)",
        linear=True,
    ),
    Model(
        "reddy",
        "Reddy",
        "b0 + b1·latitude + b2·P^0.33",
        ("rain",),
        (Coefficient("b0"), Coefficient("b1", pooled_only=True), Coefficient("b2")),
        lambda d, b0, b1, b2: b0 + b1 * d.latitude + b2 * d.rain**0.33,
        "Reddy (1987)",
        linear=True,
    ),
):
    register_model(_model)
