"""What a kind of exchanger offers to the evaluator, the searches and the documents."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from hxopt.case.practice import Practice
from hxopt.case.schema import Case
from hxopt.exchangers.inputs import Inputs
from hxopt.exchangers.outcome import Effort, Outcome
from hxopt.fluids.library import Library
from hxopt.quantities import Quantity
from hxopt.support.arrays import Values
from hxopt.support.errors import Notice


@dataclass(frozen=True)
class Catalogue:
    """What `design` may choose, and what its search should know of those choices. Keys are those of `[geometry]`."""

    objective: str  # what it minimises, unless the case says
    practised: Callable[[Practice], Practice]  # the part of a practice that is for this kind, at its top
    choices: Callable[[Any], dict[str, Iterable[Any]]]  # for a case: the values of each key
    idle: Callable[[Values], Values]  # for designs: where a key means nothing, and stays at its first value
    guards: Callable[[Any], dict[str, Any]]  # for a case: the keys that keep any search from beating the model
    departures: Callable[[Values], Values]  # for designs: where each unusual choice is made, by its name in words
    preferences: Mapping[str, str]  # what breaks one, where the quantity's name does not say it plainly
    shapes: tuple[str, ...]  # the departures of the unit as a whole
    last_resorts: tuple[str, ...]  # those of them that count only where the job can be done without any
    trimmed: tuple[str, ...]  # keys that are tried in every combination at the end, since each may buy nothing alone
    configuration: tuple[str, ...]  # what sets one sort of design apart from another
    compared: tuple[str, ...]  # the best design for each value of these is shown
    main_sizes: tuple[str, ...]  # with the configuration, they mark a family of designs
    rarely_high: tuple[str, ...]  # a first sample takes their low values more often
    usually_first: tuple[str, ...]  # and mostly the first value of these
    proportions: Mapping[str, tuple[float, float]]  # the usual range of a size, over the first of the main sizes


@dataclass(frozen=True)
class ExchangerKind:
    name: str
    case: type[Case]  # with its geometry keys, its methods and its design rules
    inputs: type[Inputs]
    quantities: Mapping[str, Quantity]
    words: Mapping[str, tuple[str, ...]]  # of the text quantities that are no inputs
    run: Callable[[Any, Library, Effort], Outcome]  # the model, for `inputs` that share their property tables
    varying_notices: Callable[[Any, Iterable[str], bool], Iterator[Notice]]  # on a case's varied keys; true if searched
    catalogue: Catalogue
