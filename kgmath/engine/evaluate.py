"""Evaluate a diagram on the engine that suits it."""

from typing import Unpack

from kgmath.diagram.model import Diagram
from kgmath.engine.evaluation import Evaluation
from kgmath.engine.network import Network
from kgmath.engine.python_sweep import PythonSweep
from kgmath.engine.settings import Options, Settings


def evaluate(diagram: Diagram, **options: Unpack[Options]) -> Evaluation:
    """The exact Yamada polynomial of a diagram."""
    settings = Settings(**options)
    raw = PythonSweep(Network.of(diagram)).run(lambda states: settings.check_time())
    return Evaluation(raw, diagram, "python")


def predicted_seconds(diagram: Diagram) -> float:
    """A quick estimate of the sweep's time, for choosing among diagrams of one graph."""
    return 1e-7 * sum(2.7**width for width in PythonSweep(Network.of(diagram)).widths)
