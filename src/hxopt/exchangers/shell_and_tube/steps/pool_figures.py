"""The figures by which a practice judges a kettle."""

import numpy as np

from hxopt.correlations.condensation import GRAVITY
from hxopt.exchangers.shell_and_tube.geometry.exchanger import Exchanger
from hxopt.exchangers.shell_and_tube.mechanical.kettle import cone_length
from hxopt.exchangers.shell_and_tube.mechanical.nozzles import momentum
from hxopt.exchangers.shell_and_tube.steps.heat_transfer import HeatTransfer
from hxopt.exchangers.shell_and_tube.steps.trade import asked_quality, entering_velocity
from hxopt.fluids.phases import PhaseTable
from hxopt.fluids.table import DENSITY, TEMPERATURE
from hxopt.support.arrays import Array, nan

_NO_VAPOUR = 1e-3  # a quality
_SMALL_PORT = 0.6  # m: a feed serves as much of a smaller kettle's length as of this one's
_PAD, _BETWEEN_PADS = 2.0, 0.15  # round a nozzle, in bores; and m
_SMALL_BUNDLE = 0.4  # m: a kettle round a smaller one is as wide for its freeboard alone


def kettle_feed_velocity(unit: Exchanger, rated: HeatTransfer) -> Array:
    if not unit.kettle.any():
        return nan(len(unit.kettle))
    velocity = entering_velocity(rated.service.shell, unit.shell_inlet_nozzle, unit.parallel * unit.shell_inlets)
    return np.where(unit.kettle & (rated.shell.inlet_quality < _NO_VAPOUR), velocity, np.nan)


def kettle_length_ratio(unit: Exchanger) -> Array:
    served = unit.tube_length / unit.shell_inlets
    return np.where(unit.kettle, served / np.maximum(unit.shell_diameter, _SMALL_PORT), np.nan)


def kettle_outlet_ratio(unit: Exchanger) -> Array:
    cones = cone_length(unit.shell_diameter, unit.body_diameter, unit.tube_length) * (2 - (unit.u_tube | unit.floating))
    each = _PAD * unit.shell_outlet_nozzle + _BETWEEN_PADS
    return np.where(unit.kettle, unit.shell_inlets * each / (unit.shell_length - cones), np.nan)


def submergence_share(unit: Exchanger, rated: HeatTransfer) -> Array:
    """By Clausius and Clapeyron."""
    if not (isinstance(table := rated.service.shell.table, PhaseTable) and unit.kettle.any()):
        return nan(len(unit.kettle))
    (liquid, vapour), boiling = table.ends(DENSITY), table.ends(TEMPERATURE)[0]
    rise = GRAVITY * unit.pool_depth * boiling * (liquid / vapour - 1) / table.latent_heat
    return np.where(unit.kettle, rise / rated.performance.mean_temperature_difference, np.nan)


def kettle_port_ratio(unit: Exchanger) -> Array:
    return np.where(unit.kettle, unit.body_diameter / np.maximum(unit.shell_diameter, _SMALL_BUNDLE), np.nan)


def kettle_outlet_momentum(unit: Exchanger, rated: HeatTransfer) -> Array:
    flow = rated.service.shell
    if not (isinstance(flow.table, PhaseTable) and unit.kettle.any()):
        return nan(len(unit.kettle))
    vapour = flow.mass_flow * asked_quality(flow, rated.service, rated.shell.outlet_quality)
    demand = vapour / unit.parallel / unit.shell_inlets / np.sqrt(flow.table.ends(DENSITY)[1])
    return np.where(unit.kettle, momentum(demand, unit.shell_outlet_nozzle), np.nan)


def weirless_liquid_share(unit: Exchanger, rated: HeatTransfer) -> Array:
    left = 1 - asked_quality(rated.service.shell, rated.service, rated.shell.outlet_quality)
    return np.where(unit.kettle & ~unit.u_tube & ~unit.floating, left, np.nan)
