"""What a kind of exchanger offers to the terminal, the report and the datasheet."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from hxopt.documents.form import Row
from hxopt.documents.sheet import Block
from hxopt.evaluation.rating import Rating
from hxopt.figures.display import Display


@dataclass(frozen=True)
class Views:
    headline: Callable[[Rating, Display], str]
    blocks: Callable[[Rating, Display], list[Block]]
    drawings: Callable[[Rating, Display], dict[str, Any]]  # as the report's script takes them
    plan: Callable[[Rating, Display, str], str]  # an SVG element with these attributes
    plan_title: str
    length_title: str  # of the temperature maps' long axis
    key_figures: tuple[str, ...]
    datasheet: Callable[[Rating, str], list[Row]]  # in a system of units
    along_a_front: tuple[str, ...]  # the quantities that are shown for a front's designs
    compared: tuple[str, ...]  # and for a pick and its runners-up
    idle: Callable[[Any], dict[str, Any]] = lambda _: {}  # in a front's table, masks of the cells that mean nothing
