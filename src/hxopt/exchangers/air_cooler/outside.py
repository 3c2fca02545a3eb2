"""The air side as the thermal network takes it: each zone's film and pressure drop, by ESDU's method."""

from dataclasses import dataclass
from functools import partial
from typing import cast

import numpy as np

from hxopt.correlations import high_fins
from hxopt.correlations.film import Film
from hxopt.exchangers.air_cooler.unit import Tubes
from hxopt.fluids.flow import Flow, Service
from hxopt.support.arrays import SINGLE, Array
from hxopt.thermal.grid import Grid, SpreadOverZones
from hxopt.thermal.local import Properties
from hxopt.thermal.unit import Bundle, Crossing, Heads, Model, Outside, Passage, WallRatio

_ALUMINIUM = 205.0  # W/(m K)


class Bank:
    """What the air's film and drop take from the geometry and the flow, one array element per design."""

    def __init__(self, unit: Tubes, air: Flow) -> None:
        self.root, self.height, self.rows = unit.tube_diameter, unit.fin_height, unit.rows
        self.tubes = unit.tube_count / unit.abreast
        self.open_share, self.fouling, gap = unit.open_share, air.fouling, 1 / unit.fin_density - unit.fin_thickness
        self.flux = air.mass_flow / (unit.face_area * self.open_share)
        self.conductance, self.fin_share = _ALUMINIUM * unit.fin_thickness, unit.fin_area / unit.surface.perimeter
        self.film_shape = high_fins.film_shape(gap / self.height, unit.pitch / unit.row_pitch, unit.rows)
        self.loss_shape = high_fins.loss_shape(
            unit.area / unit.bare_area, unit.pitch / self.root, unit.row_pitch / self.root
        )


def fin_efficiency(bank: Bank, film: Array) -> Array:
    return high_fins.efficiency(1 / (1 / film + bank.fouling), bank.conductance, bank.root, bank.height)


def _fin_resistance(bank: Bank, film: Array) -> Array:
    lost = bank.fin_share * (1 - fin_efficiency(bank, film))
    return (1 / film + bank.fouling) * lost / (1 - lost)


def film_before_fins(bank: Bank, resistance: Array) -> Array:
    """The coefficient that has this resistance once the fins' is added."""
    film = 1 / resistance
    for _ in range(5):
        film = 1 / (resistance - _fin_resistance(bank, film))
    return film


@dataclass(frozen=True)
class AirModel(Model):
    def outside(self, unit: Tubes, service: Service) -> Outside:
        return _Face(Bank(unit, service.shell))


class _Face(Outside):
    def __init__(self, bank: Bank) -> None:
        self._bank, self._nothing = bank, np.zeros(len(bank.root))
        self.heads = Heads(self._nothing, self._nothing)

    def crossing(self, designs: Array, grid: Grid) -> Crossing:
        return _Rows(cast(Bank, SpreadOverZones(self._bank, designs, np.diff(grid.first))), grid)

    def bundle(self) -> Bundle:
        """Air neither boils nor condenses."""
        unused = Bundle(*[self._nothing + np.nan] * len(Bundle._fields))
        return unused._replace(pooled=self._nothing > 0)


@dataclass(frozen=True, kw_only=True)
class _AirFlow(Film):
    reynolds: Array
    conductivity: Array


class _Rows(Crossing):
    def __init__(self, bank: Bank, grid: Grid) -> None:
        self._bank, self.flux, self.under_nozzles = bank, bank.flux, np.zeros(len(grid.area), bool)
        self._head = grid.tubes.astype(SINGLE) / bank.tubes * bank.flux**2 / 2  # each pass has its rows' share
        self.fin_resistance = partial(_fin_resistance, bank)

    def flow(self, fluid: Properties, liquid: bool, viscosity_ratio: WallRatio, prandtl_ratio: WallRatio) -> _AirFlow:
        reynolds = self.flux * self._bank.root / fluid.viscosity
        return _AirFlow(prandtl=fluid.prandtl, liquid=False, reynolds=reynolds, conductivity=fluid.conductivity)

    def passage(self, flow: _AirFlow, density: Array) -> Passage:
        bank = self._bank
        film = high_fins.nusselt(flow.reynolds, flow.prandtl, bank.film_shape) * flow.conductivity / bank.root
        heads = high_fins.velocity_heads(flow.reynolds, bank.loss_shape, bank.rows, bank.open_share)
        return Passage(flow, film, heads * self._head / density, np.zeros_like(film))

    def reynolds(self, flow: _AirFlow) -> tuple[Array, Array]:
        return flow.reynolds, flow.reynolds
