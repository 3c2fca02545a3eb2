"""Helpers for code that works on one array element per design."""

from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any, TypeVar

import numpy as np

Array = np.ndarray
Values = dict[str, np.ndarray]
T = TypeVar("T")
# Correlations run in single precision, at twice the speed: its 1e-6 is far inside their own scatter.
# Heat and temperatures stay in double precision.
SINGLE = np.float32


class Unsolved(dict[str, Array]):
    """Results in which every column starts as NaN."""

    def __init__(self, size: int) -> None:
        self.size = size

    def __missing__(self, name: str) -> Array:
        return self.setdefault(name, np.full(self.size, np.nan))


def take(record: T, rows: Array) -> T:
    """The given designs of a dataclass of arrays. Fields that are no arrays are shared."""
    found: Any = record
    columns = {field.name: getattr(found, field.name) for field in fields(found)}
    return replace(found, **{name: x.take(rows, axis=0) for name, x in columns.items() if isinstance(x, np.ndarray)})


def given_or(given: Array, default: Array | float) -> Array:
    """An optional input: NaN stands for "not given"."""
    return np.where(np.isnan(given), default, given)


def bridge(x: Array, start: float, end: float, below: Callable[[], Any], above: Callable[[], Any]) -> Any:
    """`below()` up to `start`, `above()` from `end`, linear in `x` between.

    A branch that no element needs is not computed, and an element's result never depends on its neighbours.
    """
    if x.min(initial=np.inf) >= end:
        return above()
    if x.max() <= start:
        return below()
    weight, low, high = (x - start) / (end - start), below(), above()
    return np.where(weight <= 0, low, np.where(weight >= 1, high, low + weight * (high - low)))
