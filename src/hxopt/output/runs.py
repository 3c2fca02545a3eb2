"""An optimisation's result, and its run folder."""

import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hxopt.case.read import Source, load_case
from hxopt.case.schema import Case
from hxopt.case.write import to_toml
from hxopt.errors import CaseError, Notice
from hxopt.evaluation.inputs import encode, vocabularies
from hxopt.evaluation.rating import Rating, rate_designs
from hxopt.files import write_text
from hxopt.jsonable import to_json
from hxopt.output import folder as run_folder
from hxopt.output import tables
from hxopt.output.plots import plot_front
from hxopt.output.report import run_report
from hxopt.output.sweeps import Sweep
from hxopt.search.archipelago import Progress, search
from hxopt.search.front import reported
from hxopt.search.hints import binding_limits, search_notices
from hxopt.search.problem import Problem, objective_matrix
from hxopt.search.topsis import topsis

_RECORD = ("format", "title", "versions", "seed", "evaluations", "search_seconds", "variables", "binding",
           "convergence", "search_warnings")  # fmt: skip


@dataclass(frozen=True)
class Run:
    """`front` has a row for each design, sorted by the first objective. A design's number is its row, from 0."""

    case: Case
    front: pd.DataFrame
    pick_index: int
    _record: dict[str, Any]  # the rest of run.json

    @property
    def pick(self) -> pd.Series:
        return self.front.iloc[self.pick_index]

    @property
    def warnings(self) -> list[Notice]:
        """Those of the search, then those of the picked design."""
        return [Notice(**notice) for notice in self._record["search_warnings"]] + self.rating().warnings

    @cached_property
    def _ratings(self) -> list[Rating]:
        words = vocabularies(self.case)
        varied = {
            name: np.array([encode(name, value, words) for value in self.front[name.partition(".")[2]]], float)
            for name in self._record["variables"]
        }
        return rate_designs(self.case, varied, len(self.front))

    def rating(self, design: int | None = None) -> Rating:
        """The whole rating of the pick, or of another design."""
        return self._ratings[self.pick_index if design is None else self._numbered(design)]

    def _numbered(self, design: Any) -> int:
        if design not in range(len(self.front)):
            raise CaseError(
                f"design = {design} is not on this front, whose designs are numbered 0 to {len(self.front) - 1}"
            )
        return int(design)

    def repick(
        self, weights: Mapping[str, float] | None = None, normalisation: str | None = None, design: int | None = None
    ) -> "Run":
        """The same front with other TOPSIS settings, or with a design picked by its number."""
        changes = {f"weights.{name}": weight for name, weight in (weights or {}).items()}
        case = with_settings(self.case, normalisation=normalisation, **changes)
        closeness = _closeness(case, self.front)
        pick = self._numbered(closeness.argmax() if design is None else design)
        return replace(self, case=case, front=self.front.assign(closeness=closeness), pick_index=pick)

    def to_dict(self) -> dict[str, Any]:
        """The content of `run.json`."""
        return self._record | {
            "units": tables.units_of(self.front, "si", self.case.costs.currency),
            "front": tables.to_lists(self.front),
            "pick": self.pick_index,
            "warnings": [asdict(notice) for notice in self.warnings],
        }

    def save(self, folder: str | os.PathLike[str], *, force: bool = False) -> Path:
        """Write the run folder. One that holds a run is only replaced with `force`."""
        with run_folder.claimed(Path(folder), force):
            write_run(self, Path(folder), "metric")
        return Path(folder)


def write_run(run: Run, folder: Path, system: str) -> None:
    with run_folder.staged(folder) as scratch:
        write_text(scratch / run_folder.CASE, to_toml(run.case))
        write_text(scratch / "pick.toml", to_toml(run.rating().to_case()))
        tables.export([run.front], scratch / "pareto.csv", "csv", "si", run.case)
        plot_front(run, scratch / "pareto.png", system)
        write_text(scratch / "report.html", run_report(run, system))
        write_text(scratch / run_folder.INDEX, to_json(run.to_dict()))


def with_settings(case: Case, **settings: Any) -> Case:
    """The case with the `[optimise]` settings that are not None."""
    return load_case(case, {f"optimise.{name}": value for name, value in settings.items() if value is not None})


def _closeness(case: Case, front: pd.DataFrame) -> np.ndarray:
    settings = case.optimise
    weights = [settings.weights.get(name, 1.0) for name in settings.objectives]
    return topsis(objective_matrix(settings, front), weights, settings.normalisation)


def finish(problem: Problem, progress: Progress) -> Run:
    case, best = problem.case, progress.archive.take(reported(progress.archive.objectives))
    rising = 1 if case.optimise.minimise else -1
    best = best.take(np.argsort(rising * best.objectives[:, 0], kind="stable"))
    ratings = rate_designs(case, problem.space.decode(best.genes), len(best.genes))
    front = pd.DataFrame([dict(rating) for rating in ratings])
    front["closeness"] = _closeness(case, front)
    record = run_folder.heading(case.title, case.optimise.seed, progress.evaluations) | {
        "search_seconds": progress.seconds,
        "variables": [gene.name for gene in problem.space.genes],
        "binding": binding_limits(ratings),
        "convergence": progress.convergence(),
        "search_warnings": [asdict(notice) for notice in search_notices(case, problem.space, ratings)],
    }
    return Run(case, front, int(front["closeness"].argmax()), record)


def optimise(
    case: Case | Source, *, seed: int | None = None, population: int | None = None, generations: int | None = None,
    islands: int | None = None, jobs: int | None = None, scheduler: str | None = None,
) -> Run:  # fmt: skip
    """The Pareto front and the TOPSIS pick. Arguments override the case's `[optimise]` section."""
    problem = Problem(
        with_settings(load_case(case), seed=seed, population=population, generations=generations, islands=islands)
    )
    return finish(problem, search(problem, jobs, scheduler))


def load_run(folder: str | os.PathLike[str]) -> Run | Sweep:
    """A stored optimisation or sweep."""
    path = Path(folder)
    index, case = run_folder.read_index(path), load_case(path / run_folder.CASE)
    try:
        if "front" not in index:
            return Sweep.from_index(case, index, path)
        front = tables.from_lists(index["front"])
        return Run(case, front, range(len(front))[index["pick"]], {name: index[name] for name in _RECORD})
    except (KeyError, TypeError, ValueError, IndexError, AttributeError) as error:
        raise CaseError(f"{path / run_folder.INDEX} is damaged: {error!r}") from None
