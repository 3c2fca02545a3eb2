"""Design optimiser for shell-and-tube heat exchangers. Numbers are SI, and nothing is printed."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hxopt.errors import CaseError, NoSolution

if TYPE_CHECKING:
    from hxopt.case.read import load_case
    from hxopt.case.schema import Case
    from hxopt.concept.cycle import cycle
    from hxopt.concept.ntu import ntu
    from hxopt.concept.shells import shells
    from hxopt.evaluation.rating import Rating
    from hxopt.evaluation.single import rate, size
    from hxopt.evaluation.table import evaluate
    from hxopt.output.runs import Run, load_run, optimise
    from hxopt.search.sweep import sweep
    from hxopt.search.topsis import topsis

__version__ = "1.0.0"
__all__ = [
    "Case", "CaseError", "NoSolution", "Rating", "Run", "cycle", "evaluate", "load_case", "load_run", "ntu",
    "optimise", "rate", "shells", "size", "sweep", "topsis",
]  # fmt: skip

# Imported on first use, so that `hxopt --help` and the workers start quickly.
_HOMES = {
    "case.read": ("load_case",),
    "case.schema": ("Case",),
    "concept.cycle": ("cycle",),
    "concept.ntu": ("ntu",),
    "concept.shells": ("shells",),
    "evaluation.rating": ("Rating",),
    "evaluation.single": ("rate", "size"),
    "evaluation.table": ("evaluate",),
    "output.runs": ("Run", "load_run", "optimise"),
    "search.sweep": ("sweep",),
    "search.topsis": ("topsis",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"hxopt.{module}"), name)
    raise AttributeError(f"module 'hxopt' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
