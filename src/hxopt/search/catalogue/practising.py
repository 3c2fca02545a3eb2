"""A search under a practice: where its rules must give way, and what each costs."""

import json
from collections.abc import Callable, Collection
from contextlib import suppress
from typing import Any

import numpy as np

from hxopt.case.practice import NONE
from hxopt.case.schema import Case
from hxopt.evaluation.rating import Rating, input_of
from hxopt.exchangers.inputs import encode
from hxopt.quantities import kind_of
from hxopt.search.catalogue.alternatives import ratings_of
from hxopt.search.catalogue.best import feasible_search
from hxopt.search.catalogue.opening import habits_in_force, practice_of, preferences_of, prepared
from hxopt.search.catalogue.search import CatalogueSearch
from hxopt.search.problem import Problem
from hxopt.support.arrays import Array
from hxopt.support.errors import NoSolution, Notice
from hxopt.units import kinds

_SHORT = 5  # generations
_KNOWN = 12  # good designs that start another search
_WORTH_NAMING = 0.005  # of the objective
_NEAR = 0.2  # of a limit, within which it may hold a design back
_PRICED = ("margin", "materials", "cleaning", "tube_wall", "tube_diameter", "tube_length")


def problem_under_practice(case: Case) -> Problem:
    """Only a price is weighed against novelty."""
    objective = case.optimise.minimise[:1]
    priced = any(name in case.formulas or kind_of(name) is kinds.MONEY for name in objective)
    novelty = practice_of(case)[1].novelty * (priced and "novelty" not in (case.waive or ()))
    return Problem(prepared(case), novelty, preferences_of(case))


def waiving(case: Case, rules: Collection[str]) -> Case:
    return case.model_copy(update={"waive": (*(case.waive or ()), *rules) or None})


def genes_like(search: CatalogueSearch, rows: Array, problem: Problem) -> Array:
    """These designs of one search, as the nearest in another problem."""
    values, words = search.pool.values(search.pool.designs[rows]), problem.evaluator.words
    if missing := [gene.name for gene in problem.space.genes if gene.name not in values]:
        ratings = ratings_of(search.pool, rows)
        values |= {name: np.array([encode(name, input_of(x, name), words) for x in ratings]) for name in missing}
    return problem.space.encode(values)


def _carried_on(search: CatalogueSearch, case: Case, budget: int) -> CatalogueSearch:
    """A short search of a changed case, from the best designs of another."""
    problem = problem_under_practice(case)
    found = CatalogueSearch(problem, budget, genes_like(search, search.goal.ranking()[:_KNOWN], problem), sampled=False)
    found.improve(budget, fewest=_SHORT)
    return found


def search_under_practice(
    case: Case, budget: int, known: Array | None = None, advance: Callable[[int], None] | None = None
) -> tuple[CatalogueSearch, list[str]]:
    """A search that has a design, and the rules that gave way for it. Only a practice that nobody named gives way."""
    try:
        return feasible_search(problem_under_practice(case), budget, known, advance), []
    except NoSolution as error:
        if not (rules := [name for name, x in habits_in_force(case).items() if x.narrows]):
            raise
        if case.practice:
            raise NoSolution(f"{error}{_way_out(case, rules, budget // 2)}") from None
    search, waived = _giving_way(case, rules, budget)
    search.improve(budget // 2)
    return search, waived


def _giving_way(case: Case, waived: list[str], budget: int) -> tuple[CatalogueSearch, list[str]]:
    """A search without these rules, which then takes back as many as it can."""
    search = feasible_search(problem_under_practice(waiving(case, waived)), budget // 2)
    for rule in waived[::-1]:
        fewer = [other for other in waived if other != rule]
        if len((trial := _carried_on(search, waiving(case, fewer), budget // 12)).goal.ranking()):
            search, waived = trial, fewer
    return search, waived


def _way_out(case: Case, rules: list[str], budget: int) -> str:
    try:
        waived = _giving_way(case, rules, budget)[1]
    except NoSolution:
        return ""
    listed = json.dumps([*(case.waive or ()), *waived])
    return f"\nOr set rules of the practice aside: there is a design with waive = {listed}." * bool(waived)


def gave_way(rules: list[str]) -> list[Notice]:
    start = f"No design keeps every rule of the practice. These were set aside: {', '.join(rules)}."
    return [Notice("practice_waived", f"{start} Check that the design is acceptable without them.")] * bool(rules)


def broken_preferences(problem: Problem, departures: list[str]) -> list[Notice]:
    broken = [f"{words} ({problem.preferences[words][0]})" for words in departures if words in problem.preferences]
    start = f"The pick has {' and '.join(broken)}, against the practice's preferences."
    return [Notice("preference", f"{start} No design that keeps them came near its price.")] * bool(broken)


def _holds_back(rule: str, search: CatalogueSearch, pick: Rating) -> bool:
    """False where the pick is plainly clear of a rule."""
    if rule == "tube_length":
        return any(check.quantity.endswith("_length") and check.slack < _NEAR for check in pick.limits)
    lowest = [search.pool.levels[place][0] for place in search.pool.places(rule)]
    return not lowest or pick[rule] <= lowest[0] * (1 + 1e-9)


def price_of_practice(case: Case, search: CatalogueSearch, pick: Rating, budget: int) -> list[dict[str, Any]]:
    """What setting aside the whole practice, and each of its main rules, saves at the least. `budget` is for all."""
    if practice_of(case)[0] == NONE:
        return []
    rules = [rule for rule in _PRICED if rule in habits_in_force(case) and _holds_back(rule, search, pick)]
    trials = [("", case.model_copy(update={"practice": NONE}), budget // 2)]
    trials += [(rule, waiving(case, [rule]), budget // 2 // len(rules)) for rule in rules]
    objective, sign, prices = case.optimise.objectives[0], 1 if case.optimise.minimise else -1, []
    for rule, changed, share in trials:
        with suppress(IndexError, NoSolution):  # the short search found no design that holds
            other = _carried_on(search, changed, share)
            reached = ratings_of(other.pool, other.goal.ranking()[[0]])[0][objective]
            if (saving := sign * (pick[objective] - reached) / (abs(pick[objective]) or 1)) >= _WORTH_NAMING:
                prices.append({"rule": rule or None, "saving": saving, "objective": reached})
    return sorted(prices, key=lambda entry: -entry["saving"])
