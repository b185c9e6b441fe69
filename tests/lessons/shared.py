"""The town's values, worked out apart from the solver, and a figure as the browser gets it."""

import json

import numpy as np
from scipy.spatial.distance import cdist

from dpviz.lessons.town import town


def values(place):
    return np.maximum(0, 1 - cdist(place.homes, place.sites) / place.reach)


VALUES = values(town())


def utility(sites):
    return VALUES[:, list(sites)].max(axis=1, initial=0).sum()


def drawn(figure):
    return json.loads(figure.to_json())
