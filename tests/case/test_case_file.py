import tomllib

import openpyxl
import pytest
from helpers import CONFIGS, PREHEATER, cli, example, plain, plain_data, preheater

import hxopt
from hxopt.case.write import to_toml

EXCHANGERS = [path.stem for path in sorted(CONFIGS.glob("*.toml")) if "[cycle]" not in path.read_text("utf-8")]
TEXT = PREHEATER.read_text("utf-8")


@pytest.mark.parametrize("name", EXCHANGERS)
def test_a_written_case_reads_back_the_same(name):
    case = example(name)
    assert hxopt.load_case(tomllib.loads(to_toml(case))) == case


def test_a_small_fouling_is_written_unchanged():
    assert 'fouling = "0.00018 m2 K/W"' in to_toml(example("orc_preheater"))


@pytest.mark.parametrize(
    "data",
    [
        *(TEXT.replace("degC", "°C").encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace('"R1234yf"', "“r1234YF”").replace("shells =", "Shells\u00a0=").encode(),
        TEXT.replace("optimise", "Optimize").replace("minimise", "minimize").replace("tube_wall", "Tube-Wall").encode(),
    ],
    ids=range(8),
)
def test_a_file_saved_another_way_is_the_same_case(tmp_path, data):
    (tmp_path / "case.toml").write_bytes(data)
    assert hxopt.load_case(tmp_path / "case.toml") == example("orc_preheater")


def test_all_errors_come_at_once_with_exit_2(tmp_path):
    path = tmp_path / "bad.toml"
    path.write_text(
        TEXT.replace("tube_wall", "tube_wal").replace('"R1234yf"', '"R1234fy"').replace("20 bar", "20 baar"), "utf-8"
    )
    result = cli("optimise", path, "--out", tmp_path / "run")
    assert result.exit_code == 2
    for words in (
        "bad.toml",
        "did you mean tube_wall?",
        "did you mean R1234yf?",
        'tube_side.inlet_pressure = "20 baar"',
    ):
        assert words in result.stderr
    assert not (tmp_path / "run").exists()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"tube_cuont": None}, "did you mean tube_count"),
        ({"limits__tube_velocty": None}, "did you mean tube_velocity"),
        ({"format": 3}, "newer"),
        ({"tube_wall": 1.4}, 'needs a unit; write the length as, say, "1.4 mm"'),
        ({"tube_passes": 3}, "one of 1, 2, 4, 6, 8"),
        ({"shell_side__layout": 30}, r"belongs under \[geometry\]"),
        ({"tube_material": "titanum"}, "did you mean titanium"),
        ({"shell_side__mass_flow": None}, "shell_side.mass_flow is missing"),
        ({"methods__wall_correction": "maybe"}, "true or false"),
        ({"limits__efectiveness": {"min": 0.5}}, "did you mean effectiveness"),
        ({"limits__cost": {"min": 9, "max": 1}}, "min above its max"),
        ({"optimise__variables__tube_wall": {"min": "2 mm", "max": "1 mm"}}, "min above its max"),
        ({"optimise__minimise": ["price"]}, "not a known quantity"),
        ({"optimise__weights": {"cost": 0, "effectiveness": 0}}, "all zero"),
        ({"optimise__population": 10**9}, "limit of 5000"),
        ({"shell_diameter": "100 m", "tube_diameter": "1 mm"}, "limit of"),
        ({"costs__currency": "USD", "costs__tube_price": "2 EUR/kg"}, "USD"),
    ],
)
def test_refusals_name_the_cause(changes, words):
    with pytest.raises(hxopt.CaseError, match=words):
        example("orc_preheater", **changes)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"shell_diameter": "9 m", "tube_diameter": "4 mm"}, "limit of 200000"),
        ({"baffle_spacing": "1 mm"}, "limit of 1000"),
        ({"shells": 20, "baffle_spacing": "5.1 mm", "shell_diameter": "3 m"}, "limit of 2000000 cells"),
    ],
)
def test_a_unit_past_a_stated_limit_is_refused(changes, words):
    with pytest.raises(hxopt.CaseError, match=words):
        hxopt.rate(preheater(**changes))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("#" * 50_000_000, "limit of 1 MB"),
        ("tube_wall = 1,5 mm", "goes in quotes"),
        ("a" + ".a" * 100_000 + "=1", "TOML"),
    ],
    ids=range(3),
)
def test_files_that_are_no_case(tmp_path, text, words):
    (tmp_path / "case.toml").write_text(text)
    with pytest.raises(hxopt.CaseError, match=words):
        hxopt.load_case(tmp_path / "case.toml")


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("r134a", "R134a"),
        ("WATER", "Water"),
        ("co2", "CarbonDioxide"),
        ("R-245fa", "R245fa"),
        ("meg-30%", "INCOMP::MEG-30%"),
        ("INCOMP::MEG[0.3]", "INCOMP::MEG-30%"),
        ("incomp::dowq", "INCOMP::DowQ"),
    ],
)
def test_fluid_names_in_any_spelling(typed, name):
    assert plain(tube_side__fluid=typed).tube_side.fluid.coolprop == name


def test_a_setting_displaces_its_rival_and_a_point_inherits_the_rest():
    assert plain(tube_pitch="25 mm").geometry.pitch_ratio is None
    case = plain(operating_points=[{"name": "low", "tube_side": {"volume_flow": "3.6 m3/h"}}])
    point = case.operating_points[0]
    assert (point.tube_side.mass_flow, point.tube_side.volume_flow, point.shell_side) == (None, 1e-3, case.shell_side)


def test_loading_leaves_the_callers_dict_alone():
    data = plain_data()
    hxopt.load_case(data, {"geometry.layout": 45, "shell_side.fluid.density": "900 kg/m3"})
    assert data == plain_data()


HEADER = [
    "temperature [degC]",
    "density [kg/m3]",
    "specific_heat [J/(kg K)]",
    "kinematic_viscosity [cSt]",
    "conductivity [W/(m K)]",
]
ROWS = [[20, 871, 1850, 15, 0.144], [40, 858, 1934, 7.93, 0.143], [60, 845, 2018, 4.94, 0.142]]


def table_text(mark=",", rows=ROWS, header=HEADER):
    return "\n".join(mark.join(map(str, row)) for row in [header, *rows]) + "\n"


def with_table(folder, name):
    text = (CONFIGS / "mill_oil_cooler.toml").read_text("utf-8")
    start, end = text.index("temperature = ["), text.index("[tube_side]")
    (folder / "case.toml").write_text(f'{text[:start]}file = "{name}"\n{text[end:]}', "utf-8")
    return hxopt.load_case(folder / "case.toml")


@pytest.mark.parametrize(
    "data",
    [
        table_text().encode(),
        table_text(";").replace(".", ",").replace("degC", "°C").encode("cp1252"),
        table_text("\t", ROWS[::-1]).replace("\n", "\r\n").encode("utf-16"),
        ("Bearing oil, from the supplier\n\n" + table_text() + ",,,,\n").encode("utf-8-sig"),
        table_text(
            header=["T (°C)", "Density (kg/m³)", "Cp in J/kgK", "Kinematic Viscosity / cSt", "k [W/mK]"]
        ).encode(),
        table_text(";", [["degC", "kg/m3", "J/kgK", "cSt", "W/mK"], *ROWS], ["T", "rho", "cp", "nu", "k"]).encode(),
        table_text().replace("1850", '"1,850"').encode(),
    ],
    ids=range(7),
)
def test_a_property_table_saved_any_way_rates_like_the_inline_one(tmp_path, data):
    (tmp_path / "oil.csv").write_bytes(data)
    assert hxopt.rate(with_table(tmp_path, "oil.csv"))["duty"] == pytest.approx(
        hxopt.rate(example("mill_oil_cooler"))["duty"], rel=1e-9
    )


def test_a_workbook_table_is_written_inline(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Oil"], HEADER, *ROWS]:
        book.active.append(row)
    book.save(tmp_path / "oil.xlsx")
    assert to_toml(with_table(tmp_path, "oil.xlsx")) == to_toml(example("mill_oil_cooler"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (table_text().replace("858", "about 858"), "line 3, density"),
        (table_text().replace(".", ","), "more cells than the header"),
        (table_text().replace(" [kg/m3]", ""), "needs a unit"),
        (table_text(rows=ROWS + ROWS[:1]), "twice"),
        (table_text(rows=ROWS * 2000), "limit of 5000"),
        ("1,2\n", "no header"),
        ("PK broken", "workbook"),
    ],
    ids=range(7),
)
def test_a_faulty_property_table_is_refused(tmp_path, text, words):
    (tmp_path / "oil.csv").write_text(text)
    with pytest.raises(hxopt.CaseError, match=words):
        with_table(tmp_path, "oil.csv")


def test_numbers_typed_as_text_in_a_workbook_follow_its_decimal_mark(tmp_path):
    book = openpyxl.Workbook()
    for row in [HEADER, *([t, rho, f"{cp / 1000:.3f}", str(nu).replace(".", ","), k] for t, rho, cp, nu, k in ROWS)]:
        book.active.append(row)
    book.save(tmp_path / "oil.xlsx")
    assert with_table(tmp_path, "oil.xlsx") == example("mill_oil_cooler")


def test_an_operating_point_needs_a_name_that_tells_it_from_the_base():
    with pytest.raises(hxopt.CaseError, match="operating_points has an empty name"):
        hxopt.load_case(plain_data() | {"operating_points": [{"name": " "}]})
