"""What a practice needs to know of a case's streams, before any is rated."""

import re

from hxopt.case.schema import Case
from hxopt.case.sides import STREAMS
from hxopt.case.stream import Stream
from hxopt.fluids.library import Library


def is_liquid(stream: Stream) -> bool:
    if stream.isothermal or stream.changes_phase or not (stream.fluid and stream.pressure):
        return False
    return stream.entering_temperature < Library().envelope(stream.fluid, stream.pressure).liquid_below


def streams_of(case: Case) -> dict[str, Stream]:
    return {case.stream_names[side]: getattr(case, side) for side in STREAMS}


def solution_in(stream: Stream) -> str:
    return match[1] if stream.fluid and (match := re.match(r"INCOMP::(\w+)", stream.fluid.coolprop or "")) else ""
