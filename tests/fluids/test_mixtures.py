import subprocess
import sys

import numpy as np
import pytest
from CoolProp.CoolProp import PT_INPUTS, AbstractState, HAPropsSI, PropsSI
from helpers import CONFIGS, broken, cli_json, example, plain, process, settings
from hypothesis import given
from hypothesis import settings as trials
from hypothesis import strategies as st
from test_fluids import COLUMNS, table_of, value

import hxopt
from hxopt.case.fluid import Fluid
from hxopt.case.fluid_codes import MEANINGS
from hxopt.case.fluid_names import list_fluids
from hxopt.case.write import to_dict
from hxopt.fluids import table as column
from hxopt.fluids.cautions import cautions
from hxopt.fluids.library import Library
from hxopt.fluids.mixture_transport import thin_gas

RICH = "Methane[0.7]&Ethane[0.3]"


def stream(fluid, pressure, inlet, flow=5, **more):
    stated = {"mass_flow": f"{flow} kg/s", "inlet_temperature": f"{inlet} C", "inlet_pressure": f"{pressure} bar"}
    return {"fluid": fluid} | stated | more


def remarks(fluid, table=None):
    table = table or table_of(1e5, *[envelope_of(fluid["coolprop"], 1e5).lowest + 5] * 2, **fluid)
    return " ".join(notice.message for notice in cautions(Fluid.model_validate(fluid), table))


def envelope_of(name, pressure):
    return Library().envelope(Fluid.model_validate({"coolprop": name}), pressure)


def test_a_dense_gas_has_its_real_duty_and_density():
    case = plain(tube_side=stream(RICH, 80, 10, outlet_temperature="40 C"))
    assert case.tube_side.fluid == Fluid.model_validate({"mole_fractions": {"methane": 0.7, "ethane": 0.3}})
    assert hxopt.rate(case)["target_duty"] == pytest.approx(479.3e3, rel=0.01)
    table = table_of(80e5, 283.15, 373, coolprop=RICH)
    density = value(table, column.DENSITY, 283.15)
    assert density == pytest.approx(PropsSI("D", "T", 283.15, "P", 80e5, RICH), rel=1e-3)
    assert table.saturation[-1] < 0  # above the cricondenbar
    # Lee, Gonzalez and Eakin's correlation for natural gas, in °R, g/cm³ and cP
    mass, rankine = 20.25, 283.15 * 1.8
    x = 3.448 + 986.4 / rankine + 0.01009 * mass
    dilute = (9.379 + 0.01607 * mass) * rankine**1.5 / (209.2 + 19.26 * mass + rankine)
    lee = 1e-7 * dilute * np.exp(x * (density / 1e3) ** (2.447 - 0.2224 * x))
    assert value(table, column.VISCOSITY, 283.15) == pytest.approx(lee, rel=0.05)


@pytest.mark.parametrize(
    ("name", "pressure"), [(RICH, 40e5), (RICH, 1e5), ("R407F.mix", 15e5), ("Benzene[0.5]&Toluene[0.5]", 0.3e5)]
)
def test_dew_and_bubble_points_agree_with_coolprops_flash(name, pressure):
    envelope = envelope_of(name, pressure)
    truth = [PropsSI("T", "P", pressure, "Q", quality, name) for quality in (0, 1)]
    assert [envelope.bubble[-1], envelope.dew[-1]] == pytest.approx(truth, abs=0.1)


@pytest.mark.parametrize(
    ("mixture", "pure", "pressure", "temperature", "tolerance"),
    [
        ("CO2[0.999]&N2[0.001]", "CO2", 100e5, 318, 0.02),
        ("CO2[0.999]&N2[0.001]", "CO2", 100e5, 280, 0.02),
        ("CO2[0.999]&N2[0.001]", "CO2", 50e5, 270, 0.02),
        ("Air.mix", "Air", 200e5, 300, 0.03),
        ("Air.mix", "Air", 10e5, 90, 0.05),
        ("R407C.mix", "R407C", 25e5, 280, 0.1),
        ("R407C.mix", "R407C", 15e5, 330, 0.03),
        ("Hydrogen[0.01]&n-Decane[0.99]", "n-Decane", 50e5, 350, 0.03),
    ],
)
def test_dense_and_liquid_mixtures_agree_with_fluids_fitted_as_one(mixture, pure, pressure, temperature, tolerance):
    table = table_of(pressure, temperature, temperature + 1, coolprop=mixture)
    assert table.liquid == table_of(pressure, temperature, temperature + 1, coolprop=pure).liquid
    for code, place in COLUMNS.items():
        truth = PropsSI(code, "T", temperature, "P", pressure, pure)
        assert value(table, place, temperature) == pytest.approx(truth, rel=tolerance)


@trials(max_examples=12)
@given(
    st.lists(
        st.sampled_from(["Methane", "Ethane", "Propane", "N2", "CO2", "H2", "Water"]),
        min_size=2,
        max_size=3,
        unique=True,
    ),
    st.floats(0.02, 1),
    st.floats(0.5e5, 200e5),
    st.floats(250, 600),
)
def test_any_mixture_gets_a_sound_table(names, share, pressure, inlet):
    amounts = share ** np.arange(len(names))
    table = table_of(pressure, inlet, inlet + 5, mole_fractions=dict(zip(names, amounts / amounts.sum(), strict=True)))
    rows = table.by_temperature
    assert (rows[:, column.DENSITY : column.CONDUCTIVITY + 1] > 0).all()
    assert (np.diff(rows[:, column.DENSITY]) < 0).all()
    heat = np.trapezoid(rows[:, column.SPECIFIC_HEAT], rows[:, column.TEMPERATURE])
    assert heat == pytest.approx(np.ptp(rows[:, column.ENTHALPY]), rel=0.01)


def test_a_wet_vapour_is_a_gas_down_to_its_dew_point():
    table = table_of(7.7e5, 520, 400, coolprop="Toluene[0.99]&Water[0.01]")
    saturated = PropsSI("D", "P", 7.7e5, "Q", 1, "Toluene")
    assert value(table, column.DENSITY, table.saturation[-1]) == pytest.approx(saturated, rel=0.02)


def test_a_mixture_of_one_is_that_fluid():
    one, pure = (plain(tube_side=stream(fluid, 100, 45, 1)) for fluid in ({"mole_fractions": {"CO2": 1}}, "CO2"))
    assert hxopt.rate(one)["duty"] == hxopt.rate(pure)["duty"]


@pytest.mark.parametrize(("pressure", "water"), [(1e5, 0.005), (1e5, 0.0005), (1e5, 0.03), (10e5, 0.004)])
def test_dew_and_frost_points_of_air(pressure, water):
    envelope = envelope_of(f"Air[{1 - water}]&Water[{water}]", pressure)
    assert envelope.dew[-1] == pytest.approx(HAPropsSI("D", "T", 320, "P", pressure, "Y", water), abs=0.3)
    assert envelope.frost_below == pytest.approx(273.16)


def test_carbon_dioxide_frosts_at_its_sublimation_point():
    assert envelope_of("CO2[0.999]&N2[0.001]", 101325).dew[-1] == pytest.approx(194.7, abs=0.5)


def test_frost_breaks_the_phase_margin():
    air = stream({"mole_fractions": {"Air": 0.995, "Water": 0.005}}, 1, 20, 0.2)
    rating = hxopt.rate(plain(tube_side=air, shell_side__inlet_temperature="-35 C"))
    assert "phase_margin" in broken(rating)
    assert any("frost" in notice.message for notice in rating.warnings)


def test_flue_gas_is_nearly_ideal():
    case = example("flue_gas_heater")
    heat = mass = 0
    for name, share in case.tube_side.fluid.mole_fractions:
        heat += share * np.diff(PropsSI("Hmolar", "T", [623.15, 1273.15], "Dmolar", 1e-3, name))[0]
        mass += share * PropsSI("M", name)
    assert hxopt.rate(case)["target_duty"] == pytest.approx(0.23852 * heat / mass, rel=1e-3)


@pytest.mark.parametrize(
    ("fluid", "pressure", "inlet", "words"),
    [
        (RICH, 40, -50, "means a phase change"),
        ("Air[0.9]&Water[0.1]", 1, 10, "means a phase change"),
        ("Water[0.8]&Ethanol[0.2]", 2, 20, "solution in water"),
        ("R502", 10, 60, "R115 has no viscosity"),
        ("Methane[0.7]&Ethane[0.2]", 5, 20, "add up to 0.9"),
        ("Methane&Ethane", 5, 20, "needs each mole fraction"),
        ("Methane[0.7]&Etane[0.3]", 5, 20, "Etane.*did you mean Ethane"),
        ("MPG20", 5, 20, "MPG-20%"),
    ],
)
def test_what_cannot_be_rated_is_refused(fluid, pressure, inlet, words):
    with pytest.raises(hxopt.CaseError, match=f"tube_side.*{words}"):
        hxopt.rate(plain(tube_side=stream(fluid, pressure, inlet)))


def test_incompressible_air_loads_but_is_not_rated():
    case = plain(tube_side__fluid="INCOMP::Air")
    with pytest.raises(hxopt.CaseError, match='write "Air"'):
        hxopt.rate(case)


def test_a_fit_of_a_pure_liquid_boils_where_that_liquid_does():
    assert envelope_of("INCOMP::Hexane", 101325).bubble[-1] == pytest.approx(341.9, abs=0.2)


@pytest.mark.parametrize(
    ("typed", "label"),
    [
        ("INCOMP::MPG20%", "MPG-20% (propylene glycol in water, by mass)"),
        ("mpg25%", "MPG-25% (propylene glycol in water, by mass)"),
        ("MPG2-25%", "MPG2-25% (propylene glycol in water, by mass)"),
        ("APG-30%", "APG-30% (propylene glycol in water, by volume)"),
        ("T66", "T66 (Therminol 66)"),
        ("r-407f", "R407F (refrigerant blend)"),
        ("R407C", "R407C"),
        (f"HEOS::{RICH}", "mixture (70 % Methane, 30 % Ethane, by mole)"),
    ],
)
def test_a_name_is_put_in_words_and_survives_writing(typed, label):
    case = plain(tube_side__fluid=typed)
    assert case.tube_side.label == label
    assert hxopt.load_case(to_dict(case)) == case


def test_every_code_is_listed_in_words():
    codes = {name.removeprefix("INCOMP::") for name in list_fluids() if name.startswith("INCOMP::")}
    assert codes <= MEANINGS.keys()
    assert "by volume" in cli_json("fluids", "propylene glycol")["INCOMP::APG"]


def test_only_the_unsound_fits_are_flagged():
    liquids = [name for name, words in list_fluids().items() if words.startswith("liquid")]
    assert [name[8:] for name in liquids if envelope_of(name, 1e5).doubts] == ["HCB", "HCM", "HFE"]
    assert remarks({"coolprop": "LiBr-55%"}) == remarks({"coolprop": "MEG-30%"}) == ""
    assert "too high" not in remarks({"coolprop": "HFE", "conductivity": "0.07 W/mK"})


@pytest.mark.parametrize(
    ("name", "words"),
    [("MEA-30%", "not monoethanolamine"), ("NaK", "not the liquid metal"), ("HFE", "too high"), ("R401A", "estimated")],
)
def test_what_misleads_warns(name, words):
    assert words in remarks({"coolprop": name})


def test_a_liquid_mixture_says_that_its_viscosity_is_an_estimate():
    liquid, gas = (table_of(15e5, inlet, inlet + 5, coolprop="R407F") for inlet in (280, 340))
    assert "estimates" in remarks({"coolprop": "R407F"}, liquid)
    assert remarks({"coolprop": "R407F"}, gas) == ""


def test_warnings_need_no_coolprop_with_a_warm_cache():
    changes = {"shell_side__fluid": "HFE", "shell_side__inlet_temperature": "60 C"}
    # In a process of its own, since this one may remember what it wrote to another cache.
    assert b"Warning" in process("rate", CONFIGS / "flue_gas_heater.toml", *settings(**changes)).stdout
    result = process("rate", CONFIGS / "flue_gas_heater.toml", *settings(**changes), PYTHONPROFILEIMPORTTIME="1")
    assert b"HFE2" in result.stdout
    assert b"| CoolProp" not in b" ".join(result.stderr.split())


@pytest.mark.parametrize("name", ["Nitrogen", "CO2", "Methane", "Propane"])
def test_the_estimate_for_a_thin_gas_is_near_the_models_that_coolprop_has(name):
    state = AbstractState("HEOS", name)
    state.update(PT_INPUTS, 1e4, 350)
    viscosity, conductivity = thin_gas(state)
    assert viscosity == pytest.approx(state.viscosity(), rel=0.05)
    assert conductivity == pytest.approx(state.conductivity(), rel=0.1)


@pytest.mark.slow
def test_no_state_of_coolprop_outlives_a_command():
    """A command freezes the garbage collector as it ends."""
    script = """
import atexit, gc
gc.disable()
atexit.register(gc.freeze)
from hxopt.case.equilibrium.wet_states import WetStates
WetStates({"Nitrogen": 0.9, "Water": 0.1}, "gas").pressure(320.0, 1.0)
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stderr == ""
