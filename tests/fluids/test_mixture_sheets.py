"""What the datasheet says of a stream that changes phase, against CoolProp and against its own figures."""

import CoolProp.CoolProp as CP
import numpy as np
import pytest
from test_condensing import flashed, job, vapour_by_mass

import hxopt
from hxopt.documents.shell_and_tube.datasheet import datasheet_rows

SOLVENT = {"Nitrogen": 0.7, "Toluene": 0.3}
WITHOUT_WATER = {"hot_stream__relative_humidity": None, "hot_stream__inlet_pressure": "2 bar"}
WITHOUT_WATER |= {"hot_stream__volume_flow": None, "hot_stream__mass_flow": "1 kg/s"}


def sheet(case):
    rating = hxopt.rate(case)
    return rating, {row[0].text: [cell.value for cell in row[1:]] for row in datasheet_rows(rating, "si")}


def test_each_phase_at_the_outlet_is_coolprops():
    rating, rows = sheet(job("aftercooler", hot_stream__fluid={"mole_fractions": SOLVENT}, **WITHOUT_WATER))
    state = flashed(SOLVENT, rating["shell_outlet_pressure"], 313.15)
    flows = rating["shell_mass_flow"] * np.array([vapour_by_mass(state), 1 - vapour_by_mass(state)])
    assert [rows["Vapour or gas"][2], rows["Liquid"][2]] == pytest.approx(flows, rel=0.005)
    for phase, of in ("vapour", state.saturated_vapor_keyed_output), ("liquid", state.saturated_liquid_keyed_output):
        assert rows[f"Density, {phase}"][2] == pytest.approx(of(CP.iDmass), rel=0.005)
        assert rows[f"Specific heat, {phase}"][2] == pytest.approx(of(CP.iCpmass), rel=0.005)
    for title, key in ("Viscosity", "V"), ("Thermal conductivity", "L"):
        assert rows[f"{title}, liquid"][2] == pytest.approx(CP.PropsSI(key, "T", 313.15, "Q", 0, "Toluene"), rel=0.03)
        assert rows[f"{title}, vapour"][2] == pytest.approx(CP.PropsSI(key, "T", 313.15, "P", 2e5, "N2"), rel=0.12)


@pytest.mark.parametrize(("name", "condenses_at"), [("aftercooler", 320.0), ("steam_with_air", 377.0)])
def test_the_latent_heat_with_inert_gas_is_waters(name, condenses_at):
    liquid, vapour = (CP.PropsSI("H", "T", condenses_at, "Q", x, "Water") for x in (0, 1))
    assert sheet(job(name))[1]["Latent heat"][1] == pytest.approx(vapour - liquid, rel=0.02)


@pytest.mark.parametrize("name", ["overhead", "aftercooler", "steam_with_air"])
def test_the_rates_the_margin_and_the_zones_agree(name):
    rating, rows = sheet(job(name))
    service, (_, fouled, rated) = rows["Transfer rate, service"][1], rows["Transfer rate, fouled"]
    assert fouled / service == pytest.approx(rating["area"] / rating["required_area"])
    heats = np.array([service, rated]) * rating["area"] * rows["MTD, corrected"][1:]
    assert heats == pytest.approx(np.array([rating["target_duty"], rating["duty"]]))
    assert rows["Transfer rate, clean"][1] > fouled
    assert sum(rows["Zone surface"][1:]) == pytest.approx(rating["area"])


@pytest.mark.parametrize(
    ("name", "fluid", "words"),
    [
        (None, "MITSW-3.5%", "Sea water, 3.5 % salt"),
        ("Brine", "MEG-30%", "Brine (30 % ethylene glycol in water, by mass)"),
        ("Cooling water", "Water", "Cooling water"),
    ],
)
def test_a_vendor_reads_no_code_and_no_name_twice(name, fluid, words):
    assert sheet(job("overhead", cold_stream__name=name, cold_stream__fluid=fluid))[1]["Fluid name"][-1] == words
