"""Draw docs/images/martim.png: his Bristow-Campbell curves beside ours at the same stations."""

from pathlib import Path

import numpy as np

from geosolar.calibration.storage import open_calibration
from geosolar.export.style import BLUE, INK, ORANGE, Look

DT = np.linspace(2, 18, 81)


def main() -> None:
    tables = [
        open_calibration(name).table.set_index("station").dropna(subset="bc_a")
        for name in ("martim2020", None)
    ]
    shared = tables[0].index.intersection(tables[1].index)
    curves = []
    for table in tables:
        a, b, c = table.loc[shared, ["bc_a", "bc_b", "bc_c"]].to_numpy().T[..., None]
        curves.append(a * (1 - np.exp(-b * DT**c)))
    look = Look()
    figure = look.figure(9, 3.8)
    left, right = figure.subplots(1, 2, width_ratios=[3, 2])
    for values, label, colour in zip(
        curves, ("Martim (2020)", "geosolar, 2020–2024"), (ORANGE, BLUE), strict=True
    ):
        left.plot(DT, values.T, color=colour, linewidth=0.4, alpha=0.35)
        left.plot(
            DT,
            np.median(values, axis=0),
            color=colour,
            linewidth=2.5,
            label=f"{label}, median",
            zorder=3,
        )
    left.set(xlabel="ΔT (°C)", ylabel="Rs/Ra", title=f"{len(shared)} stations in both tables")
    left.legend(frameon=False, fontsize=9, loc="lower right")
    right.plot(*(values[:, 40] for values in curves), "o", color=BLUE, markersize=4)
    right.axline((0.5, 0.5), slope=1, color=INK, linewidth=0.7)
    right.set(xlabel="Martim (2020)", ylabel="geosolar", title=f"Rs/Ra at ΔT = {DT[40]:g} °C")
    for axes in (left, right):
        look.plain(axes)
    look.save(figure, Path(__file__).parent.parent / "docs/images/martim", dpi=120)


if __name__ == "__main__":
    main()
