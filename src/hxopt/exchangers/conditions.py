"""What each side of a unit is built for: its metal, its design pressure and temperature, and its corrosion."""

import numpy as np

from hxopt.case.fluid import Fluid
from hxopt.case.saturation import saturation_pressure, saturation_temperature
from hxopt.case.stream import Stream
from hxopt.exchangers.input_records import StreamInputs
from hxopt.exchangers.inputs import MATERIAL_KEYS, Inputs, encode
from hxopt.exchangers.metal import Metal, Metals
from hxopt.fluids.flow import Flow, Service
from hxopt.fluids.phases import LIQUID, PhaseTable
from hxopt.fluids.table import DENSITY, TEMPERATURE
from hxopt.support.arrays import Amount, Array, given_or
from hxopt.units.kinds import ATMOSPHERE, ZERO_CELSIUS

VACUUM = 0.9 * ATMOSPHERE
TEMPERATURE_MARGIN = 25.0
BURST_TUBE = 10 / 13  # of the high side's design pressure: the low side's test then covers it
_TRIPPED_ABOVE = 623.15  # K
_KEPT_COOL = 283.15  # K
_USUAL_DROP = 0.1  # of an outlet pressure, where the inlet's is not known yet
_ZERO_FAHRENHEIT = ZERO_CELSIUS - 160 / 9


def metals_of(inputs: Inputs) -> Metals:
    """A part is of the material that its stream asks for. Tubes touch both streams, and take the dearer of two."""
    case, given, materials = inputs.case, inputs.construction, inputs.case.all_materials()
    outside, inside = (encode(MATERIAL_KEYS[0], x.material, inputs.words) for x in (case.shell_side, case.tube_side))
    asked = [code for code in (outside, inside) if not np.isnan(code)]
    wetted_by_both = max(asked, key=lambda code: list(materials.values())[int(code)].price, default=np.nan)

    def metal(stated: Amount, by_stream: float) -> Metal:
        code = given_or(np.asarray(stated), given_or(np.array(by_stream), given.material))
        return Metal(materials, code.astype(int), given.strength, given.test_strength)

    return Metals(
        metal(np.nan, outside), metal(given.tube_material, wetted_by_both), metal(given.channel_material, inside)
    )


def _stepped(value: Array, step: Array) -> Array:
    return given_or(np.ceil(value / step - 1e-9) * step, value)


def _vapour_pressure(fluid: Fluid, flow: Flow, temperature: float) -> float:
    """Own data hold at one pressure, and are carried from there by Clausius and Clapeyron."""
    if not (fluid.saturation_temperature and isinstance(table := flow.table, PhaseTable)):
        return saturation_pressure(fluid, temperature, 0.0)
    (liquid, vapour), boiling = table.ends(DENSITY), fluid.saturation_temperature
    slope = table.latent_heat / (table.pressure * (1 / vapour - 1 / liquid))  # of ln p, against ln T
    found = float(table.pressure * np.exp(slope * (1 - boiling / temperature)))
    return np.nan if found > table.critical_pressure else found


def _is_liquefied_gas(fluid: Fluid, flow: Flow) -> bool:
    return fluid.has_two_phases and _vapour_pressure(fluid, flow, _KEPT_COOL) > ATMOSPHERE


def _dew_point(fluid: Fluid, flow: Flow) -> float:
    if isinstance(flow.table, PhaseTable):
        return float(np.max(flow.table.ends(TEMPERATURE)[1]))
    return saturation_temperature(fluid, flow.table.pressure, 1.0)


class Conditions:
    """Of one side, from its stream at each operating point. `metal` is the one that the stream wets."""

    def __init__(self, inputs: Inputs, services: list[Service], side: str, metal: Metal) -> None:
        self.given, self._choices = inputs.construction, inputs.case.construction
        self.streams: list[StreamInputs] = [getattr(point, side) for point in inputs.points]
        self._stated: list[Stream] = [getattr(point.stated, f"{side}_side") for point in inputs.points]
        self._flows = [service.flows[side] for service in services]
        self.gauge = np.max(list(map(self._gauge, self.streams, self._stated, self._flows)), axis=0)
        self.vacuum = self._sees_vacuum(services)
        self._soaking = np.fmax.reduce([self._heated_to(service, side) for service in services])
        steel = metal.is_steel
        corrodes = {"all": True, "steel": steel, "steel-in-water": steel & any(x.is_watery for x in self._stated)}
        self.corrosion = self.given.corrosion_allowance * corrodes[self._choices.corrodes]

    def _gauge(self, stream: StreamInputs, stated: Stream, flow: Flow) -> Array:
        """1.1 times the inlet's, and at least 1.7 bar more."""
        entering = stream.outlet_pressure + given_or(stream.allowed_pressure_drop, _USUAL_DROP * stream.outlet_pressure)
        working = np.maximum(given_or(entering, given_or(stream.inlet_pressure, ATMOSPHERE)) - ATMOSPHERE, 0)
        least, warm = self.given.least_design_pressure, self.given.standstill_temperature
        fluid, margin = stated.fluid, self._choices.saturation_margin
        # In a refrigerating plant, a vapour's side is open to its liquid too.
        refrigerant = margin and fluid and _is_liquefied_gas(fluid, flow)
        if fluid and fluid.has_two_phases and (flow.table.liquid or flow.changes_phase or refrigerant):
            for temperature in np.unique(warm[np.isfinite(warm)]).tolist():
                shut_in = _vapour_pressure(fluid, flow, temperature)
                if np.isnan(shut_in):  # it is past its critical point, as carbon dioxide is
                    shut_in = _vapour_pressure(fluid, flow, min(temperature, _KEPT_COOL))
                least = np.where(warm == temperature, np.fmax(least, shut_in), least)
            watched = refrigerant or (flow.changes_phase and not stated.is_water)
            if margin and watched and (dew := _dew_point(fluid, flow)) > 0:
                least = np.fmax(least, _vapour_pressure(fluid, flow, dew + margin))
        usual = np.fmax(np.maximum(1.1 * working, working + 1.7e5), least - ATMOSPHERE)
        return given_or(stream.design_pressure - ATMOSPHERE, _stepped(usual, self.given.pressure_step))

    def cover_burst_tube(self, other: "Conditions") -> None:
        """Raise the design pressure to where no relief is needed for that, if it is near and was not given."""
        if reach := self._choices.burst_tube_raise:
            wanted = _stepped(BURST_TUBE * other.gauge, self.given.pressure_step)
            free = np.isnan([x.design_pressure for x in self.streams]).all(axis=0)
            self.gauge = np.where(free & (wanted <= (1 + reach) * self.gauge), np.fmax(wanted, self.gauge), self.gauge)

    def _sees_vacuum(self, services: list[Service]) -> Array:
        """A stream that enters under vacuum, or that would condense to one once the other stream alone cooled it."""
        found = np.min([given_or(x.inlet_pressure, ATMOSPHERE) for x in self.streams], axis=0) < VACUUM
        for service, stated, flow in zip(services, self._stated, self._flows, strict=True):
            found |= self._choices.steam_vacuum and (flow.changes_phase or (stated.is_water and not flow.table.liquid))
            if isinstance(table := flow.table, PhaseTable):
                coldest = np.minimum(service.shell.temperature, service.tube.temperature)
                found |= (table.pressure < ATMOSPHERE) | (table.saturated(LIQUID, TEMPERATURE, ATMOSPHERE) > coldest)
        return found

    def _heated_to(self, service: Service, side: str) -> Array:
        """What a stream may reach if it stops while the other runs on. A very hot gas is tripped instead."""
        (other,) = (flow for name, flow in service.flows.items() if name != side)
        soaks = (other.table.liquid or other.changes_phase or other.isothermal) | (other.temperature <= _TRIPPED_ABOVE)
        return np.where(self._choices.blocked_in & soaks, other.temperature, np.nan)

    def above(self, working: Array) -> Array:
        """The design temperature that goes with a working one."""
        zero = _ZERO_FAHRENHEIT if self._choices.sizes == "us" else ZERO_CELSIUS
        stepped = zero + _stepped(working + TEMPERATURE_MARGIN - zero, self.given.temperature_step)
        return np.where(np.isnan(self.given.temperature_step), working + TEMPERATURE_MARGIN, stepped)

    def temperature(self, outlets: list[Array] | None = None) -> Array:
        """For the hotter end at any operating point; with no `outlets`, for the inlet."""
        ends = zip(self.streams, outlets or [x.inlet_temperature for x in self.streams], strict=True)
        least = np.fmax(self._soaking - TEMPERATURE_MARGIN, self.given.standstill_temperature)
        hotter = [
            given_or(x.design_temperature, self.above(np.fmax(np.maximum(x.inlet_temperature, end), least)))
            for x, end in ends
        ]
        return np.max(hotter, axis=0)
