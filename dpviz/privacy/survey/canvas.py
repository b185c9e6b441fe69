"""The public lattice that a survey counts on, and that its estimate lives on."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage

from dpviz.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Canvas:
    """The point in column i and row j stands at (`corner` + (i, j)) · `pitch` metres."""

    pitch: float
    corner: tuple[int, int]
    room: Floats  # how likely each point is to hold someone, before any count; 0 where nobody is counted

    @cached_property
    def points(self) -> Ints:
        """Those with room, as positions in the flattened canvas."""
        return np.flatnonzero(self.room)

    @property
    def xy(self) -> Floats:
        return (np.column_stack(np.unravel_index(self.points, self.room.shape)) + self.corner) * self.pitch

    @property
    def nbytes(self) -> int:
        return 2 * self.room.nbytes

    def homes(self, xy: Floats) -> Ints:
        """The point with room that each place belongs to. Every place has one, whatever the others are."""
        nearest = ndimage.distance_transform_edt(self.room == 0, return_distances=False, return_indices=True)
        column, row = self.nearest(xy).T
        return np.ravel_multi_index(tuple(nearest[:, column, row]), self.room.shape)

    def nearest(self, xy: Floats) -> Ints:
        """The column and row of each place, with or without room."""
        return np.clip(np.round(xy / self.pitch) - self.corner, 0, np.subtract(self.room.shape, 1)).astype(
            np.int64
        )
