"""The search for one exchanger of a plant. It is short where the exchangers of like plants give it a start."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from hxopt.case.schema import Case
from hxopt.evaluation.rating import Rating, rate_designs
from hxopt.exchangers.inputs import HOT_SIDE
from hxopt.exchangers.registry import load_case
from hxopt.quantities import SIDES
from hxopt.search.catalogue.alternatives import best_of_each_configuration
from hxopt.search.catalogue.best import confirmed
from hxopt.search.catalogue.practising import problem_under_practice, search_under_practice, waiving
from hxopt.search.catalogue.search import CatalogueSearch
from hxopt.search.problem import Problem
from hxopt.support.arrays import Array

Design = dict[str, float]  # the values of a search's variables

_GENERATIONS = 5  # of a short search: a generation costs as much as 150 designs, however small it is
_ROUNDS = 3  # of those, at most, until a design is feasible
_BEST, _OTHERS = 12, 6  # designs that are handed on: the best, and those of other configurations
_FAIR = 1.02  # times the burden of the best design, for one that takes its place without a search
_TRIMMED_FROM = 2000  # designs: a shorter search does not pay for a last pass over single changes
_RESIZED = 0.4  # of a short search's budget, for other sizes of the designs that it starts from
_SIZES, _SCATTER = 10, 0.08  # a key with so many levels is a size, and is moved by this share of them


class Found(NamedTuple):
    designs: list[Design]  # the best first
    rating: Rating
    waived: list[str]  # rules of the practice that gave way


def _on_one_side(case: Case, designs: Sequence[Design]) -> tuple[Case, list[Design]]:
    """The side of the first design, since each side takes a call of the model of its own."""
    if (side := designs[0].get(HOT_SIDE)) is None or not case.sides_are_free:
        return case, list(designs)
    sided = load_case(case, {HOT_SIDE: SIDES[int(side)], "optimise.variables": None})
    return sided, [x for x in designs if x.get(HOT_SIDE, side) == side]


def _genes(problem: Problem, designs: Sequence[Design]) -> Array:
    space = problem.space
    return space.repair(space.encode({x.name: np.array([d.get(x.name, x.low) for d in designs]) for x in space.genes}))


def _from_starts(problem: Problem, designs: Sequence[Design], budget: int) -> CatalogueSearch:
    random, known = np.random.default_rng(problem.case.optimise.seed), _genes(problem, designs)
    resized = known[random.integers(len(known), size=round(_RESIZED * budget))]
    resized += random.normal(0, _SCATTER, resized.shape) * (problem.space.level_counts >= _SIZES)
    search = CatalogueSearch(problem, 0, problem.space.repair(np.concatenate([known, resized])), sampled=False)
    for _ in range(_ROUNDS):
        search.improve(budget - len(resized), fewest=max(_GENERATIONS, budget // 250))
        if len(search.goal.ranking()):
            break
    return search


def _found(search: CatalogueSearch, waived: list[str], side: Design) -> Found:
    _, (rating,) = confirmed(search, lambda: search.goal.ranking()[:1])
    rows = list(dict.fromkeys([*search.goal.ranking()[:_BEST], *best_of_each_configuration(search)[:_OTHERS]]))
    values = search.pool.values(search.pool.designs[rows])
    return Found([side | {name: float(x[n]) for name, x in values.items()} for n in range(len(rows))], rating, waived)


def choose(case: Case, starts: Sequence[Design], short: int, long: int) -> Found:
    """From `starts` within the `short` budget, or else from nothing, where rules may give way as in `design`."""
    if starts:
        sided, starts = _on_one_side(case, starts)
        search = _from_starts(problem_under_practice(sided), starts, short)
        if len(search.goal.ranking()):
            if short >= _TRIMMED_FROM:
                search.trim(lambda: search.goal.ranking()[:1])
            return _found(search, [], {name: x for name, x in starts[0].items() if name == HOT_SIDE})
    search, waived = search_under_practice(case, long)
    search.trim(lambda: search.goal.ranking()[:1])
    return _found(search, waived, {})


def still_fitting(case: Case, found: Found) -> Found | None:
    """The best of these designs that keeps every limit of a slightly changed case, unless it is much worse."""
    sided, designs = _on_one_side(waiving(case, found.waived), found.designs)
    problem = problem_under_practice(sided)
    ratings = rate_designs(problem.case, problem.space.decode(_genes(problem, designs)), len(designs))
    for place, rating in enumerate(ratings):
        fair = rating["burden"] <= _FAIR * ratings[0]["burden"]
        if fair and rating["overdesign"] >= problem.case.margin and not rating.violations:
            return Found([designs[place], *designs[:place], *designs[place + 1 :]], rating, found.waived)
    return None


def searched_for(given: Mapping[str, Any], formula: str, seed: int) -> Case:
    search = {**given.get("optimise", {}), "minimise": ["burden"], "seed": seed}
    return load_case({**given, "formulas": {"burden": formula}, "optimise": search})
