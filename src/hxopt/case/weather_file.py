"""The temperatures in an EPW file, or in a table from a weather service or a logger, as CSV or xlsx."""

import csv
import math
import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hxopt.case.table_rows import Row, sheets, text_rows
from hxopt.support import caps
from hxopt.support.arrays import Array
from hxopt.support.encoding import decode
from hxopt.support.errors import CaseError
from hxopt.support.files import read_bytes
from hxopt.units import kinds as k
from hxopt.units.convert import celsius, scale
from hxopt.units.numbers import split_number

HOUR, DAY = 3600.0, 86400.0
YEAR, LEAP_YEAR = 365 * DAY, 366 * DAY
_MOST_ROWS, _TITLE_ROWS = 200_000, 60
_POSSIBLE = k.ZERO_CELSIUS - 70, k.ZERO_CELSIUS + 70  # as the EPW format has it; marks such as 99.9 lie outside
_EPW_DAY, _EPW_DRY_BULB, _EPW_ALTITUDE = (0, 1, 2), 6, 9  # columns

_TEMPERATURE = re.compile(r"temp|dry.?bulb|^(t|ta|tt|tt_tu|t_?2m|t_?air|t_?amb|tmp[cf]?|dbt)(?![a-z])", re.IGNORECASE)
_OF_THE_AIR = re.compile(r"dry|air|amb|out|2 ?m", re.IGNORECASE)
_ANOTHER = re.compile(
    r"dew|wet|soil|ground|sky|feel|apparent|module|cell|source|uncert|flag|unit|(?<![a-z])(min|max)", re.IGNORECASE
)
_UNIT = re.compile(r"(?<![a-z])(?:deg(?:rees?)?[ _.]?)?(celsius|fahrenheit|kelvin|[cfk℃℉])\W*$|^tmp([cf])$", re.I)
_HOURS = re.compile(r"(hours|hrs|duration)\b", re.IGNORECASE)
_DATE = re.compile(r"\d{1,4}([-/. ])(?:\d\d?|[A-Za-z]{3,9})\1\d{2,4}|\d{4}-\d\d-\d|[A-Za-z]{3,9} \d\d?,|^[12]\d{7}")
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]$|N/A$)")  # a spreadsheet's error is none
_ACCOUNTED = re.compile(r"^\((.*)\)$|^(.*\d) ?-$")  # a negative number
_NUMBER = re.compile(r"[-+−–]? ?[.,]?\d")


class Readings(NamedTuple):
    temperature: Array
    time: Array  # seconds of a year that each stands for
    altitude: float | None
    notes: list[str]


class _Table(NamedTuple):
    rows: list[Row]
    column: int
    unit: str
    day: tuple[int, ...] = ()  # the columns that name a row's day, if no date does
    hours: int | None = None  # the column of a table that counts each temperature's hours
    altitude: float | None = None
    note: str = ""


def read_weather_file(path: Path, unit: str = "") -> Readings:
    """`unit` serves a table that names none."""
    data = read_bytes(path, caps.TABLE_FILE_BYTES)
    try:
        tables = (_epw(rows) or _table(rows) for rows in _sheets(data, path))
        if not (table := next(filter(None, tables), None)):
            raise ValueError(
                'is no EPW file, and has no header such as "time, temperature [degC]" with numbers under it'
            )
        found = _readings(table, unit)
    except (ValueError, csv.Error) as error:
        raise CaseError(f".file: {path} {error}") from None
    return found._replace(notes=[f"{path.name} {note}." for note in found.notes])


def _sheets(data: bytes, path: Path) -> Iterator[list[Row]]:
    """A workbook's sheets, or a text cut at each delimiter that its first rows have. A single column comes last."""
    if data.startswith(b"PK"):
        yield from (sheet.rows for sheet in sheets(data, _MOST_ROWS + 1) if not sheet.hidden)
        return
    text = decode(data, path)
    sample = [line for line in text.split("\n", 4 * _TITLE_ROWS)[:-1] if line.strip()] or [text]
    for delimiter in sorted(";\t|,", key=lambda mark: 2 * sum(mark in line for line in sample) <= len(sample)):
        rows = list(islice(text_rows(text, delimiter), _MOST_ROWS + 1))
        if any(len(row.cells) > 1 for row in rows):
            yield rows
    yield list(islice(text_rows(text, "\0"), _MOST_ROWS + 1))


def _epw(rows: list[Row]) -> _Table | None:
    place = next((row for row in rows[:_TITLE_ROWS] if row.at(0).upper() == "LOCATION"), None)
    body = [row for row in rows if all(row.at(column).isdigit() for column in range(4))]
    if not (place and body and any(row.at(0).upper() == "DATA PERIODS" for row in rows[:_TITLE_ROWS])):
        return None
    altitude = _number(place.at(_EPW_ALTITUDE))[0]
    return _Table(body, _EPW_DRY_BULB, "C", _EPW_DAY, altitude=altitude if altitude >= -500 else None)


def _unit_in(cell: str) -> str:
    match = _UNIT.search(cell)
    return (match[1] or match[2]).replace("℃", "C").replace("℉", "F") if match else ""


def _table(rows: list[Row]) -> _Table | None:
    """A title may speak of temperature too: the header is the last such row before numbers."""
    header, columns = 0, list[int]()
    for index, row in enumerate(rows[:_TITLE_ROWS]):
        if columns and any(_NUMBER.match(row.at(column)) for column in columns):
            return _under(rows[header], rows[header + 1 :], columns)
        named = [n for n, cell in enumerate(row.cells) if _TEMPERATURE.search(cell) and not _ANOTHER.search(cell)]
        if named:
            header, columns = index, named
    return None


def _under(header: Row, rows: list[Row], columns: list[int]) -> _Table | None:
    if any(row.cells[len(header.cells) :][:1] not in ([], [""]) for row in rows[:_TITLE_ROWS]):
        return None  # cut at a decimal comma
    chosen = [column for column in columns if _OF_THE_AIR.search(header.at(column))] or columns
    if len(chosen) > 1:
        raise ValueError(f"has several temperatures, {' and '.join(map(header.at, chosen))}; keep one")
    column, names = chosen[0], [cell.lower() for cell in header.cells]
    unit, others = _unit_in(header.at(column)), " and ".join(header.at(x) for x in columns if x != column)
    if not any(map(_NUMBER.match, rows[0].cells)) and (len(names) > 1 or _unit_in(rows[0].at(column))):  # of units
        unit, rows = unit or _unit_in(rows[0].at(column)), rows[1:]
    # A footer, such as a total or a legend, has words where the rows have numbers.
    body = [row for row in rows if row.cells != header.cells and not _COMMENT.match(row.at(0))]
    if column and body and _NUMBER.match(body[0].at(0)):
        body = [row for row in body if _NUMBER.match(row.at(0))]
    day = tuple(n for n, name in enumerate(names) if name in ("year", "month", "day", "mo", "dy"))
    hours = next((n for n, name in enumerate(names) if _HOURS.match(name)), None)
    note = f'was read at "{header.at(column)}", and not at {others}' if others else ""
    return _Table(body, column, unit, day if len(day) > 1 else (), hours, note=note) if body else None


def _number(cell: str) -> tuple[float, str]:
    """NaN for a gap. No temperature has thousands, so either mark is the decimal one."""
    try:
        return split_number(_ACCOUNTED.sub(r"-\1\2", cell).replace(",", "."))
    except ValueError:
        return math.nan, ""


def _temperatures(table: _Table, unit: str) -> Array:
    """NaN for a gap, and for a number that marks one."""
    cells = [_number(row.at(table.column)) for row in table.rows]
    if table.unit and unit and scale(table.unit, k.TEMPERATURE) != _scale(unit):
        raise ValueError(f'has its temperatures in {table.unit}, but unit = "{unit}"; remove that key')
    if not (unit := table.unit or unit or next((own for _, own in cells if _unit_in(own)), "")):
        if not _POSSIBLE[0] < np.nanmedian([number for number, _ in cells]) < _POSSIBLE[1]:
            raise ValueError('names no unit of temperature; add unit = "degC" or "degF" to [cycle.weather]')
        unit = "K"
    scales = {own: _scale(_unit_in(own) or unit) for _, own in cells}
    found = np.array([number * scales[own][0] + scales[own][1] for number, own in cells])
    possible = (found > _POSSIBLE[0]) & (found < _POSSIBLE[1])
    marks = set(found[~possible & np.isfinite(found)].tolist())
    if len(marks) > 3 or not possible.any():
        span = " to ".join(map(celsius, _POSSIBLE))
        raise ValueError(f"has temperatures outside {span} when it is read in {unit}; is that its unit?")
    return np.where(possible, found, np.nan)


def _scale(unit: str) -> tuple[float, float]:
    try:
        return scale(unit, k.TEMPERATURE)
    except ValueError:
        raise ValueError(f'cannot be read in "{unit}"; give unit = "degC", "degF" or "K"') from None


def _day(row: Row, table: _Table) -> tuple[str, ...]:
    if table.day:
        return tuple(map(row.at, table.day))
    dates = (_DATE.search(cell) for column, cell in enumerate(row.cells[:4]) if column != table.column)
    return next(((date[0],) for date in dates if date), ())


def _times(table: _Table, notes: list[str]) -> Array:
    """The seconds that each row stands for. The rows of a usual day tell the step, however dates are written."""
    days = [_day(row, table) for row in table.rows]
    if table.hours is not None and not any(days):
        cells = [re.sub(r"(?<=^[1-8])[.,](?=\d{3}(?!\d))", "", row.at(table.hours)) for row in table.rows]  # thousands
        hours = np.array([_number(cell)[0] for cell in cells])
        if not (hours >= 0).all():
            raise ValueError(f"line {table.rows[int(np.argmin(hours >= 0))].line} has no number of hours")
        if not (len(hours) > 24 and (np.diff(hours) == 1).all()):  # else they only number the rows
            return HOUR * hours
    counts = np.array([len(list(rows)) for _, rows in groupby(days)])
    if len(counts) < 3:
        return np.full(len(days), HOUR)
    usual = Counter(counts[1:-1].tolist()).most_common(1)[0][0]
    if usual != 24:
        notes.append(f"has {usual} row{'s' * (usual > 1)} a day, so each stands for {24 / usual:.3g} h")
    lines = [table.rows[first].line for first in np.cumsum(counts) - counts]
    if len(short := np.flatnonzero(counts[1:-1] < usual) + 1):
        notes.append(f"has gaps: rows are missing on {len(short)} of its days, first from line {lines[short[0]]}")
    if len(long := np.flatnonzero(counts > usual)):
        notes.append(f"has extra rows on {len(long)} of its days, first from line {lines[long[0]]}; a day counts 24 h")
    return np.repeat(DAY / np.maximum(counts, usual), counts)


def _readings(table: _Table, unit: str) -> Readings:
    if len(table.rows) > _MOST_ROWS - _TITLE_ROWS:
        raise ValueError(f"has more rows than the limit of {_MOST_ROWS - _TITLE_ROWS}")
    notes = [table.note] if table.note else []
    temperature, time = _temperatures(table, unit), _times(table, notes)
    if (missing := np.isnan(temperature)).any():
        first = table.rows[int(missing.argmax())]
        notes.append(
            f"has gaps: the temperature is missing for {time[missing].sum() / HOUR:.4g} h, which are left out. "
            f'The first is on line {first.line}, which has "{first.at(table.column)[:20]}"'
        )
    if (total := time.sum()) > LEAP_YEAR + 1:
        uneven = ", in which some seasons count more than others" * bool(abs(total / YEAR - round(total / YEAR)) > 0.01)
        notes.append(f"covers {total / HOUR:.0f} h, or {total / YEAR:.2f} years. They make one mean year{uneven}")
        time = time * YEAR / total
    return Readings(temperature[~missing], time[~missing], table.altitude, notes)
