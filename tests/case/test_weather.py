"""Weather as people have it: the right hours at the right temperatures, and a word on whatever is missing."""

import re
import tomllib

import numpy as np
import pandas as pd
import pytest
from helpers import CONFIGS

import hxopt
from hxopt.case.cycle import CycleCase
from hxopt.case.read import load
from hxopt.case.write import to_toml
from hxopt.orc.year import weather_warnings

PLANT = tomllib.loads((CONFIGS / "air_cooled_plant.toml").read_text("utf-8"))
TIME = pd.date_range("2023-01-01", periods=8760, freq="h")
AIR = (9 - 12 * np.cos(np.arange(8760) * 2 * np.pi / 8760) + 6 * np.sin(TIME.hour.to_numpy() * np.pi / 12)).round(1)


def epw(air=AIR, altitude=12):
    head = [f"LOCATION,Town,-,XYZ,made up,0,50.0,8.0,1.0,{altitude}", "COMMENTS 1,dry bulb temperature"]
    head += ["DATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31"]
    rows = [
        f"{1990 + t.month},{t.month},{t.day},{t.hour + 1},60,?9?9,{x},-3.0,80,99900"
        for t, x in zip(TIME, air, strict=False)
    ]
    return "\n".join(head + rows)


def table(header, row, air=AIR, time=TIME):
    return "\n".join(
        [header, *(row.format(t=t, c=x, f=1.8 * x + 32, k=x + 273.15) for t, x in zip(time, air, strict=False))]
    )


def read(tmp_path, content, **keys):
    (path := tmp_path / "site.txt").write_bytes(content if isinstance(content, bytes) else content.encode())
    case = load(CycleCase, PLANT, {"cycle.weather": {"file": str(path), **keys}})
    temperature, time = case.cycle.weather.bands
    return (
        time.sum() / 3600,
        temperature @ time / time.sum() - 273.15,
        " ".join(x.message for x in weather_warnings(case.cycle)),
    )


FORMS = {
    "EPW": epw(),
    "EPW from a German spreadsheet": epw().replace(",", ";").replace(".", ","),
    "one column": table("temperature [degC]", "{c}"),
    "one column with decimal commas": table("Temperatur (°C)", "{c}").replace(".", ","),
    "kelvin with no unit": table("time,t2m", "{t},{k:.2f}"),
    "Fahrenheit": table("Date,Time,Dry Bulb (F),Dew Point Temp (F)", "{t:%m/%d/%Y},{t:%I %p},{f:.2f},20"),
    "a row of units": table("Logger 7: temperature\n\ntime\tair temp\n-\t°C", "{t:%d.%m.%Y %H:%M}\t{c}"),
    "a unit in each cell": table("when;temperature", "{t:%d %b %Y %H:%M};{c} °C"),
    "a minus after the number": re.sub(r",-(.*)", r",\1-", table("time,temp [C]", "{t},{c}")),
    "numbered hours": table("hours,temp_c", "{t},{c}", time=range(8760)),
    "a title and a footer": table("latitude,longitude\n5,7\n\ntime,temperature_2m (°C)", "{t},{c}") + "\nMean,55",
}


@pytest.mark.parametrize("form", FORMS)
def test_a_whole_year_is_read_without_a_word(tmp_path, form):
    assert read(tmp_path, FORMS[form]) == (pytest.approx(8760), pytest.approx(AIR.mean(), abs=0.01), "")


def test_a_workbook_is_read(tmp_path):
    pd.DataFrame({"day": TIME[::24], "Temperature °C": AIR[::24]}).to_excel(tmp_path / "a.xlsx", index=False)
    hours, mean, said = read(tmp_path, (tmp_path / "a.xlsx").read_bytes())
    assert (hours, mean) == pytest.approx((8760, AIR[::24].mean()), abs=0.01) and "each stands for 24 h" in said


def test_a_table_may_count_the_hours_of_each_temperature(tmp_path):
    assert read(tmp_path, "temperature [F];hours\n32;2.190\n68;6.570,0") == (8760, pytest.approx(15), "")


GAPS = np.where((np.arange(8760) >= 100) & (np.arange(8760) < 130), np.nan, AIR)
PLAIN = "time,temperature [C]", "{t},{c}"
HALVES = pd.date_range("2023-01-01", periods=2 * 8760, freq="30min")
TWO_YEARS = pd.date_range("2022-01-01", periods=2 * 8760, freq="h")
FAULTY = {
    "EPW's mark": (epw(np.nan_to_num(GAPS, nan=99.9)), 8730, np.nanmean(GAPS), 'missing for 30 h.*line 104.*"99.9"'),
    "another mark": (table(*PLAIN, np.nan_to_num(GAPS, nan=-999)), 8730, np.nanmean(GAPS), "missing for 30 h"),
    "empty cells": (table(*PLAIN, GAPS).replace("nan", ""), 8730, np.nanmean(GAPS), "missing for 30 h.*line 102"),
    "missing rows": (table(*PLAIN, AIR[GAPS == GAPS], TIME[GAPS == GAPS]), 8730, np.nanmean(GAPS), "missing on 2 of"),
    "a part of a year": (epw(AIR[:2400]), 2400, AIR[:2400].mean(), "part of a year, 2400 of 8760 hours"),
    "half hours": (table(*PLAIN, AIR.repeat(2), HALVES), 8760, AIR.mean(), "each stands for 0.5 h"),
    "two years": (table(*PLAIN, np.r_[AIR, AIR + 2], TWO_YEARS), 8760, AIR.mean() + 1, "2.00 years. They make one"),
    "a high station": (epw(altitude=1600), 8760, AIR.mean(), "1600 m above the sea.*cycle.sink.altitude"),
}


@pytest.mark.parametrize("fault", FAULTY)
def test_what_is_missing_is_named_and_left_out(tmp_path, fault):
    content, hours, mean, words = FAULTY[fault]
    found = read(tmp_path, content)
    assert found[:2] == pytest.approx((hours, mean), abs=0.01) and re.search(words, found[2])


@pytest.mark.parametrize(
    ("content", "words", "remedy"),
    [
        (table("time,temperature", "{t},{f:.1f}"), "names no unit", {"unit": "degF"}),
        (table("time,temperature [C]", "{t},{f:.1f}"), "outside .* is that its unit", None),
        (table("time,temp A [C],temp B [C]", "{t},{c},{c}"), "several temperatures", None),
        ("time,wind\n1,2\n", "no header such as", None),
        ("", "no header such as", None),
    ],
    ids=range(5),
)
def test_what_cannot_be_read_is_refused(tmp_path, content, words, remedy):
    with pytest.raises(hxopt.CaseError, match=f"cycle.weather.file: .*site.txt .*{words}"):
        read(tmp_path, content)
    if remedy:
        assert read(tmp_path, content, **remedy)[1] == pytest.approx(AIR.mean(), abs=0.01)


@pytest.mark.parametrize(("hours", "words"), [([1, 2], "has 2 entries"), ([8760] * 5, "add up to 43800")])
def test_hours_must_make_a_year(hours, words):
    with pytest.raises(hxopt.CaseError, match=f"cycle.weather.hours {words}"):
        load(CycleCase, PLANT, {"cycle.weather.hours": hours})


def test_a_stored_case_needs_no_file_and_keeps_what_was_said_of_it(tmp_path):
    (tmp_path / "site.epw").write_text(FAULTY["EPW's mark"][0])
    (tmp_path / "case.toml").write_text((CONFIGS / "air_cooled_plant.toml").read_text("utf-8"))
    case = load(CycleCase, tmp_path / "case.toml", {"cycle.weather.file": "site.epw"})
    assert load(CycleCase, tomllib.loads(to_toml(case))) == case and len(case.cycle.weather.temperature) == 12
    assert "takes the place" in case.cycle.weather.note and case.optimise.objectives == ("investment", "annual_energy")
