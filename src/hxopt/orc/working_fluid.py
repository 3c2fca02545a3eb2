"""The states of a cycle's working fluid.

Only saturated states and those at a pressure and a temperature are asked of CoolProp. Its flashes by enthalpy or
entropy fail for blends, and near the critical point.
"""

from contextlib import suppress
from functools import lru_cache
from threading import get_ident
from typing import Literal, NamedTuple

import numpy as np

from hxopt.case.equilibrium.deposits import freezing_point
from hxopt.case.equilibrium.substance import Pure, shares_in, substance_of
from hxopt.case.fluid import Fluid

_CLOSE = 1e-7  # K


class State(NamedTuple):
    temperature: float
    pressure: float
    enthalpy: float
    entropy: float


class WorkingFluid:
    """An `end` is 0 for the bubble point and 1 for the dew point."""

    def __init__(self, fluid: Fluid) -> None:
        self.substance = substance = substance_of(fluid)
        self.critical_temperature, self.critical_pressure = substance.critical_temperature, substance.critical_pressure
        self.label, self.highest = fluid.label, substance.highest
        self.lowest = substance.lowest if isinstance(substance, Pure) else freezing_point(shares_in(fluid))

    def _last(self, pressure: float) -> State:
        state = self.substance.state
        return State(state.T(), pressure, state.hmass(), state.smass())

    def liquid(self, pressure: float, temperature: float) -> State:
        self.substance.set_phase(pressure, temperature, liquid=True)
        return self._last(pressure)

    def vapour(self, pressure: float, temperature: float) -> State:
        self.substance.set_phase(pressure, temperature, liquid=False)
        return self._last(pressure)

    def saturated(self, pressure: float, end: int) -> State:
        self.substance.set_saturated(pressure, end)
        return self._last(pressure)

    def saturated_at(self, temperature: float, end: int) -> State:
        return self.saturated(self.substance.pressure(temperature, end), end)

    def _flash(self, pressure: float, known: Literal["enthalpy", "entropy"], value: float, near: float) -> State:
        """Between the phases by the lever rule, and in one phase by Newton's method from the temperature `near`."""
        bubble, dew = self.saturated(pressure, 0), self.saturated(pressure, 1)
        quality = (value - getattr(bubble, known)) / (getattr(dew, known) - getattr(bubble, known))
        if 0 <= quality <= 1:
            return State(*(one + quality * (other - one) for one, other in zip(bubble, dew, strict=True)))
        at, edge, own_side = (self.liquid, bubble, min) if quality < 0 else (self.vapour, dew, max)
        for _ in range(50):
            state = at(pressure, own_side(near, edge.temperature))
            slope = self.substance.state.cpmass() / (state.temperature if known == "entropy" else 1)
            near = state.temperature + (value - getattr(state, known)) / slope
            if abs(own_side(near, edge.temperature) - state.temperature) < _CLOSE:
                return state._replace(**{known: value})
        raise ValueError(f"none has that {known}")

    def isentropic(self, inlet: State, pressure: float) -> State:
        return self._flash(pressure, "entropy", inlet.entropy, inlet.temperature)

    def after_heat(self, inlet: State, pressure: float, gain: float) -> State:
        return self._flash(pressure, "enthalpy", inlet.enthalpy + gain, inlet.temperature)

    def volume(self, state: State) -> float:
        """Of a kilogram of vapour. Any drops in it count as nothing."""
        bubble, dew = self.saturated(state.pressure, 0), self.saturated(state.pressure, 1)
        self.vapour(state.pressure, max(state.temperature, dew.temperature))
        quality = min((state.enthalpy - bubble.enthalpy) / (dew.enthalpy - bubble.enthalpy), 1)
        return quality / self.substance.state.rhomass()

    def after_machine(self, inlet: State, pressure: float, factor: float) -> State:
        """Past a pump or a turbine, whose change of enthalpy is `factor` times the isentropic one."""
        ideal = self.isentropic(inlet, pressure)
        enthalpy = inlet.enthalpy + factor * (ideal.enthalpy - inlet.enthalpy)
        return self._flash(pressure, "enthalpy", enthalpy, ideal.temperature)

    def dome(self, bottom: float) -> list[State]:
        """From a pressure up the saturated liquid, and down the vapour. Points that are not found are left out."""
        top, states = 0.999 * self.critical_pressure, []
        pressures = top * (bottom / top) ** np.linspace(1, 0, 60) ** 3
        for end, side in enumerate((pressures, pressures[::-1])):
            for pressure in side.tolist():
                with suppress(ValueError):
                    states.append(self.saturated(pressure, end))
        return states


@lru_cache(maxsize=16)
def _kept(fluid: Fluid, _thread: int) -> WorkingFluid:
    return WorkingFluid(fluid)


def working_fluid(fluid: Fluid) -> WorkingFluid:
    """One for each thread, since it holds CoolProp's state, which is slow to make."""
    return _kept(fluid, get_ident())
