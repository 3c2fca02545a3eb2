"""From the local states to each zone's overall coefficient and pressure drops."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from hxopt.arrays import SINGLE, Array
from hxopt.compiled import compiled, unsigned
from hxopt.fluids.flow import Flow, Service
from hxopt.geometry.exchanger import Exchanger
from hxopt.thermal.bank import Bank
from hxopt.thermal.grid import Grid, PerZone, totals
from hxopt.thermal.ideal_bank import Fit
from hxopt.thermal.local import Film, Local
from hxopt.thermal.shell_side import SHELL_METHODS, ShellZones
from hxopt.thermal.tube_side import FRICTION_LAWS, TUBE_METHODS, Tubes, TubeZones, friction_and_loss

_INLET_HEADS, _OUTLET_HEADS = 1.0, 0.5  # lost in a nozzle


@dataclass(frozen=True)
class Model:
    """The choice of methods."""

    shell_side: str
    tube_side: str
    tube_friction: str
    wall_correction: bool
    cleanliness: Array
    return_loss: Array


@dataclass(frozen=True)
class Transfer:
    """One array element per zone."""

    overall: Array
    shell_share: Array  # of the temperature difference, that lies across each film
    tube_share: Array
    shell_drop: Array  # with the nozzles' share
    tube_drop: Array
    shell: ShellZones
    tube: TubeZones
    crossing_drop: Array
    window_drop: Array
    tube_bundle_drop: Array


class Constants:
    """All that stays the same while designs iterate, one array element per design."""

    def __init__(self, unit: Exchanger, service: Service, model: Model) -> None:
        shell, tube = service.shell, service.tube
        self.model, self.service = model, service
        self.bank, self.fit = Bank(unit, shell.mass_flow), Fit(unit.layout, unit.tube_pitch / unit.tube_diameter)
        self.tubes = Tubes(unit, tube.mass_flow, service.sign < 0, model.return_loss)
        self.diameter_ratio = unit.tube_diameter / unit.bore
        self.fixed_resistance = shell.fouling + unit.wall_resistance + tube.fouling * self.diameter_ratio
        self.shells = unit.shells.astype(np.int64)
        self.shell_head, self.tube_head = _head(shell, unit.shell_nozzle), _head(tube, unit.tube_nozzle)


def _head(flow: Flow, bore: Array) -> Array:
    """A nozzle's velocity head times density."""
    return (flow.mass_flow / (np.pi / 4 * bore**2)) ** 2 / 2


@compiled
def _in_series(first: Array, shell_film: Array, tube_film: Array, diameter_ratio: Array, fixed_resistance: Array,
               cleanliness: Array) -> tuple[Array, Array, Array]:  # fmt: skip
    """Each zone's overall coefficient on the outside area, and its films' shares of the resistance."""
    overall, shell_share, tube_share = np.empty((3, len(shell_film)))
    for i in range(len(cleanliness)):
        ratio, fixed, clean = diameter_ratio[i], fixed_resistance[i], cleanliness[i]
        for z in range(unsigned(first[i]), unsigned(first[i + 1])):
            outside, inside = np.float64(shell_film[z]), tube_film[z] / ratio
            scale = clean / (inside + outside + fixed * inside * outside)
            overall[z], shell_share[z], tube_share[z] = scale * inside * outside, scale * inside, scale * outside
    return overall, shell_share, tube_share


class Zones:
    """The designs that still iterate, with their constants spread over their zones."""

    def __init__(self, constants: Constants, designs: Array, grid: Grid) -> None:
        self.constants, self.designs, self.grid = constants, designs, grid
        self.sizes = np.diff(grid.first)
        self.service = constants.service.take(designs)
        self.bank = cast(Bank, PerZone(constants.bank, designs, self.sizes))
        self.fit = cast(Fit, PerZone(constants.fit, designs, self.sizes))
        self.tubes = cast(Tubes, PerZone(constants.tubes, designs, self.sizes))
        self.tube_flux = self.tubes.single_tube_flux / grid.tubes.astype(SINGLE)
        self._length_in_bores = (grid.area / grid.tubes).astype(SINGLE) * self.tubes.bores_per_area
        self._window_share = np.where(grid.at_end, self.bank.per_pass / 2, self.bank.per_pass)

        # Each shell's first and last zone along either stream carries a nozzle.
        shells = constants.shells[designs]
        span, owner = np.repeat(self.sizes // shells, shells), np.tile(np.repeat(designs, shells), 2)
        ends, heads = np.cumsum(span), np.repeat([_INLET_HEADS, _OUTLET_HEADS], len(span))
        self._shell_nozzles = np.concatenate([ends - span, ends - 1])
        self._tube_nozzles = grid.path[self._shell_nozzles]
        self._shell_heads, self._tube_heads = heads * constants.shell_head[owner], heads * constants.tube_head[owner]

    def total(self, values: Array, weights: Array | None = None) -> Array:
        return totals(self.grid.first, values, weights)

    def transfer(self, shell: Local, tube: Local, walls: tuple[Array, Array]) -> Transfer:
        constants, model, service = self.constants, self.constants.model, self.service
        shell_wall, tube_wall = walls if model.wall_correction else (None, None)
        outside = ShellZones(self.bank, self.fit, Film(service.shell.table, shell, shell_wall))
        inside = TubeZones(self.tubes, self.tube_flux, Film(service.tube.table, tube, tube_wall))
        crossing = window = shell_drop = bundle = tube_drop = np.zeros(len(self.tube_flux), SINGLE)
        shell_film = tube_film = None

        if not service.shell.isothermal:
            method = SHELL_METHODS[model.shell_side]
            shell_film, volume = method.film(outside), 1 / shell.density
            central, end, window = method.drop(outside)
            crossing = np.where(self.grid.at_end, end, central) * self.bank.per_pass * volume
            window = window * self._window_share * volume
            shell_drop = crossing + window
            shell_drop[self._shell_nozzles] += self._shell_heads * volume[self._shell_nozzles]
        if not service.tube.isothermal:
            tube_film = TUBE_METHODS[model.tube_side].film(inside)
            friction, loss = friction_and_loss(inside, FRICTION_LAWS[model.tube_friction])
            heads = friction * self._length_in_bores + loss * self.grid.opens_pass
            bundle = heads * self.tube_flux**2 / (2 * tube.density)
            tube_drop = bundle.copy()
            tube_drop[self._tube_nozzles] += self._tube_heads / tube.density[self._tube_nozzles]

        if shell_film is None or not np.isnan(service.shell.film_coefficient).all():
            shell_film = service.shell.film_coefficient.repeat(self.sizes)
        if tube_film is None or not np.isnan(service.tube.film_coefficient).all():
            tube_film = service.tube.film_coefficient.repeat(self.sizes)
        fixed = (x[self.designs] for x in (constants.diameter_ratio, constants.fixed_resistance, model.cleanliness))
        overall, shell_share, tube_share = _in_series(self.grid.first, shell_film, tube_film, *fixed)
        return Transfer(
            overall, shell_share, tube_share, shell_drop, tube_drop, outside, inside, crossing, window, bundle
        )
