"""`hxopt plant`, against CoolProp itself and against its exchangers rated afresh."""

import json
import shutil
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from helpers import DATA
from hypothesis import given, reject
from hypothesis import strategies as st
from typer.testing import CliRunner

import hxopt
from hxopt.case.cycle import CycleCase
from hxopt.case.read import load
from hxopt.case.write import to_toml
from hxopt.cli import app
from hxopt.cost import machines
from hxopt.orc import search
from hxopt.orc.accounts import PARTS, accounts
from hxopt.orc.drops import Drops
from hxopt.orc.services import plant_cycle
from hxopt.orc.surrogate import SurrogateProblem
from hxopt.studies.plant import read_progress

PLANT = Path(__file__).parents[2] / "configs" / "orc_plant.toml"
SMALL = [
    "--set=cycle.source.mass_flow=10 kg/s",
    "--set=optimise.variables.fluid={choices=['isobutane']}",
    "--set=optimise.plants=2",
    *("--population=16", "--generations=6", "--effort=0.1", "--jobs=1"),
]
EXCHANGERS = ("preheater", "evaporator", "condenser")
DROPS = Drops.of([[2e4, 3e4], [3e4, 4e4], [1e4, 5e4]])


def cli(*arguments):
    result = CliRunner().invoke(app, list(map(str, arguments)))
    assert result.exit_code == 0, result.output
    return result


def spec(**values):
    return load(CycleCase, PLANT).cycle.model_copy(update=values)


def pressures(rating, stream):
    inlet = getattr(rating.case, rating.case.side_of(f"{stream}_stream")).inlet_pressure
    return inlet, inlet - rating[f"{stream}_pressure_drop"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A run that is cut short after its second plant, and resumed."""
    folder, designed, design_plant = tmp_path_factory.mktemp("plant"), [], search.design_plant

    def counted(case, brief):
        designed.append(brief.values)
        if len(designed) == 3:
            raise KeyboardInterrupt
        return design_plant(case, brief)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(search, "design_plant", counted)
        cut = CliRunner().invoke(app, ["plant", str(PLANT), "--out", str(folder), *SMALL])
        assert cut.exit_code == 130 and f"hxopt plant --resume {folder}" in cut.output
        cli("plant", "--resume", folder, "--jobs=1")
    assert designed[3] == designed[2] and len(designed) == 6  # a pioneer, two along the front, two refined
    return folder


def test_every_plant_closes_its_balances(folder):
    front = hxopt.load_run(folder).front
    pumps = front.feed_pump_power + front.source_pump_power + front.sink_pump_power
    assert len(front) > 1 and front.investment.is_monotonic_increasing and front.net_power.is_monotonic_increasing
    assert np.allclose(front.source_heat + front.feed_pump_power, front.rejected_heat + front.turbine_power)
    assert np.allclose(front.net_power, front.turbine_power - pumps)
    assert np.allclose(front.investment, sum(front[f"{part}_investment"] for part in PARTS))
    annuity = 0.1 / (1 - 1.1**-10)
    assert np.allclose(front.electricity_cost * front.net_power * 7000 * 3600, front.investment * (annuity + 0.02))

    def water(temperature, pressure):
        return PropsSI("H", "T", np.asarray(temperature), "P", pressure, "Water")

    given_up = 10 * (water(393.15, 20e5) - water(front.source_outlet_temperature, 20e5))
    taken = front.sink_flow * (water(front.sink_outlet_temperature, 3e5) - water(288.15, 3e5))
    assert np.allclose(given_up, front.source_heat, rtol=1e-3) and np.allclose(taken, front.rejected_heat, rtol=1e-3)


def test_the_picks_exchangers_rate_afresh_and_make_its_cycle(folder):
    pick = hxopt.load_run(folder).pick
    ratings = preheater, evaporator, condenser = [hxopt.rate(folder / f"{name}.toml") for name in EXCHANGERS]
    assert "practice_waived" not in {notice.code for notice in hxopt.load_run(folder).warnings}
    for name, rating in zip(EXCHANGERS, ratings, strict=True):
        assert not rating.violations and rating["overdesign"] >= 0.0995
        assert rating["target_duty"] == pytest.approx(pick[f"{name}_duty"], rel=1e-6)
        assert 3.3 * rating["budget_price"] == pytest.approx(pick[f"{name}_investment"], rel=1e-6)
    # Each delivers at least the pressure that the next part is given.
    assert pressures(preheater, "cold")[1] >= pressures(evaporator, "cold")[0] - 1
    assert pressures(evaporator, "cold")[1] >= pick.evaporating_pressure - 1
    assert pressures(condenser, "hot")[1] >= PropsSI("P", "T", pick.condensing_temperature, "Q", 0, pick.fluid) - 1
    hydraulic = condenser["cold_mass_flow"] * condenser["cold_pressure_drop"] / 999.2
    assert pick.sink_pump_power == pytest.approx(hydraulic / 0.7, rel=2e-3)


def test_at_its_design_point_a_plant_gives_its_power_and_less_from_warmer_water(folder):
    run = hxopt.load_run(folder)
    bare = hxopt.operate(run, margin=False)["net_power"]
    assert bare == pytest.approx(run.pick.net_power, rel=0.01)
    table = hxopt.operate(run, vary={"cycle.sink.inlet_temperature": ["15 C", "20 C", "25 C", "30 C", "-3 C"]})
    assert bare < table.net_power[0] < 1.12 * bare and (np.diff(table.net_power[:4]) < 0).all()
    assert table.feasible.tolist() == [True] * 4 + [False] and "outside the range of Water" in table.reason[4]


def test_a_plant_of_release_5491a61_is_operated():
    run = hxopt.load_run(DATA / "runs-5491a61" / "plant")
    assert hxopt.operate(run, margin=False)["net_power"] == pytest.approx(run.pick.net_power, rel=0.01)


@pytest.mark.slow
def test_a_checkpoint_of_release_5491a61_resumes_with_its_plant(tmp_path):
    folder = shutil.copytree(DATA / "runs-5491a61" / "plant-cut-short", tmp_path / "run")
    (stored,) = json.loads(str(np.load(folder / "checkpoint.npz")["plants"]))
    (kept,) = read_progress(folder)[1]
    assert kept.cases == stored["cases"]
    assert kept.figures["net_power"] == pytest.approx(stored["figures"]["net_power"], rel=1e-4)
    cli("plant", "--resume", folder, "--jobs=1")
    assert hxopt.load_run(folder).front.notna().all(axis=None) and not (folder / "checkpoint.npz").exists()


def test_a_stored_plant_is_picked_again_reported_and_exported(folder, tmp_path):
    run = hxopt.load_run(folder)
    copy, other = run.save(tmp_path / "copy"), len(run.front) - 1 if run.pick_index == 0 else 0
    cli("pick", copy, "--design", other, "--save")
    assert hxopt.load_run(copy).pick_index == other
    assert (copy / "condenser.toml").read_text() == run.case_files(other)["condenser"]
    assert run.repick({"net_power": 0}).pick_index == 0
    cli("export", copy, "--out", tmp_path / "front.csv", "--units", "metric")
    table = pd.read_csv(tmp_path / "front.csv")
    assert np.allclose(table["specific_investment [EUR/kW]"], 1e3 * run.front.specific_investment)
    cli("report", copy, "--out", tmp_path / "us.html", "--units", "us")
    page = (tmp_path / "us.html").read_text(encoding="utf-8")
    assert page.count("<svg") == 7 and "Where the money goes" in page and "psia" in page
    again = json.loads(cli("plant", "--resume", copy, "--json").stdout)
    assert again["units"]["electricity_cost"] == "EUR/J" and again["pick"] == other


@given(
    st.sampled_from(["R1234yf", "IsoButane", "R245fa", "Ammonia"]),
    st.floats(50, 88),
    st.floats(0, 15),
    st.floats(2, 15),
    st.floats(2, 10),
)
def test_a_cycle_agrees_with_coolprop_and_keeps_its_pinches(fluid, boiling, superheat, pinch, condenser_pinch):
    high, low = (PropsSI("P", "T", 273.15 + t, "Q", 1, fluid) for t in (boiling, 35))
    values = {"evaporating_pressure": high, "superheat": superheat, "pinch": pinch, "condenser_pinch": condenser_pinch}
    try:
        cycle = plant_cycle(spec(fluid=fluid, **values), DROPS)
    except hxopt.NoSolution:
        reject()
    state = ("T", 273.15 + boiling + superheat) if superheat > 0.01 else ("Q", 1)
    enthalpy, entropy = (PropsSI(name, "P", high, *state, fluid) for name in "HS")
    work = 0.85 * (enthalpy - PropsSI("H", "P", low + DROPS.condenser.working, "S", entropy, fluid))
    figures = accounts(cycle, {}, load(CycleCase, PLANT).costs)
    assert figures["turbine_power"] == pytest.approx(cycle.loop.flow * work, rel=1e-3)
    assert cycle.loop.corners.pump_outlet.pressure == pytest.approx(high + 5e4)
    gaps = [service.curve.gaps.min() for service in cycle.services]
    assert min(gaps[:2]) == pytest.approx(pinch, abs=0.05) and gaps[2] == pytest.approx(condenser_pinch, abs=0.01)


def test_without_drops_it_is_the_plain_cycle():
    plain, cycle = hxopt.cycle(PLANT), plant_cycle(spec(), Drops())
    assert accounts(cycle, {}, plain.case.costs)["net_power"] == pytest.approx(plain["net_power"], rel=1e-3)


def test_values_that_make_no_cycle_are_an_infeasible_point():
    problem = SurrogateProblem(load(CycleCase, PLANT), "IsoButane")
    genes = np.full((2, len(problem.space.genes)), 0.3)
    genes[1, [gene.key for gene in problem.space.genes].index("evaporating_pressure")] = 1  # 31 bar
    assert problem(genes).violation.tolist() == [0, 1]


def test_a_pumps_price_rises_without_a_step_and_past_its_curve_it_comes_as_several():
    powers = np.geomspace(1e4, 3e7, 2000)
    exponents = np.diff(np.log([machines.pump(power) for power in powers])) / np.diff(np.log(powers))
    assert exponents.min() > 0 and exponents.max() < 1.1
    assert machines.pump(6e5) == pytest.approx(2 * machines.pump(3e5))


def test_a_turbines_size_is_that_of_coolprops_expansion_and_a_thin_vapour_costs_more():
    prices = []
    for fluid in ("R1234yf", "Isopentane"):
        high, low = (PropsSI("P", "T", 273.15 + t, "Q", 1, fluid) for t in (70, 35))
        cycle = plant_cycle(spec(fluid=fluid, evaporating_pressure=high), Drops())
        figures = accounts(cycle, {}, load(CycleCase, PLANT).costs)
        enthalpy, entropy = (PropsSI(name, "P", high, "T", 348.15, fluid) for name in "HS")
        ideal, density = (PropsSI(name, "P", low, "S", entropy, fluid) for name in "HD")
        assert figures["turbine_stages"] == 1
        size = np.sqrt(cycle.loop.flow / density) / (enthalpy - ideal) ** 0.25
        assert figures["turbine_size"] == pytest.approx(size, rel=2e-3)
        prices.append(figures["turbine_investment"] / figures["turbine_power"])
    assert prices[1] > 1.5 * prices[0]


def test_a_recuperator_passes_the_exhausts_heat_to_the_feed():
    dry = {"cycle.fluid": "IsoButane", "cycle.evaporating_pressure": "15 bar", "cycle.superheat": "15 K"}
    plain, result = (hxopt.cycle(PLANT, dry | {"cycle.recuperator": x}) for x in (False, True))
    pump, exhaust = result.states["pump outlet"], result.states["turbine outlet"]
    feed = PropsSI("H", "P", pump.pressure, "T", result["preheater_inlet_temperature"], "IsoButane")
    spent = PropsSI("H", "P", exhaust.pressure, "T", pump.temperature + 10, "IsoButane")
    gained, given_up = result["working_fluid_flow"] * np.array([feed - pump.enthalpy, exhaust.enthalpy - spent])
    assert result["recuperator_duty"] == pytest.approx(gained, rel=1e-4) == pytest.approx(given_up, rel=1e-4)
    heat = sum(result[f"{name}_duty"] for name in ("preheater", "evaporator", "superheater"))
    assert heat == pytest.approx(result["condenser_duty"] + result["net_power"])
    assert result["efficiency"] > 1.05 * plain["efficiency"]


def test_a_tower_a_site_and_the_electrical_losses_count():
    changes = {"cycle.sink.tower": True, "costs.site_investment": "2e6 EUR", "cycle.generator_efficiency": 0.9}
    cases = load(CycleCase, PLANT), load(CycleCase, PLANT, changes)
    plain, full = (accounts(plant_cycle(case.cycle, DROPS), {}, case.costs) for case in cases)
    assert plain["tower_investment"] == plain["fan_power"] == 0 < full["tower_investment"]
    assert full["investment"] > plain["investment"] + 2e6 + 0.9 * full["tower_investment"]
    lifted = plain["sink_flow"] / 999.2 * 1.2e5 / 0.7
    assert plain["net_power"] - full["net_power"] == pytest.approx(lifted + 0.01 * plain["rejected_heat"], rel=1e-3)
    pumps = sum(full[f"{name}_pump_power"] for name in ("feed", "source", "sink"))
    assert full["net_electric_power"] == pytest.approx(0.9 * full["turbine_power"] - pumps / 0.95 - full["fan_power"])


@pytest.mark.parametrize(
    ("values", "words", "remedy"),
    [
        (
            {"fluid": "Ammonia", "evaporating_pressure": 55e5, "superheat": 0},
            "raise cycle.superheat",
            {"superheat": 15},
        ),
        ({"recuperator": True, "superheat": 0}, "too cold for a recuperator", {"superheat": 20}),
        ({"sink": spec().sink.model_copy(update={"inlet_pressure": 2e3})}, "sink would boil", {"sink": spec().sink}),
    ],
)
def test_a_remedy_makes_a_cycle(values, words, remedy):
    with pytest.raises(hxopt.NoSolution, match=words):
        plant_cycle(spec(**values), DROPS)
    assert plant_cycle(spec(**values | remedy), DROPS).loop.flow > 0


def test_a_plants_case_reads_as_it_was_written():
    case = load(
        CycleCase, PLANT, {"costs.currency": "USD", "costs.exchange_rate": 1.1, "cycle.sink.material": "titanium"}
    )
    assert load(CycleCase, tomllib.loads(to_toml(case))) == case


@pytest.mark.parametrize(
    ("changes", "error", "words"),
    [
        ({"cycle.sink": None}, hxopt.CaseError, "cycle.sink is missing"),
        ({"cycle.sink.inlet_temperature": "130 C"}, hxopt.CaseError, "must be below the source's"),
        (
            {"cycle.sink.inlet_temperature": "-20 C"},
            hxopt.CaseError,
            "cycle.sink.inlet_temperature = -20 °C is outside",
        ),
        ({"cycle.sink.material": "titanum"}, hxopt.CaseError, "cycle.sink.material .* not a known material"),
        ({"optimise.variables.pinsh": {"min": "1 K", "max": "2 K"}}, hxopt.CaseError, "pinsh.*no key of .cycle.*pinch"),
        ({"optimise.variables.fluid": {"choices": ["R1234qq"]}}, hxopt.CaseError, "optimise.variables.fluid"),
        ({"optimise.variables.recuperator": {"choices": [0, 1]}}, hxopt.CaseError, r"needs choices = .false, true"),
        ({"cycle.sink.inlet_pressure": None}, hxopt.CaseError, "cycle.sink.inlet_pressure is missing"),
        ({"cycle.sink.fluid": "Air", "cycle.sink.tower": True}, hxopt.CaseError, "cycle.sink.tower is for water"),
        ({"cycle.sink.fluid": "Air", "cycle.sink.material": "titanium"}, hxopt.CaseError, "no cleaning or material"),
        ({"cycle.weather": {"temperature": "-5 C", "hours": 8760}}, hxopt.CaseError, "weather.temperature.*tower"),
        ({"waive": "margn"}, hxopt.CaseError, "margn.*no rule.*margin"),
        ({"optimise.weights.cost": 2}, hxopt.CaseError, "weights.cost is no objective"),
        ({"cycle.sink.inlet_temperature": "60 C"}, hxopt.NoSolution, "no values .* make a cycle"),
    ],
)
def test_bad_input_is_named(changes, error, words):
    with pytest.raises(error, match=words):
        hxopt.plant(PLANT, {"optimise.population": 4, "optimise.generations": 1} | changes, jobs=1)


@pytest.mark.slow
def test_a_source_that_fouls_stays_in_the_tubes_of_a_kettle(tmp_path):
    cli("plant", PLANT, "--out", tmp_path, *SMALL, "--set=cycle.source.fouling=0.0002 m2K/W")
    run, evaporator = hxopt.load_run(tmp_path), hxopt.rate(tmp_path / "evaporator.toml")
    assert (evaporator["shell_type"], evaporator["hot_side"]) == ("K", "tube")
    assert not run.front.superheat.any()
    assert "no_superheat" in [notice.code for notice in run.warnings]
