"""Picks that keep the trade's rules, and a practice as a file."""

import math
import tomllib
from functools import cache

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from helpers import DATA, cli, codes, cooler, example, plain_data, same_figures

import hxopt
from hxopt.evaluation.batch import Evaluator
from hxopt.search.catalogue.opening import prepared

BRIEF = 0.1
JOBS = sorted(path.stem for path in (DATA / "jobs").glob("*.toml"))
ATMOSPHERE = 101325


@cache
def designed(job):
    return hxopt.design(DATA / "jobs" / f"{job}.toml", effort=BRIEF)


def methanol(**changes):
    return hxopt.design(example("methanol_cooler", **changes), effort=BRIEF)


def is_step(value, step):
    return value / step == pytest.approx(round(value / step), abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("job", JOBS)
def test_a_job_gets_a_pick_that_keeps_the_rules(job):
    run = designed(job)
    pick, steel = run.rating(), run.rating()["tube_material"] == "carbon-steel"
    assert not pick.violations
    assert "practice_waived" not in codes(run)
    assert pick["overdesign"] >= 0.1 - 1e-6
    assert 0.01588 <= pick["tube_diameter"] <= 0.0381
    assert pick["tube_wall"] >= (1.6e-3 if steel else 0.7e-3 if pick["tube_material"] == "titanium" else 1.2e-3) - 1e-9
    assert pick["tube_wall"] <= 1.6e-3 or pick["tube_stress_ratio"] > 0.7
    assert pick["overall_tube_length"] <= (12.2 if pick["bundle"] == "fixed" else 7.32)
    assert pick["shell_type"] != "F" or pick["bundle"] == "fixed"
    assert not pick["tube_two_phase_duty"] or pick["tube_passes"] <= 2
    if pick["shell_type"] not in "XK":
        assert pick["end_spacing"] <= 2 * pick["baffle_spacing"] + 1e-9 or pick["nozzle_room_ratio"] >= 2 / 3 - 1e-9
    for side in ("shell", "tube"):
        assert pick[f"{side}_design_pressure"] >= ATMOSPHERE + 3.5e5 - 1
        assert is_step(pick[f"{side}_design_pressure"] - ATMOSPHERE, 0.5e5)
        assert is_step(pick[f"{side}_design_temperature"] - 273.15, 5)


@pytest.mark.slow
def test_an_evaporator_gains_little_from_its_own_drop_and_holds_its_ammonia_at_rest():
    pick = designed("ammonia_chiller").rating()
    side = "tube" if pick["hot_side"] == "shell" else "shell"
    ends = [PropsSI("T", "P", pick[f"{side}_{end}_pressure"], "Q", 1, "Ammonia") for end in ("inlet", "outlet")]
    assert 0 < ends[0] - ends[1] <= 1.51
    assert pick[f"{side}_design_pressure"] >= PropsSI("P", "T", 311.15, "Q", 0, "Ammonia")


@pytest.mark.slow
def test_a_vacuum_condenser_is_one_well_filled_shell():
    pick = designed("vacuum_condenser").rating()
    cell = pick["tube_pitch"] ** 2 * (math.sqrt(3) / 2 if pick["layout"] == 30 else 1)
    assert (pick["parallel"], pick["shells"], pick["shell_type"]) == (1, 1, "X")
    assert pick["tube_count"] * cell > 0.5 * math.pi / 4 * pick["shell_diameter"] ** 2
    assert pick["hotwell_diameter"] > 0


@pytest.mark.slow
def test_sea_water_goes_in_straight_tubes_and_steam_heats_a_side_that_can_stand_it():
    cooler, heater = designed("sea_water_cooler").rating(), designed("steam_heater").rating()
    assert (cooler["hot_side"], cooler["tube_material"]) == ("shell", "titanium")
    assert cooler["bundle"] != "u-tube"
    assert (
        min(heater["shell_design_temperature"], heater["tube_design_temperature"]) >= heater["shell_inlet_temperature"]
    )


def chiller(**cold):
    case = tomllib.loads((DATA / "jobs" / "ammonia_chiller.toml").read_text("utf-8"))
    case["cold_stream"] = {"fluid": "Ammonia", "inlet_quality": 0.15} | cold
    return case


@pytest.mark.slow
def test_a_chiller_does_its_duty_at_its_suction_pressure():
    run = hxopt.design(chiller(evaporating_temperature="-15 C", superheat="3 K"), effort=BRIEF)
    pick, suction = run.rating(), PropsSI("P", "T", 258.15, "Q", 1, "Ammonia")
    assert pick["tube_outlet_pressure"] == pytest.approx(suction, rel=2e-3)
    assert pick["tube_inlet_pressure"] == pytest.approx(suction + pick["cold_pressure_drop"], rel=2e-3)
    assert pick["duty"] >= 400e3
    assert pick["tube_outlet_temperature"] >= 261.15


def test_a_condenser_is_sized_to_its_subcooling_below_its_outlet_pressure():
    stream = {"fluid": "R134a", "mass_flow": "2 kg/s", "inlet_temperature": "60 C"}
    water = {"fluid": "Water", "mass_flow": "20 kg/s", "inlet_temperature": "25 C", "inlet_pressure": "3 bar"}
    sizes = {"shell_diameter": "0.4 m", "tube_diameter": "19 mm", "tube_wall": "1.2 mm", "pitch_ratio": 1.3}
    sized = hxopt.size(
        {
            "format": 2,
            "shell_side": stream | {"condensing_temperature": "40 C", "subcooling": "3 K"},
            "tube_side": water,
            "geometry": sizes | {"baffle_spacing": "0.3 m", "baffle_cut": "30 %", "tube_passes": 2},
        }
    )
    assert sized["shell_inlet_pressure"] == pytest.approx(PropsSI("P", "T", 313.15, "Q", 1, "R134a"), rel=1e-4)
    bubble = PropsSI("T", "P", sized["shell_outlet_pressure"], "Q", 0, "R134a")
    assert sized["shell_outlet_temperature"] == pytest.approx(bubble - 3, abs=0.1)


def test_a_gas_that_is_given_at_its_outlet_rates_as_it_does_from_that_inlet_pressure():
    by_inlet = hxopt.rate(example("flue_gas_heater"))
    changes = {
        "tube_side__inlet_pressure": None,
        "tube_side__outlet_pressure": f"{by_inlet['tube_outlet_pressure']} Pa",
    }
    by_outlet = hxopt.rate(example("flue_gas_heater", **changes))
    for name in ("tube_inlet_pressure", "tube_pressure_drop", "duty"):
        assert by_outlet[name] == pytest.approx(by_inlet[name], rel=2e-3)


@pytest.mark.parametrize("practice", ["general", "refinery", "refrigeration"])
def test_no_practice_changes_a_rating(practice):
    plain = hxopt.rate(example("serth_kerosene"))
    assert same_figures(hxopt.rate(example("serth_kerosene", practice=practice)), dict(plain))


def test_with_no_practice_the_pick_is_cheaper_and_has_no_margin():
    usual, free = hxopt.design(example("methanol_cooler"), effort=4 * BRIEF), methanol(practice="none")
    assert free.rating()["budget_price"] < 0.95 * usual.rating()["budget_price"]
    assert free.rating()["overdesign"] < 0.1 <= usual.rating()["overdesign"]
    assert None in [entry["rule"] for entry in usual.to_dict()["price_of_practice"]]
    assert not free.to_dict()["price_of_practice"]


def test_a_firm_keeps_its_own_practice(tmp_path):
    own = tmp_path / "ours.toml"
    own.write_text(
        cli("example", "general").stdout.replace('"10 %"', '"25 %"').replace('"16 mm", "20 mm", ', ""), "utf-8"
    )
    pick = methanol(practice=str(own)).rating()
    assert pick["overdesign"] >= 0.25
    assert pick["tube_diameter"] >= 0.025


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ('margn = "10 %"', "margn"),
        ('[tubes]\nsteel_wall = "2 kg"', "tubes.steel_wall"),
        ('[catalogue]\ntube_diamter = ["20 mm"]', "catalogue.tube_diamter"),
        ('[catalogue]\ntube_diameter = ["20 kg"]', "catalogue.tube_diameter"),
        ('[limits]\ntube_velocity = { max = "3 kg" }', "limits.tube_velocity"),
        ('[construction]\ncorrosion = "1 mm"', "construction.corrosion"),
        ('[preferences]\ntube_velocity = { max = "3 m/s" }', "preferences need a novelty"),
        ('novelty = "5 %"\n[preferences]\ntube_velocity = { max = "3 kg" }', "preferences.tube_velocity"),
        ("margin = ", "line 1"),
        ("", "empty"),
    ],
)
def test_a_fault_in_a_practice_names_the_file_and_the_key(tmp_path, text, key):
    (own := tmp_path / "ours.toml").write_text(text + "\n", "utf-8")
    with pytest.raises(hxopt.CaseError, match=rf"(?s)ours\.toml.*{key}"):
        methanol(practice=str(own))


def test_only_a_practice_that_nobody_named_gives_way():
    small = {"limits__tube_pitch": {"max": "18 mm"}, "cold_stream__cleaning": "chemical"}
    run = methanol(**small)
    (warning,) = (notice for notice in run.warnings if notice.code == "practice_waived")
    assert "tube_diameter" in warning.message
    with pytest.raises(hxopt.NoSolution):
        methanol(practice="general", **small)


def test_a_departure_from_the_plain_unit_must_save_a_twentieth():
    front = methanol().front
    plain = (front.shell_type == "E") & (front.baffle_type == "single") & (front.fins == "none")
    plain &= (front.shells == 1) & (front.parallel == 1) & ((front.bundle != "u-tube") | (front.tube_passes <= 2))
    plain &= (front.liquid_shell_velocity >= 0.3) & (front.pass_imbalance <= 1.25)
    assert plain.any()
    assert not plain.all()
    assert plain.iloc[0] or front.budget_price.iloc[0] <= 0.95 * front.budget_price[plain].min()
    assert (front.handicap[plain] == 1).all()
    assert (front.handicap[~plain] > 1.05).all()


def test_a_gas_near_resonance_gets_the_plates_that_detune_its_shell():
    air = {"fluid": "air", "inlet_temperature": "150 C", "inlet_pressure": "3 bar"}
    case = hxopt.load_case(DATA / "water_cooler.toml", {"shell_side": air | {"mass_flow": "3 kg/s"}})
    bare, detuned = hxopt.rate(case), hxopt.rate(hxopt.load_case(case, {"geometry.detuning_plates": "auto"}))
    assert "acoustic_resonance" in codes(bare) - codes(detuned)
    assert detuned["acoustic_ratio"] == pytest.approx(bare["acoustic_ratio"] / (detuned["detuning_plates"] + 1))
    assert detuned["cost"] > bare["cost"]


def test_the_lanes_between_vertical_cuts_count_as_a_bypass():
    plain, counted = (hxopt.rate(cooler(shell_type="F", tube_passes=6, inline_lanes=x)) for x in (0, "auto"))
    assert counted["inline_lanes"] == 4
    assert counted["shell_coefficient"] < 0.99 * plain["shell_coefficient"]
    assert hxopt.rate(cooler(tube_passes=6, inline_lanes="auto"))["inline_lanes"] == 0


@pytest.mark.parametrize(
    ("fluid", "target", "counted"),
    [
        ("IsoButane", {"outlet_quality": 1}, True),
        ("IsoButane", {"superheat": "3 K"}, False),
        ("IsoButane", {"outlet_temperature": "40 C"}, False),
        ("Water", {"superheat": "3 K"}, True),
    ],
)
def test_only_a_feed_that_a_kettle_could_boil_counts_as_boiled_dry(fluid, target, counted):
    feed = {"fluid": fluid, "mass_flow": "0.3 kg/s", "inlet_pressure": "3 bar", "inlet_quality": 0} | target
    oil = {"fluid": "INCOMP::T66", "mass_flow": "10 kg/s", "inlet_temperature": "170 C", "inlet_pressure": "5 bar"}
    rating = hxopt.rate(hxopt.load_case(plain_data() | {"shell_side": oil, "tube_side": feed}))
    assert (rating["tube_boiling_quality"] == 1) == counted


def test_a_hotwell_is_no_deeper_than_its_shell_is_wide():
    flood = {"shell_type": "X", "construction__hotwell": True, "shell_side__mass_flow": "30 kg/s"}
    rating = hxopt.rate(
        example("butane_condenser", **flood, shell_side__outlet_quality=None, shell_side__phase_change=True)
    )
    assert 0 < rating["hotwell_depth"] <= rating["shell_diameter"] + 0.05


def test_a_search_tells_rightly_whether_a_kettle_has_its_margin():
    sizes = {"shell_type": "K", "hot_side": "tube", "bundle": "u-tube", "tube_passes": 6, "shell_diameter": "650 mm"}
    sizes |= {"tube_diameter": "25 mm", "tube_wall": "1.6 mm", "pitch_ratio": 1.4, "baffle_spacing": "0.5 m"}
    case = hxopt.load_case(DATA / "jobs" / "ammonia_chiller.toml", sizes | {"tube_length": "4 m"})
    lengths = np.linspace(3, 6, 16)
    rough = Evaluator(case, ["geometry.tube_length"], rough=True)({"geometry.tube_length": lengths}, len(lengths))
    met = (hxopt.evaluate(case, tube_length=lengths).overdesign >= 0.1).tolist()
    assert (rough.values["overdesign"] >= 0.1).tolist() == met
    assert set(met) == {False, True}


def test_a_kettle_with_two_feeds_halves_what_each_nozzle_passes():
    kettle, bore = DATA / "published" / "kern_gasoline_kettle.toml", {"shell_nozzle": "100 mm"}
    one, two = (hxopt.rate(hxopt.load_case(kettle, bore | {"shell_inlets": count})) for count in (1, 2))
    assert two["shell_nozzle_pressure_drop"] == pytest.approx(one["shell_nozzle_pressure_drop"] / 4, rel=0.05)
    assert two["kettle_length_ratio"] == pytest.approx(one["kettle_length_ratio"] / 2)
    assert two["cost_extras"] > one["cost_extras"]


def test_a_boiling_limit_judges_the_duty_that_is_asked_for_and_not_the_margin():
    latent = PropsSI("H", "P", 3e5, "Q", 1, "IsoButane") - PropsSI("H", "P", 3e5, "Q", 0, "IsoButane")
    feed = {"fluid": "IsoButane", "mass_flow": "1 kg/s", "inlet_pressure": "3 bar", "inlet_quality": 0}
    oil = {"fluid": "INCOMP::T66", "mass_flow": "10 kg/s", "inlet_temperature": "90 C", "inlet_pressure": "5 bar"}
    streams = {"shell_side": oil, "tube_side": feed | {"phase_change": True}, "duty": f"{0.2 * latent} W"}
    rating = hxopt.rate(hxopt.load_case(plain_data() | streams))
    assert rating["tube_outlet_quality"] > 0.3
    assert rating["tube_boiling_quality"] == pytest.approx(0.2, rel=1e-3)


def test_a_condensate_drains_below_its_froude_number_through_a_preferred_size():
    usual = {"construction__drain_froude": 0.3, "construction__preferred_nozzles": True}
    plain, drained = (hxopt.rate(example("butane_condenser", shell_nozzle=None, **x)) for x in ({}, usual))
    volume = plain["shell_mass_flow"] / PropsSI("D", "P", plain["shell_inlet_pressure"], "Q", 0, "Butane")
    before, after = (
        volume / (math.pi / 4 * x["shell_outlet_nozzle"] ** 2) / math.sqrt(9.81 * x["shell_outlet_nozzle"])
        for x in (plain, drained)
    )
    assert before > 0.3 >= after > 0.1


def test_preferred_nozzles_leave_the_odd_sizes_out():
    flows = np.geomspace(0.05, 60, 80)
    sizes = [
        {round(1e3 * x) for x in hxopt.evaluate(case, **{"tube_side.mass_flow": flows}).tube_nozzle.dropna()}
        for case in (cooler(construction__preferred_nozzles=x) for x in (False, True))
    ]
    assert {35, 63, 128} <= sizes[0] - sizes[1]  # the bores of DN 32, 65 and 125
    assert min(sizes[1]) == 27


def test_rows_make_way_for_the_gap_over_a_plate():
    wide = {"impingement": "plate", "shell_nozzle": "200 mm"}
    tight, roomy = (hxopt.rate(cooler(**wide, construction__plate_gap=x)) for x in (0, 0.25))

    def gap(rating):
        return rating["shell_diameter"] / 2 - max(abs(rating.field.row_positions)) - rating["tube_diameter"] / 2 - 0.006

    assert gap(tight) < 0.05 <= gap(roomy)


def test_carbon_dioxide_is_held_at_ten_degrees():
    liquid = {"fluid": "CO2", "mass_flow": "5 kg/s", "inlet_temperature": "-30 C", "inlet_pressure": "25 bar"}
    brine = {"fluid": "INCOMP::MEG-50%", "mass_flow": "5 kg/s", "inlet_temperature": "-20 C", "inlet_pressure": "3 bar"}
    case = plain_data() | {"shell_side": brine, "tube_side": liquid, "construction": {"standstill_temperature": "38 C"}}
    assert hxopt.rate(case)["tube_design_pressure"] == pytest.approx(PropsSI("P", "T", 283.15, "Q", 0, "CO2"), rel=1e-4)


def test_a_broken_preference_must_save_its_novelty(tmp_path):
    (own := tmp_path / "ours.toml").write_text('novelty = "40 %"\n[preferences]\nlength_ratio = { max = 6 }\n', "utf-8")
    run = methanol(practice=str(own))
    slender = ["a high length ratio" in found for found in run.to_dict()["departures"]]
    assert slender == (run.front.length_ratio > 6).tolist()
    assert any(slender) and not slender[0]
    counts = np.log(run.front.handicap[slender]) / -np.log(0.6) - np.log2(run.front.length_ratio[slender] / 6)
    assert counts.tolist() == pytest.approx(counts.round().tolist())  # once more for each doubling


def test_a_pick_that_breaks_a_preference_says_so(tmp_path):
    (own := tmp_path / "ours.toml").write_text('novelty = "5 %"\n[preferences]\narea = { max = "9 m2" }\n', "utf-8")
    assert ["a high area" in x.message for x in methanol(practice=str(own)).warnings if x.code == "preference"] == [
        True
    ]


def test_a_high_pressure_goes_in_the_tubes():
    assert set(methanol(hot_stream__inlet_pressure="90 bar", cold_stream__material=None).front.hot_side) == {"tube"}


def test_own_data_of_a_liquefied_gas_are_held_at_a_standstill():
    def at(name, quality):
        return PropsSI(name, "P", 3e5, "Q", quality, "Propane")

    propane = {"saturation_temperature": f"{at('T', 0)} K", "latent_heat": f"{at('H', 1) - at('H', 0)} J/kg"}
    for key, name, unit in (
        ("density", "D", "kg/m3"),
        ("specific_heat", "C", "J/(kg K)"),
        ("conductivity", "L", "W/(m K)"),
        ("viscosity", "V", "Pa s"),
    ):
        propane |= {key: f"{at(name, 0)} {unit}", f"vapour_{key}": f"{at(name, 1)} {unit}"}
    propane |= {"critical_pressure": "42.5 bar", "surface_tension": "0.012 N/m"}
    feed = {"fluid": propane, "mass_flow": "0.3 kg/s", "inlet_pressure": "3 bar", "inlet_quality": 0}
    rating = hxopt.rate(plain_data() | {"shell_side": feed, "construction": {"standstill_temperature": "38 C"}})
    assert rating["shell_design_pressure"] == pytest.approx(PropsSI("P", "T", 311.15, "Q", 0, "Propane"), rel=0.05)


def test_a_halocarbon_and_water_get_copper_tubes_in_refrigeration():
    case = tomllib.loads((DATA / "jobs" / "chiller_condenser.toml").read_text("utf-8")) | {"practice": "refrigeration"}
    case.pop("construction", None)
    assert prepared(hxopt.load_case(case)).construction.tube_material == "copper"
    assert (
        prepared(
            hxopt.load_case(chiller(inlet_pressure="2.4 bar", outlet_quality=1) | {"practice": "refrigeration"})
        ).construction.tube_material
        is None
    )


def test_unlike_metals_need_a_joint_at_one_temperature():
    def joints(rule, tubes):
        oil = {"fluid": "INCOMP::T66", "mass_flow": "10 kg/s", "inlet_temperature": "220 C", "inlet_pressure": "5 bar"}
        streams = {"shell_side": oil, "tube_side": oil | {"inlet_temperature": "200 C"}}
        built = {"construction": {"expansion_joint": rule, "tube_material": tubes}}
        return hxopt.rate(plain_data() | streams | built)["expansion_joints"]

    assert [joints("auto", "304"), joints("strain", "steel"), joints("strain", "304")] == [0, 0, 1]


def test_carbon_steel_is_kept_to_its_data_and_to_tubes_that_are_sold():
    gas = {"hot_stream__fluid": "Nitrogen", "hot_stream__inlet_temperature": "400 C", "cold_stream__material": None}
    assert prepared(example("methanol_cooler", **gas)).construction.material == "stainless-304"
    steel = prepared(example("methanol_cooler", practice="refrigeration", cold_stream__material=None))
    assert min(steel.optimise.variables["tube_diameter"].choices) == 0.016
