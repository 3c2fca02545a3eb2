"""Where work runs: in this process, on local cores or on a Dask cluster."""

import operator
import pickle
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import chain, islice
from typing import Any

from joblib import Parallel, cpu_count, delayed, effective_n_jobs, parallel_config

from hxopt import caps
from hxopt.errors import CaseError

_WORTH_STARTING = 30_000  # designs; starting workers takes about two seconds
_AHEAD = 128  # tasks sent and not yet read: results pile up when workers outrun their reader
_BUNDLE = 4  # tasks, at most
Task = Callable[[], Any]


def _run(bundle: bytes) -> bytes:
    return pickle.dumps([task() for task in pickle.loads(bundle)], protocol=5)


def _bundles(tasks: Iterator[Task], count: int, jobs: int) -> Iterator[list[Task]]:
    """Several tasks share the cost of a message. Bundles shrink towards the end, so that workers finish together."""
    while bundle := list(islice(tasks, max(1, min(_BUNDLE, min(count, _AHEAD) // (4 * jobs))))):
        count -= len(bundle)
        yield bundle


def _send(parallel: Parallel, count: int, tasks: Iterable[Task]) -> Iterator[Any]:
    """A bundle and its results travel in one piece each.

    Dask would give every array a message part of its own, and put all tasks that share an array on one worker.
    """
    bundles, sent, read = _bundles(iter(tasks), count, effective_n_jobs(parallel.n_jobs)), 0, 0

    def calls(first: list[Task]) -> Iterator[Any]:
        nonlocal sent
        for bundle in chain([first], bundles):
            sent += len(bundle)
            yield delayed(_run)(pickle.dumps(bundle, protocol=5))
            if sent - read >= _AHEAD:  # joblib cannot pause, so this call ends and the next one carries on
                return

    for first in bundles:
        for results in map(pickle.loads, parallel(calls(first))):
            read += len(results)
            yield from results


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
            yield partial(_send, stack.enter_context(Parallel(jobs, return_as="generator", batch_size=1)), tasks)
