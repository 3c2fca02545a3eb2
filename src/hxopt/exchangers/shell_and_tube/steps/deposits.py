"""The figures by which a practice judges a stream that fouls."""

import numpy as np

from hxopt.case.schema import Case
from hxopt.exchangers.metal import Metal
from hxopt.exchangers.shell_and_tube.geometry.exchanger import Exchanger
from hxopt.exchangers.shell_and_tube.steps.heat_transfer import HeatTransfer
from hxopt.exchangers.shell_and_tube.steps.trade import entering_velocity
from hxopt.fluids.flow import Service
from hxopt.fluids.table import DENSITY
from hxopt.quantities import SIDES
from hxopt.support.arrays import Array, nan

_UNTREATED, _HEAVY = 0.0001, 0.0007  # m² K/W: of cooling water, and of a residue
_COOLING_WATER, _CRACKING = 323.15, 333.15  # K: its warmest mean, and the warmest steel under its deposit


def heavy_momentum(rated: HeatTransfer, side: str) -> Array:
    """ρv², which scours the wall."""
    flow, density = rated.service.flows[side], getattr(rated.summary, side).density
    return np.where(flow.table.liquid & (flow.fouling >= _HEAVY), density * getattr(rated, side).velocity ** 2, np.nan)


def shell_fouling_ratio(service: Service) -> Array:
    return np.where(service.shell.fouling >= _HEAVY, service.shell.fouling / service.tube.fouling, np.nan)


def bare_dirty_momentum(case: Case, unit: Exchanger, service: Service) -> Array:
    flow = service.shell
    if not (flow.table.liquid and case.shell_side.cleaning == "mechanical"):
        return nan(len(unit.area))
    velocity = entering_velocity(flow, unit.shell_inlet_nozzle, unit.parallel * unit.shell_inlets)
    return np.where(unit.impingement_plate, np.nan, flow.table.at(DENSITY, flow.enthalpy) * velocity**2)


def water_wall_ratio(case: Case, unit: Exchanger, rated: HeatTransfer, tubes: Metal) -> Array:
    """Of the mean metal under the deposit, where scale forms and stainless steel cracks."""
    found, flux = nan(len(unit.area)), rated.performance.duty / unit.area
    for side, heated in zip(SIDES, (rated.service.sign > 0, rated.service.sign < 0), strict=True):
        flow, water = rated.service.flows[side], getattr(rated.summary, side)
        if flow.table.liquid and getattr(case, f"{side}_side").is_water:
            rise = flux * (water.film_resistance + getattr(rated.resistances, f"resistance_{side}_fouling"))
            cooling = heated & (flow.fouling >= _UNTREATED) & (water.temperature <= _COOLING_WATER)
            found = np.where(cooling & tubes.ferrous, rise / (_CRACKING - water.temperature), found)
    return found
