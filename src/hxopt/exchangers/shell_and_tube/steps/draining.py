"""A condenser's pressure drop once its spare area no longer floods."""

from dataclasses import replace

import numpy as np

from hxopt.exchangers.shell_and_tube.geometry.exchanger import Exchanger
from hxopt.exchangers.shell_and_tube.steps.heat_transfer import HeatTransfer


def with_free_drain(unit: Exchanger, rated: HeatTransfer) -> HeatTransfer:
    """The vapour then runs on through what the rating floods, and loses as much more in the bundle."""
    side = "tube" if rated.service.sign[0] > 0 else "shell"
    if not rated.service.flows[side].changes_phase:
        return rated
    stream, flooded = getattr(rated, side), getattr(rated, f"{side}_phases").liquid_area / unit.area
    longer = np.nan_to_num(np.clip(np.minimum(flooded / (1 - flooded), rated.target.overdesign), 0, 1))
    more = np.maximum(stream.bundle_pressure_drop, 0) * longer * (unit.baffled | (side == "tube"))
    drop = stream.pressure_drop + more
    stream = replace(
        stream,
        pressure_drop=drop,
        bundle_pressure_drop=stream.bundle_pressure_drop + more,
        outlet_pressure=stream.outlet_pressure - more,
        pressure_loss=drop / stream.inlet_pressure,
    )
    return replace(rated, hot=replace(rated.hot, pressure_drop=drop), **{side: stream})
