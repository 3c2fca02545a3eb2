"""From the zones of a solution to one figure a design."""

import numpy as np

from hxopt.arrays import Array, Values
from hxopt.fluids.flow import Flow
from hxopt.fluids.table import FAR, ROUNDING
from hxopt.thermal.local import Local
from hxopt.thermal.shell_side import SHELL_METHODS
from hxopt.thermal.solver import Solution


def _margin(flow: Flow, other: Flow, to_saturation: Array, coldest: Array) -> Array:
    """Freezing counts only where the other stream is cold enough to cause it. Infinite: no change of phase."""
    envelope = flow.table.envelope
    margin = np.where(to_saturation < FAR, to_saturation, np.inf)
    if envelope.freezes and flow.table.liquid:
        margin = np.where(
            other.temperature < envelope.lowest - ROUNDING, np.minimum(margin, coldest - envelope.lowest), margin
        )
    return margin


def _sides(solution: Solution) -> list[tuple[str, Local, Flow, Flow]]:
    service = solution.zones.service
    return [
        ("shell", solution.shell, service.shell, service.tube),
        ("tube", solution.tube, service.tube, service.shell),
    ]


def duty_and_pressures(solution: Solution) -> Values:
    """What sizing needs."""
    pressures = {f"{side}_outlet_pressure": local.outlet_pressure for side, local, _, _ in _sides(solution)}
    return {"duty": solution.shell.gain * solution.zones.service.sign} | pressures


def outlets(solution: Solution) -> Values:
    values = duty_and_pressures(solution)
    for side, local, flow, other in _sides(solution):
        outlet = flow.table.temperature(
            flow.enthalpy + local.gain / flow.mass_flow, np.maximum(local.outlet_pressure, 0)
        )
        values[f"{side}_duty"], values[f"{side}_outlet_temperature"] = np.abs(local.gain), outlet
        values[f"{side}_phase_margin"] = _margin(
            flow, other, local.saturation_margin(), np.minimum(flow.temperature, outlet)
        )
    return values | {"phase_margin": np.minimum(values["shell_phase_margin"], values["tube_phase_margin"])}


def summarise(solution: Solution) -> Values:
    """Means are over the area; those of the films are weighted so that the resistances add up to 1/U."""
    zones, transfer, service = solution.zones, solution.transfer, solution.zones.service
    first, area = zones.grid.first[:-1], zones.total(zones.grid.area)

    def mean(values: Array) -> Array:
        return zones.total(values, zones.grid.area) / area

    overall = mean(transfer.overall)

    def side(name: str, flow: Flow, other: Flow, local: Local, wall: Array, share: Array, flux: Array) -> Values:
        coldest, hottest = np.minimum.reduceat(wall, first), np.maximum.reduceat(wall, first)
        # The wall is judged at the outlet's pressure if it heats a liquid, and at the inlet's if it cools a gas.
        subcritical_liquid = flow.table.liquid and flow.table.saturation[-1] < FAR
        boiling = flow.table.saturation_temperature(local.outlet_pressure if subcritical_liquid else flow.pressure)
        return {
            f"resistance_{name}_film": mean(share) / overall,
            f"{name}_velocity": mean(flux / local.density),
            f"{name}_mean_temperature": mean(local.temperature),
            f"{name}_mean_density": mean(local.density),
            f"{name}_wall_temperature": mean(wall),
            f"{name}_coldest_wall": coldest,
            f"{name}_hottest_wall": hottest,
            f"{name}_wall_margin": _margin(
                flow, other, boiling - hottest if flow.table.liquid else coldest - boiling, coldest
            ),
        }

    shell_wall, tube_wall = solution.walls
    crossings, ends = zones.total(transfer.crossing_drop), zones.total(transfer.crossing_drop, zones.grid.at_end)
    windows = zones.total(transfer.window_drop)
    return outlets(solution) | {
        **side("shell", service.shell, service.tube, solution.shell, shell_wall, transfer.shell_share, zones.bank.flux),
        **side("tube", service.tube, service.shell, solution.tube, tube_wall, transfer.tube_share, zones.tube_flux),
        "overall_coefficient": overall,
        "shell_reynolds": mean(SHELL_METHODS[zones.constants.model.shell_side].reynolds(transfer.shell)),
        "bank_reynolds": mean(transfer.shell.reynolds),
        "tube_reynolds": mean(transfer.tube.reynolds),
        "shell_prandtl": mean(transfer.shell.film.prandtl),
        "tube_prandtl": mean(transfer.tube.film.prandtl),
        "shell_lowest_density": np.minimum.reduceat(solution.shell.density, first),
        "crossflow_pressure_drop": crossings - ends,
        "end_pressure_drop": ends,
        "window_pressure_drop": windows,
        "shell_bundle_pressure_drop": crossings + windows,
        "tube_bundle_pressure_drop": zones.total(transfer.tube_bundle_drop),
    }
