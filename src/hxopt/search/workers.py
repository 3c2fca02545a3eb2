"""Where work runs: in this process, on local cores or on a Dask cluster."""

import operator
import pickle
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import chain, islice
from typing import Any

from joblib import Parallel, cpu_count, delayed, parallel_config

from hxopt import caps
from hxopt.errors import CaseError

_WORTH_STARTING = 30_000  # designs; starting workers takes about two seconds
_AHEAD = 128  # tasks at a time: results pile up when workers outrun their reader
Task = Callable[[], Any]


def _run(task: bytes) -> bytes:
    return pickle.dumps(pickle.loads(task)(), protocol=5)


def _send(parallel: Parallel, tasks: Iterable[Task]) -> Iterator[Any]:
    """Tasks and results travel in one piece each.

    Dask would give every array a message part of its own, and put all tasks that share an array on one worker.
    """
    calls = (delayed(_run)(pickle.dumps(task, protocol=5)) for task in tasks)
    for first in calls:
        yield from map(pickle.loads, parallel(chain([first], islice(calls, _AHEAD - 1))))


@contextmanager
def _cluster(scheduler: str) -> Iterator[None]:
    try:
        from distributed import Client
    except ImportError:
        raise CaseError(
            'a scheduler needs Dask: install hxopt with its extra, as in pip install ".[cluster]"'
        ) from None
    with ExitStack() as stack:
        try:
            stack.enter_context(Client(scheduler, timeout=10)).wait_for_workers(1, timeout=30)
        except (OSError, ValueError) as error:
            raise CaseError(f"scheduler = {scheduler} cannot be used: {error}") from None
        with parallel_config(backend="dask"):
            yield


@contextmanager
def workers(
    jobs: int | None, scheduler: str | None, tasks: int, designs: int
) -> Iterator[Callable[[Iterable[Task]], Iterator[Any]]]:
    """A function that yields its tasks' results in order. With no `jobs`, all cores are used if the work repays it."""
    if jobs is not None and not (jobs == -1 or 1 <= jobs <= caps.JOBS):
        raise CaseError(f"jobs = {jobs} must be from 1 to the limit of {caps.JOBS}, or -1 for every core")
    if jobs is None:
        jobs = -1 if designs >= _WORTH_STARTING else 1
    jobs = -1 if scheduler else min(cpu_count() if jobs == -1 else jobs, tasks)
    with ExitStack() as stack:
        if scheduler:
            stack.enter_context(_cluster(scheduler))
        if jobs == 1:
            yield partial(map, operator.call)
        else:
            yield partial(_send, stack.enter_context(Parallel(jobs, return_as="generator", batch_size=1)))
