"""Whether two results ran under the same conditions, so that only their plants differ."""

from typing import Literal, NamedTuple

import numpy as np

from ..blocks.inputs.clock import DAY
from ..blocks.inputs.weather.likeness import differences
from .simulated import Simulated, findings_of


class Mismatch(NamedTuple):
    """Each text completes "It ran ..."."""

    kind: Literal["weather", "time", "start"]
    ours: str
    theirs: str


def mismatch(result: Simulated, other: Simulated) -> Mismatch | None:
    """The gravest difference between the conditions of two runs, if there is one."""
    if differing := differences(result.weather, other.weather):
        name, other_name = result.weather.name, other.weather.name
        theirs = "other weather of that name" if name == other_name else f"other weather, '{other_name}'"
        return Mismatch("weather", f"in the weather '{name}'", f"in {theirs}, whose {differing[0]} differs")
    spans = [findings_of(each).span for each in (result, other)]
    if not np.allclose(spans[0], spans[1], rtol=0, atol=1):
        return Mismatch("time", *(f"from day {start / DAY:g} to day {end / DAY:g}" for start, end in spans))
    starts = _first_states(result), _first_states(other)
    return None if starts[0] == starts[1] else Mismatch("start", *starts)


def _first_states(result: Simulated) -> str:
    if result.settings["periodic"]:
        return "from periodic states"
    return "from given states" if result.settings["initial"] else "from its blocks' own initial states"
