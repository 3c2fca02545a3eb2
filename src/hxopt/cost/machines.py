"""What a power plant's machines cost, in US dollars at a plant cost index of 1. Powers are in W."""

import math

DOLLARS_PER_EURO = 1.10
# Installed cost over the price: foundations, piping, controls, engineering and the rest. The first three are Turton's
# bare-module factors, and the last is GETEM's for the equipment of a geothermal plant.
INSTALLED = {"exchanger": 3.3, "air_cooler": 2.2, "pump": 4.0, "machine": 2.6}
UPKEEP = 0.02  # of the investment, each year
TURBINE_SIZES = 0.06, 0.54  # m: within a factor of three of the turbine that its price is scaled from
_INDEX_2001, _INDEX_2002, _INDEX_2014 = 397.0, 396.0, 576.0
_EURO_OF_2014 = DOLLARS_PER_EURO / _INDEX_2014
_LARGEST_PUMP = 3e5


def pump(power: float) -> float:
    """Centrifugal: log C = a + b log P + c log² P, with P from 1 to 300 kW. A larger one costs as much as several.

    Turton et al., Analysis, Synthesis and Design of Chemical Processes, table A.1.

    >>> round(397 * pump(10e3))
    3950
    """
    units = max(power / _LARGEST_PUMP, 1.0)
    size = math.log10(max(power / units / 1e3, 1.0))
    return units * 10 ** (3.3892 + 0.0536 * size + 0.1538 * size**2) / _INDEX_2001


def turbine(stages: float, size: float) -> float:
    """Axial, by the size parameter of its last stage, √V / Δh^¼ in metres. After Astolfi.

    >>> round(576 / 1.1 * turbine(2, 0.18))
    1230000
    """
    return float(1.23e6 * (stages / 2) ** 0.5 * (size / 0.18) ** 1.1 * _EURO_OF_2014)


def generator(power: float) -> float:
    """After Astolfi.

    >>> round(576 / 1.1 * generator(5e6))
    200000
    """
    return float(2e5 * (power / 5e6) ** 0.67 * _EURO_OF_2014)


def tower(heat: float) -> float:
    """A wet cooling tower with its fans, by GETEM: 7800 USD of 2002 for 1 MMBtu/h, and to the power 0.8.

    >>> round(396 * tower(293_071))
    7800
    """
    return float(7800 * (heat / 293_071) ** 0.8 / _INDEX_2002)
