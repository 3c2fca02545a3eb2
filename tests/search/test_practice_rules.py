"""What a practice chooses for a case, and the parts and figures that its rules go by."""

import json
import math

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from helpers import DATA, codes, cooler, example, liquid, plain, plain_data
from scipy.optimize import brentq

import hxopt
from hxopt.documents.shell_and_tube.datasheet import datasheet_rows
from hxopt.figures.shell_and_tube import fittings
from hxopt.figures.shell_and_tube.drawing import write_drawing
from hxopt.search.catalogue import alternatives
from hxopt.search.catalogue.opening import prepared
from hxopt.support.errors import NoSolution

WATER = {"fluid": "Water", "inlet_temperature": "20 C", "outlet_temperature": "28 C", "inlet_pressure": "4 bar"}
KETTLE = DATA / "published" / "kern_gasoline_kettle.toml"


def job(hot, cold=WATER, **top):
    return prepared(
        hxopt.load_case({"format": 2, "hot_stream": hot | {"mass_flow": "2 kg/s"}, "cold_stream": cold} | top)
    )


def cooled(fluid, bar, inlet, outlet, **more):
    ends = {"inlet_temperature": f"{inlet} C", "outlet_temperature": f"{outlet} C"}
    return {"fluid": fluid, "inlet_pressure": f"{bar} bar"} | ends | more


def sheet(rating):
    return "\n".join(" | ".join(cell.text for cell in row) for row in datasheet_rows(rating, "metric"))


@pytest.mark.parametrize(
    ("hot", "practice", "metal"),
    [
        (cooled("Propane", 25, 60, 40), "general", "low-temperature-steel"),
        (cooled("Ethylene", 90, 70, 35), "general", "low-temperature-steel"),
        (cooled("Propane", 3, 90, 40), "general", "carbon-steel"),
        (cooled("Methane", 90, 90, 40), "general", "carbon-steel"),
        (cooled({"mole_fractions": {"Methane": 0.6, "n-Hexane": 0.4}}, 20, 150, 60), "general", "carbon-steel"),
        (cooled("n-Butane", 15, 60, 40), "general", "carbon-steel"),
        (cooled("Ammonia", 30, 60, 40), "refrigeration", "carbon-steel"),
    ],
)
def test_a_liquefied_gas_gets_a_steel_that_stands_being_let_down(hot, practice, metal):
    assert job(hot, practice=practice).construction.material == metal


@pytest.mark.parametrize(
    ("inlet", "metal"), [(-20, "carbon-steel"), (-35, "low-temperature-steel"), (-45, "stainless-304")]
)
def test_a_cold_stream_gets_the_first_metal_that_is_tough(inlet, metal):
    assert job(cooled("Nitrogen", 5, 60, 20), cooled("Nitrogen", 5, inlet, 0)).construction.material == metal


def test_low_temperature_steel_rusts_and_is_tested_to_its_limit():
    built = {"construction__corrodes": "steel", "construction__material": "LTCS"}
    rating = hxopt.rate(plain(**built))
    assert rating["shell_corrosion_allowance"] == 1e-3
    assert "Min. design metal temperature | °C | -46 | -46" in sheet(rating)


@pytest.mark.parametrize(("inlet", "metal", "side"), [(55, "316", None), (80, "316", "tube"), (80, "duplex", None)])
def test_hot_stainless_tubes_do_not_lie_in_cooling_water(inlet, metal, side):
    case = job(cooled("Toluene", 5, inlet, 40, material=metal), WATER | {"fouling": "0.0002 m2K/W"})
    assert getattr(case, case.side_of("cold_stream")).side == side


@pytest.mark.parametrize(("conductivity", "cleaning"), [(0.55, "mechanical"), (0.13, None)])
def test_own_data_of_a_brine_are_cleaned_as_one(conductivity, cleaning):
    fluid = liquid(3300) | {"conductivity": f"{conductivity} W/(m K)"}
    case = job(cooled(fluid, 4, 80, 40, fouling="0.0002 m2K/W"))
    assert getattr(case, case.side_of("hot_stream")).cleaning == cleaning


def test_a_refrigerant_s_vapour_is_held_above_its_dew_point():
    gas = cooled("Ammonia", 20, 110, 70, mass_flow="0.5 kg/s")
    rating = hxopt.rate(plain_data() | {"shell_side": gas, "construction": {"saturation_margin": "15 K"}})
    dew = PropsSI("T", "P", 20e5, "Q", 1, "Ammonia")
    assert rating["shell_design_pressure"] == pytest.approx(PropsSI("P", "T", dew + 15, "Q", 1, "Ammonia"), rel=1e-4)


def test_steel_tubes_are_sized_for_their_own_grade_and_their_bends():
    built = {"construction__steel_tube_stress": "92 MPa", "construction__bend_thinning": True}
    for bundle, thinning in (("fixed", 1), ("u-tube", 7 / 6)):
        rating = hxopt.rate(plain(bundle=bundle, tube_side__design_pressure="200 barg", **built))
        assert rating["tube_stress_ratio"] * 1.6 == pytest.approx(thinning * 20 * 15.8 / (2 * 92 - 20), rel=1e-3)


@pytest.mark.parametrize(("bundle", "letters"), [("u-tube", "DEU"), ("fixed", "DEN"), ("floating", "AES")])
def test_a_high_pressure_channel_is_welded_to_its_tube_sheet(bundle, letters, tmp_path):
    high = {"format": 2, "bundle": bundle, "tube_side__design_pressure": "200 barg"}
    welded, bolted = (hxopt.rate(plain(**high, construction__closure_pressure=x)) for x in ("100 barg", "201 barg"))
    assert (welded["tema_type"], bolted["tema_type"][0] != "D") == (letters, True)
    if bundle != "floating":
        assert welded["flange_thickness"] < 0.5 * bolted["flange_thickness"]
        assert "high-pressure closure" in sheet(welded)
        write_drawing(welded, tmp_path / "unit.svg", "metric")
        assert letters in (tmp_path / "unit.svg").read_text("utf-8")


def test_bends_behind_the_nozzle_are_bought_but_pass_no_heat():
    heated, idle = (hxopt.rate(plain(bundle="u-tube", methods__heated_bends=x)) for x in (True, False))
    assert idle["area"] == pytest.approx(math.pi * 0.019 * 3.72 * idle["tube_count"])
    assert idle["duty"] < heated["duty"]
    assert idle["cost_tubes"] == heated["cost_tubes"]


def test_a_pool_s_head_can_be_left_out_of_its_drop():
    deep, level = (hxopt.rate(hxopt.load_case(KETTLE, {"methods.pool_head": x})) for x in (True, False))
    pressure, depth = deep["shell_inlet_pressure"], deep["shell_diameter"] + 0.05
    head = 9.81 * depth * PropsSI("D", "P", pressure, "Q", 0, "n-Heptane")
    assert deep["shell_pressure_drop"] - level["shell_pressure_drop"] == pytest.approx(head, rel=0.03)
    rise = np.ptp([PropsSI("T", "P", pressure + x, "Q", 0, "n-Heptane") for x in (0, head)])
    assert level["submergence_share"] * level["mean_temperature_difference"] == pytest.approx(rise, rel=0.02)


def test_a_kettle_has_room_for_only_so_many_outlets():
    few, many = (hxopt.rate(hxopt.load_case(KETTLE, {"shell_inlets": x, "shell_nozzle": "300 mm"})) for x in (1, 8))
    assert few["kettle_outlet_ratio"] < 1 < many["kettle_outlet_ratio"]


def test_a_wall_below_the_pour_point_warns():
    found = [hxopt.rate(plain(format=2, shell_side__pour_point=x)) for x in ("20 C", "70 C")]
    assert ["freezing" in codes(x) for x in found] == [False, True]


def test_fine_fins_in_a_viscous_oil_warn():
    thin, thick = (
        hxopt.rate(
            plain(
                fins="26 fpi",
                shell_side__fluid=liquid(2000, x) | {"conductivity": "0.13 W/(m K)"},
                shell_side__mass_flow="1 kg/s",
            )
        )
        for x in (1, 400)
    )
    gap = 1 / thick["fin_density"] - thick["fin_thickness"]
    assert thick["fin_layer_ratio"] == pytest.approx(0.13 / thick["shell_coefficient"] / gap)
    assert ["fins" in codes(x) for x in (thin, thick)] == [False, True]


def test_a_lane_over_a_bundle_that_is_crossed_sideways_needs_strips():
    wide = {"shell_type": "F", "shell_nozzle": "250 mm", "impingement": "plate", "construction__plate_gap": 0.25}
    bare, sealed = (hxopt.rate(cooler(**wide, sealing_strips=x))["open_lane_ratio"] for x in (0, 1))
    assert bare > 1
    assert math.isnan(sealed)


def test_the_steel_under_a_deposit_lies_between_the_water_and_the_hot_stream():
    rating = hxopt.rate(
        plain(tube_side__fluid="Water", tube_side__fouling="0.0003 m2K/W", tube_side__mass_flow="50 kg/s")
    )
    water = (rating["tube_inlet_temperature"] + rating["tube_outlet_temperature"]) / 2
    flux = rating["duty"] / rating["area"] / rating["bore_ratio"]
    rise = flux * (1 / rating["tube_coefficient"] + 0.0003)
    assert rating["water_wall_ratio"] == pytest.approx(rise / (333.15 - water), rel=0.05)


def test_inlets_far_apart_get_a_joint():
    gas = cooled("Nitrogen", 20, 250, 100, mass_flow="0.5 kg/s")
    joints = [
        hxopt.rate(
            plain_data() | {"format": 2, "shell_side": plain_data()["tube_side"], "tube_side": gas, "construction": x}
        )["expansion_joints"]
        for x in ({}, {"joint_difference": "150 K"})
    ]
    assert joints == [0, 1]


def test_a_search_passes_over_a_design_that_the_full_model_cannot_rate(monkeypatch):
    case, rate = example("methanol_cooler"), alternatives.rate_designs
    first = hxopt.design(case, effort=0.05).rating()

    def failing(*arguments):
        ratings = rate(*arguments)
        if any(x["budget_price"] == pytest.approx(first["budget_price"]) for x in ratings):
            raise NoSolution("the solver did not converge")
        return ratings

    monkeypatch.setattr(alternatives, "rate_designs", failing)
    second = hxopt.design(case, effort=0.05).rating()
    assert not second.violations
    assert second["budget_price"] != pytest.approx(first["budget_price"])


def test_a_condenser_s_drop_is_that_of_its_vapour_running_the_whole_length():
    steam = {"fluid": "Water", "mass_flow": "0.6 kg/s", "inlet_pressure": "2 bar", "inlet_quality": 1}

    def rated(water, drained=False):
        streams = {"shell_side": steam | {"outlet_quality": 0}, "tube_side__inlet_temperature": f"{water} C"}
        return hxopt.rate(plain(**streams, tube_passes=1, baffle_spacing="0.4 m", methods__drained_drop=drained))

    flooded, drained = rated(60), rated(60, drained=True)
    just = rated(brentq(lambda water: rated(water)["overdesign"], 60, 80, xtol=0.05))  # by warmer water
    assert flooded["hot_pressure_drop"] < 0.8 * just["hot_pressure_drop"]
    assert drained["hot_pressure_drop"] == pytest.approx(just["hot_pressure_drop"], rel=0.1)
    assert drained["hot_pressure_drop"] == pytest.approx(2e5 - drained["shell_outlet_pressure"])


@pytest.mark.parametrize(("high", "low"), [(16, 12.5), (20, 11)])
def test_a_low_side_that_is_near_ten_thirteenths_is_raised_to_it(high, low):
    pressures = {"shell_side__inlet_pressure": "9 barg", "tube_side__inlet_pressure": "9 barg"}
    built = {"construction__burst_tube_raise": "30 %", "construction__pressure_step": "0.5 bar"}
    rating = hxopt.rate(plain(**pressures, **built, tube_side__design_pressure=f"{high} barg"))
    assert rating["shell_design_pressure"] == pytest.approx(101325 + low * 1e5)


@pytest.mark.parametrize(("fouling", "cleaning"), [(0.00009, None), (0.0002, "mechanical")])
def test_lightly_fouling_water_needs_no_brush_in_the_shell(fouling, cleaning):
    case = job(cooled("CO2", 110, 115, 35), WATER | {"fouling": f"{fouling} m2K/W"}, practice="refrigeration")
    assert getattr(case, case.side_of("cold_stream")).cleaning == cleaning


def test_a_named_practice_says_which_of_its_rules_to_waive():
    small = {"limits__tube_pitch": {"max": "18 mm"}, "cold_stream__cleaning": "chemical", "practice": "general"}
    with pytest.raises(hxopt.NoSolution, match="waive = ") as raised:
        hxopt.design(example("methanol_cooler", **small), effort=0.1)
    waive = json.loads(str(raised.value).rpartition("waive = ")[2].rstrip("."))
    assert not hxopt.design(example("methanol_cooler", **small, waive=waive), effort=0.1).rating().violations


@pytest.mark.parametrize("baffles", [9, 10])
def test_shells_stack_if_their_nozzles_are_on_opposite_sides(baffles):
    rating = hxopt.rate(cooler(shells=2, baffle_count=baffles))
    inlet, outlet = fittings.shell_nozzles(rating)
    assert (rating["unstackable_shells"] > 1) == (inlet.side == outlet.side) == (baffles == 9)


@pytest.mark.parametrize(("viscosity", "least"), [(0.5, 1), (30, None)])
def test_a_brine_runs_as_fast_as_water_unless_it_is_viscous(viscosity, least):
    case = job(cooled(liquid(3300, viscosity), 4, 80, 40, fouling="0.0002 m2K/W"))
    velocity = getattr(case, case.side_of("hot_stream")).tube_velocity
    assert (velocity and velocity.min) == least
