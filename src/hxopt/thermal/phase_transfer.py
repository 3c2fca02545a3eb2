"""The zones of designs in which a stream may boil or condense: their films, their heat and their pressure drops."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np

from hxopt.correlations import condensation, two_phase_flow
from hxopt.correlations.condensation import GRAVITY
from hxopt.fluids.flow import Flow, Service
from hxopt.fluids.phases import PhaseTable
from hxopt.fluids.table import DENSITY, TEMPERATURE
from hxopt.support.arrays import SINGLE, Amount, Array
from hxopt.thermal.flooding import Flooding, floods
from hxopt.thermal.grid import NEXT_SHELL, SpreadOverZones
from hxopt.thermal.local import Local, Properties, shell_route, tube_route
from hxopt.thermal.phase_films import (
    BoilingInTubes,
    BoilingOnBundle,
    CondensingInTubes,
    CondensingOnBundle,
    Films,
    Opposite,
)
from hxopt.thermal.phase_local import PhaseLocal, follow_phases
from hxopt.thermal.phase_network import Layers, Shared, shared_heat
from hxopt.thermal.surface import Wall
from hxopt.thermal.transfer import Constants, Nozzles, Transfer, Zones
from hxopt.thermal.unit import Bundle, Heads, Model, Passage, Unit

_USUAL_FILM = 1 / 4000  # m² K/W, to start from where both streams change phase


@dataclass(frozen=True)
class PhaseTransfer(Transfer):
    """The drops of a stream that changes phase have two columns: before the zone's tubes, and after them."""

    shared: Shared
    films: tuple[Array, Array]  # the resistance of each piece, on the outside area
    mixture: tuple[Amount, Amount]  # what each stream's gas adds to its condensing film, on its own surface
    dry_out: Array | float  # the quality at which it sets in, in the tubes


class _Outlet(NamedTuple):
    """A condenser's outlet is sized for its condensate. Vapour that it was not meant for gets a vent like the inlet."""

    volume: Array  # of a kilogram, as intended
    vent: Array  # its velocity head over the outlet's

    @classmethod
    def of(cls, flow: Flow, heat: Array, heads: Heads) -> "_Outlet":
        table, enthalpy = flow.table, flow.enthalpy + heat / flow.mass_flow
        own = (
            table.at(DENSITY, enthalpy, flow.pressure) if isinstance(table, PhaseTable) else table.at(DENSITY, enthalpy)
        )
        volume = 1 / own
        return cls(volume, np.minimum(heads.inlet / heads.outlet, 1))


class PhaseConstants(Constants):
    def __init__(self, unit: Unit, service: Service, model: Model) -> None:
        super().__init__(unit, service, model)
        self.plumbing = self.plumbing._replace(drains=floods(self.plumbing, service))
        self.bundle, heat = self.outside.bundle(), service.sign * service.intended_duty()
        self.shell_outlet = _Outlet.of(service.shell, heat, self.outside.heads)
        self.tube_outlet = _Outlet.of(service.tube, -heat, self.tube_heads)


class _Side(NamedTuple):
    liquid: Passage  # of a stream that does not change phase, its only one
    vapour: Passage | None
    films: Films | None

    @property
    def mixture(self) -> Amount:
        return self.films.piled * self.films.mixture if self.films else 0.0


def _ends(local: Local) -> tuple[Array, Array]:
    if isinstance(local, PhaseLocal):
        return local.temperature, local.temperature
    return local.line.inlet, 2 * local.temperature - local.line.inlet


def _course(local: Local) -> Array:
    return (
        local.course
        if isinstance(local, PhaseLocal)
        else np.array([local.line.inlet, local.line.gained, local.line.slope])
    )


def _with_gas(films: Films, flow: Flow, passage: Callable[[Properties, None, bool], Passage]) -> Films:
    """A condensing film, with a mixture's resistance. `passage` gives one phase's film at the whole stream's flow."""
    if (glide := films.local.glide) and np.isnan(flow.film_coefficient).all():
        # These have the Reynolds and Prandtl numbers of the vapour alone, and so its coefficient.
        vapour = films.local.vapour
        alone = replace(vapour, viscosity=vapour.viscosity / glide.gas, specific_heat=vapour.specific_heat * glide.gas)
        gas = passage(alone, None, False).film
        films.mixture = condensation.silver_bell_ghaly(glide.sensible, gas)
        if isinstance(flow.table, PhaseTable) and flow.table.qualities[0] > 0:
            films.inert = flow.table.states, gas
    return films


def _by_area(areas: Array, liquid: Array, two_phase: Array, vapour: Array) -> Array:
    return areas[0] * liquid + areas[1] * two_phase + areas[2] * vapour


def _with_nozzles(bundle: Array, nozzles: tuple[Nozzles, Nozzles], volumes: Array, outlet: _Outlet) -> Array:
    drop, (entering, leaving) = np.repeat(bundle.astype(SINGLE)[:, None] / 2, 2, axis=1), nozzles
    drop[entering.zones, 0] += entering.heads * volumes[0, entering.zones]
    volume, intended, vent = volumes[1, leaving.zones], outlet.volume[leaving.designs], outlet.vent[leaving.designs]
    drop[leaving.zones, 1] += leaving.heads * np.maximum(np.minimum(volume, intended), vent * volume)
    return drop


class PhaseZones(Zones):
    constants: PhaseConstants

    @cached_property
    def _bundle(self) -> Bundle:
        return cast(Bundle, SpreadOverZones(self.constants.bundle, self.designs, self.sizes))

    @cached_property
    def _wall(self) -> Wall:
        return cast(Wall, SpreadOverZones(self.constants.wall, self.designs, self.sizes))

    @cached_property
    def heated(self) -> bool:
        """Whether the shell stream is. Designs that share their tables agree on that."""
        return bool(self.service.sign[0] > 0)

    @cached_property
    def pooled(self) -> Array:
        return self.constants.bundle.pooled[self.designs]

    @cached_property
    def _flooding(self) -> Flooding | None:
        plumbing = self.constants.plumbing.take(self.designs)
        return Flooding(plumbing, self.grid) if plumbing.drains.any() else None

    def next_weights(self, shell: Local, transfer: Transfer, area: Array) -> Array | None:
        if not (self._flooding and isinstance(shell, PhaseLocal) and isinstance(transfer, PhaseTransfer)):
            return None
        return self._flooding.weights(shell.course, transfer.shared, area)

    def no_drop(self, flow: Flow) -> Array:
        return np.zeros((len(self.grid.area), 2), SINGLE) if flow.changes_phase else super().no_drop(flow)

    def follow_tube(self, heat: Array, drop: Array) -> Local:
        flow = self.service.tube
        if not isinstance(flow.table, PhaseTable):
            return super().follow_tube(heat, drop)
        return follow_phases(flow.table, tube_route(flow, self.grid), heat, drop, np.zeros_like(self.pooled))

    def follow_shell(self, heat: Array, drop: Array, film: Array, tube: Local) -> Local:
        flow = self.service.shell
        if not isinstance(flow.table, PhaseTable):
            return super().follow_shell(heat, drop, film, tube)
        if len(self.grid.share) and not self.heated:
            self.grid = self.grid._replace(share=self._drawn_shares(flow.table, tube))
        return follow_phases(flow.table, shell_route(flow, self.grid), heat, drop, self.pooled)

    def _drawn_shares(self, table: PhaseTable, tube: Local) -> Array:
        """Where a vapour can go more than one way, it goes to where the tubes are cold enough to condense it."""
        grid, first = self.grid, np.zeros(len(self.grid.area), bool)
        first[grid.first[:-1]] = True
        least = 0.1 * self.service.inlet_difference.repeat(self.sizes)
        dew = table.ends(TEMPERATURE, self.service.shell.pressure + np.zeros(len(self.sizes)))[1].repeat(self.sizes)
        draw = grid.area * np.maximum(dew - tube.temperature, least)
        branch, shell = (
            np.cumsum(first | opens) - 1 for opens in (grid.opens_branch > 0, grid.opens_branch == NEXT_SHELL)
        )
        return np.bincount(branch, draw)[branch] / np.bincount(shell, draw)[shell]

    def _shell_side(self, shell: Local, wall: Array) -> _Side:
        table, bundle = self.service.shell.table, self._bundle
        if not (isinstance(shell, PhaseLocal) and isinstance(table, PhaseTable)):
            return _Side(self.across(shell, wall, table.liquid), None, None)
        liquid, vapour = self.across(shell.liquid, wall, True), self.across(shell.vapour, None, False)
        phases = shell, liquid.film, vapour.film
        if self.heated:
            return _Side(liquid, vapour, BoilingOnBundle(*phases, table=table))
        return _Side(
            liquid, vapour, _with_gas(CondensingOnBundle(*phases, bundle=bundle), self.service.shell, self.across)
        )

    def _tube_side(self, tube: Local, wall: Array) -> _Side:
        table = self.service.tube.table
        if not (isinstance(tube, PhaseLocal) and isinstance(table, PhaseTable)):
            return _Side(self.along(tube, wall, table.liquid), None, None)
        liquid, vapour = self.along(tube.liquid, wall, True), self.along(tube.vapour, None, False)
        phases, bore = (tube, liquid.film, vapour.film), self.tubes.bore
        if self.heated:
            films = CondensingInTubes(*phases, bore=bore, flux=self.tube_flux)
            return _Side(liquid, vapour, _with_gas(films, self.service.tube, self.along))
        return _Side(liquid, vapour, BoilingInTubes(*phases, bore=bore, flux=self.tube_flux, table=table))

    def _films(self, sides: tuple[_Side, _Side], streams: tuple[Local, Local], fixed: Array) -> tuple[Array, Array]:
        """The resistance of each piece of each stream, on the outside area."""
        wall, found, means, unsettled = self._wall, [], [], []
        surfaces = SINGLE(1), wall.area_ratio
        for own, (side, flow) in enumerate(zip(sides, self.service.flows.values(), strict=True)):
            found.append(np.tile(surfaces[own] / side.liquid.film, (3 if side.films else 1, 1)).astype(SINGLE))
            means.append(found[own][0])
            if side.films and np.isnan(flow.film_coefficient).all():
                unsettled.append((own, side.films))
                means[own] = np.full_like(fixed, _USUAL_FILM)
        # Two films that both depend on the flux settle in turn, and the one that depends on it less goes first.
        for own, films in sorted(unsettled, key=lambda entry: entry[1].heated) * len(unsettled):
            opposite = Opposite(
                _ends(streams[1 - own]),
                (fixed + means[1 - own]) / surfaces[own],
                wall.cleanliness,
                None if own else self.crossing.fin_resistance,
            )
            found[own] = films.resistances(opposite) * surfaces[own]
            if len(unsettled) > 1:
                means[own] = _by_area(films.local.parts, *found[own])
        return found[0], found[1]

    def _shell_drops(self, shell: Local, side: _Side, areas: Array) -> tuple[Array, Array, Array]:
        """Across the bundle, with any static head; in the windows; and the whole."""
        liquid, vapour, films = side
        if not (vapour and films):
            return liquid.friction, liquid.turning, self.shell_drop(shell, liquid)
        local, bundle, x = films.local, self._bundle, films.quality
        ends = local.volume
        across = two_phase_flow.crossflow(liquid.friction, vapour.friction, x, bundle.sideways)
        crossing = _by_area(areas, liquid.friction, across, vapour.friction)
        if self.heated:
            column = two_phase_flow.held_density(x, local.liquid.density, local.vapour.density)
            column = _by_area(areas, local.liquid.density, column, local.vapour.density)
            crossing = crossing + GRAVITY * bundle.rise * column
            if self.pooled.any():  # the liquid round the bundle sets the head, and only vapour leaves at the top
                crossing = np.where(bundle.pooled, GRAVITY * bundle.rise * local.liquid.density, crossing)
                ends = np.array(
                    [ends[0], np.where(bundle.pooled, local.quality[1] ** 2 / local.vapour.density, ends[1])]
                )
        turning = two_phase_flow.window(liquid.turning, vapour.turning, x, bundle.sideways)
        window = _by_area(areas, liquid.turning, turning, vapour.turning)
        return crossing, window, _with_nozzles(crossing + window, self.shell_nozzles, ends, self.constants.shell_outlet)

    def _tube_drops(self, tube: Local, side: _Side, areas: Array) -> tuple[Array, Array]:
        """Without the nozzles, and with them."""
        liquid, vapour, films = side
        if not (vapour and films):
            return liquid.friction, self.tube_drop(tube, liquid)
        local, head = films.local, self.tube_flux**2 / 2
        wet, dry = (
            x.friction - x.turning * head / state.density
            for x, state in ((liquid, local.liquid), (vapour, local.vapour))
        )
        friction = _by_area(areas, wet, two_phase_flow.muller_steinhagen_heck(wet, dry, films.quality), dry)
        heads = liquid.turning + local.quality[0] * (vapour.turning - liquid.turning)
        bundle = friction + head * (heads * local.volume[0] + 2 * (local.volume[1] - local.volume[0]))
        return bundle, _with_nozzles(bundle, self.tube_nozzles, local.volume, self.constants.tube_outlet)

    def exchange(
        self, shell: Local, tube: Local, walls: tuple[Array, Array], area: Array, by_row: bool
    ) -> tuple[PhaseTransfer, Array, Array]:
        """The rows of a zone count as mixed."""
        outside, inside = self._shell_side(shell, walls[0]), self._tube_side(tube, walls[1])
        metal = self.metal(walls)
        fixed = metal.between_films.astype(SINGLE).repeat(self.sizes)
        films = self._films((outside, inside), (shell, tube), fixed)
        heat, shared = shared_heat(
            self.grid, _course(shell), _course(tube), Layers(*films, fixed, self._wall.cleanliness), area, self.heated
        )
        crossing, window, shell_drop = self._shell_drops(shell, outside, shared.shell_areas.astype(SINGLE))
        bundle, tube_drop = self._tube_drops(tube, inside, shared.tube_areas.astype(SINGLE))
        transfer = PhaseTransfer(
            overall=shared.overall,
            shell_film=outside.liquid.film,
            shell_share=shared.shell_share,
            tube_share=shared.tube_share,
            shell_drop=shell_drop,
            tube_drop=tube_drop,
            shell=self.shell_flow(shell, None, False),
            tube=self.tube_flow(tube, None, False),
            crossing_drop=crossing,
            turning_drop=window,
            tube_bundle_drop=bundle,
            metal=metal,
            shared=shared,
            films=films,
            mixture=(outside.mixture, inside.mixture),
            dry_out=inside.films.dry_out if isinstance(inside.films, BoilingInTubes) else np.nan,
        )
        return transfer, shared.overall * area, heat
