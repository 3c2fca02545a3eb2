"""Which stream a practice puts in the tubes, and which it has cleaned mechanically."""

import math
from typing import Any

from hxopt.case.practice import Fouling, Practice
from hxopt.case.schema import Case
from hxopt.case.stream import Stream
from hxopt.search.catalogue.metals import metal_named, metal_price
from hxopt.search.catalogue.streams import is_liquid, solution_in, streams_of

_VISCOUS = 0.01  # Pa s
_FAR_HIGHER = 3.0  # times the other stream's pressure


def _is_viscous(stream: Stream) -> bool:
    fluid = stream.fluid
    return bool(
        fluid and max([*(fluid.viscosity or [0]), *(1e3 * x for x in fluid.kinematic_viscosity or ())]) > _VISCOUS
    )


def _is_fouling_water(stream: Stream, rule: Fouling, cooling: bool) -> bool:
    limits = (rule.water, rule.cooling_water if cooling else None)
    by_resistance = stream.is_water and any(x is not None and stream.fouling >= x for x in limits)
    brushed = stream.is_water and stream.cleaning == "mechanical" and rule.water is not None
    return is_liquid(stream) and (by_resistance or brushed or solution_in(stream) in rule.brines)


def _is_own_brine(stream: Stream, rule: Fouling) -> bool:
    """Of own data, which name no salt."""
    aqueous = bool(stream.fluid and stream.fluid.seems_aqueous) and is_liquid(stream)
    return aqueous and rule.water is not None and stream.fouling >= rule.water


def needs_brushing(stream: Stream, rule: Fouling) -> bool:
    """Whether it is water or brine that fouls too much for a wash."""
    return _is_fouling_water(stream, rule, cooling=False) or _is_own_brine(stream, rule)


def for_cleaning(case: Case, practice: Practice, chosen: dict[str, str]) -> dict[str, Any]:
    """Water that fouls is brushed out, and so goes in the tubes, unless the other stream has a claim to them."""
    rule, streams, changes = practice.fouling, streams_of(case), dict[str, Any]()

    def fouls(stream: Stream) -> bool:
        return _is_fouling_water(stream, rule, cooling=stream is getattr(case, case.side_of("cold_stream")))

    def is_brine(stream: Stream) -> bool:
        return _is_own_brine(stream, rule)

    def would_crack(name: str) -> bool:
        stainless = metal_named(case, streams[name].material).startswith("stainless")
        return stainless and streams[name].entering_temperature > (rule.stainless_temperature or math.inf)

    def price(name: str) -> float:
        return metal_price(case, chosen.get(f"{name}.material", streams[name].material))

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
        if claimed and not needs_brushing(own, rule):  # in the shell, a wash will do for it
            fouling_water = False
        if own.cleaning is None and (fouling_water or heavy):
            changes[f"{name}.cleaning"] = "mechanical"
        brine = (is_brine(own) or solution_in(own) in rule.brines) and not (own.is_water or _is_viscous(own))
        if brine and rule.tube_velocity and not (own.tube_velocity or "tube_velocity" in case.limits):
            changes[f"{name}.tube_velocity"] = {"min": f"{rule.tube_velocity} m/s"}
        if not fouling_water:
            continue
        if case.sides_are_free and "hot_side" not in case.optimise.variables and not claimed:
            changes[f"{name}.side"] = "tube"
        elif rule.shell_velocity and not (fouls(other) or own.shell_velocity or "shell_velocity" in case.limits):
            changes[f"{name}.shell_velocity"] = {"min": f"{rule.shell_velocity} m/s"}
    return changes


def for_pressure(case: Case, practice: Practice, chosen: dict[str, str]) -> dict[str, Any]:
    """A high pressure goes in the tubes, unless it boils, or the other stream's dearer metal has a claim to them."""
    if not (practice.tube_pressure and case.sides_are_free) or "hot_side" in case.optimise.variables:
        return {}
    (other_name, other), (name, own) = sorted(streams_of(case).items(), key=lambda entry: entry[1].pressure or 0)
    boils = own.changes_phase and name == "cold_stream"
    dear = metal_price(case, chosen.get(f"{other_name}.material", other.material)) > metal_price(case, own.material)
    high = (own.pressure or 0) >= max(practice.tube_pressure, _FAR_HIGHER * (other.pressure or 0))
    return {f"{name}.side": "tube"} if high and not (boils or dear) else {}
