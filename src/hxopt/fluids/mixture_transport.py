"""A mixture's viscosity and conductivity, from its components' in corresponding states.

CoolProp's own rule takes each component at the mixture's temperature and density, where it may have no state.
"""

from collections.abc import Callable

import CoolProp.CoolProp as CP
import numpy as np

from hxopt.case.equilibrium.mixture_state import GAS_CONSTANT, Mixture
from hxopt.case.fluid import Fluid
from hxopt.fluids.coolprop import transport
from hxopt.support.arrays import Array

_DILUTE = 1e-3  # mol/m³
_GAS_LIKE, _LIQUID_LIKE = 1.7, 2.2  # reduced densities, between which the two rules are blended
_ABOVE_CRITICAL = 1.03
_MOST_LEFT_OUT = 0.2  # of the moles


def thin_gas(pure: CP.AbstractState) -> Array:
    """At the state's temperature: Chung's viscosity without its polar terms, and the modified Eucken conductivity."""
    reduced, mass = 1.2593 * pure.T() / pure.T_critical(), pure.molar_mass()
    collisions = (
        1.16145 * reduced**-0.14874 + 0.52487 * np.exp(-0.7732 * reduced) + 2.16178 * np.exp(-2.43787 * reduced)
    )
    size = (1e6 / pure.rhomolar_critical()) ** (2 / 3)
    viscosity = 4.0785e-6 * (1 - 0.2756 * pure.acentric_factor()) * np.sqrt(1e3 * mass * pure.T()) / (size * collisions)
    return viscosity * np.array([1, (1.32 * (pure.cp0molar() - GAS_CONSTANT) + 1.77 * GAS_CONSTANT) / mass])


class Transport:
    """Each pair of values is viscosity and conductivity."""

    def __init__(self, mixture: Mixture, fluid: Fluid) -> None:
        self.mixture, self.fluid = mixture, fluid
        self.lacking: dict[str, set[str]] = {name: set() for name in mixture.names}
        self.masses = np.array([pure.molar_mass() for pure in mixture.pure])

    def _of(self, pure: CP.AbstractState) -> Array:
        values = np.array(transport(pure, self.fluid, self.lacking[pure.name()]))
        if not (values > 0).all():
            raise ValueError("no transport properties")
        return values

    def _at(self, pure: CP.AbstractState, density: float, temperature: float) -> Array:
        pure.specify_phase(CP.iphase_gas)
        pure.update(CP.DmolarT_INPUTS, density, temperature)
        return self._of(pure)

    def _thin(self, pure: CP.AbstractState, temperature: float) -> Array:
        """Estimated where CoolProp has no model, as for CO and SO₂."""
        pure.specify_phase(CP.iphase_gas)
        pure.update(CP.DmolarT_INPUTS, _DILUTE, temperature)
        values = np.array(transport(pure, self.fluid, self.lacking[pure.name()]))
        return values if (values > 0).all() else np.where(values > 0, values, thin_gas(pure))

    def _dilute(self, temperature: float) -> Array:
        """Wilke's rule."""
        values = np.array([self._thin(pure, temperature) for pure in self.mixture.pure])
        viscosity, mass_ratio, shares = values[:, 0], self.masses[:, None] / self.masses, self.mixture.shares
        wilke = (1 + np.sqrt(viscosity[:, None] / viscosity) * mass_ratio**-0.25) ** 2 / np.sqrt(8 + 8 * mass_ratio)
        return shares / (wilke @ shares) @ values

    def _mean(self, of: Callable[[CP.AbstractState, Array], Array]) -> Array:
        """By mole, of what `of` makes of a component and the factors that scale its values to the mixture's.

        A component with no model for the state is left out, if it is a minor one or far above its critical point.
        """
        state, total, counted, missed = self.mixture.state, np.zeros(2), 0.0, 0.0
        for pure, share in zip(self.mixture.pure, self.mixture.shares, strict=True):
            heavier = state.molar_mass() / pure.molar_mass()
            denser = state.rhomolar_reducing() / pure.rhomolar_critical()
            scale = (state.T_reducing() / pure.T_critical()) ** 0.5 * denser ** (2 / 3)
            try:
                total, counted = total + share * of(pure, scale * heavier ** np.array([0.5, -0.5])), counted + share
            except ValueError:
                missed += share * (state.T() < 2 * pure.T_critical())
        if missed > _MOST_LEFT_OUT or not counted:
            raise ValueError("no transport properties")
        return total / counted

    def __call__(self) -> Array:
        """At the point where the mixture's state is. NaN where the components' models fail."""
        try:
            return self._blended()
        except ValueError:
            return np.full(2, np.nan)

    def _blended(self) -> Array:
        state = self.mixture.state
        density, temperature = state.rhomolar() / state.rhomolar_reducing(), state.T() / state.T_reducing()
        critical = [(x.p_critical() / x.T_critical() / x.rhomolar_critical()) for x in self.mixture.pure]
        pressure = state.p() / (self.mixture.shares @ critical * state.T_reducing() * state.rhomolar_reducing())

        def excess(pure: CP.AbstractState, scale: Array) -> Array:
            """Over the dilute gas. It depends on density, and so little on temperature that one phase can be had."""
            own = min(max(temperature, _ABOVE_CRITICAL) * pure.T_critical(), pure.Tmax())
            return scale * (self._at(pure, density * pure.rhomolar_critical(), own) - self._at(pure, _DILUTE, own))

        def ln_liquid(pure: CP.AbstractState, scale: Array) -> Array:
            """At the same reduced temperature and pressure, as in Teja and Rice's rule."""
            own = float(np.clip(temperature * pure.T_critical(), pure.Tmin(), pure.Tmax()))
            least = pure.p_critical()
            pure.unspecify_phase()
            if own < pure.T_critical():
                pure.update(CP.QT_INPUTS, 0, own)
                least = pure.p()
                pure.specify_phase(CP.iphase_liquid)
            pure.update(CP.PT_INPUTS, max(pressure * pure.p_critical(), 1.001 * least), own)
            return np.log(scale * self._of(pure))

        liquid = float(np.interp(density, (_GAS_LIKE, _LIQUID_LIKE), (0, 1)))
        values = liquid * np.exp(self._mean(ln_liquid)) if liquid else np.zeros(2)
        return values + (1 - liquid) * (self._dilute(state.T()) + self._mean(excess)) if liquid < 1 else values
