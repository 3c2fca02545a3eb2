"""The table of a stream that may boil or condense: liquid and vapour at every pressure below the inlet's.

Each phase is tabulated by its distance from saturation, so the three pieces meet exactly at any pressure. Nodes
crowd towards the inlet pressure and towards saturation, where properties change fastest near the critical point.
Between the two, a pure fluid follows the lever rule, and a mixture its own curve.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hxopt.case.wet_nodes import LATENT, LEWIS, LIQUID_FROM, MOLAR_MASS, QUALITY, VAPOUR_FROM
from hxopt.fluids.table import DENSITY, ENTHALPY, TEMPERATURE, Table
from hxopt.fluids.wet import find, read
from hxopt.support.arrays import Amount, Array
from hxopt.support.compiled import compiled, unsigned

LIQUID, VAPOUR = 0, 1
LEVELS, STEPS = 49, 65  # nodes of pressure, and of enthalpy in each phase
FAR_FROM_CRITICAL = 0.8  # the reduced pressure of a mixture that has two phases well above its pseudo-critical one
_SAME = 1e-6  # K by which a pure fluid's bubble and dew points may differ in rounding


class States(NamedTuple):
    values: Array  # [level, phase, step, column]; step 0 is saturated
    tension: Array  # at each level
    spans: Array  # the enthalpy of each phase's last step, from saturation: negative for the liquid
    pressure: float  # of the first level
    least: float  # of the last
    wet: Array  # a mixture's curve at each level; empty for a pure fluid


def level_pressures(pressure: float, least: float) -> Array:
    return pressure * (1 - (1 - (least / pressure) ** 0.25) * np.linspace(0, 1, LEVELS) ** 2) ** 4


@compiled
def locate(share: float, nodes: int) -> tuple[int, float]:
    """The node below, and the part of the way to the next, where nodes stand at the squares of even steps.

    Past the last node, the part exceeds 1.
    """
    place = share * (nodes - 1) ** 2
    node = np.int32(min(np.sqrt(place), nodes - 2.0) if place > 0 else 0.0)
    return unsigned(node), (place - node * node) / (2 * node + 1)


@compiled
def height_of(first: float, last: float, pressure: Array) -> Array:
    """From 0 at the `first` level's pressure to 1 at the `last`."""
    roots = np.sqrt(np.sqrt(np.minimum(np.maximum(pressure, last), first) * (1 / first)))
    return (1 - roots) * (1 / (1 - np.sqrt(np.sqrt(last / first))))


@compiled
def _at_edge(values: Array, level: tuple[int, float], phase: int, column: int) -> float:
    below = values[level[0], phase, 0, column]
    return below + level[1] * (values[level[0] + unsigned(1), phase, 0, column] - below)


@compiled
def _between(values: Array, level: tuple[int, float], phase: int, step: tuple[int, float], column: int) -> float:
    """Temperature continues past the table's ends; the other properties stay."""
    (j, across), k, one = level, step[0], unsigned(1)
    near = values[j, phase, k, column] + across * (values[j + one, phase, k, column] - values[j, phase, k, column])
    far = values[j, phase, k + one, column]
    far += across * (values[j + one, phase, k + one, column] - far)
    return near + (step[1] if column == TEMPERATURE else min(step[1], 1.0)) * (far - near)


@compiled
def _look_up(states: States, column: int, enthalpy: Array, pressure: Array) -> Array:
    """Between the phases, the mean by mass of the property, or of the volume."""
    values, wet, found = states.values, states.wet, np.full(len(enthalpy), np.nan)
    heights = height_of(states.pressure, states.least, pressure)
    for i in range(len(enthalpy)):
        if np.isnan(enthalpy[i] + pressure[i]):
            continue
        level = locate(heights[i], LEVELS)
        bubble, dew = _at_edge(values, level, LIQUID, ENTHALPY), _at_edge(values, level, VAPOUR, ENTHALPY)
        if bubble < enthalpy[i] < dew:
            x = (enthalpy[i] - bubble) / (dew - bubble)
            liquid, vapour = _at_edge(values, level, LIQUID, column), _at_edge(values, level, VAPOUR, column)
            if len(wet):
                place = find(wet, level, ENTHALPY, enthalpy[i])
                x, liquid = read(wet, level, place, QUALITY), read(wet, level, place, column)
                vapour = read(wet, level, place, column + (VAPOUR_FROM - LIQUID_FROM) * (column >= LIQUID_FROM))
            found[i] = 1 / ((1 - x) / liquid + x / vapour) if column == DENSITY else liquid + x * (vapour - liquid)
        else:
            phase, edge = (LIQUID, bubble) if enthalpy[i] <= bubble else (VAPOUR, dew)
            found[i] = _between(values, level, phase, locate((enthalpy[i] - edge) / states.spans[phase], STEPS), column)
    return found


@compiled
def _enthalpy(states: States, temperature: Array, pressure: Array) -> Array:
    values, wet, found = states.values, states.wet, np.full(len(temperature), np.nan)
    heights = height_of(states.pressure, states.least, pressure)
    for i in range(len(temperature)):
        if np.isnan(temperature[i] + pressure[i]):
            continue
        level = locate(heights[i], LEVELS)
        bubble, dew = _at_edge(values, level, LIQUID, TEMPERATURE), _at_edge(values, level, VAPOUR, TEMPERATURE)
        liquid, vapour = _at_edge(values, level, LIQUID, ENTHALPY), _at_edge(values, level, VAPOUR, ENTHALPY)
        if bubble + _SAME < temperature[i] < dew:
            found[i] = liquid + (temperature[i] - bubble) / (dew - bubble) * (vapour - liquid)
            if len(wet):
                found[i] = read(wet, level, find(wet, level, TEMPERATURE, temperature[i]), ENTHALPY)
            continue
        phase, edge = (LIQUID, liquid) if temperature[i] <= bubble + _SAME else (VAPOUR, vapour)
        span, low, high = states.spans[phase], 0, STEPS - 1
        while high - low > 1:
            middle = (low + high) // 2
            passed = (temperature[i] - _between(values, level, phase, (unsigned(middle), 0.0), TEMPERATURE)) * span > 0
            low, high = (middle, high) if passed else (low, middle)
        near = _between(values, level, phase, (unsigned(low), 0.0), TEMPERATURE)
        part = (temperature[i] - near) / (_between(values, level, phase, (unsigned(low), 1.0), TEMPERATURE) - near)
        found[i] = edge + span * (low * low + max(part, 0.0) * (2 * low + 1)) / (STEPS - 1) ** 2
    return found


@compiled
def _saturated(states: States, phase: int, column: int, pressure: Array) -> Array:
    found = np.full(len(pressure), np.nan)
    heights = height_of(states.pressure, states.least, pressure)
    for i in range(len(pressure)):
        if not np.isnan(pressure[i]):
            found[i] = _at_edge(states.values, locate(heights[i], LEVELS), phase, column)
    return found


@compiled
def _on_curve(states: States, known: int, column: int, where: Array, pressure: Array) -> Array:
    found, wet = np.full(len(where), np.nan), states.wet
    heights = height_of(states.pressure, states.least, pressure)
    for i in range(len(where)):
        if not np.isnan(where[i] + pressure[i]):
            level = locate(heights[i], LEVELS)
            found[i] = read(wet, level, find(wet, level, known, where[i]), column)
    return found


@dataclass(frozen=True)
class PhaseTable(Table):
    """The plain table's own rows are the liquid's at the inlet pressure, and serve for its properties at a wall."""

    states: States
    critical_pressure: float
    water: bool
    stated_range: float  # a mixture's boiling range. The table of own data stays flat, at the mean temperature

    def _flat(self, known: Amount, pressure: Amount | None) -> tuple[tuple[int, ...], Array, Array]:
        one, other = np.broadcast_arrays(known, self.pressure if pressure is None else pressure)
        return one.shape, np.array(one, float).ravel(), np.array(other, float).ravel()

    def at(self, column: int, enthalpy: Array, pressure: Amount | None = None) -> Array:
        shape, *state = self._flat(enthalpy, pressure)
        return _look_up(self.states, column, *state).reshape(shape)

    def temperature(self, enthalpy: Array, pressure: Amount) -> Array:
        return self.at(TEMPERATURE, enthalpy, pressure)

    def enthalpy(self, temperature: Array, pressure: Array | None = None) -> Array:
        """At a pure fluid's boiling point, the liquid's."""
        shape, *state = self._flat(temperature, pressure)
        return _enthalpy(self.states, *state).reshape(shape)

    def saturated(self, phase: int, column: int, pressure: Amount | None = None) -> Array:
        shape, _, flat = self._flat(0.0, pressure)
        return _saturated(self.states, phase, column, flat).reshape(shape)

    def ends(self, column: int, pressure: Amount | None = None) -> tuple[Array, Array]:
        """At the bubble point and at the dew point."""
        return self.saturated(LIQUID, column, pressure), self.saturated(VAPOUR, column, pressure)

    def _on_curve(self, known: int, column: int, where: Amount, pressure: Amount | None) -> Array:
        shape, *state = self._flat(where, pressure)
        return _on_curve(self.states, known, column, *state).reshape(shape)

    def wet_enthalpy(self, quality: Amount, pressure: Amount | None = None) -> Array:
        bubble, dew = self.ends(ENTHALPY, pressure)
        if self.is_curved:
            return np.where(np.equal(quality, 1), dew, self._on_curve(QUALITY, ENTHALPY, quality, pressure))
        return bubble + quality * (dew - bubble)

    def quality(self, enthalpy: Array, pressure: Amount | None = None) -> Array:
        """0 for any liquid, and 1 for any vapour."""
        if self.is_curved:
            return self._on_curve(ENTHALPY, QUALITY, enthalpy, pressure)
        bubble, dew = self.ends(ENTHALPY, pressure)
        return np.clip((enthalpy - bubble) / (dew - bubble), 0, 1)

    def of_phase(self, phase: int, column: int, enthalpy: Array, pressure: Amount | None = None) -> Array:
        """A property of the liquid or of the vapour in a stream of this enthalpy. An absent phase is saturated."""
        edge = self.saturated(phase, ENTHALPY, pressure)
        alone = self.at(column, (np.maximum if phase else np.minimum)(enthalpy, edge), pressure)
        if not self.is_curved:
            return alone
        wet = self._on_curve(ENTHALPY, column + phase * (VAPOUR_FROM - LIQUID_FROM), enthalpy, pressure)
        return np.where((enthalpy > edge) == bool(phase), alone, wet)

    def _at_level(self, values: Array, pressure: float) -> Array:
        level, part = locate(float(height_of(self.states.pressure, self.states.least, np.array([pressure]))[0]), LEVELS)
        below, above = values[int(level) :][:2]
        return below + part * (above - below)

    def curve_enthalpies(self, pressure: float) -> Array:
        """Of a mixture's nodes."""
        return self._at_level(self.states.wet[..., ENTHALPY], pressure)

    def tension(self, pressure: float) -> float:
        return float(self._at_level(self.states.tension, pressure))

    def vapour_molar_mass(self, enthalpy: Array, pressure: Amount | None = None) -> Array:
        if self.is_curved:
            return self._on_curve(ENTHALPY, MOLAR_MASS, enthalpy, pressure)
        return np.full(np.shape(enthalpy), self.envelope.molar_mass)

    def lewis_number(self, enthalpy: Array, pressure: Amount | None = None) -> Array:
        """How much more readily heat crosses the vapour than what condenses from it does."""
        return self._on_curve(ENTHALPY, LEWIS, enthalpy, pressure) if self.is_curved else np.ones(np.shape(enthalpy))

    def sound_speed(self, enthalpy: Array) -> Array:
        """Of the vapour, taken as saturated if there is liquid too, and as a gas with a ratio of heats of 1.1."""
        return np.sqrt(1.1 * self.pressure / self.at(DENSITY, np.maximum(enthalpy, self.wet_enthalpy(1.0))))

    @property
    def is_curved(self) -> bool:
        return len(self.states.wet) > 0

    @property
    def qualities(self) -> tuple[float, float]:
        """The lowest and the highest. With inert gas there is no bubble point, and the curve's end stands for it."""
        lowest, highest = self.states.wet[0, [0, -1], QUALITY] if self.is_curved else (0.0, 1.0)
        return float(lowest), float(highest)

    @property
    def latent_heat(self) -> float:
        """Of a mixture, without the heat that changes its temperature."""
        return float(self.states.wet[0, 0, LATENT] if self.is_curved else np.ptp(self.ends(ENTHALPY)))

    @property
    def least_pressure(self) -> float:
        return self.states.least

    @property
    def glide(self) -> float:
        bubble, dew = self.ends(TEMPERATURE)
        return float(dew - bubble)

    @property
    def boiling_range(self) -> float:
        """Zero for a pure fluid."""
        return self.stated_range or (self.glide if self.glide > _SAME else 0.0)
