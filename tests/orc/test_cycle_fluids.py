"""A cycle's working fluid and its source, against CoolProp; and the remedies that its refusals offer."""

import pickle
import re

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from helpers import CONFIGS, DATA, codes, dotted

import hxopt

HARD = DATA / "hard"


def cycle(name="cycle_ses36", **changes):
    return hxopt.cycle(HARD / f"{name}.toml", {f"cycle.{key}": x for key, x in dotted(changes).items()})


def test_a_salt_is_cooled_no_further_than_its_data():
    result = cycle("cycle_on_salt")
    assert result["net_power"] == pytest.approx(1901e3, abs=1e3) and "fluid_data" in codes(result)
    assert result["source_outlet_temperature"] == pytest.approx(573.15)


def test_an_oil_is_told_the_pressure_that_it_needs():
    with pytest.raises(hxopt.CaseError, match=r"cycle.source.*would boil") as caught:
        cycle("cycle_on_oil")
    needed = float(re.search(r"inlet_pressure to ([\d.]+) bar", str(caught.value))[1])
    assert needed * 1e5 == pytest.approx(PropsSI("P", "T", 653.15, "Q", 0, "INCOMP::TVP1"), rel=0.06)
    assert cycle("cycle_on_oil", source__inlet_pressure=f"{needed} bar")["net_power"] > 0


def test_the_chena_plants_flow_and_gross_power_are_met():
    result = hxopt.cycle(DATA / "chena_cycle.toml")
    assert result["working_fluid_flow"] == pytest.approx(12.17, rel=0.01)
    assert result["turbine_power"] * result.case.cycle.generator_efficiency == pytest.approx(250e3, rel=0.01)


def test_ses36_makes_its_power_and_its_result_can_be_sent():
    assert pickle.loads(pickle.dumps(cycle()))["net_power"] == pytest.approx(1015e3, abs=1e3)


@pytest.mark.parametrize(
    ("fluid", "pressure"),
    [
        ("R507A", "28 bar"),
        ("R407C", "best"),
        ("SES36", "best"),
        ("R407F.mix", "30 bar"),
        ("Isobutane[0.9]&Isopentane[0.1]", "15 bar"),
    ],
)
def test_a_blends_turbine_has_its_efficiency(fluid, pressure):
    result = cycle(fluid=fluid, evaporating_pressure=pressure, superheat="30 K", turbine_efficiency=1)
    inlet, outlet = (
        {name: PropsSI(name, "T|gas", state.temperature, "P", state.pressure, fluid) for name in "HS"}
        for state in (result.states["turbine inlet"], result.states["turbine outlet"])
    )
    assert outlet["S"] == pytest.approx(inlet["S"], abs=0.01)
    assert result["turbine_power"] == pytest.approx(result["working_fluid_flow"] * (inlet["H"] - outlet["H"]), rel=1e-4)


def test_a_wet_exhaust_is_coolprops():
    result = cycle(fluid="Water", evaporating_pressure="2 bar", turbine_efficiency=1)
    hot, exhaust = result.states["turbine inlet"], result.states["turbine outlet"]
    assert result["turbine_outlet_quality"] == pytest.approx(
        PropsSI("Q", "P", exhaust.pressure, "S", hot.entropy, "Water")
    )


def test_a_source_may_be_own_data():
    brine = {"density": "1100 kg/m3", "specific_heat": "3.5 kJ/kgK", "conductivity": "0.6 W/mK", "viscosity": "1 cP"}
    result = cycle(source__fluid=brine)
    heat = 50 * 3500 * (423.15 - result["source_outlet_temperature"])
    assert result["net_power"] / result["efficiency"] == pytest.approx(heat)


@pytest.mark.parametrize(
    ("changes", "words", "remedy"),
    [
        ({"evaporating_pressure": "40 bar"}, 'supercritical.*ask for "best"', {"evaporating_pressure": "best"}),
        ({"evaporating_pressure": "20 bar"}, "too cold.*go below 1[3-9]", {"evaporating_pressure": "13 bar"}),
        (
            {"evaporating_pressure": "0.5 bar"},
            "above the condensing pressure, 0.98",
            {"evaporating_pressure": "1.1 bar"},
        ),
        (
            {"source__inlet_pressure": "1 bar", "evaporating_pressure": "3 bar"},
            "minimum_outlet_temperature",
            {"source__minimum_outlet_temperature": "100 C"},
        ),
        ({"fluid": "CO2"}, "25.98 °C, 5 K below", {"condensing_temperature": "20 C", "evaporating_pressure": "best"}),
        ({"fluid": "T66"}, "cycle.fluid has data for one phase only", {"fluid": "R245fa"}),
        (
            {"fluid": "Propane[0.5]&Hexane[0.5]"},
            "cycle.fluid: .*boils over",
            {"fluid": "Propane[0.02]&Isobutane[0.98]"},
        ),
        (
            {"source__fluid": "MEG-30%"},
            "cycle.source.inlet_temperature.*ends at 100",
            {"source__fluid": "Therminol 66"},
        ),
    ],
)
def test_a_remedy_works(changes, words, remedy):
    with pytest.raises((hxopt.CaseError, hxopt.NoSolution), match=words):
        cycle(**changes)
    assert cycle(**changes | remedy)["net_power"] > 0


def test_more_superheat_dries_the_exhaust():
    wet = {"fluid": "Ammonia", "evaporating_pressure": "40 bar"}
    assert codes(cycle(**wet)) == {"wet_exhaust"} and not codes(cycle(**wet, superheat="55 K"))


@pytest.mark.slow
def test_a_plant_takes_the_transport_data_that_it_asks_for(tmp_path):
    with pytest.raises(hxopt.CaseError, match=r"cycle.fluid: MM has no viscosity.*vapour_conductivity"):
        hxopt.plant(HARD / "plant_siloxane.toml", {"cycle.fluid": "MM"})
    run = hxopt.load_run(
        hxopt.plant(HARD / "plant_siloxane.toml", {"optimise.plants": 1}, jobs=1).save(tmp_path / "run")
    )
    assert run.pick["fluid"] == "MM" and "rerated" not in codes(run)
    assert run.pick["net_power"] == pytest.approx(cycle("plant_siloxane")["net_power"], rel=0.1)
    assert all('vapour_viscosity = "0.01 mPa s"' in text for text in run.case_files().values())
    assert hxopt.operate(run, margin=False)["net_power"] == pytest.approx(run.pick["net_power"], rel=0.01)


@pytest.mark.slow
def test_a_zeotropic_mixture_drives_an_air_cooled_plant_and_at_a_wide_pinch_keeps_the_practice():
    blend = "Isobutane[0.6]&Isopentane[0.4]"
    changes = {"fluid": blend, "evaporating_pressure": "13 bar", "pinch": "15 K", "source.mass_flow": "30 kg/s"}
    changes = {f"cycle.{key}": x for key, x in changes.items()} | {"optimise.variables": None}
    run = hxopt.plant(CONFIGS / "air_cooled_plant.toml", changes, effort=0.3, jobs=1)
    assert np.ptp([PropsSI("T", "P", 4e5, "Q", end, blend) for end in (0, 1)]) > 10
    assert not any(rating.violations for rating in run.exchangers().values())
    assert not codes(run) & {"practice_waived", "lost_hours"}
    assert hxopt.operate(run, margin=False)["net_power"] == pytest.approx(run.pick["net_power"], rel=0.01)
