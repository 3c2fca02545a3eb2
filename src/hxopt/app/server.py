"""Starting the server, and stopping it with all that it started."""

import logging
import signal
import tempfile
import threading
import webbrowser
from collections.abc import Callable
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

import waitress

from hxopt.app import opening, warming
from hxopt.app.desk import Desk
from hxopt.app.given import GivenFiles
from hxopt.app.guard import HOST, Guard
from hxopt.app.page import UPLOAD_BYTES, page_for
from hxopt.app.runs import Runs
from hxopt.app.searches import Searches
from hxopt.support.errors import CaseError


def _opened(path: Path, desk: Desk) -> dict[str, Any]:
    if path.is_dir():
        return {"name": path.resolve().name, "run": desk.runs.add(opening.open_run(path))}
    return opening.open_case(path, desk.given)


def _warm_up(desk: Desk, examples: list[Path]) -> None:
    """After the searcher. Its compiled loops are on the disk by then, and only the first is slow to load."""
    desk.searches.compiled.wait()
    for step in warming.steps(examples):
        with desk.working():
            step()
    desk.ready = True


def _listening(guard: Guard, port: int) -> Any:
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # requests that wait for the model are no fault
    try:
        return waitress.create_server(guard, host=HOST, port=port, threads=8, max_request_body_size=UPLOAD_BYTES)
    except OSError as error:
        raise CaseError(f"--port {port} cannot be used: {error.strerror}; choose another, or leave it out") from None


def serve(
    examples: dict[str, Path], start: Path | None, port: int, units: str, announce: Callable[[str], None], browse: bool
) -> None:
    """Until Ctrl-C. `announce` is given the page's address."""
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) is signal.SIG_DFL:
        signal.signal(signal.SIGHUP, signal.default_int_handler)  # its terminal was closed
    samples = [examples[name] for name in warming.EXAMPLES]
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="hxopt-", ignore_cleanup_errors=True)))
        searches = stack.enter_context(closing(Searches(samples)))
        desk = Desk(examples, scratch, GivenFiles(scratch), searches, Runs(), units)
        desk.start = _opened(start, desk) if start else None
        server = _listening(guard := Guard(page_for(desk)), port)
        home = f"http://{HOST}:{server.effective_port}"
        threading.Thread(target=_warm_up, args=[desk, samples[:1]], daemon=True).start()
        announce(f"{home}/{guard.secret}/")
        if browse:
            threading.Thread(target=webbrowser.open, args=[f"{home}/{guard.ticket}"], daemon=True).start()
        server.run()
