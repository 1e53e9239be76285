"""Values that are known in advance for each moment: prices, the weather and the calendar."""

import math
from collections.abc import Callable

import numpy as np

from ...blocks.inputs.clock import DAY, HOUR, Array
from ...blocks.inputs.profiles import Profile
from ...blocks.inputs.weather import Weather

Timed = Callable[[float], float]
"""From the seconds since the weather's start."""

COLUMNS = ("air", "ghi", "dni", "dhi", "wind")
SLACK = 1e-6  # s; steps that add up to the time of a change, or to the end of a run, may miss it by rounding


class Stepwise:
    """A number or a profile, up to the time `end`."""

    def __init__(self, value: float | Profile, weather: Weather, end: float) -> None:
        times, values = value.steps(weather, end) if isinstance(value, Profile) else (np.zeros(1), np.full(1, value))
        self._changes: Array = np.append(times[1:], np.inf)
        self._values: Array = values

    def __call__(self, time: float) -> float:
        return float(self._values[self._changes.searchsorted(time + SLACK, side="right")])

    def next_change(self, time: float) -> float:
        return float(self._changes[self._changes.searchsorted(time + SLACK, side="right")])


def weather_column(weather: Weather, name: str) -> Timed:
    """At the very end of a weather that does not repeat, its last row still holds."""
    values = getattr(weather, name)

    def at(time: float) -> float:
        row = int((time + SLACK) // weather.step)
        return float(values[row % values.size if weather.repeats else min(row, values.size - 1)])

    return at


def hour_of_day(weather: Weather) -> Timed:
    origin = weather.calendar.origin % DAY
    return lambda time: round(origin + time, 6) % DAY / HOUR


def day_of_year(weather: Weather, end: float) -> Timed:
    origin = weather.calendar.origin % DAY
    midnights = DAY * np.arange(math.ceil((origin + end) / DAY) + 2) - origin
    days = weather.stamps(midnights).day_of_year.tolist()
    return lambda time: float(days[int((origin + time + SLACK) // DAY)])
