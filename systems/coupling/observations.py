"""What a learning controller sees of a driven run."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...blocks.contract.arguments import number
from ...blocks.contract.errors import InputError
from ...blocks.contract.ports import Port
from ...blocks.inputs.clock import YEAR
from ...blocks.inputs.profiles import Profile
from ...blocks.inputs.weather import Weather
from ..economics.terms import BY_THE_KWH, Terms
from .driving import Drive
from .timed_values import COLUMNS, SLACK, Stepwise, Timed, day_of_year, hour_of_day, weather_column

Observed: TypeAlias = str | Port | Profile | tuple[str | Profile, float]

_TIMED = ("hour", "day", *COLUMNS, *BY_THE_KWH)


class Observations:
    """No episode goes on beyond the time `end`."""

    def __init__(self, wanted: Iterable[Observed], drive: Drive[Any], terms: Terms, end: float) -> None:
        if isinstance(wanted, str) or not isinstance(wanted, Iterable) or not (wanted := list(wanted)):
            raise InputError("observations must be a list of what the controller sees, such as ['tank.top', 'hour'].")
        self.names: list[str] = []
        self._sources: list[str | tuple[Timed, float]] = []
        for each in wanted:
            what, ahead = (
                each if isinstance(each, Sequence) and not isinstance(each, str) and len(each) == 2 else (each, 0)
            )
            name = "profile" if isinstance(what, Profile) else drive._name(what)
            ahead = number(f"The seconds ahead for {name}", ahead, 0, YEAR)
            if isinstance(what, Profile) or name in _TIMED:
                timed = _timed(what if isinstance(what, Profile) else name, drive, terms, end, ahead)
                self.names.append(f"{name} in {ahead:g} s" if ahead else name)
                self._sources.append((timed, ahead))
                continue
            sensors = drive._sensors(name, _TIMED)
            if ahead:
                raise InputError(f"{name} is not known ahead. Only the time, the weather, prices and profiles are.")
            self.names += sensors
            self._sources += sensors

    def of(self, drive: Drive[Any]) -> NDArray[np.float32]:
        remote = drive._remote
        values = [remote.read(x) if isinstance(x, str) else x[0](remote.time + x[1]) for x in self._sources]
        return np.array(values, np.float32)


def _timed(what: str | Profile, drive: Drive[Any], terms: Terms, end: float, ahead: float) -> Timed:
    weather = drive._run.weather
    if what == "hour":
        return hour_of_day(weather)
    if what == "day":
        return day_of_year(weather, end + ahead)
    if isinstance(what, str) and what in COLUMNS:
        if not np.isfinite(getattr(weather, what)).all():
            raise InputError(f"The weather has no {what} to observe. Observe a collector's irradiance instead.")
        _require_known(what, weather, end, ahead)
        return weather_column(weather, what)
    value = what if isinstance(what, Profile) else getattr(terms, what)
    if value is None:
        raise InputError(f"The economics has no {what} to observe.")
    if isinstance(value, Profile):
        _require_known(what if isinstance(what, str) else "A profile", weather, end, ahead)
    last = end + ahead + 1  # with a change at the very end
    return Stepwise(value, weather, last if weather.repeats else min(last, weather.duration))


def _require_known(name: str, weather: Weather, end: float, ahead: float) -> None:
    """The last value of the weather is no forecast of what comes after it."""
    if not weather.repeats and (beyond := end + ahead - weather.duration) > SLACK:
        raise InputError(
            f"{name} cannot be observed {ahead:g} s ahead, because the last episode would then see {beyond:g} s past "
            "the end of the weather. End the episodes earlier, or give a longer weather."
        )
