"""Is `hxopt design`'s pick the best there is? python benchmarks/design.py [EXAMPLE ...]; about 20 minutes for each."""

import os
import sys
from statistics import median

import pandas as pd
from run import CONFIGS, PREHEATER, command

import hxopt
from hxopt.exchangers.shell_and_tube.catalogue import CONFIGURATION
from hxopt.support.memory import keep_freed_arrays

EXAMPLES = ("methanol_cooler", "kerosene_crude", "water_water")


LONGER = float(os.environ.get("LONGER", 50))


def judged(run):
    """The best price of each configuration, times its handicap, as the search compares them."""
    # A configuration's second design is the cheapest of all, which lost by its handicap.
    best = run.front.drop_duplicates(list(CONFIGURATION)).set_index(list(CONFIGURATION))
    return best.budget_price * best.handicap


def price(case):
    try:
        return judged(hxopt.design(case)).iloc[0]
    except hxopt.NoSolution:
        return float("inf")


def against_a_long_search(name):
    case = hxopt.load_case(CONFIGS / f"{name}.toml")
    runs = [judged(hxopt.design(case, seed=seed)) for seed in (1, 2, 3)]
    long = judged(hxopt.design(case, seed=99, effort=LONGER))
    picks = ", ".join(f"{run.iloc[0] / long.iloc[0] - 1:+.2%}" for run in runs)
    others = pd.concat([(run.iloc[1:] / long - 1).dropna() for run in runs])
    print(
        f"{name}: three seeds cost {picks} over a search {LONGER:g} times as long; their runners-up "
        f"{others.median():+.2%} in the median, and {others.max():+.2%} at the most; "
        f"{(others <= 0.02).sum()} of {len(others)} are within 2 %",
        flush=True,
    )


def against_held_choices(name):
    """Each choice of the configuration in turn, held at each of its three first values that the pick has not."""
    run = hxopt.design(CONFIGS / f"{name}.toml")
    held = {
        f"{key} = {value}": price(hxopt.load_case(run.case, {f"optimise.variables.{key}": {"choices": [value]}}))
        for key in (*CONFIGURATION, "layout")
        if key in run.case.optimise.variables
        for value in [x for x in run.case.optimise.variables[key].choices if x != run.pick[key]][:3]
    }
    best = min(held, key=held.get)
    print(f"{name}: the best of {len(held)} held choices, {best}, costs {held[best] / judged(run).iloc[0] - 1:+.2%}")


def against_optimise(name):
    rounds = [(command("design", CONFIGS / f"{name}.toml"), command("optimise", PREHEATER)) for _ in range(4)][1:]
    ratio, memory = median(ours[0] / main[0] for ours, main in rounds), max(ours[1] for ours, _ in rounds)
    print(f"{name}: {ratio:.2f} times as long as `optimise` on the preheater, and {memory:.0f} MB", flush=True)


if __name__ == "__main__":
    keep_freed_arrays()
    for benchmark in (against_a_long_search, against_held_choices, against_optimise):
        for example in sys.argv[1:] or EXAMPLES:
            benchmark(example)
