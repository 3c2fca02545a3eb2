"""A built plant's cycle at any two pressures, for many points at once.

The feed pump holds the superheat, and the turbine sets the flow. Each exchanger is taken as the counterflow UA that
its last rating came to, so the pressures at which they all balance can be found without rating them.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import RectBivariateSpline

from hxopt.case.cycle import as_fluid
from hxopt.correlations.closed_forms import log_mean
from hxopt.fluids.flow import Flow
from hxopt.fluids.library import Library
from hxopt.fluids.phases import LIQUID, VAPOUR
from hxopt.fluids.table import DENSITY, ENTHALPY, TEMPERATURE
from hxopt.orc.built import BuiltPlant
from hxopt.orc.services import RATED
from hxopt.orc.turbine import RANGE, efficiency_factor, swallowing
from hxopt.support.arrays import Array, Record

_WIDEST_RISE = 12.0  # of the condensing pressure over the design's; a table spans a ratio of 50
_HALVINGS = 17
_AIR_EXPONENT = 0.45  # of an air cooler's UA in its flow of air, between two ratings
_WARMING, _BOILING = np.linspace(0, 1, 13), np.linspace(0, 1, 6)[1:]  # shares of the heat


@dataclass(frozen=True)
class Known(Record):
    """Of each point: its source and its sink, and what the last ratings say of its exchangers."""

    source: Flow
    sink: Flow  # at the fans' full speed
    coldest_source: Array
    fan_speed: Array  # at which they were rated
    preheater: Array  # UA
    evaporator: Array
    condenser: Array
    recuperation: Array  # J/kg for each kelvin between the exhaust and the feed
    steps: Array  # the last change of ln of each of the three UA
    damping: Array  # on the next
    drops: Array  # for each exchanger, as `Drops` has them


class Machines:
    """The working fluid's tables, and the turbine. `coldest` and `hottest` are the temperatures that they may meet."""

    def __init__(self, plant: BuiltPlant, coldest: float, hottest: float) -> None:
        self.spec, self._loop = plant.cycle.loop.spec, plant.cycle.loop
        loop, rated = self._loop, RATED * self._loop.fluid.critical_pressure
        inlet, exhaust = loop.corners.turbine_inlet, loop.corners.turbine_outlet
        heaters = [name for name in plant.ratings if name != "condenser"]
        self.highest_feed = min(plant.limit(name, False, "pressure") for name in heaters)
        high = min(self.highest_feed, max(rated, loop.corners.saturated_liquid.pressure))
        low = min(plant.limit("condenser", True, "pressure"), _WIDEST_RISE * exhaust.pressure, rated)
        self.high, self.low = (
            Library().phase_table(as_fluid(self.spec.fluid), x, coldest, hottest) for x in (high, low)
        )
        self.liquid = Library().table(as_fluid(self.spec.fluid), high, coldest, hottest)  # the feed is rated as one
        self.least = 1.2 * self.low.least_pressure
        self._works = self._work_map(np.log(inlet.pressure / exhaust.pressure))
        self.rating = loop.flow * loop.corners.turbine_work * (1 + self.spec.generator_margin)  # at the shaft

        pressures = np.array([inlet.pressure]), np.array([exhaust.pressure])
        _, passed, drop, volume = self.expansion(*pressures)
        self.throat, self.design_drop, self.design_volume = loop.flow / passed, drop, loop.flow * volume

    def _work_map(self, design_ratio: float) -> RectBivariateSpline:
        """The isentropic enthalpy drop over ln of the pressure ratio, which is about p v and so changes little."""
        fluid, top = self._loop.fluid, self.high.pressure
        bottom = max(self.high.least_pressure, 1.5 * self.least)
        pressures, ratios = top * (bottom / top) ** np.linspace(1, 0, 10) ** 2, design_ratio * np.linspace(0.1, 1.9, 7)

        def works(pressure: float) -> list[float]:
            inlet = fluid.vapour(pressure, fluid.saturated(pressure, 1).temperature + self.spec.superheat)
            outlets = np.maximum(pressure * np.exp(-ratios), self.least).tolist()
            return [(inlet.enthalpy - fluid.isentropic(inlet, x).enthalpy) / np.log(pressure / x) for x in outlets]

        return RectBivariateSpline(np.log(pressures), ratios, list(map(works, pressures.tolist())))

    def expansion(self, high: Array, low: Array) -> tuple[Array, Array, Array, Array]:
        """The inlet's enthalpy, what the flow is proportional to, the isentropic drop, and the exhaust's volume."""
        dew = self.high.saturated(VAPOUR, TEMPERATURE, high)
        hot = np.maximum(self.high.enthalpy(dew + self.spec.superheat, high), self.high.wet_enthalpy(1.0, high))
        ratio = np.log(np.maximum(high / low, 1))
        drop = ratio * self._works.ev(np.log(high), ratio)
        volume = 1 / self.low.at(DENSITY, hot - self.spec.turbine_efficiency * drop, low)
        return hot, swallowing(high, self.high.at(DENSITY, hot, high), low), drop, volume


def _conductances(heat: Array, gaps: Array) -> Array:
    """The UA up to each node but the first; infinite from where the streams cross."""
    steps = np.diff(heat) / log_mean(np.maximum(gaps[:, 1:], 1e-9), np.maximum(gaps[:, :-1], 1e-9))
    return np.cumsum(np.where(np.minimum(gaps[:, 1:], gaps[:, :-1]) > 0, steps, np.inf), axis=1)


class Sliding:
    """`high` is the turbine's inlet pressure, and `low` the condenser's outlet pressure. Enthalpies are per kg."""

    def __init__(self, machines: Machines, known: Known, high: Array, low: Array, fan_speed: Array) -> None:
        self.machines, self.known, self.high, self.low, self.fan_speed = machines, known, high, low, fan_speed
        (preheater, _), (evaporator, _), (condenser, _), (feed, exhaust) = known.drops.transpose(1, 2, 0)
        self.evaporator_pressure, self.condenser_pressure = high + evaporator, low + condenser  # at their inlets
        self.preheater_pressure = self.evaporator_pressure + preheater
        self.pump_pressure, self.exhaust_pressure = self.preheater_pressure + feed, self.condenser_pressure + exhaust

        spec, cold_side = machines.spec, machines.low
        self.hot, passed, drop, volume = machines.expansion(high, self.exhaust_pressure)
        self.flow = machines.throat * passed
        self.loads = np.array([np.sqrt(drop / machines.design_drop), self.flow * volume / machines.design_volume])
        self.turbine_efficiency = spec.turbine_efficiency * efficiency_factor(*self.loads)
        self.exhaust = self.hot - self.turbine_efficiency * drop
        self.condensing_temperature = cold_side.saturated(LIQUID, TEMPERATURE, low)
        self.cold = cold_side.enthalpy(self.condensing_temperature - spec.subcooling, low)
        self.fed = self.cold + (self.pump_pressure - low) / cold_side.at(DENSITY, self.cold, low) / spec.pump_efficiency
        self.recuperated = known.recuperation * self.exhaust_lead if spec.recuperator else 0 * low
        self.feed, self.spent = self.fed + self.recuperated, self.exhaust - self.recuperated

    def moved(self, high: Array | None = None, low: Array | None = None) -> "Sliding":
        pressures = self.high if high is None else high, self.low if low is None else low
        return Sliding(self.machines, self.known, *pressures, self.fan_speed)

    @property
    def exhaust_lead(self) -> Array:
        """Its temperature over that at the pump's outlet."""
        exhaust = self.machines.low.temperature(self.exhaust, self.exhaust_pressure)
        return np.maximum(exhaust - self.machines.high.temperature(self.fed, self.pump_pressure), 0)

    @property
    def turbine_power(self) -> Array:
        return self.flow * (self.hot - self.exhaust)

    def source_enthalpy(self, working: Array) -> Array:
        """Where the working fluid has this enthalpy; a row for each node, if there are several."""
        return self.known.source.enthalpy - self.flow * (self.hot - working) / self.known.source.mass_flow

    @property
    def source_outlet_temperature(self) -> Array:
        return self.known.source.table.at(TEMPERATURE, self.source_enthalpy(self.feed))

    @cached_property
    def _heating(self) -> tuple[Array, Array]:
        """Enthalpies from the feed to the turbine, and the UA up to each but the first."""
        table, entering = self.machines.high, self.evaporator_pressure
        bubble = np.maximum(table.saturated(LIQUID, ENTHALPY, entering), self.feed)
        dew = table.saturated(VAPOUR, ENTHALPY, self.high)
        warming, boiling = self.feed + np.outer(_WARMING, bubble - self.feed), bubble + np.outer(_BOILING, dew - bubble)
        enthalpy = np.vstack([warming, boiling, self.hot])
        pressure = entering + (self.high - entering) * np.maximum(enthalpy - bubble, 0) / (self.hot - bubble)
        gaps = self.known.source.table.at(TEMPERATURE, self.source_enthalpy(enthalpy))
        return enthalpy.T, _conductances((self.flow * enthalpy).T, (gaps - table.temperature(enthalpy, pressure)).T)

    @property
    def heaters_needed(self) -> Array:
        """The share of their UA."""
        return self._heating[1][:, -1] / (self.known.preheater + self.known.evaporator)

    @property
    def preheated(self) -> Array:
        """Between the preheater and the evaporator."""
        used = self.known.preheater * self.heaters_needed
        return np.array([np.interp(x, [0, *ua], h) for x, h, ua in zip(used, *self._heating, strict=True)])

    def preheater_needed(self, outlet: Array) -> Array:
        """The UA that takes the feed to this enthalpy."""
        return np.array([np.interp(x, h, [0, *ua]) for x, h, ua in zip(outlet, *self._heating, strict=True)])

    @property
    def condenser(self) -> Array:
        """Its UA at this speed of the fans."""
        return self.known.condenser * (self.fan_speed / self.known.fan_speed) ** _AIR_EXPONENT

    def sink_temperature(self, working: Array) -> Array:
        """Where the working fluid has this enthalpy."""
        sink = self.known.sink
        gain = self.flow * (working - self.cold) / (sink.mass_flow * self.fan_speed)
        return sink.table.at(TEMPERATURE, sink.enthalpy + gain)

    @property
    def condenser_needed(self) -> Array:
        """The share of its UA."""
        table = self.machines.low
        bubble = table.saturated(LIQUID, ENTHALPY, self.low)
        dew = np.minimum(table.saturated(VAPOUR, ENTHALPY, self.condenser_pressure), self.spent)
        enthalpy = np.vstack([self.cold, bubble, bubble + np.outer(_BOILING, dew - bubble), self.spent])
        pressure = self.low + (self.condenser_pressure - self.low) * (enthalpy - self.cold) / (self.spent - self.cold)
        gaps = table.temperature(enthalpy, pressure) - self.sink_temperature(enthalpy)
        return _conductances((self.flow * enthalpy).T, gaps.T)[:, -1] / self.condenser

    @property
    def highest_low(self) -> Array:
        return self.machines.low.pressure - (self.exhaust_pressure - self.low)

    def overloads(self) -> dict[str, Array]:
        """Where each limit asks for a lower evaporating pressure, and with it a smaller flow."""
        machines = self.machines
        return {
            "generator": self.turbine_power > machines.rating,
            "source_outlet": self.source_outlet_temperature < self.known.coldest_source,
            "high_pressure": (self.pump_pressure > machines.highest_feed)
            | (self.evaporator_pressure > machines.high.pressure),
            "low_pressure": self.moved(low=self.highest_low).condenser_needed > 1,
        }

    def balanced(self) -> "Sliding":
        """With the lowest condensing pressure that can be held, and then the highest evaporating pressure."""

        def holds(low: Array) -> Array:
            state = self.moved(low=low)
            return (state.condenser_needed <= 1) & (state.loads.max(axis=0) <= RANGE[1])

        def too_high(high: Array) -> Array:
            state = cooled.moved(high=high)
            return ~(state.heaters_needed <= 1) | np.any(list(state.overloads().values()), axis=0)

        cooled = self.moved(low=_bisect(holds, self.machines.least + 0 * self.low, self.highest_low)[1])
        least = np.maximum(cooled.exhaust_pressure, self.machines.high.least_pressure)
        return cooled.moved(high=_bisect(too_high, least, np.maximum(self.machines.high.pressure, least))[0])


def _bisect(is_past: Callable[[Array], Array], below: Array, above: Array) -> tuple[Array, Array]:
    """The pressures on either side of where something becomes true."""
    for _ in range(_HALVINGS):
        past = is_past(middle := np.sqrt(below * above))
        below, above = np.where(past, below, middle), np.where(past, middle, above)
    return below, above
