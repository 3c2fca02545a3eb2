"""A correlation with its range of validity as data."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from hxopt.arrays import SINGLE, Array

Zones = TypeVar("Zones")


@dataclass(frozen=True)
class Method(Generic[Zones]):
    film: Callable[[Zones], Array]  # the film coefficient in each zone, W/(m² K)
    valid: dict[str, tuple[float, float]]  # quantity -> the range that the correlation was fitted on


class PerZone:
    """A view of per-design figures with one element per zone. Each is spread out when first asked for."""

    def __init__(self, source: Any, designs: Array, sizes: Array) -> None:
        self._source, self._designs, self._sizes = source, designs, sizes

    def __getattr__(self, name: str) -> Array:
        value = getattr(self._source, name)[self._designs]
        value = (value.astype(SINGLE) if value.dtype == float else value).repeat(self._sizes)
        setattr(self, name, value)
        return value
