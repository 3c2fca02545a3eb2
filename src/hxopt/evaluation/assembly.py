"""From the geometry inputs to an exchanger with real tubes, refusing what cannot be built."""

import numpy as np

from hxopt import caps
from hxopt.arrays import Array, Values, given_or
from hxopt.case.sections import BUNDLES
from hxopt.evaluation.faults import Check, Faults
from hxopt.evaluation.inputs import Inputs
from hxopt.evaluation.service import lowest_density
from hxopt.fluids.flow import Flow, Service
from hxopt.geometry import layout
from hxopt.geometry.exchanger import Exchanger, default_baffle_clearance, default_bundle_diameter
from hxopt.mechanical import nozzles
from hxopt.units.convert import show
from hxopt.units.kinds import LENGTH, SHARE


def mm(length: float) -> str:
    return show(length, LENGTH)


def _nozzle(given: Array, streams: list[tuple[Service, Flow, Array]], momentum: float) -> tuple[Array, Array]:
    """One side's bore and its stream's m/√ρ, each for the most demanding operating point."""
    bore = demand = np.full(len(given), np.nan)
    for service, flow, sign in streams:
        if not flow.isothermal:
            density = lowest_density(service, flow, sign)
            bore = np.fmax(bore, nozzles.nozzle_bore(flow.mass_flow, density, momentum, gas=not flow.table.liquid))
            demand = np.fmax(demand, flow.mass_flow / np.sqrt(density))
    return given_or(given, bore), demand


def _check_sizes(faults: Faults, shell: Array, bundle: Array, tube: Array, wall: Array, pitch: Array, cut: Array,
                 hole_gap: Array, baffle_gap: Array) -> None:  # fmt: skip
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
    )


def assemble(
    inputs: Inputs, services: list[Service], conductivity: Array, entrance_limit: float | None, faults: Faults
) -> tuple[Exchanger, Values]:
    """The exchanger but for its length, baffle count and shell count, and the quantities of its layout."""

    def given(key: str) -> Array:
        return inputs[f"geometry.{key}"]

    shell, tube, angle, passes = (
        given("shell_diameter"),
        given("tube_diameter"),
        given("layout"),
        given("tube_passes").astype(np.int64),
    )
    u_tube, floating = (given("bundle") == BUNDLES.index(name) for name in ("u-tube", "floating"))
    pitch, count = given_or(given("tube_pitch"), given("pitch_ratio") * tube), given("tube_count")
    bundle = given_or(given("bundle_diameter"), default_bundle_diameter(shell, floating))
    baffle_gap = given_or(given("baffle_clearance"), default_baffle_clearance(shell))
    _check_sizes(
        faults,
        shell,
        bundle,
        tube,
        given("tube_wall"),
        pitch,
        given("baffle_cut"),
        given("tube_hole_clearance"),
        baffle_gap,
    )
    faults.refuse(
        Check(
            u_tube & (passes == 1),
            "U-tubes need even passes",
            lambda i: 'geometry.tube_passes = 1 cannot go with bundle = "u-tube"',
        ),
        Check(
            u_tube & (count % 2 == 1),
            "U-tubes need an even count",
            lambda i: "geometry.tube_count counts holes, two for each U-tube, so it must be even",
        ),
    )

    shell_nozzle, demand = _nozzle(
        given("shell_nozzle"), [(s, s.shell, s.sign) for s in services], nozzles.SHELL_MOMENTUM
    )
    tube_nozzle, tube_demand = _nozzle(
        given("tube_nozzle"), [(s, s.tube, -s.sign) for s in services], nozzles.TUBE_MOMENTUM
    )
    per_row = None if "geometry.tube_count" in inputs.varied else inputs.case.geometry.tubes_per_row
    existing = bool(per_row) or not np.isnan(count).all()
    reach = np.full(inputs.size, np.inf)
    if entrance_limit and not existing:  # an existing unit's tubes are where they are
        reach = nozzles.furthest_row(shell, shell_nozzle, tube, pitch, demand / np.sqrt(entrance_limit))
    lane = np.maximum(tube + given("pass_lane"), pitch)
    centre_lane = np.where(u_tube, np.maximum(lane, 3 * tube), lane)
    first_row, rows = layout.place_rows(bundle - tube, reach, angle, pitch, passes, lane, centre_lane, faults.ok)
    band_tubes = layout.tubes_by_band(first_row, rows)
    capacity = band_tubes.sum(axis=1)
    if per_row:
        first_row, rows = layout.given_rows(per_row, layout.row_pitch(angle, pitch), passes, lane, centre_lane)
    elif existing:
        rows = layout.scaled(first_row, rows, count)
    if existing:
        band_tubes = layout.tubes_by_band(first_row, rows)
    smallest = np.where(np.arange(layout.MOST_PASSES) < passes[:, None], band_tubes, np.inf).min(axis=1)

    def no_room(i: int) -> str:
        if per_row or capacity[i]:
            return (
                f"geometry.{'tubes_per_row' if per_row else 'tube_count'} leaves one of the {passes[i]} passes "
                "without a tube"
            )
        cause = f", once rows are left out under its {mm(shell_nozzle[i])} nozzles" if reach[i] < bundle[i] / 2 else ""
        return (
            f"geometry.shell_diameter = {mm(shell[i])} is too small: "
            f"no tube of {mm(tube[i])} fits in one of its {passes[i]} passes{cause}"
        )

    faults.refuse(Check(smallest < 1, "no tube fits", no_room))
    if "geometry.tube_count" in inputs.varied:
        faults.refuse(
            Check(
                count > capacity,
                "more tubes than fit",
                lambda i: f"geometry.tube_count is above the {capacity[i]:g} that fit",
            )
        )

    corner, unset = given("tube_inlet"), np.full(inputs.size, np.nan)
    unit = Exchanger(
        shells=unset,
        tube_length=unset,
        baffle_count=unset,
        u_tube=u_tube,
        floating=floating,
        shell_diameter=shell,
        bundle_diameter=bundle,
        tube_diameter=tube,
        tube_wall=given("tube_wall"),
        tube_pitch=pitch,
        layout=angle,
        tube_passes=passes,
        tube_count=band_tubes.sum(axis=1),
        baffle_spacing=given("baffle_spacing"),
        baffle_cut=given("baffle_cut"),
        tube_hole_clearance=given("tube_hole_clearance"),
        baffle_clearance=baffle_gap,
        pass_lane=given("pass_lane"),
        inline_lanes=given("inline_lanes"),
        sealing_strips=given("sealing_strips"),
        enters_far=corner < 2,
        enters_opposite=corner % 2 == 0,
        shell_nozzle=shell_nozzle,
        tube_nozzle=tube_nozzle,
        wall_conductivity=conductivity,
        first_row=first_row[:-1],
        row_count=np.diff(first_row),
        band_tubes=band_tubes,
        rows=rows,
    )
    faults.refuse(
        Check(
            unit.window_area <= 0,
            "the tubes fill the baffle windows",
            lambda i: (
                f"geometry.tube_count = {unit.tube_count[i]:g} would fill the baffle windows; "
                f"about {capacity[i]:g} tubes fit"
            ),
        )
    )
    outer_row = -np.append(rows.position, np.nan)[first_row[:-1]]
    entrance = (demand / nozzles.escape_area(shell, shell_nozzle, tube, pitch, outer_row)) ** 2
    return unit, {
        "nozzle_momentum_ratio": np.fmax(
            nozzles.momentum(demand, shell_nozzle) / nozzles.SHELL_MOMENTUM,
            nozzles.momentum(tube_demand, tube_nozzle) / nozzles.TUBE_MOMENTUM,
        ),
        "clearance_ratio": baffle_gap / default_baffle_clearance(shell),
        "tube_capacity": capacity,
        "pass_imbalance": band_tubes.max(axis=1) / smallest,
        "entrance_momentum": unset if existing else entrance,
        "pitch_ratio": given_or(given("pitch_ratio"), pitch / tube),
    }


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
