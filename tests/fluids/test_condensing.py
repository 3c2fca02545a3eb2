"""Mixtures that boil or condense, against CoolProp's flash, its psychrometry, and the pure fluids at their ends."""

import re
from pathlib import Path

import CoolProp.CoolProp as CP
import numpy as np
import pytest
from CoolProp.HumidAirProp import HAPropsSI
from helpers import cli_json

import hxopt
from hxopt.case.fluid import Fluid
from hxopt.case.write import to_toml
from hxopt.fluids.library import Library
from hxopt.fluids.phases import LIQUID, VAPOUR
from hxopt.fluids.table import DENSITY

DATA, CONFIGS = Path(__file__).parents[1] / "data" / "mixtures", Path(__file__).parents[2] / "configs"
TUBES = {"tube_diameter": "19.05 mm", "tube_wall": "1.65 mm", "pitch_ratio": 1.25, "baffle_cut": "30 %"}


def unit(hot_side, bore, length, passes, baffles, **more):
    sizes = {"shell_diameter": f"{bore} mm", "tube_length": f"{length} m", "tube_passes": passes}
    return TUBES | sizes | {"hot_side": hot_side, "baffle_spacing": f"{length / (baffles + 2):.3f} m"} | more


JOBS = {
    "overhead": (CONFIGS / "overhead_condenser.toml", unit("shell", 540, 6.5, 2, 20)),
    "aftercooler": (CONFIGS / "aftercooler.toml", unit("shell", 440, 3, 4, 9)),
    "economiser": (DATA / "economiser.toml", unit("tube", 600, 5, 1, 12)),
    "steam_with_air": (DATA / "steam_with_air.toml", unit("shell", 440, 2.5, 2, 6)),
    "gas_chiller": (DATA / "gas_chiller.toml", unit("tube", 400, 5, 2, 9, shell_type="K")),
    "blend_evaporator": (DATA / "blend_evaporator.toml", unit("shell", 440, 5, 1, 14)),
}
GAS = {"Methane": 0.82, "Ethane": 0.08, "n-Propane": 0.06, "n-Butane": 0.03, "n-Pentane": 0.01}


def job(name, **changes):
    path, geometry = JOBS[name]
    return hxopt.load_case(path, geometry | {key.replace("__", "."): x for key, x in changes.items()})


def flashed(shares, pressure, temperature):
    state = CP.AbstractState("HEOS", "&".join(shares))
    state.set_mole_fractions(list(shares.values()))
    state.update(CP.PT_INPUTS, pressure, temperature)
    return state


def vapour_by_mass(state):
    if state.phase() != CP.iphase_twophase:
        return float(state.rhomolar() < state.rhomolar_reducing())
    masses = [CP.PropsSI("M", name) for name in state.fluid_names()]
    return state.Q() * np.dot(state.mole_fractions_vapor(), masses) / state.molar_mass()


def codes(rating):
    return {notice.code for notice in rating.warnings}


@pytest.mark.parametrize(
    ("shares", "bar", "span"),
    [
        ({"n-Propane": 0.3, "n-Butane": 0.5, "n-Hexane": 0.2}, 10, (385, 320)),
        (GAS, 50, (303, 253)),
        ({"n-Propane": 0.996, "Nitrogen": 0.004}, 15, (318, 305)),
        ({"Hydrogen": 0.6, "n-Hexane": 0.3, "n-Propane": 0.1}, 20, (410, 303)),
    ],
)
def test_the_table_is_coolprops_flash_at_and_below_its_pressure(shares, bar, span):
    table = Library().phase_table(Fluid.model_validate({"mole_fractions": shares}), bar * 1e5, *span)
    for pressure in bar * 1e5 * np.array([1, 0.93]):
        for temperature in np.linspace(*span, 7):
            state = flashed(shares, pressure, temperature)
            enthalpy = np.array([state.hmass()])
            assert table.temperature(enthalpy, pressure) == pytest.approx(temperature, abs=0.05)
            assert table.quality(enthalpy, pressure) == pytest.approx(vapour_by_mass(state), abs=1e-3)
            if state.phase() == CP.iphase_twophase:
                own = [table.of_phase(phase, DENSITY, enthalpy, pressure)[0] for phase in (LIQUID, VAPOUR)]
                truth = state.saturated_liquid_keyed_output(CP.iDmass), state.saturated_vapor_keyed_output(CP.iDmass)
                assert own == pytest.approx(truth, rel=5e-3)


@pytest.mark.parametrize(("name", "hot"), [("overhead", True), ("gas_chiller", True), ("blend_evaporator", False)])
def test_duty_outlet_and_condensate_are_those_of_a_flash(name, hot):
    rating = hxopt.rate(job(name, tube_length="3 m"))
    side = "shell" if (rating["hot_side"] == "shell") == hot else "tube"
    shares = dict(getattr(rating.case, f"{side}_side").fluid.mole_fractions)
    inlet, outlet = (
        flashed(shares, rating[f"{side}_{end}_pressure"], rating[f"{side}_{end}_temperature"] + off)
        for end, off in (("inlet", 0.01), ("outlet", 0))
    )
    assert 0 < rating[f"{side}_outlet_quality"] < 1
    assert rating[f"{side}_mass_flow"] * abs(inlet.hmass() - outlet.hmass()) == pytest.approx(rating["duty"], rel=2e-3)
    assert 1 - rating[f"{side}_outlet_quality"] == pytest.approx(1 - vapour_by_mass(outlet), rel=2e-3)


def test_an_aftercooler_agrees_with_the_psychrometric_formulation():
    rating = hxopt.rate(job("aftercooler"))
    inlet, outlet = (
        ("T", rating[f"shell_{end}_temperature"], "P", rating[f"shell_{end}_pressure"]) for end in ("inlet", "outlet")
    )
    held, left = HAPropsSI("W", *inlet, "R", 0.03), HAPropsSI("W", *outlet, "R", 1)
    dry = rating["shell_mass_flow"] / (1 + held)
    heat = HAPropsSI("H", *inlet, "W", held) - HAPropsSI("H", *outlet, "W", left)
    heat -= (held - left) * CP.PropsSI("H", *outlet, "Water")
    assert rating["duty"] == pytest.approx(dry * heat, rel=5e-3)
    assert rating["shell_mass_flow"] * (1 - rating["shell_outlet_quality"]) == pytest.approx(
        dry * (held - left), rel=0.01
    )
    assert "standstill" not in codes(rating)


@pytest.mark.parametrize(
    ("name", "stream", "main", "trace", "changes"),
    [
        ("overhead", "hot", "butane", "hexane", {}),
        ("overhead", "hot", "butane", "nitrogen", {"hot_side": "tube", "tube_passes": 1}),
        ("steam_with_air", "hot", "water", "air", {"tube_length": "3 m"}),
        ("blend_evaporator", "cold", "isobutane", "isopentane", {}),
    ],
)
def test_a_trace_leaves_the_pure_fluids_figures(name, stream, main, trace, changes):
    pure, mixed = (
        hxopt.rate(job(name, **{f"{stream}_stream__fluid": fluid}, **changes))
        for fluid in (main, {"mole_fractions": {main: 1 - 1e-8, trace: 1e-8}})
    )
    names = [
        "duty",
        "required_area",
        "two_phase_coefficient",
        "two_phase_area",
        "shell_pressure_drop",
        "tube_pressure_drop",
        "cost",
    ]
    assert [mixed[x] for x in names] == pytest.approx([pure[x] for x in names], rel=0.01)
    assert mixed[f"{stream}_outlet_temperature"] == pytest.approx(pure[f"{stream}_outlet_temperature"], abs=0.2)


def test_more_air_takes_more_area():
    ratings = [
        hxopt.rate(job("steam_with_air", hot_stream__fluid={"mole_fractions": {"water": 1 - air, "air": air}}))
        for air in (0.001, 0.01, 0.05)
    ]
    for name in ("required_area", "mixture_resistance"):
        assert ratings[0][name] < ratings[1][name] < ratings[2][name]


def test_a_quality_and_a_temperature_name_the_same_state():
    wet = hxopt.rate(job("overhead", hot_stream__inlet_quality=0.6))
    state = flashed({"Propane": 0.3, "Butane": 0.5, "Hexane": 0.2}, 10e5, wet["shell_inlet_temperature"])
    assert vapour_by_mass(state) == pytest.approx(0.6, abs=1e-3)
    typed = {"hot_stream__inlet_temperature": f"{state.T()} K", "hot_stream__inlet_pressure": None}
    assert job("overhead", hot_stream__inlet_quality=0.6, **typed).shell_side.is_wide_mixture
    rating = hxopt.rate(job("overhead", hot_stream__inlet_quality=0.6, **typed))
    assert rating["shell_inlet_pressure"] == pytest.approx(10e5, rel=1e-4)


def test_a_wet_gas_condenses_unasked_only_where_it_can():
    assert job("economiser").tube_side.changes_phase
    assert not job("economiser", hot_stream__outlet_temperature="90 C").tube_side.changes_phase
    open_outlet = {"hot_stream__outlet_temperature": None, "cold_stream__mass_flow": "5 kg/s"}
    assert hxopt.rate(job("economiser", **open_outlet))["tube_outlet_quality"] < 1


def test_a_second_liquid_ends_a_wet_gas_and_frost_does_too():
    oily = {"mole_fractions": {"N2": 0.7, "water": 0.2, "hexane": 0.1}}  # hexane's dew point is about 16 °C
    cold = {
        "cold_stream__fluid": "MEG-40%",
        "cold_stream__inlet_temperature": "-10 C",
        "cold_stream__outlet_temperature": "0 C",
    }
    assert hxopt.rate(job("economiser", hot_stream__fluid=oily, tube_length="1 m", **cold))["tube_outlet_quality"] < 1
    with pytest.raises(hxopt.CaseError, match=r"data of .* 1[4-7].*a second liquid condenses.*curve"):
        hxopt.rate(job("economiser", hot_stream__fluid=oily, hot_stream__outlet_temperature="10 C", **cold))
    with pytest.raises(hxopt.CaseError, match="below the freezing point"):
        hxopt.rate(job("economiser", hot_stream__outlet_temperature="-2 C", **cold))


def test_the_limits_of_the_method_are_warned_of(tmp_path):
    assert "phases_part" not in codes(hxopt.rate(job("overhead")))
    assert "phases_part" in codes(hxopt.rate(job("overhead", shell_type="J")))
    assert "phases_part" in codes(hxopt.rate(job("overhead", hot_side="tube")))
    assert "diffusion" not in codes(hxopt.rate(job("steam_with_air")))
    light = {
        "hot_stream__fluid": {"mole_fractions": {"H2": 0.5, "hexane": 0.5}},
        "hot_stream__outlet_temperature": "60 C",
    }
    light["hot_stream__mass_flow"] = "2 kg/s"
    ratings, whole = [hxopt.rate(job("overhead", **light))], tmp_path / "whole.csv"
    source = tmp_path / "case.toml"
    source.write_text(to_toml(job("overhead", **light)))
    cli_json("fluids", "--curve", source, "--stream", "hot", "--out", whole)
    (tmp_path / "bare.csv").write_text(re.sub(r",[^,\n]*$", "", whole.read_text(), flags=re.MULTILINE))
    for path in whole, tmp_path / "bare.csv":
        ratings.append(hxopt.rate(job("overhead", **light | {"hot_stream__fluid": {"curve": str(path)}})))
    assert ["diffusion" in codes(rating) for rating in ratings] == [False, False, True]
    own, read, bare = (rating["required_area"] for rating in ratings)
    assert read == pytest.approx(own, rel=0.01) and bare < 0.99 * own
    assert "inlet_state" in codes(
        hxopt.rate(job("steam_with_air", hot_stream__inlet_quality=None, hot_stream__inlet_temperature="104 C"))
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", ["overhead", "aftercooler"])  # benchmarks/mixture_jobs.py designs the others
def test_design_needs_no_hint(name):
    rating = hxopt.design(JOBS[name][0], effort=0.05).rating()
    assert rating.verdict == "sufficient" and not rating.violations and rating["two_phase_duty"] > 0


def kern(hot, water, **geometry):
    """Examples 13.3 and 13.5 of Process Heat Transfer, clean. The cut is assumed."""
    tubes = {"tube_diameter": "3/4 in", "tube_wall": "16 BWG", "tube_pitch": "1 in", "tube_passes": 4}
    cold = {"fluid": "Water", "inlet_pressure": "4 bar", "inlet_temperature": "80 F", "outlet_temperature": water}
    streams = {"hot_stream": hot | {"inlet_quality": 1, "outlet_temperature": "120 F"}, "cold_stream": cold}
    return hxopt.rate(
        {"format": 2, **streams, "geometry": tubes | {"baffle_cut": "25 %", "hot_side": "shell"} | geometry}
    )


def kerns_hydrocarbons():
    moles = {"propane": 0.15, "butane": 0.25, "hexane": 0.05, "heptane": 0.3, "octane": 0.25}
    hot = {"fluid": {"mole_fractions": moles}, "mass_flow": "95450 lb/h", "inlet_pressure": "50 psia"}
    return kern(hot, "120 F", shell_diameter="33 in", tube_count=774, tube_length="16 ft", baffle_spacing="30 in")


def kerns_steam():
    hot = {"fluid": {"mole_fractions": {"water": 250 / 285, "CO2": 35 / 285}}, "mass_flow": "6044 lb/h"}
    sizes = {"shell_diameter": "21.25 in", "tube_count": 246, "tube_length": "12 ft", "baffle_spacing": "12 in"}
    return kern(hot | {"inlet_pressure": "30 psig"}, "115 F", layout=90, **sizes)


@pytest.mark.parametrize(("rate", "dew", "duty"), [(kerns_hydrocarbons, 412.6, 6214e3), (kerns_steam, 403.7, 1407e3)])
def test_kerns_dew_points_and_duties_are_met_as_well_as_his_charts_are_read(rate, dew, duty):
    rating = rate()
    assert rating["shell_inlet_temperature"] == pytest.approx(dew, abs=3)
    assert rating["target_duty"] == pytest.approx(duty, rel=0.05)


def test_a_wet_gas_is_sized_varied_and_optimised():
    case = job("aftercooler")
    sized = hxopt.size(case)
    assert sized["overdesign"] == pytest.approx(case.margin, abs=2e-3)
    table = hxopt.evaluate(case, **{"hot_stream.relative_humidity": [0.001, 0.02, 0.03]})
    assert table["two_phase_duty"].iloc[0] == 0 < table["two_phase_duty"].iloc[1] < table["two_phase_duty"].iloc[2]
    lengths = {"optimise.variables.tube_length": {"min": "2 m", "max": "5 m"}}
    run = hxopt.optimise(hxopt.load_case(case, lengths), population=20, generations=2, islands=1, jobs=1)
    assert run.rating()["shell_outlet_quality"] < 1


def test_a_flue_gas_may_hold_what_coolprop_has_no_viscosity_for():
    dirty = {"N2": 0.70, "CO2": 0.09, "water": 0.17, "O2": 0.02, "CO": 0.019, "SO2": 0.001}
    ratings = [hxopt.rate(job("economiser", **x)) for x in ({}, {"hot_stream__fluid": {"mole_fractions": dirty}})]
    assert ratings[1]["required_area"] == pytest.approx(ratings[0]["required_area"], rel=0.01)
