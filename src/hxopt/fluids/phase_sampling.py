"""Filling the table of a stream that may boil or condense, from CoolProp. Importing this takes seconds."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

import CoolProp.CoolProp as CP
import numpy as np
from scipy.interpolate import PchipInterpolator

from hxopt.case.equilibrium.substance import Pure
from hxopt.case.fluid import Fluid
from hxopt.case.wet_nodes import on_nodes
from hxopt.fluids.coolprop import make_state, no_transport, transport
from hxopt.fluids.phases import LIQUID, STEPS, VAPOUR, level_pressures
from hxopt.fluids.table import (
    CONDUCTIVITY,
    DENSITY,
    ENTHALPY,
    LEAST_PRESSURE,
    SPECIFIC_HEAT,
    TEMPERATURE,
    VISCOSITY,
    Envelope,
)
from hxopt.support.arrays import Array
from hxopt.support.cache import Entry
from hxopt.support.errors import CaseError
from hxopt.units.convert import show
from hxopt.units.kinds import PRESSURE

_SAMPLES = np.linspace(0, 1, 21) ** 2  # of the way from saturation
_TRANSPORT = {"viscosity": VISCOSITY, "conductivity": CONDUCTIVITY}
NARROWEST = 10.0  # K, of each phase
_NOTABLE_GLIDE = 1.0  # K


class Source(NamedTuple):
    saturation: Callable[[float, int], float]  # the temperature, from the pressure and the phase
    row: Callable[[float, float, int, bool], Sequence[float]]  # from pressure, temperature, phase, and if saturated


def thermal(state: CP.AbstractState) -> tuple[float, ...]:
    return state.T(), state.hmass(), state.rhomass(), state.cpmass()


def _source(pure: Pure, fluid: Fluid) -> Source:
    def row(pressure: float, temperature: float, phase: int, saturated: bool) -> Sequence[float]:
        if saturated:
            pure.set_saturated(pressure, phase)
        else:
            pure.set_phase(pressure, temperature, phase == LIQUID)
        return *thermal(pure.state), *transport(pure.state, fluid.of_phase(phase), set())

    return Source(pure.boiling_point, row)


def _tension(pure: CP.AbstractState, reduced_temperature: float) -> float:
    """CoolProp's, or else by corresponding states, after Pitzer."""
    with suppress(ValueError):
        pure.update(CP.QT_INPUTS, 0, reduced_temperature * pure.T_critical())
        return pure.surface_tension()
    w = pure.acentric_factor()
    scale = (pure.p_critical() / 1e5) ** (2 / 3) * pure.T_critical() ** (1 / 3) * (1.86 + 1.18 * w) / 19.05e3
    return scale * ((3.75 + 0.91 * w) / (0.291 - 0.08 * w)) ** (2 / 3) * (1 - reduced_temperature) ** (11 / 9)


def tension(shares: Array, pures: list[CP.AbstractState], temperature: float) -> float:
    """The mean by mole of the components', at the liquid's reduced temperature."""
    reduced = min(temperature / (shares @ [pure.T_critical() for pure in pures]), 0.999)
    return sum(share * _tension(pure, float(reduced)) for share, pure in zip(shares.tolist(), pures, strict=True))


def _sampled(source: Source, pressure: float, phase: int, end: float) -> Array:
    """Rows from saturation towards the temperature `end`. A transport property that fails is NaN."""
    start = source.saturation(pressure, phase)
    rows: list[Sequence[float]] = []
    for temperature in start + (end - start) * _SAMPLES:
        try:
            rows.append(source.row(pressure, temperature, phase, not rows))
        except ValueError:
            if not rows:
                raise
    found = np.array(rows)
    found[:, DENSITY:][~(found[:, DENSITY:] > 0)] = np.nan
    outward = (found[:, ENTHALPY] - found[0, ENTHALPY]) * (1 if phase else -1)
    return found[np.append(True, outward[1:] > np.maximum.accumulate(outward)[:-1])]


def _on_steps(rows: Array, span: float) -> Array:
    """Past the last row, a phase keeps its specific heat."""
    known, steps = (rows[:, ENTHALPY] - rows[0, ENTHALPY]) / span, np.linspace(0, 1, STEPS) ** 2
    table = np.full((STEPS, rows.shape[1]), np.nan)
    for column in range(rows.shape[1]):
        if (good := np.isfinite(rows[:, column])).any():
            rows[:, column] = np.interp(known, known[good], rows[good, column])
    whole = np.isfinite(rows[0])
    curve = PchipInterpolator(known, rows[:, whole])(np.minimum(steps, known[-1])) if len(rows) > 1 else rows[0, whole]
    table[:, whole] = curve
    table[:, TEMPERATURE] += np.maximum(steps - known[-1], 0) * span / rows[-1, SPECIFIC_HEAT]
    table[:, ENTHALPY] = rows[0, ENTHALPY] + steps * span
    return table


def _fill_gaps(fluid: Fluid, values: Array) -> None:
    """A level at which a transport model fails takes the values of the one above."""
    missing = {
        prefix + name
        for phase, prefix in ((LIQUID, ""), (VAPOUR, "vapour_"))
        for name, column in _TRANSPORT.items()
        if np.isnan(values[0, phase, 0, column])
    }
    if missing:
        raise no_transport(fluid.label, fluid, missing)
    for level in range(1, len(values)):
        values[level] = np.where(np.isnan(values[level]), values[level - 1], values[level])


def single_phases(
    fluid: Fluid, source: Source, pressures: list[float], span: tuple[float, float], envelope: Envelope
) -> Entry:
    """The liquid and the vapour at each level, from saturation to the ends of the `span` of temperatures."""
    lowest, highest = span

    def end(level: float, phase: int) -> float:
        start = source.saturation(level, phase)
        if phase == VAPOUR:
            return max(min(highest, envelope.highest), start + NARROWEST)
        return min(max(min(lowest, start - NARROWEST), envelope.lowest), start - 1e-3)

    try:
        rows = [
            [_sampled(source, level, phase, end(level, phase)) for phase in (LIQUID, VAPOUR)] for level in pressures
        ]
    except ValueError:
        raise CaseError(
            f"CoolProp finds no saturated states of {fluid.label} at {show(pressures[0], PRESSURE)}, "
            "so near its critical point; lower the inlet_pressure"
        ) from None
    reach = np.array([[piece[-1, ENTHALPY] - piece[0, ENTHALPY] for piece in level] for level in rows])
    spans = np.array([min(reach[:, LIQUID].min(), -1e4), max(reach[:, VAPOUR].max(), 1e4)])
    values = np.array([[_on_steps(piece, span) for piece, span in zip(level, spans, strict=True)] for level in rows])
    _fill_gaps(fluid, values)
    return {"values": values, "spans": spans, "least": np.array(pressures[-1])}


def states(fluid: Fluid, pressure: float, lowest: float, highest: float, envelope: Envelope) -> Entry:
    """Of a pure fluid, or of a blend that CoolProp fits as one."""
    pure = Pure(str(fluid.coolprop), fluid.label)
    triple = 1.001 * pure.triple_pressure
    if pressure < 1.02 * triple:
        raise CaseError(f"{fluid.label} has no liquid below {show(triple, PRESSURE)}; raise the inlet_pressure")
    least = max(LEAST_PRESSURE * pressure, triple)
    levels, state = level_pressures(pressure, least).tolist(), make_state(str(fluid.coolprop))
    record = single_phases(fluid, _source(pure, fluid), levels, (lowest, highest), envelope)
    edges = record["values"][:, :, 0]
    record |= {
        "tension": np.array([tension(np.ones(1), [state], x) for x in edges[:, LIQUID, TEMPERATURE].tolist()]),
        "least": np.array(least),
        "critical_pressure": np.array(pure.critical_pressure),
        "water": np.array(fluid.coolprop in ("Water", "HeavyWater")),
    }
    if np.ptp(edges[0, :, TEMPERATURE]) > _NOTABLE_GLIDE:
        record["wet"] = np.array([_straight(ends[LIQUID], ends[VAPOUR], state.molar_mass()) for ends in edges])
    return record


def _straight(liquid: Array, vapour: Array, molar_mass: float) -> Array:
    """Such a blend has no more than its two ends. Its parts are so alike that their Lewis number is taken as 1."""
    both = *liquid[DENSITY:], *vapour[DENSITY:]
    rows = [(*end[:DENSITY], *both, x, molar_mass, 1.0) for x, end in enumerate((liquid, vapour))]
    return on_nodes(np.array(rows))
