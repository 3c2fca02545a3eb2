"""Brittle metal and freezing walls."""

import re

import pytest
from helpers import DATA, broken, codes, dotted, plain, plain_data

import hxopt

COLD = {"toughness_margin", "freezing_margin"}
STEEL = {"density": "7850 kg/m3", "conductivity": "30 W/(m K)", "modulus": "200 GPa", "price": "9 EUR/kg"}
STEEL |= {"temperature": ["20 C", "200 C"], "strength": ["500 MPa", "400 MPa"]}


def vaporiser(**changes):
    return hxopt.load_case(DATA / "nitrogen_vaporiser.toml", dotted(changes))


def message(rating, code):
    return next(notice.message for notice in rating.warnings if notice.code == code)


def test_a_nitrogen_vaporiser_of_carbon_steel_breaks_both_rules():
    rating = hxopt.rate(vaporiser())
    assert rating["minimum_metal_temperature"] == pytest.approx(273.15 - 185)
    assert rating["toughness_margin"] == pytest.approx(-185 + 29)
    assert broken(rating) >= COLD and rating["freezing_margin"] < 0


def test_format_1_only_warns():
    rating = hxopt.rate(vaporiser(format=1))
    assert not broken(rating) & COLD and codes(rating) >= {"brittle", "freezing", "design_rule"}


def test_a_warm_unit_is_left_alone():
    rating = hxopt.rate(plain(format=2))
    assert rating["minimum_metal_temperature"] == pytest.approx(303.15)
    assert not (broken(rating) & COLD or codes(rating) & {"brittle", "freezing"})


@pytest.mark.parametrize(
    "metals",
    [
        {},
        {"tube_side__material": "316"},  # which leaves the tube sheets of carbon steel
        {"shell_side__material": "titanium"},
        {"shell_side__material": "304", "tube_side__material": "duplex"},
        {"construction__material": "304", "construction__tube_material": "titanium"},
        {"construction__channel_material": "carbon-steel"},
    ],
)
def test_the_metal_that_the_message_names_will_do(metals):
    rating = hxopt.rate(vaporiser(**metals))
    keys, metal = re.search(r'Set (.*) to "(.*)"', message(rating, "brittle")).groups()
    mended = hxopt.rate(hxopt.load_case(rating.case, dict.fromkeys(keys.split(" and "), metal)))
    assert mended["toughness_margin"] == pytest.approx(11) and "brittle" not in codes(mended)


def test_below_every_bundled_metal_a_material_of_one_s_own_will_do():
    colder = {"tube_side__inlet_temperature": "-200 C"}
    assert "a material of your own, with its lowest_temperature" in message(hxopt.rate(vaporiser(**colder)), "brittle")
    own = {"materials": {"tested": STEEL | {"lowest_temperature": "-254 C"}}, "construction__material": "tested"}
    assert hxopt.rate(vaporiser(**colder, **own))["toughness_margin"] == pytest.approx(54)


def test_a_channel_that_only_the_warm_stream_touches_may_be_carbon_steel():
    cold = {"shell_side__inlet_temperature": "-60 C", "construction__material": "304"}
    rating = hxopt.rate(plain(format=2, **cold, construction__channel_material="carbon-steel"))
    assert rating["toughness_margin"] == pytest.approx(rating["tube_outlet_temperature"] - 273.15 + 29)


@pytest.mark.parametrize(("water", "brine"), [("shell", "tube"), ("tube", "shell")])
def test_a_chiller_s_wall_must_not_freeze_and_each_remedy_works(water, brine):
    def rate(fluid="water", chill="-12 C", flow="4 kg/s"):
        warm = {"fluid": fluid, "inlet_temperature": "12 C", "mass_flow": flow}
        cold = {"fluid": "INCOMP::MEG-40%", "inlet_temperature": chill, "mass_flow": "40 kg/s"}
        keys = {f"{side}_side__{key}": x for side, own in ((water, warm), (brine, cold)) for key, x in own.items()}
        return hxopt.rate(plain(format=2, tube_length="1.2 m", **keys))

    rating = rate()
    assert rating["phase_margin"] > 0 and "freezing_margin" in broken(rating)
    assert f"{water}_side.fluid" in message(rating, "freezing")
    for mended in (rate(fluid="INCOMP::MEG-30%"), rate(chill="0.5 C"), rate(flow="60 kg/s")):
        assert "freezing_margin" not in broken(mended) and "freezing" not in codes(mended)


def test_a_wall_freezes_where_nitrogen_boils_off_in_a_small_part_of_a_large_unit():
    large = {"shell_diameter": "437.9 mm", "tube_passes": 1, "tube_wall": "1 mm", "end_spacing_ratio": 5}
    rating = hxopt.rate(vaporiser(**large, construction__material="304"))
    fall = rating["two_phase_duty"] / rating["two_phase_area"] / rating["shell_coefficient"]
    assert fall > 100 and 5 - fall < rating["freezing_margin"] < 15 - 0.9 * fall


def test_sea_water_freezes_below_the_end_of_its_data():
    cold = {"fluid": "propane", "mass_flow": "8 kg/s", "inlet_temperature": "-42 C", "inlet_pressure": "18 bar"}
    sea = cold | {"fluid": "sea water", "mass_flow": "25 kg/s", "inlet_temperature": "12 C"}
    rating = hxopt.rate(plain_data() | {"shell_side": cold, "tube_side": sea | {"film_coefficient": "1000 W/(m2 K)"}})
    assert rating["freezing_margin"] < 0
    assert [x.code for x in rating.warnings if re.search(r"freezes at -1\.(9|89) °C", x.message)] == ["freezing"]


def test_freezing_is_judged_in_the_clean_unit():
    def margin(fouling):
        cold = {"fluid": "propane", "mass_flow": "8 kg/s", "inlet_temperature": "-42 C", "inlet_pressure": "18 bar"}
        water = cold | {"fluid": "water", "mass_flow": "25 kg/s", "inlet_temperature": "20 C"}
        streams = {"shell_side": cold | {"fouling": f"{fouling} m2K/W"}, "tube_side": water}
        return hxopt.rate(plain_data() | streams)["freezing_margin"]

    assert margin(0.001) == pytest.approx(margin(0), abs=2)
