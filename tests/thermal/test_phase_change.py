import math
from collections import Counter

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from helpers import CONFIGS, DATA, broken, codes, dotted, liquid, same_figures
from two_phase_cases import random_geometries, random_service

import hxopt
from hxopt.documents.report import design_data
from hxopt.documents.shell_and_tube.datasheet import datasheet_rows
from hxopt.figures.display import Display
from hxopt.figures.shell_and_tube import profiles
from hxopt.figures.shell_and_tube.setting_plan import SettingPlan

TUBES = {"tube_diameter": "20 mm", "tube_wall": "1.6 mm", "pitch_ratio": 1.3, "baffle_cut": "30 %"}
# The hot stream's side, the bore, the tube length, the passes and the baffle spacing.
UNITS = {
    "steam_heater": ("shell", 0.35, 3.5, 2, 0.35),
    "orc_evaporator": ("shell", 1.0, 7.0, 1, 0.7),
    "orc_condenser": ("shell", 2.0, 9.0, 2, 1.6),
    "vacuum_condenser": ("shell", 1.3, 2.0, 2, 0.6),
    "refrigerant_condenser": ("shell", 0.5, 4.0, 2, 0.3),
    "chiller": ("shell", 0.45, 4.0, 2, 0.3),
    "kettle": ("tube", 0.45, 3.0, 2, 0.7),
}
KEYS = ("hot_side", "shell_diameter", "tube_length", "tube_passes", "baffle_spacing")


def source(name):
    return next(path for folder in (CONFIGS, DATA / "two_phase") if (path := folder / f"{name}.toml").exists())


def unit(name, **changes):
    sizes = {key: f"{x} m" if isinstance(x, float) else x for key, x in zip(KEYS, UNITS[name], strict=True)}
    case = hxopt.load_case(source(name), TUBES | sizes | ({"shell_type": "X"} if "vacuum" in name else {}))
    return hxopt.load_case(case, dotted(changes))


def coolprop_duty(figures, side, fluid):
    def enthalpy(end):
        pressure, temperature, x = (figures[f"{side}_{end}_{name}"] for name in ("pressure", "temperature", "quality"))
        bubble, dew = (PropsSI("T", "P", pressure, "Q", own, fluid) for own in (0, 1))
        if 0 < x < 1 or bubble - 1e-3 < temperature < dew + 1e-3:
            return (1 - x) * PropsSI("H", "P", pressure, "Q", 0, fluid) + x * PropsSI("H", "P", pressure, "Q", 1, fluid)
        return PropsSI("H", f"P|{'gas' if x else 'liquid'}", pressure, "T", temperature, fluid)

    return figures[f"{side}_mass_flow"] * abs(enthalpy("outlet") - enthalpy("inlet"))


@pytest.mark.parametrize("name", UNITS)
def test_a_sized_unit_meets_its_stated_outlets_and_coolprop_s_balance(name):
    sized = hxopt.size(unit(name))
    assert sized["overdesign"] == pytest.approx(0, abs=1e-3)
    for side in ("shell", "tube"):
        stream = getattr(sized.case, f"{side}_side")
        assert coolprop_duty(sized, side, stream.fluid.coolprop) == pytest.approx(sized["duty"], rel=1e-3)
        if stream.outlet_quality is not None:
            assert sized[f"{side}_outlet_quality"] == pytest.approx(stream.outlet_quality, abs=1.5e-3)
        if stream.outlet_temperature:
            assert sized[f"{side}_outlet_temperature"] == pytest.approx(stream.outlet_temperature, abs=0.1)
    for whole in ("duty", "area"):
        assert sum(sized[f"{x}_{whole}"] for x in ("liquid", "two_phase", "vapour")) == pytest.approx(
            sized[whole], 1e-5
        )
    assert hxopt.rate(sized.to_case()).verdict == "sufficient"


@pytest.mark.parametrize(
    ("name", "published", "tolerance"), [("propanol_condenser", 76.0, 0.25), ("pentane_condenser", 60.5, 0.35)]
)
def test_kern_s_condensers_need_about_his_clean_area(name, published, tolerance):
    assert hxopt.rate(source(name))["required_area"] == pytest.approx(published, rel=tolerance)


def test_with_given_films_a_condenser_and_subcooler_is_two_counterflow_exchangers():
    own = liquid(4000) | {
        "saturation_temperature": "100 degC",
        "latent_heat": "400 kJ/kg",
        "vapour_density": "900 kg/m3",
    }
    own |= {"vapour_specific_heat": "4 kJ/(kg K)", "vapour_conductivity": "0.03 W/(m K)", "vapour_viscosity": "0.01 cP"}
    stream = {"inlet_pressure": "20 bar", "film_coefficient": "2000 W/(m2 K)"}
    case = {
        "hot_stream": stream
        | {"fluid": own, "mass_flow": "1 kg/s", "inlet_quality": 1, "outlet_temperature": "60 degC"},
        "cold_stream": stream | {"fluid": liquid(4000), "mass_flow": "3 kg/s", "inlet_temperature": "20 degC"},
        "geometry": TUBES
        | {"shell_diameter": "0.3 m", "tube_length": "4 m", "baffle_spacing": "60 mm", "tube_passes": 1},
    }
    between, outlet = 20 + 160 / 12, 20 + 560 / 12

    def conductance(duty, one, other):
        return duty * math.log(one / other) / (one - other)

    needed = conductance(160e3, 60 - 20, 100 - between) + conductance(400e3, 100 - between, 100 - outlet)
    for side in ("shell", "tube"):
        rating = hxopt.rate(hxopt.load_case(case, {"hot_side": side}))
        assert rating["required_area"] * rating["overall_coefficient"] == pytest.approx(needed, rel=2e-3)


def test_a_stream_that_may_change_phase_and_does_not_is_rated_as_before():
    hot = {"fluid": "Water", "mass_flow": "12 kg/s", "inlet_temperature": "120 degC", "inlet_pressure": "4 bar"}
    plain = unit("steam_heater", hot_stream=hot, shell_nozzle="100 mm")
    free = hxopt.rate(hxopt.load_case(plain, {"hot_stream.phase_change": True, "cold_stream.phase_change": True}))
    for name, expected in hxopt.rate(plain).items():
        if name in ("duty", "required_area", "shell_pressure_drop", "tube_pressure_drop", "vibration_ratio"):
            assert free[name] == pytest.approx(expected, rel=0.02), name


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("refrigerant_condenser", {}),
        ("refrigerant_condenser", {"hot_side": "tube"}),
        ("orc_evaporator", {}),
        ("orc_evaporator", {"hot_side": "tube", "shell_diameter": "1.6 m", "tube_passes": 4}),
    ],
)
def test_nothing_jumps_as_a_boundary_moves_through_the_cells(name, changes):
    side = "shell" if (changes.get("hot_side") == "tube") == (name == "orc_evaporator") else "tube"
    case = unit(name, **changes)
    table = hxopt.evaluate(case, cleanliness=np.linspace(0.1, 1, 300))
    quality = table[f"{side}_outlet_quality"]
    assert 0 < quality.iloc[0] < 1  # too little area leaves two phases
    assert quality.iloc[-1] in (0, 1)
    for figure in ("duty", f"{side}_pressure_drop", "two_phase_area", "required_area", "vibration_ratio"):
        steps = np.abs(np.diff(table[figure]))
        around = np.maximum(steps[:-2], steps[2:])
        assert (steps[1:-1] < 1.5 * around + 1e-3 * table[figure].max()).all(), figure


def test_random_designs_converge_and_balance():
    reasons = Counter()
    for seed in range(8):
        random = np.random.default_rng(seed)
        case = hxopt.load_case(random_service(random))
        table = hxopt.evaluate(case, **random_geometries(random, 70))
        rated = table[table["duty"].notna()]
        reasons += Counter(rated=len(rated), lost=int(table["reason"].str.contains("converge").sum()))
        for side in ("shell", "tube"):
            for _, row in rated.head(6).iterrows() if (fluid := getattr(case, f"{side}_side").fluid.coolprop) else ():
                assert coolprop_duty(row, side, fluid) == pytest.approx(row["duty"], rel=1e-3)
    assert reasons["rated"] > 400
    assert reasons["lost"] <= 0.005 * reasons["rated"]


def test_a_design_does_not_depend_on_its_company():
    case, lengths = unit("orc_evaporator", hot_side="tube"), [3.0, 6.0, 12.0]
    together = hxopt.evaluate(case, tube_length=lengths, shell_type=["E", "X", "J"])
    assert same_figures(hxopt.evaluate(case, tube_length=6.0, shell_type="X").iloc[0], together.iloc[1].to_dict())


def test_a_pinch_inside_is_found_and_pressure_drop_moves_it():
    with pytest.raises(hxopt.NoSolution, match=r"cross inside the exchanger.*pinch allows"):
        hxopt.rate(unit("refrigerant_condenser", cold_stream__outlet_temperature="45 degC"))
    warm = {"cold_stream__outlet_temperature": "41 degC", "tube_passes": 1, "hot_side": "tube", "tube_length": "30 m"}
    wide, narrow = (hxopt.rate(unit("refrigerant_condenser", **warm, tube_nozzle=x)) for x in ("200 mm", "45 mm"))
    ends = (
        narrow["tube_inlet_temperature"] - narrow["shell_outlet_temperature"],
        narrow["tube_outlet_temperature"] - 300.15,
    )
    assert narrow["minimum_approach"] < 2 < min(ends)
    assert narrow["duty"] < 0.99 * wide["duty"]


def test_a_kettle_cannot_superheat_and_shows_the_rest_as_overdesign():
    steam = {"hot_stream__outlet_quality": None, "hot_stream__mass_flow": "2 kg/s", "cold_stream__outlet_quality": 1}
    big = hxopt.rate(unit("kettle", **steam, shell_diameter="0.7 m", bundle="u-tube"))
    assert (big["shell_outlet_quality"], big["tema_type"]) == (1, "BKU")
    assert big["duty"] == pytest.approx(big["target_duty"], rel=5e-4)
    assert big["vapour_area"] == pytest.approx(big["area"] - big["required_area"], rel=2e-3)
    assert big["kettle_diameter"] >= big["shell_diameter"] + 0.3
    assert "dry_out" in codes(big)
    assert [n.facing for n in SettingPlan(big, Display("metric")).nozzles[:4]] == [
        -1,
        1,
        -1,
        1,
    ]  # feed, vapour, liquid, steam
    with pytest.raises(hxopt.NoSolution, match="cannot superheat"):
        hxopt.rate(unit("kettle", cold_stream__outlet_temperature="70 degC", cold_stream__phase_change=True))


def test_each_hazard_has_its_rule_or_warning():
    assert "critical_flux_ratio" in broken(hxopt.rate(unit("kettle", hot_stream__inlet_pressure="20 bar")))
    assert "dry_out" in codes(hxopt.rate(unit("chiller", tube_length="6 m")))
    assert "vacuum_lost" in codes(hxopt.rate(unit("vacuum_condenser", shell_nozzle="460 mm")))
    blend = {"hot_stream__fluid": "R407C", "hot_stream__inlet_pressure": "18 bar"}
    assert hxopt.rate(unit("refrigerant_condenser", **blend))["mixture_resistance"] > 0
    assert "impingement" in codes(hxopt.rate(unit("steam_heater", impingement="none")))


def test_a_condenser_is_built_for_its_vapour_and_its_vacuum():
    steam = hxopt.rate(unit("steam_heater"))
    assert steam["impingement"] == "plate"
    assert steam["shell_inlet_nozzle"] > 2 * steam["shell_outlet_nozzle"]
    velocity = steam["shell_mass_flow"] / PropsSI("D", "P", 4e5, "Q", 1, "Water") / steam["crossflow_area"]
    assert 0.4 * velocity < steam["vibration_ratio"] * steam["critical_velocity"] < velocity
    thin = hxopt.rate(unit("vacuum_condenser", tube_length="8 m", construction__shell_thickness="6 mm"))
    assert thin["thickness_ratio"] > 1.2


def test_own_data_give_what_coolprop_does():
    def of(key, quality):
        return PropsSI(key, "P", 5.84e5, "Q", quality, "n-Butane")

    own = {"saturation_temperature": f"{of('T', 0)} K", "latent_heat": f"{of('H', 1) - of('H', 0)} J/kg"}
    own |= {"critical_pressure": "37.96 bar", "surface_tension": f"{of('I', 0)} N/m"}
    units = {"density": "D kg/m3", "specific_heat": "C J/(kg K)", "conductivity": "L W/(m K)", "viscosity": "V Pa s"}
    for name, words in units.items():
        own |= {name: f"{of(words[0], 0)}{words[1:]}", f"vapour_{name}": f"{of(words[0], 1)}{words[1:]}"}
    cases = unit("kettle", cold_stream__fluid=own), unit("kettle")
    mine, theirs = (hxopt.evaluate(x, **{"cold_stream.inlet_pressure": [5.84e5, 5.4e5]}) for x in cases)
    for name in ("required_area", "target_duty", "shell_outlet_temperature"):
        assert mine[name].tolist() == pytest.approx(theirs[name].tolist(), rel=0.015)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"hot_stream__inlet_temperature": "150 degC"}, "hot_stream.inlet_quality goes with either"),
        ({"hot_stream__inlet_pressure": "300 bar"}, "hot_stream.inlet_quality cannot be"),
        ({"hot_stream__inlet_pressure": "0.02 bar"}, "must be above the cold_stream's: they enter at"),
        ({"hot_stream__inlet_quality": 0.2, "hot_stream__outlet_quality": 0.6}, "outlet_quality = 0.6 cannot be"),
        ({"hot_stream__outlet_temperature": "143.725 degC"}, "give an outlet_quality"),
        ({"hot_stream__fluid": "MEG-30%"}, "has data for one phase only"),
        ({"shell_type": "K"}, "is a kettle, so hot_stream must boil"),
    ],
)
def test_bad_input_names_its_key(changes, words):
    with pytest.raises(hxopt.CaseError, match=words):
        hxopt.rate(unit("steam_heater", **changes))


def test_the_documents_show_the_zones_and_both_phases():
    rating = hxopt.size(unit("refrigerant_condenser"))
    zones = profiles.zones(rating)
    assert [zone.name for zone in zones] == ["desuperheating", "condensing", "subcooling"]
    assert zones[0].stop == pytest.approx(rating["vapour_duty"], rel=0.01)
    rows = {row[0].value: [cell.value for cell in row[2:4]] for row in datasheet_rows(rating, "si")}
    assert rows["Vapour or gas"] == pytest.approx([2.5, math.nan], nan_ok=True)
    assert rows["Liquid"] == pytest.approx([math.nan, 2.5], nan_ok=True)


@pytest.mark.parametrize("hot_side", ["shell", "tube"])
@pytest.mark.parametrize("name", ["steam_heater", "orc_evaporator"])
def test_the_report_is_made_whichever_side_changes_phase(name, hot_side):
    (shown,) = design_data(hxopt.rate(unit(name, hot_side=hot_side)), "metric")["designs"]
    assert "S1 in" in str(shown)


def test_a_refrigerant_s_standstill_pressure_is_held_against_its_design_pressure():
    warm = PropsSI("P", "T", 311.15, "Q", 0, "R134a")
    for share, warns in ((0.98, True), (1.02, False)):
        rating = hxopt.rate(unit("chiller", cold_stream__design_pressure=f"{share * warm} Pa"))
        assert ("standstill" in codes(rating)) == warns
    assert "standstill" in codes(hxopt.rate(unit("chiller")))
    assert "standstill" not in codes(hxopt.rate(unit("steam_heater")))


def test_ammonia_on_copper_and_slow_cooling_water_are_warned_of():
    ammonia = {
        "hot_stream__fluid": "Ammonia",
        "hot_stream__inlet_pressure": "16 bar",
        "hot_stream__mass_flow": "0.4 kg/s",
    }
    for metal, warns in (("copper", True), ("carbon-steel", False)):
        rating = hxopt.rate(unit("refrigerant_condenser", construction__tube_material=metal, **ammonia))
        assert ("corrosion" in codes(rating)) == warns
    for bore, warns in ((1.2, True), (0.4, False)):
        sizes = {"shell_diameter": f"{bore} m", "baffle_spacing": f"{bore / 2} m"}
        assert ("slow_water" in codes(hxopt.rate(unit("refrigerant_condenser", hot_side="tube", **sizes)))) == warns
