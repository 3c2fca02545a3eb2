"""A stream's properties at its inlet pressure, tabulated once and interpolated for every design."""

from dataclasses import dataclass

import numpy as np

from hxopt.support.arrays import Array
from hxopt.support.compiled import compiled

COLUMNS = 8
# Columns of a sample and of a table. THROTTLING is (∂T/∂p) and COMPRESSIBILITY (∂ ln ρ/∂ ln p), at constant h.
TEMPERATURE, ENTHALPY, DENSITY, SPECIFIC_HEAT, VISCOSITY, CONDUCTIVITY, THROTTLING, COMPRESSIBILITY = range(COLUMNS)
NODES = 2048
PRESSURE_NODES = 257
NEVER = 1e9  # a saturation temperature that is never reached; finite, so that it can be interpolated
FAR = 1e4  # any temperature beyond this stems from NEVER
LEAST_PRESSURE = 0.02  # of the inlet's: below this the pressure is spent, and properties follow it no further
ROUNDING = 0.02  # K by which a typed temperature may pass the end of a range: water may be at 0 °C


@compiled
def _interpolate(table: Array, axis: int, column: int, where: Array, extrapolate: bool, values: Array) -> None:
    lowest, known = table[0, axis], table[:, column]
    scale = (NODES - 1) / (table[-1, axis] - lowest)
    for i in range(len(where)):
        position = (where[i] - lowest) * scale
        node = np.uint32(min(position, NODES - 2.0) if position > 0 else 0.0)
        part = position - node if extrapolate or position != position else min(max(position - node, 0.0), 1.0)
        values[i] = known[node] + part * (known[node + np.uint32(1)] - known[node])


def look_up(table: Array, axis: int, column: int, where: Array, extrapolate: bool) -> Array:
    """Linear interpolation along a column that rises in even steps."""
    values = np.empty(where.shape)
    _interpolate(table, axis, column, where.astype(float, copy=False).ravel(), extrapolate, values.ravel())
    return values


@dataclass(frozen=True)
class Envelope:
    """Where a fluid's data hold at one pressure. The curves run in even steps from vacuum to that pressure."""

    lowest: float
    highest: float
    bubble: Array
    dew: Array
    binding: bool = False  # a model's range, which no result may leave; own data are extrapolated instead
    freezes: bool = False  # `lowest` is the freezing point
    ice_below: float = np.nan  # a freezing point that lies below the end of the data
    liquid_below: float = NEVER
    molar_mass: float = np.nan
    fitted_to: float = NEVER  # a model that may be extrapolated past this, with a warning
    frost_below: float = 0.0  # a dew point below this is a frost point
    doubts: str = ""  # about the data, a sentence on each line
    passable: bool = False  # a curve may end at the target, which a unit with any margin passes
    beyond: str = ""  # why the range ends and what to do then, if own data are not the answer

    @property
    def freezing_point(self) -> float:
        """NaN if it is not known."""
        return self.lowest if self.freezes else self.ice_below

    @staticmethod
    def no_saturation() -> tuple[Array, Array]:
        return np.full(PRESSURE_NODES, NEVER), np.full(PRESSURE_NODES, -NEVER)


@dataclass(frozen=True)
class Table:
    """Even steps of enthalpy make a look-up direct, and crowd the nodes where cp peaks."""

    pressure: float
    liquid: bool
    envelope: Envelope
    by_enthalpy: Array
    by_temperature: Array
    own_data: tuple[float, float]  # the temperatures past which its figures are extrapolated

    @classmethod
    def from_samples(
        cls, samples: Array, pressure: float, liquid: bool, envelope: Envelope, own_data: tuple[float, float]
    ) -> "Table":
        def even_in(axis: int) -> Array:
            nodes = np.linspace(samples[0, axis], samples[-1, axis], NODES)
            return np.column_stack([np.interp(nodes, samples[:, axis], column) for column in samples.T])

        return cls(pressure, liquid, envelope, even_in(ENTHALPY), even_in(TEMPERATURE), own_data)

    def at(self, column: int, enthalpy: Array) -> Array:
        """A property at the table's pressure. Temperature continues past the ends; the others stay."""
        return look_up(self.by_enthalpy, ENTHALPY, column, enthalpy, column == TEMPERATURE)

    def at_temperature(self, column: int, temperature: Array) -> Array:
        return look_up(self.by_temperature, TEMPERATURE, column, temperature, False)

    def temperature(self, enthalpy: Array, pressure: Array | float) -> Array:
        return self.at(TEMPERATURE, enthalpy) + self.at(THROTTLING, enthalpy) * (pressure - self.pressure)

    def enthalpy(self, temperature: Array, pressure: Array | None = None) -> Array:
        enthalpy = np.interp(temperature, self.by_enthalpy[:, TEMPERATURE], self.by_enthalpy[:, ENTHALPY])
        if pressure is not None:  # Newton's method: near the critical point, throttling changes fast with enthalpy
            for _ in range(4):
                reached = self.temperature(enthalpy, pressure)
                slope = np.maximum(
                    self.temperature(enthalpy + 1, pressure) - reached, 0.05 / self.at(SPECIFIC_HEAT, enthalpy)
                )
                enthalpy = enthalpy + (temperature - reached) / slope
        return enthalpy

    @property
    def least_pressure(self) -> float:
        return LEAST_PRESSURE * self.pressure

    @property
    def saturation(self) -> Array:
        """Where this phase ends, from vacuum to the table's pressure."""
        return self.envelope.bubble if self.liquid else self.envelope.dew

    def saturation_temperature(self, pressure: Array | float) -> Array:
        return np.interp(pressure, np.linspace(0, self.pressure, PRESSURE_NODES), self.saturation)

    def saturation_pressure(self, temperature: float) -> float:
        return float(np.interp(temperature, self.saturation, np.linspace(0, self.pressure, PRESSURE_NODES)))

    def sound_speed(self, enthalpy: Array) -> Array:
        """From (∂ρ/∂p)_s = (∂ρ/∂p)_h + (∂ρ/∂h)_p / ρ."""
        density, step = self.at(DENSITY, enthalpy), self.at(SPECIFIC_HEAT, enthalpy) / 2
        swelling = (self.at(DENSITY, enthalpy + step) - self.at(DENSITY, enthalpy - step)) / (2 * step * density)
        return (density * self.at(COMPRESSIBILITY, enthalpy) / self.pressure + swelling) ** -0.5
