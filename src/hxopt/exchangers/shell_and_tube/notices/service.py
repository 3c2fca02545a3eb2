"""The warnings about what the streams do to a unit over the years: fouling, corrosion, and pressure at a standstill."""

import math
from collections.abc import Iterator

from hxopt.case.fluid import Fluid
from hxopt.case.material import STEELS
from hxopt.exchangers.shell_and_tube.design import Design
from hxopt.fluids.library import Library
from hxopt.fluids.own_phases import moved
from hxopt.support.errors import Notice
from hxopt.units.convert import celsius, mm, show
from hxopt.units.kinds import VELOCITY

_HEAVY_FOULING = 0.00035  # m² K/W
_SMALL_BORE, _SLOW_WATER = 0.012, 0.3  # m and m/s
_WARM_DAY = 311.15
# A part of CoolProp's name, the fluid in words, the metals that it attacks, and one that it does not.
_CORROSIVE = (
    ("MITSW", "Sea water", (*STEELS, "stainless-304", "stainless-316", "copper"), "titanium"),
    ("Ammonia", "Ammonia", ("copper", "admiralty-brass", "copper-nickel"), "carbon-steel"),
)


def _cleaning_notices(design: Design) -> Iterator[Notice]:
    bore = design.unit.bore[0]
    for side in (side for side in design.sides if side.stated.cleaning is None):
        if side.name == "tube" and side.stated.is_water and side.flow.table.liquid and bore < _SMALL_BORE:
            cause = f"is water in a bore of {mm(bore)}, which blocks easily"
        elif side.stated.fouling > _HEAVY_FOULING:
            cause = "fouls heavily"
        else:
            continue
        key = design.case.stream_names[f"{side.name}_side"]
        yield Notice(
            "cleaning", f'The {side.name}-side stream {cause}. Set {key}.cleaning to "mechanical" or "chemical".'
        )


def _silt_notices(design: Design) -> Iterator[Notice]:
    shell = design.sides[0]
    cooling = shell.stated.is_water and shell.flow.table.liquid and design.service.sign[0] > 0
    watched = shell.stated.shell_velocity and shell.stated.shell_velocity.min is not None
    silts = cooling and not shell.flow.changes_phase and shell.stated.fouling and shell.figures.velocity < _SLOW_WATER
    if silts and not watched:
        key = design.case.stream_names["shell_side"]
        yield Notice(
            "slow_water",
            f"Water crosses the bundle at {show(shell.figures.velocity, VELOCITY)}, where cooling water silts up. "
            f"If it is not clean, put it in the tubes or set {key}.shell_velocity.min.",
        )


def _corrosion_notices(design: Design) -> Iterator[Notice]:
    tubes = list(design.case.all_materials())[int(design.figures.construction.tube_material)]
    for side in design.sides:
        for name, words, attacked, safe in _CORROSIVE:
            if side.stated.fluid and name in (side.stated.fluid.coolprop or "") and tubes in attacked:
                # The tubes take their own key's metal, or else the dearer of the two streams'.
                taken = design.case.construction.tube_material or any(
                    x.stated.material for x in design.sides if x.name != side.name
                )
                own = design.case.stream_names[f"{side.name}_side"]
                keys = f"{own}.material" + " and construction.tube_material" * bool(taken)
                yield Notice("corrosion", f'{words} corrodes tubes of {tubes}; set {keys}, say to "{safe}".')


def _boiling_point(fluid: Fluid, working: float, pressure: float) -> float:
    """At `pressure`; infinite for a fluid that does not boil cold."""
    if fluid.saturation_temperature:
        return moved(fluid, working, pressure).saturation_temperature or math.inf
    # The first look is free: only a fluid that boils cold needs one at the design pressure.
    cold = fluid.coolprop and Library().envelope(fluid, working).bubble[-1] < _WARM_DAY
    return Library().envelope(fluid, pressure).bubble[-1] if cold else math.inf


def _standstill_notices(design: Design) -> Iterator[Notice]:
    built = design.figures.construction
    for side, pressure in zip(design.sides, (built.shell_design_pressure, built.tube_design_pressure), strict=True):
        fluid, flow = side.stated.fluid, side.flow
        if not (fluid and (flow.table.liquid or flow.changes_phase)) or side.stated.is_humid:
            continue
        if (boiling := _boiling_point(fluid, flow.table.pressure, float(pressure))) < _WARM_DAY:
            key = design.case.stream_names[f"{side.name}_side"]
            yield Notice(
                "standstill",
                f"Shut in, {side.stated.label} reaches its design pressure once it has "
                f"warmed to {celsius(boiling)}. Raise {key}.design_pressure, or provide for relief.",
            )


def service_notices(design: Design) -> Iterator[Notice]:
    for notices in (_cleaning_notices, _silt_notices, _corrosion_notices, _standstill_notices):
        yield from notices(design)
