"""A correlation with its range of validity as data."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from hxopt.arrays import Array

Z = TypeVar("Z")  # the zones of one side


@dataclass(frozen=True)
class Method(Generic[Z]):
    film: Callable[[Z], Array]  # the film coefficient in each zone, W/(m² K)
    valid: dict[str, tuple[float, float]]  # quantity -> the range that the correlation was fitted on
