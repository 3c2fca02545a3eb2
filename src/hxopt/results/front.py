"""A search's result as it is stored: the front, the pick and the record of the search."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any, Generic, Self

import numpy as np
import pandas as pd

from hxopt.case.cycle import CycleCase
from hxopt.case.read import Searched, with_settings
from hxopt.case.schema import Case
from hxopt.evaluation.rating import Rating, input_of, rate_designs
from hxopt.evaluation.table import column_kind, column_name
from hxopt.exchangers.inputs import encode, vocabularies
from hxopt.quantities import QUANTITIES
from hxopt.search.pareto.topsis import topsis
from hxopt.search.problem import objective_matrix
from hxopt.storage import tables
from hxopt.support.errors import CaseError, NoSolution, Notice
from hxopt.units.kinds import Kind


@dataclass(frozen=True)
class Picked(ABC, Generic[Searched]):
    """`front` has a row for each design, sorted by the first objective. A design's number is its row, from 0."""

    case: Searched
    front: pd.DataFrame
    pick_index: int
    _record: dict[str, Any]  # the rest of run.json

    @property
    def pick(self) -> pd.Series:
        return self.front.iloc[self.pick_index]

    @property
    def variables(self) -> list[str]:
        return list(self._record["variables"])

    @property
    @abstractmethod
    def warnings(self) -> list[Notice]: ...

    @staticmethod
    @abstractmethod
    def kind_of(name: str) -> Kind:
        """That of a column of the front."""

    def _numbered(self, design: Any) -> int:
        if design not in range(len(self.front)):
            raise CaseError(
                f"design = {design} is not on this front, whose designs are numbered 0 to {len(self.front) - 1}"
            )
        return int(design)

    def repick(
        self, weights: Mapping[str, float] | None = None, normalisation: str | None = None, design: int | None = None
    ) -> Self:
        """The same front with other TOPSIS settings, or with a design picked by its number."""
        changes = {f"weights.{name}": weight for name, weight in (weights or {}).items()}
        case = with_settings(self.case, normalisation=normalisation, **changes)
        closeness = closeness_of(case, self.front)
        pick = self._numbered(closeness.argmax() if design is None else design)
        return replace(self, case=case, front=self.front.assign(closeness=closeness), pick_index=pick)

    def to_dict(self) -> dict[str, Any]:
        """The content of `run.json`."""
        return self._record | {
            "units": tables.units_of(self.front, "si", self.case.costs.currency, self.kind_of),
            "front": tables.to_lists(self.front, self.kind_of),
            "pick": self.pick_index,
            "warnings": [asdict(notice) for notice in self.warnings],
        }


class Front(Picked[Case]):
    """Of exchangers."""

    kind_of = staticmethod(column_kind)

    @property
    def warnings(self) -> list[Notice]:
        """Those of the search, then those of the picked design, at each of its operating points."""
        stored = [Notice(**notice) for notice in self._record["search_warnings"]]
        try:
            pick = self.rating()
            return (
                stored
                + pick.warnings
                + [
                    Notice(notice.code, f"{point.name}: {notice.message}")
                    for point in pick.operating_points
                    for notice in point.warnings
                    if notice not in pick.warnings
                ]
            )
        except (CaseError, NoSolution) as error:  # a stored run opens, whatever today's model says of it
            own = [Notice(**notice) for notice in self._record.get("warnings", []) if notice["code"] != "rerated"]
            return [*(own or stored), Notice("rerated", f"These are stored figures, which hxopt now refuses: {error}")]

    @cached_property
    def _ratings(self) -> list[Rating]:
        words = vocabularies(self.case)
        varied = {
            name: np.array([encode(name, value, words) for value in self.front[column_name(name)]], float)
            for name in self.variables
        }
        ratings = rate_designs(self.case, varied, len(self.front))
        return [rating.showing(stored) for rating, stored in zip(ratings, self.front.to_dict("records"), strict=True)]

    def rating(self, design: int | None = None) -> Rating:
        """The whole rating of the pick, or of another design, with the figures that the front holds."""
        return self._ratings[self.pick_index if design is None else self._numbered(design)]


def closeness_of(case: Case | CycleCase, front: pd.DataFrame) -> np.ndarray:
    settings = case.optimise
    weights = [settings.weights.get(name, 1.0) for name in settings.objectives]
    matrix = objective_matrix(settings, front) * (front[["handicap"]].to_numpy() if "handicap" in front else 1)
    return topsis(matrix, weights, settings.normalisation)


def table_of(ratings: list[Rating], variables: list[str]) -> pd.DataFrame:
    """A row for each design. A variable that no quantity reports gets a column of its own."""
    own = [name for name in variables if column_name(name) not in QUANTITIES]
    return pd.DataFrame([dict(rating) | {name: input_of(rating, name) for name in own} for rating in ratings])
