"""The plant's figures in docs/performance.md: python benchmarks/plant.py [times] [workers] [kills] [quality]"""

import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil
from run import CONFIGS, ENVIRONMENT, PREHEATER, command, seconds, sweep_of, table_digest, timed_run

import hxopt
from hxopt.case.cycle import CycleCase
from hxopt.case.read import load, with_settings
from hxopt.orc import search
from hxopt.orc.exchangers import Brief, Plant, design_plant, valued_power
from hxopt.search.workers import Workers
from hxopt.support.memory import keep_freed_arrays

WATER, AIR = CONFIGS / "orc_plant.toml", CONFIGS / "air_cooled_plant.toml"
FEWER = "--set=optimise.plants=4", "--set=optimise.variables.fluid={choices=['IsoButane','R1234ze(E)']}"
JOBS = {
    "plant": ["plant", WATER, *FEWER, "--effort=0.3", "--generations=20"],
    "optimise": ["optimise", PREHEATER, "--generations=200"],
    "sweep": sweep_of(300_000),
}


def times():
    """Both examples on every core, and a year of the air-cooled pick."""
    with tempfile.TemporaryDirectory() as folder:
        for case in (WATER, AIR):
            taken, memory = command("plant", case, "--out", out := Path(folder, case.stem), watch=1)
            print(f"{case.stem}: {taken:.0f} s, {memory:.0f} MB", flush=True)
        run = hxopt.load_run(out)
        hxopt.operate(run)
        print(f"a year: {seconds(hxopt.operate, run):.1f} s, and {command('operate', out)[0]:.1f} s as a command")


def workers():
    """One short round of each way; `run.py scaling` takes several long ones."""
    for name, arguments in JOBS.items():
        one, *others = (timed_run(arguments, way) for way in (1, 2, "dask.yaml"))
        if any(other[2] != one[2] for other in others):
            raise SystemExit(f"{name} depends on its workers")
        gains = (f"{one[1] / other[1]:.2f} ({one[0] / other[0]:.2f} as a whole)" for other in others)
        print("{}: one worker takes {:.0f} s; two are as fast as {}, and with Dask {}".format(name, one[0], *gains))


def kills():
    """Each job and its workers are killed once it has saved some progress. Resumed, it must give the same table."""
    for name, arguments in JOBS.items():
        with tempfile.TemporaryDirectory() as folder:
            line = [sys.executable, "-m", "hxopt", *map(str, arguments), "--jobs=2", "--out", folder]
            process = psutil.Popen(line, env=ENVIRONMENT, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            while process.poll() is None and _saved(Path(folder)) < 50_000:
                time.sleep(0.1)
            for part in [process, *process.children(recursive=True)]:
                part.send_signal(signal.SIGKILL)
            if process.wait() == 0 or Path(folder, "run.json").exists():
                raise SystemExit(f"{name} ended before it was killed")
            command(name, "--resume", folder, "--jobs=1")
            same = table_digest(folder) == timed_run(arguments, 2)[2]
            print(f"{name}: resumed after a kill to {'the same' if same else 'ANOTHER'} table", flush=True)


def _saved(folder):
    with suppress(OSError):
        return sum(x.stat().st_size for x in (*folder.glob("checkpoint.npz"), *folder.glob(".sweep-pieces/[!.]*")))
    return 0


def quality(longer=5, plants=(0, 1, 4, 8, 12)):
    """Some plants of `orc_plant` again, from nothing and with longer searches. Lost power counts at its price."""
    case, designed = load(CycleCase, WATER), []

    def noted(case, brief):
        designed.append((brief, plant := design_plant(case, brief)))
        return plant

    search.design_plant = noted
    search.search_plants(case, Workers(1), (), lambda _: None)
    for brief, plant in (designed[place] for place in plants):
        best = design_plant(with_settings(case, effort=longer), Brief(brief.values, brief.worth, brief.drops, {}))
        if isinstance(plant, Plant) and isinstance(best, Plant):
            ours, theirs = (
                x.figures["investment"] - brief.worth * x.figures[valued_power(case)] for x in (plant, best)
            )
            print(
                f"{brief.values['fluid']}: {(ours - theirs) / best.figures['investment']:+.1%} of the investment",
                flush=True,
            )


if __name__ == "__main__":
    keep_freed_arrays()
    for task in sys.argv[1:] or ("times", "workers"):
        {x.__name__: x for x in (times, workers, kills, quality)}[task]()
