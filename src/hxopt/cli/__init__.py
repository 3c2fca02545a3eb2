"""The command line: argument handling only. Commands import what they need when they run, so help is quick."""

import atexit
import gc
import signal
from typing import Annotated

import typer

from hxopt.cli import app as page
from hxopt.cli import concept, designs, documents, listings, migrate, plants, searches, sweeps
from hxopt.cli.common import prepare_console
from hxopt.cli.options import command
from hxopt.support.memory import keep_freed_arrays
from hxopt.support.version import __version__

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"hxopt {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Design shell-and-tube heat exchangers, air coolers and organic Rankine plants.

    Start with `hxopt app`, or with: hxopt example methanol_cooler > case.toml
    """


for _command in (
    page.app,
    searches.design,
    searches.optimise,
    plants.plant,
    plants.operate,
    designs.rate,
    designs.size,
    sweeps.sweep,
    searches.pick,
    documents.export,
    documents.report,
    documents.datasheet,
    documents.draw,
    concept.cycle,
    concept.shells,
    concept.ntu,
    migrate.migrate,
    listings.example,
    listings.fluids,
    listings.quantities,
):
    app.command()(command(_command))
app.command("optimize", hidden=True)(command(searches.optimise))


def main() -> None:
    prepare_console()
    keep_freed_arrays()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # stop the workers too
    gc.set_threshold(50_000)  # at the usual 700, collecting takes 5 % of a command
    atexit.register(gc.freeze)  # collecting numba's objects on the way out takes a quarter of a rating's time
    app(prog_name="hxopt")
