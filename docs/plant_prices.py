"""An air-cooled geothermal pick beside GEOPHIRES and GETEM, for docs/validation.md: python docs/plant_prices.py RUN

Each is for the pick's source and net electric power, without wells, in US dollars a kilowatt at a cost index of 800.
"""

import sys

import numpy as np
from CoolProp.CoolProp import PropsSI
from generate import table

import hxopt
from hxopt.cost.machines import DOLLARS_PER_EURO, INSTALLED

INDEX_2002, INDEX_2012 = 396, 585
DEAD_STATE = 283.15  # K
INDIRECT = 1.12 * 1.15  # as GEOPHIRES adds them
PARTS = "condenser", "turbine and generator", "the source's exchangers", "pumps"


def geophires(celsius, kilowatts):
    """Its subcritical ORC, before indirect costs and contingency."""
    cubic = np.polyval([-1.458333e-3, 0.76875, -134.7917, 10075], celsius)
    at_15_mw = cubic if celsius < 150 else 2231 - 2 * (celsius - 150)
    return at_15_mw * (kilowatts / 15e3) ** -0.06 * 800 / INDEX_2012


def getem(celsius, kilowatts, efficiency):
    """The price of each of the `PARTS`, and the installation factor. `efficiency` is by the second law.

    As the System Advisor Model has them, for a plant under 10 MW.
    """

    def curve(*coefficients):
        return np.polyval(coefficients, celsius)

    def scaled(price, *exponent):
        return price * (kilowatts / 1e4) ** (curve(*exponent) - 1)

    condenser = 47 + 11568490 * celsius**-2.350919
    condenser += np.exp(curve(5.657483e-6, -1.200635e-3, 5.950211e-3, 15.52712)) * efficiency ** np.exp(
        curve(-2.549939e-7, 2.77465e-4, -0.05107826, 3.582461)
    )
    own_use = curve(-5.32e-8, 4.24483e-5, -9.773661e-3, 0.796647619)
    gross = 1e4 * (1 + own_use * np.exp(efficiency * curve(5.52551e-6, -2.962545e-3, 0.497681317, -24.62889286)))
    machines = (7400 * gross**0.6 * max(gross / 11185.5, 1) ** 0.4 + 1800 * gross**0.67) / 1e4
    heaters = 5.95 + 2163827753 * celsius**-3.8105414
    heaters *= np.exp(efficiency * curve(4.24462e-6, -2.356472e-3, 0.4275955, -22.09917))
    pumps = curve(6.71e-4, -0.25379, 32.066071) * np.exp(efficiency * curve(-1.98e-4, 0.055929, -0.33297))
    prices = (
        condenser,
        scaled(machines, -2.0218e-6, 3.589091e-4, 0.6642),
        scaled(heaters, 2.0145e-6, -7.60473e-4, 1.01216),
        scaled(pumps, 3.872e-7, -1.9008e-4, 0.029802, -0.7779),
    )
    return np.array(prices) * 800 / INDEX_2002, 2.5365 * 1.02875 * (kilowatts / 1e3) ** -0.01226


def compare(run):
    pick, source = run.pick, run.case.cycle.source
    celsius, kilowatts = source.inlet_temperature - 273.15, pick.net_electric_power / 1e3
    h, s = (np.ptp(PropsSI(x, "T", [source.inlet_temperature, DEAD_STATE], "Q", 0, "Water")) for x in "HS")
    efficiency = pick.net_electric_power / (source.mass_flow * (h - DEAD_STATE * s))
    groups = {
        "air_cooler": ["condenser"],
        "machine": ["turbine", "generator"],
        "exchanger": ["preheater", "evaporator", "recuperator"],
        "pump": ["feed_pump", "source_pump"],
    }
    installed = np.array([sum(pick[f"{x}_investment"] for x in parts) for parts in groups.values()])
    installed *= DOLLARS_PER_EURO / kilowatts
    ours, (theirs, factor) = installed / [INSTALLED[name] for name in groups], getem(celsius, kilowatts, efficiency)
    totals = installed.sum(), factor * theirs.sum(), geophires(celsius, kilowatts)
    rows = [
        (name, *(f"{x[place]:.0f} ({x[place] / x.sum():.0%})" for x in (ours, theirs)), "")
        for place, name in enumerate(PARTS)
    ]
    rows += [("installed, times", f"{totals[0] / ours.sum():.2f}", f"{factor:.2f}", "")]
    rows += [("installed", *(f"{x:.0f}" for x in totals))]
    rows += [("hxopt over it", "", *(f"{totals[0] / x - 1:+.0%}" for x in totals[1:]))]
    rows += [("over it with indirect costs and contingency", "", "", f"{totals[0] / totals[2] / INDIRECT - 1:+.0%}")]
    print(f"{kilowatts:.0f} kW, {efficiency:.1%} of the brine's exergy")
    print(table(["USD/kW", "hxopt", "GETEM", "GEOPHIRES"], rows))


if __name__ == "__main__":
    compare(hxopt.load_run(sys.argv[1]))
