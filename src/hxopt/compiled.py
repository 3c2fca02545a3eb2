"""The one way that loops are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

F = TypeVar("F", bound=Callable[..., Any])
unsigned: Any = np.uint64  # an index of this type spares numba its test for a negative one


def compiled(function: F) -> F:
    """Compile with numba, cached on disk where a folder is writable.

    A compiled function may call only those of its own file: numba does not see changes in another. After
    changing a constant that one imports, delete `__pycache__`.
    """
    options: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract"}}
    try:
        return cast(F, numba.njit(cache=True, **options)(function))
    except RuntimeError:
        return cast(F, numba.njit(**options)(function))
