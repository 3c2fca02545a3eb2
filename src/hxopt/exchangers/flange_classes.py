"""The pressure class of a nozzle's flange."""

import numpy as np

from hxopt.support.arrays import Array
from hxopt.units.kinds import ZERO_CELSIUS

CLASSES = np.array([150, 300, 600, 900, 1500, 2500])
# ASME B16.5's ratings of carbon steel in bar; from class 300 on they are in proportion to the class.
_TEMPERATURES = ZERO_CELSIUS + np.array([38, 50, 100, 150, 200, 250, 300, 350, 400, 450, 500, 538])
_CLASS_150 = 19.6, 19.2, 17.7, 15.8, 13.8, 12.1, 10.2, 8.4, 6.5, 4.6, 2.8, 1.4
_CLASS_300 = 51.1, 50.1, 46.6, 45.1, 43.8, 41.9, 39.8, 37.6, 34.7, 23.0, 11.8, 5.9


def flange_class(pressure: Array, temperature: Array, strength: Array) -> Array:
    """The lowest class that holds a gauge pressure; NaN past the last. A weak metal is rated by its strength."""
    by_strength = 0.7 * strength / 8750
    light = np.minimum(1e5 * np.interp(temperature, _TEMPERATURES, _CLASS_150, right=0), 115 * by_strength)
    per_class = np.minimum(1e5 * np.interp(temperature, _TEMPERATURES, _CLASS_300, right=0) / 300, by_strength)
    heavy = np.append(CLASSES[1:], np.nan)[np.searchsorted(CLASSES[1:], pressure / per_class * (1 - 1e-9))]
    return np.where(pressure <= light * (1 + 1e-9), CLASSES[0], heavy)
