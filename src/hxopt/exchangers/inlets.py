"""One stream of an operating point: its property table, its flow, and the checks of its own states."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from hxopt.case.fluid import Fluid
from hxopt.case.saturation import moistened, saturated
from hxopt.case.schema import STREAMS, OperatingPoint
from hxopt.case.stream import OUTLETS, Stream
from hxopt.exchangers.faults import Check, Faults
from hxopt.exchangers.input_records import StreamInputs
from hxopt.exchangers.inputs import Inputs, PointInputs
from hxopt.fluids.flow import Flow
from hxopt.fluids.library import GRID, Library, span
from hxopt.fluids.limits import beyond_text, can_change_phase, lowest_text, phase_text, pressure_to_stay_liquid
from hxopt.fluids.phases import PhaseTable
from hxopt.fluids.table import DENSITY, FAR, ROUNDING, TEMPERATURE, Envelope, Table
from hxopt.support.arrays import Array, given_or, nan
from hxopt.support.errors import CaseError
from hxopt.units.convert import celsius, show
from hxopt.units.kinds import ATMOSPHERE, PRESSURE, ZERO_CELSIUS

_AT_SATURATION = 0.01  # K: about what a typed temperature is rounded by
_MOST_LIFT = 1.5  # an inlet pressure over the outlet's, where that is held
_CURVE_REACH = 1.25  # the ratio of pressures by which a curve may be moved
_TELLING_GLIDE = 1.0  # K: within a narrower one, a typed temperature does not tell the quality
_NORMAL_MOLAR_VOLUME = 0.022413969  # m³/mol
# An isothermal stream's properties are never used; these only give it a table.
_PLACEHOLDER = Fluid.model_construct(density=(1e3,), specific_heat=(4e3,), conductivity=(1.0,), viscosity=(1e-3,))


class _Inlet(NamedTuple):
    """One stream of one operating point."""

    place: str  # in messages
    stream: Stream
    given: StreamInputs
    at_pressure: Callable[[float], Fluid | None]
    other_temperature: Array

    @property
    def pressure(self) -> Array:
        return given_or(self.given.inlet_pressure, ATMOSPHERE)

    @property
    def humidity(self) -> Array:
        """Zero unless the stream is humid air."""
        fluid = self.stream.fluid
        if self.stream.isothermal or not fluid or fluid.coolprop != "Air":
            return np.zeros_like(self.pressure)
        return given_or(self.given.relative_humidity, fluid.relative_humidity or 0.0)

    def fluid(self, pressure: float) -> Fluid:
        return _PLACEHOLDER if self.stream.isothermal else self.at_pressure(pressure) or _PLACEHOLDER

    @property
    def has_quality(self) -> bool:
        return bool(np.isfinite(self.given.inlet_quality).any() or np.isfinite(self.given.outlet_quality).any())

    @property
    def may_change_phase(self) -> bool:
        return (self.stream.changes_phase or self.has_quality) and not self.stream.isothermal


def place_of(point: OperatingPoint) -> str:
    return f"operating point {point.name}: " if point.name else ""


def inlets_of(inputs: Inputs, point: PointInputs) -> tuple[_Inlet, _Inlet]:
    place, stated = place_of(point.stated), point.stated
    shell, tube = (partial(inputs.fluid, stated, side) for side in STREAMS)
    return (
        _Inlet(f"{place}shell_side", stated.shell_side, point.shell, shell, point.tube.inlet_temperature),
        _Inlet(f"{place}tube_side", stated.tube_side, point.tube, tube, point.shell.inlet_temperature),
    )


def table_signature(inputs: Inputs, library: Library) -> Array:
    """A row for each design. Designs with equal rows use the same property tables."""
    columns = []
    for inlet in (inlet for point in inputs.points for inlet in inlets_of(inputs, point)):
        pressure, temperature, liquid = inlet.pressure, inlet.given.inlet_temperature, np.zeros(inputs.size)
        for value in np.unique(pressure).tolist():
            try:
                liquid += (pressure == value) & (temperature < library.envelope(inlet.fluid(value), value).liquid_below)
            except CaseError:
                continue  # reported when the service is resolved
        # Humid air's composition follows its inlet temperature.
        span = np.where(inlet.humidity > 0, temperature, temperature // GRID)
        columns += [pressure, span, liquid, inlet.humidity]
        if inlet.may_change_phase:
            columns.append(inlet.other_temperature > temperature)
    return np.column_stack(columns)


def state_checks(key: str, label: str, envelope: Envelope, temperature: Array) -> list[Check]:
    if not envelope.binding:
        return []
    return [
        Check(
            temperature < envelope.lowest - ROUNDING,
            f"{key} is below the fluid's range",
            lambda i: (
                f"{key} = {celsius(temperature[i])} is below {lowest_text(label, envelope)}{beyond_text(envelope, '')}"
            ),
        ),
        Check(
            temperature > envelope.highest + ROUNDING,
            f"{key} is above the fluid's range",
            lambda i: (
                f"{key} = {celsius(temperature[i])} is past the range of the model of {label}, which ends at "
                f"{celsius(envelope.highest)}{beyond_text(envelope)}"
            ),
        ),
    ]


def past_saturation(table: Table, temperature: Array) -> Array:
    return (temperature - table.saturation[-1]) * (1 if table.liquid else -1) > -_AT_SATURATION


def phase_advice(stream: Stream, table: Table, temperature: float, allow: str, avoid: str) -> str:
    """How to `allow` a change of phase, where that can be rated, and how to `avoid` it."""
    assert stream.fluid
    if can_change_phase(stream):
        return f"{allow}, or {avoid}"
    if table.liquid:
        return f"{avoid}, or {pressure_to_stay_liquid(stream.fluid, temperature)}"
    return f"{avoid}. hxopt rates no frost, and two liquids or a mixture near its critical point only from a curve"


def _stays_one_phase(fluid: Fluid, pressure: float, lowest: float, library: Library) -> str | None:
    """Why a fluid has no two phases at this pressure; empty if it has, but only below `lowest`; else None."""
    if not fluid.is_mixture and library.envelope(fluid, pressure).bubble[-1] < FAR:
        return None
    if fluid.is_wet_gas and library.envelope(fluid, pressure).dew[-1] > max(lowest, ZERO_CELSIUS):
        return None
    dew = saturated(fluid, "temperature", pressure, 1.0)
    if not fluid.is_mixture:
        return dew.why_not or f"{fluid.label} has no bubble point"
    return None if dew.value > lowest else dew.why_not


def _check_curve(fluid: Fluid, pressure: float, *, heated: bool) -> None:
    assert fluid.curve
    own = fluid.curve.pressure or (pressure,)
    if not min(own) / _CURVE_REACH <= pressure <= max(own) * _CURVE_REACH:
        covered = " to ".join(show(x, PRESSURE) for x in sorted({min(own), max(own)}))
        raise CaseError(f"its curve holds at {covered}, too far from {show(pressure, PRESSURE)}; export one there")
    if heated and not (fluid.surface_tension or fluid.curve.surface_tension):
        raise CaseError("a curve needs a surface tension to boil; add that column, or give fluid.surface_tension")


def _table(entry: _Inlet, fluid: Fluid, library: Library, design: int) -> Table:
    """Above its critical pressure, a stream that may change phase is rated like any other."""
    pressure, other = float(entry.pressure[0]), entry.other_temperature[design]
    inlet, own = entry.given.inlet_temperature[design], fluid.saturation_temperature
    if not entry.may_change_phase:
        return library.table(fluid, pressure, inlet, other)
    if fluid.relative_humidity:
        fluid = moistened(fluid, pressure, float(inlet))
    if not fluid.has_two_phases:
        raise CaseError(f"{fluid.label} has data for one phase only, so it can have no quality")
    if fluid.curve:
        _check_curve(fluid, pressure, heated=other > inlet)
    elif not own and (cause := _stays_one_phase(fluid, pressure, span(inlet, other)[0], library)) is not None:
        if not entry.has_quality:
            return library.table(fluid, pressure, inlet, other)
        if cause:
            raise CaseError(cause)
    if own and other > inlet and not (fluid.critical_pressure and fluid.surface_tension):
        raise CaseError("own data need a critical_pressure and a surface_tension to boil")
    if (fluid.critical_pressure or np.inf) <= pressure:
        raise CaseError(f"its critical_pressure must be above the inlet_pressure, {show(pressure, PRESSURE)}")
    table = library.phase_table(fluid, pressure, inlet, other)
    if not entry.stream.holds_outlet_pressure:
        return table
    top = min(_MOST_LIFT * pressure, (pressure + table.critical_pressure) / 2)
    return replace(
        library.phase_table(fluid if fluid.is_mixture else entry.fluid(top), top, inlet, other), pressure=pressure
    )


def target_key(given: StreamInputs) -> str:
    """The one with which a stream states its outlet, if it does."""
    return next((x for x in OUTLETS[::-1] if np.isfinite(getattr(given, x)).any()), OUTLETS[0])


def _two_phase_checks(entry: _Inlet, flow: Flow, table: PhaseTable) -> list[Check]:
    place, given, (bubble, dew) = entry.place, entry.given, table.ends(TEMPERATURE)
    heated, quality = entry.other_temperature > flow.temperature, flow.target_quality
    point = f"has its dew point at {celsius(dew)}" if table.qualities[0] else f"boils at {celsius(bubble)}"
    boils = f"{entry.stream.label} {point} at {show(table.pressure, PRESSURE)}"

    target = target_key(given)

    def open_state(end: str, temperature: Array) -> Check:
        return Check(
            (temperature > bubble - _AT_SATURATION)
            & (temperature < dew + _AT_SATURATION)
            & (table.glide < _TELLING_GLIDE),
            f"{place}.{end}_temperature leaves the state open",
            lambda i: f"{place}.{end}_temperature leaves the state open: {boils}; give an {end}_quality in its place",
        )

    def entering(i: int) -> str:
        own = table.quality(flow.enthalpy)[i]
        return (
            f"a quality of {own:.3g}"
            if 0 < own < 1
            else f"a {'vapour' if own else 'liquid'} at {celsius(flow.temperature[i])}"
        )

    def has_no(name: str, wanted: Array) -> Check:
        least, most = table.qualities
        ends = "at the end of its curve" if table.envelope.beyond else "below the other stream's inlet temperature"
        return Check(
            (wanted < least) | (wanted > most),
            f"{place}.{name} is not on the stream's curve",
            lambda i: (
                f"{place}.{name} cannot be reached: {entry.stream.label} is still "
                f"{100 * np.clip(wanted[i], least, most):.3g} % vapour by mass, inert gas included, {ends}; "
                f"give an {'inlet' if name == 'inlet_quality' else 'outlet'}_temperature in its place, "
                "with phase_change = true"
            ),
        )

    return [
        has_no("inlet_quality", given.inlet_quality),
        has_no(target, quality),
        open_state("inlet", np.where(np.isnan(given.inlet_quality), flow.temperature, np.nan)),
        open_state("outlet", flow.target_temperature),
        Check(
            np.isfinite(quality) & ((flow.target_enthalpy() - flow.enthalpy) * np.where(heated, 1, -1) <= 0),
            f"{place}.{target} lies on the wrong side of the inlet",
            lambda i: (
                f"{place}.{target}{f' = {quality[i]:g}' * (target == 'outlet_quality')} cannot be reached: this is the "
                f"{'cold' if heated[i] else 'hot'} stream, and it enters as {entering(i)} ({boils})"
            ),
        ),
    ]


def resolve_flow(entry: _Inlet, library: Library, faults: Faults) -> Flow:
    place, stream, given, _, other = entry
    inlet, outlet, normal = given.inlet_temperature, given.outlet_temperature, given.normal_volume_flow
    pressure, design_pressure = float(entry.pressure[0]), given.design_pressure
    fluid, design_temperature = entry.fluid(pressure), given.design_temperature
    if (humidity := float(entry.humidity[0])) or fluid.relative_humidity:
        fluid = fluid.model_copy(update={"relative_humidity": humidity})
    try:
        faults.refuse(
            *state_checks(f"{place}.inlet_temperature", stream.label, library.envelope(fluid, pressure), inlet)
        )
        if faults.ok.any():
            table = _table(entry, fluid, library, int(faults.ok.argmax()))
    except CaseError as error:
        message = f"{place}.fluid: {error}"
        faults.refuse(Check(faults.ok, message, lambda i: message))
    if not faults.ok.any():  # every design is refused, so any table will do
        table = library.table(_PLACEHOLDER, pressure, *np.nan_to_num([inlet[0], other[0]], nan=ZERO_CELSIUS))
    envelope = table.envelope
    if stream.isothermal:
        outlet = nan(len(inlet))

    def other_phase(key: str, temperature: Array, allow: str, avoid: str) -> Check:
        return Check(
            past_saturation(table, temperature),
            f"{place}.{key} means a phase change",
            lambda i: (
                f"{place}.{key} = {celsius(temperature[i])} means a phase change: "
                f"{phase_text(stream.label, table)}; "
                f"{phase_advice(stream, table, temperature[i], allow, avoid)}"
            ),
        )

    faults.refuse(
        other_phase("inlet_temperature", inlet, "give an inlet_quality in its place", "change the inlet_temperature"),
        other_phase("outlet_temperature", outlet, "set phase_change = true", "change the target"),
        *state_checks(f"{place}.inlet_temperature", stream.label, envelope, inlet),
        *state_checks(f"{place}.outlet_temperature", stream.label, envelope, outlet),
        Check(
            (outlet - inlet) * (other - inlet) <= 0,
            f"{place}.outlet_temperature lies on the wrong side of the inlet",
            lambda i: (
                f"{place}.outlet_temperature = {celsius(outlet[i])} must lie "
                f"{'above' if other[i] > inlet[i] else 'below'} its "
                f"inlet's {celsius(inlet[i])}: this is the {'cold' if other[i] > inlet[i] else 'hot'} stream"
            ),
        ),
        Check(
            np.isfinite(normal) & table.liquid & (not stream.isothermal),
            "normal volume flow of a liquid",
            lambda i: f"{place}.volume_flow is in normal cubic metres, but {stream.label} is a liquid here; use m3/h",
        ),
        Check(
            design_temperature < np.fmax(inlet, outlet),
            f"{place}.design_temperature is below the operating temperature",
            lambda i: (
                f"{place}.design_temperature = {celsius(design_temperature[i])} is below the stream's own "
                f"{celsius(np.fmax(inlet, outlet)[i])}"
            ),
        ),
        Check(
            design_pressure < max(pressure, ATMOSPHERE),
            f"{place}.design_pressure is below the operating pressure",
            lambda i: (
                f"{place}.design_pressure = {show(design_pressure[i], PRESSURE)} (absolute) is below the "
                f"inlet_pressure or the atmosphere's; write barg for a gauge pressure"
            ),
        ),
    )
    enthalpy = table.enthalpy(inlet)
    if isinstance(table, PhaseTable):
        enthalpy = given_or(table.wet_enthalpy(given.inlet_quality), enthalpy)
    density = table.at(DENSITY, enthalpy)
    normal_density = given_or(
        np.array(envelope.molar_mass / _NORMAL_MOLAR_VOLUME), density * ATMOSPHERE / pressure * inlet / ZERO_CELSIUS
    )
    mass_flow = given_or(given.mass_flow, given_or(given.volume_flow * density, normal * normal_density))
    flow = Flow(
        table=table,
        isothermal=stream.isothermal,
        mass_flow=np.full(len(inlet), np.inf) if stream.isothermal else mass_flow,
        temperature=inlet,
        enthalpy=enthalpy,
        fouling=given.fouling,
        film_coefficient=given.film_coefficient,
        target_temperature=outlet,
        target_quality=nan(len(inlet)) if stream.isothermal else given.outlet_quality,
        target_past=None if np.isnan(past := np.fmax(given.superheat, given.subcooling)).all() else past,
        pour_point=None if np.isnan(given.pour_point).all() else given.pour_point,
    )
    if isinstance(table, PhaseTable):
        faults.refuse(*_two_phase_checks(entry, flow, table))
    return flow


def no_such_state(entry: _Inlet) -> Check:
    given = entry.given
    return Check(
        np.isfinite(given.inlet_quality) & np.isnan(given.inlet_temperature + given.inlet_pressure),
        f"{entry.place} has no two phases at its inlet",
        lambda i: f"{entry.place}.inlet_quality cannot be: {entry.stream.label} does not boil there",
    )
