"""Low fins: their sizes and what cannot be made, and the film apart from their own resistance."""

from dataclasses import replace

import numpy as np

from hxopt.case.stream import Stream
from hxopt.correlations.low_fins import FLOODING_TENSION
from hxopt.exchangers.faults import Check, Faults
from hxopt.exchangers.metal import Metal
from hxopt.exchangers.shell_and_tube.flow.outside import fin_loss
from hxopt.exchangers.shell_and_tube.geometry.exchanger import Exchanger
from hxopt.exchangers.shell_and_tube.geometry.fins import FINS, fin_efficiency, fin_resistance, sold_sizes
from hxopt.exchangers.shell_and_tube.inputs import GeometryInputs
from hxopt.exchangers.shell_and_tube.keys import ShellAndTubeCase
from hxopt.exchangers.shell_and_tube.steps.heat_transfer import HeatTransfer
from hxopt.fluids.phases import PhaseTable
from hxopt.fluids.table import CONDUCTIVITY
from hxopt.quantities.common import ByPhase
from hxopt.support.arrays import Array, given_or, nan
from hxopt.units.convert import mm
from hxopt.units.kinds import INCH

_DENSITIES = 11 / INCH, 43 / INCH
_DIAMETERS = 9.5e-3, 32e-3
_MOST_SOLID = 0.6  # of the length, that the fins take up
_HEAVY_FOULING = 0.0005  # m² K/W, which would fill the gaps
_LIGHT_FOULING = 0.0002  # beyond it, a finned bundle must come out to be washed


def with_fin_sizes(given: GeometryInputs, metal: Metal, faults: Faults) -> GeometryInputs:
    """The catalogue's, where the case gives none of its own."""
    own = np.array([given.fin_density, given.fin_height, given.fin_thickness])
    if not (given.fins.any() or np.isfinite(own).any()):
        return given
    density, height, thickness = sizes = given_or(own, np.array(sold_sizes(given.fins, given.tube_diameter)))
    tube, wall, fins = (
        given.tube_diameter,
        given.tube_wall,
        np.where(np.isfinite(own).any(axis=0), len(FINS) - 1, given.fins),
    )

    def unsold(failed: Array, cause: str) -> Check:
        return Check(failed & (height > 0), "no tube is sold with such fins", lambda i: f"geometry.{cause}")

    faults.refuse(
        Check(
            (fins > 0) & np.isnan(sizes).any(axis=0),
            "the fins lack a size",
            lambda i: "geometry: own fins need a fin_density, a fin_height and a fin_thickness; or name sold fins",
        ),
        Check(
            2 * (height + wall) >= tube,
            "the fins leave no bore",
            lambda i: (
                f"geometry.fin_height = {mm(height[i])} and the tube_wall of {mm(wall[i])} under the fins leave "
                f"no bore in a tube_diameter of {mm(tube[i])}, which is over them"
            ),
        ),
        Check(
            height > metal.highest_fin * 1.001,
            "the tubes' metal is not sold with such fins",
            lambda i: (
                f"geometry.fins (or fin_height) has fins of {mm(height[i])}, but tubes of this tube_material are "
                f'sold with fins of up to {mm(metal.highest_fin[i])}; take lower ones, such as "28 fpi"'
            ),
        ),
        unsold(
            np.abs(np.clip(density, *_DENSITIES) / density - 1) > 0.01,
            "fin_density must be from 11 to 43 /in, as low fins are sold",
        ),
        unsold(
            density * thickness > _MOST_SOLID, "fin_thickness leaves too little room between fins of this fin_density"
        ),
        unsold(np.clip(tube, *_DIAMETERS) != tube, "tube_diameter must be from 9.5 to 32 mm for low fins"),
    )
    return replace(given, fins=fins, fin_density=density, fin_height=height, fin_thickness=thickness)


def keeps_fins_clear(stream: Stream) -> bool:
    """Water floods the fins as it condenses, and a brush cannot reach between them."""
    steam = stream.is_water and stream.changes_phase
    return not (steam or stream.isothermal or stream.cleaning == "mechanical" or stream.fouling >= _HEAVY_FOULING)


def service_ratio(case: ShellAndTubeCase, unit: Exchanger, rated: HeatTransfer, metal: Metal) -> Array:
    """No published case checks boiling on fins. A refinery pulls a finned bundle, and would corrode steel fins away."""
    stream, daring = case.shell_side, case.methods.lets_fins_boil
    flow, suits = rated.service.shell, np.full(len(unit.finned), keeps_fins_clear(stream))
    if isinstance(flow.table, PhaseTable):
        suits &= np.where(rated.service.sign > 0, daring, flow.table.states.tension[0] <= FLOODING_TENSION)
    refinery = case.construction.tema_class == "R"
    suits &= unit.u_tube | unit.floating | (stream.fouling <= _LIGHT_FOULING and not refinery)
    suits &= ~(refinery & metal.is_steel)
    return np.where(unit.finned, 2.0 * ~(suits & (flow.table.liquid or not stream.is_water)), np.nan)


def apart_from_fins(unit: Exchanger, rated: HeatTransfer) -> HeatTransfer:
    """The network knows the film and the fins only together. Results give the film, and the fins with the wall."""
    if not unit.finned.any():
        return rated
    loss, layers = fin_loss(unit, rated.service), rated.resistances

    def film(together: Array) -> Array:
        found = together
        for _ in range(8):
            found = together * (1 + found * fin_resistance(loss, found))
        return found

    def films(phases: ByPhase) -> ByPhase:
        return replace(phases, **{name: film(x) for name, x in vars(phases).items() if name.endswith("_coefficient")})

    gain = film(rated.shell.coefficient) / rated.shell.coefficient
    outside, shell_phases = layers.resistance_shell_film / gain, films(rated.shell_phases)
    return replace(
        rated,
        shell=replace(rated.shell, coefficient=rated.shell.coefficient * gain),
        shell_phases=shell_phases,
        phases=shell_phases if rated.phases is rated.shell_phases else rated.phases,
        resistances=replace(
            layers,
            resistance_shell_film=outside,
            resistance_wall=layers.resistance_wall + layers.resistance_shell_film - outside,
        ),
        bell_delaware=replace(rated.bell_delaware, ideal_coefficient=rated.bell_delaware.ideal_coefficient * gain),
    )


def efficiency(unit: Exchanger, rated: HeatTransfer) -> Array:
    if not unit.finned.any():
        return np.ones(len(unit.finned))
    return fin_efficiency(fin_loss(unit, rated.service), rated.shell.coefficient)


def layer_ratio(unit: Exchanger, rated: HeatTransfer) -> Array:
    """Past 1, the layers of two fins have met, and the liquid between them hardly moves."""
    flow = rated.service.shell
    if not (unit.finned.any() and flow.table.liquid):
        return nan(len(unit.finned))
    layer = flow.table.at(CONDUCTIVITY, flow.enthalpy) / rated.shell.coefficient
    return np.where(unit.finned, layer / (1 / unit.fin_density - unit.fin_thickness), np.nan)
