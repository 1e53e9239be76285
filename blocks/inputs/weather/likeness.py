"""Whether two weathers are the same. A file that is read again, or a saved result, gives a new object."""

from typing import Any

import numpy as np

from .record import Weather


def differences(one: Weather, other: Weather) -> list[str]:
    """The words for all that differs, from the site down to single columns. A name or a note does not count."""
    if one is other:
        return []
    ours, theirs = _contents(one), _contents(other)
    return [words for words in ours if not all(map(_is_same, ours[words], theirs[words]))]


def _contents(weather: Weather) -> dict[str, tuple[Any, ...]]:
    plane = weather.measured
    return {
        "site": (weather.latitude, weather.longitude, weather.altitude),
        "period": (weather.start.timestamp(), weather.step, weather.air.size),
        "time zone": (weather.calendar.offset,),
        "air temperature": (weather.air,),
        "direct irradiance": (weather.dni,),
        "horizontal irradiance": (weather.ghi, weather.dhi),
        "in-plane irradiance": (plane and plane.total, plane and plane.beam),
        "timing of the irradiance": (weather._instant, weather._lags),
        "wind": (weather.wind,),
        "humidity": (weather._humidity, weather._dew_point),
        "sky radiation": (weather._sky_radiation,),
    }


def _is_same(one: Any, other: Any) -> bool:
    if one is None or other is None:
        return one is other
    return np.array_equal(one, other, equal_nan=True)
