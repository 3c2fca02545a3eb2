"""A stream that enters well below its table's pressure, as in a plant away from its design point."""

import numpy as np
import pytest

import hxopt
from hxopt.case.cycle import as_fluid
from hxopt.evaluation.rating import explained
from hxopt.fluids.flow import Service
from hxopt.fluids.library import Library
from hxopt.orc.built import flow_of
from hxopt.thermal.solver import solve
from hxopt.thermal.summary import Exchange


@pytest.mark.parametrize("shell_type", ["E", "J", "X"])
def test_a_condenser_does_the_same_with_a_table_of_twice_its_pressure(shell_type):
    geometry = {"shell_type": shell_type, "shell_diameter": "900 mm", "tube_diameter": "20 mm", "tube_wall": "1.6 mm"}
    geometry |= {"pitch_ratio": 1.25, "tube_length": "5 m", "baffle_spacing": "0.6 m", "hot_side": "shell"}
    geometry |= {"baffle_cut": "30 %"} if shell_type != "X" else {}
    vapour = {"fluid": "IsoButane", "mass_flow": "11 kg/s", "inlet_temperature": "65 C", "inlet_pressure": "4.7 bar"}
    water = {"fluid": "Water", "mass_flow": "110 kg/s", "inlet_temperature": "15 C", "inlet_pressure": "3 bar"}
    rating = hxopt.rate({"hot_stream": vapour | {"phase_change": True}, "cold_stream": water, "geometry": geometry})
    design, own = explained(rating), explained(rating).service.shell
    table = Library().phase_table(as_fluid("IsoButane"), 9.4e5, 340.0, 288.0)
    lower = flow_of(table, own.mass_flow, own.enthalpy, np.array([4.7e5]), 0.0)
    service = Service(lower, design.service.tube, design.service.target_duty)
    with np.errstate(all="ignore"):
        found = solve(design.unit, service, design.model, np.array([True]), Exchange)
    assert found.duty[0] == pytest.approx(rating["duty"], rel=1e-3)
