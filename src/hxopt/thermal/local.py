"""A stream's state in every zone, from the heat and the pressure drop of the zones before it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from hxopt.arrays import SINGLE, Array
from hxopt.compiled import compiled, unsigned
from hxopt.fluids import table as column
from hxopt.fluids.flow import Flow
from hxopt.fluids.table import COLUMNS, FAR, NODES, PRESSURE_NODES, Table
from hxopt.thermal.network import Line

LEAST_PRESSURE = 0.02  # of the inlet's: below this the pressure is spent, and properties follow it no further


@dataclass(frozen=True)
class Local:
    """One stream: an array element per zone, and for the outlet one per design."""

    line: Line
    temperature: Array
    density: Array
    specific_heat: Array
    viscosity: Array
    conductivity: Array
    outlet_pressure: Array
    gain: Array
    saturation_margin: Callable[[], Array]  # the closest approach; only a final state needs it


@dataclass(frozen=True)
class Film:
    """What a correlation may know about the fluid in each zone."""

    table: Table
    bulk: Local
    wall_temperature: Array | None  # None: no wall correction

    @cached_property
    def prandtl(self) -> Array:
        return self.bulk.viscosity * self.bulk.specific_heat / self.bulk.conductivity

    def _at_wall(self, name: int) -> Array:
        assert self.wall_temperature is not None
        return self.table.at_temperature(name, self.wall_temperature).astype(SINGLE)

    @cached_property
    def viscosity_factor(self) -> Array | float:
        """(μ / μ_wall)^0.14"""
        if self.wall_temperature is None:
            return 1.0
        return power(self.bulk.viscosity / self._at_wall(column.VISCOSITY), 0.14)

    @property
    def phi(self) -> Array | float:
        """The viscosity factor of a liquid; 1 for a gas."""
        return self.viscosity_factor if self.table.liquid else 1.0

    @property
    def prandtl_ratio(self) -> Array | float:
        """Pr / Pr_wall"""
        if self.wall_temperature is None:
            return 1.0
        wall = (
            self._at_wall(column.VISCOSITY) * self._at_wall(column.SPECIFIC_HEAT) / self._at_wall(column.CONDUCTIVITY)
        )
        return self.prandtl / wall


def power(base: Array, exponent: Array | float) -> Array:
    """Twice as fast as `**` on arrays."""
    return np.exp(exponent * np.log(base))


@compiled
def _locate(position: float, nodes: int) -> tuple[int, float]:
    node = np.int32(min(position, nodes - 2.0) if position > 0 else 0.0)
    return unsigned(node), position - node


@compiled
def _follow(table: Array, pressure: float, enthalpy: Array, mass_flow: Array, first: Array, path: Array,
            heat: Array, sign: float, drop: Array) -> tuple[Array, Array, Array]:  # fmt: skip
    zones, fluid, outlets = np.empty((4, len(heat))), np.empty((4, len(heat)), SINGLE), np.empty((2, len(enthalpy)))
    lowest, flat = table[0, column.ENTHALPY], table.ravel()
    scale, per_pressure = (NODES - 1) / (table[-1, column.ENTHALPY] - lowest), 1 / pressure

    def value(name: int, node: int, part: float) -> float:
        below = flat[node * unsigned(COLUMNS) + unsigned(name)]
        return below + part * (flat[node * unsigned(COLUMNS) + unsigned(COLUMNS + name)] - below)

    for i in range(len(enthalpy)):
        position, per_flow = (enthalpy[i] - lowest) * scale, 1 / mass_flow[i]
        node, part = _locate(position, NODES)
        before, gained, lost = value(column.TEMPERATURE, node, part), 0.0, 0.0
        for step in range(unsigned(first[i]), unsigned(first[i + 1])):
            z = unsigned(path[step]) if len(path) else step
            q, below_inlet = sign * heat[z], min(lost + 0.5 * drop[z], (1 - LEAST_PRESSURE) * pressure)
            stride = q * (per_flow * scale)
            node, part = _locate(position + stride, NODES)
            after = value(column.TEMPERATURE, node, part)
            node, part = _locate(position + stride / 2, NODES)
            part = min(max(part, 0.0), 1.0)
            specific_heat = value(column.SPECIFIC_HEAT, node, part)
            shift = value(column.THROTTLING, node, part) * below_inlet
            squeeze = max(1 - value(column.COMPRESSIBILITY, node, part) * below_inlet * per_pressure, LEAST_PRESSURE)
            # The chord through both ends of the zone, so that no zone breaks the second law.
            slope = (after - before) / q if abs(after - before) > 1e-6 else per_flow / specific_heat
            zones[0, z], zones[1, z], zones[2, z] = before - shift, slope, gained
            zones[3, z] = (before + after) / 2 - shift
            fluid[0, z], fluid[1, z] = value(column.DENSITY, node, part) * squeeze, specific_heat
            fluid[2, z], fluid[3, z] = value(column.VISCOSITY, node, part), value(column.CONDUCTIVITY, node, part)
            before, position, gained, lost = after, position + stride, gained + q, lost + drop[z]
        outlets[0, i], outlets[1, i] = pressure - lost, gained
    return zones, fluid, outlets


@compiled
def _margin(table: Array, saturation: Array, side: float, pressure: float, enthalpy: Array, mass_flow: Array,
            first: Array, path: Array, heat: Array, sign: float, drop: Array) -> Array:  # fmt: skip
    lowest, margins, one = table[0, column.ENTHALPY], np.empty(len(enthalpy)), unsigned(1)
    scale = (NODES - 1) / (table[-1, column.ENTHALPY] - lowest)

    def temperature(position: float, lost: float) -> float:
        node, part = _locate(position, NODES)
        low = table[node, column.TEMPERATURE] - table[node, column.THROTTLING] * lost
        high = table[node + one, column.TEMPERATURE] - table[node + one, column.THROTTLING] * lost
        return low + part * (high - low)

    for i in range(len(enthalpy)):
        position, per_heat, lost = (enthalpy[i] - lowest) * scale, sign * scale / mass_flow[i], 0.0
        # A supercritical stream takes a side of the saturation curve only once its pressure has fallen to it.
        facing = side if abs(saturation[-1]) < FAR else 0.0
        margin = side * (saturation[-1] - temperature(position, 0.0))
        for step in range(unsigned(first[i]), unsigned(first[i + 1])):
            z = unsigned(path[step]) if len(path) else step
            position, lost = position + heat[z] * per_heat, min(lost + drop[z], pressure)
            node, part = _locate((1 - lost / pressure) * (PRESSURE_NODES - 1), PRESSURE_NODES)
            boiling = saturation[node] + part * (saturation[node + one] - saturation[node])
            if abs(boiling) < FAR:
                distance = boiling - temperature(position, lost)
                facing = facing or np.sign(distance)
                margin = min(margin, facing * distance)
        margins[i] = margin
    return margins


def follow(flow: Flow, first: Array, path: Array | None, heat: Array, drop: Array) -> Local:
    """The shell stream, which gains `heat`, or along `path` the tube stream, which loses it."""
    table, route = flow.table, (first, first[:0], heat, 1.0, drop) if path is None else (first, path, heat, -1.0, drop)
    stream = table.pressure, flow.enthalpy, flow.mass_flow, *route
    zones, fluid, (outlet_pressure, gain) = _follow(table.by_enthalpy, *stream)
    margin = partial(_margin, table.by_enthalpy, table.saturation, 1.0 if table.liquid else -1.0, *stream)
    return Local(Line(*zones[:3]), zones[3], fluid[0], fluid[1], fluid[2], fluid[3], outlet_pressure, gain, margin)
