"""The room that a kettle needs for its vapour, and a condenser for its condensate."""

from dataclasses import replace

import numpy as np

from hxopt.case.schema import Case
from hxopt.correlations.boiling import vapour_load
from hxopt.exchangers.shell_and_tube.geometry.exchanger import Exchanger
from hxopt.exchangers.shell_and_tube.mechanical.kettle import COVER, FREEBOARD, kettle_diameter
from hxopt.exchangers.shell_and_tube.mechanical.nozzles import WIDEST
from hxopt.exchangers.shell_and_tube.steps.heat_transfer import HeatTransfer
from hxopt.fluids.phases import LIQUID, PhaseTable
from hxopt.fluids.table import DENSITY
from hxopt.support.arrays import Array, nan

_HOLD_UP = 60.0  # s of condensate in a hotwell


def kettle_heights(case: Case) -> tuple[float, float]:
    """The liquid's cover and the freeboard. A boiler needs a band for its level control and its trips."""
    built = case.construction
    if not case.shell_side.is_water:
        return COVER, FREEBOARD
    return built.boiler_cover or COVER, built.boiler_freeboard or FREEBOARD


def with_kettle(case: Case, unit: Exchanger, rated: list[HeatTransfer]) -> Exchanger:
    """With the shell that the vapour of its hardest operating point needs."""
    if not unit.kettle.any():
        return unit
    volume = np.zeros(len(unit.kettle))
    for point in rated:
        if isinstance(table := point.service.shell.table, PhaseTable):
            density, vapour_density = table.ends(DENSITY)
            load = vapour_load(vapour_density, density, table.states.tension[0])
            volume = np.fmax(volume, point.shell.mass_flow * point.shell.outlet_quality / unit.parallel / load)
    needed = kettle_diameter(unit.pool_depth, volume / unit.shell_length, kettle_heights(case)[1])
    return replace(unit, body_diameter=np.where(unit.kettle, needed, unit.shell_diameter))


def hotwell(unit: Exchanger, rated: list[HeatTransfer], fitted: bool) -> tuple[Array, Array]:
    """Its bore and its depth, in steps of 50 mm; NaN without one. It is no deeper than the shell is wide."""
    volume = nan(len(unit.kettle))
    for point in rated if fitted else ():
        if isinstance(table := point.service.shell.table, PhaseTable):
            volume = np.fmax(
                volume, _HOLD_UP * point.shell.mass_flow / unit.parallel / table.saturated(LIQUID, DENSITY)
            )
    volume = np.where(unit.condensing & ~unit.baffled, volume, np.nan)
    bore = np.minimum(
        np.maximum(np.cbrt(4 / np.pi * volume), 2 * unit.shell_outlet_nozzle), WIDEST * unit.shell_diameter
    )
    bore = np.ceil(bore / 0.05) * 0.05
    return bore, np.ceil(np.clip(volume / (np.pi / 4 * bore**2), bore, unit.shell_diameter) / 0.05) * 0.05
