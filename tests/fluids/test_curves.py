"""Heat-release curves: those that hxopt writes, and those that people save."""

import csv
import tomllib
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from helpers import cli_json
from test_condensing import JOBS, job

import hxopt
from hxopt.case.write import to_toml

CURVE = Path(__file__).parents[1] / "data" / "mixtures" / "overhead.csv"
FIGURES = ("duty", "required_area", "overall_coefficient", "shell_pressure_drop", "tube_pressure_drop", "cost")


def with_curve(path, **changes):
    return hxopt.rate(job("overhead", hot_stream__fluid={"curve": str(path)}, **changes))


@cache
def plain():
    return with_curve(CURVE)


def saved(folder, edit, delimiter=","):
    rows = edit(list(csv.reader(CURVE.read_text("utf-8").splitlines())))
    with (path := folder / "curve.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows(rows)
    return path


def changed(column, change):
    return lambda rows: [rows[0], *([*x[:column], change(x[column]), *x[column + 1 :]] for x in rows[1:])]


def renamed(column, name):
    return lambda rows: [[*rows[0][:column], name, *rows[0][column + 1 :]], *rows[1:]]


def cell(line, column, text):
    def edit(rows):
        rows[line - 1][column] = text
        return rows

    return edit


@pytest.mark.parametrize(
    ("name", "stream", "file", "units"),
    [
        ("overhead", "hot", "a.csv", "metric"),
        ("aftercooler", "hot", "a.xlsx", "us"),
        ("steam_with_air", "hot", "a.csv", "si"),
        ("gas_chiller", "hot", "a.csv", "metric"),
        ("gas_chiller", "cold", "a.csv", "metric"),
        ("blend_evaporator", "cold", "a.csv", "us"),
    ],
)
def test_a_curve_that_hxopt_writes_gives_the_same_unit(tmp_path, name, stream, file, units):
    rating, path = hxopt.rate(job(name)), tmp_path / file
    cli_json("fluids", "--curve", JOBS[name][0], "--stream", stream, "--out", path, "--units", units)
    side = rating["hot_side"] if stream == "hot" else {"shell": "tube", "tube": "shell"}[rating["hot_side"]]
    own = {"fluid": {"curve": str(path)}, "relative_humidity": None}
    if getattr(rating.case, f"{side}_side").pressure is None:
        own |= {"inlet_temperature": None, "inlet_pressure": f"{rating[f'{side}_inlet_pressure']} Pa"}
    again = hxopt.rate(job(name, **{f"{stream}_stream__{key}": x for key, x in own.items()}))
    assert [again[x] for x in FIGURES] == pytest.approx([rating[x] for x in FIGURES], rel=0.01)


def test_the_sample_curve_is_coolprops_and_its_unit_is_the_mixtures():
    temperature, enthalpy = np.loadtxt(CURVE, delimiter=",", skiprows=1, usecols=(0, 1), encoding="utf-8")[[3, 9]].T
    truth = PropsSI("H", "T", temperature + 273.15, "P", 10e5, "Propane[0.3]&Butane[0.5]&Hexane[0.2]")
    assert 1e3 * np.diff(enthalpy) == pytest.approx(np.diff(truth), rel=2e-3)
    real = hxopt.rate(job("overhead"))
    assert [plain()[x] for x in FIGURES] == pytest.approx([real[x] for x in FIGURES], rel=0.01)


def units_in_their_own_row(rows):
    names, units = zip(*(x.removesuffix("]").partition(" [")[::2] for x in rows[0]), strict=True)
    return [["E-101 heating curve"], names, units, *rows[1:]]


@pytest.mark.parametrize(
    ("edit", "delimiter"),
    [
        (lambda rows: [rows[0], *rows[:0:-1]], ","),
        (changed(1, lambda x: f"{float(x) - 2817.4:.2f}"), "\t"),
        (lambda rows: [[x.replace(".", ",") for x in row] for row in rows], ";"),
        (units_in_their_own_row, ","),
        (lambda rows: [[x or "0" for x in row] for row in rows], ","),
        (lambda rows: [[x or "<empty>" for x in row] for row in rows], ","),
        (
            lambda rows: [[x.replace("vapour", "Vapor").title() if "[" not in x else x for x in row] for row in rows],
            ",",
        ),
        (lambda rows: renamed(2, "Vapour fraction (wt %)")(changed(2, lambda x: 100 * float(x))(rows)), ","),
        (renamed(3, "Density, liquid (kg/m3)"), ","),
        (lambda rows: [[*rows[0], "liquid enthalpy [kJ/kg]"], *([*x, "7"] for x in rows[1:])], ","),
        (lambda rows: [[*rows[0], "pressure [bar]"], [*rows[1], "10"], *([*x, ""] for x in rows[2:])], ","),
        (lambda rows: [*rows[:4], *rows[3:]], ","),
    ],
)
def test_curves_as_people_save_them_are_read_alike(tmp_path, edit, delimiter):
    rating = with_curve(saved(tmp_path, edit, delimiter))
    assert [rating[x] for x in FIGURES] == pytest.approx([plain()[x] for x in FIGURES], rel=1e-3)


def test_a_pressure_that_falls_along_the_curve_is_allowed_for(tmp_path):
    written = hxopt.curve(job("overhead"))
    top, lower = (written[np.isclose(written.pressure, x)].iloc[::-1] for x in (10e5, 9.5e5))
    enthalpy = np.linspace(top.enthalpy.max(), top.enthalpy.min(), 60)
    fallen = np.linspace(0, 1, 60)
    rows = [
        (1 - fallen) * np.interp(enthalpy, top.enthalpy, top[x].ffill().bfill())
        + fallen * np.interp(enthalpy, lower.enthalpy, lower[x].ffill().bfill())
        for x in written
    ]
    units = ["Pa", "K", "J/kg", "-", *["kg/m3", "J/kgK", "Pa*s", "W/mK"] * 2, "N/m", "Pa", "-", "-"]
    table = [[f"{x} [{unit}]" for x, unit in zip(written, units, strict=True)], *np.round(rows, 10).T.tolist()]
    assert with_curve(saved(tmp_path, lambda _: table))["duty"] == pytest.approx(plain()["duty"], rel=0.005)


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (cell(7, 1, "900"), "not monotonic: the enthalpy turns back between line 6 and line 7"),
        (cell(7, 0, "60"), "not monotonic: the temperature falls.*line 7 and line 8"),
        (cell(7, 2, "0.1"), "not monotonic: the vapour fraction falls.*line 7 and line 8"),
        (cell(7, 2, "64"), 'line 7, vapour_mass_fraction.*"64"'),
        (cell(2, 0, "#VALUE!"), "line 2, temperature"),
        (cell(7, 1, ""), "line 7 has no enthalpy"),
        (cell(7, 7, "900"), "no lighter than its liquid in line 7"),
        (lambda rows: [x[:-1] for x in rows], "lacks the column vapour conductivity"),
        (renamed(2, "vapour fraction"), 'by mass or by mole.*name the column "vapour mass fraction"'),
        (renamed(2, "vapour mole fraction"), "lacks the column vapour mass fraction"),
        (renamed(1, "enthalpy [J/kg]"), "no latent heat.*check the units"),
        (renamed(1, "enthalpy [kJ/kmol]"), "line 2, enthalpy"),
        (lambda rows: rows[:9], "outlet_quality cannot be reached.*at the end of its curve"),
        (lambda rows: [rows[0], *rows[5:]], "inlet_quality cannot be: its curve covers vapour fractions of 0 to 0.8"),
        (
            lambda rows: [[*rows[0], "pressure [bar]"], *([*x, "5"] for x in rows[1:])],
            "holds at 5 bar, too far from 10",
        ),
    ],
)
def test_a_faulty_curve_is_refused_with_its_row_or_its_range(tmp_path, edit, words):
    with pytest.raises(hxopt.CaseError, match=words):
        with_curve(saved(tmp_path, edit))


def test_no_curve_is_extrapolated_in_silence(tmp_path):
    short = saved(tmp_path, lambda rows: rows[:-2])  # it ends at the bubble point
    remarks = " ".join(x.message for x in with_curve(short).warnings if x.code == "extrapolated")
    assert "passes its target" in remarks and "Clausius and Clapeyron" in remarks
    with pytest.raises(hxopt.CaseError, match=r"outlet_temperature = 50 °C is below.*covers 65.\d+ °C to 120"):
        with_curve(short, hot_stream__outlet_temperature="50 C")
    with pytest.raises(hxopt.NoSolution, match=r"would leave at about.*covers 65.\d+ °C to 120"):
        with_curve(
            short,
            hot_stream__outlet_quality=None,
            cold_stream__outlet_temperature=None,
            cold_stream__mass_flow="54 kg/s",
        )


def test_a_curve_needs_a_surface_tension_to_boil():
    def boiled(**more):
        fluid = {"curve": str(CURVE)} | more
        state = {"cold_stream__inlet_pressure": "10 bar", "cold_stream__inlet_temperature": "60 C"}
        return hxopt.rate(job("blend_evaporator", cold_stream__fluid=fluid, cold_stream__outlet_quality=0.5, **state))

    with pytest.raises(hxopt.CaseError, match=r"give fluid\.surface_tension"):
        boiled()
    assert boiled(surface_tension="8 mN/m")["two_phase_duty"] > 0


def test_a_saved_case_holds_its_curve_and_needs_no_file():
    text = to_toml(plain().case)
    assert "overhead.csv" not in text
    assert hxopt.rate(tomllib.loads(text))["duty"] == pytest.approx(plain()["duty"], rel=1e-9)


def test_a_stream_of_one_phase_has_no_curve():
    with pytest.raises(hxopt.CaseError, match="cold stream stays in one phase"):
        hxopt.curve(job("overhead"), "cold")
