"""From two streams and a target to the best exchanger."""

import time
from collections.abc import Callable

import numpy as np

from hxopt.case.read import Source, with_settings
from hxopt.case.schema import Case
from hxopt.exchangers.registry import kind_for, load_case
from hxopt.search.catalogue.best import finished
from hxopt.search.catalogue.practising import (
    broken_preferences,
    gave_way,
    price_of_practice,
    search_under_practice,
    waiving,
)
from hxopt.studies.run import Run, run_of
from hxopt.support.errors import CaseError

_BUDGET = 22_000  # designs rated before the runners-up and the prices, at an effort of 1


def to_be_designed(case: Case) -> Case:
    """The case with one objective."""
    settings = case.optimise
    floors = [getattr(case.limits.get(name), "min", None) for name in ("duty", "effectiveness")]
    if not (any(floors) or any(x.duty or x.shell_side.has_outlet or x.tube_side.has_outlet for x in case.points())):
        raise CaseError("a design needs a target: give a stream's outlet_temperature or outlet_quality, or a duty")
    first = (
        settings.objectives[0]
        if settings.model_fields_set & {"minimise", "maximise"}
        else kind_for(case).catalogue.objective
    )
    lower = first not in settings.maximise
    return with_settings(case, minimise=[first] * lower, maximise=[first] * (not lower), weights={})


def budget_of(case: Case) -> int:
    return round(_BUDGET * case.optimise.effort)


def search_design(case: Case, advance: Callable[[int], None] | None = None) -> Run:
    started, budget = time.perf_counter(), budget_of(case)
    search, waived = search_under_practice(case, budget, advance=advance)
    found = finished(search, budget)
    prices = price_of_practice(waiving(case, waived), search, found.ratings[0], budget // 4)
    # How near each generation's best was to the last one's.
    shortfall = np.abs(np.array(found.history) - found.history[-1]) / (abs(found.history[-1]) or 1)
    convergence = {"generation": list(range(1, len(shortfall) + 1)), "hypervolume": (1 / (1 + shortfall)).tolist()}
    record = {"search_seconds": time.perf_counter() - started, "convergence": convergence}
    record |= {"price_of_limits": found.price_of_limits, "price_of_practice": prices, "departures": found.departures}
    problem = search.pool.problem
    notices = gave_way(waived) + broken_preferences(problem, found.departures[0])
    return run_of(problem, found.ratings, found.evaluations, record, handicaps=found.handicaps, notices=notices)


def design(case: Case | Source, *, seed: int | None = None, effort: float | None = None) -> Run:
    """The best exchanger in catalogue sizes, then the best of each other configuration.

    Arguments override the case's `[optimise]` section.
    """
    return search_design(to_be_designed(with_settings(load_case(case), seed=seed, effort=effort)))
