"""Why a search found nothing: the limits that conflict, and the smallest change that gives a design."""

from collections import Counter

import numpy as np

from hxopt.case.write import spelt
from hxopt.evaluation.rating import Rating
from hxopt.exchangers.limits import Bound
from hxopt.quantities import kind_of
from hxopt.search.catalogue.alternatives import ratings_of
from hxopt.search.catalogue.pool import Goal, Pool
from hxopt.search.catalogue.relaxing import is_own, may_give, stated
from hxopt.search.catalogue.search import Brood, CatalogueSearch
from hxopt.units.convert import show
from hxopt.units.kinds import Kind

_ROUNDS = 10
_SPARE = 0.15  # of a change: a limit that only one design meets is one that the next search may miss
_ADVICE = {
    "f_correction": "The temperatures cross: use more shells in series (`hxopt shells` counts them).",
    "tube_velocity": "Unless it has a tube_velocity, water in the tubes keeps 1 to 2.5 m/s at every operating point.",
    "phase_margin": "A stream would change phase: raise a liquid's inlet_pressure, or ask for less duty.",
    "toughness_margin": 'A metal would be brittle: set construction.material, say to "stainless-304".',
    "freezing_margin": "A stream would freeze on the tubes: take a fluid that stays liquid at the other's temperature.",
}


def _no_result(search: CatalogueSearch) -> str:
    evaluator, size = search.pool.problem.evaluator, len(search.first_sample)
    inputs = evaluator.inputs(search.pool.values(search.first_sample), size)
    reasons = evaluator(inputs.varied, size).reason
    common = Counter(reasons).most_common(1)[0][0]
    example = evaluator.outcome(inputs.take(np.flatnonzero(reasons == common)[:1]).sided()).faults.first_error
    return f"no design in the variables' ranges has a result; mostly {common}. For one of them:\n{example}"


def approach(search: CatalogueSearch, budget: int) -> Goal:
    """Search on for the design that needs the least change: to the case's own limits, if that can be."""
    pool, case = search.pool, search.pool.problem.case
    weights = [1 if is_own(case, limit) else 4 if may_give(case, limit) else 25 for limit in pool.limits]
    goal = Goal(pool, search.goal.ceilings, search.goal.weights.copy())
    goal.weights[pool.limit_columns] = weights
    for _ in range(_ROUNDS):
        search.breed([Brood(goal, budget // _ROUNDS + 1, [], 20)])
    return goal


def _conflicting(pool: Pool, nearest: int) -> list[int]:
    """Limits that no design meets together, and of which none can be spared. Those that the nearest breaks go last."""
    broken = pool.scores[:, pool.limit_columns] > 0
    count, kept = broken.sum(axis=1), []
    own = [is_own(pool.problem.case, limit) or limit.quantity == "overdesign" for limit in pool.limits]
    for column in np.lexsort((broken.sum(axis=0), own, broken[nearest])).tolist():
        if (count - broken[:, column]).all():
            count = count - broken[:, column]
        else:
            kept.append(column)
    return kept[::-1]


def _line(rating: Rating, limit: Bound, alone: bool) -> str:
    kind, currency, own = kind_of(limit.quantity), rating.case.costs.currency, stated(rating, limit)
    if own is None or (limit.quantity == "overdesign" and not own.limit):
        return f"  {'the target' if own else limit.quantity}{limit.place}"
    digits = next(
        (n for n in range(6) if len({show(x, kind, more_digits=n) for x in (own.limit, own.check.value)}) > 1), 0
    )
    value, reached = (show(x, kind, currency=currency, more_digits=digits) for x in (own.limit, own.check.value))
    key = own.keys[0].replace(f".{limit.end}", f" {limit.end}")
    return f"  {key} = {value}{limit.place}" + f": the closest value reached is {reached}" * alone


def explain(search: CatalogueSearch, goal: Goal) -> str:
    """`goal` is what `approach` gave."""
    pool = search.pool
    if not len(pool.designs):
        return _no_result(search)
    distances = pool.scores[:, pool.limit_columns]
    nearest = int(np.argmin(goal.violation + 0.05 * (distances > 0) @ goal.weights[pool.limit_columns]))
    columns = _conflicting(pool, nearest)
    rating, closest = ratings_of(
        pool, np.array([nearest, np.lexsort((np.arange(len(distances)) != nearest, distances[:, columns[0]]))[0]])
    )
    changes: dict[str, tuple[Kind, float]] = {}
    for limit in (limit for limit, distance in zip(pool.limits, distances[nearest], strict=True) if distance > 0):
        if (own := stated(rating, limit)) and own.check.violated:
            kind, needed = kind_of(limit.quantity), own.loosened(spare=_SPARE)
            looser = max if limit.end == "max" else min  # an operating point may need more than the base
            changes |= {key: (kind, looser(needed, changes.get(key, (kind, needed))[1])) for key in own.keys}
    settings = " ".join(
        f'--set "{key}={spelt(x, kind, rating.case.costs.currency)}"' for key, (kind, x) in changes.items()
    )
    limits, alone = [pool.limits[column] for column in columns], len(columns) == 1
    at_fault = {limit.quantity for limit in limits} | {check.quantity for check in rating.violations}
    return "\n".join(
        [
            f"no feasible design was found. {'This limit cannot be met' if alone else 'These limits conflict'}:",
            *(_line(closest if alone else rating, limit, alone) for limit in limits),
            *(advice for name, advice in _ADVICE.items() if name in at_fault),
            *[f"The smallest change of limits that gives a design is {settings}"] * bool(settings),
        ]
    )
