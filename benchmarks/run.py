"""The figures of docs/performance.md. Run all with no argument, or name some: python benchmarks/run.py evaluator"""

import cProfile
import hashlib
import json
import os
import pstats
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from statistics import median

import moocore
import numpy as np
import psutil

import hxopt
from hxopt.search.pareto.front import hypervolume
from hxopt.support.memory import keep_freed_arrays

CONFIGS = Path(__file__).parents[1] / "configs"
PREHEATER = CONFIGS / "orc_preheater.toml"
ENVIRONMENT = dict(os.environ)  # a LocalCluster changes it for good


def seconds(function, *arguments, **options):
    start = time.perf_counter()
    function(*arguments, **options)
    return time.perf_counter() - start


def command(*arguments, watch=0.2, **variables):
    """Wall seconds of a whole command, and the peak megabytes of all its processes, looked at every `watch` seconds."""
    with tempfile.TemporaryDirectory() as folder:
        start, peak = time.perf_counter(), 0
        line = [sys.executable, "-m", "hxopt", *map(str, arguments)]
        quiet = subprocess.DEVNULL
        process = psutil.Popen(line, cwd=folder, env=ENVIRONMENT | variables, stdout=quiet, stderr=quiet)
        while True:
            try:
                peak = max(peak, sum(part.memory_info().rss for part in [process, *process.children()]))
                if process.wait(watch):
                    raise SystemExit(f"{line} failed")
                return time.perf_counter() - start, peak / 1e6
            except (psutil.TimeoutExpired, psutil.NoSuchProcess):
                continue


def random_designs(case, count):
    random = np.random.default_rng(1)
    return {
        name: random.uniform(variable.min, variable.max, count) for name, variable in case.optimise.variables.items()
    }


def evaluator(count=8000):
    """hxopt.evaluate against the rival, in turn, on the same random designs and one core."""
    import rival

    case = hxopt.load_case(PREHEATER)
    designs, zones = random_designs(case, count), rival.zone_properties()
    rows = np.column_stack([designs[name] for name in rival.VARIABLES]).tolist()
    pairs = [
        (seconds(hxopt.evaluate, case, **designs), seconds(lambda: [rival.size(zones, *row) for row in rows]))
        for _ in range(12)
    ][1:]
    ours, theirs = (median(times) / count * 1e6 for times in zip(*pairs, strict=True))
    print(
        f"hxopt {ours:.0f} µs a design ({1e6 / ours:,.0f} a second), rival {theirs:.0f} µs: "
        f"{median(b / a for a, b in pairs):.2f} times as fast"
    )


def sizing(count=4000):
    sized, rated = (hxopt.load_case(CONFIGS / f"{name}.toml") for name in ("orc_preheater_sized", "orc_preheater"))
    designs = random_designs(sized, count)
    lengths = hxopt.evaluate(sized, **designs).tube_length.fillna(5).to_numpy()
    ratios = [
        seconds(hxopt.evaluate, sized, **designs) / seconds(hxopt.evaluate, rated, **designs, tube_length=lengths)
        for _ in range(7)
    ]
    print(f"sizing costs {median(ratios):.1f} ratings")


def convergence():
    case, levels = hxopt.load_case(PREHEATER), np.linspace(0.605, 0.795, 60)
    runs = [hxopt.optimise(case, seed=seed) for seed in range(1, 11)]
    long = hxopt.optimise(case, seed=99, generations=20 * case.optimise.generations)
    *costs, best = (np.interp(levels, run.front.effectiveness, run.front.cost) for run in (*runs, long))
    print("dearer than the long run by", ", ".join(f"{np.mean(cost / best - 1):.2%}" for cost in costs))
    pumping = hxopt.load_case(case, {"optimise.minimise": ["cost", "pumping_power"], "optimise.maximise": None})
    print(f"{len(runs[0].front)} designs on the front, and {len(hxopt.optimise(pumping).front)} against pumping power")
    print(f"a search takes {median(run.to_dict()['search_seconds'] for run in runs):.1f} s")
    print(
        "picks",
        ", ".join(f"{run.pick.effectiveness:.3f}" for run in runs),
        f"and the long run's {long.pick.effectiveness:.3f}",
    )


def stock_nsga2(seeds=(1, 2, 3), most=10):
    """The ratings that pymoo's NSGA-II needs, with its own operators, to come within 0.5 % of `optimise`'s front.

    It has the same population, and keeps the best designs of all generations as `optimise` does.
    """
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.termination import NoTermination

    case, levels = hxopt.load_case(PREHEATER), np.linspace(0.605, 0.795, 60)
    problem = hxopt.problem(case)
    for seed in seeds:
        run = hxopt.optimise(case, seed=seed)
        ours, budget = np.interp(levels, run.front.effectiveness, run.front.cost), run.to_dict()["evaluations"]
        algorithm = NSGA2(case.optimise.population).setup(problem, termination=NoTermination(), seed=seed)
        front, dearer = np.empty((0, 2)), {}
        while algorithm.evaluator.n_eval < most * budget and min(dearer.values(), default=1) > 0.005:
            algorithm.next()
            objectives, feasible = algorithm.off.get("F", "feas")
            if feasible.any():
                front = moocore.filter_dominated(np.vstack([front, objectives[feasible]]))
                cost, shortfall = front[front[:, 0].argsort()].T
                theirs = np.interp(levels, 1 - shortfall, cost, right=np.inf)
                dearer[algorithm.evaluator.n_eval] = np.mean(theirs / ours - 1)
        level, last = min(dearer, key=lambda count: abs(count - budget)), max(dearer)
        print(
            f"seed {seed}: {dearer[level]:.1%} dearer after {level:,} ratings, "
            f"and {dearer[last]:.2%} after {last / budget:.1f} times as many",
            flush=True,
        )


def catalogue():
    """The search on a catalogue that can be enumerated."""
    levels = {
        "shell_diameter": np.arange(0.65, 1.11, 0.05),
        "tube_diameter": [0.012, 0.014, 0.016, 0.018, 0.02],
        "pitch_ratio": [1.25, 1.3, 1.4, 1.5],
        "baffle_spacing": np.arange(0.4, 0.76, 0.05),
        "baffle_cut": [0.2, 0.25, 0.3, 0.35],
        "tube_length": np.arange(3.5, 7.1, 0.5),
        "layout": [30, 45],
    }
    units = {name: " m" if name.endswith(("diameter", "spacing", "length")) else "" for name in levels}
    variables = {name: {"choices": [f"{x:.6g}{units[name]}" for x in values]} for name, values in levels.items()}
    case = hxopt.load_case(PREHEATER, {"optimise.variables": variables})
    table = hxopt.sweep(case, **{name: variable["choices"] for name, variable in variables.items()})

    def objectives(designs):
        return np.column_stack([designs.cost, -designs.effectiveness])

    exact = moocore.filter_dominated(objectives(table[table.feasible]))
    runs = [hxopt.optimise(case, seed=seed, generations=25) for seed in range(1, 6)]
    found = ", ".join(f"{hypervolume(objectives(run.front), exact) / hypervolume(exact, exact):.2%}" for run in runs)
    print(
        f"{len(table):,} designs, {len(exact)} on the exact front; "
        f"{runs[0].to_dict()['evaluations']:,} evaluations find {found}"
    )


def sweep_of(points):
    fixed = ["tube_diameter=16 mm", "pitch_ratio=1.5", "baffle_spacing=0.5 m", "baffle_cut=27"]
    axes = ["shell_diameter=0.6m:1.2m:1000", f"tube_length=3m:7m:{points // 1000}"]
    return ["sweep", PREHEATER, *(f"--set={text}" for text in fixed), *(f"--vary={text}" for text in axes)]


def table_digest(folder):
    record = json.loads(Path(folder, "run.json").read_bytes())
    with Path(folder, record.get("table_file", "pareto.csv")).open("rb") as table:
        return hashlib.file_digest(table, "sha256").digest()


def timed_run(arguments, way):
    """Seconds of the whole command and of its search or sweep alone, and a digest of its table."""
    import dask
    import yaml
    from distributed import LocalCluster

    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        option = ["--jobs", way]
        if way not in (1, 2):  # only now, because even an idle cluster takes a tenth of two cores
            settings = yaml.safe_load((CONFIGS / way).read_text()) if way == "dask.yaml" else {}
            stack.enter_context(dask.config.set(dask.config.merge(dask.config.config, settings)))
            cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
            option = ["--scheduler", stack.enter_context(cluster).scheduler_address]
        whole, _ = command(*arguments, *option, "--out", folder, watch=None)
        return whole, json.loads(Path(folder, "run.json").read_bytes())["search_seconds"], table_digest(folder)


def compare_workers(name, arguments):
    """The ways take turns, each of them first in one round, so that drift in the machine's speed evens out."""
    ways = [2, 1, "dask.yaml", "Dask as it comes"]
    runs = [{way: timed_run(arguments, way) for way in ways[turn:] + ways[:turn]} for turn in range(len(ways))]
    if len({digest for run in runs for *_, digest in run.values()}) > 1:
        raise SystemExit(f"the {name} depends on its workers")
    taken = {way: np.array([run[way][:2] for run in runs]) for way in ways}
    one = taken.pop(1)
    print(f"{name}: one worker takes {one[:, 0].mean():.0f} s")
    for way, times in taken.items():
        (whole, alone), by_round = one.sum(axis=0) / times.sum(axis=0), (one / times)[:, 1].round(2)
        print(f"  {way}: {alone:.2f} times as fast {by_round}; the whole command {whole:.2f}", flush=True)


SIZED_SWEEP = [
    "sweep",
    CONFIGS / "orc_preheater_sized.toml",
    "--set=pitch_ratio=1.5",
    "--set=baffle_spacing=0.5 m",
    "--set=baffle_cut=27",
    "--vary=shell_diameter=0.6m:1.2m:1000",
    "--vary=tube_diameter=12mm:20mm:500",
]


def scaling():
    compare_workers("rated sweep", sweep_of(4_000_000))
    compare_workers("sized sweep", SIZED_SWEEP)
    compare_workers("search", ["optimise", PREHEATER, "--generations", 1500])


def large_sweep():
    (small, _), (large, memory) = (command(*sweep_of(points), "--jobs", 2) for points in (100_000, 1_000_000))
    print(f"a million points take {large:.0f} s and {memory:.0f} MB, {large / small:.1f} times as long as 100,000")
    for points in (200_000, 2_000_000):
        print(f"on one worker, {points:,} points take {command(*sweep_of(points), '--jobs', 1, watch=0.02)[1]:.0f} MB")


def commands():
    for arguments in (["--help"], ["rate", CONFIGS / "vapour_heater_cost.toml"], ["optimise", PREHEATER]):
        times, memories = zip(*[command(*arguments) for _ in range(6)][1:], strict=True)
        print(f"hxopt {arguments[0]}: {median(times):.1f} s, {max(memories):.0f} MB")


def first_run():
    """With every cache empty, as after installing, and then again."""
    pairs = []
    for _ in range(3):
        with tempfile.TemporaryDirectory() as folder:
            caches = {name: f"{folder}/{name}" for name in ("HXOPT_CACHE", "NUMBA_CACHE_DIR", "MPLCONFIGDIR")}
            pairs.append([command("optimise", PREHEATER, watch=None, **caches)[0] for _ in range(2)])
    first, second = np.median(pairs, axis=0)
    print(f"the first run takes {first:.1f} s, {first - second:.1f} s more than the second")


def profile():
    """Where the evaluator's time goes."""
    case = hxopt.load_case(PREHEATER)
    designs, profiler = random_designs(case, 16_000), cProfile.Profile()
    hxopt.evaluate(case, **designs)
    profiler.runcall(hxopt.evaluate, case, **designs)
    stats = pstats.Stats(profiler).get_stats_profile()
    for name in ("across", "along", "follow", "_heat_at_inlets", "eliminate", "solve", "to_frame"):
        print(f"{name}: {stats.func_profiles[name].cumtime / stats.total_tt:.0%}")


BENCHMARKS = {
    task.__name__: task
    for task in (
        evaluator,
        profile,
        sizing,
        commands,
        first_run,
        convergence,
        stock_nsga2,
        catalogue,
        scaling,
        large_sweep,
    )
}

if __name__ == "__main__":
    keep_freed_arrays()  # as the command line does
    print(f"{os.cpu_count()} cores, Python {sys.version.split()[0]}")
    for name in sys.argv[1:] or BENCHMARKS:
        print(f"\n{name}", flush=True)
        BENCHMARKS[name]()
