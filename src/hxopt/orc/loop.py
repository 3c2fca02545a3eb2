"""Closing a subcritical Rankine cycle: its pressure, its states and its flow. `cycle` and `plant` share it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from hxopt.case.cycle import Cycle, as_fluid
from hxopt.case.fields import AUTO
from hxopt.fluids.limits import phase_text
from hxopt.orc.drops import NO_DROPS, Drop, Drops
from hxopt.orc.supply import SupplyTable, about
from hxopt.orc.working_fluid import State, WorkingFluid, working_fluid
from hxopt.support.arrays import Array
from hxopt.support.errors import CaseError, NoSolution
from hxopt.units import kinds as k
from hxopt.units.convert import celsius, show

HIGHEST = 0.95  # of the critical pressure: where a search for the best pressure ends
_STEPS = 120  # along the liquid's warming, where the pinch may lie anywhere
_SUPERHEATING_STEPS = 12
_DRY = 3.0  # K above its dew point, at which the exhaust leaves a recuperator at the least


class Corners(NamedTuple):
    pump_inlet: State
    pump_outlet: State
    saturated_liquid: State
    saturated_vapour: State
    turbine_inlet: State
    turbine_outlet: State

    @property
    def pump_work(self) -> float:
        return self.pump_outlet.enthalpy - self.pump_inlet.enthalpy

    @property
    def turbine_work(self) -> float:
        return self.turbine_inlet.enthalpy - self.turbine_outlet.enthalpy


class Curve(NamedTuple):
    """Along an exchanger from its cold end: the heat so far, and the two streams' temperatures."""

    heat: Array
    working: Array
    supply: Array

    @property
    def gaps(self) -> Array:
        return np.abs(self.supply - self.working)


@dataclass(frozen=True)
class Loop:
    spec: Cycle
    fluid: WorkingFluid
    source: SupplyTable
    condensate: State  # saturated, at the condenser's outlet
    corners: Corners
    heated: list[State]  # by the source: from the pump or the recuperator to the turbine
    spent: State  # the exhaust as it reaches the condenser
    flow: float

    def heating(self, states: list[State]) -> Curve:
        """Along states that lie in a row, of those that the source heats."""
        enthalpy, temperature = np.array([(x.enthalpy, x.temperature) for x in states]).T
        given_up = self.flow * (self.corners.turbine_inlet.enthalpy - enthalpy) / self.spec.source.mass_flow
        return Curve(self.flow * (enthalpy - enthalpy[0]), temperature, self.source.temperature(-given_up))

    def source_temperature(self, state: State) -> float:
        """Where the working fluid is in this state."""
        return self.heating([state]).supply.item()

    @property
    def exhaust_quality(self) -> float:
        """Above 1 for a superheated exhaust."""
        exhaust = self.corners.turbine_outlet
        liquid, vapour = (self.fluid.saturated(exhaust.pressure, end).enthalpy for end in (0, 1))
        return (exhaust.enthalpy - liquid) / (vapour - liquid)

    def path(self) -> list[State]:
        """Once round the cycle."""
        start, fed, *_, exhaust = self.corners
        dew = [self.fluid.saturated(exhaust.pressure, 1)] if self.exhaust_quality >= 1 else []
        recuperated = self.spec.recuperator
        return [
            start,
            *[fed] * recuperated,
            *self.heated,
            exhaust,
            *[self.spent] * recuperated,
            *dew,
            self.condensate,
            start,
        ]

    def dome(self) -> list[State]:
        return self.fluid.dome(0.7 * self.condensate.pressure)


def close_loop(spec: Cycle, drops: Drops = NO_DROPS, steps: int = _STEPS) -> Loop:
    """The evaporating pressure is the turbine's, and the condensing temperature is that at the condenser's outlet."""
    try:
        closure = _Closure(spec, drops, steps)
        loop = closure.at(closure.pressure())
    except CaseError:
        raise
    except ValueError as error:
        raise NoSolution(f"CoolProp cannot find a state of {spec.fluid} in this cycle ({error})") from None
    source = loop.source.table
    if not source.liquid and loop.source_temperature(loop.heated[0]) < source.saturation[-1]:
        raise CaseError(
            f"cycle.source.inlet_pressure makes the source a vapour that would condense: "
            f"{phase_text(loop.source.fluid.label, source)}. It must stay in one phase; "
            "set its minimum_outlet_temperature above that"
        )
    return loop


class _Closure:
    """What all evaporating pressures share."""

    def __init__(self, spec: Cycle, drops: Drops, steps: int) -> None:
        self.spec, self.steps = spec, steps
        self.drops = drops if spec.recuperator else drops._replace(recuperator=Drop())
        with about("cycle.fluid"):
            self.fluid = fluid = working_fluid(as_fluid(spec.fluid))
        cold = spec.condensing_temperature
        if not fluid.lowest + spec.subcooling < cold < fluid.critical_temperature - 5:
            raise CaseError(
                f"cycle.condensing_temperature = {celsius(cold)} is outside the range of {fluid.label}: it must lie "
                f"between {celsius(fluid.lowest + spec.subcooling)}, where the subcooled liquid's data end, and "
                f"{celsius(fluid.critical_temperature - 5)}, 5 K below the critical point"
            )
        with about("cycle.fluid"):
            self.condensate = fluid.saturated_at(cold, 0)
            fluid.substance.checked_glide(self.condensate.pressure)
        self.pump_inlet = fluid.liquid(self.condensate.pressure, cold - spec.subcooling)
        self.source = SupplyTable(spec.source, self.pump_inlet.temperature, "source")
        self.coldest_source = max(spec.source.minimum_outlet_temperature or 0.0, self.source.table.envelope.lowest)

    def at(self, pressure: float) -> Loop:
        corners = self._corners(pressure)
        feed, spent = self._recuperated(corners)
        heated = self._heated(feed, corners)
        return Loop(self.spec, self.fluid, self.source, self.condensate, corners, heated, spent, self._flow(heated))

    def _corners(self, pressure: float) -> Corners:
        spec, fluid, drops = self.spec, self.fluid, self.drops
        liquid, vapour = fluid.saturated(pressure + drops.evaporator.working, 0), fluid.saturated(pressure, 1)
        hot = fluid.vapour(pressure, vapour.temperature + spec.superheat)
        high = liquid.pressure + drops.preheater.working + drops.recuperator.working
        low = self.condensate.pressure + drops.condenser.working + drops.recuperator.supply
        fed = fluid.after_machine(self.pump_inlet, high, 1 / spec.pump_efficiency)
        exhaust = fluid.after_machine(hot, low, spec.turbine_efficiency)
        return Corners(self.pump_inlet, fed, liquid, vapour, hot, exhaust)

    def _recuperated(self, corners: Corners) -> tuple[State, State]:
        """The feed and the exhaust as they leave the recuperator. The exhaust stays dry, and the feed liquid."""
        fluid, drop, (_, fed, liquid, _, _, exhaust) = self.fluid, self.drops.recuperator, corners
        if not self.spec.recuperator:
            return fed, exhaust
        high, low, pinch = fed.pressure - drop.working, exhaust.pressure - drop.supply, self.spec.recuperator_pinch
        coldest = fluid.vapour(low, max(fed.temperature + pinch, fluid.saturated(low, 1).temperature + _DRY))
        warmest = fluid.liquid(high, max(min(exhaust.temperature, liquid.temperature) - pinch, fed.temperature))
        heat = max(min(exhaust.enthalpy - coldest.enthalpy, warmest.enthalpy - fed.enthalpy), 0)
        return fluid.after_heat(fed, high, heat), fluid.after_heat(exhaust, low, -heat)

    def _heated(self, cold: State, corners: Corners) -> list[State]:
        _, _, liquid, vapour, hot, _ = corners
        warming = np.linspace(cold.temperature, liquid.temperature, self.steps)[1:-1]
        superheating = np.linspace(vapour.temperature, hot.temperature, _SUPERHEATING_STEPS)[1:]
        return [
            cold,
            *(self.fluid.liquid(liquid.pressure, t) for t in warming),
            liquid,
            vapour,
            *(self.fluid.vapour(hot.pressure, t) for t in superheating),
        ]

    def _flow(self, heated: list[State]) -> float:
        """The largest flow that keeps the pinch everywhere, and the source above its lowest temperature."""
        source = self.spec.source
        enthalpy, temperature = np.array([(x.enthalpy, x.temperature) for x in heated]).T
        coldest, rest = temperature + self.spec.pinch, enthalpy[-1] - enthalpy
        coldest[0] = max(coldest[0], self.coldest_source)
        return source.mass_flow * float((-self.source.gain(coldest[rest > 1]) / rest[rest > 1]).min())

    def _net_power(self, pressure: float) -> float:
        loop = self.at(pressure)
        return loop.flow * (loop.corners.turbine_work - loop.corners.pump_work)

    def _best(self, low: float, high: float) -> float:
        grid = np.linspace(low, high, 25)
        best = int(np.argmax([self._net_power(pressure) for pressure in grid]))
        bounds = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
        found = minimize_scalar(lambda p: -self._net_power(p), bounds=bounds, method="bounded", options={"xatol": 100})
        return float(found.x)

    def _boiling_below(self, temperature: float, pressure: float) -> float:
        """This pressure, or the lower one whose dew point is the temperature."""
        if self.fluid.saturated(pressure, 1).temperature <= temperature:
            return pressure
        return self.fluid.saturated_at(temperature, 1).pressure

    def pressure(self) -> float:
        spec, fluid, low = self.spec, self.fluid, self.condensate.pressure
        hottest = spec.source.inlet_temperature - spec.pinch - spec.superheat  # at which the fluid may boil
        too_cold = (
            f"the source is too cold: cycle.source.inlet_temperature = {celsius(spec.source.inlet_temperature)}, "
            "less the pinch and the superheat, "
        )
        if self.coldest_source >= spec.source.inlet_temperature:
            raise NoSolution(f"the source is too cold: it may not be cooled below {celsius(self.coldest_source)}")
        if hottest < fluid.saturated(low, 1).temperature + 2:
            raise NoSolution(f"{too_cold}leaves nothing above the condensing_temperature")
        critical = fluid.critical_pressure
        if spec.evaporating_pressure == AUTO:
            return self._best(1.02 * low, self._boiling_below(hottest, HIGHEST * critical))
        pressure = float(spec.evaporating_pressure)
        typed = f"cycle.evaporating_pressure = {show(pressure, k.PRESSURE)}"
        if pressure + self.drops.evaporator.working >= 0.995 * critical:
            raise CaseError(
                f"{typed} is supercritical or nearly so: "
                f"{fluid.label} is critical at {show(critical, k.PRESSURE)}, and this cycle boils; "
                'lower it, or ask for "best"'
            )
        if pressure <= 1.01 * low:
            raise CaseError(f"{typed} must be above the condensing pressure, {show(low, k.PRESSURE)}")
        if (high := self._boiling_below(hottest, pressure)) < pressure:
            raise NoSolution(
                f'{too_cold}cannot boil {fluid.label} at {typed}; go below {show(high, k.PRESSURE)}, or ask for "best"'
            )
        return pressure
