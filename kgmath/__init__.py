"""Exact Yamada polynomials of knotted graphs, and laws for their families, found and proved.

The names listed here are the public interface. The modules that define them are private.
"""

import importlib
from typing import Any

from kgmath.version import __version__

# Each name is imported on first use, so that `import kgmath` loads no heavy library.
_MODULES = {
    "algebra.laurent": ["Laurent"],
    "algebra.rational": ["Rational"],
    "api": ["evaluate", "plan", "read", "relax", "yamada"],
    "diagram.model": ["Diagram"],
    "discovery.law": ["Law"],
    "discovery.protocol": ["discover"],
    "discovery.run": ["Run"],
    "engine.abstract": ["crossing_free_yamada"],
    "engine.negami": ["negami"],
    "engine.plan": ["Plan"],
    "errors": ["CheckError", "InputError", "KgmathError", "KgmathWarning", "LimitError"],
    "families.family": ["Family"],
    "families.standard": ["construct"],
    "geometry.graph": ["SpatialGraph"],
    "geometry.projection": ["Projection"],
    "result": ["Result"],
    "volume.model": ["Volume"],
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names}
__all__ = ["__version__", *_HOMES]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'kgmath' has no attribute {name!r}")
    value = globals()[name] = getattr(importlib.import_module(f"kgmath.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return sorted(__all__)
