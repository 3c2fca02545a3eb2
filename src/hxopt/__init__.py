"""Design optimiser for shell-and-tube exchangers, air coolers and ORC plants. Numbers are SI; nothing is printed."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hxopt.support.errors import CaseError, NoSolution
from hxopt.support.version import __version__ as __version__

if TYPE_CHECKING:
    from hxopt.case.schema import Case
    from hxopt.concept.ntu import ntu
    from hxopt.concept.shells import shells
    from hxopt.evaluation.rating import Rating
    from hxopt.exchangers.registry import load_case
    from hxopt.orc.cycle import cycle
    from hxopt.search.pareto.topsis import topsis
    from hxopt.studies.curve import curve
    from hxopt.studies.design import design
    from hxopt.studies.evaluate import evaluate
    from hxopt.studies.operate import operate
    from hxopt.studies.optimise import optimise
    from hxopt.studies.plant import plant
    from hxopt.studies.problem import problem
    from hxopt.studies.rate import rate, size
    from hxopt.studies.run import Run, load_run
    from hxopt.studies.sweep import sweep

__all__ = [
    "Case",
    "CaseError",
    "NoSolution",
    "Rating",
    "Run",
    "curve",
    "cycle",
    "design",
    "evaluate",
    "load_case",
    "load_run",
    "ntu",
    "operate",
    "optimise",
    "plant",
    "problem",
    "rate",
    "shells",
    "size",
    "sweep",
    "topsis",
]

# Imported on first use, so that `hxopt --help` and the workers start quickly.
_HOMES = {
    "exchangers.registry": ("load_case",),
    "case.schema": ("Case",),
    "orc.cycle": ("cycle",),
    "concept.ntu": ("ntu",),
    "concept.shells": ("shells",),
    "evaluation.rating": ("Rating",),
    "search.pareto.topsis": ("topsis",),
    "studies.curve": ("curve",),
    "studies.design": ("design",),
    "studies.evaluate": ("evaluate",),
    "studies.operate": ("operate",),
    "studies.optimise": ("optimise",),
    "studies.plant": ("plant",),
    "studies.problem": ("problem",),
    "studies.rate": ("rate", "size"),
    "studies.run": ("Run", "load_run"),
    "studies.sweep": ("sweep",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"hxopt.{module}"), name)
    raise AttributeError(f"module 'hxopt' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
