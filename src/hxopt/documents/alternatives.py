"""A search with one objective in words: its runners-up side by side, and what each limit costs."""

from typing import Any

from hxopt.case.practice import NONE
from hxopt.documents.registry import views_of
from hxopt.documents.sheet import Block
from hxopt.documents.vendor_words import fluid_name
from hxopt.evaluation.table import column_name
from hxopt.figures.configurations import differences
from hxopt.figures.display import Display, label
from hxopt.results.front import Front

_DECIMALS = {"overdesign": 3, "confidence": 2}  # of shares whose further digits mean nothing


def _lost(run: Front) -> list[str]:
    """For each design that is cheaper than the first: what it would have to save."""
    if "handicap" not in run.front:
        return []
    prices, handicaps = run.front[run.case.optimise.objectives[0]], run.front["handicap"]
    departures = run.to_dict()["departures"]

    def why(place: int) -> str:
        unusual = " and ".join([x for x in departures[place] if x not in departures[0]] or departures[place])
        return f"must save {100 * (1 - handicaps[0] / handicaps[place]):.0f} % for {unusual}"

    return [why(place) if price < prices[0] else "" for place, price in enumerate(prices)]


def _shown(run: Front, most: int | None) -> list[int]:
    """The first designs. If all have plain tubes, or all have fins, the best of the other sort comes last."""
    places = list(range(len(run.front)))[:most]
    finned = (run.front["fins"] != "none").tolist() if "fins" in run.front else [False]
    if len(set(finned[:most])) < len(set(finned)):
        places[-1] = finned.index(not finned[0])
    return places


def runners_up(run: Front, display: Display, most: int | None = None) -> Block:
    """A column for each design."""
    places, lost = _shown(run, most), _lost(run)
    front, objective = run.front.iloc[places], run.case.optimise.objectives[0]
    idle = views_of(run.case).idle(front)
    front = front.assign(**{name: front[name].mask(marked) for name, marked in idle.items() if name in front})
    best, streams = front[objective].iloc[0], [column_name(x) for x in run.variables if not x.startswith("geometry.")]

    def row(name: str) -> list[str]:
        values = front[name].round(_DECIMALS[name]) + 0.0 if name in _DECIMALS and name != objective else front[name]
        return [label(name), *(display.text(name, value) for value in values.tolist())]

    behind = [f"{(value - best) / (abs(best) or 1):+.1%}".replace("%", " %") for value in front[objective]]
    comparison = [["against the best", "", *behind[1:]], ["what sets it apart", *differences(run.case, front)]]
    comparison += [["why it is not the pick", *(lost[place] for place in places)]] if any(lost[:most]) else []
    names = dict.fromkeys(
        [*streams, *views_of(run.case).compared, *run.case.formulas, "budget_price", "cost", "confidence"]
    )
    rows = [row(objective), *comparison * (len(front) > 1), *(row(x) for x in names if x in front and x != objective)]
    header = ["", *(f"{'PICK, ' * (place == run.pick_index)}no. {place}" for place in places)]
    title = "The best design and its runners-up" if len(front) > 1 else "The best design"
    return Block(title, header, [cells for cells in rows if set(cells[1:]) != {"–"}])


def _price(run: Front, entry: dict[str, Any], display: Display) -> str:
    name, settings = entry["quantity"], run.case.optimise
    now, relaxed = (display.text(name, x) for x in (entry.get("min", entry.get("max")), entry["relaxed_to"]))
    table = entry["key"].partition(".")[0]
    what = label(name)
    if table != "limits":
        what += f" ({fluid_name(getattr(run.case, run.case.side_of(table)))})"
    gain = f"{'saves' if settings.minimise else 'gains'} {100 * entry['saving']:.1f} %"
    objective = display.text(settings.objectives[0], entry["objective"])
    way = "up" if "max" in entry else "down"
    return f"{what[0].upper()}{what[1:]} {way} to {relaxed}, in place of {now}, {gain}: {objective}."


def prices(run: Front, display: Display) -> list[str]:
    entries = run.to_dict().get("price_of_limits")
    if entries is None:  # a run of an earlier release
        return []
    return [_price(run, entry, display) for entry in entries] or ["Loosening any one limit a little saves nothing."]


_RULES = {
    "margin": "the margin",
    "materials": "the metals that keep it from corroding or cracking",
    "cleaning": "the rules on cleaning",
    "tube_wall": "the least tube wall",
    "tube_diameter": "the usual tube sizes",
    "tube_length": "the longest tube",
}


def practice_prices(run: Front, display: Display) -> list[str]:
    """None for a run without a practice, or of an earlier release."""
    entries, settings = run.to_dict().get("price_of_practice"), run.case.optimise
    if entries is None or run.case.practice in (None, NONE):
        return []

    def line(entry: dict[str, Any]) -> str:
        rule, gain = entry["rule"], "saves" if settings.minimise else "gains"
        what = f'Setting aside {_RULES[rule]} (waive = "{rule}")' if rule else 'No practice at all (practice = "none")'
        return (
            f"{what} {gain} {100 * entry['saving']:.1f} %: {display.text(settings.objectives[0], entry['objective'])}."
        )

    return list(map(line, entries)) or ["A short search without it found no saving."]
