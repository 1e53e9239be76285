"""The prices that the page can change."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache
from typing import Any

from ...blocks.contract.arguments import choice
from ...blocks.contract.errors import SunloopError, UnknownNameError, suggest
from ...blocks.contract.parameters import Description, fields
from ...blocks.inputs.profiles import Profile
from ...blocks.inputs.weather import Weather
from ..economics.listing import listed_prices
from ..economics.price_file import changed_prices, default_quotes, price_names
from ..economics.prices import Economics
from ..economics.terms import BY_THE_KWH
from ..wiring.diagram import Diagram
from .controls import Control, profile_control
from .uploads import Uploads

_HOUR, _SHORTEST_ROW = 3600, 300  # s. With shorter rows, a year would fill the memory.
_OFFERED = ("electricity_price", "export_price", "fuel_price", "heat_price", "cooling_price")
"""They can be given even where the prices have none yet."""


def chosen_fuel(changes: Mapping[str, Any]) -> str:
    """Of the default prices."""
    quotes, fuels = default_quotes()
    return choice("fuel", changes.get("fuel", quotes["fuel"].value), list(fuels))


@cache
def _default(fuel: str) -> Economics:
    return Economics.read(changes={"fuel": fuel})


def priced(own: Economics | None, changes: Mapping[str, Any] | None, uploads: Uploads) -> Economics | None:
    """With no prices of its `own`, the changes are to the default prices, and may choose their fuel."""
    if changes is None:
        return own
    if own is None:
        own, changes = _default(chosen_fuel(changes)), {name: each for name, each in changes.items() if name != "fuel"}
    for name in changes.keys() - (known := price_names(own)).keys():
        raise UnknownNameError(f"There is no price '{name}'. {suggest(name, known)}")
    values = {name: _control(name, 0, Description()).checked(value, uploads) for name, value in changes.items()}
    return changed_prices(own, values) if values else own


def run_settings(prices: Economics | None, weather: Weather) -> dict[str, Any]:
    """A cost is exact only if a row of the result begins wherever a tariff changes."""
    if prices is None:
        return {}
    tariffs = [price for name in BY_THE_KWH if isinstance(price := getattr(prices, name), Profile)]
    times = []
    with suppress(SunloopError):  # the costs say why a tariff does not fit the weather
        times = [round(time) for each in tariffs for time in each.steps(weather, weather.duration)[0][1:]]
    own = prices._settings()
    seconds = math.gcd(own.get("record_every", _HOUR), *times)
    return own | {"record_every": seconds} if _SHORTEST_ROW <= seconds < _HOUR else own


def _control(name: str, value: Any, about: Description) -> Control:
    if name in BY_THE_KWH:
        return profile_control("prices", name, value, about)
    return Control("prices", name, "number" if isinstance(value, int | float) else "fixed", value, about)


def price_controls(prices: Economics | None, plants: Iterable[Diagram], fuel: str | None) -> list[Control]:
    """Those of energy, and of the equipment that these plants have. Only the default prices have a choice of `fuel`."""
    if prices is None:
        return []
    controls, known = {}, price_names(prices)
    for name in _OFFERED:
        about = Description(f"{prices.currency} per kWh".strip(), fields(Economics)[name].description.meaning)
        controls[name] = _control(name, getattr(prices, name), about)
    for name, meaning, value, unit, _ in listed_prices(prices, plants):
        if name in known:
            controls[name] = _control(name, value, Description(unit, meaning))
    about = Description("", "Fuel of the boiler", choices=list(default_quotes()[1]))
    fuels = [Control("prices", "fuel", "choice", fuel, about)] if fuel else []
    return fuels + [each._replace(optional=True) for each in controls.values()]
