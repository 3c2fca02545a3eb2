"""CoolProp's fluid names, in any letter case."""

import re
from difflib import get_close_matches
from functools import cache
from typing import NamedTuple

import numpy as np

from hxopt.case import fluid_aliases
from hxopt.case.fluid_codes import MEANINGS
from hxopt.support.cache import Entry, cached

INCOMPRESSIBLE = "INCOMP::"
BLEND = ".mix"
OIL = "ISO VG "
# ISO 3448: each grade's viscosity at 40 °C, in mm²/s.
ISO_GRADES = {2: 2.2, 3: 3.2, 5: 4.6, 7: 6.8} | {
    grade: float(grade) for grade in (10, 15, 22, 32, 46, 68, 100, 150, 220, 320, 460, 680, 1000, 1500, 2200, 3200)
}
_GRADE = re.compile(r"(?:iso[\s_-]*(?:vg)?|vg)[\s_-]*([0-9]{1,6})")
_PART = re.compile(r"\s*(.+?)\s*\[\s*([0-9]*\.?[0-9]+(?:e-?[0-9]+)?)\s*\]\s*", re.IGNORECASE)
_SOLUTION = re.compile(r"(.+?)(?:[- ]+([0-9]+(?:[.,][0-9]+)?) ?%|\[([0-9]*\.?[0-9]+)\])")


def _ask_coolprop() -> Entry:
    from CoolProp.CoolProp import AbstractState, get_aliases, get_global_param_string, ifraction_max, ifraction_min

    def listed(name: str) -> list[str]:
        return [entry for entry in get_global_param_string(name).split(",") if "Example" not in entry]

    solutions = {name: AbstractState("INCOMP", name) for name in listed("incompressible_list_solution")}
    return {
        "aliases": np.array([(a, name) for name in listed("FluidsList") for a in [*get_aliases(name), name]]),
        "liquids": np.array(listed("incompressible_list_pure")),
        "solutions": np.array(list(solutions)),
        "ranges": np.array(
            [[x.keyed_output(end) for end in (ifraction_min, ifraction_max)] for x in solutions.values()]
        ),
        "by_volume": np.array([name for name, state in solutions.items() if state.using_volu_fractions()]),
        "blends": np.array([name.removesuffix(BLEND) for name in listed("predefined_mixtures") if BLEND in name]),
    }


class _Names(NamedTuple):
    """CoolProp's spelling of each name, by its lower case."""

    pure: dict[str, str]
    liquids: dict[str, str]
    solutions: dict[str, str]
    by_volume: dict[str, str]
    blends: dict[str, str]


@cache
def _record() -> Entry:
    return cached("fluid names", _ask_coolprop)


@cache
def _names() -> _Names:
    record = _record()
    return _Names(
        {alias.casefold(): name for alias, name in record["aliases"].tolist()},
        *({name.casefold(): name for name in record[kind].tolist()} for kind in _Names._fields[1:]),
    )


def _usual_solution(code: str) -> str:
    """With a concentration that its model covers."""
    record = _record()
    least, most = 100 * record["ranges"][record["solutions"].tolist().index(code)]
    usual = 3.5 if code == "MITSW" else 30 if least <= 30 < most else 5 * round((least + most) / 10)
    return f"{code}-{usual:g}%"


def _meaning(code: str) -> str:
    """Of an incompressible liquid or a solution."""
    if code.casefold() not in _names().solutions:
        return MEANINGS.get(code, "liquid")
    return f"{MEANINGS.get(code, code)} in water, by {'volume' if code.casefold() in _names().by_volume else 'mass'}"


def _blend_kind(name: str) -> str:
    return "refrigerant blend" if re.match(r"R[0-9]", name) else "gas mixture" if name == "Air" else "natural gas"


def in_words(name: str) -> str:
    """One of CoolProp's names, with what it stands for if it is a code."""
    if name.startswith(INCOMPRESSIBLE):
        return f"{name.removeprefix(INCOMPRESSIBLE)} ({_meaning(split_solution(name)[0])})"
    return f"{name.removesuffix(BLEND)} ({_blend_kind(name.removesuffix(BLEND))})" if name.endswith(BLEND) else name


def in_trade_words(name: str) -> str:
    """The same for a vendor, who does not know the codes."""
    if not name.startswith(INCOMPRESSIBLE):
        return name.removesuffix(BLEND)
    code, share = split_solution(name)
    if code == "MITSW":
        return f"Sea water, {100 * (share or 0):g} % salt"
    words = f"{100 * share:g} % {_meaning(code)}" if share is not None else MEANINGS.get(code, code)
    return words[0].upper() + words[1:]


def list_fluids() -> dict[str, str]:
    """Every fluid name, with its other names or what it stands for."""
    pure, liquids, solutions, _, blends = _names()
    listing = {
        name: ", ".join(a for a, owner in pure.items() if owner == name and a != name.casefold() and len(a) < 16)
        for name in sorted(set(pure.values()), key=str.casefold)
    }
    listing |= {name: _blend_kind(name) for name in sorted(blends.values()) if name.casefold() not in pure}
    listing |= {INCOMPRESSIBLE + name: f"liquid: {_meaning(name)}" for name in sorted(liquids.values())}
    listing[f"{INCOMPRESSIBLE}Air"] = "not usable: take Air"
    for name in sorted(solutions.values()):
        listing[INCOMPRESSIBLE + name] = (
            f"solution: {_meaning(name)}; add its concentration, as in {_usual_solution(name)}"
        )
    return listing | {f"{OIL}{grade}": "typical mineral oil" for grade in ISO_GRADES}


def _pure(text: str) -> str | None:
    pure, typed = _names().pure, text.strip().casefold().removeprefix("heos::")
    spellings = typed, re.sub(r"[\s-]", "", typed), (fluid_aliases.alias(typed) or "").casefold()
    return next((pure[spelling] for spelling in spellings if spelling in pure), None)


def _blend(text: str) -> str | None:
    name = _names().blends.get(re.sub(r"[\s-]", "", text.casefold()).removeprefix("heos::").removesuffix(BLEND))
    return name and name + BLEND


def pure_name(text: str) -> str:
    """CoolProp's own name of a pure fluid."""
    if name := _pure(text):
        return name
    if _blend(text) or "&" in text or _GRADE.fullmatch(text.strip().casefold()):
        raise ValueError("is a mixture, and a pure fluid is needed here")
    if words := fluid_aliases.advice(text):
        raise ValueError(f"is not one of the fluids that `hxopt fluids` lists; {words}")
    raise ValueError(f"is not a known fluid{_nearest(text)} `hxopt fluids` lists them")


def _nearest(text: str) -> str:
    """Only a slip of the pen gets a suggestion: a name that is merely similar is another substance."""
    known = _names().pure | {name.casefold(): name for name in list_fluids() if not name.startswith(INCOMPRESSIBLE)}
    known |= {
        MEANINGS[code].casefold(): MEANINGS[code]
        for code in _names().liquids.values()
        if fluid_aliases.alias(MEANINGS.get(code, "")) == code
    }
    alike = [name for name in known if re.findall("[0-9]", name) == re.findall("[0-9]", text)]
    close = get_close_matches(text[:80].casefold(), alike, n=1, cutoff=0.8)
    return f"; did you mean {known[close[0]]}?" if close else "."


def _solution(typed: str) -> str | None:
    solutions = _names().solutions
    if (match := _SOLUTION.fullmatch(typed)) and match[1] in solutions:
        percent = float(match[2].replace(",", ".")) if match[2] else 100 * float(match[3])
        return f"{INCOMPRESSIBLE}{solutions[match[1]]}-{percent:g}%"
    # With no hyphen the shortest code that leaves a possible share is meant: MPG25% is not 5 % of MPG2.
    for code in sorted(solutions, key=len):
        match = re.fullmatch(rf"{code}[- ]*([0-9]{{1,2}}(?:[.,][0-9]+)?|100) ?(%?)", typed)
        if match and match[2]:
            return _solution(f"{code}-{match[1]}%")
        if match:
            raise ValueError(f'needs its concentration in per cent, as in "{solutions[code]}-{match[1]}%"')
    return None


def _in_other_words(text: str) -> str | None:
    """A liquid by its trade name, or a solution as in "30 % ethylene glycol"."""
    _, liquids, solutions, by_volume, _ = _names()
    other = fluid_aliases.alias(text) or ""
    if other.casefold() in liquids or "%" in other:
        return INCOMPRESSIBLE + other
    words, percent, basis = fluid_aliases.split_share(text) or (text, None, "")
    code = fluid_aliases.solute(words, basis == "volume") or fluid_aliases.solute(words) or ""
    if code.casefold() not in solutions:
        return None
    if percent is None:
        raise ValueError(f'is a solution and needs its concentration, as in "{_usual_solution(code)}"')
    own = "volume" if code.casefold() in by_volume else "mass"
    if basis not in ("", own):
        raise ValueError(f"is by {basis}, but CoolProp's {code} is by {own}; give the concentration by {own}")
    return f"{INCOMPRESSIBLE}{code}-{percent:g}%"


def fluid_name(text: str) -> str:
    """CoolProp's own name of a pure fluid, a mixture, an incompressible liquid or a solution; or an oil's grade."""
    pure, liquids, solutions, *_ = _names()
    typed = text.strip().casefold()
    bare = typed.removeprefix(INCOMPRESSIBLE.casefold())
    if bare in liquids and typed not in pure:
        return INCOMPRESSIBLE + liquids[bare]
    if bare in solutions and typed not in pure:
        raise ValueError(f'is a solution and needs its concentration, as in "{_usual_solution(solutions[bare])}"')
    if grade := _GRADE.fullmatch(typed):
        if int(grade[1]) not in ISO_GRADES:
            raise ValueError(f"is not an ISO viscosity grade; choose from {', '.join(map(str, ISO_GRADES))}")
        return f"{OIL}{int(grade[1])}"
    if "&" in text:
        return "&".join(f"{name}[{share!r}]" for name, share in shares_of(text))
    return _pure(text) or _blend(text) or _solution(bare) or _in_other_words(text) or pure_name(text)


def is_mixture(name: str) -> bool:
    return "&" in name or name.endswith(BLEND)


def check_total(total: float) -> None:
    if abs(total - 1) > 0.01 and abs(total - 100) > 1:
        raise ValueError(f"add up to {total:g}, not to 1 or 100")


def shares_of(name: str) -> list[tuple[str, float]]:
    """The mole fractions in `Methane[0.7]&Ethane[0.3]`. Any other name is all of itself."""
    if "&" not in name:
        return [(name, 1.0)]
    shares = []
    for part in name.split("&"):
        if len(part) > 100 or not (match := _PART.fullmatch(part)):
            raise ValueError('needs each mole fraction, as in "Methane[0.7]&Ethane[0.3]"')
        try:
            shares.append((pure_name(match[1]), float(match[2])))
        except ValueError as error:
            raise ValueError(f"has {match[1]}, which {error}") from None
    try:
        check_total(sum(share for _, share in shares))
    except ValueError as error:
        raise ValueError(f"has mole fractions that {error}") from None
    return shares


def split_solution(name: str) -> tuple[str, float | None]:
    """An incompressible fluid's bare name, and its concentration if it has one."""
    bare = name.removeprefix(INCOMPRESSIBLE)
    match = _SOLUTION.fullmatch(bare)
    return (match[1], float(match[2]) / 100) if match else (bare, None)
