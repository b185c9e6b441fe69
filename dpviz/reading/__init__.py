"""Files to points and polygons: one reader for pickups, sites, zones and regions.

`formats` turns any source into a `Table`. The `settle_*` modules complete the options, from the header and,
when exploring, from a sample. `rows` then reads each row under those options, and looks at nothing else.
"""

from dpviz.geo.lattice import Batch
from dpviz.reading.formats.detection import columns_of
from dpviz.reading.options import ReadOptions
from dpviz.reading.pickups import Pickups, open_pickups
from dpviz.reading.shapes import Shapes, read_shapes
from dpviz.reading.sites import SiteRows, read_sites, read_zones
from dpviz.reading.sources import Source, Upload
from dpviz.reading.summary import Summary
from dpviz.reading.when import TimeFilter
from dpviz.reading.zones import Zones

__all__ = [
    "Batch",
    "Pickups",
    "ReadOptions",
    "Shapes",
    "SiteRows",
    "Source",
    "Summary",
    "TimeFilter",
    "Upload",
    "Zones",
    "columns_of",
    "open_pickups",
    "read_shapes",
    "read_sites",
    "read_zones",
]
