"""The figures that the design rules judge."""

from dataclasses import replace

import numpy as np

from hxopt.case.construction import Construction
from hxopt.correlations.bell_delaware import by_regime
from hxopt.exchangers.inputs import AUTO_CODE
from hxopt.exchangers.limits import limits_of
from hxopt.exchangers.metal import Metal, Metals
from hxopt.exchangers.rated import temperature_changes
from hxopt.exchangers.shell_and_tube.geometry.exchanger import Exchanger, default_baffle_clearance
from hxopt.exchangers.shell_and_tube.geometry.windows import segment_share
from hxopt.exchangers.shell_and_tube.inputs import ShellInputs
from hxopt.exchangers.shell_and_tube.mechanical import cold, nozzles, tema
from hxopt.exchangers.shell_and_tube.mechanical.flanges import SPLIT_RING
from hxopt.exchangers.shell_and_tube.mechanical.thickness import PressureParts
from hxopt.exchangers.shell_and_tube.mechanical.vibration import Crossflow, TubesInFlow, Vibration
from hxopt.exchangers.shell_and_tube.rules import RULES
from hxopt.exchangers.shell_and_tube.steps import deposits, fins, pool_figures, trade
from hxopt.exchangers.shell_and_tube.steps.bundle import Placement
from hxopt.exchangers.shell_and_tube.steps.heat_transfer import HeatTransfer
from hxopt.exchangers.shell_and_tube.steps.phase_figures import critical_flux_ratio
from hxopt.exchangers.shell_and_tube.steps.walls import metal_difference
from hxopt.fluids.flow import Flow, Service
from hxopt.fluids.phases import LIQUID, PhaseTable
from hxopt.fluids.table import DENSITY, VISCOSITY
from hxopt.quantities.shell_and_tube import Checks
from hxopt.support.arrays import Array, given_or, nan

_ROOMY = 1.5  # times what a nozzle needs: as near as the baffles' steps let an end space come
_WELDER = 0.6  # m: the least bore in which a long baffle can be welded
_MOST_BEND_SUPPORTS = 6
_MOSTLY_VAPOUR = 0.9  # by volume: enough to carry sound
_CLEANABLE_TUBE, _CLEANABLE_BORE, _CLEANABLE_LANE = 19.05e-3, 13.9e-3, 6.35e-3


def check(
    inputs: ShellInputs,
    unit: Exchanger,
    placement: Placement,
    parts: PressureParts,
    metals: Metals,
    rated: list[HeatTransfer],
) -> tuple[Exchanger, list[Checks]]:
    """The unit with its bend supports and detuning plates settled, and the checks of each operating point."""
    method, bore, metal = inputs.case.methods.vibration, unit.shell_diameter, metals.tubes
    in_flow = [_tubes_in_flow(unit, metal, parts, point, method) for point in rated]
    limit = limits_of(inputs.case)["bend_vibration_ratio"].max or RULES["bend_vibration_ratio"].limit.max
    unit = replace(unit, bend_supports=_bend_supports(unit, in_flow, limit or np.inf))
    straight = [tubes.straight() for tubes in in_flow]
    unit = replace(unit, detuning_plates=trade.detuning_plates(unit, straight, rated))
    lane = np.maximum(unit.pass_lane, unit.tube_pitch - unit.tube_diameter)
    partition = np.maximum(tema.least_partition(bore), parts.long_baffle_thickness)
    if_baffled = np.where(unit.baffled, 1, np.nan)
    sealed = np.where((unit.shell_passes > 1) & (unit.u_tube | unit.floating), 1, np.nan)

    nozzle_room = _nozzle_room(unit, parts, inputs.case.construction)

    def if_liquid(flow: Flow) -> float:
        return 1.0 if flow.table.liquid else np.nan

    def at(point: HeatTransfer, tubes: TubesInFlow, shaking: Vibration) -> Checks:
        bank, isothermal = point.bank, point.service.shell.isothermal
        bend_frequency, bend_ratio = _bend(tubes, unit.bend_supports)
        outside, inside = cold.coldest(point.shell), cold.coldest(point.tube)
        lowest = [each.lowest_temperature for each in metals]
        return Checks(
            spacing_ratio=if_baffled * unit.baffle_spacing / bore,
            window_velocity_ratio=nan(len(bore)) if isothermal else bank.crossflow_area / bank.window_area,
            length_ratio=unit.tube_length / bore,
            end_space_ratio=unit.end_spacing / np.fmax(2 * unit.baffle_spacing, _ROOMY * nozzle_room) * if_baffled,
            lowest_shell_velocity=point.shell.velocity / np.maximum(bank.end_ratio, 1),
            liquid_shell_velocity=point.shell.velocity * if_liquid(point.service.shell) * if_baffled,
            liquid_tube_velocity=point.tube.velocity * if_liquid(point.service.tube),
            liquid_tube_bore=unit.bore * if_liquid(point.service.tube),
            liquid_nozzle_velocity=trade.liquid_nozzle_velocity(inputs.geometry, unit, point.service),
            shell_boiling_quality=trade.shell_boiling_quality(unit, point),
            tube_boiling_quality=trade.tube_boiling_quality(inputs.case.tube_side, point),
            phase_parting=trade.phase_parting(inputs.case, unit),
            boiling_flux=trade.boiling_flux(unit, point),
            bare_vapour_inlet=2.0 * (unit.condensing & ~unit.impingement_plate),
            kettle_feed_velocity=pool_figures.kettle_feed_velocity(unit, point),
            kettle_length_ratio=pool_figures.kettle_length_ratio(unit),
            fixed_kettle_ratio=np.where(unit.kettle & ~unit.u_tube & ~unit.floating, unit.body_diameter / bore, np.nan),
            crossflow_length_ratio=np.where(
                unit.baffled | unit.kettle, np.nan, unit.tube_length / unit.shell_inlets / bore
            ),
            fixed_sheet_count=2.0 - (unit.u_tube | unit.floating),
            fin_fouling=np.where(unit.finned, point.service.shell.fouling, np.nan),
            partition_difference=trade.partition_difference(unit, point),
            condensate_dam_count=(unit.condensing & unit.baffled & ~unit.window_tubes) * (unit.baffle_count // 2),
            pass_nozzle_ratio=trade.pass_nozzle_ratio(unit),
            tube_momentum=trade.tube_momentum(unit, point),
            two_phase_passes=unit.tube_passes * (1.0 if point.service.tube.changes_phase else np.nan),
            crossflow_vapour_share=np.where(
                unit.baffled | unit.kettle,
                np.nan,
                unit.condensing * point.shell_phases.two_phase_duty / point.performance.duty,
            ),
            fin_efficiency=fins.efficiency(unit, point),
            fin_service_ratio=fins.service_ratio(inputs.case, unit, point, metal),
            removable_length=np.where(unit.u_tube | unit.floating, parts.overall_tube_length, np.nan),
            long_baffle_weld_ratio=np.where(unit.shell_passes > 1, given_or(2 * sealed, _WELDER / bore), np.nan),
            fin_layer_ratio=fins.layer_ratio(unit, point),
            open_lane_ratio=trade.open_lane_ratio(unit, point.service),
            kettle_tube_gap=np.where(unit.kettle & ~unit.finned, unit.tube_pitch - unit.tube_diameter, np.nan),
            closure_count=parts.welded * (2.0 - unit.u_tube),
            kettle_outlet_ratio=pool_figures.kettle_outlet_ratio(unit),
            submergence_share=pool_figures.submergence_share(unit, point),
            condensing_tube_nozzle=trade.condensing_tube_nozzle(unit, point.service),
            kettle_port_ratio=pool_figures.kettle_port_ratio(unit),
            heavy_tube_momentum=deposits.heavy_momentum(point, "tube"),
            heavy_shell_momentum=deposits.heavy_momentum(point, "shell"),
            shell_fouling_ratio=deposits.shell_fouling_ratio(point.service),
            bare_dirty_momentum=deposits.bare_dirty_momentum(inputs.case, unit, point.service),
            water_wall_ratio=deposits.water_wall_ratio(inputs.case, unit, point, metal),
            kettle_outlet_momentum=pool_figures.kettle_outlet_momentum(unit, point),
            plain_halocarbon_pool=1.0 * (unit.kettle & ~unit.finned & inputs.case.shell_side.is_halocarbon),
            unstackable_shells=trade.unstackable_shells(unit, point.service),
            weirless_liquid_share=pool_figures.weirless_liquid_share(unit, point),
            baffle_overlap=if_baffled * bank.crossflow_rows,
            pass_imbalance=placement.pass_imbalance,
            unsupported_span=unit.longest_span,
            span_ratio=unit.longest_span / tema.longest_span(unit.tube_diameter, metal.ferrous),
            natural_frequency=shaking.natural_frequency,
            critical_velocity=shaking.critical_velocity,
            vibration_ratio=shaking.velocity_ratio,
            bend_frequency=bend_frequency,
            bend_vibration_ratio=bend_ratio,
            vortex_amplitude_ratio=shaking.amplitude_ratio,
            vortex_shedding_ratio=shaking.shedding_ratio,
            acoustic_ratio=shaking.acoustic_ratio / (unit.detuning_plates + 1),
            tube_stress_ratio=parts.needed_tube_wall / unit.tube_wall,
            spare_wall_ratio=trade.spare_wall_ratio(
                unit, parts.needed_tube_wall, inputs.case.construction.least_tube_wall
            ),
            thickness_ratio=parts.thickness_ratio,
            minimum_metal_temperature=np.minimum(outside, inside),
            toughness_margin=np.fmin.reduce(np.subtract(cold.part_temperatures(outside, inside), lowest)),
            freezing_margin=np.fmin(
                cold.freezing_margin(
                    point.service.shell, point.summary.shell, point.tube, point.tube_phases, point.performance
                ),
                cold.freezing_margin(
                    point.service.tube, point.summary.tube, point.shell, point.shell_phases, point.performance
                ),
            ),
            nozzle_ratio=_nozzle_ratio(unit),
            nozzle_room_ratio=nozzle_room / unit.end_spacing,
            tube_nozzle_ratio=unit.tube_nozzle / np.minimum(parts.channel_length, nozzles.WIDEST * bore),
            nozzle_momentum_ratio=np.fmax(placement.shell_momentum_ratio, placement.tube_momentum_ratio),
            pass_lane_ratio=np.where(unit.tube_passes > 1, partition / lane, np.nan),
            cleaning_ratio=_cleaning_ratio(inputs, unit),
            clearance_ratio=unit.baffle_clearance / default_baffle_clearance(bore),
            entrance_momentum=placement.entrance_momentum,
            long_baffle_pressure_drop=sealed * point.shell.bundle_pressure_drop / unit.shells,
            distribution_ratio=_distribution_ratio(unit, point),
            critical_flux_ratio=critical_flux_ratio(point.summary),
            throttling_share=_throttling_share(point.service, point),
            expansion_difference=metal_difference(unit, point),
        )

    return unit, list(map(at, rated, in_flow, straight))


def _tubes_in_flow(
    unit: Exchanger, metal: Metal, parts: PressureParts, rated: HeatTransfer, method: str
) -> TubesInFlow:
    shell, bank, solved = rated.service.shell, rated.bank, rated.summary
    density = nan(len(shell.enthalpy)) if shell.isothermal else solved.shell.lowest_density
    mean_enthalpy = shell.enthalpy + rated.service.sign * rated.performance.duty / (2 * shell.mass_flow)
    # Only the stream that neither leaks nor bypasses crosses the tubes. A space under a nozzle leaks on one side only.
    unbypassed = (
        bank.pitch_flux / density * np.sqrt(by_regime(solved.bank_reynolds, lambda: bank.rb_laminar, lambda: bank.rb))
    )
    flow = Crossflow(
        central_velocity=unbypassed * np.where(unit.outlets > 1, bank.rl**0.25, np.sqrt(bank.rl)),
        end_velocity=unbypassed * bank.rl**0.25 / bank.end_ratio,
        density=density,
        viscosity=shell.table.at(VISCOSITY, mean_enthalpy),
        sound_speed=None if shell.table.liquid else shell.table.sound_speed(mean_enthalpy),
    )
    if isinstance(table := shell.table, PhaseTable):
        liquid, vapour = table.ends(DENSITY)
        void = np.clip((liquid - density) / (liquid - vapour), 0, 1)
        sound = np.where(void > _MOSTLY_VAPOUR, table.sound_speed(mean_enthalpy), np.nan)
        flow = flow._replace(viscosity=table.saturated(LIQUID, VISCOSITY), sound_speed=sound, void=void)
    own_mass = metal.density * unit.tube.metal_section + np.pi / 4 * solved.tube.density * unit.bore**2
    modulus = metal.modulus(solved.metal_temperature)
    return TubesInFlow(
        unit, flow, modulus=modulus, own_mass=own_mass, baffle_thickness=parts.baffle_thickness, method=method
    )


def _bend(tubes: TubesInFlow, supports: Array) -> tuple[Array, Array]:
    """The outermost bend's frequency, and its velocity over the critical one."""
    if not tubes.unit.u_tube.any():
        return nan(len(supports)), nan(len(supports))
    bend = tubes.bend(supports)
    return bend.frequency, bend.velocity / tubes.critical_velocity(bend)


def _bend_supports(unit: Exchanger, in_flow: list[TubesInFlow], limit: float) -> Array:
    """ "auto" is the fewest that keep the limit at every operating point, and one at the least."""
    auto = unit.u_tube & (unit.bend_supports == AUTO_CODE)
    supports = np.where(auto, 1.0, np.where(unit.u_tube, unit.bend_supports, 0))

    def worst(count: Array) -> Array:
        return np.max([_bend(tubes, count)[1] for tubes in in_flow], axis=0)

    for _ in range(_MOST_BEND_SUPPORTS - 1 if auto.any() else 0):
        ratio = worst(supports)
        if not (more := auto & (ratio > limit) & (worst(supports + 1) < ratio)).any():
            break
        supports += more
    return supports


def _cleaning_ratio(inputs: ShellInputs, unit: Exchanger) -> Array:
    ratios = [nan(inputs.size)]
    if any(point.stated.tube_side.cleaning == "mechanical" for point in inputs.points):
        ratios.append(np.where(unit.u_tube, 2, _CLEANABLE_TUBE / unit.tube_diameter))
        ratios.append(np.where(unit.finned, _CLEANABLE_BORE / unit.bore, np.nan))
    if any(point.stated.shell_side.cleaning == "mechanical" for point in inputs.points):
        open_lanes = (unit.u_tube | unit.floating) & np.isin(unit.layout, (45, 90))
        ratios.append(np.where(open_lanes, _CLEANABLE_LANE / (unit.tube_pitch - unit.tube_diameter), 2))
    return np.fmax.reduce(ratios)


def _nozzle_ratio(unit: Exchanger) -> Array:
    """An inlet in the middle has the two spaces beside it, and a crossflow shell's nozzles have its whole length."""
    at_end = np.where(unit.baffled, unit.end_spacing, unit.tube_length / (2 * unit.shell_inlets - 1))
    at_inlet = np.where(unit.outlets > 1, 2 * unit.baffle_spacing, at_end)
    widest = nozzles.WIDEST * unit.body_diameter
    return np.maximum(
        unit.shell_inlet_nozzle / np.minimum(at_inlet, widest), unit.shell_outlet_nozzle / np.minimum(at_end, widest)
    )


def _nozzle_room(unit: Exchanger, parts: PressureParts, built: Construction) -> Array:
    """The nozzle must clear a removable bundle's girth flange, and its plate the first baffle."""
    beside = (
        parts.shell_thickness
        + built.weld_room
        + (parts.flange_thickness + parts.hub_length) * (unit.u_tube | unit.floating)
    )
    widest = np.where(
        unit.outlets > 1, unit.shell_outlet_nozzle, np.fmax(unit.shell_inlet_nozzle, unit.shell_outlet_nozzle)
    )
    if built.plate_gap:
        ring = SPLIT_RING * parts.flange_thickness * unit.floating
        reach = (1 + nozzles.PLATE_WIDTH) / 2 * unit.shell_inlet_nozzle + ring
        widest = np.fmax(widest, reach * (unit.impingement_plate & (unit.outlets == 1)))
    return np.where(unit.baffled, widest + beside, np.nan)


def _distribution_ratio(unit: Exchanger, rated: HeatTransfer) -> Array:
    """Half of the stream runs each way from the nozzle, in the lane over the bundle.

    A condensing vapour is drawn to the cold tubes, and a kettle's pool finds its own level.
    """
    if unit.baffled.all():
        return nan(len(unit.baffled))
    bore = unit.shell_diameter
    lane = np.pi / 4 * bore**2 * segment_share((2 * unit.outer_row + unit.tube_diameter) / bore)
    head = (rated.shell.mass_flow / unit.parallel / unit.shell_inlets / (2 * lane)) ** 2 / (
        2 * rated.summary.shell.density
    )
    return np.where(
        unit.baffled | unit.kettle | unit.condensing, np.nan, head * unit.shells / rated.shell.bundle_pressure_drop
    )


def _throttling_share(service: Service, rated: HeatTransfer) -> Array:
    """Of the single-phase stream with a target temperature, or else of the one that sets the effectiveness."""
    if service.shell.changes_phase and service.tube.changes_phase:
        return nan(len(service.sign))
    shell_change, tube_change = temperature_changes(service, rated.summary.outlets)
    by_shell = np.isfinite(service.shell.target_temperature) | (
        np.isnan(service.tube.target_temperature) & (shell_change >= tube_change)
    )
    by_shell = np.where(service.changes_phase, service.tube.changes_phase, by_shell)
    isobaric = service.sign * np.where(
        by_shell,
        service.shell.heat_to(rated.shell.outlet_temperature),
        -service.tube.heat_to(rated.tube.outlet_temperature),
    )
    return 1 - rated.performance.duty / np.maximum(isobaric, rated.performance.duty)
