"""The hours of an order that the shop cost leaves out."""

from typing import NamedTuple

import numpy as np

from hxopt.exchangers.shell_and_tube.cost.parts import ends
from hxopt.exchangers.shell_and_tube.geometry.exchanger import Exchanger
from hxopt.support.arrays import Array


class Times(NamedTuple):
    """Seconds of work. The last four are for a shell of 1 m bore."""

    tube_end: Array
    threading: Array
    assembly: Array
    testing: Array
    floating_head: Array
    engineering: Array


def labour(unit: Exchanger, times: Times, closures: Array, tube_factor: Array, shell_factor: Array) -> Array:
    """Seconds for the whole order. The factors are those of the tubes' and the other parts' metal."""
    size, plates = np.sqrt(unit.shell_diameter), unit.baffle_count * (unit.supports + 1)
    heads = unit.floating + closures  # a high-pressure closure takes as long as a floating head
    tubes = unit.tube_count * (ends(unit) * times.tube_end + plates * times.threading) * tube_factor
    shell = size * (times.assembly + times.testing + heads * times.floating_head) * shell_factor
    return unit.shell_count * (tubes + shell) + size * times.engineering
