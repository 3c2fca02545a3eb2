"""Filling the table of a mixture that may boil or condense, from its equation of state."""

from collections.abc import Sequence

import numpy as np

from hxopt.case import wet_nodes
from hxopt.case.equilibrium import phase_boundary
from hxopt.case.equilibrium.condensing import Phase, Solution, Split, WetGas, condensing
from hxopt.case.equilibrium.deposits import deposit_of, freezing_point
from hxopt.case.equilibrium.mixture_state import Mixture
from hxopt.case.equilibrium.substance import shares_in
from hxopt.case.fluid import Fluid
from hxopt.case.wet_nodes import LEWIS, LIQUID_FROM, MOLAR_MASS, VAPOUR_FROM
from hxopt.fluids import phase_sampling
from hxopt.fluids.coolprop import make_state
from hxopt.fluids.diffusion import Diffusion
from hxopt.fluids.mixture import check_liquid, dry_dew_points
from hxopt.fluids.mixture_transport import Transport
from hxopt.fluids.phase_sampling import NARROWEST, Source, thermal
from hxopt.fluids.phases import FAR_FROM_CRITICAL, LIQUID, VAPOUR, level_pressures
from hxopt.fluids.table import ENTHALPY, LEAST_PRESSURE, TEMPERATURE, Envelope
from hxopt.support.arrays import Array
from hxopt.support.cache import Entry
from hxopt.support.errors import CaseError
from hxopt.units.convert import celsius, show
from hxopt.units.kinds import PRESSURE

_OWN_CURVE = 'give its heat-release curve from a process simulator, as in fluid = { curve = "stream.csv" }'
_LEAST_REACH = 0.8  # of the inlet pressure, down to which a table must hold
_NEARLY_STRAIGHT = 2.0  # K of glide


class _Sampler:
    def __init__(self, fluid: Fluid) -> None:
        self.fluid, self.shares = fluid, shares_in(fluid)
        self.way, self.mixture = condensing(self.shares), Mixture(self.shares)
        self.whole = self.mixture.shares
        self._rules = [Transport(self.mixture, fluid.of_phase(phase)) for phase in (LIQUID, VAPOUR)]
        self._diffusion = Diffusion(self.mixture.pure)

    def _straight(self, pressure: float) -> list[Split]:
        """Near a narrow blend's critical point, where its two phases are too alike to be told apart."""
        ends = []
        for quality, temperature in (1.0, self.way.dew_point(pressure)), (0.0, self.way.bubble_point(pressure)):
            self.mixture.compose(self.whole)
            self.mixture.set_phase(pressure, temperature, not quality)
            phase = Phase(self.whole, self.mixture.state.rhomolar())
            ends.append(Split(temperature, self.mixture.state.hmass(), quality, phase, phase))
        return [x._replace(liquid=ends[1].liquid, vapour=ends[0].vapour) for x in ends]

    def splits(self, pressure: float, lowest: float) -> list[Split]:
        """From the coldest to the dew point."""
        dew = self.way.dew_point(pressure)
        narrow = dew - self.way.bubble_point(pressure) < _NEARLY_STRAIGHT
        try:
            found = self.way.curve(pressure, max(min(lowest, dew - NARROWEST), 0.4 * dew))
        except ValueError:
            found = []
        if narrow and (not found or found[-1].quality > 0):
            found = self._straight(pressure)
        if len(found) < 2 or found[-1].enthalpy >= found[0].enthalpy:
            raise ValueError("no two phases")
        return found[::-1]

    def _properties(self, phase: int, own: Phase, temperature: float) -> Sequence[float]:
        if phase == LIQUID and isinstance(self.way, WetGas):
            temperature = max(temperature, deposit_of("Water").triple)
        self.mixture.compose(own.shares)
        self.mixture.pressure(own.density, temperature)
        return own.density * self.mixture.state.molar_mass(), self.mixture.state.cpmass(), *self._rules[phase]()

    def rows(self, splits: list[Split]) -> Array:
        """Where a transport model fails, the nearest value stands in."""
        rows = np.array(
            [
                (
                    *x[:2],
                    *self._properties(LIQUID, x.liquid, x.temperature),
                    *self._properties(VAPOUR, x.vapour, x.temperature),
                    x.quality,
                    self.mixture.state.molar_mass(),
                    self._diffusion.conductance(x.temperature, x.liquid.shares, x.vapour.shares),
                )
                for x in splits
            ]
        )
        for column in rows.T[LIQUID_FROM : VAPOUR_FROM + 4]:
            if (good := column > 0).any():
                column[:] = np.interp(rows[:, ENTHALPY], rows[good, ENTHALPY], column[good])
        heat, conductivity = rows[:, VAPOUR_FROM + 1] * rows[:, MOLAR_MASS], rows[:, VAPOUR_FROM + 3]
        rows[:, LEWIS] = np.nan_to_num(conductivity / (heat * rows[:, LEWIS]), nan=1.0)
        return rows

    def source(self, curves: dict[float, list[Split]], wet: dict[float, Array]) -> Source:
        def row(pressure: float, temperature: float, phase: int, saturated: bool) -> Sequence[float]:
            if saturated:
                node = wet[pressure][-phase]
                return *node[:LIQUID_FROM], *node[VAPOUR_FROM if phase else LIQUID_FROM :][:4]
            end = curves[pressure][-phase]
            if end.quality != phase:
                raise ValueError("no bubble point")
            self.mixture.compose(end.vapour.shares if phase else end.liquid.shares)
            self.mixture.pressure((end.vapour if phase else end.liquid).density, end.temperature)
            offset = end.enthalpy - self.mixture.state.hmass()  # of a trace of gas
            self.mixture.set_phase(pressure, temperature, phase == LIQUID)
            own = thermal(self.mixture.state)
            return own[0], own[1] + offset, *own[2:], *self._rules[phase]()

        return Source(lambda pressure, phase: float(wet[pressure][-phase, TEMPERATURE]), row)

    def curves(self, pressure: float, lowest: float) -> dict[float, list[Split]]:
        """At each level, of as wide a range of pressures as can be had."""
        least = LEAST_PRESSURE * pressure
        while least < _LEAST_REACH * pressure:
            found: dict[float, list[Split]] = {}
            try:
                for level in level_pressures(pressure, least).tolist():
                    # If the first level has a bubble point, all are followed to theirs.
                    found[level] = self.splits(level, 0.0 if found and found[pressure][0].quality == 0 else lowest)
                return found
            except ValueError:
                least = min(found, default=pressure)
        raise CaseError(
            f"the two phases of {self.fluid.label} could not be found at {show(pressure, PRESSURE)}; it may be near "
            f"its critical point, or part into two liquids. Change the pressure, or {_OWN_CURVE}"
        )

    def limit(self, curves: dict[float, list[Split]], pressure: float, lowest: float) -> tuple[float, str]:
        """The temperature below which the curve does not hold, and why."""
        splits = curves[pressure]
        liquid = {name: x for name, x in zip(self.shares, splits[0].liquid.shares.tolist(), strict=True) if x > 0}
        limits = [(freezing_point(liquid), "")]
        stops = [x[0].temperature for p, x in curves.items() if p >= _LEAST_REACH * pressure and x[0].quality > 0]
        if max(stops, default=0.0) > lowest + 1:
            limits.append((max(stops), f"Its phases could not be followed further; {_OWN_CURVE}"))
        if isinstance(self.way, WetGas):
            dry = np.array([1 - x.vapour.shares @ x.liquid.shares for x in splits])
            own = np.array([x.temperature for x in splits])
            gap = own - dry_dew_points(self.shares, pressure * dry)
            second = f"Below that, a second liquid condenses beside the water; {_OWN_CURVE}"
            if (gap < 0).any():
                limits.append(
                    (float(np.interp(0, gap[(at := np.flatnonzero(gap < 0)[-1]) :][:2], own[at:][:2])), second)
                )
        return max(limits)

    def check_one_liquid(self, pressure: float) -> None:
        water = self.shares["Water"]
        own = deposit_of("Water").temperature(np.array(water * pressure))
        if (rest := dry_dew_points(self.shares, np.array([(1 - water) * pressure]))[0]) > own:
            raise CaseError(
                f"{self.fluid.label} gives two liquids: it begins to condense at {celsius(rest)}, before its water "
                f"does. Leave out the water if it is a trace, or {_OWN_CURVE}"
            )

    def critical_pressure(self, pressure: float) -> float:
        """Kay's mean, which is what the correlations take. A wide mixture has two phases far above that."""
        if not isinstance(self.way, Solution):
            return max(make_state("Water").p_critical(), 1.02 * pressure)
        mean = float(self.whole @ [pure.p_critical() for pure in self.mixture.pure])
        top = self.way.line[:, 0].max() if phase_boundary.is_closed(self.way.line) else np.inf
        return max(mean, pressure / max(pressure / top, FAR_FROM_CRITICAL), 1.02 * pressure)


def states(fluid: Fluid, pressure: float, lowest: float, highest: float, envelope: Envelope) -> Entry:
    sampler = _Sampler(fluid)
    if isinstance(sampler.way, Solution):
        check_liquid(fluid)
    else:
        sampler.check_one_liquid(pressure)
    curves = sampler.curves(pressure, lowest)
    limit, beyond = sampler.limit(curves, pressure, lowest)
    wet = {level: wet_nodes.on_nodes(sampler.rows(splits), lowest) for level, splits in curves.items()}
    record = phase_sampling.single_phases(fluid, sampler.source(curves, wet), list(curves), (lowest, highest), envelope)
    pures = [make_state(name) for name in sampler.shares]
    nodes = np.array(list(wet.values()))
    for level in range(1, len(nodes)):
        nodes[level] = np.where(np.isnan(nodes[level]), nodes[level - 1], nodes[level])
    top, bubble = curves[pressure], sampler.way.bubble_point(pressure)
    return record | {
        "wet": nodes,
        "tension": np.array(
            [phase_sampling.tension(x[0].liquid.shares, pures, x[0].temperature) for x in curves.values()]
        ),
        "critical_pressure": np.array(sampler.critical_pressure(pressure)),
        "range": np.array(top[-1].temperature - (bubble if bubble > limit else top[0].temperature)),
        "water": np.array(isinstance(sampler.way, WetGas)),
        "lowest": np.array(limit),
        "beyond": np.array(beyond),
    }
