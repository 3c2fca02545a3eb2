"""What sets the designs of a front apart, in words."""

import pandas as pd

from hxopt.case.schema import Case
from hxopt.exchangers.registry import kind_for
from hxopt.figures.registry import pictures_of

_MOST_COLOURS = 7


def _described(case: Case, front: pd.DataFrame, keys: list[str]) -> list[list[str]]:
    words = pictures_of(case).words
    return [[words.get(key, str)(x[key]) for key in keys if pd.notna(x[key])] for x in front.to_dict("records")]


def _varying(case: Case, front: pd.DataFrame) -> list[str]:
    return [key for key in kind_for(case).catalogue.configuration if key in front and front[key].nunique() > 1]


def differences(case: Case, front: pd.DataFrame) -> list[str]:
    """The first design's configuration as far as that varies, then in what each other one differs from it."""
    first, *others = _described(
        case, front, _varying(case, front) or [key for key in kind_for(case).catalogue.configuration if key in front]
    )
    return [", ".join(first), *(", ".join(x for x in words if x not in first) or "other sizes" for words in others)]


def groups(case: Case, front: pd.DataFrame) -> list[str]:
    """A name for each design's colour: its configuration, as far as that varies. Rare ones share a name."""
    names = pd.Series([", ".join(words) for words in _described(case, front, _varying(case, front))])
    return names.where(names.isin(names.value_counts().index[:_MOST_COLOURS]), "others").tolist()
