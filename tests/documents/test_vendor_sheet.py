import math
import re

import pytest
from CoolProp.CoolProp import PropsSI
from helpers import CONFIGS, DATA, dotted, plain_data

import hxopt
from hxopt.documents.shell_and_tube.datasheet import datasheet_rows
from hxopt.documents.shell_and_tube.sheet import headline
from hxopt.documents.vendor_words import for_vendor
from hxopt.figures.display import Display
from hxopt.support.errors import Notice

CONDENSER, KETTLE = DATA / "surface_condenser.toml", DATA / "published" / "kern_gasoline_kettle.toml"
LOW = {"shell_side__inlet_pressure": "3 bar", "tube_side__inlet_pressure": "3 bar"}
ADVICE = r"[a-z]_[a-z]|\b(geometry|construction|methods|limits|costs)\.\w|\bSet |[;:] set |`"


def rated(source=None, **changes):
    return hxopt.rate(hxopt.load_case(source or plain_data() | {"format": 2}, dotted(changes)))


def texts(rating, system="metric"):
    return {row[0].text: [cell.text for cell in row[1:]] for row in datasheet_rows(rating, system)}


def test_the_headline_says_what_a_designer_asks_first():
    rating = rated(CONDENSER)
    words = headline(rating, Display())
    assert "Cooling water is heated in the tubes, and Exhaust steam condenses in the shell" in words
    assert rating["tema_type"] in words and "no baffles" in words
    assert f"U of {rating['overall_coefficient']:.0f} W" in words and "mean temperature difference of" in words
    assert f"margin of {100 * rating['overdesign']:.1f} %" in words
    untargeted = headline(rated(), Display())
    assert "30 single-segmental baffles" in untargeted and "margin" not in untargeted


@pytest.mark.parametrize(
    ("inlet", "system", "lowest"),
    [(30, "metric", "0"), (30, "us", "30"), (-11, "metric", "-15"), (-15, "metric", "-15"), (-11, "us", "10")],
)
def test_the_least_metal_temperature_is_a_cold_start_or_the_colder_stream(inlet, system, lowest):
    rows = texts(rated(tube_side__inlet_temperature=f"{inlet} degC"), system)
    assert rows["Min. design metal temperature"][1:] == [lowest, lowest]


def test_a_cold_shell_stream_spares_the_channels_and_rounding_keeps_a_tough_metal():
    rating = rated(shell_side__inlet_temperature="-27 degC", tube_side__inlet_temperature="60 degC")
    limit = rating.case.all_materials()[rating["material"]].lowest_temperature - 273.15
    rows = texts(rating)
    assert -30 < limit < -27 and rows["Min. design metal temperature"][1:] == [f"{limit:.0f}", "0"]
    assert any("also holds for the tubes" in name for name in rows)


@pytest.mark.parametrize(("shell", "weak"), [(9.9, "shell"), (10, None), (16.9, None), (17, "tube")])
def test_the_low_side_needs_relief_below_ten_thirteenths(shell, weak):
    rows = texts(rated(shell_side__design_pressure=f"{shell} barg", tube_side__design_pressure="13 barg", **LOW))
    assert re.findall(r"the (\w+) side needs relief for a burst tube", str(rows)) == [weak] * bool(weak)


def test_design_figures_are_rounded_up():
    rows = texts(rated(tube_side__design_temperature="62.3 degC", tube_side__design_pressure="7.32 barg", **LOW))
    assert [rows[name][2] for name in ("Design temperature", "Design pressure", "Test pressure")] == [
        "63",
        "7.4",
        "9.7",
    ]
    assert not any(re.search(r"\.\d\d", words) for words in rows["Temperature"])


def test_a_condensers_sheet_has_its_own_parts():
    rating = rated(CONDENSER)
    rows = texts(rating)
    assert ["full vacuum" in words for words in rows["Design pressure"][1:]] == [True, False]
    assert rows["Connections, inlet: size and rating"][0].startswith("3 × ")
    assert rows["Hotwell"][0].startswith(f"ID {1e3 * rating['hotwell_diameter']:.0f} mm")
    assert rows["Hotwell"][2].startswith("2") and "vent for gases" in rows["Vents, drains"][0]
    assert re.search("carbon-steel, .* lined with 3 mm of titanium", str(rows.get("Bonnet") or rows["Channel"]))
    assert rows["Zones of the shell side, rated"][0] == "Condensing"
    duties = [float(words.replace(" ", "")) for words in rows["Zone duty"][1:]]
    assert 1e6 * sum(duties) == pytest.approx(1e3 * rating["duty"], rel=2e-3)
    flux = 5.5 / 3 / (0.7854 * rating["shell_inlet_nozzle"] ** 2)
    momentum = flux**2 / PropsSI("D", "P", 1e4, "Q", 0.92, "Water")
    assert float(rows["ρv², inlet nozzle"][1]) == pytest.approx(momentum, rel=0.02)


def test_a_condensing_temperature_and_a_subcooling_stand_as_given():
    given = {"inlet_pressure": "", "outlet_quality": "", "condensing_temperature": "45 degC", "subcooling": "2 K"}
    rows = texts(rated(CONDENSER, **{f"shell_side__{key}": value for key, value in given.items()}))
    assert rows["Condensing temperature, at inlet"] == ["°C", "45", "–"]
    assert rows["Subcooling, specified"][1] == "2" and "Superheat, specified" not in rows


def test_a_kettle_has_a_weir_unless_its_tube_sheets_are_fixed():
    rating = rated(KETTLE, bundle="u-tube")
    assert texts(rating)["Weir"][0] == f"{1e3 * rating['shell_diameter'] + 50:.0f} mm high"
    assert texts(rated(KETTLE, bundle="fixed"))["Weir"][0].startswith("none")


@pytest.mark.parametrize(
    ("source", "changes", "kept"),
    [
        (None, {"tube_side__inlet_temperature": "-60 degC"}, "propose a tough material"),
        (None, {"tube_side__mass_flow": "70 kg/s"}, "erode the tube ends."),
        (None, {"baffle_type": "double"}, "confirm the shell side's coefficient"),
        (CONDENSER, {"impingement": "none"}, "calls for impingement protection"),
        (CONFIGS / "u_tube_heater.toml", {}, "extrapolated"),
    ],
)
def test_a_warning_reaches_the_vendor_without_its_advice(source, changes, kept):
    text = "\n".join(texts(rated(source, **changes)))
    assert kept in text and not re.search(ADVICE, text)


def test_an_unlisted_warning_loses_the_sentences_that_name_a_key():
    assert for_vendor(Notice("new", "The shell is long. Lower geometry.tube_length.")) == "The shell is long."


def test_a_kettle_s_specified_difference_is_that_to_its_pool_and_it_asks_for_relief():
    rating = hxopt.rate(KETTLE)
    rows = [[cell.text for cell in row] for row in datasheet_rows(rating, "si")]
    (specified,) = (float(row[-2]) for row in rows if row[0] == "MTD, corrected")
    (outlet,) = (float(row[-1]) for row in rows if row[0] == "Temperature, specified")
    first, last = (x - rating["shell_outlet_temperature"] for x in (rating["tube_inlet_temperature"], outlet))
    assert specified == pytest.approx((first - last) / math.log(first / last), rel=0.015)
    assert any("Shut in and still heated, the shell side" in row[0] for row in rows)
