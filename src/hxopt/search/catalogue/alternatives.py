"""What lies round the best design: the best of other configurations, and what its limits cost."""

import math
from typing import Any

import numpy as np

from hxopt.evaluation.rating import Rating, rate_designs
from hxopt.exchangers.limits import Bound
from hxopt.quantities import kind_of
from hxopt.search.catalogue.pool import Goal, Pool
from hxopt.search.catalogue.relaxing import may_give, stated
from hxopt.search.catalogue.search import Brood, CatalogueSearch
from hxopt.support.arrays import Array
from hxopt.support.errors import NoSolution
from hxopt.units import kinds

_RUNNERS_UP = 10
_PRICED = 6  # limits, at most
_ROUNDS = 4
_WORTH_NAMING = 0.002  # of the objective


def ratings_of(pool: Pool, rows: Array) -> list[Rating]:
    return rate_designs(pool.problem.case, pool.values(pool.designs[rows]), len(rows))


def ratings_or_none(pool: Pool, rows: Array) -> list[Rating | None]:
    """A search works with estimates, so the full model may find no result for one of its designs."""
    try:
        return list(ratings_of(pool, rows))
    except NoSolution:
        return [x for row in rows for x in ratings_or_none(pool, row[None])] if len(rows) > 1 else [None]


def best_of_each_configuration(search: CatalogueSearch) -> Array:
    """Rows of the pool, the best first: the leading configurations, and the best of each side, bundle and shell."""
    pool, ranking = search.pool, search.goal.ranking()

    def firsts(*keys: str) -> Array:
        return np.sort(np.unique(pool.labels(pool.designs[ranking], pool.places(*keys)), return_index=True)[1])

    return ranking[
        np.unique(
            [
                pool.objectives[ranking, 0].argmin(),  # the best, were nothing asked of the unusual
                *firsts(*pool.catalogue.configuration)[:_RUNNERS_UP],
                *(x for key in pool.catalogue.compared for x in firsts(key)),
            ]
        )
    ]


def _room(limit: Bound) -> float:
    """How far a limit is loosened to price it, as the pool measures distance."""
    kind = kind_of(limit.quantity)
    if limit.end == "min" and kind in (kinds.SHARE, kinds.POWER):  # much like a target
        return math.log(1.03)
    return math.log(2.01 if kind is kinds.COUNT else 1.3)


def _flatters(pool: Pool, limit: Bound) -> bool:
    """More drop would let a stream that is given at its inlet boil colder, which is no gain to advise."""
    case = pool.problem.case
    cold = getattr(case, side := case.side_of("cold_stream"))
    drops = ("cold_pressure_drop", f"{side.removesuffix('_side')}_pressure_drop")
    return cold.changes_phase and not cold.holds_outlet_pressure and limit.quantity in drops


def try_looser_limits(search: CatalogueSearch, budget: int) -> list[tuple[Bound, Goal]]:
    """Search on with each limit loosened that the best design is near, or that cheaper designs have broken."""
    pool, best = search.pool, search.goal.ranking()[0]
    found = []
    for column, limit in enumerate(pool.limits, pool.objective_count):
        if may_give(pool.problem.case, limit) and not _flatters(pool, limit):
            goal = search.goal.with_ceiling(column, _room(limit))
            promise = pool.scores[best, 0] - pool.scores[goal.ranking()[0], 0]
            if promise > 0 or pool.scores[best, column] > -0.1:
                found.append((promise, limit, goal))
    loosened = [(limit, goal) for _, limit, goal in sorted(found, key=lambda entry: -entry[0])[:_PRICED]]
    for _ in range(_ROUNDS if loosened else 0):
        search.breed([Brood(goal, max(budget // _ROUNDS // len(loosened), 1), [], 4) for _, goal in loosened])
    return loosened


def price_of_limits(search: CatalogueSearch, loosened: list[tuple[Bound, Goal]], pick: Rating) -> list[dict[str, Any]]:
    """For each limit that holds the pick back: a looser value, and the share of the objective that it would save."""
    objective, rows = pick.case.optimise.objectives[0], np.array([goal.ranking()[0] for _, goal in loosened], int)
    prices = []
    for (limit, _), other in zip(loosened, ratings_or_none(search.pool, rows) if loosened else [], strict=True):
        if other is None:
            continue
        saving, own = abs(other[objective] - pick[objective]) / (abs(pick[objective]) or 1), stated(other, limit)
        gains = (other[objective] < pick[objective]) == bool(pick.case.optimise.minimise)
        if own and own.check.violated and gains and saving >= _WORTH_NAMING:
            entry = {"quantity": limit.quantity, "key": own.keys[0], limit.end: own.limit}
            prices.append(entry | {"relaxed_to": own.loosened(), "saving": saving, "objective": other[objective]})
    return sorted(prices, key=lambda entry: -entry["saving"])
