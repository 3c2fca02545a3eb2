"""Sizes that cannot be built together."""

from functools import partial

import numpy as np

from hxopt.exchangers.faults import Check, Faults
from hxopt.exchangers.shell_and_tube.geometry.exchanger import Exchanger
from hxopt.exchangers.shell_and_tube.geometry.types import BAFFLE_TYPES, BUNDLES, SHELL_TYPES, trait
from hxopt.exchangers.shell_and_tube.geometry.windows import segment_share
from hxopt.exchangers.shell_and_tube.inputs import GeometryInputs
from hxopt.fluids.flow import Service
from hxopt.fluids.phases import PhaseTable
from hxopt.fluids.table import TEMPERATURE
from hxopt.support import caps
from hxopt.support.arrays import Array
from hxopt.units.convert import mm, show
from hxopt.units.kinds import SHARE

_CLOSEST_SUPPORTS = 0.05
_DENSEST = 1.1  # a maker's layout may well hold this many times the tubes of ours


def check_types(given: GeometryInputs, faults: Faults) -> None:
    shell, baffle = given.shell_type.astype(int), given.baffle_type.astype(int)
    span = given.baffle_spacing / (given.supports + 1)

    def clash(what: str, i: int) -> str:
        return f'geometry.{what} cannot go with shell_type = "{list(SHELL_TYPES)[shell[i]]}"'

    faults.refuse(
        Check(
            given.tube_passes < trait(SHELL_TYPES, shell, lambda x: x.passes),
            "two shell passes need even tube passes",
            lambda i: f"{clash('tube_passes = 1', i)}: each shell pass needs a tube pass",
        ),
        Check(
            ~trait(SHELL_TYPES, shell, lambda x: x.baffled) & (baffle > 0),
            "a crossflow shell has no baffles",
            lambda i: f"{clash('baffle_type', i)}, which has only support plates, a baffle_spacing apart; remove it",
        ),
        Check(
            (given.baffle_count + 1) % trait(SHELL_TYPES, shell, lambda x: x.outlets) > 0,
            "divided flow needs an odd baffle count",
            lambda i: (
                f"{clash(f'baffle_count = {given.baffle_count[i]:g}', i)}: it must be odd, "
                "since it includes the plate under the inlet"
            ),
        ),
        *(
            Check(
                trait(SHELL_TYPES, shell, unfit) & (count > least) & np.isfinite(count),
                f"{key} need another shell",
                partial(clash, key),
            )
            for key, count, least, unfit in (
                ("shell_inlets", given.shell_inlets, 1, lambda x: x.baffled),
                ("vapour_lanes", given.vapour_lanes, 0, lambda x: x.baffled or x.kettle),
            )
        ),
        Check(
            (given.supports > 0) & trait(BAFFLE_TYPES, baffle, lambda x: x.window_tubes),
            "supports need ntiw baffles",
            lambda i: f'geometry.supports = {given.supports[i]:g} needs baffle_type = "ntiw"',
        ),
        Check(
            (given.supports > 0) & (span < _CLOSEST_SUPPORTS - 1e-9),
            "the supports are too close",
            lambda i: f"geometry.supports leaves {mm(span[i])} between plates; the least is {mm(_CLOSEST_SUPPORTS)}",
        ),
        Check(
            (given.bundle == BUNDLES.index("u-tube")) & (np.nan_to_num(given.tie_rods, posinf=0) % 2 == 1),
            "U-tubes need an even count of tie rods",
            lambda i: "geometry.tie_rods must be even with U-tubes: a rod takes the place of both legs",
        ),
    )


def check_kettles(kettle: Array, shells: Array, services: list[Service], faults: Faults) -> None:
    if not kettle.any():
        return
    start = 'geometry.shell_type = "K" is a kettle'
    several = Check(
        kettle & (shells > 1) & np.isfinite(shells),
        "kettles in series",
        lambda i: f"{start}, which cannot stand in series: geometry.shells must be 1",
    )
    faults.refuse(several)
    for service in services:
        flow, boils, superheats = service.shell, np.zeros_like(kettle), np.zeros_like(kettle)
        if isinstance(table := flow.table, PhaseTable):
            boils = (
                (service.sign > 0)
                & (service.tube.temperature > table.ends(TEMPERATURE)[0])
                & (table.quality(flow.enthalpy) < 1)
            )
            superheats = flow.enthalpy + service.target_duty / flow.mass_flow * (1 - 1e-6) > table.wet_enthalpy(1.0)
        faults.refuse(
            Check(
                kettle & ~boils,
                "a kettle's shell stream must boil",
                lambda i: (
                    f"{start}, so shell_side must boil: it needs phase_change = true or a quality, liquid at its "
                    "inlet, and a tube stream above its boiling point"
                ),
            )
        )
        faults.give_up(
            Check(
                kettle & superheats,
                "a kettle cannot superheat",
                lambda i: f"the target cannot be reached: {start}, which cannot superheat; ask for an outlet_quality",
            )
        )


def check_sizes(
    given: GeometryInputs, bundle: Array, pitch: Array, baffle_gap: Array, u_tube: Array, faults: Faults
) -> None:
    shell, tube, wall = given.shell_diameter, given.tube_diameter, given.tube_wall
    cut, hole_gap = given.baffle_cut, given.tube_hole_clearance
    faults.refuse(
        Check(
            2 * wall >= tube,
            "the tube wall leaves no bore",
            lambda i: f"geometry.tube_wall = {mm(wall[i])} leaves no bore in a tube_diameter of {mm(tube[i])}",
        ),
        Check(
            pitch <= tube + hole_gap,
            "the tubes touch",
            lambda i: (
                f"geometry.tube_pitch (or pitch_ratio) gives {mm(pitch[i])}, but must exceed the "
                f"tube_diameter, {mm(tube[i])}, and its tube_hole_clearance"
            ),
        ),
        Check(
            cut >= 0.5,
            "the baffles do not overlap",
            lambda i: f"geometry.baffle_cut = {show(cut[i], SHARE)} must be below 50 %, or the baffles do not overlap",
        ),
        Check(
            bundle > shell - baffle_gap,
            "the bundle is wider than the baffles",
            lambda i: (
                f"geometry.bundle_diameter = {mm(bundle[i])} does not fit in the shell_diameter, "
                f"{mm(shell[i])}, less the baffle_clearance, {mm(baffle_gap[i])}"
            ),
        ),
        Check(
            bundle <= tube,
            "no tube fits",
            lambda i: f"geometry.shell_diameter = {mm(shell[i])} is too small: no tube of {mm(tube[i])} fits",
        ),
        Check(
            0.9 * (bundle / pitch) ** 2 > caps.TUBES,
            "too many tubes",
            lambda i: (
                f"geometry.shell_diameter = {mm(shell[i])} holds more tubes of this tube_diameter than "
                f"the limit of {caps.TUBES}"
            ),
        ),
        Check(
            u_tube & (given.tube_passes == 1),
            "U-tubes need even passes",
            lambda i: 'geometry.tube_passes = 1 cannot go with bundle = "u-tube"',
        ),
        Check(
            u_tube & (given.tube_count % 2 == 1),
            "U-tubes need an even count",
            lambda i: "geometry.tube_count counts holes, two for each U-tube, so it must be even",
        ),
    )


def check_windows(unit: Exchanger, capacity: Array, cut_varies: bool, faults: Faults) -> None:
    """A unit that exists may hold more tubes than our layout, but no more than a lattice without lanes would.

    Where the windows vary, they must not grow for nothing, so the tubes are held to about our layout's.
    """
    count, tip, empty = unit.tube_count, unit.windows.outer_tip, unit.baffled & ~unit.window_tubes
    radius = (unit.bundle_diameter - unit.tube_diameter + unit.tube_pitch) / 2
    circle = np.pi * radius**2 / (unit.transverse_pitch * unit.row_pitch)
    most = _DENSEST * capacity
    if not cut_varies and empty.any():
        most = np.maximum(most, circle * (1 - 2 * segment_share(tip / radius)))
    faults.refuse(
        Check(
            empty & (((unit.outer_row > tip) & (unit.shell_passes == 1)) | (count > most)),
            "tubes stand in the windows",
            lambda i: (
                f"geometry.tube_count (or tubes_per_row) needs tubes in the windows of ntiw baffles: about "
                f"{capacity[i]:g} fit between them; remove it"
                + ", or lower the baffle_cut"
                * bool(count[i] < 0.9 * circle[i])
            ),
        ),
        Check(
            unit.baffled & (unit.window_area <= 0),
            "the tubes fill the baffle windows",
            lambda i: (
                f"geometry.tube_count = {count[i]:g} would fill the baffle windows; about {capacity[i]:g} tubes fit"
            ),
        ),
    )


def check_length(unit: Exchanger, faults: Faults) -> None:
    length, spacing, baffles = unit.tube_length, unit.baffle_spacing, unit.baffle_count
    faults.refuse(
        Check(
            spacing > length * (1 + 1e-9),
            "the baffle spacing exceeds the tube length",
            lambda i: f"geometry.baffle_spacing = {mm(spacing[i])} exceeds the tube_length, {mm(length[i])}",
        ),
        Check(
            (unit.end_spacing < 0.01 * spacing) & (baffles > 1),
            "the baffles do not fit",
            lambda i: (
                f"geometry.baffle_count = {baffles[i]:g} at a baffle_spacing of {mm(spacing[i])} leaves no "
                f"end spaces in a tube_length of {mm(length[i])}"
            ),
        ),
        Check(
            baffles > caps.BAFFLES,
            "too many baffles",
            lambda i: f"geometry.baffle_spacing = {mm(spacing[i])} gives more baffles than the limit of {caps.BAFFLES}",
        ),
        Check(
            unit.shells * (baffles + 1) * unit.row_count > caps.CELLS,
            "too many cells",
            lambda i: f"geometry: shells × baffle compartments × tube rows is above the limit of {caps.CELLS} cells",
        ),
    )
