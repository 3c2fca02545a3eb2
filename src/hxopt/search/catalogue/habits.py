"""A practice as named rules for one case. Each fills in only what the case leaves open."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from hxopt.case.fields import fold_keys
from hxopt.case.material import STEELS
from hxopt.case.practice import Defaults, Practice
from hxopt.case.schema import Case
from hxopt.exchangers.standards import WALL_ROUNDING
from hxopt.search.catalogue.allocation import for_cleaning, for_pressure
from hxopt.search.catalogue.metals import chosen_metals, least_wall, tube_metals
from hxopt.support.errors import CaseError, suggest

_TABLES = ("limits", "geometry", "construction", "methods")


class Habit(NamedTuple):
    changes: dict[str, Any] = {}  # as for `--set`
    levels: dict[str, tuple[Any, ...]] = {}  # in place of the catalogue's values of a key
    least: dict[str, float] = {}  # of those values
    narrows: bool = True  # it can leave a job without a design


def is_open(case: Case, name: str) -> bool:
    """Whether neither the geometry, nor a variable, nor a limit of the case settles a key."""
    names = {name, *case.geometry.rivals(name)}
    given = {x for x in case.geometry.model_fields_set if getattr(case.geometry, x) not in (None, "auto")}
    return not names & {*given, *case.optimise.variables, *case.limits}


def _defaults(case: Case, practice: Defaults, start: str) -> Iterator[tuple[str, Habit]]:
    """`start` leads a key's name in the practice's file."""
    declared = case.geometry.declared()
    for name, typed in fold_keys(practice.catalogue).items():
        if name not in declared:
            raise CaseError(f"{start}catalogue.{name} is no key of the geometry{suggest(name, declared)}")
        try:
            levels = replace(declared[name], many=True, auto=False).read(typed)
        except ValueError as error:
            raise CaseError(f"{start}catalogue.{name} = {typed} {error}") from None
        if is_open(case, name):
            yield name, Habit(levels={name: levels})
    stated = {"limits": case.limits.keys(), **{table: getattr(case, table).model_fields_set for table in _TABLES[2:]}}
    for table in _TABLES:
        for name, typed in fold_keys(getattr(practice, table)).items():
            if is_open(case, name) if table == "geometry" else name not in stated[table]:
                yield name, Habit({f"{table}.{name}": typed}, narrows=table == "limits")


def habits_of(case: Case, practice: Practice) -> dict[str, Habit]:
    """By the names that `waive` takes."""
    chosen, tubes = {} if "materials" in (case.waive or ()) else chosen_metals(case, practice), practice.tubes
    found = dict(_defaults(case, practice, ""))
    for_us = dict(_defaults(case, practice.us, "us."))
    found |= for_us if case.construction.sizes == "us" else {}
    found |= {"materials": Habit(chosen, narrows=False), "cleaning": Habit(for_cleaning(case, practice, chosen))}
    found["tube_pressure"] = Habit(for_pressure(case, practice, chosen))
    has_target = any(x.duty or x.shell_side.has_outlet or x.tube_side.has_outlet for x in case.points())
    has_margin = "margin" in case.model_fields_set or case.limits.keys() & {"confidence", "overdesign"}
    if practice.margin and has_target and not has_margin:
        found["margin"] = Habit({"margin": f"{100 * practice.margin:.10g} %"})
    metals = tube_metals(case, chosen)
    if is_open(case, "tube_diameter") and tubes.steel_diameter and set(STEELS) & set(metals):
        smallest = {"tube_diameter": tubes.steel_diameter}
        found["tube_diameter"] = found.get("tube_diameter", Habit())._replace(least=smallest)
    if is_open(case, "tube_wall") and (wall := least_wall(tubes, metals)):
        found["tube_wall"] = found.get("tube_wall", Habit())._replace(
            changes={"construction.least_tube_wall": f"{wall} m"}, least={"tube_wall": WALL_ROUNDING * wall}
        )
    if is_open(case, "tube_length"):
        longest = {"overall_tube_length": tubes.longest, "removable_length": tubes.longest_removable}
        limits = {f"limits.{name}": {"max": f"{x} m"} for name, x in longest.items() if x and name not in case.limits}
        found["tube_length"] = Habit(limits)
    return {name: habit for name, habit in found.items() if habit.changes or habit.levels or habit.least}


def rule_names(practice: Practice) -> list[str]:
    tables = [getattr(part, table) for part in (practice, practice.us) for table in ("catalogue", *_TABLES)]
    tables.append(practice.preferences)
    own = ["margin", "novelty", "materials", "cleaning", "tube_pressure", "tube_wall", "tube_length"]
    return list(dict.fromkeys([*own, *(name for table in tables for name in fold_keys(table))]))
