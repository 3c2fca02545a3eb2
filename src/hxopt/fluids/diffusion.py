"""Diffusion in a gas, by Fuller, Ensley and Giddings (1969), as in Poling's Properties of Gases and Liquids, 11-4.

A dense gas is taken to keep a thin one's product of density and diffusivity.
"""

import re

import CoolProp.CoolProp as CP
import numpy as np

from hxopt.case.equilibrium.mixture_state import GAS_CONSTANT
from hxopt.support.arrays import Array

_ATOMS = {"C": 15.9, "H": 2.31, "O": 6.11, "N": 4.54, "F": 14.7, "Cl": 21.0, "Br": 21.9, "I": 29.8, "S": 22.9}
_MOLECULES = {
    **{"Helium": 2.67, "Neon": 5.98, "Argon": 16.2, "Krypton": 24.5, "Xenon": 32.7, "Hydrogen": 6.12},
    **{"Deuterium": 6.84, "Nitrogen": 18.5, "Oxygen": 16.3, "CarbonMonoxide": 18.0, "CarbonDioxide": 26.9},
    **{"NitrousOxide": 35.9, "Ammonia": 20.7, "Water": 13.1, "SulfurHexafluoride": 71.3, "Chlorine": 38.4},
    "SulfurDioxide": 41.8,
}
_RING = -18.3  # an aromatic one, or one with oxygen
_OF_CRITICAL = 0.35e6  # mol/m³: hexane's and toluene's volume over their critical volume


def _volume(pure: CP.AbstractState) -> float:
    """Fuller has none for silicon, so a siloxane's follows from its critical volume."""
    if (name := pure.name().removeprefix("Ortho").removeprefix("Para").removeprefix("Heavy")) in _MOLECULES:
        return _MOLECULES[name]
    atoms = re.findall(r"([A-Z][a-z]?)(?:_\{)?([0-9]*)", CP.get_fluid_param_string(name, "formula"))
    if not atoms or any(atom not in _ATOMS for atom, _ in atoms):
        return _OF_CRITICAL / pure.rhomolar_critical()
    ring = re.search(r"c1|1.*O.*1", CP.get_fluid_param_string(name, "SMILES"))
    return sum(_ATOMS[atom] * int(count or 1) for atom, count in atoms) + _RING * bool(ring)


class Diffusion:
    def __init__(self, pures: list[CP.AbstractState]) -> None:
        per_gram, sizes = np.array([(1e-3 / pure.molar_mass(), np.cbrt(_volume(pure))) for pure in pures]).T
        # Of each pair: T^1.75 over pressure times diffusivity.
        self._friction = (sizes[:, None] + sizes) ** 2 / (0.01013 * np.sqrt(per_gram[:, None] + per_gram))

    def conductance(self, temperature: float, liquid: Array, vapour: Array) -> float:
        """Molar density times diffusivity, in mol/(m s), for a `liquid` that condenses from a `vapour`.

        As in Maxwell and Stefan's equations, each pair counts by how fast the one moves through the other.
        """
        slip = np.abs(np.outer(liquid, vapour) - np.outer(vapour, liquid)) + 1e-30
        return float(temperature**0.75 / GAS_CONSTANT / np.average(self._friction, weights=slip))
