"""The warnings about a stream that boils or condenses."""

from collections.abc import Iterator

import numpy as np

from hxopt.exchangers.shell_and_tube.design import Design
from hxopt.exchangers.shell_and_tube.steps.phase_nozzles import wet_inlet
from hxopt.exchangers.stream_notices import DesignSide
from hxopt.fluids.phases import VAPOUR, PhaseTable
from hxopt.fluids.table import TEMPERATURE
from hxopt.support.arrays import Array
from hxopt.support.errors import Notice
from hxopt.thermal.phase_films import NEAR_CRITICAL
from hxopt.thermal.phase_summary import PhaseSummary
from hxopt.units.convert import celsius, show
from hxopt.units.kinds import ATMOSPHERE, DIFFERENCE, DROP, PRESSURE

_NEARLY_SATURATED, _THOME = 0.5, 30.0  # K
_UNLIKE = 3.0  # a ratio of molar masses, between a gas and what condenses from it
_SHAH = 0.002, 0.44  # reduced pressures
_SHIFT, _FLOODED = 0.15, 0.1  # of the mean temperature difference, and of the area
_USUAL_MARGIN = 0.25  # of the area
_SAME_PRESSURE = 0.01  # a share of it
_DRY_BUNDLE = 0.8  # a quality
_SAFE_FLUX = 0.7  # of the critical one


def _fluid_notices(stream: DesignSide, table: PhaseTable, heated: bool) -> Iterator[Notice]:
    label, reduced = stream.stated.label, table.pressure / table.critical_pressure
    bubble, dew = table.ends(TEMPERATURE)
    past = stream.figures.inlet_temperature - dew if heated else bubble - stream.figures.inlet_temperature
    if stream.stated.inlet_quality is None and table.qualities == (0, 1) and 0 < past < _NEARLY_SATURATED:
        yield Notice(
            "inlet_state",
            f"{label} enters as a {'vapour' if heated else 'liquid'}, {show(past, DIFFERENCE)} from saturation, so it "
            f"cannot {'boil' if heated else 'condense'}. Is an inlet_quality meant in place of the inlet_temperature?",
        )
    if stream.stated.inlet_quality is None and table.qualities[0] > 0 and stream.figures.inlet_quality < 0.999:
        yield Notice(
            "inlet_state",
            f"{label} enters below its dew point, {celsius(dew)}, so {1 - stream.figures.inlet_quality:.2%} of its "
            "mass is liquid already. For a saturated gas, give inlet_quality = 1 in place of the inlet_temperature.",
        )
    if not stream.phases.two_phase_duty > 0:
        return
    if reduced > NEAR_CRITICAL:
        yield Notice(
            "extrapolated",
            f"{label} is at {reduced:.0%} of its critical pressure. The two-phase methods end at 90 %, and its films "
            "are bridged from there to those of one phase.",
        )
    elif stream.name == "tube" and not (heated or stream.stated.film_coefficient or _SHAH[0] <= reduced <= _SHAH[1]):
        yield Notice(
            "extrapolated",
            f"{label} condenses at {reduced:.2g} of its critical pressure, outside Shah's {_SHAH[0]} to {_SHAH[1]}.",
        )


def _where_phases_part(design: Design, stream: DesignSide) -> str:
    unit = design.unit
    if stream.name == "tube":
        return "in the channel between two passes" if unit.tube_passes[0] > 1 + unit.u_tube[0] else ""
    if unit.kettle[0]:
        return "in a kettle"
    return "" if unit.single_path[0] else f"in a shell of type {design.values['shell_type']}"


def _mass_ratio(table: PhaseTable, ends: Array) -> float:
    """The molar mass of the gas that is left, over that of what has condensed between these enthalpies."""
    vapour, masses = table.quality(ends), table.vapour_molar_mass(ends)
    moles = vapour / masses
    return float(masses[1] * np.ptp(moles) / np.ptp(vapour)) if np.ptp(vapour) > 0 else np.nan


def _mixture_notices(design: Design, stream: DesignSide, table: PhaseTable, heated: bool) -> Iterator[Notice]:
    label, flow = stream.stated.label, stream.flow
    if not stream.phases.two_phase_duty > 0:
        return
    if stream.stated.is_wide_mixture and (place := _where_phases_part(design, stream)):
        yield Notice(
            "phases_part",
            f"The liquid and the vapour of {label} may part {place}. They are rated as staying together, which is "
            "optimistic; an E shell, or one tube pass, keeps them so.",
        )
    if stream.stated.film_coefficient:
        return
    if heated and table.boiling_range > _THOME:
        yield Notice(
            "extrapolated",
            f"{label} boils over {show(table.boiling_range, DIFFERENCE)}, and Thome's factor for a mixture holds up to "
            f"{show(_THOME, DIFFERENCE)}.",
        )
    curve = stream.stated.fluid.curve if stream.stated.fluid else None
    if not heated and table.qualities[0] > 0 and curve and not curve.vapour_lewis_number:
        ratio = _mass_ratio(table, flow.enthalpy - np.array([0, stream.figures.duty]) / flow.mass_flow)
        if ratio < 1 / _UNLIKE:
            yield Notice(
                "diffusion",
                f"The gas in {label} is {1 / ratio:.2g} times lighter than what condenses, so the area may be too "
                'small. Give its curve a column "vapour lewis number": k / (ρ cp D).',
            )


def _curve_notices(stream: DesignSide, table: PhaseTable) -> Iterator[Notice]:
    if not (stream.stated.fluid and (curve := stream.stated.fluid.curve)):
        return
    figures, envelope, label = stream.figures, table.envelope, stream.stated.label
    if not envelope.lowest <= figures.outlet_temperature <= envelope.highest:
        yield Notice(
            "extrapolated",
            f"The unit passes its target, and {label} leaves at {celsius(figures.outlet_temperature)}, where its curve "
            f"is carried on in a straight line. {envelope.beyond}.",
        )
    own, ends = curve.pressure or (table.pressure,), np.array([figures.inlet_pressure, figures.outlet_pressure])
    covered = np.clip(ends, min(own), max(own))
    if (np.abs(ends / covered - 1) > _SAME_PRESSURE).any():
        shift = np.abs(table.saturated(VAPOUR, TEMPERATURE, ends) - table.saturated(VAPOUR, TEMPERATURE, covered)).max()
        yield Notice(
            "extrapolated",
            f"{label} runs from {show(ends[0], PRESSURE)} to {show(ends[1], PRESSURE)}, which its curve does not "
            f"cover. The curve is moved by Clausius and Clapeyron, by about {show(shift, DIFFERENCE)}; add one at "
            "another pressure.",
        )


def _shift_notices(design: Design, stream: DesignSide, table: PhaseTable, heated: bool) -> Iterator[Notice]:
    ends = np.array([stream.figures.inlet_pressure, stream.figures.outlet_pressure])
    before, after = table.ends(TEMPERATURE, ends)[table.qualities[0] > 0]
    share = (before - after) / design.figures.performance.mean_temperature_difference
    if stream.phases.two_phase_duty > 0 and share > _SHIFT:
        vacuum = not heated and table.pressure < ATMOSPHERE
        yield Notice(
            "vacuum_lost" if vacuum else "saturation_shift",
            f"The {stream.name} side loses {show(stream.figures.pressure_drop, DROP)} of its "
            f"{show(ends[0], PRESSURE)}, so {stream.stated.label} {'boils' if heated else 'condenses'} at "
            f"{celsius(before)} where it enters and at {celsius(after)} where it leaves: {share:.0%} of the mean "
            f"temperature difference. The figures allow for that{'; an X or J shell loses less' * vacuum}.",
        )


def _bundle_notices(design: Design, stream: DesignSide, heated: bool) -> Iterator[Notice]:
    label, quality, area = stream.stated.label, stream.figures.outlet_quality, design.figures.performance.area
    if wet_inlet(stream.flow)[0] and not design.unit.impingement_plate[0]:
        yield Notice("impingement", f'{label} enters wet or saturated; TEMA calls for geometry.impingement = "plate".')
    if design.unit.kettle[0]:
        by_margin = np.isfinite(design.figures.target.target_duty)  # the controls take a usual margin back
        if (dry := stream.phases.vapour_area / area) > (_USUAL_MARGIN if by_margin else 0.02):
            yield Notice(
                "dry_out",
                f"The kettle boils off all of its feed with {dry:.0%} of its tubes above the pool. "
                "To keep them covered, raise the feed or turn down the heat.",
            )
        if quality == 0:
            yield Notice("kettle", f"{label} does not reach its boiling point, at which the pool is rated.")
    elif heated and quality > _DRY_BUNDLE and stream.phases.two_phase_duty > 0:
        yield Notice(
            "dry_out",
            f"{label} boils to a quality of {quality:.0%} in the shell. The bundle is rated as wetted to the end, "
            "but upper tubes may run dry sooner; a kettle keeps them covered.",
        )
    elif not heated and stream.phases.two_phase_duty > 0 and (flooded := stream.phases.liquid_area / area) > _FLOODED:
        yield Notice(
            "flooded",
            f"Condensate covers {flooded:.0%} of the area, and is subcooled there. That needs a level control or a "
            "loop seal; if it drains freely, the condensing pressure falls instead.",
        )


def _clean_flux_notices(design: Design, stream: DesignSide) -> Iterator[Notice]:
    """The flux rises at least as U does once the fouling is gone."""
    rated, fouled = design.figures.performance, design.figures.checks.critical_flux_ratio
    if fouled <= _SAFE_FLUX < (clean := fouled * rated.clean_coefficient / rated.overall_coefficient):
        yield Notice(
            "clean_flux",
            f"While the tubes are clean, {stream.stated.label} may boil at {clean:.0%} of its critical flux or more. "
            "The heating must be throttled until they have fouled.",
        )


def phase_notices(design: Design, stream: DesignSide) -> Iterator[Notice]:
    if not (isinstance(table := stream.flow.table, PhaseTable) and isinstance(design.summary, PhaseSummary)):
        return
    heated = bool(design.service.sign[0] > 0) == (stream.name == "shell")
    yield from _fluid_notices(stream, table, heated)
    yield from _mixture_notices(design, stream, table, heated)
    yield from _curve_notices(stream, table)
    yield from _shift_notices(design, stream, table, heated)
    if heated:
        yield from _clean_flux_notices(design, stream)
    if stream.name == "shell":
        yield from _bundle_notices(design, stream, heated)
    elif stream.figures.outlet_quality > (onset := design.summary.dry_out_quality) and stream.phases.two_phase_duty > 0:
        yield Notice(
            "dry_out",
            f"The tubes start to run dry at a quality of about {onset:.0%}. The coefficient falls from there to the "
            "vapour's, which the figures allow for; what is dissolved in the liquid will settle there.",
        )
