"""Write the simulated example and its scenario. Run `python data/simulate.py` to make them again.

Every pickup, rider and street is made up. The outline is a rough sketch of the island, and the districts are
the areas nearest to twelve neighbourhoods, not official boundaries.
"""

import gzip

import numpy as np
import pandas as pd
import shapely
import shapely.affinity

from dpviz.geo.districts import Districts
from dpviz.geo.region import Region, as_wkt
from dpviz.geo.sites import Column
from dpviz.optimize.method import Method
from dpviz.scenario import examples, scenario_file
from dpviz.scenario.record import Scenario

PICKUPS, RIDERS, SEED = 20_000, 6_000, 2014
AVENUES = np.radians(29)  # east of north

OUTLINE = """POLYGON ((-74.015 40.7005, -74.019 40.706, -74.0168 40.7185, -74.013 40.719, -74.0113 40.729,
-74.01 40.74, -74.0088 40.75, -74.0045 40.758, -73.9985 40.766, -73.9935 40.7735, -73.986 40.785,
-73.976 40.7985, -73.966 40.8125, -73.959 40.8215, -73.951 40.833, -73.9465 40.843, -73.9468 40.8505,
-73.9395 40.856, -73.9325 40.868, -73.9265 40.8775, -73.9195 40.8755, -73.911 40.8725, -73.911 40.868,
-73.9195 40.8585, -73.928 40.848, -73.9345 40.8355, -73.934 40.82, -73.934 40.809, -73.929 40.802,
-73.929 40.796, -73.9365 40.79, -73.9435 40.783, -73.942 40.776, -73.949 40.7675, -73.9585 40.758,
-73.9675 40.7475, -73.9725 40.742, -73.9745 40.7355, -73.9715 40.728, -73.9735 40.719, -73.9775 40.711,
-73.99 40.7095, -73.999 40.7075, -74.006 40.703, -74.011 40.7008, -74.015 40.7005))""".replace("\n", " ")
PARK = shapely.Polygon([(-73.9819, 40.7681), (-73.9582, 40.8006), (-73.9493, 40.7969), (-73.973, 40.7644)])

DISTRICTS = [  # name, part, lat, lon
    ("Financial District", "Downtown", 40.710, -74.008),
    ("Lower East Side", "Downtown", 40.720, -73.985),
    ("Greenwich Village", "Downtown", 40.730, -74.002),
    ("Gramercy", "Midtown", 40.739, -73.982),
    ("Chelsea", "Midtown", 40.747, -73.999),
    ("Midtown East", "Midtown", 40.755, -73.971),
    ("Midtown West", "Midtown", 40.763, -73.989),
    ("Upper East Side", "Uptown", 40.775, -73.956),
    ("Upper West Side", "Uptown", 40.786, -73.976),
    ("East Harlem", "Uptown", 40.796, -73.940),
    ("Harlem", "Uptown", 40.813, -73.953),
    ("Washington Heights", "Uptown", 40.848, -73.936),
]
HOT_SPOTS = np.array(
    [  # lat, lon, metres along the avenues, metres across them, weight, busiest hour
        (40.7560, -73.9770, 480, 380, 17, 18),
        (40.7580, -73.9870, 380, 280, 8, 22),
        (40.7506, -73.9925, 250, 280, 6, 8),
        (40.7385, -73.9895, 450, 330, 10, 19),
        (40.7410, -74.0050, 380, 200, 8, 0),
        (40.7235, -74.0010, 430, 380, 10, 20),
        (40.7230, -73.9860, 380, 300, 6, 1),
        (40.7085, -74.0100, 380, 280, 6, 17),
        (40.7725, -73.9590, 750, 330, 10, 8),
        (40.7810, -73.9790, 800, 250, 7, 9),
        (40.8070, -73.9630, 350, 200, 2, 15),
        (40.8090, -73.9470, 450, 450, 3, 13),
        (40.8430, -73.9400, 550, 220, 2, 16),
        (40.7650, -73.9750, 5000, 1500, 9, 14),
    ]
)


def pickups(region: Region, rng: np.random.Generator) -> pd.DataFrame:
    draws = 2 * PICKUPS
    shares = HOT_SPOTS[:, 4] / HOT_SPOTS[:, 4].sum()
    activity = rng.lognormal(0, 0.9, RIDERS)
    rider = rng.choice(RIDERS, draws, p=activity / activity.sum())
    usual, other = rng.choice(len(shares), RIDERS, p=shares), rng.choice(len(shares), draws, p=shares)
    spot = HOT_SPOTS[np.where(rng.random(draws) < 0.6, usual[rider], other)]

    along, across = rng.normal(0, spot[:, 2]), rng.normal(0, spot[:, 3])
    east = along * np.sin(AVENUES) + across * np.cos(AVENUES)
    north = along * np.cos(AVENUES) - across * np.sin(AVENUES)
    lat, lon = region.plane.to_degrees(region.plane.to_metres(spot[:, 0], spot[:, 1]) + np.c_[east, north])
    minutes = 1440 * rng.integers(28, size=draws) + (60 * rng.normal(spot[:, 5], 3.5)).astype(int) % 1440
    time = pd.Timestamp("2024-04-01") + pd.to_timedelta(minutes, "min")
    table = pd.DataFrame(
        {"time": time, "lat": lat.round(4), "lon": lon.round(4), "simulated_rider": rider + 1}
    )
    on_land = region.contains(table["lat"].to_numpy(), table["lon"].to_numpy())
    return (
        table[on_land & ~shapely.contains_xy(PARK, lon, lat)].head(PICKUPS).sort_values("time", kind="stable")
    )


def districts(region: Region) -> Districts:
    names, parts, lat, lon = zip(*DISTRICTS, strict=True)
    centres = shapely.multipoints(region.plane.to_metres(np.array(lat), np.array(lon)))
    cells = shapely.get_parts(shapely.voronoi_polygons(centres, extend_to=region.flat, ordered=True))
    outlines = tuple(as_wkt(region.plane.unflatten(cell & region.flat)) for cell in cells)
    return Districts("Simulated districts", outlines, (Column("district", names), Column("part", parts)))


def streets(region: Region) -> pd.DataFrame:
    """Avenues and streets that are one-way by turns, around the park, inside a two-way ring road."""
    land = region.flat.buffer(-40, join_style="mitre")
    blocks = land - region.plane.flatten(PARK)
    lines = []
    for spacing, angle in ((260, 0), (160, 90)):
        for number in range(-15_000 // spacing, 15_000 // spacing):
            line = shapely.LineString(
                [(number * spacing, -15_000), (number * spacing, 15_000)][:: (-1) ** abs(number)]
            )
            lines.append(shapely.affinity.rotate(line, angle - np.degrees(AVENUES), origin=(0, 0)))
    ring = blocks.boundary
    pieces = shapely.get_parts(shapely.node(shapely.GeometryCollection([ring, *lines])))
    middles = shapely.line_interpolate_point(pieces, 0.5, normalized=True)
    on_ring = shapely.distance(middles, ring) < 0.01
    kept = on_ring | shapely.contains(blocks, middles)
    drawn = shapely.to_wkt([region.plane.unflatten(piece) for piece in pieces[kept]], rounding_precision=6)
    return pd.DataFrame({"simulated_street": drawn, "oneway": np.where(on_ring[kept], "no", "yes")})


if __name__ == "__main__":
    manhattan = Region("a rough outline of Manhattan", OUTLINE)
    text = pickups(manhattan, np.random.default_rng(SEED)).to_csv(index=False, date_format="%Y-%m-%d %H:%M")
    examples.SIMULATED.write_bytes(gzip.compress(text.encode(), mtime=0))
    examples.STREETS.write_bytes(gzip.compress(streets(manhattan).to_csv(index=False).encode(), mtime=0))
    scenario = Scenario(
        Method(epsilon=0.2), region=manhattan, districts=districts(manhattan), exploring_seed=0
    )
    scenario_file.save(scenario, examples.PRESET)
