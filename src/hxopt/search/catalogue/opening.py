"""What a search may choose where a case leaves the choice open: every configuration, and the sizes that are sold."""

from collections.abc import Collection
from typing import Any

from hxopt.case.fields import fold_keys
from hxopt.case.limits import Limit
from hxopt.case.practice import NONE, USUAL, Practice
from hxopt.case.read import faults_of, load_practice
from hxopt.case.schema import Case
from hxopt.case.search import STREAM_TABLES, Variable
from hxopt.case.sides import STREAMS
from hxopt.case.stream import FLOWS, OUTLETS, Stream
from hxopt.case.write import spelt, to_dict
from hxopt.exchangers.registry import kind_for, load_case
from hxopt.search.catalogue.habits import Habit, habits_of, rule_names
from hxopt.search.catalogue.streams import is_liquid
from hxopt.support.errors import CaseError, suggest

WATER_VELOCITY = Limit(1.0, 2.5)  # m/s in the tubes: slower water fouls, and faster water erodes


def _with_water_velocity(stream: Stream) -> Stream:
    unstated = stream.is_water and not stream.tube_velocity and is_liquid(stream)
    return stream.model_copy(update={"tube_velocity": WATER_VELOCITY}) if unstated else stream


def _opened(case: Case, habits: Collection[Habit]) -> Case:
    """The case with a variable for each choice that neither its geometry nor its own variables settle."""
    geometry, variables = case.geometry, case.optimise.variables
    settled = {name for name in geometry.model_fields_set if getattr(geometry, name) not in (None, "auto")}
    settled |= {name for name in ("tube_length", "shells") if getattr(geometry, name, None) == "auto"} | set(variables)
    settled |= {rival for name in settled for rival in geometry.rivals(name)}
    settled |= {f"{name}_loading" for name in settled}
    choices = kind_for(case).catalogue.choices(case)
    for habit in habits:
        choices |= {name: levels for name, levels in habit.levels.items() if name in choices}
        for name, least in habit.least.items():
            choices[name] = [x for x in choices[name] if x >= least] or [least]
    free = {name: Variable(choices=tuple(x)) for name, x in choices.items() if name not in settled}
    changes: dict[str, Any] = {"optimise": case.optimise.model_copy(update={"variables": variables | free})}
    if "tube_velocity" not in case.limits:
        sides = STREAMS if case.named_by_heat else STREAMS[1:]
        changes |= {side: _with_water_velocity(getattr(case, side)) for side in sides}
    # An operating point has what the base has, unless it states its own.
    return load_case(to_dict(case.model_copy(update=changes)))


def _guarded(case: Case, given: Case) -> Case:
    """With the kind's guards, but for those keys that the `given` case states itself."""

    def is_stated(name: str) -> bool:
        table, key = name.split(".")
        return key in (given.limits if table == "limits" else getattr(given, table).model_fields_set)

    guards = {name: x for name, x in kind_for(case).catalogue.guards(case).items() if not is_stated(name)}
    warned = [name for name, limit in case.limits.items() if limit.warns and name in case.rules]
    return load_case(case, guards | {f"limits.{name}": None for name in warned if case.rules[name].binds_searches})


def practice_of(case: Case, chooses: bool = True) -> tuple[str, Practice]:
    """Its name and its content. `chooses` says that hxopt chooses the geometry."""
    name = case.practice or (USUAL if chooses else NONE)
    practice = Practice.model_construct() if name == NONE else kind_for(case).catalogue.practised(load_practice(name))
    for rule in case.waive or () if name != NONE else ():
        if rule not in (known := rule_names(practice)):
            raise CaseError(f'waive = "{rule}" is no rule of the practice {name}{suggest(rule, known)}')
    return name, practice


def habits_in_force(case: Case, chooses: bool = True) -> dict[str, Habit]:
    name, practice = practice_of(case, chooses)
    with faults_of(name):
        habits = habits_of(case, practice)
        return {rule: habit for rule, habit in habits.items() if rule not in (case.waive or ())}


def preferences_of(case: Case) -> dict[str, Limit]:
    """The practice's, but for those that the case waives or has a limit of its own on."""
    name, practice = practice_of(case)

    def read(table: str, keys: Collection[str]) -> dict[str, Limit]:
        typed = {key: x for key, x in fold_keys(getattr(practice, table)).items() if key in keys}
        try:
            limits = load_case(case, {f"limits.{key}": x for key, x in typed.items()}).limits if typed else {}
        except CaseError as error:
            with faults_of(name):
                raise CaseError(str(error).replace("limits.", f"{table}.")) from None
        return {key: limits[key] for key in typed}

    wanted = fold_keys(practice.preferences).keys() - {*(case.waive or ())}
    usual = read("limits", wanted & case.limits.keys())  # a stored run's case repeats these
    return read("preferences", [key for key in wanted if case.limits.get(key) == usual.get(key)])


def prepared(case: Case, chooses: bool = True) -> Case:
    """The case as a search needs it: under its practice, guarded, and opened if hxopt `chooses` the geometry."""
    name, habits = practice_of(case, chooses)[0], habits_in_force(case, chooses).values()
    changes = {key: x for habit in habits for key, x in habit.changes.items()}
    with faults_of(name):
        practised = load_case(case, changes | ({} if name == NONE else {"practice": name}))
    return with_balance_freed(_guarded(_opened(practised, habits) if chooses else practised, case))


def leaves_geometry_open(case: Case) -> bool:
    return all(name.partition(".")[0] in STREAM_TABLES for name in case.optimise.variables)


def searchable(case: Case) -> Case:
    """For a front: hxopt chooses the geometry of a case that has no variables but its streams'."""
    return prepared(case, leaves_geometry_open(case))


def with_balance_freed(case: Case) -> Case:
    """Where the other stream sets the duty, a varied flow frees this one's outlet, and a varied outlet its flow."""
    changes: dict[str, Any] = {}
    for name, variable in case.optimise.variables.items():
        table, _, key = name.partition(".")
        if table not in STREAM_TABLES:
            continue
        if table not in case.stream_names.values():
            raise CaseError(
                f"optimise.variables.{name}: this case calls its streams {' and '.join(case.stream_names.values())}"
            )
        own, other = (getattr(case, side) for side in sorted(STREAMS, key=lambda side: side != case.side_of(table)))
        if key in (*FLOWS, *OUTLETS) and (case.duty or (other.has_flow and other.has_outlet)):
            first = variable.choices[0] if variable.choices else variable.min
            changes |= {f"{table}.{x}": None for x in (*FLOWS, *OUTLETS) if x != key}
            changes[name] = spelt(getattr(own, key) or first, Stream.declared()[key].kind, case.costs.currency)
    return load_case(case, changes)
