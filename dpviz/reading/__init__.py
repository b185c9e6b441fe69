"""Files to points and polygons: one reader for pickups, sites, zones and regions.

`formats` turns any source into a `Table`. `stated` settles how to read it from the header and the options,
and then reads each row alone. `guessing` looks at rows to state what the options leave open, for exploring
and for public files. A release imports this package, so nothing here may import `guessing`.
"""

from dpviz.reading.options import ReadOptions
from dpviz.reading.sources import Source, Upload
from dpviz.reading.when import TimeFilter
from dpviz.reading.zones import Zones

__all__ = ["ReadOptions", "Source", "TimeFilter", "Upload", "Zones"]
