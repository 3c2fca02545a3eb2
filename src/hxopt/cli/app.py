"""app."""

from pathlib import Path
from typing import Annotated

import typer

from hxopt.cli.common import tell
from hxopt.cli.listings import examples
from hxopt.cli.options import Units, UnitSystem


def app(
    *,
    start: Annotated[Path | None, typer.Argument(metavar="[CASE or RUN]", help="What the page opens first.")] = None,
    port: Annotated[int, typer.Option(min=0, max=65535, show_default=False, help="By default any free one.")] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
    units: UnitSystem = Units.metric,
) -> None:
    """Work in a page in your browser."""
    from hxopt.app.server import serve

    def announce(address: str) -> None:
        print(address, flush=True)
        tell("hxopt is at this address, for this computer only. Stop it with Ctrl-C.")

    serve(examples(), start, port, units, announce, browse=not no_browser)
