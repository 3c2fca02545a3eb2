"""An air-cooled plant with a recuperator, and `hxopt operate`: against CoolProp, and its exchangers rated afresh."""

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from helpers import CONFIGS, DATA, cli, cli_json, codes

import hxopt
from hxopt.orc.year import in_weather

SMALL = {
    "cycle.source.mass_flow": "30 kg/s",
    "cycle.sink.altitude": "500 m",
    "cycle.recuperator": True,
    "cycle.superheat": "10 K",
    "cycle.pinch": "8 K",
    "cycle.evaporating_pressure": "21 bar",
    "cycle.condensing_temperature": "35 C",
    "optimise.variables": {"condenser_pinch": {"min": "3 K", "max": "15 K"}},
}
AIR, SOURCE = "cycle.sink.inlet_temperature", "cycle.source.inlet_temperature"
AIR_PRESSURE, HOUR = 95_461, 3600


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    run = hxopt.plant(CONFIGS / "air_cooled_plant.toml", SMALL, effort=0.3, jobs=1)
    return run.save(tmp_path_factory.mktemp("plant") / "run")


@pytest.fixture(scope="module")
def run(folder):
    return hxopt.load_run(folder)


def enthalpy(fluid, pressure, temperature):
    return PropsSI("H", "P", pressure, "T", np.asarray(temperature), fluid)


def closes(values, source=423.15, air=285.15):
    """The heat that CoolProp finds in the source's and the air's temperatures, against the machines' work."""
    given_up = 30 * (enthalpy("Water", 20e5, source) - enthalpy("Water", 20e5, values["source_outlet_temperature"]))
    warmed = enthalpy("Air", AIR_PRESSURE, values["sink_outlet_temperature"]) - enthalpy("Air", AIR_PRESSURE, air)
    taken, work = values["sink_flow"] * warmed, values["turbine_power"] - values["feed_pump_power"]
    stated = values["source_heat"], values["rejected_heat"]
    return np.allclose([given_up, taken], stated, rtol=1e-3) and np.allclose(given_up, taken + work, rtol=1e-3)


def test_the_plant_closes_its_balance_and_its_exchangers_meet_their_targets(folder, run):
    pick = run.pick
    assert closes(pick) and "practice_waived" not in codes(run) and "rerated" not in codes(run)
    ratings = {x: hxopt.rate(folder / f"{x}.toml") for x in ("preheater", "evaporator", "condenser", "recuperator")}
    for name, rating in ratings.items():
        assert not rating.violations and rating["overdesign"] >= 0.0995
        assert rating["target_duty"] == pytest.approx(pick[f"{name}_duty"], rel=1e-6)
    cooler = ratings["condenser"]
    assert [pick.fan_power, pick.sink_flow] == pytest.approx([cooler["fan_power"], cooler["air_mass_flow"]], rel=1e-3)
    assert pick.net_power == pytest.approx(
        pick.turbine_power - pick.feed_pump_power - pick.source_pump_power - pick.fan_power
    )
    assert 3 <= pick.condenser_pinch <= 15


def test_without_its_margin_it_gives_the_designs_power_and_as_built_a_little_more(folder, run):
    bare, built = (cli_json("operate", folder, *flag)["values"] for flag in (["--no-margin"], []))
    assert bare["net_power"] == pytest.approx(run.pick.net_power, rel=0.01)
    assert bare["net_power"] < built["net_power"] < 1.1 * bare["net_power"]
    assert built["annual_energy"] == pytest.approx(run.pick.annual_energy, rel=1e-3)


@pytest.mark.parametrize(
    ("key", "name", "temperatures"),
    [(AIR, "air", np.arange(258.15, 319, 2)), (SOURCE, "source", np.arange(423.15, 365, -2))],
)
def test_power_falls_smoothly_and_each_point_closes_its_balance(run, key, name, temperatures):
    table = hxopt.operate(run, vary={key: temperatures})
    steps = np.diff(table.net_electric_power) / run.pick.net_electric_power
    assert table.feasible.all() and closes(table, **{name: temperatures})
    assert steps.max() < 0 and steps.sum() < -0.4 and np.abs(np.diff(steps)).max() < 0.03
    assert (0.95 * table.turbine_power <= run.pick.generator_rating).all()
    assert table.source_outlet_temperature.min() >= 343.15
    alone = hxopt.operate(run, {key: f"{temperatures[-3]} K", "cycle.weather": None})
    assert alone["net_power"] == pytest.approx(table.net_power.iloc[-3], rel=1e-3)


def test_on_a_hot_day_the_turbine_follows_its_laws_and_the_condenser_its_own_rating(folder, run):
    point, cycle = hxopt.operate(run, {AIR: "35 C"}), run.loop()
    flow, high = point["working_fluid_flow"], point["evaporating_pressure"]
    low = PropsSI("P", "T", point["condensing_temperature"], "Q", 0, "IsoButane")
    spent = enthalpy("IsoButane", low, point["condensing_temperature"] - 2) + point["rejected_heat"] / flow
    entering = low
    for _ in range(3):
        state = {"inlet_pressure": f"{entering} Pa", "mass_flow": f"{flow} kg/s"}
        state["inlet_temperature"] = f"{PropsSI('T', 'P', entering, 'H', spent, 'IsoButane')} K"
        changes = {f"hot_stream.{name}": x for name, x in state.items()}
        changes |= {"duty": f"{point['rejected_heat']} W", "air.inlet_temperature": "35 C"}
        changes["face_velocity"] = f"{point['fan_speed'] * run.exchangers()['condenser']['face_velocity']} m/s"
        rating = hxopt.rate(hxopt.load_case(folder / "condenser.toml", changes))
        entering = low + rating["hot_pressure_drop"]
    assert abs(rating["overdesign"]) < 0.01
    assert point["fan_power"] == pytest.approx(rating["fan_power"], rel=0.01)

    def expansion(inlet, outlet):
        hot = PropsSI("T", "P", inlet, "Q", 1, "IsoButane") + 10
        h, s, density = (PropsSI(name, "P", inlet, "T", hot, "IsoButane") for name in "HSD")
        drop = h - PropsSI("H", "P", outlet, "S", s, "IsoButane")
        return drop, np.sqrt(inlet * density * (1 - (outlet / inlet) ** 2))

    drop, passed = expansion(high, entering + 0.6 * cycle.drops.recuperator.supply)
    assert flow / cycle.loop.flow == pytest.approx(
        passed / expansion(21e5, cycle.loop.corners.turbine_outlet.pressure)[1], rel=0.005
    )
    assert point["turbine_power"] == pytest.approx(flow * drop * point["turbine_efficiency"], rel=0.01)
    assert 0.6 < point["turbine_efficiency"] < 0.8


def test_in_the_cold_the_fans_slow_down_and_a_limit_is_named(run):
    point = hxopt.operate(run, {AIR: "-15 C", "cycle.weather": None})
    assert point["fan_speed"] < 0.8 and point["fan_power"] < 0.6 * run.pick.fan_power and "held_back" in codes(point)
    warm = hxopt.operate(run, {"cycle.source.minimum_outlet_temperature": "100 C"})
    assert warm["source_outlet_temperature"] == pytest.approx(373.15, abs=0.01)
    assert "lowest temperature" in warm.warnings[0].message


def test_a_year_adds_up_its_points_and_hours_that_cannot_be_run_are_lost(run):
    weather = {"temperature": ["0 C", "20 C", "69 C"], "hours": [4000, 4000, 760]}
    year = hxopt.operate(run, {"cycle.weather": weather, SOURCE: "120 C"})
    table = hxopt.operate(run, {SOURCE: "120 C"}, vary={AIR: weather["temperature"]})
    assert table.feasible.tolist() == [True, True, False] and year["lost_hours"] == 760 * HOUR
    assert year["annual_energy"] == pytest.approx(4000 * HOUR * table.net_electric_power.sum(), rel=1e-3)
    (lost,) = (notice.message for notice in year.warnings if notice.code == "lost_hours")
    assert "760 h" in lost and table.reason[2] in lost
    yearly = run.pick.investment * (0.1 / (1 - 1.1**-10) + 0.02)
    assert year["electricity_cost"] == pytest.approx(yearly / year["annual_energy"])
    assert run.pick.electricity_cost == pytest.approx(yearly / run.pick.annual_energy)


def test_a_dozen_bands_give_the_energy_of_every_hour(run, tmp_path):
    hours = np.arange(8760)
    air = (11 - 14 * np.cos(2 * np.pi * hours / 8760) + 7 * np.sin(2 * np.pi * hours / 24)).round(1)
    (tmp_path / "site.csv").write_text("temperature [C]\n" + "\n".join(map(str, air)))
    year, grid = hxopt.operate(run, {"cycle.weather.file": str(tmp_path / "site.csv")}), np.linspace(-10, 32, 43)
    power = hxopt.operate(run, vary={AIR: grid + 273.15}).net_electric_power
    assert year["annual_energy"] == pytest.approx(HOUR * np.interp(air, grid, power).sum(), rel=2e-3)
    assert "weather" not in codes(year)


def test_a_towers_water_follows_the_wet_bulb(run):
    spec = run.case.cycle
    wet = spec.with_values({"sink": spec.sink.model_copy(update={"fluid": "Water", "tower": True})})
    cold, warm = (x.sink.inlet_temperature - 273.15 for x in in_weather(wet, [263.15, 303.15]))
    assert (cold, warm) == pytest.approx((8, 23.8 + 5), abs=0.1)  # from a psychrometric chart, at 30 °C and 60 %


@pytest.mark.parametrize(
    ("change", "status", "words"),
    [
        (f"{SOURCE}=72 C", hxopt.NoSolution, "cannot run: .*lowest temperature at which the source may leave"),
        (f"{SOURCE}=20 C", hxopt.NoSolution, "cannot run: the source is no warmer than the sink"),
        (f"{SOURCE}=200 C", hxopt.NoSolution, "above the evaporator's design temperature"),
        ("cycle.source.inlet_pressure=40 bar", hxopt.NoSolution, "above the evaporator's design pressure"),
        ("cycle.source.mass_flow=0.1 kg/s", hxopt.NoSolution, "too little to turn"),
        ("cycle.superheat=3 K", hxopt.CaseError, "no condition of the source or the sink"),
        ("cycle.sink.inlet_temprature=3 C", hxopt.CaseError, "did you mean.*cycle.sink.inlet_temperature"),
        (f"{AIR}=35", hxopt.CaseError, "needs a unit"),
    ],
)
def test_what_cannot_be_is_told_why(run, change, status, words):
    with pytest.raises(status, match=words):
        hxopt.operate(run, dict([change.split("=")]))


def test_the_command_prints_and_writes_a_table(folder, tmp_path):
    axes = "--vary", f"{AIR}=0:30 C:3", "--vary", "source.mass_flow=30 kg/s,0.1 kg/s"
    table = cli_json("operate", folder, *axes)["table"]
    assert table["feasible"] == [True, False] * 3 and table[AIR][::2] == pytest.approx([273.15, 288.15, 303.15])
    shown = cli("operate", folder, *axes, "--units", "us", "--out", tmp_path / "map.csv").stdout
    assert "Cannot run" in shown and "86 °F" in shown
    assert list(pd.read_csv(tmp_path / "map.csv")["net_power [kW]"][::2] * 1e3) == pytest.approx(
        table["net_power"][::2]
    )
    assert "holds no plant" in cli("operate", DATA / "runs-5491a61" / "design").stderr


def test_the_report_shows_the_year(folder):
    page = (folder / "report.html").read_text("utf-8")
    for words in (
        "Power against the weather",
        "s energy:",
        "Where the money goes",
        "generator and motors",
        "Recuperator",
    ):
        assert words in page


def test_a_pick_without_a_recuperator_leaves_no_file_of_one(run, tmp_path):
    folder = run.save(tmp_path / "run")
    hxopt.load_run(DATA / "runs-5491a61" / "plant").save(folder, force=True)
    assert not (folder / "recuperator.toml").exists()
