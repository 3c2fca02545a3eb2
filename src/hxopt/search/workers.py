"""Where work runs: in this process, on local cores or on a Dask cluster."""

import operator
import pickle
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any

from joblib import Parallel, cpu_count, delayed, effective_n_jobs

from hxopt import caps
from hxopt.errors import CaseError
from hxopt.search.cluster import cluster

_WORTH_STARTING = 30_000  # designs; starting workers takes about two seconds
_AHEAD = 128  # tasks sent and not yet read: results pile up when workers outrun their reader
_BUNDLE = 4  # tasks, at most
Task = Callable[[], Any]


def _run(bundle: bytes) -> bytes:
    """Tasks and results travel in one piece each way.

    Dask would give every array a message part of its own, and put all tasks that share an array on one worker.
    """
    return pickle.dumps([task() for task in pickle.loads(bundle)], protocol=5)


def _bundle_size(left: int, jobs: int) -> int:
    """Several tasks share the cost of a message. Bundles shrink towards the end, so that workers finish together."""
    return max(1, min(_BUNDLE, min(left, _AHEAD) // (4 * jobs)))


def _send(parallel: Parallel, tasks: Sequence[Task]) -> Iterator[Any]:
    """A joblib call can neither pause nor notice that a cluster has grown, so it is ended and another carries on."""
    sent = read = 0

    def calls(jobs_at_start: int) -> Iterator[Any]:
        nonlocal sent
        while sent < min(len(tasks), read + _AHEAD) and jobs == jobs_at_start:
            bundle = tasks[sent : sent + _bundle_size(len(tasks) - sent, jobs)]
            sent += len(bundle)
            yield delayed(_run)(pickle.dumps(bundle, protocol=5))

    jobs = effective_n_jobs(parallel.n_jobs)
    while read < len(tasks):
        for results in map(pickle.loads, parallel(calls(jobs))):
            read, jobs = read + len(results), effective_n_jobs(parallel.n_jobs)
            yield from results


@contextmanager
def workers(
    jobs: int | None, scheduler: str | None, tasks: int, designs: int
) -> Iterator[Callable[[Sequence[Task]], Iterator[Any]]]:
    """A function that yields its tasks' results in order. With no `jobs`, all cores are used if the work repays it."""
    if jobs is not None and not (jobs == -1 or 1 <= jobs <= caps.JOBS):
        raise CaseError(f"jobs = {jobs} must be from 1 to the limit of {caps.JOBS}, or -1 for every core")
    if jobs is None:
        jobs = -1 if designs >= _WORTH_STARTING else 1
    jobs = -1 if scheduler else min(cpu_count() if jobs == -1 else jobs, tasks)
    with ExitStack() as stack:
        if scheduler:
            stack.enter_context(cluster(scheduler))
        if jobs == 1:
            yield partial(map, operator.call)
        else:
            yield partial(_send, stack.enter_context(Parallel(jobs, return_as="generator", batch_size=1)))
