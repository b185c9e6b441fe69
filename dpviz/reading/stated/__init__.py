"""A release's reader. The header and the stated options settle how to read, and each row is parsed alone."""

from dpviz.reading.stated.pickups import StatedPickups, open_stated

__all__ = ["StatedPickups", "open_stated"]
