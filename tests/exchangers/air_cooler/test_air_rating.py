import tomllib

import ht
import numpy as np
import pytest
from air_cases import WATER, cooler
from CoolProp.CoolProp import PropsSI
from fluids import ATMOSPHERE_1976, AirCooledExchanger
from helpers import codes

import hxopt
from hxopt.case.write import to_toml

TARGET = {"hot_stream__outlet_temperature": "65 C"}
STEAM = {"fluid": "Water", "mass_flow": "2 kg/s", "inlet_pressure": "4 bar", "inlet_quality": 1, "outlet_quality": 0}
OIL = {"api_gravity": 29, "temperature": ["40 C", "100 C"], "kinematic_viscosity": ["100 cSt", "11 cSt"]}


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"rows": 2, "face_velocity": "4 m/s"},
        {"rows": 3, "fin_density": "276 /m", "fin_height": "12.7 mm", "air__altitude": "2000 m"},
        {"rows": 8, "tube_diameter": "38.1 mm", "fin_clearance": "3 mm", "bays": 2},
    ],
)
def test_the_air_side_agrees_with_ht(changes):
    r = hxopt.rate(cooler(**changes))
    pitches = {"pitch_normal": r["tube_pitch"], "pitch_parallel": r["tube_pitch"] * 3**0.5 / 2}
    sizes = {x: r[x] for x in ("tube_length", "tube_diameter", "fin_thickness", "fin_density", "fin_height")}
    bank = AirCooledExchanger(r["rows"], 1, r["tubes_per_row"], parallel_bays=r["bays"], **sizes, **pitches)
    mean = (r["shell_inlet_temperature"] + r["air_outlet_temperature"]) / 2
    rho, cp, mu, k = (PropsSI(x, "T", mean, "P", r["shell_inlet_pressure"], "Air") for x in "DCVL")
    shared = {x: getattr(bank, x) for x in ("A_min", "A_increase", "tube_diameter", "tube_rows")}
    shared |= pitches | {"m": r["air_mass_flow"], "rho": rho, "mu": mu}
    fins = {
        x: getattr(bank, x) for x in ("A", "A_fin", "A_tube_showing", "fin_diameter", "fin_thickness", "bare_length")
    }
    film = ht.h_ESDU_high_fin(**shared, **fins, Cp=cp, k=k, k_fin=205)
    drop = ht.dP_ESDU_high_fin(**shared, flow_area_contraction_ratio=bank.flow_area_contraction_ratio)
    assert r["area"] == pytest.approx(bank.A, rel=0.005)
    assert r["shell_coefficient"] * r["area"] / r["bare_area"] == pytest.approx(film, rel=0.02)
    assert r["air_bundle_pressure_drop"] == pytest.approx(drop, rel=0.02)
    exact = ht.fin_efficiency_Kern_Kraus(
        r["tube_diameter"], bank.fin_diameter, r["fin_thickness"], 205, r["air_coefficient"]
    )
    assert r["fin_efficiency"] == pytest.approx(exact, rel=0.02)


@pytest.mark.parametrize("flow", ["4 kg/s", "20 kg/s", "80 kg/s"])
@pytest.mark.parametrize(("rows", "passes"), [(1, 1), (2, 1), (4, 1), (2, 2), (3, 3), (4, 2), (5, 5)])
def test_the_network_agrees_with_the_closed_forms(rows, passes, flow):
    fluid = {"density": "1000 kg/m3", "specific_heat": "4 kJ/kgK", "conductivity": "0.6 W/mK", "viscosity": "1 cP"}
    hot = WATER | {"fluid": fluid, "mass_flow": flow, "film_coefficient": "5000 W/m2K", "inlet_pressure": "200 bar"}
    r = hxopt.rate(cooler(hot, rows=rows, tube_passes=passes, air__film_coefficient="60 W/m2K"))
    air = r["duty"] / (r["air_outlet_temperature"] - r["shell_inlet_temperature"])
    ratio, ntu = air / (4000 * r["tube_mass_flow"]), r["overall_coefficient"] * r["area"] / air
    assert r["duty"] == pytest.approx(
        ht.temperature_effectiveness_air_cooler(ratio, ntu, rows, passes) * air * 55, rel=0.01
    )


def test_passes_abreast_rate_as_longer_tubes_with_more_returns():
    def rated(**changes):
        return hxopt.rate(cooler(WATER | {"mass_flow": "4 kg/s"}, tube_nozzle="80 mm", **changes))

    folded = rated(tubes_per_row=24, tube_passes=12, tube_length="4 m")
    straight = rated(tubes_per_row=8, tube_passes=4, tube_length="12 m")
    for name in ("duty", "air_bundle_pressure_drop", "tube_velocity", "tube_momentum"):
        assert folded[name] == pytest.approx(straight[name], rel=1e-3)
    head = 980 * folded["tube_velocity"] ** 2 / 2
    assert folded["tube_pressure_drop"] - straight["tube_pressure_drop"] == pytest.approx(8 * 2 * head, rel=0.02)


def test_the_last_pass_takes_the_rows_that_it_is_given():
    assert hxopt.rate(cooler(rows=6, tube_passes=3, last_pass_rows=1)).field.row_pass.tolist() == [3, 2, 2, 1, 1, 1]


def test_height_and_warmth_thin_the_air():
    low, high, cold = (
        hxopt.rate(cooler(**x)) for x in ({}, {"air__altitude": "2000 m"}, {"air__inlet_temperature": "5 C"})
    )
    assert high["shell_inlet_pressure"] == pytest.approx(ATMOSPHERE_1976(2000).P, rel=1e-3)
    for r in (low, high, cold):
        density = PropsSI("D", "T", r["shell_inlet_temperature"], "P", r["shell_inlet_pressure"], "Air")
        volume, disc = 3 * 9 * 50 * r["tube_pitch"], 2 * np.pi / 4 * r["fan_diameter"] ** 2
        assert r["air_mass_flow"] == pytest.approx(density * volume, rel=1e-3)
        total = r["air_bundle_pressure_drop"] + density * (volume / disc) ** 2 / 2
        assert r["fan_power"] == pytest.approx(total * volume / 0.6, rel=1e-3)
    assert high["fan_power"] < low["fan_power"] < cold["fan_power"] and high["duty"] < low["duty"] < cold["duty"]
    assert hxopt.rate(cooler(draught="induced"))["fan_power"] > low["fan_power"]


def test_the_lifetime_price_adds_ten_years_of_fans_and_pump():
    r = hxopt.rate(cooler())
    pump = 40 * r["tube_pressure_drop"] / 975 / 0.7
    assert r["lifetime_price"] == pytest.approx(
        r["budget_price"] + 6.1446 * 7 * 0.12 * (r["fan_power"] + pump), rel=1e-3
    )


@pytest.mark.parametrize("hot", [WATER | {"outlet_temperature": "65 C"}, STEAM])
def test_a_sized_unit_meets_its_margin_when_read_back(hot):
    sized = hxopt.size(cooler(hot, margin="10 %", air__altitude="500 m"))
    again = hxopt.rate(tomllib.loads(to_toml(sized.to_case())))
    assert again["overdesign"] == pytest.approx(0.1, abs=1e-3) and again["fan_power"] == sized["fan_power"]


def test_the_hottest_point_sets_the_length_and_the_coldest_the_motors():
    points = [{"name": name, "air": {"inlet_temperature": x}} for name, x in (("summer", "40 C"), ("winter", "-25 C"))]
    r = hxopt.size(cooler(**TARGET, operating_points=points))
    summer, winter = r.operating_points
    assert summer["overdesign"] == pytest.approx(0, abs=1e-3) and winter["overdesign"] > r["overdesign"] > 0
    assert "freezing" in codes(winter) and "freezing" not in codes(summer)
    assert 2 * r["motor_power"] > 0.92 * winter["fan_power"] > 0.92 * r["fan_power"]


@pytest.mark.parametrize(
    ("code", "hot", "changes", "cure"),
    [
        ("freezing", WATER, {"air__lowest_temperature": "-5 C"}, {"air__lowest_temperature": "3 C"}),
        ("congealing", WATER | {"fluid": OIL}, {"air__lowest_temperature": "0 C"}, {"hot_stream__pour_point": "-30 C"}),
        ("congealing", WATER | {"fluid": OIL}, {"hot_stream__pour_point": "35 C"}, {"hot_stream__pour_point": "0 C"}),
        ("unequal_rows", STEAM, {"bays": 2}, {"tube_passes": 4}),
        ("subcooled", STEAM, {"bays": 2}, {"bays": 1, "tube_length": "4 m"}),
        ("brittle", WATER, {"air__lowest_temperature": "-45 C"}, {"material": "stainless-304"}),
        ("remedy", WATER, {"fan_diameter": "4 m"}, {"fan_diameter": None}),
        ("remedy", WATER, {"fans": 1}, {"fans": 3}),
    ],
)
def test_a_warning_comes_and_goes_with_its_cause(code, hot, changes, cure):
    assert code in codes(hxopt.rate(cooler(hot, **changes)))
    assert code not in codes(hxopt.rate(cooler(hot, **changes | cure)))


@pytest.mark.parametrize(
    ("hot", "changes", "cause"),
    [
        (WATER, TARGET | {"air__inlet_temperature": "70 C"}, "air.inlet_temperature = 70 °C is too warm.*65 °C"),
        (WATER, {"air__inlet_temperature": "90 C"}, "must be the hotter"),
        (STEAM, {"hot_stream__subcooling": "120 K"}, "hot_stream.subcooling asks for"),
        (WATER, {"air__mass_flow": "100 kg/s"}, "face_velocity sets"),
        (WATER, {"cold_stream": WATER}, "with no other stream"),
        (WATER, {"tube_passes": 5}, "more than the rows"),
        (WATER, {"tube_passes": 12}, "gives unequal passes"),
        (WATER, {"tube_passes": 9, "rows": 9}, "above each other"),
        (WATER, {"last_pass_rows": 4}, "too few rows"),
        (WATER, {"tube_pitch": "50 mm"}, "less than the fins'"),
        (WATER, {"tube_wall": "13 mm"}, "leaves no bore"),
        (WATER, {"rows": None}, "geometry.rows is missing"),
        (WATER, {"tube_length": "auto"}, "needs a target"),
        (WATER, {"limits__span_ratio": {"max": 1}}, "not a known quantity"),
    ],
)
def test_bad_input_names_its_cause(hot, changes, cause):
    with pytest.raises(hxopt.CaseError, match=cause):
        hxopt.rate(cooler(hot, **changes))


def test_too_little_air_is_a_verdict_and_no_error():
    r = hxopt.rate(cooler(hot_stream__outlet_temperature="35 C"))
    assert r.verdict == "too small" and "unreachable" in codes(r)


def test_a_design_does_not_depend_on_its_company():
    varied = {"rows": [3, 6, 2], "tube_passes": [3, 4, 5], "air.altitude": [0.0, 1500.0, 0.0], "bays": [1, 2, 1]}
    table = hxopt.evaluate(cooler(), **varied)
    alone = hxopt.rate(cooler(rows=6, tube_passes=4, air__altitude="1500 m", bays=2))
    assert table["duty"][1] == pytest.approx(alone["duty"], rel=1e-9) and "more than the rows" in table["reason"][2]


def test_every_quantity_gets_a_value():
    priced = {"costs__heat_value": "0.1 EUR/kWh"}
    gas = WATER | {"fluid": "Nitrogen", "mass_flow": "3 kg/s"}
    steam = {"fluid": "Water", "mass_flow": "1 kg/s", "inlet_pressure": "1 bar", "inlet_temperature": "300 C"}
    cases = cooler(**TARGET, **priced), cooler(gas), cooler(steam | {"phase_change": True})
    rated = [hxopt.rate(case).to_dict()["values"] for case in cases]
    unknown = [name for name in rated[0] if all(x[name] is None for x in rated)]
    assert [name for name in unknown if "mixture" not in name] == ["cold_saturation_shift"]


def test_a_point_with_its_own_altitude_reads_back():
    points = [{"name": "up", "air": {"altitude": "1000 m"}, "hot_stream": {"mass_flow": "50 %"}}]
    case = hxopt.load_case(tomllib.loads(to_toml(cooler(air__inlet_pressure="1 bar", operating_points=points))))
    (up,) = hxopt.rate(case).operating_points
    assert (up["shell_inlet_pressure"], up["tube_mass_flow"]) == pytest.approx((89875, 20), rel=1e-4)


def test_the_passes_of_a_wet_gas_are_free_and_those_of_a_condenser_are_counted():
    little, much = (
        hxopt.rate(cooler(STEAM | {"mass_flow": f"{x} kg/s", "inlet_pressure": "60 bar"}, tube_length="2 m"))
        for x in (40, 2)
    )
    assert little["tube_outlet_quality"] > 0.9 and np.isnan(little["two_phase_passes"])
    assert much["two_phase_passes"] == 2
