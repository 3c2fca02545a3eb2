"""A practice as named rules for one case. Each fills in only what the case leaves open."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from hxopt.case.fields import fold_keys
from hxopt.case.material import STEEL, STEELS, Material, material_name
from hxopt.case.practice import Defaults, Practice, Tubes
from hxopt.case.schema import Case
from hxopt.case.sides import STREAMS
from hxopt.case.stream import Stream
from hxopt.exchangers.conditions import TEMPERATURE_MARGIN
from hxopt.exchangers.let_down import let_down_temperature
from hxopt.exchangers.standards import WALL_ROUNDING
from hxopt.fluids.library import Library
from hxopt.support.errors import CaseError, suggest

_SEA_WATER = "MITSW"
_FAR_HIGHER = 3.0  # times the other stream's pressure
_COLD_MARGIN = 5.0  # K below the coldest inlet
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


def is_liquid(stream: Stream) -> bool:
    if stream.isothermal or stream.changes_phase or not (stream.fluid and stream.pressure):
        return False
    return stream.entering_temperature < Library().envelope(stream.fluid, stream.pressure).liquid_below


def _streams(case: Case) -> dict[str, Stream]:
    return {case.stream_names[side]: getattr(case, side) for side in STREAMS}


def _solution(stream: Stream) -> str:
    return match[1] if stream.fluid and (match := re.match(r"INCOMP::(\w+)", stream.fluid.coolprop or "")) else ""


def _chosen_metals(case: Case, practice: Practice) -> dict[str, str]:
    """For a case that names none."""
    streams, named = _streams(case), case.construction.model_fields_set | case.optimise.variables.keys()
    if named & {"material", "tube_material", "channel_material"}:
        return {}
    inlets = [getattr(point, side).entering_temperature for point in case.points() for side in STREAMS]
    steel, found = case.all_materials()[STEEL], {}
    tough = steel.lowest_temperature or 0
    for name, stream in streams.items():
        if not stream.material and _solution(stream) == _SEA_WATER and practice.materials.sea_water:
            found[f"{name}.material"] = practice.materials.sea_water
    if practice.materials.let_down and any(let_down_temperature(x) < tough for x in streams.values()):
        found["construction.material"] = practice.materials.let_down
    if max(inlets) + TEMPERATURE_MARGIN > steel.temperature[-1] and practice.materials.hot:
        found["construction.material"] = practice.materials.hot
    if (coldest := min(inlets) - _COLD_MARGIN) < tough and (cold := practice.materials.cold):
        fit = (name for name in cold if (_material(case, name).lowest_temperature or 0) <= coldest)
        found["construction.material"] = next(fit, cold[-1])
    halocarbon = any(x.is_halocarbon for x in streams.values())
    watery = any(x.is_watery and is_liquid(x) for x in streams.values())
    if practice.materials.halocarbon and halocarbon and watery and not any(x.material for x in streams.values()):
        return found or {"construction.tube_material": practice.materials.halocarbon}
    return found


def _named(case: Case, typed: str | None) -> str:
    return material_name(typed or case.construction.material, list(case.all_materials())) or STEEL


def _material(case: Case, typed: str | None) -> Material:
    return case.all_materials()[_named(case, typed)]


def _price(case: Case, typed: str | None) -> float:
    return _material(case, typed).price


def _tube_metals(case: Case, chosen: dict[str, str]) -> list[str | None]:
    """Several, if that is a variable."""
    built, variables = case.construction, case.optimise.variables
    wetting = [x for name, stream in _streams(case).items() if (x := chosen.get(f"{name}.material", stream.material))]
    stated = chosen.get("construction.tube_material", built.tube_material) or max(
        wetting, key=lambda x: _price(case, x), default=None
    )
    varied = variables.get("tube_material") or (None if stated else variables.get("material"))
    typed = (varied and varied.choices) or [stated or chosen.get("construction.material", built.material)]
    return [material_name(x, list(case.all_materials())) for x in typed]


def _least_wall(tubes: Tubes, metals: list[str | None]) -> float:
    by_metal: dict[str | None, float | None] = dict.fromkeys(STEELS, tubes.steel_wall)
    by_metal["titanium"] = tubes.titanium_wall
    return max(by_metal.get(metal, tubes.alloy_wall) or 0.0 for metal in metals)


def _cleaning(case: Case, practice: Practice, chosen: dict[str, str]) -> dict[str, Any]:
    """Water that fouls is brushed out, and so goes in the tubes, unless the other stream has a claim to them."""
    rule, streams, changes = practice.fouling, _streams(case), dict[str, Any]()

    def fouls(stream: Stream, lightly: bool = True) -> bool:
        cooling = lightly and stream is getattr(case, case.side_of("cold_stream"))
        limits = (rule.water, rule.cooling_water if cooling else None)
        by_resistance = stream.is_water and any(x is not None and stream.fouling >= x for x in limits)
        brushed = stream.is_water and stream.cleaning == "mechanical" and rule.water is not None
        return is_liquid(stream) and (by_resistance or brushed or _solution(stream) in rule.brines)

    def is_brine(stream: Stream) -> bool:
        """Of own data, which name no salt."""
        aqueous = bool(stream.fluid and stream.fluid.seems_aqueous) and is_liquid(stream)
        return aqueous and rule.water is not None and stream.fouling >= rule.water

    def would_crack(name: str) -> bool:
        stainless = _named(case, streams[name].material).startswith("stainless")
        return stainless and streams[name].entering_temperature > (rule.stainless_temperature or math.inf)

    def price(name: str) -> float:
        return _price(case, chosen.get(f"{name}.material", streams[name].material))

    def is_claimed(name: str, other_name: str) -> bool:
        own, other = streams[name], streams[other_name]
        claiming = min(rule.claiming_pressure or math.inf, practice.tube_pressure or math.inf)
        by_pressure = (other.pressure or 0) >= max(claiming, own.pressure or 0)
        dirtier = fouls(other) and (other.fouling, other_name) > (own.fouling, name)
        by_metal = price(other_name) > price(name) and not would_crack(other_name)
        return by_pressure or by_metal or (dirtier and price(other_name) >= price(name)) or other.superheat is not None

    for (name, own), (other_name, other) in zip(streams.items(), reversed(streams.items()), strict=True):
        heavy = rule.others is not None and own.fouling >= rule.others and not own.isothermal
        fouling_water = fouls(own) or (is_brine(own) and not (fouls(other) or is_brine(other)))
        claimed = fouling_water and is_claimed(name, other_name)
        if claimed and not (fouls(own, lightly=False) or is_brine(own)):  # in the shell, a wash will do for it
            fouling_water = False
        if own.cleaning is None and (fouling_water or heavy):
            changes[f"{name}.cleaning"] = "mechanical"
        if not fouling_water:
            continue
        if case.sides_are_free and "hot_side" not in case.optimise.variables and not claimed:
            changes[f"{name}.side"] = "tube"
        elif rule.shell_velocity and not (fouls(other) or own.shell_velocity or "shell_velocity" in case.limits):
            changes[f"{name}.shell_velocity"] = {"min": f"{rule.shell_velocity} m/s"}
    return changes


def _under_pressure(case: Case, practice: Practice, chosen: dict[str, str]) -> dict[str, Any]:
    """A high pressure goes in the tubes, unless it boils, or the other stream's dearer metal has a claim to them."""
    if not (practice.tube_pressure and case.sides_are_free) or "hot_side" in case.optimise.variables:
        return {}
    (other_name, other), (name, own) = sorted(_streams(case).items(), key=lambda entry: entry[1].pressure or 0)
    boils = own.changes_phase and name == "cold_stream"
    dear = _price(case, chosen.get(f"{other_name}.material", other.material)) > _price(case, own.material)
    high = (own.pressure or 0) >= max(practice.tube_pressure, _FAR_HIGHER * (other.pressure or 0))
    return {f"{name}.side": "tube"} if high and not (boils or dear) else {}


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
    chosen, tubes = {} if "materials" in (case.waive or ()) else _chosen_metals(case, practice), practice.tubes
    found = dict(_defaults(case, practice, ""))
    for_us = dict(_defaults(case, practice.us, "us."))
    found |= for_us if case.construction.sizes == "us" else {}
    found |= {"materials": Habit(chosen, narrows=False), "cleaning": Habit(_cleaning(case, practice, chosen))}
    found["tube_pressure"] = Habit(_under_pressure(case, practice, chosen))
    has_target = any(x.duty or x.shell_side.has_outlet or x.tube_side.has_outlet for x in case.points())
    has_margin = "margin" in case.model_fields_set or case.limits.keys() & {"confidence", "overdesign"}
    if practice.margin and has_target and not has_margin:
        found["margin"] = Habit({"margin": f"{100 * practice.margin:.10g} %"})
    metals = _tube_metals(case, chosen)
    if is_open(case, "tube_diameter") and tubes.steel_diameter and set(STEELS) & set(metals):
        smallest = {"tube_diameter": tubes.steel_diameter}
        found["tube_diameter"] = found.get("tube_diameter", Habit())._replace(least=smallest)
    if is_open(case, "tube_wall") and (wall := _least_wall(tubes, metals)):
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
