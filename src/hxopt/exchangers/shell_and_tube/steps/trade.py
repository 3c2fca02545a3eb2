"""The figures that a practice judges, and the parts that it asks for."""

import numpy as np

from hxopt.case.schema import Case
from hxopt.case.stream import Stream
from hxopt.exchangers.inputs import AUTO_CODE
from hxopt.exchangers.shell_and_tube.geometry.exchanger import Exchanger
from hxopt.exchangers.shell_and_tube.inputs import GeometryInputs
from hxopt.exchangers.shell_and_tube.mechanical.vibration import RESONANCE, Vibration
from hxopt.exchangers.shell_and_tube.steps.heat_transfer import HeatTransfer
from hxopt.exchangers.standards import WIDEST_GAUGE_STEP
from hxopt.fluids.flow import Flow, Service
from hxopt.fluids.phases import PhaseTable
from hxopt.fluids.table import DENSITY
from hxopt.support.arrays import Array, given_or, nan

_MOST_PLATES = 8
_NEAREST_GAUGE = 1.2  # the next wall that is sold, over a practice's least one
_SMALL_NOZZLE = 0.06  # m: up to here, a size less saves nothing worth having


def detuning_plates(unit: Exchanger, straight: list[Vibration], rated: list[HeatTransfer]) -> Array:
    """ "auto" is the fewest that keep a dry gas clear of resonance. Drops damp the sound of a wet one."""
    dry = [x.acoustic_ratio for x, point in zip(straight, rated, strict=True) if not point.service.shell.changes_phase]
    needed = np.floor(np.nan_to_num(np.fmax.reduce([nan(len(unit.area)), *dry])) / RESONANCE)
    return np.where(unit.detuning_plates == AUTO_CODE, np.minimum(needed, _MOST_PLATES), unit.detuning_plates)


def entering_velocity(flow: Flow, bore: Array, count: Array) -> Array:
    return flow.mass_flow / count / flow.table.at(DENSITY, flow.enthalpy) / (np.pi / 4 * bore**2)


def liquid_nozzle_velocity(given: GeometryInputs, unit: Exchanger, service: Service) -> Array:
    def entering(flow: Flow, bore: Array, count: Array, loading: Array) -> Array:
        if not flow.table.liquid:
            return nan(len(bore))
        return np.where((bore > _SMALL_NOZZLE) & (loading < 1), entering_velocity(flow, bore, count), np.nan)

    return np.fmin(
        entering(service.shell, unit.shell_inlet_nozzle, unit.parallel * unit.shell_inlets, given.shell_nozzle_loading),
        entering(service.tube, unit.tube_inlet_nozzle, unit.parallel, given.tube_nozzle_loading),
    )


def spare_wall_ratio(unit: Exchanger, needed: Array, least: float | None) -> Array:
    """A heavier tube than any load asks for only narrows the bore, to speed the stream up."""
    if least is None:
        return nan(len(needed))
    return unit.tube_wall / np.where(needed > least, WIDEST_GAUGE_STEP * needed, _NEAREST_GAUGE * least)


def asked_quality(flow: Flow, service: Service, reached: Array) -> Array:
    """To which a heated stream is to boil. What it `reached` includes the margin, which the controls take back."""
    if not isinstance(table := flow.table, PhaseTable):
        return nan(len(reached))
    by_duty = table.quality(flow.enthalpy + np.nan_to_num(service.target_duty) / flow.mass_flow)
    return given_or(flow.target_quality, np.where(np.isfinite(service.target_duty), by_duty, reached))


def pass_nozzle_ratio(unit: Exchanger) -> Array:
    """Nested U-tubes end in a pass next to the middle, whose compartment is reached from the side."""
    middle = unit.band_tubes[np.arange(len(unit.tube_passes)), unit.tube_passes // 2]
    height = middle * unit.transverse_pitch / unit.bundle_diameter * unit.row_pitch + unit.pass_lane / 2
    return np.where(unit.u_tube & (unit.tube_passes > 2), unit.tube_outlet_nozzle / height, np.nan)


def partition_difference(unit: Exchanger, rated: HeatTransfer) -> Array:
    """The passes on its two sides lie one way out and back apart."""
    change = np.abs(rated.tube.outlet_temperature - rated.tube.inlet_temperature)
    return np.where(unit.tube_passes > 1, 2 * change / (unit.shells * unit.tube_passes), np.nan)


def shell_boiling_quality(unit: Exchanger, rated: HeatTransfer) -> Array:
    flow = rated.service.shell
    boils = flow.changes_phase & (rated.service.sign > 0) & ~unit.kettle
    return np.where(boils, asked_quality(flow, rated.service, rated.shell.outlet_quality), np.nan)


def tube_boiling_quality(stream: Stream, rated: HeatTransfer) -> Array:
    """A kettle cannot superheat, so a stream that needs that may boil dry in the tubes. Water leaves its solids."""
    service, flow = rated.service, rated.service.tube
    if not isinstance(table := flow.table, PhaseTable):
        return nan(len(service.sign))
    to_dew_point = flow.mass_flow * (table.wet_enthalpy(1.0, rated.tube.outlet_pressure) - flow.enthalpy)
    superheats = given_or(service.target_duty, rated.performance.duty) > to_dew_point
    superheats &= stream.outlet_quality is None
    counted = (service.sign < 0) & (stream.is_water | ~superheats)
    return np.where(counted, asked_quality(flow, service, rated.tube.outlet_quality), np.nan)


def boiling_flux(unit: Exchanger, rated: HeatTransfer) -> Array:
    service = rated.service
    boils = np.where(service.sign > 0, service.shell.changes_phase, service.tube.changes_phase)
    return np.where(boils, given_or(service.target_duty, rated.performance.duty) / unit.area, np.nan)


def phase_parting(case: Case, unit: Exchanger) -> Array:
    """The model keeps a stream's phases together. A pool, a channel between passes or a divided shell parts a
    mixture's, and level baffle cuts part any that is made to boil downwards."""
    downwards = case.shell_side.changes_phase & ~unit.condensing & unit.baffled & ~unit.window_tubes
    outside = ~unit.baffled | (unit.outlets > 1) | (unit.shell_passes > 1)
    inside = unit.tube_passes > 1 + unit.u_tube
    return 2.0 * (downwards | (outside & case.shell_side.is_wide_mixture) | (inside & case.tube_side.is_wide_mixture))


def tube_momentum(unit: Exchanger, rated: HeatTransfer) -> Array:
    if not rated.service.tube.changes_phase:
        return rated.summary.tube.density * rated.tube.velocity**2
    section = np.pi / 4 * unit.bore**2 * unit.tube_count * unit.parallel / unit.tube_passes
    return (rated.tube.mass_flow / section) ** 2 / rated.summary.tube.lowest_density


def open_lane_ratio(unit: Exchanger, service: Service) -> Array:
    """Where rows make way for the nozzles, a stream between vertical cuts passes over and under the bundle."""
    sideways = (unit.shell_passes > 1) | (service.shell.changes_phase & unit.window_tubes)
    depth = (unit.bundle_diameter - unit.tube_diameter) / 2 - unit.outer_row
    return np.where(sideways & (unit.sealing_strips == 0), depth / (2 * unit.tube_pitch), np.nan)


def condensing_tube_nozzle(unit: Exchanger, service: Service) -> Array:
    condenses = service.tube.changes_phase & (service.sign > 0) & (not service.shell.changes_phase)
    return np.where(condenses, unit.tube_inlet_nozzle, np.nan)


def unstackable_shells(unit: Exchanger, service: Service) -> Array:
    """A stream that changes phase always leaves on the far side, and so does one that passes a long baffle."""
    turns_back = unit.single_path & (unit.baffle_count % 2 == 1) & (not service.shell.changes_phase)
    return np.where(unit.shells > 1, 2.0 * turns_back, np.nan)
