"""Vapours with gas, against Colburn and Hougen's point-by-point method, which follows the diffusion through the gas."""

import math
from typing import NamedTuple

import ht
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.optimize import brentq

import hxopt
from hxopt.case.equilibrium.mixture_state import Mixture
from hxopt.fluids.diffusion import Diffusion

PRESSURE, COOLANT, COOLANT_FILM, METAL = 2e5, (298.15, 308.15), 8000.0, 50.0
OUTER, BORE, PITCH, SHELL, SPACING = 0.019, 0.016, 0.02375, 0.5, 0.3


class Pair(NamedTuple):
    vapour: str
    gas: str
    diffusivity: float  # m²/s, at 25 °C and 1 atm
    condensate: float  # its film's coefficient


STEAM, TOLUENE = Pair("Water", "Air", 2.5e-5, 1e4), Pair("Toluene", "Nitrogen", 0.85e-5, 2e3)


def rated(pair, air, outlet, side, flow):
    gas = {
        "fluid": {"mole_fractions": {pair.vapour: 1 - air, pair.gas: air}},
        "mass_flow": f"{flow} kg/s",
        "side": side,
    }
    gas |= {"inlet_pressure": f"{PRESSURE} Pa", "inlet_quality": 1, "outlet_temperature": f"{outlet} K"}
    water = {"fluid": "Water", "inlet_pressure": "9 bar", "film_coefficient": f"{COOLANT_FILM} W/m2K"}
    water |= {"inlet_temperature": f"{COOLANT[0]} K", "outlet_temperature": f"{COOLANT[1]} K"}
    sizes = {"tube_diameter": OUTER, "tube_wall": (OUTER - BORE) / 2, "tube_pitch": PITCH, "shell_diameter": SHELL}
    geometry = {name: f"{x} m" for name, x in (sizes | {"baffle_spacing": SPACING}).items()}
    case = {
        "format": 2,
        "hot_stream": gas,
        "cold_stream": water,
        "construction": {"wall_conductivity": f"{METAL} W/mK"},
    }
    return hxopt.rate(case | {"geometry": geometry | {"tube_passes": 1, "baffle_cut": "25 %", "tube_length": "3 m"}})


def gas_film(side, tubes, flow, viscosity, specific_heat, conductivity):
    """Gnielinski's in the tubes, and Kern's in the shell."""
    prandtl = viscosity * specific_heat / conductivity
    if side == "tube":
        reynolds = 4 * flow / (tubes * math.pi * BORE * viscosity)
        return ht.conv_internal.turbulent_Gnielinski_smooth_2(reynolds, prandtl) * conductivity / BORE
    diameter = 2 * math.sqrt(3) * PITCH**2 / (math.pi * OUTER) - OUTER
    reynolds = flow / (SHELL * SPACING * (1 - OUTER / PITCH)) * diameter / viscosity
    return 0.36 * reynolds**0.55 * prandtl ** (1 / 3) * conductivity / diameter


def colburn_hougen(pair, air, outlet, side, flow, tubes):
    """The outside area in counterflow, for a saturated ideal gas."""

    def saturated(name, temperature, quality):
        return PropsSI(name, "T", temperature, "Q", quality, pair.vapour)

    of_vapour, of_gas = PropsSI("M", pair.vapour), PropsSI("M", pair.gas)
    moles = flow / ((1 - air) * of_vapour + air * of_gas)
    dew = PropsSI("T", "P", (1 - air) * PRESSURE, "Q", 1, pair.vapour)
    temperatures = dew - (dew - outlet) * np.linspace(0, 1, 41) ** 3
    shares = np.array([saturated("P", x, 1) for x in temperatures]) / PRESSURE
    steam, dry = moles * air * shares / (1 - shares) * of_vapour, moles * air * of_gas
    liquid, vapour = (np.array([saturated("H", x, quality) for x in temperatures]) for quality in (0, 1))
    enthalpy = (
        steam * vapour + (steam[0] - steam) * liquid + dry * PropsSI("C", "T", dew, "P", 1e5, pair.gas) * temperatures
    )
    coolant = np.interp(enthalpy, enthalpy[[-1, 0]], COOLANT)
    own, other = (OUTER, BORE) if side == "shell" else (BORE, OUTER)
    rest = 1 / pair.condensate + own * math.log(OUTER / BORE) / (2 * METAL) + own / other / COOLANT_FILM

    def flux(bulk, share, steam, coolant, through_gas):
        def mixed(name, weight):
            return weight * saturated(name, bulk, 1) + (1 - weight) * PropsSI(name, "T", bulk, "P", 1e5, pair.gas)

        # Herning and Zipperer's weights, which matter where the two masses are unlike.
        weight = share / (share + (1 - share) * math.sqrt(of_gas / of_vapour))
        viscosity, conductivity, heat = mixed("V", weight), mixed("L", weight), mixed("C", steam / (steam + dry))
        film, molar_mass = (
            gas_film(side, tubes, steam + dry, viscosity, heat, conductivity),
            share * of_vapour + (1 - share) * of_gas,
        )
        diffusivity = pair.diffusivity * (bulk / 298.15) ** 1.75 * 101325 / PRESSURE
        lewis = conductivity / (PRESSURE * molar_mass / (8.3145 * bulk) * heat * diffusivity)
        transfer = film / (heat * molar_mass) * lewis ** (-2 / 3)  # mol/(m² s), by Chilton and Colburn

        def imbalance(surface):
            condensing = transfer * math.log((1 - saturated("P", surface, 1) / PRESSURE) / (1 - share)) * of_vapour
            latent = saturated("H", surface, 1) - saturated("H", surface, 0)
            return (film * (bulk - surface) + condensing * latent) / through_gas - (surface - coolant) / rest

        return (brentq(imbalance, coolant, bulk) - coolant) / rest

    # The condensate lies on the wall, so the heat that cools it does not cross the gas.
    through_gas = 1 - (steam[0] - steam) * np.gradient(liquid) / np.gradient(enthalpy)
    fluxes = np.array([*map(flux, temperatures, shares, steam, coolant, through_gas)])
    return -np.trapezoid(1 / fluxes, enthalpy) * OUTER / own


CASES = [
    (0.01, 343.15, "shell", 1.5),
    (0.1, 333.15, "shell", 1.5),
    (0.4, 323.15, "shell", 1.5),
    (0.1, 353.15, "tube", 2.5),
    (0.4, 333.15, "tube", 2.5),
]


@pytest.mark.parametrize(("air", "outlet", "side", "flow"), CASES)
def test_steam_with_air_needs_the_area_of_colburn_and_hougen(air, outlet, side, flow):
    rating = rated(STEAM, air, outlet, side, flow)
    area = colburn_hougen(STEAM, air, outlet, side, flow, rating["tube_count"])
    assert rating["required_area"] == pytest.approx(area, rel=0.25)


@pytest.mark.parametrize(("gas", "outlet", "side", "flow"), [(0.8, 318.15, "shell", 1.5), (0.8, 318.15, "tube", 4.0)])
def test_toluene_in_nitrogen_needs_the_area_of_colburn_and_hougen(gas, outlet, side, flow):
    rating = rated(TOLUENE, gas, outlet, side, flow)
    area = colburn_hougen(TOLUENE, gas, outlet, side, flow, rating["tube_count"])
    assert rating["required_area"] == pytest.approx(area, rel=0.1)  # a Lewis number of 1 falls 11 % short or more


@pytest.mark.parametrize(
    ("one", "other", "temperature", "measured"),  # cm²/s at 1 atm, from Bird, Stewart and Lightfoot's table 16.2-2
    [
        ("CO2", "Nitrogen", 298.2, 0.165),
        ("Argon", "Oxygen", 293.2, 0.20),
        ("SF6", "Hydrogen", 298.2, 0.420),
        ("Methane", "Hydrogen", 298.2, 0.726),
    ],
)
def test_diffusivities_are_near_measured_ones(one, other, temperature, measured):
    diffusion = Diffusion(Mixture({one: 0.5, other: 0.5}).pure)
    conductance = diffusion.conductance(temperature, np.array([1.0, 0.0]), np.array([0.3, 0.7]))
    assert conductance * 8.3145 * temperature / 101325 == pytest.approx(1e-4 * measured, rel=0.1)
