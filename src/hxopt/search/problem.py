"""A case as objectives to minimise and one scaled violation."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from hxopt.case.fields import AUTO
from hxopt.case.limits import Limit
from hxopt.case.schema import Case
from hxopt.case.search import Search
from hxopt.evaluation.batch import Evaluator, Scores
from hxopt.exchangers.limits import Bound, limit_ends
from hxopt.search.space import Space, genes_of
from hxopt.support.arrays import SINGLE, Array, Values
from hxopt.support.errors import CaseError

_MOST_HALVINGS = 4
FAULT = 100.0  # the violation of a design that has no result, worse than any broken limit


class Designs(NamedTuple):
    genes: Array
    objectives: Array
    violation: Array
    limits: Array  # how far past each one, as a share of it; a checkpoint does not keep these

    @staticmethod
    def of(genes: Array, objectives: Array, violation: Array) -> "Designs":
        return Designs(genes, objectives, violation, np.empty((len(genes), 0), SINGLE))

    def take(self, rows: Array | slice) -> "Designs":
        return Designs(*(column[rows] for column in self))

    def distinct(self) -> "Designs":
        return self.take(np.sort(np.unique(self.genes, axis=0, return_index=True)[1]))

    @staticmethod
    def join(*parts: "Designs") -> "Designs":
        return Designs(*(np.concatenate(columns) for columns in zip(*parts, strict=True)))


def objective_matrix(search: Search, values: Mapping[str, Any]) -> Array:
    """A column to minimise for each objective. Effectiveness enters as what it falls short of 1."""
    lower = [np.asarray(values[name], float) for name in search.minimise]
    return np.column_stack(
        lower + [(name == "effectiveness") - np.asarray(values[name], float) for name in search.maximise]
    )


@np.errstate(all="ignore")
def _graded(low: Any, high: Any) -> Array:
    """Once if the first is below the second, and once more for each halving, so that a near miss beats a wide one."""
    halvings = np.clip(np.nan_to_num(np.log2(np.divide(high, low)), nan=0.0), 0, _MOST_HALVINGS)
    return np.less(low, high) * (1 + halvings)


class Problem:
    def __init__(self, case: Case, novelty: float = 0.0, preferences: Mapping[str, Limit] | None = None) -> None:
        """`novelty` is the share of the objective that each unusual choice, or each broken preference, must save."""
        self.novelty = novelty
        self.case, self.space = case, Space(genes_of(case))
        self.evaluator = Evaluator(case, [gene.name for gene in self.space.genes], rough=True)
        self.evaluator.prepare({})
        # What a rule forgives for rounded sizes is no room for a search to use; but a listed tube may be such a size.
        self.catalogue = self.evaluator.kind.catalogue
        plain = self.catalogue.preferences
        self.preferences = {  # each end of one, by the words for breaking it
            plain.get(name, f"a {way} {name.replace('_', ' ')}"): (name, end)
            for name, limit in (preferences or {}).items()
            for way, end in (("low", Limit(min=limit.min)), ("high", Limit(max=limit.max)))
            if end != Limit()
        }
        free = {x.key for x in self.space.genes if x.levels is None or x.key == self.catalogue.main_sizes[0]}
        self._exact = {name for name, rule in case.rules.items() if free & set(rule.rounded)}
        if case.geometry.tube_length != AUTO:
            self._exact.add("overdesign")
        self._columns = {end: place for place, end in enumerate(limit_ends(case))}

    def nothing(self) -> Designs:
        widths = len(self.space.genes), len(self.case.optimise.objectives), len(self._columns)
        genes, objectives, limits = (np.empty((0, width)) for width in widths)
        return Designs(genes, objectives, np.empty(0), limits.astype(SINGLE))

    def bounds(self, scores: Scores) -> list[Bound]:
        return [replace(x, forgiven=0.0) if x.forgiven and x.quantity in self._exact else x for x in scores.bounds]

    def departures(self, choices: Values, scores: Scores) -> Values:
        """For each way to be unusual, how many times each design must save the novelty for it."""
        if not self.novelty:
            return {}
        found = self.catalogue.departures(choices)
        for words, (name, limit) in self.preferences.items():
            value = scores.values[name]
            found[words] = _graded(limit.max, value) if limit.min is None else _graded(value, limit.min)
        return found

    def preferred(self, scores: Scores) -> list[Bound]:
        """The preferences, as if they were limits."""
        ends = ((name, "max" if x.min is None else "min", x) for name, x in self.preferences.values())
        return [Bound(name, end, getattr(x, end), scores.values[name]) for name, end, x in ends]

    def __call__(self, genes: Array) -> Designs:
        scores = self.evaluator(self.space.decode(genes), len(genes))
        objectives, failed = objective_matrix(self.case.optimise, scores.values), scores.reason != ""
        unknown, bounds = ~np.isfinite(objectives), self.bounds(scores)
        limits = np.full((len(self._columns), len(genes)), -1, SINGLE)
        for bound in bounds:  # of several operating points, the worst
            column = limits[self._columns[bound.quantity, bound.end]]
            np.fmax(column, np.minimum(-bound.slack, 1), out=column)
        # Logarithms keep one hopeless limit from drowning the others.
        violation = np.log1p(np.minimum([bound.excess for bound in bounds], 1e9)).sum(axis=0)
        violation += FAULT * (failed | unknown.any(axis=1)) + FAULT * np.isnan(scores.values["duty"])
        return Designs(genes, np.where(unknown, 0.0, objectives), violation, limits.T)

    def check_objectives(self, scores: Scores) -> None:
        solved = scores.reason == ""
        for name in self.case.optimise.objectives:
            if solved.any() and np.isnan(scores.values[name][solved]).all():
                need = {"net_present_value": "costs.heat_value", "overdesign": "a target", "required_area": "a target"}
                hint = f"; it needs {need[name]}" if name in need else ""
                raise CaseError(f"optimise: {name} cannot be an objective, because this case has no such figure{hint}")
