"""The warnings about a unit as a whole."""

from collections.abc import Iterator
from dataclasses import fields

import numpy as np

from hxopt.case.costs import Costs
from hxopt.case.editions import YOUNGER_NAMES
from hxopt.exchangers.shell_and_tube.design import Design
from hxopt.exchangers.shell_and_tube.geometry.types import BAFFLE_TYPES, SHELL_TYPES
from hxopt.exchangers.shell_and_tube.notices.service import service_notices
from hxopt.quantities.shell_and_tube import Checks
from hxopt.support.errors import Notice
from hxopt.units.convert import celsius, mm

# Limits on these are meant for the units that have them, as are all that a practice or a guard sets.
_OF_SOME_UNITS = {"nozzle_room_ratio", "vortex_amplitude_ratio", "spacing_ratio", "acoustic_ratio"}
_OF_SOME_UNITS |= YOUNGER_NAMES & {x.name for x in fields(Checks)}


def _type_notices(design: Design) -> Iterator[Notice]:
    unit, asked = design.unit, design.placement.asked_bore
    for key, types, code in (
        ("shell_type", SHELL_TYPES, unit.shell_type),
        ("baffle_type", BAFFLE_TYPES, unit.baffle_type),
    ):
        name = list(types)[code[0]]
        if not (types[name].validated or (types is SHELL_TYPES and unit.condensing[0])):  # a surface condenser checks X
            yield Notice(
                "unvalidated",
                f'No published case checks geometry.{key} = "{name}": have the vendor confirm the shell side\'s '
                "coefficient and pressure drop.",
            )
    if unit.finned[0] and design.service.shell.changes_phase and design.service.sign[0] > 0:
        yield Notice("unvalidated", "No published case checks boiling on low fins: have the vendor confirm the film.")
    elif design.figures.checks.fin_service_ratio > 1:
        yield Notice(
            "fins",
            "Low fins do not suit the shell stream: deposits fill them, brushes do not reach between them, and a "
            "condensate such as water floods them.",
        )
    elif design.figures.checks.fin_layer_ratio > 1:
        yield Notice("fins", "The liquid is too viscous to flow between such fine fins, so its film may be overrated.")
    if (bore := unit.shell_diameter[0]) != asked:
        yield Notice(
            "heavier_pipe",
            f"The pipe with a bore of {mm(asked)} is too thin for this shell. It is rated in a heavier schedule of "
            f'the same size, with a bore of {mm(bore)}; construction.sizes = "exact" keeps the bore.',
        )


def unit_notices(design: Design) -> Iterator[Notice]:
    case, figures = design.case, design.figures
    geometry, built, checks = figures.geometry, figures.construction, figures.checks
    yield from service_notices(design)
    yield from _type_notices(design)
    if geometry.tube_count > geometry.tube_capacity:
        yield Notice(
            "tubes_do_not_fit",
            f"{geometry.tube_count:.0f} tubes are given and rated, "
            f"but the layout has room for {geometry.tube_capacity:.0f}; drawings are schematic.",
        )
    if checks.thickness_ratio > 1 + 1e-9:
        yield Notice(
            "thin_wall",
            "A thickness that the case gives is too thin: "
            f"the design pressure needs {checks.thickness_ratio:.2f} times as much.",
        )
    materials = list(case.all_materials().items())
    joints = np.maximum(built.shell_design_temperature, built.tube_design_temperature)
    metals = [
        ("material", built.material, joints),
        ("tube_material", built.tube_material, built.tube_metal_temperature),
    ]
    if built.channel_material != built.material:
        metals.append(("channel_material", built.channel_material, joints))
    for key, code, temperature in metals:
        name, last = materials[code][0], materials[code][1].temperature[-1]
        if temperature > last and not case.construction.strength:
            yield Notice(
                "material_data",
                f"The strength data of {key} {name} end at {celsius(last)}, below its design temperature of "
                f"{celsius(temperature)}; the last value is used, so its walls are too thin.",
            )
    if case.costs.currency != "EUR" and not case.costs.exchange_rate:
        defaults = Costs.model_validate({})
        unpriced = [
            name
            for name in Costs.model_fields
            if name.endswith(("_price", "labour_rate"))
            and name != "tube_price"
            and getattr(case.costs, name) == getattr(defaults, name)
        ]
        if unpriced or (built.tube_material != built.material and case.costs.tube_price is None):
            yield Notice(
                "currency",
                f"Default prices in euros count one for one as {case.costs.currency}; give costs.exchange_rate.",
            )
    for name, limit in case.limits.items():
        if (limit.min, limit.max) != (None, None) and np.isnan(design.values[name]) and name not in _OF_SOME_UNITS:
            yield Notice("limit_unused", f"limits.{name} has no effect: this case has no such figure.")
