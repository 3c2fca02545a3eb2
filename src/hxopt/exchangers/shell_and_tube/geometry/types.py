"""The shell and baffle types. The rest of the model reads their traits, and never their names."""

import itertools
from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeVar

import numpy as np

from hxopt.support.arrays import Array

T = TypeVar("T")


class ShellType(NamedTuple):
    validated: bool  # whether published results check it
    passes: int = 1  # of the shell stream, with a long baffle between them
    outlets: int = 1  # with two, the stream enters in the middle and half of it goes each way
    baffled: bool = True  # else it has support plates only, and the stream crosses the bundle once
    kettle: bool = False  # the bundle lies in a boiling pool, in a wider shell


class BaffleType(NamedTuple):
    validated: bool
    streams: int = 1  # that cross the bundle side by side, each the other's mirror image
    window_tubes: bool = True


SHELL_TYPES = {
    "E": ShellType(validated=True),
    "F": ShellType(validated=True, passes=2),
    "J": ShellType(validated=True, outlets=2),
    "X": ShellType(validated=False, baffled=False),
    "K": ShellType(validated=True, baffled=False, kettle=True),
}
BAFFLE_TYPES = {
    "single": BaffleType(validated=True),
    "double": BaffleType(validated=False, streams=2),
    "ntiw": BaffleType(validated=True, window_tubes=False),
}
_FRONTS, _REARS = "ABD", "LMUSTN"
TEMA_TYPES = tuple(map("".join, itertools.product(_FRONTS, SHELL_TYPES, _REARS)))


def trait(types: Mapping[str, T], code: Array, read: Callable[[T], float]) -> Array:
    """One trait of each design, whose `code` is its type's place in the registry."""
    return np.array([read(entry) for entry in types.values()])[code]


def tema_type(shell_type: Array, u_tube: Array, floating: Array, bonnet: Array, welded: Array) -> Array:
    """The place in `TEMA_TYPES`."""
    pulled_through = trait(SHELL_TYPES, shell_type, lambda shell: shell.kettle)  # a kettle has no shell cover
    front, fixed = np.where(welded, _FRONTS.index("D"), bonnet), np.where(welded, _REARS.index("N"), bonnet)
    rear = np.where(u_tube, _REARS.index("U"), np.where(floating, _REARS.index("S") + pulled_through, fixed))
    return ((front * len(SHELL_TYPES) + shell_type) * len(_REARS) + rear).astype(float)


BUNDLES = ("fixed", "u-tube", "floating")
CORNERS = ("far-opposite", "far-same", "near-opposite", "near-same")
INLETS = (*CORNERS, "best", "venting")
IMPINGEMENT = ("none", "plate", "auto")
LONG_BAFFLES = ("conducting", "insulated")
