"""The real exchangers of one cycle, and the plant that they make."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hxopt.case.cycle import CycleCase
from hxopt.case.schema import Case
from hxopt.case.write import to_toml
from hxopt.evaluation.rating import Rating
from hxopt.exchangers.registry import load_case
from hxopt.orc.accounts import accounts, installation_factor
from hxopt.orc.built import BuiltPlant, rated_afresh, side_of
from hxopt.orc.cases import drop_names, exchanger_case
from hxopt.orc.choosing import Design, Found, choose, searched_for, still_fitting
from hxopt.orc.drops import EXCHANGERS, Drop, Drops
from hxopt.orc.services import PlantCycle, Service, pinch_at, plant_cycle
from hxopt.orc.year import year_of
from hxopt.support.arrays import Array
from hxopt.support.errors import CaseError, NoSolution

# Designs rated at an effort of 1: from the exchangers of like plants, and from nothing.
_SHORT, _LONG = 800, 2500
_LEAST_EFFORT = 0.3  # with less, rules would give way only because no design had been found yet
_ONE_PHASE = 2  # times as many for an exchanger in which nothing boils or condenses, since each takes less time
_ROOM = 1.03  # of the working fluid's drop that is allowed for, over the one that was found
_UNUSED, _MOST_CLOSURES = 0.003, 3  # of the power: if unused allowances take more, the cycle is closed again
_NUDGE = 500.0  # Pa


@dataclass(frozen=True)
class Brief:
    """A plant to design, and what is known of plants like it."""

    values: dict[str, Any]  # of the cycle's variables
    worth: float  # the price of lost power, as investment per watt
    drops: Drops  # as expected
    starts: dict[str, list[Design]]  # for each exchanger, the best first
    effort: float = 1.0  # times the case's, for the first choice of each


@dataclass(frozen=True)
class Plant:
    """In plain values, as a checkpoint holds it."""

    values: dict[str, Any]
    figures: dict[str, float]
    drops: list[list[float]]
    cases: dict[str, str]  # the exchangers' files
    starts: dict[str, list[Design]] = field(default_factory=dict)
    waived: dict[str, list[str]] = field(default_factory=dict)  # rules of the practice that gave way, for each
    worth: float = 0.0  # as in its brief
    remarks: list[list[str]] = field(default_factory=list)  # the code and the message of each warning of its year


def valued_power(case: CycleCase) -> str:
    """The figure of the design point that stands for the second objective."""
    return "net_electric_power" if case.cycle.weather else "net_power"


def _prices_of_drops(case: CycleCase, cycle: PlantCycle, worth: float) -> Array:
    """What a pascal more costs the plant, in the power that it takes and in its pumps."""

    def burden(drops: Array) -> float:
        figures = accounts(plant_cycle(cycle.loop.spec, Drops.of(drops)), {}, case.costs)
        return sum(figures[f"{x}_pump_investment"] for x in ("source", "sink")) - worth * figures[valued_power(case)]

    # Each drop is nudged down, since a larger one may make no cycle.
    drops = np.array(cycle.drops)[: len(cycle.services)]
    nudges, base = np.eye(drops.size).reshape(-1, *drops.shape) * np.minimum(_NUDGE, drops / 2), burden(drops)
    found = np.reshape([(base - burden(drops - nudge)) / nudge.sum() for nudge in nudges], drops.shape)
    # A floor keeps a drop that happens to be free from growing past what the cycle expects.
    return np.maximum(found, 1e-3 * found[:, 0].max())


def _case(case: CycleCase, cycle: PlantCycle, service: Service, prices: Array, found: Mapping[str, Found]) -> Case:
    """It minimises its installed price plus what its drops cost. Once it has been `found`, they are held too."""
    spec, name = cycle.loop.spec, service.name
    given, drops = exchanger_case(case, cycle, service, capped=name in found), drop_names(spec, name)
    terms = [f"{price:.6g} * {drop}" for price, drop in zip(prices, drops, strict=True)]
    if drops[1] == "air_pressure_drop":  # the air's flow is free too
        terms[1] = f"{prices[1] * case.costs.fan_efficiency / cycle.sink_volume_flow:.6g} * fan_power"
    if name == "recuperator":  # no valve stands between its exhaust and the condenser
        condenser = found["condenser"].rating
        given["hot_stream"]["design_pressure"] = f"{condenser[f'{side_of(condenser, hot=True)}_design_pressure']} Pa"
    formula = " + ".join([f"{installation_factor(spec, name)} * budget_price", *terms])
    return searched_for(given, formula, case.optimise.seed)


def _choose(case: CycleCase, name: str, searched: Case, starts: list[Design], effort: float = 1.0) -> Found:
    effort *= max(case.optimise.effort, _LEAST_EFFORT) * (1 if name in ("evaporator", "condenser") else _ONE_PHASE)
    try:
        return choose(searched, starts, round(_SHORT * effort), round(_LONG * effort))
    except (CaseError, NoSolution) as error:
        raise NoSolution(f"the {name} has no design: {error}") from None


def _cycle_with(cycle: PlantCycle, found: Mapping[str, Found], allowed: Drops | None = None) -> PlantCycle:
    """With the air's flow and the drops that were found. The working fluid's have room, or stay as `allowed`."""
    spec, drops = cycle.loop.spec, {}
    for name, own in found.items():
        working, supply = (own.rating[x] for x in drop_names(spec, name))
        drops[name] = Drop(_ROOM * working, supply * (_ROOM if name == "recuperator" else 1))
        if allowed:
            held: Drop = getattr(allowed, name)
            drops[name] = held if name == "recuperator" else held._replace(supply=supply)
    if spec.is_air_cooled:
        spec = spec.with_values({"condenser_pinch": pinch_at(cycle, found["condenser"].rating["air_mass_flow"])})
    return plant_cycle(spec, Drops(**drops))


def _exchangers(case: CycleCase, brief: Brief) -> tuple[PlantCycle, dict[str, Found]]:
    """The cycle takes the drops of a first choice. The last choice keeps within them, so that its states stand."""
    cycle, found = plant_cycle(case.cycle.with_values(brief.values), brief.drops), dict[str, Found]()
    prices = _prices_of_drops(case, cycle, brief.worth)
    for service, own in zip(cycle.services, prices, strict=True):
        name = service.name
        found[name] = _choose(
            case, name, _case(case, cycle, service, own, found), brief.starts.get(name, []), brief.effort
        )
    for number in range(_MOST_CLOSURES):
        cycle = _cycle_with(cycle, found)
        for service, own in zip(cycle.services, prices, strict=True):
            name, searched = service.name, _case(case, cycle, service, own, found)
            kept = still_fitting(searched, found[name]) if number or brief.starts.get(name) else None
            found[name] = kept or _choose(case, name, searched, found[name].designs)
        closed, tight = (_cycle_with(cycle, found, allowed) for allowed in (cycle.drops, None))
        power, most = (accounts(x, {}, case.costs)["net_power"] for x in (closed, tight))
        if most < (1 + _UNUSED) * power:
            break
    return closed, found


def as_built(
    case: CycleCase, cycle: PlantCycle, ratings: Mapping[str, Rating]
) -> tuple[dict[str, float], list[list[str]]]:
    """A plant's figures, with its year if the case has weather, and the warnings of that."""
    figures = accounts(cycle, {name: x["budget_price"] for name, x in ratings.items()}, case.costs)
    if min(figures["net_power"], figures["net_electric_power"]) <= 0:
        raise NoSolution("the pumps and the fans take more than the turbine gives")
    figures |= {f"{name}_area": ratings[name]["area"] if name in ratings else 0.0 for name in EXCHANGERS}
    if not case.cycle.weather:
        return figures, []
    year = year_of(BuiltPlant(cycle, ratings, case.costs), cycle.loop.spec, figures["investment"])
    if not year.figures["annual_energy"]:
        raise NoSolution(year.warnings[0].message)
    return figures | year.figures, [[notice.code, notice.message] for notice in year.warnings]


def design_plant(case: CycleCase, brief: Brief) -> Plant | str:
    """The plant, or why there is none."""
    try:
        cycle, found = _exchangers(case, brief)
        ratings = {name: x.rating for name, x in found.items()}
        figures, remarks = as_built(case, cycle, ratings)
    except (CaseError, NoSolution) as error:
        return str(error)
    unsearched = {"formulas": None, "optimise": None, "limits.air_mass_flow": None}
    return Plant(
        values=brief.values | {"condenser_pinch": cycle.loop.spec.condenser_pinch},
        figures=figures,
        drops=list(map(list, cycle.drops)),
        cases={name: to_toml(load_case(rating.to_case(), unsearched)) for name, rating in ratings.items()},
        starts={name: x.designs for name, x in found.items()},
        waived={name: x.waived for name, x in found.items()},
        worth=brief.worth,
        remarks=remarks,
    )


def stored_plant(case: CycleCase, entry: dict[str, Any]) -> Plant | str:
    """One of a checkpoint. That of release 5491a61 gets today's accounts, so that it compares with those to come."""
    if "genes" not in entry:
        return Plant(**entry)
    own = {name: entry[name] for name in ("values", "drops", "cases")}
    try:
        cycle = plant_cycle(case.cycle.with_values(entry["values"]), Drops.of(entry["drops"]))
        if case.cycle.is_air_cooled:
            raise NoSolution("its condenser is no air cooler")
        ratings = rated_afresh(entry["cases"])
        duties = {name: x for name, x in entry["figures"].items() if name.endswith("_duty")}
        return Plant(**own, figures=as_built(case, cycle, ratings)[0] | duties)
    except (CaseError, NoSolution) as error:
        return f"a plant of the checkpoint is refused: {error}"
