"""The datasheet's lower half: what one shell is made of."""

import math
from collections.abc import Iterator

from hxopt.documents.entries import SIDE_HEADS, Entries, pair
from hxopt.documents.form import Cell, Row, heading
from hxopt.documents.shell_and_tube.datasheet_conditions import design_conditions
from hxopt.evaluation.rating import Rating
from hxopt.exchangers.shell_and_tube.cost import parts as work
from hxopt.exchangers.shell_and_tube.cost.extras import CLADDING, DETUNING_PLATE
from hxopt.exchangers.shell_and_tube.mechanical import nozzles, tema
from hxopt.figures.display import counted
from hxopt.figures.shell_and_tube import fittings
from hxopt.figures.shell_and_tube.design import design_of
from hxopt.figures.shell_and_tube.sizes import BAFFLE_NAMES, Sizes
from hxopt.fluids.table import DENSITY
from hxopt.quantities import SIDES
from hxopt.units import kinds as k

_PATTERNS = {30: "triangular", 45: "rotated square", 60: "rotated triangular", 90: "square"}
_NONE, _VENDOR, _GROOVES = "none", "by vendor", "expanded into grooves"


def _bundle_mass(rating: Rating) -> float:
    """Tubes, tube sheets and baffles."""
    unit, built, metals = design_of(rating).unit, fittings.parts_of(rating), rating.case.all_materials()
    tubes = unit.tube.metal_section * unit.tube_count * (built.overall_tube_length + unit.bend_length)
    plates = work.tube_sheet(unit, built.tube_sheet_thickness) * work.ends(unit) + work.baffles(unit, built)
    mass = tubes * metals[rating["tube_material"]].density + plates.finished * metals[rating["material"]].density
    return float(mass[0])


def _by_side(entries: Entries, sizes: Sizes) -> Iterator[Row]:
    rating, unit = entries.rating, design_of(entries.rating).unit
    yield [Cell("", 2, "column"), *SIDE_HEADS]
    yield from design_conditions(entries)
    yield entries.row("Passes per shell", k.COUNT, int(unit.shell_passes[0]), rating["tube_passes"])
    yield entries.row("Corrosion allowance", k.TEXT, *(sizes.short(f"{side}_corrosion_allowance") for side in SIDES))
    for end in ("inlet", "outlet"):
        words = []
        for side in SIDES:
            bore = rating[f"{side}_{end}_nozzle"]
            count = sum(x.inward == (end == "inlet") for x in fittings.shell_nozzles(rating)) if side == "shell" else 1
            inside = f"; bore {sizes.fine(bore)}" if math.isfinite(bore) else ""
            words.append(f"{count} × {sizes.nozzle(side, bore)}{inside}")
        yield entries.row(f"Connections, {end}: size and rating", k.TEXT, *words)


def _pressure_parts(rating: Rating, sizes: Sizes) -> Iterator[Row]:
    short, built, (front, _, rear) = sizes.short, fittings.parts_of(rating), rating["tema_type"]
    metal, channel, floating = rating["material"], rating["channel_material"], rating["bundle"] == "floating"
    straight, unit = " straight" * (rating["bundle"] == "u-tube"), design_of(rating).unit
    yield pair("Tube number", sizes.tubes(), "Tube OD, wall", f"{short('tube_diameter')} × {sizes.tube_wall()}")
    pitch = f"{short('tube_pitch')}, {rating['layout']}° {_PATTERNS[rating['layout']]}"
    yield pair("Tube length", sizes.long(rating["overall_tube_length"]) + straight, "Pitch, layout", pitch)
    joint = "welded, lightly expanded" if rating.case.all_materials()[rating["tube_material"]].ferrous else _GROOVES
    joint += ", seal-welded" * (rating["tube_material"] == "titanium")
    yield pair(
        "Tube type, material",
        f"{'low-finned' if unit.finned[0] else 'plain'}, {rating['tube_material']}",
        "Tubesheet joint",
        joint,
    )
    if unit.finned[0]:
        yield pair(
            "Fins", sizes.fins(), "Tube ID, root", f"{sizes.fine('tube_bore')}, {sizes.fine(float(unit.tube.root[0]))}"
        )
    bore = float(unit.body_diameter[0])
    port = f"; port {short('shell_diameter')}" * bool(unit.kettle[0])
    outside = short(bore + 2 * rating["shell_thickness"])
    yield pair(
        "Shell material, wall", f"{metal}, {sizes.shell_wall()}", "Shell ID, OD", f"{short(bore)}, {outside}{port}"
    )
    lined = f", lined with {short('lining_thickness')} of {channel}" * bool(rating["lining_thickness"])
    channel = metal if lined else channel
    yield pair(
        "Bonnet" if front == "B" else "Channel",
        f"{channel}, {short('channel_thickness')}{lined}" + ", welded to the tubesheet" * (front == "D"),
        "Channel cover",
        "integral"
        if front == "B"
        else f"{channel}, {short('cover_thickness')}{lined}" + ", in a high-pressure closure" * (front == "D"),
    )
    sheet = f"{metal}, {short('tube_sheet_thickness')}"
    if rating["tube_material"] != metal:
        sheet += f", faced with {short(CLADDING)} of {rating['tube_material']}"
    elif lined:
        sheet += f", faced with {rating['channel_material']}"
    yield pair("Tubesheet, stationary", sheet, "Floating", sheet if floating else _NONE)
    held = "split ring" if rear == "S" else "pull-through"
    cover = {"U": f"{metal}, integral", "S": f"{metal}, bolted", "T": f"{metal}, integral"}.get(rear, _NONE)
    prices = rating.case.all_materials()
    wetted = max(channel, metal, key=lambda name: prices[name].price)
    yield pair("Floating head cover", f"{wetted}, {held}{lined}" if floating else _NONE, "Shell cover", cover)
    bolts = f" × {short(float(built.bolt_diameter))}" if math.isfinite(built.bolt_diameter) else ""
    flanges = f"{short('flange_thickness')} thick, {rating['bolts']}{bolts} bolts"
    flanges += f", hub {sizes.long(float(built.hub_length))}" * bool(built.hub_length)
    flanges += "; on the shell only" * (front == "D")
    yield pair("Girth flanges", _NONE if rear == "N" else flanges, "Gaskets", _VENDOR)


def _internals(rating: Rating, sizes: Sizes) -> Iterator[Row]:
    short, unit, built = sizes.short, design_of(rating).unit, fittings.parts_of(rating)
    plate, spacing = f"{rating['material']}, {short('baffle_thickness')}", sizes.long(rating["baffle_spacing"])
    baffles = rating["baffle_count"] * bool(unit.baffled[0])
    supports = len({plate.along for plate in fittings.plates(rating)}) - baffles
    long, fixed = fittings.has_long_baffle(rating), rating["bundle"] == "fixed"
    if unit.baffled[0]:
        way = "vertical" if fittings.crosses_sideways(rating) else "horizontal"
        cut = f"{100 * rating['baffle_cut']:.3g} % of ID, {way}" + (
            ", notched" if fittings.needs_notches(rating) else ", with a drain notch"
        )
        if inner := float(unit.windows.inner_tip[0]):
            edges = f"{sizes.long(inner)} and {sizes.long(float(unit.windows.outer_tip[0]))}"
            cut = f"{100 * rating['baffle_cut']:.3g} % of area, {edges} off centre"
        cut += "; none in the middle plate" * bool(unit.outlets[0] > 1)
        yield pair("Baffles, cross", f"{baffles}, {BAFFLE_NAMES[rating['baffle_type']]}", "Cut", cut)
    yield pair(
        "Baffle material, thickness" if unit.baffled[0] else "Support material, thickness",
        plate,
        "Spacing",
        f"{spacing} c/c, " * (rating["baffle_count"] > 1) + f"ends {sizes.long(rating['end_spacing'])}",
    )
    yield pair(
        "Baffle, long",
        f"{short(float(built.long_baffle_thickness))}, {rating['long_baffle']}" if long else _NONE,
        "Seal type",
        _NONE if not long else "welded to the shell" if fixed else "leaf seals",
    )
    at_bends = counted(rating["bend_supports"], "support") if rating["bend_supports"] else _NONE
    yield pair(
        "Supports, tube",
        f"{counted(supports, 'plate') if supports else _NONE}; longest span {sizes.long(rating['unsupported_span'])}",
        *(("At the floating head", "1 plate, with an opening") if unit.floating[0] else ("U-bend", at_bends)),
    )
    strips, rods = rating["sealing_strips"], rating["tie_rods"]
    yield pair(
        "Bypass seal",
        f"{counted(strips, 'pair')} of strips" if strips else _NONE,
        "Tie rods",
        f"{rods} × {short(float(tema.tie_rod_diameter(unit.shell_diameter)[0]))}" if rods else _VENDOR,
    )
    yield pair(
        "Diametral clearances",
        f"tube {sizes.fine('tube_hole_clearance')}, plate {sizes.fine('baffle_clearance')}",
        "Outer tube limit",
        sizes.fine("bundle_diameter"),
    )
    side = nozzles.PLATE_WIDTH * rating["shell_inlet_nozzle"]
    protection = f"plate, {sizes.long(side)} square" if math.isfinite(side) else "plate"
    protection += ", at each inlet" * (rating["shell_inlets"] > 1)
    yield pair(
        "Impingement protection",
        protection if unit.impingement_plate[0] else _NONE,
        "Expansion joint",
        "in the shell" if rating["expansion_joints"] else _NONE,
    )
    if count := rating["detuning_plates"]:
        plates = f"{count} × {short(DETUNING_PLATE)}, in line with the crossflow"
        yield pair("Detuning baffles", plates, "Placed", "unevenly across the bundle, by vendor")


def _vessel(rating: Rating, sizes: Sizes) -> Iterator[Row]:
    """What only a condenser or a kettle has."""
    unit, lanes, well = design_of(rating).unit, rating["vapour_lanes"], rating["hotwell_diameter"]
    if lanes or math.isfinite(well):
        hotwell = f"ID {sizes.long(well)}, {sizes.long(rating['hotwell_depth'])} deep" if well > 0 else _NONE
        yield pair("Hotwell", hotwell, "Vapour lanes", f"{lanes}, from top to bottom" if lanes else _NONE)
    if unit.kettle[0]:
        level = sizes.long(float(unit.pool_depth[0]))
        weir = f"{level} high" if fittings.has_weir(rating) else f"none; level held {level} above the bottom"
        service, bore = fittings.kettle_drain(rating)
        yield pair("Weir", weir, service.capitalize(), f"1 × {sizes.nozzle('shell', bore)}")


def _inlet_momentum(rating: Rating) -> float:
    flow = design_of(rating).service.shell
    flux = (
        flow.mass_flow / rating["parallel"] / rating["shell_inlets"] / (math.pi / 4 * rating["shell_inlet_nozzle"] ** 2)
    )
    return math.nan if flow.isothermal else float((flux**2 / flow.table.at(DENSITY, flow.enthalpy))[0])


def construction(entries: Entries) -> Iterator[Row]:
    rating, case = entries.rating, entries.rating.case
    sizes, shells = Sizes(rating, entries.display), rating["shells"] * rating["parallel"]
    yield heading("CONSTRUCTION OF ONE SHELL")
    yield from _by_side(entries, sizes)
    yield from _pressure_parts(rating, sizes)
    yield from _internals(rating, sizes)
    yield from _vessel(rating, sizes)
    ways = [f"{side.name} side: {side.stated.cleaning}" for side in design_of(rating).sides if side.stated.cleaning]
    vents = f"{sizes.vent()} at each high and low point that has no nozzle"
    vents += "; a shell vent for gases, at each cold end" * bool(design_of(rating).unit.condensing[0])
    vents += "; two level connections" * bool(design_of(rating).unit.kettle[0])
    in_tubes = rating["hot_side"] == "tube" and rating["tube_two_phase_duty"] > 0
    vents += "; a channel vent for gases, over the outlet" * in_tubes
    yield pair("Vents, drains", vents, "Cleaning", ", ".join(ways) or "not specified")
    yield entries.two(
        ("ρv², inlet nozzle", k.MOMENTUM, max(map(_inlet_momentum, entries.points))),
        ("ρv², bundle entrance", k.MOMENTUM, rating["entrance_momentum"]),
    )
    yield pair("Code requirements", case.datasheet.code or "to be agreed", "TEMA class", case.construction.tema_class)
    yield entries.two(
        ("Weight per shell, dry", k.MASS, rating["mass"] / shells),
        ("Filled with water", k.MASS, rating["flooded_mass"] / shells),
    )
    yield entries.two(
        ("Weight of the bundle", k.MASS, _bundle_mass(rating)), ("Whole unit, dry", k.MASS, rating["mass"])
    )
