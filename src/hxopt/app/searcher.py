"""The process that searches. It compiles the model while it waits, and ends when its input closes.

Jobs and messages are pickles, on the standard streams that only the server holds.
"""

import os
import pickle
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from typing import Any

from hxopt.app import warming
from hxopt.case.schema import Case
from hxopt.search.catalogue.opening import searchable
from hxopt.search.pareto.islands import search
from hxopt.search.problem import Problem
from hxopt.search.workers import Workers
from hxopt.studies.design import budget_of, search_design, to_be_designed
from hxopt.studies.optimise import finish
from hxopt.studies.run import Run
from hxopt.support.errors import CaseError, NoSolution
from hxopt.support.memory import keep_freed_arrays


def _design(case: Case, tell: Callable[[float], None]) -> Run:
    case, done = to_be_designed(case), 0

    def advance(designs: int) -> None:
        nonlocal done
        done += designs
        tell(done / budget_of(case))

    return search_design(case, advance)


def _front(case: Case, tell: Callable[[float], None]) -> Run:
    """On one core, so that this process has none of its own to leave behind."""
    problem, generations = Problem(searchable(case)), case.optimise.generations
    return finish(problem, search(problem, Workers(1), on_epoch=lambda at: tell(at.generation / generations)))


SEARCHES = {"design": _design, "front": _front}


def _listen(jobs: SimpleQueue[tuple[str, Case]]) -> None:
    try:
        while True:
            jobs.put(pickle.load(sys.stdin.buffer))
    finally:
        os.kill(os.getpid(), signal.SIGTERM)


def main(examples: list[Path]) -> None:
    messages = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not get among them

    def send(*message: Any) -> None:
        with suppress(OSError):  # the server has gone, and `_listen` ends this process
            messages.write(pickle.dumps(message))
            messages.flush()

    keep_freed_arrays()
    jobs: SimpleQueue[tuple[str, Case]] = SimpleQueue()
    threading.Thread(target=_listen, args=[jobs], daemon=True).start()
    steps = warming.steps(examples)
    while True:
        if jobs.empty() and steps:
            steps.pop(0)()
            send("warm", not steps)
            continue
        what, case = jobs.get()
        try:
            send("share", 0.0)
            send("run", SEARCHES[what](case, lambda share: send("share", share)))
        except (CaseError, NoSolution) as error:
            send("error", str(error))
        except Exception as error:
            traceback.print_exc()
            send("error", f"hxopt failed with {type(error).__name__}; the terminal has the details")


if __name__ == "__main__":
    main(list(map(Path, sys.argv[1:])))
