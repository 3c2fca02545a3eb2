"""The model itself: its steps in order, for designs that share their property tables."""

import numpy as np

from hxopt.exchangers.faults import Faults
from hxopt.exchangers.inputs import AUTO_CODE
from hxopt.exchangers.limits import limits_of
from hxopt.exchangers.outcome import Effort, resolve_services, with_formulas
from hxopt.exchangers.pressures import with_pressures
from hxopt.exchangers.rated import Rated, hydraulic_power, running_cost
from hxopt.exchangers.shell_and_tube.flow.outside import ShellModel
from hxopt.exchangers.shell_and_tube.geometry.exchanger import Exchanger
from hxopt.exchangers.shell_and_tube.geometry.types import INLETS, tema_type
from hxopt.exchangers.shell_and_tube.inputs import GeometryInputs, ShellInputs
from hxopt.exchangers.shell_and_tube.mechanical.thickness import PressureParts
from hxopt.exchangers.shell_and_tube.outcome import ShellOutcome
from hxopt.exchangers.shell_and_tube.steps.bundle import Placement, assemble
from hxopt.exchangers.shell_and_tube.steps.checks import check
from hxopt.exchangers.shell_and_tube.steps.confidence import confidence
from hxopt.exchangers.shell_and_tube.steps.cost import shop_cost
from hxopt.exchangers.shell_and_tube.steps.draining import with_free_drain
from hxopt.exchangers.shell_and_tube.steps.fins import apart_from_fins
from hxopt.exchangers.shell_and_tube.steps.heat_transfer import heat_transfer
from hxopt.exchangers.shell_and_tube.steps.length import with_length
from hxopt.exchangers.shell_and_tube.steps.vessels import with_kettle
from hxopt.exchangers.shell_and_tube.steps.walls import Walls
from hxopt.fluids.flow import Service
from hxopt.fluids.library import Library
from hxopt.quantities import by_name
from hxopt.quantities.shell_and_tube import Dimensions, Figures
from hxopt.support.arrays import Array, given_or


def run(inputs: ShellInputs, library: Library, effort: Effort) -> ShellOutcome:
    """The model's result for designs that share their tables, with the best corner found where it is asked for."""
    corner, best = inputs.geometry.tube_inlet, INLETS.index("best")
    if (corner == best).any():
        trials = [{"geometry.tube_inlet": np.where(corner == best, code, corner)} for code in range(best)]
        found = [_steps(inputs.with_varied(trial), library, Effort(rough_fouling=True)) for trial in trials]
        shells, area, duty = (
            np.array([np.where(each.faults.ok, each.points[0][name], np.inf) for each in found])
            for name in ("shells", "area", "duty")
        )
        # A poor corner must not win by the extra shells that "auto" gives it.
        usable = np.isfinite(shells) & (shells == shells.min(axis=0))
        merits = np.where(usable, np.where(inputs.geometry.tube_length == AUTO_CODE, -area, duty), -np.inf)
        # Mirror images tie, so the first corner that is as good as any is taken.
        top = np.max(merits, axis=0)
        corner = np.where(corner == best, np.argmax(merits >= top - 2e-6 * np.abs(top), axis=0), corner)
        inputs = inputs.with_varied({"geometry.tube_inlet": corner})
    return _steps(inputs, library, effort)


@np.errstate(all="ignore")
def _steps(inputs: ShellInputs, library: Library, effort: Effort) -> ShellOutcome:
    faults, model = Faults(inputs.size, inputs.case.stream_names), _model(inputs, effort.rough_area)
    entrance_limit = limits_of(inputs.case)["entrance_momentum"].max

    services = resolve_services(inputs, library, faults)
    walls = Walls(inputs, services)
    bundle, placement = assemble(inputs, services, walls, entrance_limit, faults)
    tube_ends = walls.tube_ends(bundle)
    unit, services = with_pressures(
        inputs.points, services, lambda own: with_length(inputs, bundle, own, model, tube_ends, faults), model, faults
    )
    rated = [
        apart_from_fins(unit, heat_transfer(unit, point, service, model, faults, clean=effort.clean))
        for point, service in zip(inputs.points, services, strict=True)
    ]
    if inputs.case.methods.drained_drop:
        rated = [with_free_drain(unit, point, model) for point in rated]
    unit = with_kettle(inputs.case, unit, rated)
    parts = walls.parts(unit, rated, faults)
    unit, checked = check(inputs, unit, placement, parts, walls.metals, rated)
    cost, budget, masses = shop_cost(inputs, unit, parts, walls.metals)

    figures = [
        Figures(
            performance=point.performance,
            target=point.target,
            confidence=confidence(
                inputs, unit, model, point, faults.ok, band=effort.duty_band, rough=effort.rough_fouling
            ),
            shell=point.shell,
            tube=point.tube,
            hot=point.hot,
            cold=point.cold,
            phases=point.phases,
            shell_phases=point.shell_phases,
            tube_phases=point.tube_phases,
            resistances=point.resistances,
            bell_delaware=point.bell_delaware,
            geometry=_dimensions(inputs.geometry, unit, placement, parts, services[0]),
            construction=parts,
            masses=masses,
            checks=own_checks,
            cost=cost,
            budget=budget,
            running=running_cost(inputs.costs, point, _pumping(inputs, point), cost.cost, budget.budget_price),
        )
        for point, own_checks in zip(rated, checked, strict=True)
    ]
    return ShellOutcome(
        inputs=inputs,
        faults=faults,
        unit=unit,
        model=model,
        services=services,
        placement=placement,
        summaries=[point.summary for point in rated],
        figures=figures,
        points=[with_formulas(inputs, by_name(point), faults) for point in figures],
    )


def _pumping(inputs: ShellInputs, point: Rated) -> Array:
    return (hydraulic_power(point, "shell") + hydraulic_power(point, "tube")) / inputs.costs.pump_efficiency


def _model(inputs: ShellInputs, rough_area: bool) -> ShellModel:
    methods = inputs.case.methods
    return ShellModel(
        shell_side=methods.shell_side,
        tube_side=methods.tube_side,
        tube_friction=methods.tube_friction,
        wall_correction=methods.wall_correction,
        free_convection=methods.free_convection,
        high_reynolds=methods.high_reynolds,
        entrance_loss=methods.entrance_loss,
        pool_head=methods.pool_head,
        cleanliness=inputs.methods.cleanliness,
        return_loss=inputs.methods.return_loss,
        margin=inputs.margin,
        rough_area=rough_area,
    )


def _dimensions(
    given: GeometryInputs, unit: Exchanger, placement: Placement, parts: PressureParts, base: Service
) -> Dimensions:
    return Dimensions.completed(
        unit,
        tema_type=tema_type(unit.shell_type, unit.u_tube, unit.floating, parts.bonnet, parts.welded),
        hot_side=(base.sign > 0).astype(float),
        shell_type=given.shell_type,
        baffle_type=given.baffle_type,
        baffle_cut=given.baffle_cut,
        bare_area=unit.area * (np.pi * unit.tube_diameter / unit.surface.perimeter),
        tube_bore=unit.bore,
        bore_ratio=given_or(given.bore_ratio, unit.bore / unit.tube_diameter),
        kettle_diameter=np.where(unit.kettle, unit.body_diameter, np.nan),
        overall_tube_length=parts.overall_tube_length,
        tube_capacity=placement.capacity,
    )
