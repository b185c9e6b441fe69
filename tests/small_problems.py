"""Problems small enough for thousands of runs, and simple enough to work out by hand."""

import functools

import pandas as pd

import dpviz
from dpviz.audit.branches import Script, branches, distribution
from dpviz.optimize.algorithms.base import Instance
from dpviz.optimize.solver import solve_instance
from dpviz.scenario import examples


@functools.cache
def town(**settings):
    """The simulated example with about 25 candidates and 3 sites."""
    coarse = {"spacing": 1500, "snap": 400, "reach": 2500, "rank": 3}
    return dpviz.Study(examples.SIMULATED, examples.PRESET, **coarse | settings)


def on_a_line(crowds, sites, names=None, groups=None, **settings):
    """Crowds, as kilometres north to people, and sites at kilometres north, from the equator."""
    degrees = 1 / 110.574  # of latitude in a kilometre, at the equator
    pickups = pd.DataFrame({"lat": [km * degrees for km, n in crowds.items() for _ in range(n)], "lon": 10.0})
    table = pd.DataFrame({"lat": [km * degrees for km in sites], "lon": 10.0})
    table = table.assign(**{key: cells for key, cells in (("name", names), ("group", groups)) if cells})
    return dpviz.Study(pickups, sites=table, box=(-0.02, 9.98, 0.2, 10.02), snap=0, **settings)


@functools.cache
def trap():
    """A | B, C with one from each group. Greedy takes B and gets 0.5, where A and C get 0.9."""
    crowds, sites = {1: 5000, 10: 5000}, [0.9, 1, 10.1]
    return on_a_line(crowds, sites, groups=["a", "b", "b"], group_by="group", reach=1000, eta=1 / 7)


def run(objective, matroid, method, noise, watch=None):
    return solve_instance(Instance(objective, matroid, watch=watch), method, noise)


def exact(mechanism, public_seed=0):
    """The chance of each outcome."""
    return distribution(branches(mechanism, Script(public_seed=public_seed)))
