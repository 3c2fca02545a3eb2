"""Pure fluids, incompressible liquids and solutions from CoolProp. Importing this takes seconds."""

from collections.abc import Sequence
from contextlib import suppress

import CoolProp.CoolProp as CP
import numpy as np

from hxopt.case.equilibrium.mixture_state import Mixture, components
from hxopt.case.fluid import Fluid
from hxopt.case.fluid_names import INCOMPRESSIBLE, OIL, is_mixture, shares_of, split_solution
from hxopt.fluids.sampling import sample, with_transport
from hxopt.fluids.screening import implausible
from hxopt.fluids.table import NEVER, PRESSURE_NODES, Envelope
from hxopt.support.arrays import Array
from hxopt.support.errors import CaseError
from hxopt.units.convert import show
from hxopt.units.kinds import PRESSURE, ZERO_CELSIUS

_EXAMPLES = {
    "viscosity": "0.3 mPa s",
    "conductivity": "0.1 W/(m K)",
    "vapour_viscosity": "0.012 mPa s",
    "vapour_conductivity": "0.02 W/(m K)",
}
_ICE_FLOATS = ("Water", "HeavyWater")  # only these melt below their triple point
# Fits of a pure liquid that do not know where it boils.
_SALT_DEPRESSION = 54.0  # K times the salt's share: sea water of 3.5 % freezes at −1.9 °C
_BOILS_AS = {"NBS": "Water", "FoodWater": "Water", "Ethanol": "Ethanol", "Acetone": "Acetone", "Hexane": "n-Hexane"}


def make_state(name: str) -> CP.AbstractState:
    if name.startswith(OIL):
        raise CaseError(f"{name} is not one of CoolProp's fluids, and one of those is needed here")
    if is_mixture(name):
        state = Mixture(components(shares_of(name))).state
        state.unspecify_phase()
        return state
    if not name.startswith(INCOMPRESSIBLE):
        return CP.AbstractState("HEOS", name)
    bare, share = split_solution(name)
    state = CP.AbstractState("INCOMP", bare)
    if share is not None:
        least, most = state.keyed_output(CP.ifraction_min), state.keyed_output(CP.ifraction_max)
        if not least <= share <= most:
            raise CaseError(f"{name} is outside the concentrations of its model, {least:.0%} to {most:.0%}")
        (state.set_volu_fractions if state.using_volu_fractions() else state.set_mass_fractions)([share])
    return state


def saturation_curve(state: CP.AbstractState, pressure: float, quality: int) -> Array:
    """Bubble (quality 0) or dew temperatures from vacuum up to `pressure`."""
    curve = Envelope.no_saturation()[quality]
    triple = state.trivial_keyed_output(CP.iP_triple)
    for node, local in enumerate(np.linspace(0, pressure, PRESSURE_NODES)):
        if local <= triple:
            curve[node] = -NEVER if quality else state.Ttriple()
        elif local < state.p_critical():
            try:
                state.update(CP.PQ_INPUTS, local, quality)
                curve[node] = state.T()
            except ValueError:
                curve[node] = curve[node - 1]
    return curve


def _melting_point(name: str, pressure: float) -> float:
    state = make_state(name)
    # CoolProp's line for these two is 12 K too low. Parahydrogen's is sound, and the three melt alike.
    like = make_state("ParaHydrogen") if name in ("Hydrogen", "OrthoHydrogen") else state
    with suppress(ValueError):
        if like.has_melting_line():
            melting = like.melting_line(CP.iT, CP.iP, pressure) + state.Ttriple() - like.Ttriple()
            return melting if name in _ICE_FLOATS else max(melting, state.Ttriple())
    return state.Tmin()


def vapour_pressure(name: str, temperature: float) -> float:
    """Of an incompressible liquid. NaN if CoolProp has none there."""
    try:
        state = make_state(_BOILS_AS.get(split_solution(name)[0], name))
        state.update(CP.QT_INPUTS, 0, temperature)
    except ValueError:
        return np.nan
    return state.p()


def envelope(fluid: Fluid, pressure: float) -> Envelope:
    name = str(fluid.coolprop)
    state = make_state(name)
    if name == f"{INCOMPRESSIBLE}Air":
        raise CaseError(f'{name} is air at 1 atm whatever the pressure, and would be rated as a liquid; write "Air"')
    if name.startswith(INCOMPRESSIBLE):
        return _liquid_envelope(name, state, pressure)
    if pressure > state.pmax():
        raise CaseError(f"{name} has no data above {show(state.pmax(), PRESSURE)}; lower inlet_pressure")
    triple = state.trivial_keyed_output(CP.iP_triple)
    bubble, dew = (saturation_curve(state, pressure, quality) for quality in (0, 1))
    return Envelope(
        lowest=_melting_point(name, pressure) if pressure > triple else state.Tmin(),
        highest=state.Tmax(),
        bubble=bubble,
        dew=dew,
        binding=True,
        freezes=pressure > triple,
        liquid_below=min(bubble[-1], state.T_critical()) if pressure > triple else 0.0,
        molar_mass=state.molar_mass(),
    )


def _liquid_envelope(name: str, state: CP.AbstractState, pressure: float) -> Envelope:
    lowest, freezes = state.Tmin(), False
    with suppress(ValueError):
        if lowest < (freezing := state.keyed_output(CP.iT_freeze)) < state.Tmax():
            lowest, freezes = freezing, True
    vapour_pressures: dict[float, float] = {}
    for temperature in np.linspace(lowest, state.Tmax(), 400):
        with suppress(ValueError):
            state.update(CP.QT_INPUTS, 0, temperature)
            if state.p() > max(vapour_pressures, default=0):
                vapour_pressures[state.p()] = temperature
    bubble, dew = Envelope.no_saturation()
    if pure := _BOILS_AS.get(split_solution(name)[0]):
        bubble = saturation_curve(make_state(pure), pressure, 0)
    elif vapour_pressures:
        local = np.log(np.maximum(np.linspace(0, pressure, PRESSURE_NODES), 1e-9))
        bubble = np.interp(local, np.log(list(vapour_pressures)), list(vapour_pressures.values()), right=NEVER)
    doubts = "\n".join(implausible(name, state, lowest))
    code, share = split_solution(name)
    ice = ZERO_CELSIUS - _SALT_DEPRESSION * (share or 0) if code == "MITSW" else np.nan
    return Envelope(lowest, state.Tmax(), bubble, dew, binding=True, freezes=freezes, ice_below=ice, doubts=doubts)


def transport(state: CP.AbstractState, fluid: Fluid, missing: set[str]) -> tuple[float, float]:
    """Viscosity and conductivity. Own data replace them later; what nobody has is noted in `missing`."""
    values = []
    for name, own in (
        ("viscosity", fluid.viscosity or fluid.kinematic_viscosity),
        ("conductivity", fluid.conductivity),
    ):
        try:
            values.append(1.0 if own else getattr(state, name)())
        except ValueError:
            values.append(0.0)
        if not values[-1] > 0:
            missing.add(name)
    return values[0], values[1]


def no_transport(label: str, fluid: Fluid, missing: set[str], liquid: bool = True) -> CaseError:
    """`missing` holds the keys that own data need."""
    source = f'coolprop = "{fluid.coolprop}"' if fluid.coolprop else "mole_fractions = { ... }"
    phase = "" if liquid else "vapour_"
    own = ", ".join(f'{name} = "{_EXAMPLES[phase + name]}"' for name in _EXAMPLES if name in missing)
    lacking = sorted({name.removeprefix("vapour_") for name in missing}, reverse=True)
    return CaseError(
        f"{label} has no {' or '.join(lacking)} in CoolProp; "
        f"supply your own figures (these are only examples), as in fluid = {{ {source}, {own} }}"
    )


def state_row(state: CP.AbstractState, viscosity: float, conductivity: float) -> Sequence[float]:
    """A table's row from an equation of state."""
    density = state.rhomass()
    throttling = state.first_partial_deriv(CP.iT, CP.iP, CP.iHmass)
    compressibility = state.first_partial_deriv(CP.iDmass, CP.iP, CP.iHmass) * state.p() / density
    return state.T(), state.hmass(), density, state.cpmass(), viscosity, conductivity, throttling, compressibility


def samples(fluid: Fluid, pressure: float, lowest: float, highest: float, liquid: bool) -> Array:
    name = str(fluid.coolprop)
    state = make_state(name)
    if not name.startswith(INCOMPRESSIBLE) and pressure < state.p_critical():
        state.specify_phase(CP.iphase_liquid if liquid else CP.iphase_gas)  # else the flash fails at saturation
    step = 1e-3 * pressure
    missing: set[str] = set()

    def row(temperature: float) -> Sequence[float]:
        state.update(CP.PT_INPUTS, pressure, temperature)
        viscosity, conductivity = transport(state, fluid, missing)
        if not name.startswith(INCOMPRESSIBLE):
            return state_row(state, viscosity, conductivity)
        enthalpy, density, specific_heat = state.hmass(), state.rhomass(), state.cpmass()
        state.update(CP.PT_INPUTS, pressure + step, temperature)
        throttling = (enthalpy - state.hmass()) / (step * specific_heat)
        return temperature, enthalpy, density, specific_heat, viscosity, conductivity, throttling, 0.0

    rows = with_transport(sample(row, lowest, highest), liquid)
    if rows is None and missing:
        raise no_transport(name, fluid, missing, liquid)
    if rows is None:
        raise CaseError(f"{name} has no properties in CoolProp at these temperatures and this pressure")
    return rows
