"""A rated stream as CoolProp sees it. Nothing here comes from hxopt but the figures of the rating."""

from functools import cache

import CoolProp.CoolProp as CP
import numpy as np
from scipy.optimize import brentq


def _state_of(fluid):
    if isinstance(fluid, dict):
        state = CP.AbstractState("HEOS", "&".join(fluid["mole_fractions"]))
        state.set_mole_fractions(list(fluid["mole_fractions"].values()))
        state.specify_phase(CP.iphase_gas)
        return state
    backend, name = CP.extract_backend(fluid)
    names, shares = CP.extract_fractions(name)
    state = CP.AbstractState("HEOS" if backend == "?" else backend, names[0])
    if shares:
        state.set_mass_fractions(shares)
    return state


@cache
def _isobar(shares, pressure):
    """Enthalpy, entropy and temperature of a mixture that changes phase. Rows 11 and 40 are saturated."""
    state, rows = _state_of({"mole_fractions": dict(shares)}), []
    state.unspecify_phase()
    state.update(CP.PQ_INPUTS, pressure, 1)
    dew = state.T()
    # With inert gas, the coldest water stands for the bubble point.
    bubble = 280.0 if "Nitrogen" in dict(shares) else (state.update(CP.PQ_INPUTS, pressure, 0), state.T())[1]
    # It also bends the curve most just below the dew point, so the points crowd there.
    between = dew - (dew - bubble) * np.linspace(1, 0, 30)[1:-1] ** (2 if "Nitrogen" in dict(shares) else 1)
    pieces = np.linspace(250, bubble - 1e-3, 12), between, np.linspace(dew + 1e-3, 420, 12)
    for temperature in np.concatenate(pieces):
        state.update(CP.PT_INPUTS, pressure, temperature)
        rows.append([state.hmass(), state.smass(), temperature])
    return np.array(rows)


class Stream:
    def __init__(self, data, rating, side):
        given = data.get(f"{side}_side") or {"shell": {"fluid": "Air"}, "tube": data["hot_stream"]}[side]
        fluid, self.changes_phase = given["fluid"], bool({"phase_change", "inlet_quality"} & given.keys())
        self._state, self._mixture = _state_of(fluid), isinstance(fluid, dict)
        self._shares = tuple(fluid["mole_fractions"].items()) if self._mixture and self.changes_phase else None
        self.side, self.mass_flow = side, rating[f"{side}_mass_flow"]
        self.pressures, self.temperatures, qualities = (
            np.array([rating[f"{side}_{end}_{name}"] for end in ("inlet", "outlet")])
            for name in ("pressure", "temperature", "quality")
        )
        ends = map(self._enthalpy_and_entropy, self.pressures, self.temperatures, qualities)
        self.enthalpies, self.entropies = np.array(list(ends)).T

    def _isobar(self, pressure):
        """Between those of its two ends, since each flash of a mixture is slow."""
        first, last = (_isobar(self._shares, x) for x in self.pressures.tolist())
        return first + (last - first) * np.log(pressure / self.pressures[0]) / np.diff(np.log(self.pressures))

    def _saturated(self, pressure):
        """Enthalpy, entropy and temperature, of the liquid and of the vapour."""
        if self._shares:
            return self._isobar(pressure)[[11, 40]]
        state, rows = self._state, []
        for quality in (0, 1):
            state.update(CP.PQ_INPUTS, pressure, quality)
            rows.append([state.hmass(), state.smass(), state.T()])
        return np.array(rows)

    def _enthalpy_and_entropy(self, pressure, temperature, quality):
        state = self._state
        if self._shares:
            state.unspecify_phase()
        elif self.changes_phase:
            *mixed, boiling = np.array([1 - quality, quality]) @ self._saturated(pressure)
            if 0 < quality < 1 or (temperature - boiling) * (2 * quality - 1) < 1e-3:
                return mixed
        state.update(CP.PT_INPUTS, pressure, temperature)
        return state.hmass(), state.smass()

    def temperature(self, gain, pressure):
        """After a `gain` of heat, in watts."""
        state, enthalpy = self._state, self.enthalpies[0] + gain / self.mass_flow
        if self._shares:
            return np.interp(enthalpy, *self._isobar(pressure).T[::2])
        if self._mixture:  # CoolProp's own flash of a mixture takes seconds
            low, high = self.temperatures.min() - 30, self.temperatures.max() + 30
            return brentq(lambda t: self._enthalpy_and_entropy(pressure, t, np.nan)[0] - enthalpy, low, high, xtol=1e-6)
        state.update(CP.HmassP_INPUTS, enthalpy, pressure)
        return state.T()

    def curve(self, gain, pressures=None, points=41):
        """Temperatures from inlet to outlet at even steps of heat. The pressure falls evenly, unless it is given."""
        along = np.linspace(*(self.pressures if pressures is None else pressures), points)
        return np.array([*map(self.temperature, np.linspace(0, gain, points), along)])

    def heat_by_phase(self, pressure):
        """What it passes as a liquid, in two phases and as a vapour, if it meets saturation at this pressure."""
        bubble, dew = self._saturated(pressure)[:, 0]
        low, high = sorted(self.enthalpies)
        return self.mass_flow * np.diff(np.clip([low, bubble, dew, high], low, high))


def hot_and_cold(data, rating):
    streams = [Stream(data, rating, side) for side in ("shell", "tube")]
    return sorted(streams, key=lambda stream: -stream.temperatures[0])
