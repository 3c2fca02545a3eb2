"""A built plant at other conditions of its source and its sink: balance the cycle, rate the exchangers, repeat."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from hxopt.case.cycle import Cycle, Supply, as_fluid
from hxopt.fluids.flow import Flow
from hxopt.fluids.library import Library
from hxopt.fluids.table import DENSITY
from hxopt.orc.accounts import cooling_power, net_powers
from hxopt.orc.built import BuiltPlant, Passed, flow_of
from hxopt.orc.drops import EXCHANGERS
from hxopt.orc.sliding import Known, Machines, Sliding
from hxopt.orc.stops import refusal, stops, warnings_of
from hxopt.orc.supply import pressure_of
from hxopt.support.arrays import Array, Values, given_or
from hxopt.support.errors import Notice

_SLOWEST = 0.3  # of the fans' full speed
_SPEEDS = np.linspace(-1, 1, 7)
_REACHES = 0.35, 0.18, 0.08, 0.03, 0.01  # of the speeds that are tried in each round, either side of the best so far
_MOST_ROUNDS, _UNDAMPED = 30, 8
_SETTLED, _NEARLY = 1.5e-4, 3e-3  # the change of the pressures in a round
_LARGEST_STEP = 0.7  # of ln UA
_MOST_DAMPED, _LEAST_DAMPED = 0.2, (2.5, 1.0, 1.0)
_SPARE = 20.0  # K by which the tables pass the design's temperatures, so that most points share them


class Point(NamedTuple):
    """`reason` says why the plant cannot run. It then has no values."""

    values: dict[str, float]
    reason: str
    warnings: list[Notice]


def operate_at(plant: BuiltPlant, conditions: Sequence[Cycle]) -> list[Point]:
    """Only the source and the sink of each cycle count."""
    points, groups = {}, defaultdict(list)
    for row, spec in enumerate(conditions):
        assert spec.sink
        if reason := refusal(plant, spec):
            points[row] = Point({}, reason, [])
        else:
            groups[tuple(map(_table_key, (spec.source, spec.sink)))].append(row)
    for rows in groups.values():
        points |= zip(rows, _operate(plant, [conditions[row] for row in rows]), strict=True)
    return [points[row] for row in range(len(conditions))]


def _table_key(stream: Supply) -> tuple[Any, ...]:
    fluid, pressure = as_fluid(stream.fluid), pressure_of(stream)
    return fluid, pressure, stream.inlet_temperature < Library().envelope(fluid, pressure).liquid_below


def _supplies(streams: Sequence[Any], flows: Array, towards: float) -> Flow:
    inlets, fouling = np.array([(x.inlet_temperature, x.fouling) for x in streams]).T
    farthest, pressure = inlets[np.abs(inlets - towards).argmax()], pressure_of(streams[0])
    table = Library().table(as_fluid(streams[0].fluid), pressure, farthest, towards)
    return flow_of(table, flows, table.enthalpy(inlets), np.full(len(inlets), pressure), fouling)


def _at_design(
    plant: BuiltPlant, conditions: Sequence[Cycle], machines: Machines, span: tuple[float, float]
) -> Sliding:
    """At the design's pressures, with its drops, and with a UA of 1 for each exchanger."""
    cycle, corners, ones = plant.cycle, plant.cycle.loop.corners, np.ones(len(conditions))
    sources = [spec.source for spec in conditions]
    source = _supplies(sources, np.array([x.mass_flow for x in sources]), span[0])
    sink = _supplies([spec.sink for spec in conditions], cycle.sink_flow * ones, span[1])
    sink = replace(sink, mass_flow=cycle.sink_volume_flow * sink.table.at(DENSITY, sink.enthalpy))
    coldest = np.maximum([x.minimum_outlet_temperature or 0.0 for x in sources], source.table.envelope.lowest)
    if not source.table.liquid:
        coldest = np.maximum(coldest, source.table.saturation[-1])
    steps, drops = np.zeros((len(ones), 3)), np.tile(cycle.drops, (len(ones), 1, 1))
    known = Known(source, sink, coldest, ones, ones, ones, ones, 0 * ones, steps, steps + 1, drops)
    if cycle.recuperator:
        lead = corners.turbine_outlet.temperature - corners.pump_outlet.temperature
        known = replace(known, recuperation=ones * cycle.recuperator.duty / cycle.loop.flow / lead)
    return Sliding(machines, known, corners.turbine_inlet.pressure * ones, corners.pump_inlet.pressure * ones, ones)


def _start(plant: BuiltPlant, conditions: Sequence[Cycle]) -> Sliding:
    cycle, every = plant.cycle, [plant.cycle.loop.spec, *conditions]
    sinks, sources = [x.sink.inlet_temperature for x in every if x.sink], [x.source.inlet_temperature for x in every]
    span = min(sinks[0] - _SPARE, *sinks), max(sources[0] + _SPARE / 2, *sources)
    state = _at_design(plant, conditions, Machines(plant, *span), span)
    own: dict[str, Any] = {
        x.name: np.full(len(conditions), x.conductance * plant.spare(x.name)) for x in cycle.services[:3]
    }
    return Sliding(state.machines, replace(state.known, **own), state.high, state.low, state.fan_speed)


def _powers(plant: BuiltPlant, state: Sliding) -> Values:
    known, spec, speed = state.known, state.machines.spec, state.fan_speed
    pumped = known.source.mass_flow / known.source.table.at(DENSITY, state.source_enthalpy(state.feed))
    drop = known.drops[:, 2, 1] * (speed / known.fan_speed) ** 1.8  # that power matters only between two ratings
    powers = {
        "turbine_power": state.turbine_power,
        "feed_pump_power": state.flow * (state.fed - state.cold),
        "source_pump_power": pumped * known.drops[:, :2, 1].sum(axis=1) / plant.costs.pump_efficiency,
    } | cooling_power(spec, plant.costs, plant.cycle.sink_volume_flow * speed, drop, plant.cycle.condenser.duty)
    return net_powers(spec, powers) | powers


def _with_best_fans(plant: BuiltPlant, state: Sliding, reach: float) -> Sliding:
    count, middle = len(state.high), np.clip(state.fan_speed, _SLOWEST + reach, 1 - reach)
    rows, speeds = np.repeat(np.arange(count), len(_SPEEDS)), np.add.outer(middle, reach * _SPEEDS).ravel()
    trials = Sliding(state.machines, state.known.take(rows), state.high[rows], state.low[rows], speeds)
    trials = trials.balanced().balanced()
    power = np.where(stops(trials), -np.inf, _powers(plant, trials)["net_electric_power"]).reshape(count, -1)
    best = np.arange(1, count + 1) * len(_SPEEDS) - 1 - power[:, ::-1].argmax(axis=1)  # of equals, the fastest
    return Sliding(state.machines, state.known, trials.high[best], trials.low[best], speeds[best].round(6))


def _rated(plant: BuiltPlant, state: Sliding, wanted: Array) -> dict[str, Passed]:
    """Each exchanger at its inlets, against the duty that the cycle asks of it."""
    known, flow, high, low = state.known, state.flow, state.machines.high, state.machines.low
    source, sink, between, fouling = known.source, known.sink, state.preheated, state.machines.spec.fouling
    lost, liquid = source.pressure - known.drops[:, 1, 1], state.machines.liquid
    services = {
        "preheater": (
            flow_of(source.table, source.mass_flow, state.source_enthalpy(between), lost, source.fouling),
            flow_of(liquid, flow, state.feed, state.preheater_pressure, fouling),
            flow * (between - state.feed),
            state.heaters_needed,
        ),
        "evaporator": (
            source,
            flow_of(high, flow, between, state.evaporator_pressure, fouling),
            flow * (state.hot - between),
            state.heaters_needed,
        ),
        "condenser": (
            flow_of(low, flow, state.spent, state.condenser_pressure, fouling),
            replace(sink, mass_flow=sink.mass_flow * state.fan_speed),
            flow * (state.spent - state.cold),
            state.condenser_needed,
        ),
        "recuperator": (
            flow_of(low, flow, state.exhaust, state.exhaust_pressure, fouling),
            flow_of(liquid, flow, state.fed, state.pump_pressure, fouling),
            flow * state.recuperated,
            np.ones(len(flow)),
        ),
    }
    return {name: plant.rate(name, *services[name], wanted & np.isfinite(services[name][3])) for name in plant.ratings}


def _learnt(plant: BuiltPlant, state: Sliding, rated: dict[str, Passed], weight: float) -> Known:
    """What has no rating stays as it is. The drops move by this `weight`."""
    known, drops = state.known, state.known.drops.copy()
    for name, passed in rated.items():
        pair = (passed.hot_drop, passed.cold_drop) if name == "condenser" else (passed.cold_drop, passed.hot_drop)
        drops[:, EXCHANGERS.index(name)] = np.column_stack(pair)
    if state.machines.spec.is_air_cooled:  # the fans add their own velocity head
        design = plant.ratings["condenser"]
        head = (design["air_pressure_drop"] - design["air_bundle_pressure_drop"]) * state.fan_speed**2
        drops[:, 2, 1] += head * known.sink.mass_flow / design["air_mass_flow"]
    # The preheater has no target of its own: its UA is that which gives the duty that it was rated at.
    reached = state.preheater_needed(state.feed + rated["preheater"].duty / state.flow)
    surpluses = (
        np.log(reached / known.preheater / state.heaters_needed),
        rated["evaporator"].surplus,
        rated["condenser"].surplus,
    )
    surplus = given_or(np.column_stack(surpluses), 0)
    # The secant says by how much the last step went too far, or fell short.
    left = np.where(known.steps != 0, surplus * known.damping / known.steps, 0)
    damping = np.clip(known.damping / np.where(left < 1, 1 - left, 1), _MOST_DAMPED, _LEAST_DAMPED)
    steps = np.clip(damping * surplus, -_LARGEST_STEP, _LARGEST_STEP)
    preheater, evaporator, condenser = np.exp(steps.T)
    found = (
        rated["recuperator"].duty / state.flow / state.exhaust_lead if "recuperator" in rated else known.recuperation
    )
    return replace(
        known,
        fan_speed=state.fan_speed,
        preheater=known.preheater * preheater,
        evaporator=known.evaporator * evaporator,
        condenser=state.condenser * condenser,
        steps=steps,
        damping=damping,
        recuperation=given_or(found, known.recuperation),
        drops=known.drops + weight * given_or(drops - known.drops, 0),
    )


def _values(plant: BuiltPlant, state: Sliding) -> Values:
    powers, flow, between = _powers(plant, state), state.flow, state.preheated
    heat = flow * (state.hot - state.feed)
    return powers | {
        "efficiency": powers["net_power"] / heat,
        "source_heat": heat,
        "rejected_heat": flow * (state.spent - state.cold),
        **({"fan_speed": state.fan_speed} if state.machines.spec.is_air_cooled else {}),
        "evaporating_pressure": state.high,
        "condensing_temperature": state.condensing_temperature,
        "turbine_efficiency": state.turbine_efficiency,
        "working_fluid_flow": flow,
        "sink_flow": state.known.sink.mass_flow * state.fan_speed,
        "source_outlet_temperature": state.source_outlet_temperature,
        "sink_outlet_temperature": state.sink_temperature(state.spent),
        "preheater_duty": flow * (between - state.feed),
        "evaporator_duty": flow * (state.hot - between),
        "condenser_duty": flow * (state.spent - state.cold),
        "recuperator_duty": flow * state.recuperated,
    }


@np.errstate(all="ignore")
def _operate(plant: BuiltPlant, conditions: Sequence[Cycle]) -> list[Point]:
    """Each point leaves at its own round, so that its result does not depend on the others."""
    state, rows, points = _start(plant, conditions), np.arange(len(conditions)), {}
    reaches = _REACHES if state.machines.spec.is_air_cooled and plant.margin else ()
    unrated = np.ones(len(rows), bool)
    for number in range(_MOST_ROUNDS):
        last = state
        state = _with_best_fans(plant, state, reaches[number]) if number < len(reaches) else state
        state = state.balanced() if number < len(reaches) else state.balanced().balanced()
        change = np.abs(np.log([state.high / last.high, state.low / last.low])).max(axis=0)
        ends = number == _MOST_ROUNDS - 1
        if (done := ((change < _SETTLED) | ends) & (number >= max(len(reaches), 2))).any():
            values = _values(plant, state)
            found = warnings_of(state, values["net_electric_power"], unrated | ~(change < _NEARLY))
            for row in np.flatnonzero(done):
                reason, warnings = found[row]
                own = {} if reason else {name: float(x[row]) for name, x in values.items()}
                points[rows[row]] = Point(own, reason, warnings)
        if done.all():
            break
        rated = _rated(plant, state, ~done & ~stops(state))
        known, kept = _learnt(plant, state, rated, 1.0 if number < _UNDAMPED else 0.5), np.flatnonzero(~done)
        unrated = np.isnan(np.sum([rated[name].duty[kept] for name in EXCHANGERS[:3]], axis=0))
        state = Sliding(state.machines, known.take(kept), state.high[kept], state.low[kept], state.fan_speed[kept])
        rows = rows[kept]
    return [points[row] for row in range(len(conditions))]
