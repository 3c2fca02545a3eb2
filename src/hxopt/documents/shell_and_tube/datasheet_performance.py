"""The datasheet's streams: what was specified, beside what the unit is rated to do."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from hxopt.documents.entries import SIDE_HEADS, Entries, Value
from hxopt.documents.form import Cell, Row, heading
from hxopt.documents.heat_release import PROPERTIES, curve_rows
from hxopt.documents.vendor_words import fluid_name
from hxopt.evaluation.rating import Rating
from hxopt.figures.shell_and_tube.design import design_of
from hxopt.fluids import table
from hxopt.fluids.flow import Flow
from hxopt.fluids.phases import LIQUID, VAPOUR, PhaseTable
from hxopt.quantities import SIDES
from hxopt.support.arrays import Array
from hxopt.thermal import stretches
from hxopt.units import kinds as k
from hxopt.units.kinds import Kind

_POINTS_ABREAST = 8
_MIDDLES = (np.arange(200) + 0.5) / 200  # of even steps of the duty
_LEAST_ZONE = 0.005  # of the duty or of the surface


class End(NamedTuple):
    """A stream at its inlet or outlet: as specified, or as rated if the case has no target."""

    flow: Flow
    temperature: float
    pressure: float
    enthalpy: Array  # only a stream that changes phase needs it

    def of_phase(self, phase: int, column: int) -> float:
        """A property of the liquid or of the vapour; NaN if there is none."""
        if not abs(self.vapour_share - (1 - phase)) > 0:
            return math.nan
        if not isinstance(data := self.flow.table, PhaseTable):
            return self.looked_up(column)
        return float(data.of_phase(phase, column, self.enthalpy, self.pressure)[0])

    @property
    def vapour_share(self) -> float:
        if isinstance(data := self.flow.table, PhaseTable):
            return round(float(data.quality(self.enthalpy, self.pressure)[0]), 4 if data.is_curved else 3)
        supercritical = self.temperature > data.envelope.liquid_below
        return math.nan if self.flow.isothermal else float(supercritical or not data.liquid)

    @property
    def molar_mass(self) -> float:
        """Of the vapour."""
        if isinstance(data := self.flow.table, PhaseTable):
            return float(data.vapour_molar_mass(self.enthalpy, self.pressure)[0])
        return data.envelope.molar_mass

    def looked_up(self, column: int) -> float:
        if self.flow.isothermal:
            return math.nan
        data = self.flow.table
        enthalpy = data.enthalpy(np.array([self.temperature]), np.array([self.pressure]))
        squeeze = data.at(table.COMPRESSIBILITY, enthalpy) * (self.pressure / data.pressure - 1)
        return float((data.at(column, enthalpy) * (1 + squeeze * (column == table.DENSITY)))[0])


def specified_outlet(rating: Rating, side: str) -> float:
    """The stated outlet temperature, or the one that the target's heat balance gives; NaN with no target."""
    design = design_of(rating)
    flow, stated = design.service.flows[side], getattr(design.point, f"{side}_side").outlet_temperature
    if math.isnan(rating["target_duty"]):
        return math.nan
    if flow.isothermal:
        return float(flow.temperature[0])
    if np.isfinite(flow.target_temperature[0]) or stated:
        return float(np.nan_to_num(flow.target_temperature[0], nan=stated or 0))
    gained = rating["target_duty"] * design.service.sign * (1 if side == "shell" else -1)
    return float(flow.curve(gained, np.nan_to_num(rating[f"{side}_pressure_drop"]))[0, -1])


def _ends(rating: Rating) -> Iterator[End]:
    for side, flow in design_of(rating).service.flows.items():
        outlet = specified_outlet(rating, side) if rating.verdict else rating[f"{side}_outlet_temperature"]
        gained = rating["target_duty" if rating.verdict else "duty"] * (-1 if side == rating["hot_side"] else 1)
        yield End(flow, rating[f"{side}_inlet_temperature"], rating[f"{side}_inlet_pressure"], flow.enthalpy)
        yield End(flow, outlet, rating[f"{side}_outlet_pressure"], flow.enthalpy + gained / flow.mass_flow)


def _allowed_drop(rating: Rating, side: str) -> float:
    """The tightest of the stream's own limit and those of `[limits]`."""
    stream = "hot" if side == rating["hot_side"] else "cold"
    scales = {f"{side}_pressure_drop": 1, f"{stream}_pressure_drop": 1}
    scales[f"{side}_pressure_loss"] = rating[f"{side}_inlet_pressure"]
    found = [getattr(design_of(rating).point, f"{side}_side").allowed_pressure_drop]
    found += [limit.max * scales[name] for name, limit in rating.case.limits.items() if name in scales and limit.max]
    return min(filter(None, found), default=math.nan)


def _phases(entries: Entries, ends: list[End]) -> Iterator[Row]:
    flows = [float(end.flow.mass_flow[0]) for end in ends]
    shares = [end.vapour_share for end in ends]
    for title, own in (("Vapour or gas", shares), ("Liquid", [1 - share for share in shares])):
        yield entries.row(title, k.MASS_FLOW, *(flow * x or math.nan for flow, x in zip(flows, own, strict=True)))


def _properties(entries: Entries, ends: list[End]) -> Iterator[Row]:
    tables = [end.flow.table if isinstance(end.flow.table, PhaseTable) else None for end in ends]
    for title, kind, column in PROPERTIES:
        if any(tables):
            for phase, name in ((VAPOUR, "vapour"), (LIQUID, "liquid")):
                yield entries.row(f"{title}, {name}", kind, *(end.of_phase(phase, column) for end in ends))
        else:
            yield entries.row(title, kind, *(end.looked_up(column) for end in ends))
    if any(tables):
        latent = [data.latent_heat if data else math.nan for data in tables[::2]]
        yield entries.row("Latent heat", k.ENTHALPY, *latent)
    masses = [1e3 * end.molar_mass if end.vapour_share > 0 else math.nan for end in ends]
    own = [bool((x := side.stated.fluid) and x.saturation_temperature) for side in design_of(entries.rating).sides]
    masses = np.where(np.repeat(own, 2), np.nan, masses).tolist()  # own data have only a guess at it
    if np.isfinite(masses).any():
        yield entries.row("Molecular weight, vapour", k.RATIO, *masses)


def _saturation(entries: Entries) -> Iterator[Row]:
    """As the refrigeration trade specifies a stream."""
    streams = [side.stated for side in design_of(entries.rating).sides]
    for title, kind, key in (
        ("Evaporating temperature, at outlet", k.TEMPERATURE, "evaporating_temperature"),
        ("Condensing temperature, at inlet", k.TEMPERATURE, "condensing_temperature"),
        ("Superheat, specified", k.DIFFERENCE, "superheat"),
        ("Subcooling, specified", k.DIFFERENCE, "subcooling"),
    ):
        if (values := [getattr(stream, key) for stream in streams]) != [None, None]:
            yield entries.row(title, kind, *(math.nan if value is None else value for value in values))


def _zones(entries: Entries) -> Iterator[Row]:
    """A column for each zone, in the order that the stream meets them."""
    rating = entries.rating
    for side in (side for side in SIDES if rating[f"{side}_two_phase_duty"] > 0):
        titles = {"liquid": "Preheating", "two_phase": "Boiling", "vapour": "Superheating"}
        if side == rating["hot_side"]:
            titles = {"vapour": "Desuperheating", "two_phase": "Condensing", "liquid": "Subcooling"}
        parts = {name: {zone: rating[f"{side}_{zone}_{name}"] for zone in titles} for name in ("duty", "area")}
        zones = [x for x in titles if any(own[x] > _LEAST_ZONE * rating[name] for name, own in parts.items())]
        zones = [zone for zone in zones if parts["duty"][zone] > 0]  # a kettle's spare tubes are no zone
        for name, own in parts.items():  # a zone too small to show is part of the largest
            own[max(zones, key=own.__getitem__)] += rating[name] - sum(own[zone] for zone in zones)
        heads = (Cell(titles[zone], 4 / len(zones), "column") for zone in zones)
        yield [Cell(f"Zones of the {side} side, rated", 2, "column"), *heads]
        yield entries.row("Zone duty", entries.duty_kind, *(parts["duty"][zone] for zone in zones))
        yield entries.row("Zone surface", k.AREA, *(parts["area"][zone] for zone in zones))
        yield entries.row("Zone film coefficient", k.COEFFICIENT, *(rating[f"{side}_{x}_coefficient"] for x in zones))


def _pool_difference(rating: Rating) -> float:
    """A pool is as warm as what leaves it, and warmer by half of what its drop raises the boiling point."""
    heating, pool = design_of(rating).service.tube, specified_outlet(rating, "shell")
    pool += abs(rating["shell_saturation_shift"]) / 2
    if heating.isothermal:
        return float(heating.temperature[0] - pool)
    curve = heating.curve(np.array([-rating["target_duty"]]), rating["tube_pressure_drop"], _MIDDLES)
    return float(1 / np.mean(1 / (curve - pool)))


@np.errstate(all="ignore")
def _specified_difference(rating: Rating) -> float:
    """Where a stream changes phase, U differs with the duty, so the mean is taken along the target's own curves."""
    design, duty = design_of(rating), np.array([rating["target_duty"]])
    if not (design.service.changes_phase and rating.verdict and math.isfinite(rating["required_area"])):
        return float(rating["target_duty"] / rating["overall_coefficient"] / rating["required_area"])
    unit, halves = design.unit, stretches.Stretches(*np.full((3, 1), 0.5))
    shell, tube = (np.nan_to_num([rating[f"{side}_pressure_drop"]]) for side in SIDES)
    if unit.kettle[0]:
        return _pool_difference(rating)
    conductance = stretches.counterflow_area(design.service, duty, (shell, tube), (halves, halves))
    factor = stretches.f_correction(design.service, duty, unit.shells, unit.multipass, unit.co_current)
    return float((duty / conductance * factor)[0])


def _heat(entries: Entries) -> Iterator[Row]:
    """The service rate would just meet the target on the whole surface, and the fouled one does on the required."""
    rating, specified = entries.rating, _specified_difference(entries.rating)
    service, rated = rating["target_duty"] / specified / rating["area"], rating["overall_coefficient"]
    fouled = np.array([service * (1 + rating["overdesign"]) or math.nan, rated])
    clean = 1 / (1 / fouled - 1 / rated + 1 / rating["clean_coefficient"])
    yield [Cell("", 2, "column"), Cell("Specified", 2, "column"), Cell("Rated", 2, "column")]
    yield entries.row("Heat exchanged", entries.duty_kind, rating["target_duty"], rating["duty"])
    yield entries.row("MTD, corrected", k.DIFFERENCE, specified, rating["mean_temperature_difference"])
    yield entries.row("Transfer rate, clean", k.COEFFICIENT, *np.where(clean > 0, clean, np.nan).tolist())
    yield entries.row("Transfer rate, fouled", k.COEFFICIENT, *fouled.tolist())
    yield entries.two(("Transfer rate, service", k.COEFFICIENT, service), ("Overdesign", k.SHARE, rating["overdesign"]))


def performance(entries: Entries) -> Iterator[Row]:
    rating, ends = entries.rating, list(_ends(entries.rating))
    streams = [side.stated for side in design_of(rating).sides]
    yield heading("PERFORMANCE OF ONE UNIT")
    yield [Cell("Fluid allocation", 2, "label"), *SIDE_HEADS]
    yield entries.row("Fluid name", k.TEXT, *map(fluid_name, streams))
    yield entries.sides("Fluid quantity, total", "mass_flow")
    yield [Cell("", 2, "column"), *(Cell(end, 1, "column") for end in ("In", "Out") * 2)]
    yield from _phases(entries, ends)
    if rating.verdict:
        yield entries.row("Temperature, specified", k.TEMPERATURE, *(end.temperature for end in ends))
    rated = [rating[f"{side}_{end}_temperature"] for side in SIDES for end in ("inlet", "outlet")]
    yield entries.row("Temperature, rated" if rating.verdict else "Temperature", k.TEMPERATURE, *rated)
    if any(end.flow.changes_phase for end in ends):
        qualities = [rating[f"{side}_{end}_quality"] for side in SIDES for end in ("inlet", "outlet")]
        yield entries.row("Vapour by mass, rated", k.SHARE, *qualities)
    yield from _saturation(entries)
    yield from _properties(entries, ends)
    yield entries.row("Pressure, absolute", k.PRESSURE, *(end.pressure for end in ends))
    yield entries.gauge("Inlet pressure, gauge", [end.pressure - k.ATMOSPHERE for end in ends[::2]])
    yield entries.sides("Velocity" + ", mean" * any(end.flow.changes_phase for end in ends), "velocity")
    yield entries.row("Pressure drop, allowed", k.DROP, *(_allowed_drop(rating, side) for side in SIDES))
    yield entries.sides("Pressure drop, calculated", "pressure_drop")
    yield entries.row("Fouling resistance", k.RESISTANCE, *(float(end.flow.fouling[0]) for end in ends[::2]))
    yield entries.sides("Film coefficient", "coefficient")
    yield from _heat(entries)
    yield from _zones(entries)
    yield from curve_rows(entries, design_of(rating).service)


def _point_rows(entries: Entries) -> Iterator[tuple[str, str | Kind, list[Value]]]:
    def each(figure: Callable[..., Value], *arguments: str) -> list[Value]:
        return [figure(point, *arguments) for point in entries.points]

    def fouling(point: Rating, side: str) -> float:
        return float(design_of(point).service.flows[side].fouling[0])

    def fluid(point: Rating, side: str) -> str:
        return fluid_name(getattr(design_of(point).point, f"{side}_side"))

    rated = Rating.__getitem__
    for side in SIDES:
        start = side.capitalize()
        # These are shown only if a point changes them.
        if len(set(fluids := each(fluid, side))) > 1:
            yield f"{start} fluid", k.TEXT, fluids
        for title, kind, values in (
            ("inlet pressure", k.PRESSURE, each(rated, f"{side}_inlet_pressure")),
            ("fouling", k.RESISTANCE, each(fouling, side)),
            ("drop, allowed", k.DROP, each(_allowed_drop, side)),
        ):
            if len(set(map(str, values))) > 1:
                yield f"{start} {title}", kind, values
        yield f"{start} flow", k.MASS_FLOW, each(rated, f"{side}_mass_flow")
        yield f"{start} inlet", k.TEMPERATURE, each(rated, f"{side}_inlet_temperature")
        yield f"{start} outlet, specified", k.TEMPERATURE, each(specified_outlet, side)
        yield f"{start} outlet, rated", k.TEMPERATURE, each(rated, f"{side}_outlet_temperature")
        if design_of(entries.rating).service.flows[side].changes_phase:
            yield f"{start} vapour out, rated", k.SHARE, each(rated, f"{side}_outlet_quality")
        yield f"{start} drop, calculated", k.DROP, each(rated, f"{side}_pressure_drop")
    yield "Heat, specified", entries.duty_kind, each(rated, "target_duty")
    yield "Heat, rated", entries.duty_kind, each(rated, "duty")
    yield "Overdesign", k.SHARE, each(rated, "overdesign")


def operating_points(entries: Entries) -> Iterator[Row]:
    """A column for each point, in as few blocks as will stay legible."""
    names = [point.name or "base" for point in entries.points]
    if len(names) == 1:
        return
    rows = [row for row in _point_rows(entries) if any(isinstance(x, str) or math.isfinite(x) for x in row[2])]
    width = math.ceil(len(names) / math.ceil(len(names) / _POINTS_ABREAST))
    for start in range(0, len(names), width):
        own, blanks = slice(start, start + width), [""] * (start + width - len(names))
        yield [Cell("OPERATING POINTS", 2, "heading"), *(Cell(x, 4 / width, "column") for x in names[own] + blanks)]
        yield from (entries.row(title, what, *values[own], *blanks) for title, what, values in rows)
