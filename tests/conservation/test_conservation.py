"""Every check on every case of `conservation_cases`. The truth is CoolProp's and `ht`'s, never hxopt's own tables."""

import math
from functools import cache, cached_property
from itertools import compress
from typing import NamedTuple

import ht
import numpy as np
import pytest
from conservation_cases import CASES, FAULTS
from CoolProp.CoolProp import PropsSI
from flash import hot_and_cold
from helpers import liquid

import hxopt

SIDES, PHASES = ("shell", "tube"), ("liquid", "two_phase", "vapour")
TABLES = 2e-3  # of the duty: what a table of properties may miss
# The share by which a result may leave its trend when an input changes by 0.1 %.
JUMPS = {"duty": 2e-3, "shell_pressure_drop": 0.01, "tube_pressure_drop": 0.01, "cost": 0.01}
# What is counted or chosen from a list. A result may jump where one of these does.
STEPS = ["tube_inlet_nozzle", "tube_outlet_nozzle", "tube_sheet_thickness"]


class Kind(NamedTuple):
    films: dict  # given ones
    short: dict  # a unit that is far from its pinch
    varied: tuple  # the last is the pitch
    steps: list
    phased: tuple  # the sides whose phases are reported


SHELL_AND_TUBE = Kind(
    {"shell_side.film_coefficient": "1500 W/m2K", "tube_side.film_coefficient": "2000 W/m2K"},
    {"geometry.tube_length": "1.6 m", "geometry.baffle_spacing": "150 mm"},
    ("shell_mass_flow", "tube_mass_flow", "tube_length", "pitch_ratio"),
    [
        *STEPS,
        *("tube_count", "baffle_count", "impingement", "bend_supports", "expansion_joints", "tie_rods"),
        *("shell_inlet_nozzle", "shell_outlet_nozzle", "pass_lane_ratio"),  # the lane follows the plate between passes
    ],
    SIDES,
)
AIR_COOLER = Kind(
    {"air.film_coefficient": "50 W/m2K", "hot_stream.film_coefficient": "2000 W/m2K"},
    {"geometry.tube_length": "3 m"},
    ("face_velocity", "hot_stream.mass_flow", "tube_length", "tube_pitch"),
    [*STEPS, "inlet_nozzles", "fan_diameter", "motor_power"],
    ("tube",),
)


class Rated:
    def __init__(self, data, changes=None):
        self.data, self.case = data, hxopt.load_case(data, changes)
        self.rating = rating = hxopt.rate(self.case)
        self.duty = rating["duty"]
        self.hot, self.cold = hot_and_cold(data, rating)
        self.span = self.hot.temperatures[0] - self.cold.temperatures[0]
        self.kind = AIR_COOLER if "air" in data else SHELL_AND_TUBE
        self.shell_type = rating.get("shell_type")
        one_pass = rating["tube_passes"] == 1 and self.shell_type == "E"
        self.co_current = one_pass and rating["tube_inlet"].startswith("near")
        self.counterflow, self.pool = one_pass and not self.co_current, self.shell_type == "K"

    @cached_property
    def curves(self):
        """The hot and the cold stream's temperatures in counterflow, from the hot end."""
        cold = self.cold.pressures[[1, 1]] if self.pool else self.cold.pressures
        return self.hot.curve(-self.duty, points=101), self.cold.curve(self.duty, cold, points=101)[::-1]


@cache
def rated(name):
    return Rated(CASES[name])


def each_enthalpy_change_is_the_duty(unit):
    for stream, gain in ((unit.hot, -unit.duty), (unit.cold, unit.duty)):
        assert stream.mass_flow * np.diff(stream.enthalpies)[0] == pytest.approx(gain, rel=TABLES), stream.side
        assert unit.rating[f"{stream.side}_duty"] == pytest.approx(unit.duty, rel=1e-6)
        assert stream.temperatures[1] == pytest.approx(
            stream.temperature(gain, stream.pressures[1]), abs=1e-3 * unit.span
        )


def entropy_rises(unit):
    assert sum(stream.mass_flow * np.diff(stream.entropies)[0] for stream in (unit.hot, unit.cold)) > 0


def the_duty_is_within_the_pinch(unit):
    """No arrangement beats counterflow with each stream at whichever of its two pressures suits it."""
    hot = np.max([unit.hot.curve(-unit.duty, (p, p)) for p in unit.hot.pressures], axis=0)
    cold = np.min([unit.cold.curve(unit.duty, (p, p)) for p in unit.cold.pressures], axis=0)
    assert unit.duty > 0 and (hot - cold[:: 1 if unit.co_current else -1]).min() > -1e-3 * unit.span


def the_closest_approach_agrees_with_a_flash(unit):
    hot, cold = unit.curves
    closest = hot[-1] - cold[0] if unit.co_current or unit.pool else (hot - cold).min()
    assert unit.rating["minimum_approach"] == pytest.approx(max(closest, 0), abs=5e-3 * unit.span)


def temperatures_on_the_way_agree_with_a_flash(unit):
    field, slack = unit.rating.field, 1e-3 * unit.span
    hot, cold = (getattr(field, f"{stream.side}_temperature") for stream in (unit.hot, unit.cold))
    on_hot, on_cold = unit.curves
    for cells in (hot, cold):
        assert on_cold.min() - slack <= cells.min() and cells.max() <= on_hot.max() + slack
    if unit.kind is AIR_COOLER:  # the air warms from row to row
        assert (hot > cold - slack).all() and (np.diff(cold, axis=2) > -slack).all()
    if unit.counterflow:  # then the two streams have passed the same heat in each compartment
        means = np.array([np.average(cells[0], axis=1, weights=field.row_tubes) for cells in (hot, cold)])
        fine = np.array([np.interp(np.linspace(0, 100, 4001), range(101), curve) for curve in unit.curves])
        assert np.hypot(*(means[:, :, None] - fine[:, None])).min(axis=1).max() < 0.01 * unit.span


def drops_add_up(unit):
    rating = unit.rating
    for side in SIDES:
        drop, bundle, nozzles = (rating[f"{side}_{part}pressure_drop"] for part in ("", "bundle_", "nozzle_"))
        assert drop == pytest.approx(rating[f"{side}_inlet_pressure"] - rating[f"{side}_outlet_pressure"])
        assert drop == pytest.approx(bundle + nozzles), side
        assert nozzles > 0 or (side, unit.kind) == ("shell", AIR_COOLER)
    names = ("air_bundle",) if unit.kind is AIR_COOLER else ("crossflow", "window", "end")
    parts = [rating[f"{part}_pressure_drop"] for part in names]
    assert sum(parts) == pytest.approx(rating["shell_bundle_pressure_drop"], rel=1e-5)


def resistances_add_up(unit):
    rating = unit.rating
    parts = {name.removeprefix("resistance_"): rating[name] for name in rating if name.startswith("resistance_")}
    assert min(parts.values()) >= 0
    assert sum(parts.values()) == pytest.approx(1 / rating["overall_coefficient"], rel=1e-4)
    ratio = rating["area"] / rating["bare_area"] * rating["tube_diameter"] / rating["tube_bore"]
    assert parts["shell_film"] == pytest.approx(1 / rating["shell_coefficient"])
    assert parts["tube_film"] == pytest.approx(ratio / rating["tube_coefficient"])
    assert parts["shell_fouling"] == pytest.approx(unit.case.shell_side.fouling)
    assert parts["tube_fouling"] == pytest.approx(ratio * unit.case.tube_side.fouling)


def areas_add_up(unit):
    rating = unit.rating
    if unit.kind is AIR_COOLER:
        length, tubes, plain = rating["tube_length"], rating["tubes_per_row"] * rating["rows"] * rating["bays"], False
    else:
        length = rating["tube_length"] + 0.3 * rating["bundle_diameter"] * (rating["bundle"] == "u-tube")
        tubes, plain = rating["tube_count"] * rating["shells"] * rating["parallel"], rating["fins"] == "none"
    assert rating["bare_area"] == pytest.approx(math.pi * rating["tube_diameter"] * length * tubes)
    assert (rating["area"] == pytest.approx(rating["bare_area"])) == plain
    assert rating.field.row_tubes.sum() == rating["tube_count"]
    for side in unit.kind.phased:
        areas = [rating[f"{side}_{phase}_area"] for phase in PHASES]
        assert min(areas) >= 0 and sum(areas) == pytest.approx(rating["area"], rel=1e-4), side


def the_phases_share_the_duty_as_a_flash_does(unit):
    for stream in (x for x in (unit.hot, unit.cold) if x.side in unit.kind.phased):
        duties = [unit.rating[f"{stream.side}_{phase}_duty"] for phase in PHASES]
        assert sum(duties) == pytest.approx(unit.duty, rel=1e-4)
        if not stream.changes_phase:
            assert duties[1] == 0
            continue
        # Where along its drop the stream meets saturation is open, so either pressure may hold.
        flashed = np.array([stream.heat_by_phase(pressure) for pressure in stream.pressures])
        for duty, bounds in zip(duties[::2], flashed.T[::2], strict=True):
            assert duty > bounds.min() - TABLES * unit.duty
            # One branch of a divided stream may pass saturation while their mixture does not.
            divided = stream.side == "shell" and unit.shell_type in ("J", "X")
            assert divided or duty < bounds.max() + TABLES * unit.duty


def costs_add_up(unit):
    rating = unit.rating
    parts = [rating[name] for name in rating if name.startswith("cost_")]
    assert min(parts) >= 0 and sum(parts) == pytest.approx(rating["cost"])
    assert rating["budget_price_low"] < rating["budget_price"] < rating["budget_price_high"]
    assert 0 < rating["mass"] < rating["flooded_mass"] and rating["cost"] < rating["lifetime_cost"]


def given_films_pass_what_counterflow_allows(unit):
    """ε-NTU for a real fluid: U A = ∫ dQ / ΔT in counterflow, and any other arrangement needs more."""
    given = Rated(unit.data, unit.kind.films | unit.kind.short)
    gaps = np.subtract(*given.curves)
    needed = given.duty * np.mean(np.diff(np.log(gaps)) / np.diff(gaps))
    share = needed / (given.rating["overall_coefficient"] * given.rating["area"])
    assert 0.99 * given.counterflow < share < 1.01, share


def closed_form(unit, ntu, r):
    """The shell stream's P in one shell."""
    shell_type, passes = unit.rating["shell_type"], unit.rating["tube_passes"]
    if shell_type == "J":
        return ht.temperature_effectiveness_TEMA_J(r, ntu, passes)
    if shell_type == "X":
        return in_series(ht.temperature_effectiveness_basic(r, ntu / passes, "crossflow"), r, passes)
    if shell_type == "F" or passes == 1:
        return ht.temperature_effectiveness_basic(r, ntu, "parallel" if unit.co_current else "counterflow")
    return ht.temperature_effectiveness_TEMA_E(r, ntu, passes)


def in_series(p, r, count):
    growth = ((1 - r * p) / (1 - p)) ** count
    return (growth - 1) / (growth - r)


def air_cooled_duty(rating, capacity):
    """`ht` has the closed forms for equal passes. Passes abreast act as one, and unequal ones lie between two forms."""
    span, rows = rating["tube_inlet_temperature"] - rating["shell_inlet_temperature"], rating["rows"]
    mean = (rating["shell_inlet_temperature"] + rating["air_outlet_temperature"]) / 2
    air = rating["air_mass_flow"] * PropsSI("C", "T", mean, "P", rating["shell_inlet_pressure"], "Air")
    ntu, passes = rating["overall_coefficient"] * rating["area"] / air, min(rating["tube_passes"], rows)
    forms = (passes, passes) if rating["last_pass_rows"] * passes == rows else (1, rows)
    return [air * span * ht.temperature_effectiveness_air_cooler(air / capacity, ntu, rows, x) for x in forms]


def given_films_meet_the_closed_form(unit):
    """The case's unit with constant properties: 100 °C in the tubes, and its air, 30 °C or a pool outside."""
    plain = {"fluid": liquid(), "mass_flow": "12 kg/s", "inlet_temperature": "100 C", "inlet_pressure": "20 bar"}
    if unit.kind is AIR_COOLER:
        rating = hxopt.rate(hxopt.load_case(unit.data | {"hot_stream": plain}, unit.kind.films))
        least, most = air_cooled_duty(rating, 48e3)
        assert 0.995 * least < rating["duty"] < 1.005 * most
        return
    shell = plain | {"mass_flow": "8 kg/s", "inlet_temperature": "30 C"}
    if unit.pool:
        shell = {"fluid": "Propane", "mass_flow": "8 kg/s", "inlet_pressure": "20 bar", "inlet_quality": 0}
    data = unit.data | {"shell_side": shell, "tube_side": plain}
    rating = hxopt.rate(hxopt.load_case(data, unit.kind.films | {"long_baffle": "insulated"}))
    conductance = rating["overall_coefficient"] * rating["area"]
    span = rating["tube_inlet_temperature"] - rating["shell_inlet_temperature"]
    if unit.pool:
        expected = 48e3 * span * -math.expm1(-conductance / 48e3)
    else:
        shells = rating["shells"]
        expected = 32e3 * span * in_series(closed_form(unit, conductance / 32e3 / shells, 2 / 3), 2 / 3, shells)
    assert rating["duty"] == pytest.approx(expected, rel=0.005)


def sizing_then_rating_leaves_no_overdesign(unit):
    target = 0.8 * unit.duty
    rating = hxopt.rate(hxopt.size(hxopt.load_case(unit.case, {"duty": f"{target} W"})).to_case())
    assert rating["overdesign"] == pytest.approx(0, abs=1e-3) and rating.verdict == "sufficient"
    assert rating["duty"] == pytest.approx(target, rel=1e-3)


def a_batch_equals_its_designs_one_by_one(unit):
    length, key = unit.rating["tube_length"], unit.kind.varied[-1]
    pitches = unit.rating[key] * np.array([1.4, 1.25, 1.3]) / 1.3
    typed = f"{pitches[0]} m" if key == "tube_pitch" else float(pitches[0])
    other = hxopt.rate(hxopt.load_case(unit.case, {"tube_length": f"{0.6 * length} m", key: typed}))
    batch = hxopt.evaluate(unit.case, tube_length=[0.6 * length, 1.3 * length, length], **{key: pitches})
    names = [name for name in batch.select_dtypes("number").dropna(axis=1, how="all") if name in other]
    assert {"duty", "cost", "shell_pressure_drop"} <= set(names)
    for row, alone in zip(batch[names].to_numpy(float)[::2], (other, unit.rating), strict=True):
        same = np.isclose(row, [alone[name] for name in names], rtol=1e-6, atol=0, equal_nan=True)
        assert list(compress(names, ~same)) == []


def a_small_change_has_a_small_effect_or_a_named_step(unit):
    """Each input rises by 12 % in steps of 1 %. The step that stands out most is then cut finer: a jump would stay."""
    varied = unit.kind.varied

    def changes(logs):
        """Of the results' logarithms, by [input, step, result]. Zero at a named step."""
        factors = np.exp(np.eye(len(varied))[:, :, None] * logs[None]).reshape(len(varied), -1)
        table = hxopt.evaluate(
            unit.case,
            **{x: unit.rating[x.replace("hot_stream.", "tube_")] * row for x, row in zip(varied, factors, strict=True)},
        )
        results = np.log(table[list(JUMPS)].abs().to_numpy()).reshape(*logs.shape, -1)
        steps = table[unit.kind.steps].fillna(0).to_numpy().reshape(*logs.shape, -1)
        named = (steps[:, 1:] != steps[:, :-1]).any(axis=2, keepdims=True)
        assert np.isfinite(results).all()
        return np.ma.array(np.diff(results, axis=1), mask=np.broadcast_to(named, results[:, 1:].shape)) / [
            *JUMPS.values()
        ]

    coarse = changes(np.tile(0.01 * np.arange(13), (len(varied), 1)))
    odd = np.abs(coarse - np.ma.median(coarse, axis=1, keepdims=True)).max(axis=2).argmax(axis=1)
    fine = changes(0.01 * (odd[:, None] + np.linspace(0, 1, 11)))
    off_trend = np.abs(fine - np.ma.median(fine, axis=1, keepdims=True)).max(axis=1).filled(0)
    assert [(varied[i], [*JUMPS][j], off_trend[i, j]) for i, j in np.argwhere(off_trend > 1)] == []


CHECKS = [
    each_enthalpy_change_is_the_duty,
    entropy_rises,
    the_duty_is_within_the_pinch,
    the_closest_approach_agrees_with_a_flash,
    temperatures_on_the_way_agree_with_a_flash,
    drops_add_up,
    resistances_add_up,
    areas_add_up,
    the_phases_share_the_duty_as_a_flash_does,
    costs_add_up,
    given_films_pass_what_counterflow_allows,
    given_films_meet_the_closed_form,
    sizing_then_rating_leaves_no_overdesign,
    a_batch_equals_its_designs_one_by_one,
    a_small_change_has_a_small_effect_or_a_named_step,
]


def pair(name, check):
    fault = FAULTS.get((name, check.__name__))
    marks = [pytest.mark.xfail(strict=True, raises=AssertionError, reason=fault)] if fault else []
    return pytest.param(name, check, id=f"{name}-{check.__name__}", marks=marks)


@pytest.mark.parametrize(("name", "check"), [pair(name, check) for name in CASES for check in CHECKS])
def test_conservation(name, check):
    check(rated(name))


def test_every_case_is_rated_and_is_what_it_stands_for():
    units = [rated(name) for name in CASES]
    assert sum(unit.duty > 0 for unit in units) == len(CASES) >= 161
    assert {unit.shell_type for unit in units} >= {*"EFJXK", None}
    for name, unit in zip(CASES, units, strict=True):
        assert not unit.rating["phase_margin"] < 0, name
        for stream in (unit.hot, unit.cold):
            assert (unit.rating.get(f"{stream.side}_two_phase_duty", 0) > 0.3 * unit.duty) == stream.changes_phase, name
    assert all(name in CASES and check in [x.__name__ for x in CHECKS] for name, check in FAULTS)
