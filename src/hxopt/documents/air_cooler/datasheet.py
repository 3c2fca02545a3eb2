"""A specification sheet in the order of API 661's, on one page."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hxopt.documents.air_cooler.sheet import AT_EACH_POINT, title_of
from hxopt.documents.entries import Entries, pair
from hxopt.documents.form import Cell, Row, heading
from hxopt.documents.heat_release import curve_rows
from hxopt.documents.vendor_words import fluid_name, for_vendor
from hxopt.evaluation.rating import Rating
from hxopt.figures.air_cooler.design import (
    design_of,
    fin_bond,
    header_type,
    needs_louvres,
    needs_recirculation,
    passes_in_words,
    slope_in_words,
    warned,
)
from hxopt.figures.air_cooler.drawing import nozzles
from hxopt.figures.display import Display
from hxopt.fluids.phases import LIQUID, VAPOUR, PhaseTable
from hxopt.fluids.table import CONDUCTIVITY, DENSITY, SPECIFIC_HEAT, VISCOSITY
from hxopt.units import kinds as k
from hxopt.units.prose import restated

_PROPERTIES = (
    ("Density", k.DENSITY, DENSITY),
    ("Specific heat", k.SPECIFIC_HEAT, SPECIFIC_HEAT),
    ("Viscosity", k.VISCOSITY, VISCOSITY),
    ("Conductivity", k.CONDUCTIVITY, CONDUCTIVITY),
)
_POINTS_ABREAST = 6
_WELDED_TUBES = 70e5  # Pa, from which an expanded joint is not trusted alone
_BELTS = 45e3  # W that they can drive


def _two(entries: Entries, *titled: tuple[str, str]) -> Row:
    """Two quantities, each with its title."""
    return entries.two(*((title, name, entries.rating[name]) for title, name in titled))


def _specified_duty(rating: Rating) -> float:
    return float(rating["target_duty"] if rating.verdict else rating["duty"])


def _coldest(entries: Entries) -> tuple[k.Kind, float | str]:
    """The design day says nothing of the winter."""
    if getattr(entries.rating.case.shell_side, "lowest_temperature", None) is None:
        return k.TEXT, "purchaser to state"
    return k.TEMPERATURE, min(x["minimum_metal_temperature"] for x in entries.points)


def _winterising(entries: Entries) -> str:
    if needs_recirculation(entries.rating):
        return "warm-air recirculation, a heating coil and variable-speed fans"
    if needs_louvres(entries.rating):
        return "variable-speed fans; see the remarks"
    return "purchaser to state" if _coldest(entries)[0] is k.TEXT or warned(entries.rating, "congealing") else "none"


def _head(entries: Entries) -> Iterator[Row]:
    rating, stated, text = entries.rating, entries.rating.case.datasheet, entries.display.text
    yield [Cell("AIR-COOLED HEAT EXCHANGER SPECIFICATION SHEET", 6, "title")]
    yield pair("Customer", stated.customer or "", "Revision", stated.revision or "")
    yield pair("Service", stated.service or rating.case.title, "Item no.", stated.item or "")
    size = " × ".join(text(k.LONG, rating[name]) for name in ("bay_width", "overall_tube_length"))
    yield pair("Bay size", size, "Type", f"{rating['draught']} draught, horizontal")
    yield _two(entries, ("Number of bays", "bays"), ("Plot area", "plot_area"))
    yield _two(entries, ("Surface per unit, finned", "area"), ("Bare tube", "bare_area"))
    rated = ("As rated, fouled", entries.duty_kind, rating["duty"])
    yield entries.two(("Heat exchanged", entries.duty_kind, _specified_duty(rating)), rated)
    yield _two(entries, ("Mean difference", "mean_temperature_difference"), ("Effectiveness", "effectiveness"))
    yield _two(entries, ("U, finned, fouled", "overall_coefficient"), ("Clean", "clean_coefficient"))
    yield _two(entries, ("U, bare, fouled", "bare_coefficient"), ("Overdesign", "overdesign"))


def _ends(entries: Entries) -> Iterator[Row]:
    """The hot stream at its inlet, and at the outlet that is specified."""
    rating, flow = entries.rating, design_of(entries.rating).service.tube
    table, enthalpy = flow.table, flow.enthalpy - np.array([0, _specified_duty(rating)]) / flow.mass_flow
    pressure = np.array([rating["tube_inlet_pressure"], rating["tube_outlet_pressure"]])
    if flow.isothermal:
        yield entries.row("Temperature", k.TEMPERATURE, *[rating["tube_inlet_temperature"]] * 2)
        return
    yield entries.row("Temperature", k.TEMPERATURE, *table.temperature(enthalpy, pressure).tolist())
    vapour = table.quality(enthalpy, pressure) if isinstance(table, PhaseTable) else np.full(2, 1.0 - table.liquid)
    shares = (("vapour", VAPOUR, vapour.round(6)), ("liquid", LIQUID, 1 - vapour.round(6)))
    for name, _, share in shares:
        yield entries.row(f"Flow of {name}", k.MASS_FLOW, *(share * rating["tube_mass_flow"]).tolist())
    for title, kind, column in _PROPERTIES:
        for name, phase, share in (entry for entry in shares if entry[2].any()):
            if isinstance(table, PhaseTable):
                values = table.of_phase(phase, column, enthalpy, pressure)
            else:
                values = table.at(column, enthalpy) * (
                    pressure / pressure[0] if (column, phase) == (DENSITY, VAPOUR) else 1
                )
            yield entries.row(f"{title}, {name}", kind, *np.where(share > 0, values, np.nan).tolist())


def _tube_side(entries: Entries) -> Iterator[Row]:
    rating, hot, design = entries.rating, entries.rating.case.tube_side, design_of(entries.rating)
    limits = [x.max for x in rating.limits if x.quantity in ("hot_pressure_drop", "tube_pressure_drop") and x.max]
    yield heading("PERFORMANCE DATA: TUBE SIDE")
    yield entries.row("Fluid", k.TEXT, fluid_name(hot))
    yield entries.two(
        ("Total fluid entering", k.MASS_FLOW, rating["tube_mass_flow"]),
        ("Pour point", k.TEMPERATURE, design.pour_point),
    )
    yield [Cell("", 2, "label"), Cell("In", 2, "column"), Cell("Out", 2, "column")]
    yield from _ends(entries)
    yield _two(entries, ("Inlet pressure, absolute", "tube_inlet_pressure"), ("Velocity, mean", "tube_velocity"))
    yield entries.two(
        ("Pressure drop, allowed", k.DROP, min(limits, default=math.nan)),
        ("Calculated", k.DROP, rating["tube_pressure_drop"]),
    )
    yield entries.two(
        ("Fouling resistance, inside", k.RESISTANCE, hot.fouling),
        ("Outlet as rated", k.TEMPERATURE, rating["tube_outlet_temperature"]),
    )
    yield from curve_rows(entries, design.service)


def _air_side(entries: Entries) -> Iterator[Row]:
    rating, air = entries.rating, entries.rating.case.shell_side
    leaving = design_of(rating).service.shell.temperature_after(np.array([_specified_duty(rating)]))[0]
    altitude = getattr(air, "altitude", None)
    yield heading("PERFORMANCE DATA: AIR SIDE")
    yield entries.two(
        ("Air quantity, total", k.MASS_FLOW, rating["air_mass_flow"]),
        ("Per fan", k.MASS_FLOW, rating["air_mass_flow"] / rating["bays"] / rating["fans"]),
    )
    yield _two(entries, ("Static pressure drop", "air_bundle_pressure_drop"), ("Face velocity", "face_velocity"))
    yield entries.two(
        ("Temperature in, dry bulb", k.TEMPERATURE, rating["shell_inlet_temperature"]),
        ("Temperature out", k.TEMPERATURE, float(leaving)),
    )
    yield entries.two(
        ("Altitude", k.HEIGHT, math.nan if altitude is None else altitude),
        ("Air pressure", k.PRESSURE, rating["shell_inlet_pressure"]),
    )
    yield entries.two(
        ("Fouling, finned area", k.RESISTANCE, air.fouling), ("Lowest air temperature", *_coldest(entries))
    )


def _points(entries: Entries) -> Iterator[Row]:
    others = entries.points[1:]
    for start in range(0, len(others), _POINTS_ABREAST):
        points = others[start : start + _POINTS_ABREAST]
        yield heading("OTHER OPERATING POINTS, AS RATED")
        yield [Cell("", 2, "label"), *(Cell(point.name, 4 / len(points), "column") for point in points)]
        for name in AT_EACH_POINT:
            yield entries.row(title_of(name).capitalize(), name, *(point[name] for point in points))


def _construction(entries: Entries) -> Iterator[Row]:
    rating, text = entries.rating, entries.display.text
    small = "NPS 1" if rating.case.construction.sizes == "us" else "DN 25"
    yield heading("DESIGN, MATERIALS AND CONSTRUCTION")
    *titles, pressure = entries.gauge("Design pressure", [rating["tube_design_pressure"] - k.ATMOSPHERE])
    yield [*titles, replace(pressure, span=1), Cell("Test pressure", 2, "label"), Cell("by code", 1)]
    yield entries.two(
        ("Design temperature", k.TEMPERATURE, rating["tube_design_temperature"]),
        ("Minimum metal temperature", *_coldest(entries)),
    )
    yield pair(
        "Code",
        rating.case.datasheet.code or "purchaser to state",
        "Full vacuum",
        "yes" if design_of(rating).vacuum else "no",
    )
    yield _two(entries, ("Bundle: width", "bundle_width"), ("Bundles per bay", "bundles"))
    yield _two(entries, ("Bundle: tube rows", "rows"), ("Tubes per bay", "tube_count"))
    yield pair("Passes", passes_in_words(rating), "Slope", slope_in_words(rating, entries.display))
    yield pair("Header: type", header_type(rating), "Material", rating["channel_material"])
    yield _two(
        entries, ("Header: tube sheet", "tube_sheet_thickness"), ("Corrosion allowance", "tube_corrosion_allowance")
    )
    joint = "strength-welded" if rating["tube_design_pressure"] > _WELDED_TUBES else "expanded into grooves"
    yield pair("Tube to tube sheet", joint, "Plugs, gaskets", "to suit the header, by vendor")
    yield pair("Inlets per bundle", nozzles(rating)[0], "Outlets per bundle", nozzles(rating)[1])
    yield pair("Vents", f"{small}, on top of each header", "Drains", f"{small}, under each header")
    yield pair(
        "Tube: material", rating["tube_material"], "Pitch", f"{text('tube_pitch', rating['tube_pitch'])}, triangular"
    )
    yield _two(entries, ("Tube: outside diameter", "tube_diameter"), ("Wall", "tube_wall"))
    yield _two(entries, ("Tube: length", "overall_tube_length"), ("Finned length", "tube_length"))
    yield pair("Fin: material", "aluminium", "Type", fin_bond(rating))
    tips = rating["tube_diameter"] + 2 * rating["fin_height"]
    yield entries.two(("Fin: outside diameter", k.LENGTH, tips), ("Thickness", k.LENGTH, rating["fin_thickness"]))
    yield _two(entries, ("Fins", "fin_density"), ("Fin height", "fin_height"))
    yield heading("MECHANICAL EQUIPMENT")
    yield _two(entries, ("Fan: diameter", "fan_diameter"), ("Fans per bay", "fans"))
    yield _two(entries, ("Fan: tip speed, estimated", "fan_tip_speed"), ("Share of the face", "fan_coverage"))
    yield _two(entries, ("Electric motor, each", "motor_power"), ("Power drawn by all", "fan_power"))
    yield entries.two(
        ("Sound power of all fans, dB(A)", k.RATIO, round(rating["sound_power"])),
        ("Total pressure", "air_pressure_drop", rating["air_pressure_drop"]),
    )
    yield pair("Drive", "belts" if rating["motor_power"] <= _BELTS else "gears", "Vibration switch", "one for each fan")
    yield pair("Louvres", "over the bundles" if needs_louvres(rating) else "none", "Winterising", _winterising(entries))
    yield _two(entries, ("Mass, dry, with structure", "mass"), ("Full of water", "flooded_mass"))


def _remarks(entries: Entries) -> Iterator[str]:
    rating = entries.rating
    yield from filter(None, [rating.case.datasheet.remarks])
    seen: set[str] = set()
    for point in entries.points:
        start = f"At {point.name}: " * bool(point.name)
        if point.violations:
            yield f"{start}Limits not met: {', '.join(title_of(check.quantity) for check in point.violations)}."
        for notice in point.warnings:
            if notice.code not in seen and (words := for_vendor(notice)):
                yield start + restated(words, entries.display.system)
        seen |= {notice.code for notice in point.warnings} - {"freezing", "congealing"}  # each point has its own wall
    yield "The vendor is to confirm the thermal design, the fans' power and noise, and all thicknesses."


def datasheet_rows(rating: Rating, system: str) -> list[Row]:
    entries = Entries(rating, Display(system, rating.case.costs.currency))
    parts = (_head, _tube_side, _air_side, _points, _construction)
    rows = [row for part in parts for row in part(entries)]
    return [*rows, heading("REMARKS"), *([Cell(remark, 6, "note")] for remark in _remarks(entries))]
