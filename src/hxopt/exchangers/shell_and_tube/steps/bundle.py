"""From the geometry inputs to an exchanger with real tubes, refusing what cannot be built."""

from dataclasses import dataclass, replace

import numpy as np

from hxopt.correlations.pitches import row_pitch, transverse_pitch
from hxopt.exchangers.faults import Check, Faults
from hxopt.exchangers.inputs import AUTO_CODE
from hxopt.exchangers.shell_and_tube.geometry import layout
from hxopt.exchangers.shell_and_tube.geometry.exchanger import (
    Exchanger,
    default_baffle_clearance,
    default_bundle_diameter,
)
from hxopt.exchangers.shell_and_tube.geometry.layout import Lattice
from hxopt.exchangers.shell_and_tube.geometry.types import BAFFLE_TYPES, BUNDLES, INLETS, SHELL_TYPES, trait
from hxopt.exchangers.shell_and_tube.geometry.windows import baffle_tips, find_windows, segment_edge
from hxopt.exchangers.shell_and_tube.inputs import ShellInputs
from hxopt.exchangers.shell_and_tube.mechanical import nozzles, tema
from hxopt.exchangers.shell_and_tube.steps.clashes import check_kettles, check_sizes, check_types, check_windows
from hxopt.exchangers.shell_and_tube.steps.fins import with_fin_sizes
from hxopt.exchangers.shell_and_tube.steps.nozzles import size_nozzles
from hxopt.exchangers.shell_and_tube.steps.vessels import kettle_heights
from hxopt.exchangers.shell_and_tube.steps.walls import Walls
from hxopt.fluids.flow import Service
from hxopt.support.arrays import Array, Record, given_or, nan
from hxopt.units.convert import mm

_WIDEST_WITHOUT_LANES = 1.5  # m of bundle, that a condensing vapour crosses in one go


@dataclass(frozen=True)
class Placement(Record):
    """How well the tubes and the nozzles found their places."""

    asked_bore: Array  # the shell_diameter, before a heavier pipe took its place
    capacity: Array
    pass_imbalance: Array
    entrance_momentum: Array
    shell_momentum_ratio: Array  # ρv² in the nozzles, over its limit
    momentum_ratio_with_plate: Array
    tube_momentum_ratio: Array


def _likely_rows(lattice: Lattice, furthest: Array, count: Array, wanted: Array) -> tuple[Array, layout.Rows]:
    """An existing unit's tubes: as near to the lattice's reach as their number lets them be."""
    while True:
        first_row, rows = layout.place_rows(lattice, wanted)
        crowded = wanted & (layout.tubes_by_band(first_row, rows).sum(axis=1) < count) & (lattice.reach < furthest)
        if not crowded.any():
            return first_row, layout.scaled(first_row, rows, count)
        further = np.minimum(np.maximum(lattice.reach, 0) + lattice.along, furthest)
        lattice = lattice._replace(reach=np.where(crowded, further, lattice.reach))


def _tubes(
    inputs: ShellInputs, lattice: Lattice, furthest: Array, nozzle: Array, faults: Faults
) -> tuple[Array, layout.Rows, Array]:
    """Each design's first row, the rows, and how many tubes the layout has room for. None may lie past `furthest`."""
    given, passes, counted = inputs.geometry, lattice.passes, "geometry.tube_count" in inputs.varied
    per_row, count = None if counted else inputs.case.geometry.tubes_per_row, given.tube_count
    existing = bool(per_row) or not np.isnan(count).all()
    first_row, rows = layout.place_rows(lattice._replace(reach=furthest) if existing else lattice, faults.ok)
    capacity = layout.tubes_by_band(first_row, rows).sum(axis=1)
    if per_row:
        first_row, rows = layout.given_rows(per_row, lattice)
    elif existing:
        first_row, rows = _likely_rows(lattice, furthest, count, faults.ok)

    def no_room(i: int) -> str:
        if per_row or (existing and capacity[i]):
            key = "tubes_per_row" if per_row else "tube_count"
            return f"geometry.{key} leaves one of the {passes[i]} passes without a tube"
        cleared = lattice.reach[i] < lattice.radius[i] and not existing
        cause = f", once rows are left out under its {mm(nozzle[i])} nozzles" if cleared else ""
        if furthest[i] < lattice.radius[i] and furthest[i] <= lattice.reach[i]:
            cause = ", once the windows of this baffle_cut are left empty"
        cause += f", beside {lattice.rods[i]} tie_rods" * bool(lattice.rods[i])
        return (
            f"geometry.shell_diameter = {mm(given.shell_diameter[i])} is too small: "
            f"no tube of {mm(given.tube_diameter[i])} fits in one of its {passes[i]} passes{cause}"
        )

    faults.refuse(Check(_smallest_pass(layout.tubes_by_band(first_row, rows), passes) < 1, "no tube fits", no_room))
    faults.refuse(
        Check(
            (count > capacity) & counted,
            "more tubes than fit",
            lambda i: f"geometry.tube_count is above the {capacity[i]:g} that fit",
        )
    )
    return first_row, rows, capacity


def _smallest_pass(band_tubes: Array, passes: Array) -> Array:
    return np.where(np.arange(layout.MOST_PASSES) < passes[:, None], band_tubes, np.inf).min(axis=1)


def assemble(
    inputs: ShellInputs, services: list[Service], walls: Walls, entrance_limit: float | None, faults: Faults
) -> tuple[Exchanger, Placement]:
    """The exchanger but for its length, baffle count and shell count."""
    given, bore, necks = inputs.geometry, walls.bore, walls.necks
    check_types(given, faults)
    shell_type, baffle_type = given.shell_type.astype(int), given.baffle_type.astype(int)
    baffled = trait(SHELL_TYPES, shell_type, lambda x: x.baffled)
    kettle = trait(SHELL_TYPES, shell_type, lambda x: x.kettle)
    check_kettles(kettle, given.shells, services, faults)
    two_pass = trait(SHELL_TYPES, shell_type, lambda x: x.passes) > 1
    empty_windows = ~trait(BAFFLE_TYPES, baffle_type, lambda x: x.window_tubes)
    wall = given_or(given.tube_wall, given.tube_diameter * (1 - given.bore_ratio) / 2)
    given = replace(given, shell_diameter=bore, tube_wall=wall, baffle_cut=np.where(baffled, given.baffle_cut, 0))
    given = with_fin_sizes(given, walls.metals.tubes, faults)
    shell, tube, passes = given.shell_diameter, given.tube_diameter, given.tube_passes.astype(np.int64)
    u_tube, floating = (given.bundle == BUNDLES.index(name) for name in ("u-tube", "floating"))
    pitch = given_or(given.tube_pitch, given.pitch_ratio * tube)
    bundle = given_or(given.bundle_diameter, default_bundle_diameter(shell, floating))
    baffle_gap = given_or(given.baffle_clearance, default_baffle_clearance(shell))
    check_sizes(given, bundle, pitch, baffle_gap, u_tube, faults)

    changing = any(x.shell.changes_phase for x in services)
    condensing = np.any([(x.sign < 0) & x.shell.changes_phase for x in services], axis=0)
    domed = condensing & ~baffled & ~kettle
    outer, outlet, inner, inner_outlet, inlets, plate, inlet_limit = size_nozzles(
        given, services, necks, domed, inputs.case.construction.drain_froude
    )
    lanes = np.where(
        given.vapour_lanes == AUTO_CODE, domed * (np.ceil(bundle / _WIDEST_WITHOUT_LANES) - 1), given.vapour_lanes
    )
    # A kettle's nozzles open into its pool and its vapour space. Elsewhere, a stream that boils needs room to leave.
    way_in = nozzles.Entrance(shell, outer.bore, tube, pitch, plate)
    openings = [(way_in, np.where(kettle, np.nan, outer.demand))]
    way_out = nozzles.Entrance(shell, outlet.bore, tube, pitch, np.zeros_like(plate))
    if changing:
        openings.append((way_out, np.where(kettle, np.nan, outlet.demand)))
    lane = np.maximum(tube + given.pass_lane, pitch)
    tips = baffle_tips(shell, given.baffle_cut, trait(BAFFLE_TYPES, baffle_type, lambda x: x.streams) > 1)
    radius, widest = (bundle - tube) / 2, np.maximum(outer.bore, outlet.bore)
    flux, gap = np.sqrt(entrance_limit or np.nan), inputs.case.construction.plate_gap * (baffled | kettle)
    reach = np.min([x.furthest_row(demand / flux, gap) for x, demand in openings], axis=0)
    # Above and below a long baffle, the windows are at the ends of the rows.
    inside_tips = np.where(empty_windows, np.minimum(tips.outer - pitch / 2, radius), radius)
    furthest, side_reach = np.where(two_pass, radius, inside_tips), np.where(two_pass, inside_tips, radius)
    if not baffled.all():  # a lane as wide as the nozzle carries the stream along the bundle
        # Vapour that comes by several inlets runs both ways from each, and condenses as it goes.
        share = (widest / shell) ** 2 / np.where(domed & (inlets > 1), 2, 1)
        reach = np.where(baffled | kettle, reach, np.fmin(reach, (shell * segment_edge(share) - tube) / 2))
    rods = np.where(given.tie_rods == AUTO_CODE, tema.tie_rods(shell), given.tie_rods)
    lattice = Lattice(
        radius=radius,
        reach=np.minimum(reach, furthest),
        side_reach=np.maximum(side_reach, 0),
        across=transverse_pitch(given.layout, pitch),
        along=row_pitch(given.layout, pitch),
        staggered=given.layout != 90,
        passes=passes,
        lane=lane,
        centre_lane=np.where(u_tube, np.maximum(lane, 3 * tube), lane),
        rods=rods.astype(np.int64),
        open_share=np.nan_to_num(lanes) * layout.LANE_WIDTH * 4 / np.pi,
    )
    first_row, rows, capacity = _tubes(inputs, lattice, furthest, widest, faults)
    band_tubes, unset = layout.tubes_by_band(first_row, rows), nan(inputs.size)
    sideways = two_pass | (changing & baffled & ~empty_windows)  # the lanes between passes are level
    counted, outer_row = inputs.case.methods.count_window_tubes, -np.append(rows.position, np.nan)[first_row[:-1]]
    # The top row of an existing unit is our guess, so its maker is taken to have kept TEMA's entrance momentum.
    existing = np.isfinite(given.tube_count) | bool(inputs.case.geometry.tubes_per_row)
    kept = existing / np.sqrt(nozzles.ENTRANCE_MOMENTUM)
    unit = Exchanger.completed(
        given,
        shell_type=shell_type,
        baffle_type=baffle_type,
        shells=unset,
        tube_length=unset,
        baffle_count=unset,
        body_diameter=shell,
        pool_depth=shell + kettle_heights(inputs.case)[0],
        heated_bends=~baffled | inputs.case.methods.heated_bends,
        bundle_diameter=bundle,
        tube_pitch=pitch,
        pitch_ratio=given_or(given.pitch_ratio, pitch / tube),
        tube_passes=passes,
        tube_count=band_tubes.sum(axis=1),
        tie_rods=rods,
        baffle_clearance=baffle_gap,
        windows=find_windows(shell, tips, lattice, first_row, rows, counted=counted, empty=empty_windows | ~baffled),
        impingement=plate.astype(float),
        shell_nozzle=widest,
        shell_inlet_nozzle=outer.bore,
        shell_outlet_nozzle=outlet.bore,
        shell_inlet_throat=np.where(kettle, outer.bore, way_in.throat(outer_row, kept * outer.demand)),
        shell_outlet_throat=np.where(kettle, outlet.bore, way_out.throat(outer_row, kept * outlet.demand)),
        tube_nozzle=np.maximum(inner.bore, inner_outlet.bore),
        tube_inlet_nozzle=inner.bore,
        tube_outlet_nozzle=inner_outlet.bore,
        condensing=condensing,
        shell_inlets=inlets,
        vapour_lanes=lanes,
        inline_lanes=np.where(given.inline_lanes == AUTO_CODE, sideways * (passes - 1 - two_pass), given.inline_lanes),
        tube_inlet=np.where(given.tube_inlet == INLETS.index("venting"), 0, given.tube_inlet),
        wall_conductivity=walls.conductivity(),
        first_row=first_row[:-1],
        row_count=np.diff(first_row),
        band_tubes=band_tubes,
        rows=rows,
    )
    check_windows(unit, capacity, bool({"geometry.baffle_cut", "geometry.baffle_type"} & inputs.varied.keys()), faults)
    return unit, Placement(
        asked_bore=inputs.geometry.shell_diameter,
        capacity=capacity,
        pass_imbalance=band_tubes.max(axis=1) / _smallest_pass(band_tubes, passes),
        entrance_momentum=np.max([(demand / x.escape_area(unit.outer_row)) ** 2 for x, demand in openings], axis=0),
        shell_momentum_ratio=np.maximum(
            outer.momentum / inlet_limit, changing * outlet.momentum / nozzles.ENTRANCE_MOMENTUM
        ),
        momentum_ratio_with_plate=np.maximum(outer.momentum, outlet.momentum) / nozzles.ENTRANCE_MOMENTUM,
        tube_momentum_ratio=np.maximum(inner.momentum, inner_outlet.momentum) / nozzles.TUBE_MOMENTUM,
    )
