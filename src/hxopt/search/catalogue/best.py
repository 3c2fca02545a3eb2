"""The whole search for one objective: the best design, its runners-up and the price of its limits."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from hxopt.evaluation.rating import Rating
from hxopt.search.catalogue import alternatives, conflicts
from hxopt.search.catalogue.search import CatalogueSearch
from hxopt.search.problem import Problem
from hxopt.support.arrays import Array
from hxopt.support.errors import NoSolution


class Best(NamedTuple):
    ratings: list[Rating]  # the best of each configuration, the best first
    handicaps: list[float]  # the factor on each one's objective, for its departures from the usual
    departures: list[list[str]]
    price_of_limits: list[dict[str, Any]]
    evaluations: int
    history: list[float]


def feasible_search(
    problem: Problem, budget: int, known: Array | None = None, advance: Callable[[int], None] | None = None
) -> CatalogueSearch:
    """A search that has found a feasible design, or else an error that says which limits conflict."""
    search = CatalogueSearch(problem, budget, known)
    search.improve(budget, advance)
    if not len(search.goal.ranking()):
        nearest = conflicts.approach(search, budget // 4)
        if not len(search.goal.ranking()):
            raise NoSolution(conflicts.explain(search, nearest))
        search.improve(budget // 2)
    return search


def confirmed(search: CatalogueSearch, leaders: Callable[[], Array]) -> tuple[Array, list[Rating]]:
    """The leaders and their ratings. A search works with estimates, so one that then misses a limit makes way."""
    rated: dict[int, Rating | None] = {}
    while True:
        rows = leaders()
        if new := [row for row in rows.tolist() if row not in rated]:
            rated |= zip(new, alternatives.ratings_or_none(search.pool, np.array(new)), strict=True)
        ratings = [rated[row] for row in rows.tolist()]
        failed = np.array([x is None or any(y.violations for y in (x, *x.operating_points)) for x in ratings])
        if not failed.any():
            return rows, [x for x in ratings if x is not None]
        if failed.sum() == len(search.goal.ranking()):
            return rows, alternatives.ratings_of(search.pool, rows)
        search.goal.reject(rows[failed])


def finished(search: CatalogueSearch, budget: int) -> Best:
    """Bring the runners-up in, price the limits, and trim. `budget` is that of the search so far."""
    leaders = partial(alternatives.best_of_each_configuration, search)
    search.refine(leaders, budget // 3)
    loosened = alternatives.try_looser_limits(search, budget // 10)
    search.trim(leaders)
    (rows, ratings), pool = confirmed(search, leaders), search.pool
    counted = pool.counted_departures(search.goal.violation == 0)
    return Best(
        ratings=ratings,
        handicaps=search.goal.handicaps()[rows].tolist(),
        departures=[[name for name, made in counted.items() if made[row]] for row in rows],
        price_of_limits=alternatives.price_of_limits(search, loosened, ratings[0]),
        evaluations=pool.evaluations,
        history=search.history,
    )
