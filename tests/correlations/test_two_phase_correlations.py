import fluids
import ht
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from hxopt.case.fluid import Fluid
from hxopt.case.material import bundled_materials
from hxopt.correlations import boiling, condensation, two_phase_flow
from hxopt.correlations.condensation import Saturated
from hxopt.exchangers.metal import Metal
from hxopt.exchangers.shell_and_tube.mechanical.kettle import kettle_diameter
from hxopt.exchangers.shell_and_tube.mechanical.thickness import against_collapse
from hxopt.fluids import table as column
from hxopt.fluids.library import Library
from hxopt.fluids.own_phases import reduced_pressure

R134A = Saturated(1147, 1498, 1.61e-4, 0.0747, 50.1, 163e3, 1.017 / 4.059, 0.0061)
BORE, FLUX = 0.016, 300.0
TUBE = {"m": FLUX * np.pi / 4 * BORE**2, "D": BORE, "rhol": 1147, "mul": 1.61e-4, "kl": 0.0747, "Cpl": 1498}
PRESSURES = {"P": 1.017e6, "Pc": 4.059e6}


@pytest.mark.parametrize("x", [0.05, 0.5, 0.95])
def test_the_tube_side_correlations_agree_with_ht(x):
    assert condensation.shah(R134A, FLUX, BORE, x) == pytest.approx(ht.Shah(x=x, **TUBE, **PRESSURES))
    flux = 4 * ht.Cooper(MW=102, Te=4, **PRESSURES)  # at which the pool has the superheat that ht is given
    expected = ht.Liu_Winterton(x=x, rhog=50.1, MW=102, Te=4, **TUBE, **PRESSURES)
    assert boiling.FlowBoiling.of(R134A, FLUX, BORE, x, 0.102).at(flux).coefficient == pytest.approx(expected)

    def drop(quality):
        return fluids.Muller_Steinhagen_Heck(TUBE["m"], quality, 1147, 50.1, 1.61e-4, 1.24e-5, BORE)

    assert two_phase_flow.muller_steinhagen_heck(drop(0), drop(1), x) == pytest.approx(drop(x))
    void = fluids.Zivi(x, 1147, 50.1)
    assert two_phase_flow.held_density(x, 1147, 50.1) == pytest.approx(fluids.density_two_phase(void, 1147, 50.1))


@pytest.mark.parametrize("reduced", [0.005, 0.3, 0.9])
def test_the_pool_correlations_agree_with_ht(reduced):
    pressure, nucleate = reduced * 4e6, boiling.mostinski(reduced, 4e6)
    bundle = 1.5 * ht.Montinsky(pressure, 4e6, q=2e4) + 250
    assert boiling.palen(boiling.BoilingFilm(nucleate * 2e4**0.7, 0.7), water=False).coefficient == pytest.approx(
        bundle
    )
    assert boiling.critical_flux(reduced, 4e6) == pytest.approx(ht.HEDH_Montinsky(pressure, 4e6))


def test_nusselt_s_tube_is_his_plate_with_another_constant():
    plate = ht.Nusselt_laminar(Tsat=313, Tw=308, rhog=50.1, rhol=1147, kl=0.0747, mul=1.61e-4, Hvap=163e3, L=BORE)
    assert condensation.nusselt(R134A, BORE, 5) == pytest.approx(plate * 0.728 / 0.943, rel=1e-3)
    rows = np.arange(1, 21)
    assert condensation.inundation(20) == pytest.approx(np.mean(rows ** (5 / 6) - (rows - 1) ** (5 / 6)))


def test_a_boiling_film_knows_its_own_steepness():
    flowing = boiling.FlowBoiling.of(R134A, FLUX, BORE, 0.3, 0.102)

    def pool(flux, boiling_range=0):
        return boiling.palen(boiling.thome(boiling.BoilingFilm(3 * flux**0.7, 0.7), flux, R134A, boiling_range), True)

    for film in (flowing.at, pool, lambda q: flowing.at(q, 8), lambda q: pool(q, 20)):
        slope = np.log(film(2.002e4).coefficient / film(2e4).coefficient) / np.log(1.001)
        assert film(2e4).steepness == pytest.approx(slope, rel=1e-3)


def test_the_shell_side_drops_end_at_each_phase_s_own():
    with np.errstate(divide="ignore"):
        assert two_phase_flow.crossflow(2, 90, np.array([0.0, 1.0]), True) == pytest.approx([2, 90])
    assert two_phase_flow.window(2, 90, np.array([0.0, 1.0]), False) == pytest.approx([2, 90])


@pytest.mark.parametrize(("name", "reduced"), [("Water", 4e-4), ("R1234yf", 0.92), ("R407C", 0.4)])
def test_the_table_agrees_with_coolprop_below_the_inlet_pressure(name, reduced):
    top = reduced * PropsSI("pcrit", name)
    boils = PropsSI("T", "P", top, "Q", 0, name)
    table, random = Library().phase_table(Fluid(coolprop=name), top, boils - 30, boils + 50), np.random.default_rng(1)
    pressure, away = top * random.uniform(0.7, 1, 40), 0.05 + 30 * random.random(40) ** 2
    latent = np.ptp(table.ends(column.ENTHALPY))
    for quality in (0, 1):
        temperature = PropsSI("T", "P", pressure, "Q", quality, name) + (2 * quality - 1) * away
        enthalpy = PropsSI("H", "P", pressure, "T", temperature, name)
        assert table.enthalpy(temperature, pressure) == pytest.approx(enthalpy, abs=5e-4 * latent)
        for own, key in ((column.DENSITY, "D"), (column.VISCOSITY, "V")):
            expected = PropsSI(key, "P", pressure, "T", temperature, name)
            assert table.at(own, enthalpy, pressure) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("name", ["Water", "R134a", "Propane", "Ammonia", "Toluene"])
def test_the_density_ratio_tells_the_reduced_pressure(name):
    reduced = np.array([0.003, 0.03, 0.2, 0.6])
    liquid, vapour = (PropsSI("D", "P", reduced * PropsSI("pcrit", name), "Q", x, name) for x in (0, 1))
    assert [reduced_pressure(x) for x in vapour / liquid] == pytest.approx(reduced, rel=0.3)


def test_a_kettle_has_its_freeboard_and_its_vapour_space():
    assert kettle_diameter(np.array([0.5, 0.5]), np.array([0, np.pi / 8])) == pytest.approx([0.75, 1.0], abs=0.011)


def test_the_wall_under_vacuum_holds_three_atmospheres_by_the_whole_formula():
    steel, warm = (Metal(bundled_materials(), np.zeros(1, int), *np.full((2, 1), np.nan)), np.array([300.0]))
    wall = against_collapse(np.array([2.0]), 5.0, 101325, steel, warm) / 2.0
    collapse = 2.42 * steel.modulus(warm) / 0.91**0.75 * wall**2.5 / (2.5 - 0.45 * wall**0.5)
    assert collapse == pytest.approx(3 * 101325, rel=0.02)
