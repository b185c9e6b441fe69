"""Choose sites from sensitive pickup data under differential privacy.

The names in `__all__` are the whole public interface. Anything imported from a submodule may change.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from dpviz.api.releases import catchments as catchments
    from dpviz.api.releases import create_ledger as create_ledger
    from dpviz.api.releases import release as release
    from dpviz.api.releases import release_map as release_map
    from dpviz.api.study import Study as Study
    from dpviz.errors import InputError as InputError
    from dpviz.optimize.algorithms.base import Result as Result
    from dpviz.optimize.matroids import CustomMatroid as CustomMatroid
    from dpviz.optimize.matroids import LaminarMatroid as LaminarMatroid
    from dpviz.optimize.matroids import PartitionMatroid as PartitionMatroid
    from dpviz.optimize.matroids import TransversalMatroid as TransversalMatroid
    from dpviz.optimize.matroids import UniformMatroid as UniformMatroid
    from dpviz.optimize.objectives.decomposable import Decomposable as Decomposable
    from dpviz.optimize.objectives.facility import Doorstep as Doorstep
    from dpviz.optimize.objectives.facility import FacilityLocation as FacilityLocation
    from dpviz.optimize.solver import solve as solve

# Loaded on first use, so that the command starts quickly and the solver needs no geography.
_MODULES = {
    "CustomMatroid": "optimize.matroids",
    "Decomposable": "optimize.objectives.decomposable",
    "Doorstep": "optimize.objectives.facility",
    "FacilityLocation": "optimize.objectives.facility",
    "InputError": "errors",
    "LaminarMatroid": "optimize.matroids",
    "PartitionMatroid": "optimize.matroids",
    "Result": "optimize.algorithms.base",
    "Study": "api.study",
    "TransversalMatroid": "optimize.matroids",
    "UniformMatroid": "optimize.matroids",
    "catchments": "api.releases",
    "create_ledger": "api.releases",
    "release": "api.releases",
    "release_map": "api.releases",
    "solve": "optimize.solver",
}
__all__ = list(_MODULES)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'dpviz' has no attribute {name!r}")
    value = globals()[name] = getattr(importlib.import_module(f"dpviz.{_MODULES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return __all__
