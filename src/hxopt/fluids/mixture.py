"""Real mixtures of CoolProp's pure fluids, as gases, liquids or dense fluids."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hxopt.case.equilibrium import phase_boundary
from hxopt.case.equilibrium.deposits import Deposit, deposit_curve, freezing_point
from hxopt.case.equilibrium.mixture_state import Mixture
from hxopt.case.equilibrium.substance import shares_in
from hxopt.case.fluid import Fluid, separate_water
from hxopt.fluids.coolprop import make_state, no_transport, saturation_curve, state_row
from hxopt.fluids.mixture_transport import Transport
from hxopt.fluids.sampling import sample, with_transport
from hxopt.fluids.table import NEVER, PRESSURE_NODES, Envelope
from hxopt.support.arrays import Array
from hxopt.support.errors import CaseError
from hxopt.units.convert import show
from hxopt.units.kinds import PRESSURE

_LIQUID = 2.0  # a reduced density
_ALLOWANCE = 20.0  # K, on a dew point that is only estimated


def mixture_of(fluid: Fluid) -> Mixture:
    return Mixture(shares_in(fluid))


class _Boundary(NamedTuple):
    """Where two phases begin. Where a liquid cannot exist at all, `bubble` is zero."""

    bubble: Array
    dew: Array
    liquid_below: float = 0.0
    floor: float = 0.0  # a liquid with dissolved gas may also part as it cools
    estimated: bool = False


def _boundary(shares: dict[str, float], pressures: Array, frozen: float) -> _Boundary:
    bubble, dew = Envelope.no_saturation()
    if len(shares) == 1:
        return _Boundary(bubble, saturation_curve(make_state(*shares), pressures[-1], 1))
    line = phase_boundary.traced(shares)
    reach, last = line[-1, :2] if len(line) else (0.0, 0.0)
    has_liquid, floor = (line[:, 2] > _LIQUID).any(), 0.0
    for node, pressure in enumerate(pressures.tolist()):
        # Below freezing, the equation of state has liquids that do not exist.
        found = phase_boundary.crossings(line, pressure)
        found = [x for place, x in enumerate(found) if x.temperature > frozen or (place == 0 and x.density < _LIQUID)]
        floor = found.pop().temperature if len(found) % 2 and found[-1].density > _LIQUID and reach > pressure else 0.0
        if found:
            dew[node] = found[0].temperature
            bubble[node] = found[-1].temperature if has_liquid and len(found) > 1 else 0.0
    # A line that did not close, or was lost while it still rose, says nothing of higher pressures.
    top, closed = line[:, 0].max(initial=0), phase_boundary.is_closed(line)
    lost = (pressures > top) & (reach >= top or not closed)
    for node in np.flatnonzero(lost).tolist():
        cooling = closed and last < line[:, 1].max()
        guess = last if cooling else phase_boundary.estimate(Mixture(shares), pressures[node])[0] + _ALLOWANCE
        dew[node], bubble[node] = max(guess, last), 0.0
    if dew[-1] > 0:
        return _Boundary(bubble, dew, bubble[-1], floor, bool(lost[-1]))
    # A dense fluid counts as a liquid below about its critical temperature.
    return _Boundary(bubble, dew, line[(line[:, 2] > 1).argmax(), 1] if has_liquid else 0.0, floor)


def dry_dew_points(shares: dict[str, float], pressures: Array) -> Array:
    """Of what a wet gas holds beside its water, at these partial pressures."""
    rest = {name: share / (1 - shares["Water"]) for name, share in shares.items() if name != "Water"}
    nodes = np.maximum(np.linspace(0, 1, PRESSURE_NODES), 1e-4) * pressures.max()
    return np.interp(pressures, nodes, _boundary(rest, nodes, freezing_point(rest)).dew)


def envelope(fluid: Fluid, pressure: float) -> Envelope:
    mixture = mixture_of(fluid)
    if pressure > phase_boundary.HIGHEST:
        raise CaseError(f"a mixture has no data above {show(phase_boundary.HIGHEST, PRESSURE)}; lower inlet_pressure")
    shares = dict(zip(mixture.names, mixture.shares.tolist(), strict=True))
    pressures = np.maximum(np.linspace(0, pressure, PRESSURE_NODES), 1e-4 * pressure)
    if water := separate_water(shares):
        del shares["Water"]
    frozen = freezing_point(shares)
    rest = {name: share / (1 - water) for name, share in shares.items()}
    boundary = _boundary(rest, pressures * (1 - water), frozen)
    deposits, first = deposit_curve(mixture, pressures, boundary.dew)
    lowest = max(frozen, boundary.floor, deposits[-1] if first else 0.0)
    liquid_below = boundary.liquid_below if lowest < boundary.liquid_below else 0.0
    # What would settle out of a liquid ends its range, and is no dew point.
    dew = boundary.dew if liquid_below and first else np.maximum(boundary.dew, deposits)
    doubts = []
    if pairs := mixture.estimated_pairs():
        doubts.append(
            f"CoolProp has no data on how {', '.join(pairs[:3])}{' and more' * (len(pairs) > 3)} mix, so that is "
            "estimated. A thin gas is not affected; a dew or bubble point may be off by 10 K or more."
        )
    if boundary.estimated:
        doubts.append("its dew point at this pressure was not found, so the phase margin rests on a high estimate.")
    return Envelope(
        lowest=lowest if liquid_below or dew[-1] < 0 else 0.0,
        highest=NEVER,
        bubble=boundary.bubble,
        dew=dew,
        binding=True,
        liquid_below=liquid_below,
        molar_mass=float(mixture.shares @ [pure.molar_mass() for pure in mixture.pure]),
        fitted_to=min(pure.Tmax() for pure in mixture.pure),
        frost_below=Deposit(first).triple if first else 0.0,
        doubts="\n".join(doubts),
    )


def check_liquid(fluid: Fluid) -> None:
    if shares_in(fluid).get("Water", 0.0) > 0.01 and not fluid.has_transport:
        raise CaseError(
            "no mixing rule gives the viscosity of a solution in water, which may be three times that of its parts; "
            "take a solution that `hxopt fluids water` lists, or add your own viscosity and conductivity"
        )


def samples(fluid: Fluid, pressure: float, lowest: float, highest: float, liquid: bool) -> Array:
    if liquid:
        check_liquid(fluid)
    mixture = mixture_of(fluid)
    transport = Transport(mixture, fluid)

    def row(temperature: float) -> Sequence[float]:
        mixture.set_phase(pressure, temperature, liquid)
        return state_row(mixture.state, *transport())

    rows = with_transport(sample(row, lowest, highest), liquid)
    lacking = {name: missing for name, missing in transport.lacking.items() if missing}
    if rows is None and lacking:
        raise no_transport(", ".join(lacking), fluid, set().union(*lacking.values()), liquid)
    if rows is None:
        raise CaseError(f"{fluid.label} has no properties in CoolProp at these temperatures and this pressure")
    return rows
