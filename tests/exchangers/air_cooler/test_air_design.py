import re
from itertools import pairwise

import pytest
from air_cases import WATER, cooler
from helpers import CONFIGS, DATA, cli

import hxopt
from hxopt.case.write import to_toml
from hxopt.documents.registry import views_of
from hxopt.search.catalogue.opening import prepared

JOBS = [CONFIGS / "air_cooler.toml", CONFIGS / "air_condenser.toml", *sorted((DATA / "air").glob("*.toml"))]


@pytest.mark.parametrize("job", [pytest.param(x, marks=[pytest.mark.slow] * (x != JOBS[0]), id=x.stem) for x in JOBS])
def test_a_pick_meets_its_target_and_can_be_ordered(job):
    run = hxopt.design(job, effort=0.15)
    r = hxopt.rate(run.rating().to_case())
    assert run.case.optimise.objectives == ("lifetime_price",) and "practice_waived" not in [
        x.code for x in run.warnings
    ]
    assert r.verdict == "sufficient" and r["overdesign"] >= 0.1 and not r.violations
    assert (
        r["bundle_width"] < 4.3
        and r["bay_width"] <= 7.3
        and r["overall_tube_length"] <= 15
        and r["tube_wall"] >= 2.1e-3
    )
    assert r["fans"] >= 2 and r["fan_coverage"] >= 0.4 and 2.5 <= r["face_velocity"] <= 4
    assert r["face_velocity"] >= {3: 3.1, 4: 3.0, 5: 2.8, 6: 2.7, 8: 2.5}[r["rows"]]
    if r["two_phase_duty"] > 0:
        assert r["tube_slope"] > 0 and r["tube_passes"] <= (1 if job.stem == "mixture" else 2)


def test_a_given_face_velocity_does_not_dictate_the_rows():
    case = hxopt.load_case(JOBS[0], {"face_velocity": "2.2 m/s"})
    assert "face_velocity_ratio" in prepared(hxopt.load_case(JOBS[0])).limits.keys() - prepared(case).limits.keys()


def test_the_front_trades_price_against_fan_power(tmp_path):
    result = cli("optimise", JOBS[0], "--out", tmp_path / "run", "--population", 60, "--generations", 20, "--jobs", 1)
    assert result.exit_code == 0, result.stderr
    front = hxopt.load_run(tmp_path / "run").front
    assert (
        len(front) > 2 and front["budget_price"].is_monotonic_increasing and front["fan_power"].is_monotonic_decreasing
    )


def test_a_sweep_follows_the_weather(tmp_path):
    (case := tmp_path / "case.toml").write_text(to_toml(cooler()), "utf-8")
    result = cli("sweep", case, "--vary", "air.inlet_temperature=5:95 C:4", "--out", tmp_path / "run")
    assert result.exit_code == 0, result.stderr
    table = hxopt.sweep(cooler(), **{"air.inlet_temperature": ["5 C", "35 C", "95 C"]})
    assert table["duty"][0] > table["duty"][1] and table["reason"][2] == "the air is too warm"


def test_the_datasheet_follows_api_661():
    rating = hxopt.rate(cooler(hot_stream__outlet_temperature="70 C"))
    rows = views_of(rating.case).datasheet(rating, "metric")
    headings = [row[0].text for row in rows if row[0].style == "heading"]
    assert [re.split("[ ,]", x.removeprefix("PERFORMANCE DATA: "))[0] for x in headings] == [
        *("TUBE", "AIR", "DESIGN", "MECHANICAL", "REMARKS")
    ]
    assert [[cell.text for cell in row[2:]] for row in rows if row[0].text == "Temperature"] == [["85", "70"]]


def test_the_sheet_states_flanges_a_split_header_and_winter_protection():
    hot = {"inlet_temperature": "220 C", "inlet_pressure": "60 bar", "mass_flow": "4 kg/s"}
    rating = hxopt.rate(cooler(WATER | hot, tube_passes=8, air__lowest_temperature="-10 C"))
    cells = [cell.text for row in views_of(rating.case).datasheet(rating, "metric") for cell in row]
    stated = dict(pairwise(cells))
    assert stated["Inlets per bundle"].endswith("class 600") and "split" in stated["Header: type"]
    assert stated["Passes"] == "8, with 2 side by side in each row" and stated["Louvres"] == "over the bundles"


@pytest.mark.parametrize("draught", ["forced", "induced"])
def test_the_drawing_has_every_fan_to_scale(draught, tmp_path):
    (case := tmp_path / "case.toml").write_text(to_toml(cooler(bays=2, fans=3, draught=draught)), "utf-8")
    assert cli("draw", case, "--out", tmp_path / "bays.svg").exit_code == 0
    drawn, radius = (tmp_path / "bays.svg").read_text("utf-8"), 500 * hxopt.rate(case)["fan_diameter"]
    assert drawn.count(f'rx="{radius:.1f}"') == 6 and "PLAN" in drawn and f"ELEVATION, {draught}" in drawn
