"""Every design that a catalogue search has rated, with its objectives and its distance to each limit."""

from dataclasses import dataclass, field

import numpy as np

from hxopt.exchangers.limits import Bound
from hxopt.search.problem import Problem, objective_matrix
from hxopt.search.space import Gene
from hxopt.support.arrays import SINGLE, Array, Values

_FAR = 0.02  # the least ratio to a limit that is told apart


def _distance(bound: Bound) -> Array:
    """ln(value / limit), or the reverse, which is nearly linear in the logarithms of the sizes. Positive: broken."""
    past = np.nan_to_num(-bound.slack, nan=-np.inf, posinf=1e9, neginf=-1e9)
    sign = 1 if bound.end == "max" else -1
    distance = sign * np.log(np.clip(1 + sign * past, _FAR, 1 / _FAR**2))
    return np.where(bound.excess > 0, np.maximum(distance, 1e-6), np.minimum(distance, 0))


class Pool:
    """A design is a row of places in the genes' levels. Its scores are its objectives, on a logarithmic scale, and
    then its limits and its preferences. Designs with no result are remembered as seen, but not kept."""

    def __init__(self, problem: Problem, genes: list[Gene]) -> None:
        self.problem, self.genes, self.objective_count = problem, genes, len(problem.case.optimise.objectives)
        self.catalogue = problem.catalogue
        self.levels = [np.asarray(gene.levels) for gene in genes]
        self.sizes = np.array([len(levels) for levels in self.levels])
        self.limits: list[Bound] = []
        self.evaluations = 0
        self.designs, self.cells = np.empty((0, len(genes)), np.int32), np.empty(0, np.int64)
        self.objectives, self.scores = np.empty((0, self.objective_count)), np.empty((0, 0), SINGLE)
        self.departures: dict[str, Array] = {}  # for each unusual choice, the designs that make it
        self._seen: set[int] = set()
        self._cell_numbers: dict[int, int] = {}
        self._mixing = np.random.default_rng(0).integers(2**62, size=len(genes))
        self._scale = np.ones(self.objective_count)

    def places(self, *keys: str) -> list[int]:
        return [place for place, gene in enumerate(self.genes) if gene.key in keys]

    def labels(self, designs: Array, places: list[int] | slice = slice(None)) -> Array:
        """One number for each design, equal where these genes are."""
        return designs[:, places] @ self._mixing[places]

    def values(self, designs: Array) -> Values:
        return {gene.name: x[column] for gene, x, column in zip(self.genes, self.levels, designs.T, strict=True)}

    def by_key(self, designs: Array) -> Values:
        return {name.partition(".")[2]: x for name, x in self.values(designs).items()}

    def counted_departures(self, feasible: Array) -> dict[str, Array]:
        """Those that must pay for themselves, given which designs do the job."""
        usual = self.catalogue
        unusual = np.any([x for name, x in self.departures.items() if name in usual.shapes], axis=0)
        excused = () if (feasible & ~unusual).any() else usual.last_resorts
        return {name: x for name, x in self.departures.items() if name not in excused}

    def handicap(self, departures: dict[str, Array], size: int) -> Array:
        """The factor on the first objective by which designs are compared."""
        return (1 - self.problem.novelty) ** -sum(departures.values(), np.zeros(size))

    def unseen(self, designs: Array, most: int) -> Array:
        """The rows of the first designs that are new; from now on, they are not."""
        rows: list[int] = []
        for row, label in enumerate(self.labels(designs).tolist()):
            if len(rows) < most and label not in self._seen:
                self._seen.add(label)
                rows.append(row)
        return np.array(rows, np.int64)

    def rate(self, designs: Array) -> Array:
        """Add the designs that have a result, and return a mask of those."""
        if not len(designs):
            return np.zeros(0, bool)
        scores = self.problem.evaluator(self.values(designs), len(designs))
        objectives, bounds = objective_matrix(self.problem.case.optimise, scores.values), self.problem.bounds(scores)
        solved = (scores.reason == "") & np.isfinite(objectives).all(axis=1)
        if not len(self.designs):
            self.problem.check_objectives(scores)
            width = self.objective_count + len(bounds) + len(self.problem.preferences)
            self.limits, self.scores = bounds, np.empty((0, width), SINGLE)
            if solved.any():  # below this the scale turns linear, so that an objective may pass zero
                self._scale = np.maximum(np.quantile(np.abs(objectives[solved]), 0.1, axis=0) / 100, 1e-12)
        distances = {(x.quantity, x.end, x.place): _distance(x) for x in bounds}
        absent = np.full(len(designs), np.log(_FAR))
        columns = [distances.get((x.quantity, x.end, x.place), absent) for x in self.limits]
        columns += map(_distance, self.problem.preferred(scores))
        found = np.column_stack([np.arcsinh(objectives / self._scale), *columns]).astype(SINGLE)
        departures = self.problem.departures(self.by_key(designs), scores)
        found[:, 0] += np.log(self.handicap(departures, len(designs)))
        for name, made in departures.items():
            self.departures[name] = np.concatenate([self.departures.get(name, made[:0]), made[solved]])
        # A cell holds designs of one configuration and its main sizes, of which only the best need be followed.
        labels = self.labels(designs[solved], self.places(*self.catalogue.configuration, *self.catalogue.main_sizes))
        cells = [self._cell_numbers.setdefault(label, len(self._cell_numbers)) for label in labels.tolist()]
        self.evaluations += len(designs)
        self.designs = np.concatenate([self.designs, designs[solved]], dtype=np.int32)
        self.cells = np.concatenate([self.cells, np.array(cells, np.int64)])
        self.objectives = np.concatenate([self.objectives, objectives[solved]])
        self.scores = np.concatenate([self.scores, found[solved]])
        return solved

    def goal(self) -> "Goal":
        """The first objective, within every limit."""
        ceilings = np.full(self.scores.shape[1], np.inf)
        ceilings[self.limit_columns] = 0
        return Goal(self, ceilings, np.ones(len(ceilings)))

    @property
    def limit_columns(self) -> slice:
        return slice(self.objective_count, self.objective_count + len(self.limits))

    def broken_preferences(self, row: int) -> list[int]:
        """Their columns of the scores."""
        first = self.limit_columns.stop
        return list(first + np.flatnonzero(self.scores[row, first:] > 0))


@dataclass
class Goal:
    """To minimise the first score, with each of the others at or below its ceiling."""

    pool: Pool
    ceilings: Array
    weights: Array
    _violation: Array = field(default_factory=lambda: np.empty(0))

    def with_ceiling(self, column: int, ceiling: float) -> "Goal":
        return Goal(self.pool, np.where(np.arange(len(self.ceilings)) == column, ceiling, self.ceilings), self.weights)

    @property
    def violation(self) -> Array:
        if len(new := self.pool.scores[len(self._violation) :]):
            past = np.einsum("nc,c->n", np.maximum(new - self.ceilings, 0), self.weights)
            self._violation = np.concatenate([self._violation, past])
        return self._violation

    def ranking(self) -> Array:
        """The rows of the designs that meet it, the best first."""
        rows = np.flatnonzero(self.violation == 0)
        return rows[np.argsort(self.pool.objectives[rows, 0] * self.handicaps()[rows], kind="stable")]

    def reject(self, rows: Array) -> None:
        """These designs fail after all."""
        self.violation[rows] = 1e-6

    def handicaps(self) -> Array:
        return self.pool.handicap(self.pool.counted_departures(self.violation == 0), len(self.pool.designs))
