"""The pressure drops of a plant's exchangers."""

from collections.abc import Sequence
from typing import NamedTuple, Self

from hxopt.support.arrays import Array


class Drop(NamedTuple):
    working: float = 0.0  # of the working fluid
    supply: float = 0.0  # of the source or the sink; in the recuperator, of the exhaust


class Drops(NamedTuple):
    """As an array, and where it is stored, it has a row for each exchanger."""

    preheater: Drop = Drop()
    evaporator: Drop = Drop()
    condenser: Drop = Drop()
    recuperator: Drop = Drop()

    @classmethod
    def of(cls, rows: Sequence[Sequence[float]] | Array) -> Self:
        return cls(*(Drop(*map(float, row)) for row in rows))


EXCHANGERS = Drops._fields
NO_DROPS = Drops()
