"""A condenser's pressure drop once its spare area no longer floods."""

from dataclasses import replace

import numpy as np

from hxopt.exchangers.shell_and_tube.geometry.exchanger import Exchanger
from hxopt.exchangers.shell_and_tube.steps.heat_transfer import HeatTransfer
from hxopt.thermal.solver import solve
from hxopt.thermal.summary import Exchange
from hxopt.thermal.unit import Model

_SPARE = 1.02  # times the required area, so that no vapour is left at the outlet


def with_free_drain(unit: Exchanger, rated: HeatTransfer, model: Model) -> HeatTransfer:
    """The vapour then runs the whole way, as if the required area were spread over the bundle."""
    side = "tube" if rated.service.sign[0] > 0 else "shell"
    stream, scale = getattr(rated, side), _SPARE * rated.target.required_area / unit.area
    floods = (scale < 1) & (getattr(rated, f"{side}_phases").liquid_area > 0) & (unit.baffled | (side == "tube"))
    if not (rated.service.flows[side].changes_phase and floods.any()):
        return rated
    leaving = getattr(solve(unit, rated.service, model, floods, Exchange, scale), f"{side}_outlet_pressure")
    more = np.fmax(stream.outlet_pressure - leaving, 0)
    drop = stream.pressure_drop + more
    stream = replace(
        stream,
        pressure_drop=drop,
        bundle_pressure_drop=stream.bundle_pressure_drop + more,
        outlet_pressure=stream.outlet_pressure - more,
        pressure_loss=drop / stream.inlet_pressure,
    )
    return replace(rated, hot=replace(rated.hot, pressure_drop=drop), **{side: stream})
