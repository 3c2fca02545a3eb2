import math
import re

import openpyxl
import pytest
from helpers import CONFIGS, cli, cli_json, plain, plain_data, preheater

import hxopt
from hxopt.documents.form import fitted
from hxopt.documents.form_files import write_form
from hxopt.documents.shell_and_tube.datasheet import datasheet_rows
from hxopt.figures.display import Display
from hxopt.figures.shell_and_tube.sizes import Sizes
from hxopt.units.prose import restated

# Both liquids have 4000 J/(kg K): 8 kg/s from 100 to 70 °C is 960 kW, which takes 12 kg/s from 30 to 50 °C.
TARGET = {"format": 2, "shell_side__outlet_temperature": "70 degC"}


def sheet(system="metric", **changes):
    rating = hxopt.rate(hxopt.load_case(plain_data() | {"format": 2}, dots(TARGET | changes)))
    rows = datasheet_rows(rating, system)
    return rating, {row[0].text: [cell.value for cell in row[1:]] for row in rows}


def dots(changes):
    return {name.replace("__", "."): value for name, value in changes.items()}


@pytest.mark.parametrize(("system", "unit", "inlet"), [("metric", "°C", 34.81), ("us", "°F", 94.658)])
def test_the_workbook_is_in_temas_order_on_one_page(tmp_path, system, unit, inlet):
    write_form(datasheet_rows(hxopt.rate(preheater()), system), tmp_path / "a.xlsx", system)
    book = openpyxl.load_workbook(tmp_path / "a.xlsx").active
    rows = {row[0]: row[1:] for row in book.values}
    order = ["Service of unit", "PERFORMANCE OF ONE UNIT", "Heat exchanged", "CONSTRUCTION OF ONE SHELL", "REMARKS"]
    assert [name for name in rows if name in order] == order
    assert next(row for name, row in rows.items() if name and name.startswith("Temperature"))[:2] == (
        unit,
        pytest.approx(inlet),
    )
    assert book.sheet_properties.pageSetUpPr.fitToPage and book.page_setup.fitToHeight == 1


def test_the_specified_conditions_stand_beside_the_rated_ones():
    rating, rows = sheet(tube_side__allowed_pressure_drop="0.7 bar", limits__shell_pressure_drop={"max": "0.9 bar"})
    assert rows["Temperature, specified"][1:] == pytest.approx([100, 70, 30, 50], abs=0.02)
    assert rows["Temperature, rated"][2] == pytest.approx(rating["shell_outlet_temperature"] - 273.15)
    assert rows["Temperature, rated"][2] < 69
    assert rows["Heat exchanged"][1:] == pytest.approx([960, rating["duty"] / 1e3], rel=1e-3)
    assert rows["Pressure drop, allowed"][1:] == pytest.approx([0.9, 0.7])
    # Bowman's mean difference for a 1-2 shell, and Q = U A MTD in both columns.
    root = math.hypot(30, 20)
    assert rows["MTD, corrected"][1] == pytest.approx(root / math.log((90 + root) / (90 - root)), rel=0.01)
    for column, rate in (1, rows["Transfer rate, service"][1]), (2, rows["Transfer rate, fouled"][2]):
        heat = rate * rating["area"] * rows["MTD, corrected"][column]
        assert heat == pytest.approx(1e3 * rows["Heat exchanged"][column])


def test_without_a_target_nothing_is_called_specified():
    _, rows = sheet(shell_side__outlet_temperature="")
    assert "Temperature, specified" not in rows and math.isnan(rows["Heat exchanged"][1])


def test_each_operating_point_has_a_column():
    points = [{"name": f"load {n}", "tube_side": {"mass_flow": f"{n} kg/s"}} for n in (9, 15)]
    _, rows = sheet(operating_points=points)
    assert rows["OPERATING POINTS"] == ["base", "load 9", "load 15"]
    assert rows["Tube outlet, specified"][1:] == pytest.approx([50, 30 + 240 / 9, 46], abs=0.02)


def test_the_figures_of_one_shell_are_not_the_units():
    one, alone = sheet(bundle="u-tube")
    _, rows = sheet(
        bundle="u-tube", shells=2, parallel=3, shell_side__mass_flow="24 kg/s", tube_side__mass_flow="36 kg/s"
    )
    assert rows["Shells per unit"] == [6, "Connected", "3 parallel × 2 series"]
    for name in ("Weight per shell, dry", "Weight of the bundle", "ρv², inlet nozzle"):
        assert rows[name][1] == pytest.approx(alone[name][1], rel=0.02)
    tubes = one["tube_count"] * 3.72 * math.pi * 0.0174 * 0.0016 * 7850
    assert tubes < alone["Weight of the bundle"][1] < one["mass"]


def test_a_us_sheet_has_no_metric_unit():
    inches = {"shell_diameter": "15.25 in", "tube_diameter": "0.75 in", "tube_wall": "16 BWG"}
    changes = {"overall_tube_length": "12 ft", "construction__sizes": "us", "tube_side__design_pressure": "400 psig"}
    _, rows = sheet("us", tube_side__mass_flow="70 kg/s", **inches, **changes)
    text = "\n".join(f"{name} {cells}" for name, cells in rows.items())
    assert not re.search(r"\b(mm|m|kg|kW|W|bar|barg|K|DN)\b|°C|m²", text)
    assert rows["Size"][0] == "15 1/4 in × 12 ft" and "3/4 in × 0.065 in (16 BWG)" in text
    assert rows["Heat exchanged"][:2] == ["MMBtu/h", pytest.approx(960 * 3412.14e-6, rel=1e-3)]
    assert rows["Design pressure"][::2] == ["psig", pytest.approx(400)]
    assert re.search(r"NPS \d+, class 300", rows["Connections, inlet: size and rating"][1])
    assert "above TEMA's 5999 lb/(ft s2)" in text


def test_lengths_in_the_words_of_the_trade():
    sizes = Sizes(hxopt.rate(plain()), Display("us"))
    assert [sizes.long(x * 0.0254) for x in (0, 0.5, 11.99, 150.26, -14)] == [
        "0 in",
        "1/2 in",
        "1 ft",
        "12 ft 6 1/4 in",
        "-1 ft 2 in",
    ]
    assert (sizes.short(9.5e-3), sizes.short(0.01), sizes.tube_wall()) == (
        "3/8 in",
        "0.394 in",
        "0.063 in (near 16 BWG)",
    )
    assert restated("It goes 10 K past 100 °C at 3.048 m/s.", "us") == "It goes 18 °F past 212 °F at 10 ft/s."


def test_long_words_wrap_and_stay_whole():
    words = " ".join(f"word{number}" for number in range(60))
    stated = dict.fromkeys(("item", "service", "customer", "revision", "code", "remarks"), words)
    rating, _ = sheet(title=words, datasheet=stated, shell_side__name=words)
    page = fitted(datasheet_rows(rating, "metric"), 1.4)
    long = [placed for row in page.rows for placed in row if words in placed.cell.text]
    assert len(long) == 8 and all(len(x.lines) > 1 and words in " ".join(x.lines) for x in long)
    assert sum(page.heights) <= 1.4 * page.edges[-1]


@pytest.mark.parametrize(("system", "width"), [("metric", 595), ("us", 612)])
def test_the_pdf_is_one_page_of_the_readers_paper(tmp_path, system, width):
    out = tmp_path / "a.pdf"
    document = cli_json("datasheet", CONFIGS / "flue_gas_heater.toml", "--out", out, "--units", system)
    assert document["file"] == str(out) and document["values"]["duty"] > 0
    assert [int(x) for x in re.findall(rb"/MediaBox \[ 0 0 (\d+)", out.read_bytes())] == [width]
    assert ".xlsx or .pdf" in cli("datasheet", CONFIGS / "flue_gas_heater.toml", "--out", tmp_path / "a.doc").stderr


def test_advice_about_the_case_file_is_not_sent_to_the_vendor(tmp_path):
    result = cli("datasheet", CONFIGS / "u_tube_heater.toml", "--out", tmp_path / "a.xlsx")
    text = str(list(openpyxl.load_workbook(tmp_path / "a.xlsx").active.values))
    assert "tube_side.cleaning" in result.stderr and "tube_side.cleaning" not in text and "extrapolated" in text
