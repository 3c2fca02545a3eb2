"""The model of an air cooler: its steps in order, for designs that share their property tables."""

import numpy as np

from hxopt.correlations.high_fins import usual_face_velocity
from hxopt.exchangers.air_cooler.assembly import assemble, blown, return_loss, with_length
from hxopt.exchangers.air_cooler.cost import WRAPPED_FINS, plot_area, price
from hxopt.exchangers.air_cooler.fans import air_figures
from hxopt.exchangers.air_cooler.headers import pressure_parts
from hxopt.exchangers.air_cooler.inputs import AirInputs
from hxopt.exchangers.air_cooler.outcome import AirOutcome
from hxopt.exchangers.air_cooler.outside import AirModel
from hxopt.exchangers.air_cooler.unit import BARE_ENDS, Cooler
from hxopt.exchangers.conditions import Conditions, metals_of
from hxopt.exchangers.confidence import Doubts, confidence
from hxopt.exchangers.faults import Faults
from hxopt.exchangers.inputs import PointInputs
from hxopt.exchangers.outcome import Effort, resolve_services, with_formulas
from hxopt.exchangers.phase_split import split
from hxopt.exchangers.rated import (
    Rated,
    Solved,
    check_solution,
    hydraulic_power,
    rated,
    running_cost,
    target_of,
    without_fouling,
)
from hxopt.exchangers.standards import WALL_ROUNDING, WIDEST_GAUGE_STEP
from hxopt.fluids.flow import Service
from hxopt.fluids.library import Library
from hxopt.quantities import SIDES, by_name
from hxopt.quantities.air_cooler import BayChecks, Bays, Figures, Headers
from hxopt.support.arrays import Array, nan
from hxopt.thermal.phase_summary import PhaseSummary
from hxopt.thermal.solver import solve
from hxopt.thermal.stretches import counterflow_area
from hxopt.thermal.summary import Outlets, Summary

AIR_FILM = 0.15  # the doubt of the air's coefficient: the method's scatter, and air that is spread unevenly
_SLOPE = 0.01
_GROOVE = 0.25e-3  # m that embedded fins take from the wall
_WET_GAS = 0.9  # of vapour at the outlet, from which it does no harm if the phases part in a header
_UNSTEADY = "the stream may be losing most of its pressure; try fewer tube_passes, or more bays"


@np.errstate(all="ignore")
def run(inputs: AirInputs, library: Library, effort: Effort) -> AirOutcome:
    faults, metals = Faults(inputs.size, inputs.case.stream_names), metals_of(inputs)
    services = resolve_services(inputs, library, faults)
    unit = assemble(inputs, services, metals.tubes, faults)
    model = _model(inputs, unit, services[0], effort)
    unit = with_length(unit, inputs, services, model, faults)
    services = blown(unit, inputs, services, model, faults)
    points = [_rate(unit, *point, model, faults, effort.clean) for point in zip(inputs.points, services, strict=True)]
    conditions = Conditions(inputs, services, "tube", metals.channels)
    headers, needed_wall = pressure_parts(inputs, unit, conditions, metals, faults)
    airs, hottest = air_figures(inputs, unit, points), np.max([x.tube.temperature for x in services], axis=0)
    usual = WALL_ROUNDING * (inputs.case.construction.least_tube_wall or 0)
    needed_wall = np.maximum(needed_wall, usual) + _GROOVE * (hottest > WRAPPED_FINS)
    cost, budget, masses = price(inputs, unit, headers, metals, airs[0].motor_power, hottest)
    bays, figures = _bays(unit, headers, services), []
    for given, point, air in zip(inputs.points, points, airs, strict=True):
        doubts = Doubts(inputs.uncertainty, AIR_FILM, point.tube_phases.two_phase_area / unit.area)
        power = hydraulic_power(point, "tube") / inputs.costs.pump_efficiency + air.fan_power
        figures.append(
            Figures.completed(
                point,
                confidence=confidence(
                    doubts, unit, model, point, faults.ok, band=effort.duty_band, rough=effort.rough_fouling
                ),
                phases=point.tube_phases,
                air=air,
                bays=bays,
                headers=headers,
                masses=masses,
                bay_checks=_checks(unit, point, needed_wall, inputs.coldest_air(given.stated)),
                bay_cost=cost,
                budget=budget,
                running=running_cost(inputs.costs, point, power, cost.cost, budget.budget_price),
            )
        )
    values = [with_formulas(inputs, by_name(point), faults) for point in figures]
    return AirOutcome(
        inputs=inputs, faults=faults, points=values, unit=unit, model=model, rated=points, vacuum=conditions.vacuum
    )


def _model(inputs: AirInputs, unit: Cooler, service: Service, effort: Effort) -> AirModel:
    methods = inputs.case.methods
    return AirModel(
        tube_side=methods.tube_side,
        tube_friction=methods.tube_friction,
        wall_correction=methods.wall_correction,
        free_convection=methods.free_convection,
        cleanliness=inputs.methods.cleanliness,
        return_loss=return_loss(unit, service, inputs.methods.return_loss),
        margin=inputs.margin,
        rough_area=effort.rough_area,
    )


def _rate(unit: Cooler, point: PointInputs, service: Service, model: AirModel, faults: Faults, clean: bool) -> Rated:
    solved = solve(unit, service, model, faults.ok, PhaseSummary if service.changes_phase else Summary)
    check_solution(service, solved, faults, _UNSTEADY)
    exchange = solved.exchange if isinstance(solved, PhaseSummary) else solved.outlets.exchange
    target = target_of(unit, service, model, exchange, faults)
    unfouled = solve(unit, *without_fouling(service, model), faults.ok & clean, Outlets)
    outside, inside = (split(unit, service, side, solved) for side in SIDES)
    found = Solved(solved, unfouled, target, outside, inside, _f_correction(unit, service, solved))
    return rated(unit, point, service, model, found)


def _f_correction(unit: Cooler, service: Service, solved: Summary) -> Array:
    if not isinstance(solved, PhaseSummary):
        return solved.counterflow_share(service, unit.area)
    found = solved.exchange
    drops = service.shell.pressure - found.shell_outlet_pressure, service.tube.pressure - found.tube_outlet_pressure
    needed = counterflow_area(service, found.duty, drops, (found.shell_resistance, found.tube_resistance))
    return np.minimum(needed / unit.area, 1)


def _bays(unit: Cooler, headers: Headers, services: list[Service]) -> Bays:
    condenses = any(x.tube.changes_phase or x.tube.isothermal for x in services)
    return Bays.completed(
        unit,
        overall_tube_length=unit.tube_length + BARE_ENDS,
        last_pass_rows=unit.pass_rows[:, 0].astype(float),
        tube_pitch=unit.pitch,
        fin_clearance=np.round(unit.pitch - unit.fin_diameter, 12),
        fan_diameter=unit.fan_size,
        tube_nozzle=unit.inlet_bore,
        plot_area=plot_area(unit, headers),
        tube_bore=unit.surface.bore,
        tube_slope=np.full(len(unit.rows), _SLOPE * condenses),
        tube_inlet_nozzle=unit.inlet_bore,
        tube_outlet_nozzle=unit.outlet_bore,
    )


def _checks(unit: Cooler, point: Rated, needed_wall: Array, coldest: Array) -> BayChecks:
    flow, means, stream, unknown = point.service.tube, point.summary.tube, point.tube, nan(len(coldest))
    most, air = unit.pass_rows.max(axis=1), point.service.shell.temperature
    flux = unit.abreast * flow.mass_flow / (unit.bays * unit.tubes_per_row * np.pi / 4 * unit.surface.bore**2)
    cell = unit.tube_length / unit.fans / unit.face_width
    at_inlet_pressure = flow.heat_to(stream.outlet_temperature)
    plain = not (flow.changes_phase or flow.isothermal)
    parted = flow.is_curved & (stream.inlet_quality < _WET_GAS)  # its phases part in the first header already
    return BayChecks(
        fan_fit_ratio=unit.fan_size / np.maximum(unit.fan_room, 1e-3),
        fan_cell_ratio=np.maximum(cell, 1 / cell),
        condensing_rows=np.where(
            flow.changes_phase & ~parted & (stream.outlet_quality < 0.05), unit.pass_rows[:, 0], np.nan
        ),
        face_velocity_ratio=unit.face_velocity / usual_face_velocity(unit.rows),
        fin_temperature=flow.temperature,
        pass_imbalance=most / np.where(unit.pass_rows > 0, unit.pass_rows, np.inf).min(axis=1),
        two_phase_passes=np.where(plain | parted | (stream.outlet_quality > _WET_GAS), np.nan, unit.tube_passes),
        liquid_tube_velocity=stream.velocity if plain and flow.table.liquid else unknown,
        tube_momentum=unknown
        if flow.isothermal
        else (flux / unit.pass_rows[np.arange(len(most)), unit.layers - 1]) ** 2 / means.lowest_density,
        spare_wall_ratio=unit.tube_wall / (WIDEST_GAUGE_STEP * needed_wall),
        tube_stress_ratio=needed_wall / unit.tube_wall,
        throttling_share=np.maximum(1 + stream.duty / at_inlet_pressure, 0)
        if plain and not flow.table.liquid
        else unknown,
        minimum_metal_temperature=coldest,
        # The wall keeps its place between the two inlets.
        winter_wall_temperature=coldest
        + (means.wall.coldest - air) * (flow.temperature - coldest) / (flow.temperature - air),
    )
