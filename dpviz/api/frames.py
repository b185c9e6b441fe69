"""Results as GeoDataFrames."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import shapely

if TYPE_CHECKING:
    import geopandas as gpd


def geodataframe(
    sites: Sequence[Mapping[str, Any]], shapes: Sequence[shapely.Geometry] | None = None, status: str = ""
) -> "gpd.GeoDataFrame":
    """One row for each site, in WGS84, with its point unless it has another shape."""
    import geopandas as gpd
    import pandas as pd

    table = pd.DataFrame(list(sites), columns=None if sites else ["index", "name", "lat", "lon"])
    table = table.rename(columns={"geometry": "own geometry"}).assign(**{"status": status} if status else {})
    points = shapely.points(table["lon"].to_numpy(float), table["lat"].to_numpy(float))
    return gpd.GeoDataFrame(table, geometry=list(points if shapes is None else shapes), crs="EPSG:4326")
