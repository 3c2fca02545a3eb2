import ht
import numpy as np
import pytest
from fluids.piping import nearest_pipe, schedule_lookup
from helpers import CONFIGS, codes, plain

import hxopt
from hxopt.case.write import to_dict
from hxopt.exchangers.flange_classes import flange_class
from hxopt.exchangers.standards import CHANNEL_LENGTHS, PLATES, catalogue, nominal_size, pipe_bores

PLATE_PARTS = ["tube_sheet_thickness", "baffle_thickness", "flange_thickness", "cover_thickness"]
SCHEDULES = [
    (di / 1e3, t / 1e3) for _, bores, _, walls in schedule_lookup.values() for di, t in zip(bores, walls, strict=True)
]
BORES = [bore for bore, _ in SCHEDULES]


def rate(**changes):
    return hxopt.rate(plain(format=2, **changes))


def among(values, stock):
    return np.isclose(np.asarray(values)[..., None], stock, rtol=0, atol=1e-9).any(axis=-1).all()


@pytest.mark.parametrize("sizes", ["metric", "us"])
@pytest.mark.parametrize("pressure", ["3 bar", "40 bar", "120 bar"])
def test_every_size_is_in_a_catalogue(sizes, pressure):
    case = plain(format=2, construction__sizes=sizes, shell_side__inlet_pressure=pressure)
    bores = [x for x in catalogue("shell_diameter", "tema") if 0.15 < x < 1.3]
    table = hxopt.evaluate(case, shell_diameter=bores)
    assert among(table[PLATE_PARTS], PLATES[sizes]) and among(table["channel_length"], CHANNEL_LENGTHS[sizes])
    assert among(table[[f"{x}_{y}_nozzle" for x in ("shell", "tube") for y in ("inlet", "outlet")]], BORES)
    assert (table["thickness_ratio"] <= 1).all()
    for bore, wall, channel in table[["shell_diameter", "shell_thickness", "channel_thickness"]].to_numpy():
        assert among(wall, PLATES[sizes]) if bore > 0.6 else np.isclose(SCHEDULES, (bore, wall)).all(axis=1).any()
        assert channel == wall or among(channel, PLATES[sizes])


def test_a_pipe_that_is_too_thin_gives_way_to_a_heavier_one_of_its_size():
    _, bore, outside, _ = nearest_pipe(NPS=16, schedule="STD")
    rating = rate(shell_diameter=f"{bore} m", shell_side__inlet_pressure="120 bar")
    assert rating["shell_diameter"] + 2 * rating["shell_thickness"] == pytest.approx(outside, abs=1e-4)
    assert rating["shell_diameter"] < bore - 0.01 and "heavier_pipe" in codes(rating)
    again = rate(shell_diameter=f"{rating['shell_diameter']} m", shell_side__inlet_pressure="120 bar")
    assert again["cost"] == pytest.approx(rating["cost"]) and "heavier_pipe" not in codes(again)


def test_tema_s_least_walls_are_the_inch_plates_that_they_stand_for():
    light = {"shell_diameter": "700 mm", "shell_side__inlet_pressure": "3 bar", "construction__sizes": "us"}
    walls = [rate(**light, construction__tema_class=x)["shell_thickness"] / 0.0254 for x in "CR"]
    assert walls == pytest.approx([5 / 16, 3 / 8])


def test_nozzles_have_a_size_and_a_class():
    bar, celsius = np.array([[19, 20], [19, 200], [45, 200], [140, 100], [500, 20]], float).T
    classes = flange_class(bar * 1e5, celsius + 273.15, np.full(5, 240e6))
    assert classes[:4].tolist() == [150, 300, 600, 1500] and np.isnan(classes[4])
    assert [nominal_size(x, "metric") for x in (0.0525, 0.1541, 1.5)] == ["DN 50", "DN 150", "DN 1500"]
    assert nominal_size(0.3048, "us") == "NPS 12"


def test_an_expansion_joint_is_fitted_and_priced_beyond_50_k():
    hot = {"shell_side__inlet_temperature": "300 degC", "shell_side__fouling": "0.0005 m2K/W"}
    fitted, bare = rate(**hot), rate(**hot, construction__expansion_joint="none")
    assert [x["expansion_joints"] for x in (fitted, bare, rate(), rate(**hot, bundle="u-tube"))] == [1, 0, 0, 0]
    assert fitted["cost"] > bare["cost"] and "expansion_joint" in codes(bare) - codes(fitted)


def test_the_tema_type_follows_bundle_shell_and_cleaning():
    cases = [{}, {"bundle": "u-tube", "shell_type": "F"}, {"bundle": "floating"}, {"tube_side__cleaning": "mechanical"}]
    assert [rate(**x)["tema_type"] for x in cases] == ["BEM", "BFU", "AES", "AEL"]
    assert hxopt.rate(plain())["tema_type"] == "AEL"


def test_a_bore_ratio_takes_the_place_of_the_wall():
    table = hxopt.sweep(plain(), bore_ratio=[0.7, 0.8])
    assert table["tube_bore"].tolist() == pytest.approx([0.0133, 0.0152])
    assert rate(bore_ratio=0.8)["tube_wall"] == pytest.approx(0.0019)


def test_the_datasheet_s_keys_are_kept():
    case = plain(datasheet__item="E-101", datasheet__revision=2)
    assert to_dict(hxopt.load_case(to_dict(case)))["datasheet"] == {"item": "E-101", "revision": "2"}


@pytest.mark.parametrize(("bore", "wall"), [("387 mm", 9.53e-3), ("15.25 in", 9.53e-3), ("387.14 mm", 34.93e-3)])
def test_a_rounded_bore_means_the_usual_pipe_and_not_a_heavy_one_of_the_next_size(bore, wall):
    assert rate(shell_diameter=bore)["shell_thickness"] == pytest.approx(wall, abs=1e-5)


def test_a_pick_is_made_of_sizes_that_are_sold():
    pick = hxopt.design(CONFIGS / "water_water.toml", effort=0.05).pick
    pipes = [bore for bore, wall in SCHEDULES if np.isclose(wall, pick.shell_thickness, atol=1e-5)]
    rolled = among(pick.shell_diameter, catalogue("shell_diameter", "metric")) and among(
        pick.shell_thickness, PLATES["metric"]
    )
    assert rolled or np.isclose(pipes, pick.shell_diameter, atol=1e-5).any()
    assert all(among(pick[x], catalogue(x, "metric")) for x in ("tube_diameter", "tube_wall", "overall_tube_length"))
    assert among(pick[PLATE_PARTS].to_numpy(float), PLATES["metric"])
    assert among([pick.shell_nozzle, pick.tube_nozzle], pipe_bores())


@pytest.mark.parametrize("inches", [1, 1.25, 2])
def test_a_large_steel_tube_needs_the_lightest_gauge_that_tema_lists(inches):
    lightest = max(ht.hx.TEMA_tubing[inches])
    ratios = [
        rate(tube_diameter=f"{inches} in", tube_wall=f"{gauge} BWG")["tube_stress_ratio"]
        for gauge in (lightest, lightest + 1)
    ]
    assert ratios[0] <= 1 < ratios[1]
