"""From the local states to each zone's overall coefficient and pressure drops."""

from dataclasses import dataclass
from typing import NamedTuple, cast

import numpy as np

from hxopt.correlations.closed_forms import log_mean
from hxopt.correlations.film import Film
from hxopt.correlations.free_convection import grashof
from hxopt.correlations.tube_friction import FRICTION_LAWS, TRANSITION, darcy, end_losses
from hxopt.correlations.tube_side import TUBE_METHODS, TubeFlow
from hxopt.fluids import table as column
from hxopt.fluids.flow import Flow, Service
from hxopt.support.arrays import SINGLE, Array, bridge, given_or
from hxopt.support.compiled import compiled, unsigned
from hxopt.thermal.grid import Plumbing, SpreadOverZones, build_grid, totals
from hxopt.thermal.local import Local, Properties, follow, shell_route, tube_route
from hxopt.thermal.network import zone_heat
from hxopt.thermal.surface import TubeMetal, Wall, overall_coefficient, tube_metal
from hxopt.thermal.unit import Heads, Model, Passage, Unit, WallRatio, nozzle_head

_CURVE_POINTS, _LEAST_GAP = 9, 1e-3  # in a zone, and in K
_INLET_HEADS, _OUTLET_HEADS = 1.0, 0.5  # lost in a nozzle


@dataclass(frozen=True)
class Transfer:
    """One array element per zone."""

    overall: Array
    shell_film: Array
    shell_share: Array  # of the temperature difference, that lies across each film
    tube_share: Array
    shell_drop: Array  # with the nozzles' share
    tube_drop: Array
    shell: Film
    tube: TubeFlow
    crossing_drop: Array
    turning_drop: Array
    tube_bundle_drop: Array
    metal: TubeMetal  # one element per design


class Nozzles(NamedTuple):
    zones: Array
    heads: Array  # the pressure drop times the density
    designs: Array


class Tubes:
    """What the tube-side methods take from the geometry and the flow, one array element per design."""

    def __init__(self, plumbing: Plumbing, bore: Array, service: Service, return_loss: Array) -> None:
        self.bore, self.heated = bore, service.sign < 0
        self.slenderness = bore * plumbing.abreast / plumbing.heated_length
        self.entry = 1 + self.slenderness ** (2 / 3)
        self.single_tube_flux = service.tube.mass_flow / (np.pi / 4 * bore**2 * plumbing.trains)
        # Velocity heads lost at entries, exits and returns, in each pass.
        self.loss = given_or(return_loss, end_losses(plumbing.tube_passes, plumbing.u_tube, laminar=False))
        self.loss_laminar = given_or(return_loss, end_losses(plumbing.tube_passes, plumbing.u_tube, laminar=True))


class Constants:
    """All that stays the same while designs iterate, one array element per design."""

    def __init__(self, unit: Unit, service: Service, model: Model) -> None:
        self.plumbing, self.model, self.service = unit.plumbing, model, service
        surface, each = unit.surface, service.tube.mass_flow / self.plumbing.trains
        self.outside = model.outside(unit, service)
        self.tubes = Tubes(self.plumbing, surface.bore, service, model.return_loss)
        self.tube_heads = Heads(nozzle_head(each, unit.tube_inlet_nozzle), nozzle_head(each, unit.tube_outlet_nozzle))
        self.wall = Wall(
            area_ratio=surface.area_ratio,
            shell_fouling=service.shell.fouling,
            tube_fouling=service.tube.fouling * surface.area_ratio,
            depth=surface.wall_depth,
            conductivity=unit.wall_conductivity,
            cleanliness=model.cleanliness,
        )


@compiled
def _in_series(first: Array, films: tuple[Array, Array], wall: Wall, between: Array, found: tuple[Array, ...]) -> None:
    """Each zone's overall coefficient, and its films' shares of the resistance."""
    (shell_film, tube_film), (overall, shell_share, tube_share) = films, found
    for i in range(len(first) - 1):
        ratio, fixed, clean = wall.area_ratio[i], between[i], wall.cleanliness[i]
        for z in range(unsigned(first[i]), unsigned(first[i + 1])):
            outside, inside = 1.0 / shell_film[z], ratio / tube_film[z]
            u = overall_coefficient(outside, fixed, inside, clean)
            overall[z], shell_share[z], tube_share[z] = u, u * outside, u * inside


def _wall_ratios(flow: Flow, bulk: Properties, wall: Array | None) -> tuple[WallRatio, WallRatio]:
    """The bulk's viscosity and Prandtl number over those at the wall, each on demand."""
    if wall is None:
        return None, None

    def at_wall(name: int) -> Array:
        return flow.table.at_temperature(name, wall).astype(SINGLE)

    def wall_prandtl() -> Array:
        return at_wall(column.VISCOSITY) * at_wall(column.SPECIFIC_HEAT) / at_wall(column.CONDUCTIVITY)

    return lambda: bulk.viscosity / at_wall(column.VISCOSITY), lambda: bulk.prandtl / wall_prandtl()


class Zones:
    """The designs that still iterate, with their constants spread over their zones."""

    def __init__(self, constants: Constants, designs: Array) -> None:
        self.constants, self.designs = constants, designs
        self.grid = grid = build_grid(constants.plumbing.take(designs))
        self.sizes, self.wall = np.diff(grid.first), Wall(*(x[designs] for x in constants.wall))
        self.service, self.crossing = constants.service.take(designs), constants.outside.crossing(designs, grid)
        self.tubes = cast(Tubes, SpreadOverZones(constants.tubes, designs, self.sizes))
        self.tube_flux = self.tubes.single_tube_flux / grid.tubes.astype(SINGLE)
        self._crosses_once = ~constants.plumbing.even_branches[designs]
        self._length_in_bores = grid.length.astype(SINGLE) / self.tubes.bore

        # Each shell's first and last zone along either stream carries a nozzle, and so does each branch's.
        shells = constants.plumbing.shells[designs]
        span, owner = np.repeat(self.sizes // shells, shells), np.repeat(designs, shells)
        ends = np.cumsum(span)
        starts = ends - span
        self.tube_nozzles = (
            Nozzles(grid.path[starts], _INLET_HEADS * constants.tube_heads.inlet[owner], owner),
            Nozzles(grid.path[ends - 1], _OUTLET_HEADS * constants.tube_heads.outlet[owner], owner),
        )
        if len(grid.share):
            starts = np.union1d(starts, np.flatnonzero(grid.opens_branch))
            owner, ends = owner[np.searchsorted(ends, starts, side="right")], np.append(starts[1:], ends[-1])
        self.shell_nozzles = (
            Nozzles(starts, _INLET_HEADS * constants.outside.heads.inlet[owner], owner),
            Nozzles(ends - 1, _OUTLET_HEADS * constants.outside.heads.outlet[owner], owner),
        )

    def total(self, values: Array, weights: Array | None = None) -> Array:
        return totals(self.grid.first, values, weights)

    def shell_total(self, drops: Array) -> Array:
        """The sum along the shell stream: the mean of its branches."""
        return self.total(drops, self.grid.share if len(self.grid.share) else None)

    def next_weights(self, shell: Local, transfer: Transfer, area: Array) -> Array | None:
        """Factors on the zones' areas for the next iteration, if area moves among them. They have this `area` now."""
        return None

    def no_drop(self, flow: Flow) -> Array:
        return np.zeros(len(self.grid.area), SINGLE)

    def follow_tube(self, heat: Array, drop: Array) -> Local:
        return follow(self.service.tube.table, tube_route(self.service.tube, self.grid), heat, drop)

    def follow_shell(self, heat: Array, drop: Array, film: Array, tube: Local) -> Local:
        shell = follow(self.service.shell.table, shell_route(self.service.shell, self.grid), heat, drop)
        return self.crossing.with_leak(shell, heat, drop, film)

    def shell_flow(self, shell: Properties, wall: Array | None, liquid: bool) -> Film:
        wall = wall if self.constants.model.wall_correction else None
        return self.crossing.flow(shell, liquid, *_wall_ratios(self.service.shell, shell, wall))

    def tube_flow(self, tube: Properties, wall: Array | None, liquid: bool) -> TubeFlow:
        flow, model = self.service.tube, self.constants.model

        def buoyancy() -> Array:
            assert wall is not None
            # Both densities at the table's pressure, so that only the temperature sets them apart.
            bulk, at_wall = (flow.table.at_temperature(column.DENSITY, x) for x in (tube.temperature, wall))
            return grashof(self.tubes.bore, bulk, at_wall, tube.viscosity).astype(SINGLE)

        viscosity_ratio, prandtl_ratio = _wall_ratios(flow, tube, wall if model.wall_correction else None)
        return TubeFlow(
            prandtl=tube.prandtl,
            liquid=liquid,
            viscosity_ratio=viscosity_ratio,
            prandtl_ratio=prandtl_ratio,
            reynolds=self.tube_flux * self.tubes.bore / tube.viscosity,
            slenderness=self.tubes.slenderness,
            entry=self.tubes.entry,
            heated=self.tubes.heated,
            grashof=buoyancy if model.free_convection and liquid else None,
        )

    def _given_or(self, flow: Flow, film: Array | None) -> Array:
        given = flow.film_coefficient
        return given.repeat(self.sizes) if film is None or not np.isnan(given).all() else film

    def across(self, shell: Properties, wall: Array | None, liquid: bool) -> Passage:
        flow, outside = self.service.shell, self.shell_flow(shell, wall, liquid)
        if flow.isothermal:
            return Passage(
                outside, self.crossing.with_fins(self._given_or(flow, None)), self.no_drop(flow), self.no_drop(flow)
            )
        passage = self.crossing.passage(outside, shell.density)
        return passage._replace(film=self.crossing.with_fins(self._given_or(flow, passage.film)))

    def along(self, tube: Properties, wall: Array | None, liquid: bool) -> Passage:
        flow, model, inside = self.service.tube, self.constants.model, self.tube_flow(tube, wall, liquid)
        if flow.isothermal:
            return Passage(inside, self._given_or(flow, None), self.no_drop(flow), self.no_drop(flow))
        film = TUBE_METHODS[model.tube_side].nusselt(inside) * tube.conductivity / self.tubes.bore
        friction = darcy(inside.reynolds, FRICTION_LAWS[model.tube_friction]) / inside.phi
        loss = bridge(inside.reynolds, *TRANSITION, lambda: self.tubes.loss_laminar, lambda: self.tubes.loss)
        ends = loss * self.grid.opens_pass
        bundle = (friction * self._length_in_bores + ends) * self.tube_flux**2 / (2 * tube.density)
        return Passage(inside, self._given_or(flow, film), bundle, ends)

    def shell_drop(self, shell: Properties, passage: Passage) -> Array:
        """With the nozzles' share."""
        drop = passage.friction + passage.turning
        for zones, heads, _ in () if self.service.shell.isothermal else self.shell_nozzles:
            drop[zones] += heads * (1 / shell.density[zones])
        return drop

    def tube_drop(self, tube: Properties, passage: Passage) -> Array:
        drop = passage.friction.copy()
        for zones, heads, _ in () if self.service.tube.isothermal else self.tube_nozzles:
            drop[zones] += heads / tube.density[zones]
        return drop

    def metal(self, walls: tuple[Array, Array]) -> TubeMetal:
        return tube_metal(self.grid.first, self.grid.area, walls, self.wall)

    def _for_curvature(self, shell: Local, tube: Local) -> Array:
        """The factor on a zone's conductance for a specific heat that varies within it.

        It counts where the shell stream crosses the bundle only once, and so has few zones on its way.
        """
        grid, flow, factor = self.grid, self.service.shell, np.ones(len(self.grid.area))
        own, passes = self._crosses_once.repeat(self.sizes), grid.passes.compartments
        channel = np.empty(len(own))  # the temperature at which a zone's tubes were entered
        channel[grid.path] = tube.line.inlet[grid.path[np.cumsum(passes) - passes]].repeat(passes)
        inlet, outlet = shell.line.inlet[own], (2 * shell.temperature - shell.line.inlet)[own]
        start, end = (flow.table.enthalpy(x) for x in (inlet, outlet))
        gaps = np.abs(flow.table.at(column.TEMPERATURE, np.linspace(start, end, _CURVE_POINTS)) - channel[own])
        gaps = np.maximum(gaps, _LEAST_GAP)
        factor[own] = 1 / (log_mean(gaps[0], gaps[-1]) * (1 / log_mean(gaps[1:], gaps[:-1])).mean(axis=0))
        return factor

    def exchange(
        self, shell: Local, tube: Local, walls: tuple[Array, Array], area: Array, by_row: bool
    ) -> tuple[Transfer, Array, Array]:
        """The coefficients and drops at these states, and with them each zone's conductance and heat."""
        outside = self.across(shell, walls[0], self.service.shell.table.liquid)
        inside = self.along(tube, walls[1], self.service.tube.table.liquid)
        metal, (overall, shell_share, tube_share) = self.metal(walls), np.empty((3, len(area)))
        films = outside.film.astype(SINGLE, copy=False), inside.film.astype(SINGLE, copy=False)
        _in_series(self.grid.first, films, self.wall, metal.between_films, (overall, shell_share, tube_share))
        transfer = Transfer(
            overall=overall,
            shell_film=outside.film,
            shell_share=shell_share,
            tube_share=tube_share,
            shell_drop=self.shell_drop(shell, outside),
            tube_drop=self.tube_drop(tube, inside),
            shell=outside.flow,
            tube=cast(TubeFlow, inside.flow),
            crossing_drop=outside.friction,
            turning_drop=outside.turning,
            tube_bundle_drop=inside.friction,
            metal=metal,
        )
        conductance = overall * area
        if by_row and self._crosses_once.any():
            conductance = conductance * self._for_curvature(shell, tube)
        return transfer, conductance, zone_heat(self.grid, conductance, shell.line, tube.line, by_row)
