"""Why a built plant cannot run at a point, and what holds it back where it can."""

import numpy as np

from hxopt.case.cycle import Cycle
from hxopt.fluids.phases import LIQUID
from hxopt.fluids.table import ENTHALPY
from hxopt.orc.built import BuiltPlant
from hxopt.orc.services import WETTEST
from hxopt.orc.sliding import Sliding
from hxopt.orc.supply import SupplyTable, pressure_of
from hxopt.orc.turbine import RANGE
from hxopt.support.arrays import Array
from hxopt.support.errors import CaseError, Notice
from hxopt.units import kinds as k
from hxopt.units.convert import celsius, show

_NUDGE = 1.001  # of a pressure, to see which limit stands just past it
_FULL = 0.995  # of the generator's rating
_LIMITS = {
    "generator": "the generator's rating, which cycle.generator_margin sets",
    "source_outlet": "the lowest temperature at which the source may leave",
    "high_pressure": "the highest pressure that the heaters are built or rated for",
    "low_pressure": "the highest pressure that the condenser is built or rated for",
}


def refusal(plant: BuiltPlant, spec: Cycle) -> str:
    """What the source and the sink alone rule out."""
    source, sink, built = spec.source, spec.sink, plant.cycle.loop.spec
    assert sink
    if source.inlet_temperature <= sink.inlet_temperature + built.superheat + built.subcooling:
        return "the source is no warmer than the sink plus the superheat and the subcooling"
    try:
        SupplyTable(source, sink.inlet_temperature, "source")
        SupplyTable(sink, source.inlet_temperature, "sink")
    except CaseError as error:
        return str(error)
    if source.inlet_temperature > (limit := plant.limit("evaporator", True, "temperature")):
        return f"cycle.source.inlet_temperature is above the evaporator's design temperature, {celsius(limit)}"
    wetted = [("source", source, "evaporator"), ("source", source, "preheater")]
    for name, stream, exchanger in wetted + [("sink", sink, "condenser")] * (not sink.is_air):
        if pressure_of(stream) > (limit := plant.limit(exchanger, name == "source", "pressure")):
            return f"cycle.{name}.inlet_pressure is above the {exchanger}'s design pressure, {show(limit, k.PRESSURE)}"
    return ""


def stops(state: Sliding) -> Array:
    """Where the turbine is below the range of its curves."""
    return ~(state.loads.min(axis=0) >= RANGE[0])


def _reasons(state: Sliding, power: Array, unsettled: Array, held: dict[str, Array]) -> Array:
    known, outlet = state.known, state.sink_temperature(state.spent)
    little = "the turbine gets too little to turn"
    causes = {
        **{f"{little}, because of {_LIMITS[name]}": stops(state) & x for name, x in held.items()},
        f"{little}: the source is too cold or too small, or the sink too warm": stops(state),
        "the ratings of its exchangers do not settle": unsettled,
        "the pumps and the fans take more than the generator gives": ~(power > 0),
        "the sink would boil": known.sink.table.liquid & (outlet >= known.sink.table.saturation[-1]),
    }
    return np.select(list(causes.values()), list(causes), "")


def warnings_of(state: Sliding, power: Array, unsettled: Array) -> list[tuple[str, list[Notice]]]:
    """For each point: why the plant cannot run, or else its warnings."""
    machines, held = state.machines, state.moved(high=_NUDGE * state.high).overloads()
    held["generator"] |= state.turbine_power > _FULL * machines.rating  # slower fans may just keep it there
    floor = (state.moved(low=state.low / _NUDGE**3).loads.max(axis=0) > RANGE[1]) | (
        state.low < _NUDGE * machines.least
    )
    steams = state.preheated > machines.high.saturated(LIQUID, ENTHALPY, state.evaporator_pressure)
    wet = machines.low.quality(state.exhaust, state.exhaust_pressure) < WETTEST
    marks = [
        *((Notice("held_back", f"The plant is held back by {_LIMITS[name]}."), x) for name, x in held.items()),
        (Notice("held_back", "The condensing pressure is held up, since the turbine can use no lower one."), floor),
        (Notice("steaming", "The working fluid starts to boil in the preheater."), steams),
        (Notice("wet_exhaust", f"The turbine exhaust holds over {1 - WETTEST:.0%} of liquid."), wet),
    ]
    return [
        (reason, [] if reason else [notice for notice, marked in marks if marked[row]])
        for row, reason in enumerate(_reasons(state, power, unsettled, held).tolist())
    ]
