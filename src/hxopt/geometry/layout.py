"""Real tubes, row by row. Rows lie across the shell flow, and passes are bands of rows."""

import math
from dataclasses import dataclass

import numpy as np

from hxopt.arrays import Array
from hxopt.compiled import compiled

MOST_PASSES = 8
_ROOT_2, _ROOT_3 = math.sqrt(2), math.sqrt(3)


def by_layout(layout: Array, at_30: float, at_45: float, at_60: float, at_90: float) -> Array:
    return np.where(layout <= 45, np.where(layout == 30, at_30, at_45), np.where(layout == 60, at_60, at_90))


def transverse_pitch(layout: Array, pitch: Array) -> Array:
    return pitch * by_layout(layout, 1, _ROOT_2, _ROOT_3, 1)


def row_pitch(layout: Array, pitch: Array) -> Array:
    return pitch * by_layout(layout, _ROOT_3 / 2, _ROOT_2 / 2, 0.5, 1)


@dataclass(frozen=True)
class Rows:
    """The rows of many designs, end to end, each design's in the order that the shell stream first meets them."""

    position: Array  # along the flow, from the shell's axis
    tubes: Array
    room: Array  # how many tubes fit
    band: Array


@compiled
def _half(radius: float, reach: float, across: float, along: float, staggered: bool, first: float, lane: float,
          bands: int, quota: float, position: Array, tubes: Array, band: Array) -> int:  # fmt: skip
    """Fill the rows from `first` out to `reach`, starting a new band after about each `quota` tubes."""
    y, rows, placed, current, in_band = first, 0, 0, 0, 0
    while y <= min(reach, radius) + 1e-12:
        half_width = math.sqrt(max(radius * radius - y * y, 0.0)) / across + 1e-9
        count = 2 * int(half_width + 0.5) if staggered and rows % 2 else 2 * int(half_width) + 1
        if count == 0:
            break
        if in_band and current < bands - 1 and placed + count / 2 > quota * (current + 1):
            current, in_band, y = current + 1, 0, y - along + lane
            continue
        position[rows], tubes[rows], band[rows] = y, count, current
        rows, placed, in_band, y = rows + 1, placed + count, in_band + 1, y + along
    return rows


@compiled
def _place(radius: Array, reach: Array, across: Array, along: Array, staggered: Array, passes: Array,
           lane: Array, centre_lane: Array, room: Array) -> tuple[Array, Array, Array, Array]:  # fmt: skip
    first_row = np.zeros(len(radius) + 1, np.int64)
    position, tubes, band = (
        np.empty(2 * room.sum()),
        np.empty(2 * room.sum(), np.int64),
        np.empty(2 * room.sum(), np.int64),
    )
    y, count, part = np.empty(room.max()), np.empty(room.max(), np.int64), np.empty(room.max(), np.int64)
    for i in range(len(radius)):
        bands, rows, out = passes[i] // 2, 0, first_row[i]
        first, quota = centre_lane[i] / 2 if bands else 0.0, np.inf
        # Lanes take the place of tubes, so the share of a band is only known after a few tries.
        for _ in range(0 if room[i] == 0 else 4 if bands > 1 else 1):
            rows = _half(
                radius[i], reach[i], across[i], along[i], staggered[i], first, lane[i], bands, quota, y, count, part
            )
            quota = count[:rows].sum() / max(bands, 1)
        if rows and part[rows - 1] == max(bands - 1, 0):
            for row in range(rows - 1, -1 if bands else 0, -1):
                position[out], tubes[out], band[out] = -y[row], count[row], max(bands - 1, 0) - part[row]
                out += 1
            for row in range(rows):
                position[out], tubes[out], band[out] = y[row], count[row], bands + part[row]
                out += 1
        first_row[i + 1] = out
    return first_row, position[: first_row[-1]], tubes[: first_row[-1]], band[: first_row[-1]]


def place_rows(
    centre_diameter: Array, reach: Array, layout: Array, pitch: Array, passes: Array, lane: Array,
    centre_lane: Array, wanted: Array,
) -> tuple[Array, Rows]:  # fmt: skip
    """Each design's first row (and the end of the last), and the rows. A design that has no layout gets none.

    Tube centres lie inside `centre_diameter` and within `reach` of the axis along the flow. `lane` and
    `centre_lane` are centre-to-centre distances between bands. The two halves mirror each other.
    """
    along = row_pitch(layout, pitch)
    room = np.where(wanted, centre_diameter / 2 / along + 2, 0).astype(np.int64)
    first_row, position, tubes, band = _place(
        centre_diameter / 2,
        reach,
        transverse_pitch(layout, pitch),
        along,
        layout != 90,
        passes,
        lane,
        centre_lane,
        room,
    )
    return first_row, Rows(position, tubes, tubes, band)


def scaled(first_row: Array, rows: Rows, total: Array) -> Rows:
    """The rows scaled to `total` whole tubes a design, still mirrored where the total is even."""
    owner = np.repeat(np.arange(len(total)), np.diff(first_row))
    running = np.concatenate([[0], np.cumsum(rows.tubes)])
    start, capacity, total = running[first_row[:-1]][owner], np.diff(running[first_row])[owner], total[owner]

    def share(before: Array) -> Array:
        from_start, from_end = before * total / capacity, (capacity - before) * total / capacity
        return np.where(2 * before <= capacity, np.floor(from_start + 0.5), total - np.floor(from_end + 0.5))

    tubes = share(running[1:] - start) - share(running[:-1] - start)
    return Rows(rows.position, tubes.astype(np.int64), rows.room, rows.band)


def given_rows(
    counts: tuple[int, ...], along: Array, passes: Array, lane: Array, centre_lane: Array
) -> tuple[Array, Rows]:
    """An existing unit's rows, split into bands of nearly equal count."""
    tubes = np.tile(counts, (len(passes), 1))
    band = ((np.cumsum(counts) - np.array(counts) / 2) / sum(counts) * passes[:, None]).astype(np.int64)
    lanes = np.where(2 * band[:, 1:] == passes[:, None], centre_lane[:, None], lane[:, None])
    position = np.cumsum(np.pad(np.where(np.diff(band) > 0, lanes, along[:, None]), ((0, 0), (1, 0))), axis=1)
    position -= position[:, -1:] / 2
    return np.arange(len(passes) + 1) * len(counts), Rows(position.ravel(), tubes.ravel(), tubes.ravel(), band.ravel())


def tubes_by_band(first_row: Array, rows: Rows) -> Array:
    """A row of counts for each design, with room for the most passes."""
    designs = len(first_row) - 1
    owner = np.repeat(np.arange(designs), np.diff(first_row))
    return np.bincount(MOST_PASSES * owner + rows.band, rows.tubes, MOST_PASSES * designs).reshape(designs, -1)
