"""Make data/sea_share.tif from the countries in data/boundaries.gpkg.

Each 5′ cell holds the share of sea, in per cent, within 30 km of its centre.
"""

from pathlib import Path

import geopandas
import numpy as np
import rasterio
import rasterio.features
from scipy.ndimage import convolve1d

DATA = Path(__file__).parent.parent / "data"
RADIUS_KM, KM_PER_DEGREE = 30.0, 111.195
HEIGHT, WIDTH = 2160, 4320
FINER = 5  # the coast is drawn on cells of 1′


def main() -> None:
    countries = geopandas.read_file(DATA / "boundaries.gpkg", layer="countries").geometry
    step = 360 / (WIDTH * FINER)
    sea = rasterio.features.rasterize(
        ((shape, 0) for shape in countries),
        (HEIGHT * FINER, WIDTH * FINER),
        fill=1,
        transform=rasterio.transform.from_origin(-180, 90, step, step),
        dtype="uint8",
    )

    share = np.empty((HEIGHT, WIDTH), dtype=np.uint8)
    reach = int(RADIUS_KM / KM_PER_DEGREE / step)
    for row in range(HEIGHT):
        centre = row * FINER + FINER // 2
        km_across = step * KM_PER_DEGREE * np.cos(np.radians(90 - (centre + 0.5) * step))
        total, count = np.zeros(WIDTH), 0
        # The disc is summed one line of latitude at a time.
        for line in range(max(centre - reach, 0), min(centre + reach + 1, len(sea))):
            half_km = np.sqrt(RADIUS_KM**2 - ((line - centre) * step * KM_PER_DEGREE) ** 2)
            cells = 2 * min(int(half_km / km_across), 200) + 1
            sums = convolve1d(sea[line].astype(float), np.ones(cells), mode="wrap")
            total += sums[FINER // 2 :: FINER]
            count += cells
        share[row] = np.rint(100 * total / count)

    with rasterio.open(
        DATA / "sea_share.tif", "w", driver="GTiff", width=WIDTH, height=HEIGHT, count=1,
        dtype="uint8", crs="EPSG:4326", tiled=True, compress="deflate", predictor=2,
        transform=rasterio.transform.from_origin(-180, 90, 1 / 12, 1 / 12),
    ) as raster:  # fmt: skip
        raster.write(share, 1)
        raster.scales = [0.01]


if __name__ == "__main__":
    main()
