"""The warnings that come with an air cooler's figures."""

import math
from collections.abc import Collection, Iterable, Iterator

import numpy as np

from hxopt.correlations.high_fins import REYNOLDS
from hxopt.correlations.tube_friction import LAMINAR_END
from hxopt.correlations.tube_side import TUBE_METHODS
from hxopt.exchangers.air_cooler.design import Design
from hxopt.exchangers.air_cooler.keys import AirCoolerCase
from hxopt.exchangers.limits import Bound
from hxopt.exchangers.stream_notices import stream_notices
from hxopt.fluids.table import VISCOSITY
from hxopt.support.arrays import Amount
from hxopt.support.errors import Notice
from hxopt.units.convert import celsius, show
from hxopt.units.kinds import DIFFERENCE, MASS_FLOW, ZERO_CELSIUS

_SPLIT_RANGE = 110.0  # K between inlet and outlet, past which API 661 splits a header
_POUR_MARGIN = 14.0  # K that a wall should stay above a pour point
_THICK, _COLD_FOR_OIL = 0.5, 278.15  # Pa s, and K
_HOTTEST_FAN = 368.15
_SUBCOOLED = 0.005  # of the duty, from which it is worth a word
_WINTER = "It needs winterising, which is not in the price."
_REMEDIES = {
    "fan_coverage": "Remove any fan_diameter, and give so many geometry.fans that each serves nearly a square.",
    "fan_fit_ratio": "Remove geometry.fan_diameter, or give fewer fans.",
    "fan_tip_speed": "Lower geometry.face_velocity or the rows.",
    "tube_stress_ratio": "Raise geometry.tube_wall.",
}


def _about(temperature: Amount) -> str:
    return celsius(np.round(temperature - ZERO_CELSIUS, 0) + ZERO_CELSIUS)


def _range_notices(design: Design) -> Iterator[Notice]:
    used = [("ESDU's air side", "shell_reynolds", REYNOLDS)]
    if not (design.hot.stated.film_coefficient or design.hot.flow.changes_phase):
        method = design.case.methods.tube_side
        used += [(method, *entry) for entry in TUBE_METHODS[method].valid.items()]
    for method, name, (low, high) in used:
        if not low <= (value := design.values[name]) <= high:
            yield Notice(
                "extrapolated",
                f"{name} is {value:.4g}, outside the {low:g} to {high:g} of {method}, which is extrapolated.",
            )


def _winter_notices(design: Design) -> Iterator[Notice]:
    hot, air, wall = design.hot, design.values["minimum_metal_temperature"], design.values["winter_wall_temperature"]
    table, fluid, pour = hot.flow.table, hot.stated.fluid, design.pour_point
    if hot.flow.isothermal or not (fluid and (table.liquid or hot.flow.changes_phase)):
        return
    # In colder air a vapour is spent early, and its condensate then cools towards the air.
    coldest = (
        "condensate can cool to nearly that"
        if hot.flow.changes_phase
        else f"the coldest wall is at about {_about(wall)} with a flow of {show(hot.figures.mass_flow, MASS_FLOW)}"
    )
    start = f"In air at {_about(air)}, {coldest}"
    if table.envelope.freezes and air < (point := table.envelope.lowest):
        when = "even at this flow" if wall < point or hot.flow.changes_phase else "if its flow falls or stops"
        yield Notice("freezing", f"{start}. The stream freezes at {_about(point)}, and could do so {when}. {_WINTER}")
    elif air < pour or wall < pour + _POUR_MARGIN:
        when = "even at this flow" if wall < pour + _POUR_MARGIN else "if its flow falls or stops"
        yield Notice(
            "congealing", f"{start}. With a pour point of {_about(pour)}, the stream could congeal {when}. {_WINTER}"
        )
    elif math.isnan(pour) and not hot.flow.changes_phase:
        thick = table.at_temperature(VISCOSITY, np.array([wall]))[0] > _THICK
        if thick or (air < _COLD_FOR_OIL and not table.envelope.freezes):
            yield Notice(
                "congealing", f"{start}, and the stream could congeal. Give hot_stream.pour_point to check that."
            )


def _subcooling_notices(design: Design) -> Iterator[Notice]:
    values, stated = design.values, design.hot.stated
    if not (values["tube_two_phase_duty"] > 0 and values["tube_liquid_duty"] > _SUBCOOLED * values["duty"]):
        return
    start = (
        f"condensate fills {values['tube_liquid_area'] / values['area']:.0%} of the tubes, and is subcooled to "
        f"{_about(values['tube_outlet_temperature'])}. That needs a liquid seal at the outlet"
    )
    if stated.subcooling or stated.outlet_temperature or design.case.duty:
        yield Notice("subcooled", f"As rated, {start}, such as a loop in the pipe.")
    else:
        yield Notice(
            "subcooled",
            f"No subcooling is asked for, but there is area to spare: as rated, {start}. "
            "If the tubes drain freely, the pressure falls instead, unless the fans are slowed.",
        )


def _flow_notices(design: Design) -> Iterator[Notice]:
    values, last = design.values, int(design.unit.pass_rows[0, 0])
    if values["condensing_rows"] > 1:
        yield Notice(
            "unequal_rows",
            f"The {last} rows of the last pass meet different air and condense unequally, but are rated as mixed. "
            "Vapour can flow back into the lowest row and trap inert gas there: vent the outlet header.",
        )
    yield from _subcooling_notices(design)
    if not design.hot.flow.changes_phase and values["tube_reynolds"] < LAMINAR_END:
        yield Notice(
            "laminar",
            "The flow in the tubes is laminar. A tube that cools more then gets less flow, which is not rated. "
            "Ask the vendor about tube inserts.",
        )
    if design.case.geometry.declared()["draught"].choices[int(values["draught"])] == "induced" and (
        values["air_outlet_temperature"] > _HOTTEST_FAN
    ):
        yield Notice(
            "hot_fans",
            f"The fans stand in air above {celsius(_HOTTEST_FAN)}, which harms blades and bearings; force the draught.",
        )
    cooling = values["tube_inlet_temperature"] - values["tube_outlet_temperature"]
    if cooling > _SPLIT_RANGE and values["tube_passes"] > 1:
        yield Notice(
            "split_header",
            f"The stream cools by {show(np.round(cooling), DIFFERENCE)}, so the inlet header must be split.",
        )


def point_notices(design: Design) -> Iterator[Notice]:
    yield from stream_notices(design.hot, design.case.methods.wall_correction)
    for notices in (_range_notices, _winter_notices, _flow_notices):
        yield from notices(design)
    if design.values["required_area"] == math.inf:
        yield Notice(
            "unreachable", "No area meets the target with this much air in these passes; give more bays or tube_passes."
        )


def unit_notices(design: Design, broken: Collection[str]) -> Iterator[Notice]:
    case, values = design.case, design.values
    metals, coldest = list(case.all_materials().items()), values["minimum_metal_temperature"]
    for name, metal in dict(metals[int(values[key])] for key in ("tube_material", "channel_material")).items():
        if metal.lowest_temperature and coldest < metal.lowest_temperature:
            yield Notice(
                "brittle",
                f"In air at {_about(coldest)}, {name} may be brittle. Set construction.material to a tougher one.",
            )
    for name in (name for name, limit in case.limits.items() if limit.warns and name in case.rules):
        rule = case.rules[name]
        ends = ((end, x) for end in ("min", "max") if (x := getattr(rule.limit, end)) is not None)
        if any(Bound(name, end, limit, values[name]).excess > 0 for end, limit in ends):
            yield Notice("design_rule", f"{name} breaks its design rule: {rule.why}.")
    yield from (Notice("remedy", f"For {name}: {_REMEDIES[name]}") for name in broken if name in _REMEDIES)


def varying_notices(case: AirCoolerCase, varied: Iterable[str], searched: bool) -> Iterator[Notice]:
    moving = {name.removeprefix("geometry.") for name in varied}
    if case.geometry.fan_diameter and moving & {"tubes_per_row", "tube_length", "overall_tube_length", "fans"}:
        yield Notice(
            "fans_held", "geometry.fan_diameter stays as given while the bay changes; remove it to let it follow."
        )
