"""A closed cycle as a plant: what each of its exchangers must do, and the sink's flow."""

from dataclasses import dataclass
from operator import add
from typing import NamedTuple

import numpy as np

from hxopt.case.cycle import Cycle
from hxopt.fluids.limits import phase_text
from hxopt.orc.drops import Drop, Drops
from hxopt.orc.loop import Curve, Loop, close_loop
from hxopt.orc.supply import SupplyTable
from hxopt.support.errors import CaseError, NoSolution
from hxopt.units.convert import celsius

RATED = 0.92  # of the critical pressure, as far as an evaporator is rated
# The preheater is rated as a liquid's, and stays so far short of boiling that its margin does not take it there.
_APPROACH, _APPROACH_SHARE = 2.0, 0.35  # K at the least, and of the source's lead at the boiling point
WETTEST = 0.9  # quality of the exhaust; more drops would erode the turbine
_LEAST_WARMING = 2.0  # K, of the feed in a recuperator
_STEPS = 24  # fewer than `cycle` takes, since a search closes thousands of cycles


class Service(NamedTuple):
    name: str
    curve: Curve
    drop: Drop
    inlet_pressure: float  # of the working fluid

    @property
    def duty(self) -> float:
        return float(self.curve.heat[-1])

    @property
    def conductance(self) -> float:
        """The UA that it would need in pure counterflow."""
        gaps = self.curve.gaps
        ratio = gaps[1:] / gaps[:-1] + 1e-9
        return float((np.diff(self.curve.heat) * np.log(ratio) / (gaps[:-1] * (ratio - 1))).sum())


@dataclass(frozen=True)
class PlantCycle:
    loop: Loop
    preheater: Service
    evaporator: Service
    condenser: Service
    recuperator: Service | None
    sink: SupplyTable
    sink_flow: float
    source_volume_flow: float  # each where it is pumped
    sink_volume_flow: float

    @property
    def services(self) -> tuple[Service, ...]:
        return self.preheater, self.evaporator, self.condenser, *filter(None, [self.recuperator])

    @property
    def drops(self) -> Drops:
        return Drops(*(service.drop for service in self.services))


def plant_cycle(spec: Cycle, drops: Drops) -> PlantCycle:
    """`NoSolution` says why these values make no plant."""
    assert spec.sink
    try:
        loop = close_loop(spec, drops, _STEPS)
        sink = SupplyTable(spec.sink, spec.source.inlet_temperature, "sink")
    except CaseError as error:
        raise NoSolution(str(error)) from None
    _check(loop)
    preheater, evaporator = _heaters(loop, drops)
    sink_flow, condenser = _condenser(loop, drops, sink)
    source_volume_flow = spec.source.mass_flow / loop.source.density(preheater.curve.supply[0])
    sink_volume_flow = sink_flow / sink.density(spec.sink.inlet_temperature)
    services = preheater, evaporator, condenser, _recuperator(loop, drops) if spec.recuperator else None
    return PlantCycle(loop, *services, sink, sink_flow, source_volume_flow, sink_volume_flow)


def sink_flow_at(cycle: PlantCycle, pinch: float) -> float:
    """The least that keeps this pinch in the condenser; infinite if none does."""
    heat, temperature, _ = cycle.condenser.curve
    gain = cycle.sink.gain(np.maximum(temperature[1:] - pinch, 0))
    return float((heat[1:] / gain).max()) if gain.min() > 0 else np.inf


def pinch_at(cycle: PlantCycle, sink_flow: float) -> float:
    """The reverse."""
    heat, temperature, _ = cycle.condenser.curve
    return float((temperature - cycle.sink.temperature(heat / sink_flow))[1:].min())


def _check(loop: Loop) -> None:
    spec, fluid, corners = loop.spec, loop.fluid, loop.corners
    assert spec.sink
    if corners.saturated_liquid.pressure > RATED * fluid.critical_pressure:
        raise NoSolution(f"cycle.evaporating_pressure is past {RATED:.0%} of {fluid.label}'s critical pressure")
    if loop.exhaust_quality < WETTEST:
        raise NoSolution(f"the turbine exhaust holds over {1 - WETTEST:.0%} of liquid; raise cycle.superheat")
    if corners.turbine_inlet.temperature > fluid.highest:
        raise NoSolution(f"the turbine inlet is past the range of {fluid.label}, {celsius(fluid.highest)}")
    if loop.flow <= 0 or corners.saturated_liquid.temperature < loop.heated[0].temperature + 2 * _APPROACH:
        raise NoSolution("cycle.evaporating_pressure leaves the source or the preheater nothing to do")
    # Much air may leave a mixture's pinch, which is taken where it condenses, wider than the gap at the cold end.
    needed = (max if spec.is_air_cooled else add)(spec.condenser_pinch, spec.subcooling)
    if spec.sink.inlet_temperature + needed >= spec.condensing_temperature:
        raise NoSolution(
            "cycle.sink.inlet_temperature, plus the condenser_pinch and the subcooling, "
            "is not below the condensing_temperature"
        )


def _heaters(loop: Loop, drops: Drops) -> tuple[Service, Service]:
    fed, liquid = loop.heated[0], loop.corners.saturated_liquid
    lead, warming = loop.source_temperature(liquid) - liquid.temperature, liquid.temperature - fed.temperature
    approach = min(max(_APPROACH, _APPROACH_SHARE * lead), warming / 2)
    between = loop.fluid.liquid(liquid.pressure, liquid.temperature - approach)
    before = [state for state in loop.heated if state.enthalpy < between.enthalpy]
    return (
        Service("preheater", loop.heating([*before, between]), drops.preheater, fed.pressure),
        Service("evaporator", loop.heating([between, *loop.heated[len(before) :]]), drops.evaporator, liquid.pressure),
    )


def _recuperator(loop: Loop, drops: Drops) -> Service:
    """Its supply is the exhaust."""
    fed, feed, exhaust = loop.corners.pump_outlet, loop.heated[0], loop.corners.turbine_outlet
    if feed.temperature < fed.temperature + _LEAST_WARMING:
        raise NoSolution(
            "the turbine exhaust is too cold for a recuperator; raise cycle.superheat, or set cycle.recuperator = false"
        )
    heat = np.array([0, loop.flow * (feed.enthalpy - fed.enthalpy)])
    liquid, vapour = np.array([[fed.temperature, feed.temperature], [loop.spent.temperature, exhaust.temperature]])
    return Service("recuperator", Curve(heat, liquid, vapour), drops.recuperator, fed.pressure)


def _condenser(loop: Loop, drops: Drops, sink: SupplyTable) -> tuple[float, Service]:
    """With the least flow of the sink that keeps the condenser's pinch."""
    cold, exhaust = loop.corners.pump_inlet, loop.spent
    dew = loop.fluid.saturated(cold.pressure, 1)
    ends = [dew, exhaust] if exhaust.enthalpy > dew.enthalpy else [dew._replace(enthalpy=exhaust.enthalpy)]
    enthalpy, temperature = np.array([(x.enthalpy, x.temperature) for x in (cold, loop.condensate, *ends)]).T
    heat = loop.flow * (enthalpy - cold.enthalpy)
    flow = float((heat / sink.gain(temperature - loop.spec.condenser_pinch)).max())
    curve = Curve(heat, temperature, sink.temperature(heat / flow))
    if sink.table.liquid and curve.supply[-1] >= sink.table.saturation[-1]:
        raise NoSolution(f"the sink would boil: {phase_text(sink.fluid.label, sink.table)}; raise its inlet_pressure")
    if curve.supply[-1] > (highest := sink.table.envelope.highest):
        raise NoSolution(f"the sink would pass the range of {sink.fluid.label}, which ends at {celsius(highest)}")
    return flow, Service("condenser", curve, drops.condenser, exhaust.pressure)
