"""Which warnings a vendor reads, and in what words."""

import re

from hxopt.case.fluid_names import in_trade_words
from hxopt.case.stream import Stream
from hxopt.figures.display import label
from hxopt.support.errors import Notice

# Only the case's author needs these.
LEFT_OUT = (
    "cleaning",
    "currency",
    "heavier_pipe",
    "inlet_state",
    "isothermal",
    "limit_unused",
    "remedy",
    "rerated",
    "vacuum",
)
# The part of a warning that speaks to the case's author, and what a vendor reads in its place.
REWORDED = {
    "brittle": (r" Set .*", " The vendor is to propose a tough material."),
    "corrosion": (r"; set .*", ": the vendor is to propose a material."),
    "design_rule": (r" In this case .*", ""),
    "dry_out": (r"; a kettle keeps .*|\. To keep them covered.*", "."),
    "erosion": (r"; limit .*", "."),
    "expansion_joint": (r", which is not priced.*", "."),
    "fluid_data": (r"what the case does not give are (.*);.*", r"its properties are in part \1."),
    "free_convection": (r" in full: .*", " in full."),
    "freezing": (r" A faster flow .*", ""),
    "impingement": (r"geometry\.impingement.*", "impingement protection."),
    "slow_water": (r" If it is not clean.*", ""),
    "standstill": (r" Raise .*", " It needs relief."),
    "thin_wall": (r" that the case gives|; give a higher one", ""),
    "tubes_do_not_fit": (r" given and", ""),
    "unvalidated": (r".*", "The vendor is to confirm the shell side's coefficient and pressure drop."),
    "vacuum_lost": (r"; an X or J .*", "."),
}
_ADVICE = re.compile(r"\b[a-z_]{2,}\.[a-z_]{2,}|`|\b[Ss]et \w+_|give own data")


def for_vendor(notice: Notice) -> str:
    """Empty if a vendor has no use for it."""
    words = notice.message * (notice.code not in LEFT_OUT)
    if notice.code in REWORDED:
        words = re.sub(*REWORDED[notice.code], words, count=1)
    words = " ".join(sentence for sentence in re.split(r"(?<=[.?]) ", words) if not _ADVICE.search(sentence))
    words = re.sub(r"\b[a-z]+(_[a-z]+)+\b", lambda name: label(name[0]), words)
    return words[:1].upper() + words[1:]


def fluid_name(stream: Stream) -> str:
    """With a mixture's whole composition, and with no code and no name twice."""
    if (fluid := stream.fluid) and fluid.mole_fractions:
        total = sum(share for _, share in fluid.mole_fractions)
        parts = ", ".join(f"{name} {100 * share / total:.3g}" for name, share in fluid.mole_fractions)
        return f"{stream.name or fluid.name or 'Mixture'} (mol %: {parts})"
    if not (fluid and fluid.coolprop) or fluid.relative_humidity or stream.relative_humidity:
        return stream.name if stream.name and stream.label == f"{stream.name} ({stream.name})" else stream.label
    name, words = stream.name or fluid.name, in_trade_words(fluid.coolprop)
    if not name or name.casefold() in words.casefold():
        return words
    return name if words.casefold() in name.casefold() else f"{name} ({words})"
