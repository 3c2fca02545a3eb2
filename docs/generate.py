"""Rewrite the tables of the manual that come from the code: python docs/generate.py"""

import re
import tomllib
from functools import cache
from pathlib import Path

import numpy as np

import hxopt
from hxopt.case import cycle
from hxopt.case.construction import Construction
from hxopt.case.costs import EURO_RATES, Costs
from hxopt.case.datasheet import Datasheet
from hxopt.case.editions import FORMAT_1
from hxopt.case.fluid import Fluid
from hxopt.case.material import Material, bundled_materials
from hxopt.case.schema import Case
from hxopt.case.search import Optimise
from hxopt.case.stream import Stream
from hxopt.case.uncertainty import Uncertainty
from hxopt.case.weather import Weather
from hxopt.correlations.tube_side import TUBE_METHODS
from hxopt.exchangers.air_cooler import keys as air_keys
from hxopt.exchangers.air_cooler.streams import Air
from hxopt.exchangers.confidence import TUBE_FILM, TWO_PHASE_TUBE_FILM
from hxopt.exchangers.shell_and_tube.flow.methods import SHELL_METHODS
from hxopt.exchangers.shell_and_tube.keys import Geometry, Methods
from hxopt.exchangers.shell_and_tube.rules import RULES
from hxopt.exchangers.shell_and_tube.steps import confidence
from hxopt.quantities import QUANTITIES
from hxopt.support import caps
from hxopt.units import kinds
from hxopt.units.convert import parse, show

DOCS = Path(__file__).parent
ROOT = DOCS.parent
BUILT = ROOT / "tests" / "data" / "built"
PUBLISHED = ROOT / "tests" / "data" / "published"
MEASURED = {"taborek_test_unit": {"shell_coefficient": 1335, "shell_bundle_pressure_drop": 12500}}
DEFAULTS, BEM, NTIW = Uncertainty.model_validate({}), "htri_bem_oil_cooler", "htri_ntiw_gas_cooler"
# Each default uncertainty, with the measured units and the vendors' ratings that bear on it.
DOUBTS = {
    "shell film": (confidence.SHELL_FILM, "shell_coefficient", ["taborek_test_unit"]),
    "shell film, double-segmental": (confidence.DOUBLE_SEGMENTAL_FILM, "shell_coefficient", ["decagone_evaporator"]),
    "tube film": (TUBE_FILM, "tube_coefficient", [BEM, NTIW]),
    "tube film, two-phase": (TWO_PHASE_TUBE_FILM, "tube_coefficient", ["decagone_evaporator"]),
    "shell drop": (DEFAULTS.shell_pressure_drop, "shell_pressure_drop", ["taborek_test_unit", "msre_salt", BEM]),
    "tube drop": (DEFAULTS.tube_pressure_drop, "tube_pressure_drop", ["msre_salt", BEM, NTIW]),
}
SECTIONS = {
    "top": Case,
    "stream": Stream,
    "fluid": Fluid,
    "geometry": Geometry,
    "methods": Methods,
    "air": Air,
    "air_geometry": air_keys.Geometry,
    "construction": Construction,
    "costs": Costs,
    "material": Material,
    "optimise": Optimise,
    "uncertainty": Uncertainty,
    "datasheet": Datasheet,
    "cycle": cycle.Cycle,
    "source": cycle.Source,
    "sink": cycle.Sink,
    "weather": Weather,
}


def table(header, rows):
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in [header, ["---"] * len(header), *rows])


def keys(section):
    def row(name, key):
        field = section.model_fields[name]
        default = EURO_RATES.get(name, "required") if field.is_required() else field.default
        words = [f"`{str(choice).lower()}`" for choice in key.choices] or [key.kind.name + ", or a list" * key.many]
        shown = (
            "" if default is None else str(default).lower() if isinstance(default, bool) else show(default, key.kind)
        )
        return f"`{name}`", ", ".join(words + ["`auto`"] * key.auto), shown, key.meaning

    return table(["key", "value", "default", "meaning"], [row(name, key) for name, key in section.declared().items()])


def quantities():
    groups = dict.fromkeys(quantity.group for quantity in QUANTITIES.values())
    rows = {
        group: [
            (f"`{name}`", q.kind.unit("si", "EUR"), q.meaning) for name, q in QUANTITIES.items() if q.group == group
        ]
        for group in groups
    }
    return "\n\n".join(f"## {group}\n\n{table(['name', 'SI unit', 'meaning'], rows[group])}" for group in groups)


def span(name, low, high):
    ends = (f"{sign} {show(end, QUANTITIES[name].kind)}" for sign, end in (("≥", low), ("≤", high)) if end is not None)
    return ", ".join(ends)


def rules(of_kind=RULES):
    return table(
        ["quantity", "default", "why"],
        [(f"`{name}`", span(name, x.limit.min, x.limit.max), x.why) for name, x in of_kind.items()],
    )


def ranges():
    methods = (SHELL_METHODS | TUBE_METHODS).items()
    rows = [
        (f"`{name}`", "; ".join(f"`{q}` {span(q, low or None, high)}" for q, (low, high) in m.valid.items()))
        for name, m in methods
    ]
    return table(["method", "range"], rows)


def materials():
    rows = [
        (
            f"`{name}`",
            show(m.conductivity, kinds.CONDUCTIVITY),
            show(m.strength[0], kinds.STRESS),
            show(m.lowest_temperature, kinds.TEMPERATURE),
            show(m.temperature[-1], kinds.TEMPERATURE),
            show(m.price, kinds.MASS_PRICE),
        )
        for name, m in bundled_materials().items()
    ]
    return table(["name", "conductivity", "cold strength", "lowest", "data up to", "price"], rows)


def material_sources():
    rows = [(f"`{name}`", m.source) for name, m in bundled_materials().items()]
    return table(["material", "source, and how it was checked"], rows)


def format_1():
    rows = [
        (f"`{section}.{key}`", f"`{str(x).lower()}`") for section, keys in FORMAT_1.items() for key, x in keys.items()
    ]
    return table(["key", "in format 1"], rows)


def read(path):
    return tomllib.loads(path.read_text("utf-8"))


@cache
def rated(folder, case):
    return hxopt.rate(folder / f"{case}.toml")


def built_units():
    rows = []
    for name, figures in read(BUILT / "measured.toml").items():
        rating = rated(BUILT, name)
        rows += [(rating.case.title, *compared("", quantity, x, rating, 0)) for quantity, x in figures.items()]
    return table(["unit", "quantity", "measured", "hxopt", "deviation"], rows)


def thresholds():
    flows, rows = np.arange(50, 2000, 5), []
    for method in ("connors", "tema"):
        case = hxopt.load_case(ROOT / "configs" / "msre_water_test.toml", {"methods.vibration": method})
        found = hxopt.evaluate(case, shell_volume_flow=flows * parse("1 gpm", kinds.VOLUME_FLOW))
        ratios = (found[name].cummax() for name in ("bend_vibration_ratio", "vibration_ratio"))
        reached = [flows[ratio >= limit][:1] for ratio in ratios for limit in (0.8, 1)]
        rows.append((f"`{method}`", *(f"{x[0]} gpm" if len(x) else f"above {flows[-1] + 5} gpm" for x in reached)))
    return table(["method", "bend, rule of 0.8", "bend, onset", "straight spans, rule", "straight spans, onset"], rows)


def size_limits():
    return table(
        ["limit", "value"],
        [(name.lower().replace("_", " "), f"{x:,}") for name, x in vars(caps).items() if name.isupper()],
    )


def compared(label, name, published, rating, decimals=1):
    kind, deviation = QUANTITIES[name].kind, round(100 * (rating[name] / published - 1), decimals) + 0
    ours = show(float(f"{rating[name]:.4g}"), kind)
    return f"`{name}`{label}", show(published, kind), ours, f"{deviation:+.{decimals}f} %"


def comparison(folder, case, rows):
    about = " ".join(re.findall(r"(?m)^# (.*)", (folder / f"{case}.toml").read_text("utf-8")))
    return f"### `{case}`\n\n{about}\n\n{table(['quantity', 'published', 'hxopt', 'deviation'], rows)}"


def validation():
    parts = []
    for case, figures in read(PUBLISHED.with_suffix(".toml")).items():
        rating = rated(ROOT / "configs", case)
        rows = [compared("", name, x[0], rating) for name, x in figures.items() if isinstance(x, list)]
        for point in rating.operating_points:
            rows += [compared(f", {point.name}", name, x[0], point) for name, x in figures[point.name].items()]
        rows += [compared(", **measured**", name, x, rating) for name, x in MEASURED.get(case, {}).items()]
        parts.append(comparison(ROOT / "configs", case, rows))
    return "\n\n".join(parts)


def further_cases():
    parts = []
    for case, figures in read(PUBLISHED / "expected.toml").items():
        rating = rated(PUBLISHED, case)
        rows = [compared("" if x[1:] else ", **missed**", name, x[0], rating, 0) for name, x in figures.items()]
        parts.append(comparison(PUBLISHED, case, rows))
    return "\n\n".join(parts)


def ratio(case, quantity):
    """hxopt's figure over the measured one, or the vendor's."""
    if case in MEASURED:  # its drop was taken without the nozzles
        quantity = quantity.replace("pressure", "bundle_pressure")
        return rated(ROOT / "configs", case)[quantity] / MEASURED[case][quantity]
    if case in (built := read(BUILT / "measured.toml")):
        return rated(BUILT, case)[quantity] / built[case][quantity]
    return rated(PUBLISHED, case)[quantity] / read(PUBLISHED / "expected.toml")[case][quantity][0]


def doubts():
    rows = []
    for name, (default, quantity, cases) in DOUBTS.items():
        ratios = np.array([ratio(case, quantity) for case in cases])
        each = ", ".join(f"`{case}` {100 * (x - 1):+.0f} %" for case, x in zip(cases, ratios, strict=True))
        rows.append((name, each, f"{100 * np.sqrt(np.mean(np.log(ratios) ** 2)):.0f} %", f"{100 * default:.0f} %"))
    return table(["prediction", "deviations", "their scatter", "default"], rows)


def air_prices():
    """Each curve in euros, at an index of 800 and 1.10 USD to the euro, with the bare area."""
    rows = []
    for bays, across, length in ((1, 34, 6), (2, 60, 9), (6, 62, 11)):
        sizes = {"bays": bays, "tubes_per_row": across, "tube_length": f"{length} m", "rows": 6, "tube_passes": 2}
        rating = hxopt.rate(hxopt.load_case(PUBLISHED / "air_cooler_sheet.toml", sizes))
        area, log = rating["bare_area"], np.log10(rating["bare_area"])
        dollars = (
            2835 * (10.764 * area) ** 0.4 / 567,
            10 ** (4.0336 + 0.2341 * log + 0.0497 * log**2) / 397,
            768 * area**0.85 / 396,
            156_000 * (area / 200) ** 0.89 / 394,
        )
        prices = (rating["budget_price"], *(x * 800 / 1.1 for x in dollars))
        rows.append((f"{area:.0f} m2", *(f"{x / 1e3:.0f}" for x in prices)))
    return table(["bare area", "hxopt", "Seider", "Turton", "GETEM", "Smith"], rows)


def chena():
    result = hxopt.cycle(ROOT / "tests" / "data" / "chena_cycle.toml")
    spec, heat = result.case.cycle, sum(result[f"{x}_duty"] for x in ("preheater", "evaporator", "superheater"))
    gross, pump = result["turbine_power"] * spec.generator_efficiency, result["pump_power"] / spec.motor_efficiency
    cooling = spec.source.inlet_temperature - result["source_outlet_temperature"]
    figures = {
        "flow of R134a": (12.17, result["working_fluid_flow"], kinds.MASS_FLOW),
        "cooling of the brine": (18.89, cooling, kinds.DIFFERENCE),
        "heat in": (2580e3, heat, kinds.POWER),
        "heat out": (2360e3, result["condenser_duty"], kinds.POWER),
        "from the generator": (250e3, gross, kinds.POWER),
        "the pump's motor": (40e3, pump, kinds.POWER),
        "net": (210e3, gross - pump, kinds.POWER),
    }
    rows = [
        (name, show(x, kind), show(y, kind), f"{100 * (y / x - 1):+.1f} %") for name, (x, y, kind) in figures.items()
    ]
    return table(["", "Chena", "hxopt", "deviation"], rows)


COMPARISONS = chena, air_prices, validation, further_cases, doubts, built_units, thresholds
REFERENCE = quantities, rules, ranges, materials, material_sources, format_1, size_limits
TABLES = {make.__name__: make for make in (*REFERENCE, *COMPARISONS)}
TABLES["air_rules"] = lambda: rules(air_keys.RULES)


def refreshed(text):
    """The page with what stands between each `<!-- name -->` and `<!-- end -->` made anew."""

    def fill(match):
        body = keys(SECTIONS[match[1]]) if match[1] in SECTIONS else TABLES[match[1]]()
        return f"<!-- {match[1]} -->\n{body}\n<!-- end -->"

    return re.sub(r"<!-- (\w+) -->.*?<!-- end -->", fill, text, flags=re.DOTALL)


if __name__ == "__main__":
    for page in DOCS.glob("*.md"):
        page.write_text(refreshed(page.read_text("utf-8")), "utf-8", newline="\n")
