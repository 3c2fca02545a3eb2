"""Loading and compiling the model before the user needs it."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path

from hxopt.exchangers.registry import load_case
from hxopt.search.catalogue.practising import problem_under_practice
from hxopt.search.catalogue.search import CatalogueSearch
from hxopt.studies.design import to_be_designed

# Between them, these examples run the compiled loops for liquids, for air, for a change of phase and for mixtures.
EXAMPLES = ("methanol_cooler", "air_cooler", "steam_heater", "aftercooler")
_DESIGNS = 60


def _search_briefly(example: Path) -> None:
    search = CatalogueSearch(problem_under_practice(to_be_designed(load_case(example))), _DESIGNS)
    search.improve(_DESIGNS)


def steps(examples: list[Path]) -> list[Callable[[], object]]:
    """Each is short, so that the user's work can come between them. Any new pressure needs CoolProp."""
    return [*(partial(_search_briefly, example) for example in examples), partial(import_module, "CoolProp")]
