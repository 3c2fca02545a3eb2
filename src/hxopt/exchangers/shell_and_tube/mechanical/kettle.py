"""The shell of a kettle: room over the pool for the vapour to shed its drops."""

import numpy as np

from hxopt.exchangers.shell_and_tube.geometry.windows import segment_share
from hxopt.support.arrays import Amount, Array

COVER, FREEBOARD = 0.05, 0.25  # m of liquid above the port, and of vapour above the liquid
_CONE, _LONGEST_CONE = 1.73, 0.3  # its length: over its rise, which is a slope of 30°; and over the tubes'
_RATIOS = np.geomspace(1, 100, 600)  # of the diameter to the pool's depth
_VAPOUR_SPACE = np.pi / 4 * _RATIOS**2 * segment_share(np.maximum(2 / _RATIOS - 1, -1))  # over the depth squared


def kettle_diameter(depth: Array, vapour_section: Array, freeboard: float = FREEBOARD) -> Array:
    """The least, in whole centimetres, that leaves the freeboard and this cross-section above a pool."""
    needed = depth * np.interp(vapour_section / depth**2, _VAPOUR_SPACE, _RATIOS)
    return np.ceil(np.maximum(needed, depth + freeboard) * 100 - 1e-6) / 100


def cone_length(port: Amount, body: Amount, tube_length: Amount) -> Array:
    return np.minimum(_CONE * (body - port), _LONGEST_CONE * tube_length)
