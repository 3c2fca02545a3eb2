"""The shell side as the thermal network takes it: each zone's film and pressure drop, by the case's method."""

from dataclasses import dataclass
from functools import partial
from typing import cast

import numpy as np

from hxopt.correlations import boiling, condensation
from hxopt.correlations.ideal_bank import Fit
from hxopt.exchangers.shell_and_tube.flow.bank import Bank
from hxopt.exchangers.shell_and_tube.flow.long_baffle import LongBaffle
from hxopt.exchangers.shell_and_tube.flow.methods import SHELL_METHODS, ShellFlow
from hxopt.exchangers.shell_and_tube.geometry.exchanger import Exchanger
from hxopt.exchangers.shell_and_tube.geometry.fins import FinLoss, fin_resistance
from hxopt.fluids.flow import Service
from hxopt.fluids.phases import PhaseTable
from hxopt.support.arrays import Array
from hxopt.thermal.grid import Grid, SpreadOverZones
from hxopt.thermal.local import Local, Properties
from hxopt.thermal.surface import METAL_TEMPERATURES
from hxopt.thermal.unit import Bundle, Crossing, Heads, Model, Outside, Passage, WallRatio, nozzle_head


@dataclass(frozen=True)
class ShellModel(Model):
    shell_side: str
    high_reynolds: bool
    entrance_loss: bool
    pool_head: bool

    def outside(self, unit: Exchanger, service: Service) -> Outside:
        return _Shell(unit, service, self)


def fin_loss(unit: Exchanger, service: Service) -> FinLoss:
    """With the metal's conductivity at about the shell stream's inlet temperature."""
    column = np.abs(service.shell.temperature[:, None] - METAL_TEMPERATURES).argmin(axis=1)
    return FinLoss(unit.tube, unit.wall_conductivity[np.arange(len(column)), column], service.shell.fouling)


class _Shell(Outside):
    def __init__(self, unit: Exchanger, service: Service, model: ShellModel) -> None:
        flow, self.fins = service.shell, fin_loss(unit, service) if unit.finned.any() else None
        self.unit, self.stream, self.method = unit, flow, SHELL_METHODS[model.shell_side]
        self.pool_depth = unit.pool_depth * model.pool_head
        self.bank = Bank(unit, flow.mass_flow)
        self.fit = Fit(unit.layout, unit.tube_pitch / unit.tube.flow_diameter, model.high_reynolds)
        inlet, outlet = unit.shell_inlet_nozzle, unit.shell_outlet_nozzle
        if model.entrance_loss:
            inlet, outlet = unit.shell_inlet_throat, unit.shell_outlet_throat
        each = flow.mass_flow / unit.parallel
        self.heads = Heads(
            nozzle_head(each / unit.shell_inlets, inlet), nozzle_head(each / unit.outlet_nozzles, outlet)
        )

    def crossing(self, designs: Array, grid: Grid) -> Crossing:
        return _Compartments(self, designs, grid)

    def bundle(self) -> Bundle:
        unit, bank, table = self.unit, self.bank, self.stream.table
        envelope = np.pi * unit.tube_diameter / unit.surface.perimeter  # on which the critical flux holds
        # Baffles are cut so that the stream runs from side to side, unless it enters through an empty window.
        sideways = unit.window_tubes | (unit.shell_passes > 1)
        above_each_other = np.where(sideways, unit.transverse_pitch, unit.row_pitch * np.where(unit.layout == 90, 1, 2))
        # A boiling stream enters below and leaves at the top. Each zone on its way has a part of that height.
        zones = unit.tube_passes * (unit.baffle_count + 1) / unit.branches
        return Bundle(
            diameter=unit.tube_diameter,
            film_diameter=unit.tube.film_diameter(table.states.tension[0])
            if self.fins and isinstance(table, PhaseTable)
            else unit.tube_diameter,
            dripping=condensation.inundation(np.pi / 4 * unit.bundle_diameter / above_each_other),
            crossing_flux=bank.flux * np.sqrt(bank.rb * bank.rl),
            sideways=sideways,
            pooled=unit.kettle,
            rise=np.where(unit.kettle, self.pool_depth, unit.shell_diameter) / zones,
            blanketing=envelope * boiling.blanketing(unit.bundle_diameter, unit.tube_diameter, unit.tube_count),
        )


class _Compartments(Crossing):
    def __init__(self, shell: _Shell, designs: Array, grid: Grid) -> None:
        sizes, self._method, self._at_end = np.diff(grid.first), shell.method, grid.at_end
        self._bank = bank = cast(Bank, SpreadOverZones(shell.bank, designs, sizes))
        self._fit = cast(Fit, SpreadOverZones(shell.fit, designs, sizes))
        self._window_share = np.where(grid.at_end, bank.per_pass / 2, bank.per_pass)
        self.flux, self.under_nozzles, self._long_baffle = bank.flux, grid.at_end & bank.baffled, None
        if shell.fins:
            self.fin_resistance = partial(fin_resistance, cast(FinLoss, SpreadOverZones(shell.fins, designs, sizes)))
        if shell.unit.conducting[designs].any():
            self._long_baffle = LongBaffle(shell.unit.take(designs), grid, shell.stream.take(designs))

    def flow(self, fluid: Properties, liquid: bool, viscosity_ratio: WallRatio, prandtl_ratio: WallRatio) -> ShellFlow:
        return ShellFlow(
            prandtl=fluid.prandtl,
            liquid=liquid,
            viscosity_ratio=viscosity_ratio,
            prandtl_ratio=prandtl_ratio,
            bank=self._bank,
            fit=self._fit,
            viscosity=fluid.viscosity,
            specific_heat=fluid.specific_heat,
            conductivity=fluid.conductivity,
            finned=bool(self.fin_resistance),
        )

    def passage(self, flow: ShellFlow, density: Array) -> Passage:
        (central, end, window), volume = self._method.drops(flow), 1 / density
        crossing = np.where(self._at_end, end, central) * self._bank.per_pass * volume
        return Passage(flow, self._method.coefficient(flow), crossing, window * self._window_share * volume)

    def reynolds(self, flow: ShellFlow) -> tuple[Array, Array]:
        return self._method.reynolds(flow), flow.reynolds

    def with_leak(self, shell: Local, heat: Array, drop: Array, film: Array) -> Local:
        return self._long_baffle.conduct(shell, heat, drop, film) if self._long_baffle else shell
