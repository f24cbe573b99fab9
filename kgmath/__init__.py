"""Exact Yamada polynomials of knotted graphs, and laws for their families, found and proved.

The names listed here are the public interface. The modules that define them are private.
"""

import importlib
from typing import Any

from kgmath.version import __version__

# Each name is imported on first use, so that `import kgmath` loads no heavy library.
_HOMES = {
    "CheckError": "errors",
    "InputError": "errors",
    "KgmathError": "errors",
    "KgmathWarning": "errors",
    "LimitError": "errors",
    "Laurent": "algebra.laurent",
    "Diagram": "diagram.model",
    "Evaluation": "engine.evaluation",
    "Plan": "engine.plan",
    "Negami": "engine.negami",
    "crossing_free_yamada": "engine.abstract",
    "negami": "engine.negami",
    "plan": "api",
    "SpatialGraph": "geometry.graph",
    "Volume": "volume.model",
    "Family": "families.family",
    "Transfer": "families.transfer",
    "Rational": "algebra.rational",
    "Law": "discovery.law",
    "Run": "discovery.run",
    "discover": "discovery.protocol",
    "evaluate": "api",
    "read": "api",
    "relax": "api",
    "yamada": "api",
}
__all__ = ["__version__", *_HOMES]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'kgmath' has no attribute {name!r}")
    value = globals()[name] = getattr(importlib.import_module(f"kgmath.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return sorted(__all__)
