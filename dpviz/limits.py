"""Every size limit. Past one, dpviz refuses quickly and says what to change."""

from dpviz.errors import LimitError

UPLOAD_MEGABYTES = 2_048
UNPACKED_BYTES = 100 * 2**30  # of a table that is streamed
LOADED_BYTES = 2**30  # of a file that must be read whole: a workbook, GeoJSON or a shapefile
LINE_BYTES = 16 * 2**20
ROWS = 1_000_000_000
SITES = 20_000
VERTICES = 2_000_000  # in one file of polygons
STREET_POINTS = 5_000_000  # in one file of streets
PBF_BYTES = 2**28
DOWNLOAD_SQUARE_METRES = 2_000_000_000  # of streets from OpenStreetMap
COUNT = 100_000_000  # pickups in one row; more are taken as this many
REGION_SPAN_METRES = 3_000_000
ROUNDS = 1_000
RUNS = 10_000  # at each point of a sweep
SWEEP_VALUES = 200
PROXY_SAMPLES = 1_000_000
ENUMERATED_SETS = 200_000  # that `optimal` tries when no integer program fits
ENUMERATED_BASES = 2_000  # sets that `basis-pcg` tests when the limits do not nest
MEMORY_BYTES = 4 * 2**30  # of any one table that dpviz builds

# What the caches of `dpviz.jobs.cache` keep. They are apart, so that one large value evicts no other kind.
CACHED_FILES = 2 * UPLOAD_MEGABYTES * 2**20  # and as much for visits, which mostly hold the same bytes
CACHED_PROBLEMS = 2**30
CACHED_GRIDS = 2**28
CACHED_RESULTS = 2**27


def require_memory(size: float, what: str, fix: str) -> None:
    """Refuse a table of an estimated `size` in bytes before it is allocated."""
    if size > MEMORY_BYTES:
        raise LimitError(
            f"{what} would take about {size / 2**30:,.1f} GB, "
            f"and the limit is {MEMORY_BYTES / 2**30:g} GB. {fix}"
        )
