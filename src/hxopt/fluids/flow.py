"""The two streams of a service, one array element per design."""

from dataclasses import dataclass

import numpy as np

from hxopt.fluids.phases import PhaseTable
from hxopt.fluids.table import TEMPERATURE, Table
from hxopt.support.arrays import Amount, Array, Record, given_or

CURVE_POINTS = 33
_EVEN = np.linspace(0, 1, CURVE_POINTS)


@dataclass(frozen=True)
class Flow(Record):
    """One stream at its inlet. An isothermal stream has an infinite `mass_flow`, so no heat changes its state."""

    table: Table
    isothermal: bool
    mass_flow: Array
    temperature: Array
    enthalpy: Array
    fouling: Array
    film_coefficient: Array  # NaN: from the correlation
    target_temperature: Array  # NaN: none
    target_quality: Array
    target_past: Array | None = None  # K of superheat beyond a target quality of 1, or of subcooling below 0
    lift: Array | None = None  # of the inlet pressure over the table's, where the outlet's is the one held
    pour_point: Array | None = None

    @property
    def freezing_point(self) -> Amount:
        """Or its pour point, if that is higher; NaN if neither is known."""
        own = self.table.envelope.freezing_point
        return own if self.pour_point is None else np.fmax(own, self.pour_point)

    @property
    def pressure(self) -> Amount:
        """At the inlet."""
        return self.table.pressure if self.lift is None else self.table.pressure + self.lift

    @property
    def changes_phase(self) -> bool:
        return isinstance(self.table, PhaseTable)

    @property
    def is_curved(self) -> bool:
        """Whether it is a mixture, whose temperature changes as it boils or condenses."""
        return isinstance(self.table, PhaseTable) and self.table.is_curved

    @property
    def has_target(self) -> bool:
        return bool(np.isfinite(self.target_temperature).any() or np.isfinite(self.target_quality).any())

    def heat_to(self, temperature: Array, pressure: Array | None = None) -> Array:
        """The heat that the stream gains on its way to a temperature."""
        return self.mass_flow * (self.table.enthalpy(temperature, pressure) - self.enthalpy)

    def target_enthalpy(self, pressure: Array | None = None) -> Array:
        """At an outlet pressure. A target that means a liquid at the inlet pressure never comes to mean a vapour."""
        table, temperature = self.table, self.target_temperature
        if not isinstance(table, PhaseTable):
            return table.enthalpy(temperature, pressure)
        found, meant, bubble = (
            table.enthalpy(temperature, pressure),
            table.enthalpy(temperature),
            table.wet_enthalpy(0.0, pressure),
        )
        flashed = (meant <= table.wet_enthalpy(0.0)) & (found > bubble)
        found = np.where(flashed, np.where(meant < self.enthalpy, bubble, meant), found)
        wet = table.wet_enthalpy(self.target_quality, pressure)
        if self.target_past is not None:
            past = table.at(TEMPERATURE, wet, pressure) + (2 * self.target_quality - 1) * self.target_past
            wet = np.where(self.target_past > 0, table.enthalpy(past, pressure), wet)
        return given_or(wet, found)

    def temperature_after(self, heat: Array) -> Array:
        return self.table.temperature(self.enthalpy + heat / self.mass_flow, self.pressure)

    def way(self, heat: Array, drop: Amount, share: Array) -> tuple[Array, Array]:
        """Enthalpies and pressures at these shares of the heat, a row for each design. Pressure falls with the heat."""
        enthalpy = self.enthalpy[:, None] + (heat / self.mass_flow)[:, None] * share
        return enthalpy, np.reshape(self.pressure, (-1, 1)) - np.reshape(drop, (-1, 1)) * share

    def curve(self, heat: Array, drop: Amount = 0.0, share: Array = _EVEN) -> Array:
        """Temperatures from inlet to outlet, in even steps of heat unless told otherwise."""
        return self.table.temperature(*self.way(heat, drop, share))

    def boundaries(self, heat: Array, drop: Amount = 0.0) -> list[Array]:
        """The shares of the heat at which the stream passes its bubble and dew points; 0 or 1 if it does not."""
        if not isinstance(table := self.table, PhaseTable):
            return []
        shares = []
        for quality in (0.0, 1.0):
            first, last = (table.wet_enthalpy(quality, self.pressure - x) for x in (0.0, drop))
            shares.append(
                np.clip(np.nan_to_num((first - self.enthalpy) / (heat / self.mass_flow - last + first)), 0, 1)
            )
        return shares


@dataclass(frozen=True)
class Service(Record):
    shell: Flow
    tube: Flow
    target_duty: Array  # at the inlet pressures; NaN: none

    @property
    def flows(self) -> dict[str, Flow]:
        return {"shell": self.shell, "tube": self.tube}

    @property
    def changes_phase(self) -> bool:
        return self.shell.changes_phase or self.tube.changes_phase

    @property
    def _stride(self) -> int:
        """Through the even steps of a change of phase: a pure fluid needs few."""
        return 1 if self.shell.is_curved or self.tube.is_curved else 4

    @property
    def sign(self) -> Array:
        """+1 where the shell stream is heated, −1 where it is cooled."""
        return np.sign(self.tube.temperature - self.shell.temperature)

    @property
    def inlet_difference(self) -> Array:
        return np.abs(self.tube.temperature - self.shell.temperature)

    def capacities(self) -> tuple[Array, Array]:
        """The heat that would take each stream, shell side first, to the other's inlet temperature."""
        return np.abs(self.shell.heat_to(self.tube.temperature)), np.abs(self.tube.heat_to(self.shell.temperature))

    def most_duty(self) -> Array:
        """What infinite area gives at the inlet pressures. A change of phase may pinch the streams inside the unit."""
        if not self.changes_phase:
            return np.minimum(*self.capacities())
        inlets, sign = np.array([self.shell.temperature, self.tube.temperature]), self.sign
        coldest, hottest = inlets.min(axis=0), inlets.max(axis=0)
        tables = [flow.table for flow in self.flows.values() if isinstance(flow.table, PhaseTable)]
        marks = [coldest, hottest, *(np.clip(x, coldest, hottest) for table in tables for x in table.ends(TEMPERATURE))]
        # Were the streams to meet at a temperature, the duty would be what each needs to get there.
        meeting = np.array(
            [
                *(x + off for x in marks for off in (-1e-4, 1e-4)),
                *np.linspace(coldest, hottest, CURVE_POINTS)[:: self._stride][1:-1],
            ]
        )
        needed = np.fmax(sign * self.shell.heat_to(meeting), 0) + np.fmax(-sign * self.tube.heat_to(meeting), 0)
        return needed.min(axis=0)

    def intended_duty(self) -> Array:
        """The target's, or with none the most that there can be."""
        return np.fmin(self.target_duty, self.most_duty())

    def stations(self, duty: Array, shell_drop: Amount = 0.0, tube_drop: Amount = 0.0) -> Array:
        """Shares of the duty from the shell inlet on, a row for each design: even steps, and each phase boundary."""
        if not self.changes_phase:
            return np.broadcast_to(_EVEN, (len(duty), CURVE_POINTS))
        heat = self.sign * duty
        marks = self.shell.boundaries(heat, shell_drop) + [1 - x for x in self.tube.boundaries(-heat, tube_drop)]
        return np.sort(np.column_stack([np.tile(_EVEN[:: self._stride], (len(duty), 1)), *marks]), axis=1)

    def approaches(self, duty: Array, shell_drop: Amount = 0.0, tube_drop: Amount = 0.0) -> Array:
        """Hot less cold temperature along a counterflow exchanger of this duty, at its `stations`."""
        sign, share = self.sign, self.stations(duty, shell_drop, tube_drop)
        return sign[:, None] * (
            self.tube.curve(-sign * duty, tube_drop, 1 - share) - self.shell.curve(sign * duty, shell_drop, share)
        )

    def target_at(self, shell_outlet_pressure: Array, tube_outlet_pressure: Array) -> Array:
        """The target duty, given that a target state is to be met at the outlet's own pressure."""
        for flow, pressure, sign in (
            (self.shell, shell_outlet_pressure, self.sign),
            (self.tube, tube_outlet_pressure, -self.sign),
        ):
            if flow.has_target:
                return sign * (flow.mass_flow * (flow.target_enthalpy(pressure) - flow.enthalpy))
        return self.target_duty
