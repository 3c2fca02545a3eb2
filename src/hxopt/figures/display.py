"""Values in the reader's units."""

import re
from dataclasses import dataclass
from typing import Any

from hxopt.evaluation.table import column_kind
from hxopt.units.convert import from_si, show
from hxopt.units.kinds import SHAFT_POWER, Kind

_LABELS = {
    "lmtd": "LMTD",
    "ntu": "NTU",
    "cost": "shop cost",
    "tema_type": "TEMA type",
    "duty_p10": "duty, 90 % likely to be passed",
    "duty_p90": "duty, 10 % likely to be passed",
    "confidence": "chance of meeting the target",
    **{f"{x}_pressure_drop_p90": f"{x}-side drop, 10 % likely to be passed" for x in ("shell", "tube")},
    "f_correction": "F correction",
    "r": "R",
    "p": "P",
    "ua": "UA",
    "shells_by_f": "shells for F ≥ 0.75",
    "shells_by_xp": "shells by the X_P rule",
    **{f"f_{n}": f"F with {n} shell{'s' * (n > 1)}" for n in range(1, 7)},
    **{f"j{x}": f"J{x}" for x in "clbsr"},
}
# People read these in hp; tables for programs keep every power in one unit.
READ_AS = dict.fromkeys(
    ("pumping_power", "fan_power", "motor_power", "pump_power", "turbine_power", "net_power"), SHAFT_POWER
)


def label(name: str) -> str:
    name = name.removeprefix("geometry.")
    return _LABELS.get(name) or name.replace("_", " ").replace(".", " ").replace("reynolds", "Reynolds").replace(
        "prandtl", "Prandtl"
    )


def _raised(unit: str) -> str:
    return re.sub("(?<=[mts])[23]", lambda power: "²³"[power[0] == "3"], unit)


@dataclass(frozen=True)
class Display:
    """Each method takes a quantity's name, or a kind."""

    system: str = "metric"
    currency: str = "EUR"

    @staticmethod
    def _kind(what: str | Kind) -> Kind:
        return (READ_AS.get(what) or column_kind(what)) if isinstance(what, str) else what

    def text(self, what: str | Kind, value: Any, more_digits: int = 0) -> str:
        shown = show(value, self._kind(what), self.system, self.currency, more_digits)
        return shown if isinstance(value, str) else _raised(shown)

    def digits_apart(self, what: str | Kind, one: float, other: float) -> int:
        """How many more digits than usual it takes for two values to read differently."""
        return next((more for more in range(12) if self.text(what, one, more) != self.text(what, other, more)), 0)

    def number(self, what: str | Kind, value: Any) -> Any:
        return from_si(value, self._kind(what), self.system)

    def unit(self, what: str | Kind) -> str:
        return _raised(self._kind(what).unit(self.system, self.currency))

    def axis(self, name: str, kind: Kind | None = None) -> str:
        unit = self.unit(kind or name)
        return f"{label(name)} [{unit}]" if unit else label(name)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{('es' if noun.endswith('s') else 's') * (count != 1)}"
