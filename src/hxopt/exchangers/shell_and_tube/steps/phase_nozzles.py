"""The nozzles of a stream that may change phase: each is sized for what passes through it."""

from typing import NamedTuple

import numpy as np

from hxopt.exchangers.shell_and_tube.mechanical import nozzles
from hxopt.fluids.flow import Flow, Service
from hxopt.fluids.phases import LIQUID, VAPOUR, PhaseTable
from hxopt.fluids.table import DENSITY, TEMPERATURE
from hxopt.support.arrays import Amount, Array

_NEAR = 1.0  # K: a stream this close to saturation counts as saturated
_TRACE = 1e-6  # a quality
_SEALED = 1.5  # K of subcooling, which takes a level of liquid over the outlet
_OVERSHOOT = 1.25  # of the target duty, which a clean unit may well reach


class Passing(NamedTuple):
    """What passes one nozzle."""

    mass_flow: Array
    density: Array
    most_momentum: Amount
    gas: bool
    fastest: float
    drains: Array | bool = False  # it is a condensate that falls freely


def wet_inlet(flow: Flow) -> Array:
    """A saturated vapour or two phases, whose drops erode the tubes under the inlet."""
    if not isinstance(table := flow.table, PhaseTable):
        return np.zeros(len(flow.enthalpy), bool)
    wet = table.quality(flow.enthalpy, flow.pressure) > _TRACE
    return wet & (flow.temperature < table.saturated(VAPOUR, TEMPERATURE, flow.pressure) + _NEAR)


def boiling_inlet(flow: Flow) -> Array:
    """A liquid at its boiling point."""
    if not isinstance(table := flow.table, PhaseTable):
        return np.zeros(len(flow.enthalpy), bool)
    liquid = table.quality(flow.enthalpy, flow.pressure) <= _TRACE
    return liquid & (flow.temperature > table.saturated(LIQUID, TEMPERATURE, flow.pressure) - _NEAR)


def entering(flow: Flow, momentum: Amount) -> Passing:
    return Passing(
        flow.mass_flow,
        flow.table.at(DENSITY, flow.enthalpy),
        momentum,
        True,
        nozzles.fastest_vapour(flow.table.pressure),
    )


def leaving(service: Service, side: str, momentum: Amount, kettle: Array) -> Passing:
    """A kettle's outlet takes the vapour alone. A condensate must drain without flashing."""
    flow, heated = service.flows[side], service.sign * (1 if side == "shell" else -1) > 0
    table = flow.table
    assert isinstance(table, PhaseTable)
    heat = np.where(heated, np.fmin(_OVERSHOOT * service.target_duty, service.most_duty()), -service.intended_duty())
    enthalpy = flow.enthalpy + heat / flow.mass_flow
    quality = table.quality(enthalpy)
    drains = ~(heated | (quality > 0.01))
    return Passing(
        flow.mass_flow * np.where(kettle, np.maximum(quality, 1e-3), 1),
        np.where(kettle, table.saturated(VAPOUR, DENSITY), table.at(DENSITY, enthalpy)),
        np.where(drains, nozzles.BOILING_MOMENTUM, momentum),
        True,
        nozzles.fastest_vapour(flow.table.pressure),
        drains & (table.temperature(enthalpy, table.pressure) > table.saturated(LIQUID, TEMPERATURE) - _SEALED),
    )
