"""The warnings that come with one design's figures."""

from collections.abc import Iterator

import numpy as np

from hxopt.correlations.bell_delaware import RANGES
from hxopt.correlations.free_convection import LEAST_PRANDTL, grashof
from hxopt.correlations.ideal_bank import FITTED_END
from hxopt.correlations.tube_friction import LAMINAR_END
from hxopt.correlations.tube_side import TUBE_METHODS
from hxopt.exchangers.limits import Bound
from hxopt.exchangers.shell_and_tube.design import Design
from hxopt.exchangers.shell_and_tube.flow.methods import SHELL_METHODS
from hxopt.exchangers.shell_and_tube.mechanical.nozzles import TUBE_MOMENTUM
from hxopt.exchangers.shell_and_tube.mechanical.vibration import RESONANCE
from hxopt.exchangers.shell_and_tube.notices.cold import cold_notices
from hxopt.exchangers.shell_and_tube.notices.phases import phase_notices
from hxopt.exchangers.shell_and_tube.rules import RULES
from hxopt.exchangers.shell_and_tube.steps.walls import MOST_EXPANSION, VACUUM
from hxopt.exchangers.stream_notices import stream_notices
from hxopt.fluids.table import DENSITY, VISCOSITY
from hxopt.quantities import QUANTITIES
from hxopt.support.arrays import Amount
from hxopt.support.errors import Notice
from hxopt.units.convert import celsius, show
from hxopt.units.kinds import DIFFERENCE, MOMENTUM

_OIL_EXPANSION = 7e-4  # per K


def _shown(name: str, value: Amount) -> str:
    return show(value, QUANTITIES[name].kind)


def _range_notices(design: Design) -> Iterator[Notice]:
    """A film coefficient that the case gives has no range, but the shell side's pressure drop still has."""
    methods, values, (shell, tube) = design.case.methods, design.values, design.sides
    own, used = SHELL_METHODS[methods.shell_side], []
    if not (shell.stated.isothermal or shell.flow.changes_phase):
        if own.uses_ideal_bank:
            ranges = RANGES | ({} if methods.high_reynolds else {"shell_reynolds": (1, FITTED_END)})
            used.append(("bell-delaware", ranges, values | {"shell_reynolds": design.summary.bank_reynolds}))
        if own.valid is not RANGES and not (shell.stated.film_coefficient and own.uses_ideal_bank):
            used.append((methods.shell_side, own.valid, values))
    if not (tube.stated.film_coefficient or tube.flow.changes_phase):
        used.append((methods.tube_side, TUBE_METHODS[methods.tube_side].valid, values))
    for method, ranges, found in used:
        for name, (low, high) in ranges.items():
            if name == "baffle_cut" and not design.unit.baffled[0]:
                continue
            if not low * (1 - 1e-9) <= found[name] <= high * (1 + 1e-9):
                yield Notice(
                    "extrapolated",
                    f"{name} is {_shown(name, found[name])}, outside the {_shown(name, low)} to {_shown(name, high)} "
                    f"of {method}, which is extrapolated.",
                )


def _buoyancy_notices(design: Design) -> Iterator[Notice]:
    tube, means = design.sides[1], design.summary.tube
    if tube.stated.film_coefficient or tube.flow.changes_phase or not means.reynolds < LAMINAR_END:
        return
    temperatures = np.array([means.temperature, means.wall.mean])
    (bulk, wall), (viscosity, _) = (tube.flow.table.at_temperature(x, temperatures) for x in (DENSITY, VISCOSITY))
    if bulk == wall:  # the data have one density
        wall, cause = bulk * (1 + _OIL_EXPANSION * np.ptp(temperatures)), "give the density at two temperatures"
    elif not design.case.methods.free_convection:
        cause = "set methods.free_convection = true"
    elif means.prandtl < LEAST_PRANDTL:
        cause = f"hxopt has it only for a Prandtl number from {LEAST_PRANDTL:g}"
    else:
        return
    if (ratio := grashof(design.unit.bore[0], bulk, wall, viscosity) / means.reynolds**2) > 0.5:
        yield Notice(
            "free_convection",
            f"The flow in the tubes is laminar, with a Gr/Re² of about {ratio:.2g}. Free convection may double its "
            f"coefficient, and is not counted in full: {cause}.",
        )


def _advisory_notices(design: Design) -> Iterator[Notice]:
    values = design.values
    for name in (name for name, limit in design.case.limits.items() if limit.warns and name in RULES):
        rule, why, *_ = RULES[name]
        for end, limit in (("min", rule.min), ("max", rule.max)):
            if limit is not None and Bound(name, end, limit, values[name]).excess > 0:
                yield Notice(
                    "design_rule",
                    f"{name} is {_shown(name, values[name])}, past the design rule's {_shown(name, limit)} ({why}). "
                    "In this case the rule only warns.",
                )


def point_notices(design: Design) -> Iterator[Notice]:
    methods, performance, checks = design.case.methods, design.figures.performance, design.figures.checks
    for own in design.sides:
        side, stream = own.name, own.stated
        if stream.isothermal:
            pressure = (
                ""
                if stream.pressure or stream.design_pressure
                else " Its walls are sized for the atmosphere: give its inlet_pressure."
            )
            yield Notice("isothermal", f"The isothermal {side} side gets no pressure drop or flow checks.{pressure}")
        else:
            yield from stream_notices(own, methods.wall_correction)
            yield from phase_notices(design, own)
        if own.figures.inlet_pressure > getattr(design.figures.construction, f"{side}_design_pressure"):
            yield Notice("thin_wall", f"The {side}-side stream enters above its design_pressure; give a higher one.")
        if (outlet := own.outlet.temperature) > (stream.design_temperature or np.inf):
            yield Notice(
                "thin_wall", f"The {side}-side stream leaves at {celsius(outlet)}, above its design_temperature."
            )
        if (stream.inlet_pressure or np.inf) < VACUUM and not own.flow.changes_phase:
            yield Notice(
                "vacuum",
                f"The {side} side is under vacuum, so its walls are sized for a full one, without stiffening rings.",
            )
    yield from _range_notices(design)
    yield from _buoyancy_notices(design)
    yield from _advisory_notices(design)
    yield from cold_notices(design)
    if performance.clean_phase_margin < 0 <= performance.phase_margin:
        yield Notice(
            "clean_phase_change",
            f"New and clean, the unit would go {show(-performance.clean_phase_margin, DIFFERENCE)} past boiling, "
            "condensing or "
            "freezing; it needs a bypass or flow control.",
        )
    if (momentum := checks.tube_momentum) > TUBE_MOMENTUM:
        yield Notice(
            "erosion",
            f"The tube stream has a ρv² of {show(momentum, MOMENTUM)}, above TEMA's {show(TUBE_MOMENTUM, MOMENTUM)}, "
            "and may erode the tube ends; limit tube_velocity.",
        )
    if checks.expansion_difference > MOST_EXPANSION and not design.figures.construction.expansion_joints:
        yield Notice(
            "expansion_joint",
            f"Shell and tubes differ by {show(checks.expansion_difference, DIFFERENCE)}: "
            "fixed tube sheets call for an "
            "expansion joint, which is not priced, or for another bundle type.",
        )
    if (ratio := checks.vortex_shedding_ratio) > RESONANCE:
        yield Notice(
            "vortex_shedding",
            f"Vortices shed at {ratio:.2f} times the tubes' natural frequency, "
            f"so resonance is possible at this or a lower flow, with {checks.vortex_amplitude_ratio:.0%} of the "
            "amplitude that TEMA allows.",
        )
    if (ratio := checks.acoustic_ratio) > RESONANCE:
        wet = design.service.shell.changes_phase
        then = "its drops damp the sound, so it has no detuning baffle" if wet else "it may need a detuning baffle"
        yield Notice(
            "acoustic_resonance", f"Vortices shed at {ratio:.2f} times the shell's first acoustic mode; {then}."
        )
