"""A heat-release curve from a CSV or xlsx file."""

import re
from pathlib import Path

import numpy as np

from hxopt.case.curve import NEEDED, Columns, Curve, blocks, fault
from hxopt.case.property_file import Layout, read_table
from hxopt.support.errors import CaseError

_PHASES = {"liquid": ("liquid", "liq"), "vapour": ("vapour", "vapor", "vap", "gas")}
_PROPERTIES = {
    "density": "density mass_density",
    "specific_heat": "specific_heat_capacity specific_heat mass_heat_capacity heat_capacity cp",
    "viscosity": "dynamic_viscosity viscosity",
    "conductivity": "thermal_conductivity conductivity",
}
_BY_MASS = re.compile(r"(?:by |on )?(?:mass|weight|wt\.?|w/w|kg/kg|lb/lb)(?: basis| fraction)?", re.IGNORECASE)
_QUALITY = "vapour_mass_fraction"
_HEADER = "temperature [degC], enthalpy [kJ/kg], vapour mass fraction, ..."


def _of(phase: str, names: str) -> str:
    """With the phase before each name, or after it."""
    return " ".join(f"{word}_{name} {name}_{word}" for word in _PHASES[phase] for name in names.split())


_NAMES = {
    "temperature": "temperature temp t",
    "enthalpy": "enthalpy specific_enthalpy mass_enthalpy total_enthalpy h",
    _QUALITY: _of("vapour", "mass_fraction mass_frac weight_fraction wt_fraction")
    + " mass_vapour_fraction mass_vapor_fraction quality vapour_quality vapor_quality",
    **{f"{phase}_{name}": _of(phase, names) for phase in _PHASES for name, names in _PROPERTIES.items()},
    "pressure": "pressure p",
    "surface_tension": "surface_tension liquid_surface_tension",
    "critical_pressure": "critical_pressure pseudo_critical_pressure",
    "vapour_molar_mass": _of("vapour", "molar_mass molecular_weight"),
    "vapour_lewis_number": _of("vapour", "lewis_number") + " lewis_number",
    "fraction": _of("vapour", "fraction frac"),
    # Names that only begin like one of those above.
    "": f"{_of('liquid', 'enthalpy')} {_of('vapour', 'enthalpy')} pressure_drop enthalpy_change enthalpy_flow",
}


def _read(name: str, number: float, unit: str) -> float:
    """Simulators write zero for a property of a phase that is absent."""
    if name == "fraction":
        if not _BY_MASS.search(unit):
            return np.nan
        name = _QUALITY
    if name == _QUALITY:
        unit = _BY_MASS.sub("", unit).strip(" -–()[]")
        if number > 1 and not unit:
            raise ValueError("is above 1; for per cent, put [%] in the header")
    if name in ("vapour_molar_mass", "vapour_lewis_number"):
        unit = re.sub(r"^(g/mol|kg/kmol|lb/lbmol|-)$", "", unit)
    if number == 0 and name not in ("temperature", "enthalpy", "pressure", _QUALITY):
        return np.nan
    return float(Curve.declared()[name].read_one(f"{number!r} {unit}".strip()))


def _with_quality(columns: Columns) -> Columns:
    bare = columns.pop("fraction", None)
    if _QUALITY not in columns and bare is not None:
        if np.isnan(bare).all():
            raise ValueError(
                'has a "vapour fraction", which may be by mass or by mole. If it is by mass, name the column '
                '"vapour mass fraction"; if not, export that one'
            )
        columns[_QUALITY] = bare
    return {name: values for name, values in columns.items() if np.isfinite(values).any()}


def _completed(columns: Columns, lines: list[str]) -> list[str]:
    """Fills the gaps, and says where a phase that is present had one."""
    if missing := [name.replace("_", " ") for name in NEEDED if name not in columns]:
        raise ValueError(f"lacks the column{'s' * (len(missing) > 1)} {', '.join(missing)}")
    if "pressure" in columns:  # it may be given once for each curve
        places = np.where(np.isnan(columns["pressure"]), 0, np.arange(len(lines)))
        columns["pressure"] = columns["pressure"][np.maximum.accumulate(places)]
    for name in ("enthalpy", _QUALITY, "pressure"):
        if (gaps := np.isnan(columns.get(name, np.zeros(1)))).any():
            raise ValueError(f"{lines[gaps.argmax()]} has no {name.replace('_', ' ')}")
    notes, quality = [], columns[_QUALITY]
    for name, values in columns.items():
        present = quality > 0 if name.startswith("vapour") else quality < 1
        if (gaps := np.isnan(values) & present).any() and name in NEEDED:
            notes.append(
                f"{name.replace('_', ' ')} is missing in {lines[gaps.argmax()]}, and is taken from its neighbours"
            )
        for rows in blocks(columns):
            known = rows[np.isfinite(values[rows])]
            if not len(known):
                raise ValueError(f"has no {name.replace('_', ' ')} in the curve that begins in {lines[rows[0]]}")
            known = known[np.argsort(columns["enthalpy"][known])]
            filled = np.interp(columns["enthalpy"][rows], columns["enthalpy"][known], values[known])
            values[rows] = np.where(np.isnan(values[rows]), filled, values[rows])
    return notes


def read_curve_file(path: Path) -> tuple[dict[str, list[str]], list[str]]:
    """The curve's columns, spelt as they would be in a case file, and what the user should know about them."""
    columns, numbers, notes = read_table(path, Layout(_NAMES, _read, _HEADER))
    lines = [f"line {number}" for number in numbers]
    try:
        columns = _with_quality(columns)
        notes += _completed(columns, lines)
        if wrong := fault(columns, lines):
            raise ValueError(wrong)
    except ValueError as error:
        raise CaseError(f"{path} {error}") from None
    kinds = {name: declared.kind for name, declared in Curve.declared().items()}
    spelt = {name: [f"{x!r} {kinds[name].si}".strip() for x in values.tolist()] for name, values in columns.items()}
    return spelt, [f"in {path.name}, {'; '.join(notes)}"] if notes else []
