"""Every bundled case with a geometry rates as it did in release 5491a61, which wrote the stored figures."""

import json
from fnmatch import fnmatch

import pytest
from helpers import DATA, ROOT

import hxopt

# Wrong results corrected on purpose: (unit, quantity, why). Names may hold a *; each unit named must really differ.
CORRECTED: list[tuple[str, str, str]] = [
    (unit, quantity, why)
    for why, units, quantities in [
        (
            "a tube sheet corrodes on both faces, and must then still seat its tubes",
            "butane* flue* hewitt* *oil_cooler msre* orc_preheater* serth* taborek* u_tube* chiller kettle propanol* "
            "kerosene*",
            "tube_sheet_thickness overall_tube_length cost_tube* *mass cost lifetime_cost budget_price*",
        ),
        (
            "a girth flange must be rigid, and has a hub where that is lighter",
            "butane* msre* orc_* chiller kettle refrigerant* propanol* methanol* kerosene*",
            "flange_* cost_flanges *mass cost lifetime_cost budget_price*",
        ),
        ("the same", "steam_heater", "cost_flanges *mass cost lifetime_cost budget_price*"),
        ("a hub takes room beside a nozzle", "msre* steam_heater kerosene*", "nozzle_room_ratio"),
        (
            "nozzle flanges and floating heads follow the girth flanges",
            "orc_* kettle propanol* kerosene*",
            "cost_extras",
        ),
        (
            "it follows the tube sheets and the flanges",
            "butane* long_oil* mill_oil* msre* orc_* vapour_heater* kettle propanol* methanol* kerosene*",
            "thickness_ratio",
        ),
        ("TEMA's least wall goes by a kettle's bore, not its port", "kettle", "shell_thickness cost_shell cost_covers"),
        ("ht misprints one baffle of TEMA's table CB-4.41", "orc_condenser", "baffle_thickness cost_baffles"),
        ("vibration goes by the pitch velocity at 45° and 60° too", "shah* vapour_heater*", "vibration_ratio vortex_*"),
        ("the same", "vapour_heater*", "acoustic_ratio"),
        ("condensate floods the lowest tubes", "butane* steam_heater propanol* orc_condenser", "*"),
        ("the default uncertainties were narrower than the comparisons support", "*", "*_p?0 [cd]o[nu][fb]*"),
    ]
    for unit in units.split()
    for quantity in quantities.split()
]
ROUNDING = 2e-5  # the zones are worked in single precision

# Each unit has its case `file`, the `changes` that give it a geometry if it has none, and the `figures` of each point.
UNITS = json.loads((DATA / "figures-5491a61.json").read_text("utf-8"))


def figures(file, changes):
    rating = hxopt.rate(hxopt.load_case(ROOT / file, changes))
    return [point.to_dict()["values"] for point in (rating, *rating.operating_points)]


def agree(today, released):
    return today == (pytest.approx(released, rel=ROUNDING, abs=1e-12) if isinstance(released, float) else released)


@pytest.mark.parametrize("name", UNITS)
def test_it_rates_as_released(name):
    unit = UNITS[name]
    differing = {
        quantity: (released, today[quantity])
        for today, stored in zip(figures(unit["file"], unit["changes"]), unit["figures"], strict=True)
        for quantity, released in stored.items()
        if not agree(today[quantity], released)
    }
    corrected = [pattern for units, pattern, _ in CORRECTED if fnmatch(name, units)]
    assert {x: pair for x, pair in differing.items() if not any(fnmatch(x, pattern) for pattern in corrected)} == {}
    assert [pattern for pattern in corrected if not any(fnmatch(x, pattern) for x in differing)] == []
