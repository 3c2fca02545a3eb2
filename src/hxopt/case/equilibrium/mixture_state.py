"""CoolProp's equation of state of a mixture, asked only by density and temperature.

That needs no iteration. CoolProp's own flashes of mixtures are slow, and may fail or end on a false root.
"""

import atexit
import gc
import re
from collections.abc import Iterable
from itertools import combinations

import CoolProp.CoolProp as CP
import numpy as np

from hxopt.support.arrays import Array
from hxopt.support.errors import CaseError

GAS_CONSTANT = 8.314462618
_estimated: set[frozenset[str]] = set()  # pairs of CAS numbers; CoolProp keeps a rule for the rest of the process

# SciPy's root finders leave cycles that hold CoolProp's states, and CoolProp reports each one that outlives Python.
atexit.register(gc.collect)


def _state(name: str) -> CP.AbstractState:
    """A pair without fitted parameters gets the Lorentz-Berthelot rule."""
    while True:
        try:
            return CP.AbstractState("HEOS", name)
        except ValueError as error:
            pair = re.search(r"binary pair \[(.+?),(.+?)\]", str(error))
            if not pair or frozenset(pair.groups()) in _estimated or ".PPF" in pair[0].upper():
                raise CaseError(f"CoolProp cannot mix {name.replace('&', ', ')}; give own data in its place") from None
            CP.apply_simple_mixing_rule(pair[1], pair[2], "Lorentz-Berthelot")
            _estimated.add(frozenset(pair.groups()))


def components(shares: Iterable[tuple[str, float]]) -> dict[str, float]:
    """The mole fractions of pure substances: air and the blends are taken apart."""
    found: dict[str, float] = {}
    blends = CP.get_global_param_string("predefined_mixtures").split(",")
    for name, share in shares:
        parts = {name: 1.0}
        if (blend := f"{name.removesuffix('.mix')}.mix") in blends:
            state = _state(blend)
            parts = dict(zip(state.fluid_names(), state.get_mole_fractions(), strict=True))
        for part, fraction in parts.items():
            found[part] = found.get(part, 0) + share * fraction
    return {name: share / sum(found.values()) for name, share in found.items() if share > 0}


class Mixture:
    """Densities are molar. `state` is left at the last point that was asked for."""

    def __init__(self, shares: dict[str, float]) -> None:
        self.names = list(shares)
        self.pure = [CP.AbstractState("HEOS", name) for name in shares]
        self.state = _state("&".join(shares))
        self.state.specify_phase(CP.iphase_gas)  # any phase: it only keeps CoolProp from looking for one
        self.compose(np.array(list(shares.values())))

    def compose(self, amounts: Array) -> None:
        self.shares = amounts / amounts.sum()
        self.state.set_mole_fractions(self.shares.tolist())

    def estimated_pairs(self) -> list[str]:
        numbers = {name: CP.get_fluid_param_string(name, "CAS") for name in self.names}
        return [f"{a} with {b}" for a, b in combinations(numbers, 2) if {numbers[a], numbers[b]} in _estimated]

    def pressure(self, density: float, temperature: float) -> float:
        self.state.update(CP.DmolarT_INPUTS, density, temperature)
        return self.state.p()

    def fugacities(self) -> Array:
        return np.array([self.state.fugacity(i) for i in range(len(self.names))])

    def root(self, pressure: float, temperature: float, liquid: bool) -> float | None:
        """The density on the isotherm's liquid or gas branch, if that reaches the pressure.

        Short steps from the branch's outer end cannot pass over to the false loops between the two.
        """
        self.pressure(1e-3, temperature)
        critical = self.state.rhomolar_reducing()
        density = 3.5 * critical if liquid else min(pressure / (GAS_CONSTANT * temperature), 0.01 * critical)
        for _ in range(100):
            excess = self.pressure(density, temperature) - pressure
            slope = self.state.first_partial_deriv(CP.iP, CP.iDmolar, CP.iT)
            if not slope > 0:
                return None
            if abs(excess / slope) < 1e-10 * density:
                return density
            density -= max(min(excess / slope, 0.15 * critical, density / 2), -0.1 * critical)
        return None

    def set_phase(self, pressure: float, temperature: float, liquid: bool) -> None:
        """Go to the phase that is asked for. A dense fluid has one root, which either branch may lead to."""
        if not (self.root(pressure, temperature, liquid) or self.root(pressure, temperature, not liquid)):
            raise ValueError("no single phase")
