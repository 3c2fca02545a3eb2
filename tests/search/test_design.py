"""`hxopt design`, and what `optimise` shares with it."""

import re
import shlex
import tomllib

import numpy as np
import pytest
from helpers import CONFIGS, QUICK, broken, cli, cli_json, example, same_figures

import hxopt
from hxopt.case.write import to_toml
from hxopt.exchangers.shell_and_tube.catalogue import CONFIGURATION

BRIEF = 0.1  # of the usual effort


def stream(fluid, celsius, bar, drop, **more):
    state = {"inlet_temperature": f"{celsius} C", "inlet_pressure": f"{bar} bar", "fouling": "0.0002 m2K/W"}
    return {"fluid": fluid, "allowed_pressure_drop": f"{drop} bar"} | state | more


def job(hot, flow, hot_outlet, cold, cold_outlet):
    hot = hot | {"mass_flow": f"{flow} kg/s", "outlet_temperature": f"{hot_outlet} C"}
    return {"hot_stream": hot, "cold_stream": cold | {"outlet_temperature": f"{cold_outlet} C"}}


WATER = stream("water", 25, 4, 0.7)
SEA = stream("MITSW-3.5%", 18, 3, 0.8, material="titanium", cleaning="mechanical")
JOBS = {
    "5 kW": job(stream("water", 80, 3, 0.3), 0.06, 60, WATER, 35),
    "viscous oil": job(stream("ISO VG 220", 90, 5, 1), 8, 55, WATER, 35),
    "air at 2 bar": job(stream("air", 160, 2, 0.05), 3, 45, WATER, 35),
    "methane at 80 bar": job(stream("methane", 120, 80, 0.5), 20, 45, WATER, 38),
    "temperature cross": job(stream("water", 90, 6, 1), 12, 35, WATER, 75),
    "50 MW of sea water": job(stream("water", 45, 5, 0.8), 800, 30, SEA, 26),
    "kerosene": CONFIGS / "kerosene_crude.toml",
    "water": CONFIGS / "water_water.toml",
}
HELD = {
    "bundle": "fixed",
    "shell_type": "E",
    "baffle_type": "single",
    "parallel": 1,
    "fins": "none",
    "layout": 30,
    "tube_wall": "1.2 mm",
    "pitch_ratio": 1.25,
    "sealing_strips": 1,
    "end_spacing_ratio": 1.25,
    "impingement": "none",
    "shell_nozzle_loading": 1,
    "tube_nozzle_loading": 1,
}
LEVELS = {
    "hot_side": ["shell", "tube"],
    "shells": [1, 2],
    "tube_passes": [1, 2, 4],
    "shell_diameter": [0.44, 0.49, 0.54, 0.59, 0.65, 0.7],
    "tube_diameter": [0.02, 0.022, 0.025],
    "overall_tube_length": [4, 4.5, 5, 5.5, 6, 7, 8],
    "baffle_spacing": [0.26, 0.3, 0.36, 0.42, 0.5],
    "baffle_cut": [0.2, 0.25, 0.3],
}


def small_catalogue(**changes):
    lengths = ("shell_diameter", "tube_diameter", "overall_tube_length", "baffle_spacing")
    variables = {
        name: {"choices": [f"{x} m" if name in lengths else x for x in levels]} for name, levels in LEVELS.items()
    }
    search = {"minimise": ["cost"], "variables": variables}
    return example("methanol_cooler", **{"geometry": HELD, "optimise": search, "practice": "none"} | changes)


@pytest.fixture(scope="module")
def methanol(tmp_path_factory):
    folder = tmp_path_factory.mktemp("design") / "run"
    result = cli("design", CONFIGS / "methanol_cooler.toml", "--effort", 0.2, "--out", folder)
    assert result.exit_code == 0, result.stderr
    return folder, result.stdout


@pytest.mark.parametrize("name", JOBS)
def test_the_pick_rated_afresh_meets_the_target_and_breaks_no_limit(name):
    run = hxopt.design(JOBS[name], effort=BRIEF)
    afresh = hxopt.rate(tomllib.loads(to_toml(run.rating().to_case())))
    assert afresh["overdesign"] >= 0 and not afresh.violations
    assert same_figures(run.pick, afresh, rel=1e-5)  # a file rounds its sizes, and films are in single precision
    assert afresh["hot_pressure_drop"] <= getattr(run.case, run.case.side_of("hot_stream")).allowed_pressure_drop
    if afresh.case.tube_side.is_water:
        assert 1 <= afresh["tube_velocity"] <= 2.5


def test_it_finds_the_optimum_of_a_catalogue_that_it_sees_little_of():
    case = small_catalogue(limits__tube_velocity={"min": "1 m/s"})
    table = hxopt.sweep(case, jobs=1, **LEVELS).query("feasible and overdesign >= 0")
    assert 20 < len(table) < 1000
    for seed in (1, 2, 3):
        run = hxopt.design(case, seed=seed, effort=0.05)
        assert run.to_dict()["evaluations"] < np.prod([len(x) for x in LEVELS.values()]) / 8
        assert run.pick["cost"] == pytest.approx(table.cost.min())
    whole = hxopt.design(case)
    best = table.groupby(["hot_side", "shells", "tube_passes"]).cost.min().sort_values()
    assert whole.front.cost.tolist() == pytest.approx(best.tolist())


def test_the_run_is_an_ordinary_one_with_the_best_of_each_configuration(methanol, tmp_path):
    folder, shown = methanol
    run = hxopt.load_run(folder)
    objective = run.front[run.case.optimise.objectives[0]] * run.front.handicap
    assert run.pick_index == 0 and objective.is_monotonic_increasing and len(run.front) > 5
    assert not run.front.duplicated(list(CONFIGURATION)).any() and run.front.bundle.nunique() > 1
    assert "runners-up" in shown and "against the best" in shown and "saves" in shown
    assert cli("pick", folder, "--design", 3, "--out", tmp_path / "third.toml").exit_code == 0
    assert hxopt.rate(tmp_path / "third.toml")["cost"] == pytest.approx(run.front.cost[3])
    assert cli("export", folder, "--out", tmp_path / "x.csv").exit_code == cli("report", folder).exit_code == 0
    assert hxopt.design(folder / "case.toml").front.equals(run.front)


def test_a_practice_leaves_the_sides_to_a_case_that_varies_them():
    assert hxopt.design(small_catalogue(practice="general"), effort=0.05).pick["overdesign"] >= 0.1


def test_each_price_of_a_limit_is_what_loosening_it_gives():
    case = small_catalogue(hot_stream__allowed_pressure_drop="0.4 bar", limits__overall_tube_length={"max": "5 m"})
    run = hxopt.design(case)
    prices = run.to_dict()["price_of_limits"]
    assert {"hot_pressure_drop", "overall_tube_length"} & {entry["quantity"] for entry in prices}
    entry = prices[0]
    unit = run.to_dict()["units"][entry["quantity"]]
    looser = hxopt.design(hxopt.load_case(case, {entry["key"]: f"{entry['relaxed_to']} {unit}"}))
    assert 1 - looser.pick["cost"] / run.pick["cost"] == pytest.approx(entry["saving"])


def test_what_the_geometry_gives_is_held_and_a_variable_replaces_its_catalogue():
    changes = {"shells": 1, "tube_pitch": "1 in", "tube_diameter": "3/4 in", "hot_side": "shell"}
    case = hxopt.load_case(
        example("methanol_cooler"), changes | {"optimise.variables.tube_length": {"min": "4 m", "max": "9 m"}}
    )
    front = hxopt.design(case, effort=BRIEF).front
    assert (set(front.shells), set(front.tube_pitch), set(front.hot_side)) == ({1}, {0.0254}, {"shell"})
    assert front.tube_length.between(4, 9).all() and front.tube_passes.nunique() > 1


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"cold_stream__allowed_pressure_drop": "0.01 bar"}, ["cold_stream.allowed_pressure_drop", "tube_velocity"]),
        ({"limits__area": {"max": "10 m2"}}, ["limits.area", "the target"]),
    ],
)
def test_with_nothing_feasible_it_names_the_conflict_and_a_change_that_works(tmp_path, changes, named):
    (path := tmp_path / "case.toml").write_text(to_toml(example("water_water", **changes)), "utf-8")
    failed = cli("design", path, "--effort", BRIEF, "--out", tmp_path / "run")
    assert failed.exit_code == 1 and [word for word in named if word not in failed.stderr] == []
    change = shlex.split(re.search(r"--set .*", failed.stderr)[0])
    assert cli("design", path, "--effort", BRIEF, *change, "--out", tmp_path / "run").exit_code == 0


def test_optimise_names_the_limits_that_conflict_and_not_the_commonest():
    limits = {"limits__cost": {"max": 15000}, "limits__effectiveness": {"min": "78 %"}}
    with pytest.raises(hxopt.NoSolution, match=r"(?s)conflict.*limits.cost max") as failure:
        hxopt.optimise(example("orc_preheater", **limits), **QUICK)
    assert "limits.effectiveness min" in str(failure.value)


def test_optimise_without_variables_has_the_same_freedom(tmp_path):
    free = cli_json("optimise", CONFIGS / "orc_preheater_free.toml", "--generations", 40, "--out", tmp_path)["front"]
    assert len(free["cost"]) > 10 and len(set(zip(*(free[key] for key in CONFIGURATION), strict=True))) > 1
    assert not broken(hxopt.rate(tmp_path / "pick.toml"))


@pytest.mark.parametrize(
    ("key", "span", "column"),
    [
        ("outlet_temperature", ("30 C", "55 C"), "cold_stream.outlet_temperature"),
        ("mass_flow", ("35 kg/s", "200 kg/s"), "cold_mass_flow"),
    ],
)
def test_cooling_water_is_traded_against_area(key, span, column):
    search = {
        "minimise": ["cost", "cold_mass_flow"],
        "variables": {"cold_stream": {key: dict(zip(("min", "max"), span, strict=True))}},
    }
    run = hxopt.optimise(example("methanol_cooler", optimise=search), population=100, generations=20)
    assert len(run.front) > 3 and run.front.cold_mass_flow.is_monotonic_decreasing and run.front[column].nunique() > 3
    last = hxopt.rate(run.rating(len(run.front) - 1).to_case())
    assert last["cold_mass_flow"] == pytest.approx(run.front.cold_mass_flow.iloc[-1]) and not last.violations


def test_a_design_needs_a_target():
    with pytest.raises(hxopt.CaseError, match="needs a target"):
        hxopt.design(example("water_water", hot_stream__outlet_temperature=None))
