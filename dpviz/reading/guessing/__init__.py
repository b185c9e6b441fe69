"""The reader for exploring and for public files. A release must never import it.

It looks at rows to state the options that were left open, and notes what it did. `stated` then reads them.
"""

from dpviz.reading.guessing.files import columns_of
from dpviz.reading.guessing.pickups import Pickups, open_pickups
from dpviz.reading.guessing.shapes import Shapes, read_shapes
from dpviz.reading.guessing.sites import read_sites, read_zones

__all__ = ["Pickups", "Shapes", "columns_of", "open_pickups", "read_shapes", "read_sites", "read_zones"]
