"""The prices that the page can change."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np

from ...blocks.contract.arguments import choice
from ...blocks.contract.errors import InputError, SunloopError, UnknownNameError, suggest
from ...blocks.contract.parameters import Description, fields, remade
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
_OFFERED = ("electricity_price", "export_price", "fuel_price", "heat_price", "cooling_price", "electricity_emission")
"""They can be given even where the prices have none yet."""
_ON_ROWS = (
    "On this page, a tariff may change every five minutes by the clock, but not in between. "
    "A result file keeps its own rows, so open its plant file to get shorter ones."
)


def _chosen_fuel(changes: Mapping[str, Any]) -> str:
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
        own, changes = _default(_chosen_fuel(changes)), {name: each for name, each in changes.items() if name != "fuel"}
    for name in changes.keys() - (known := price_names(own)).keys():
        raise UnknownNameError(f"There is no price '{name}'. {suggest(name, known)}")
    values = {name: _control(name, 0, Description()).checked(value, uploads) for name, value in changes.items()}
    return changed_prices(own, values) if values else own


def following_names(prices: Economics, edits: Sequence[Any], shared: Collection[str]) -> Economics:
    """A renamed block keeps its prices, its life and its age. The reference plant still needs the `shared` names."""
    tables = {name: getattr(prices, name) for name in ("investment", "lives", "upkeep", "ages")}
    first_names: dict[str, str] = {}

    def entries(block: str) -> set[str]:
        return {key for table in tables.values() for key in table if f"{key}.".startswith(f"{block}.")}

    for edit in edits:
        if edit["do"] == "delete" and not edit.get("fitting"):
            first_names.pop(edit["block"], None)
        if edit["do"] != "rename" or not (old := edit.get("block")) or old == (new := edit["name"].strip()):
            continue
        own, first = entries(old), first_names.pop(old, old)
        if new != first and entries(new) and (own or new in first_names.values()):
            raise InputError(f"The prices already use the name '{new}' for something else. Give {old} another name.")
        first_names[new] = first
        for name, table in tables.items():
            kept = {key: each for key, each in table.items() if old in shared or key not in own}
            tables[name] = kept | {new + key.removeprefix(old): each for key, each in table.items() if key in own}
    renamed: Economics = remade(prices, tables) if any(each["do"] == "rename" for each in edits) else prices
    return renamed


def run_settings(prices: Economics | None, weather: Weather) -> dict[str, Any]:
    """A cost is exact only if a row of the result begins wherever a tariff changes."""
    if prices is None:
        return {}
    tariffs = [price for name in BY_THE_KWH if isinstance(price := getattr(prices, name), Profile)]
    own = prices._settings()
    seconds = own.get("record_every", _HOUR)
    for tariff in tariffs:
        with suppress(SunloopError):  # the costs say why a tariff does not fit the weather
            changes = tariff.steps(weather, weather.duration)[0][1:]
            seconds = int(np.gcd.reduce(changes.round().astype(int), initial=seconds))
    return own | {"record_every": seconds} if _SHORTEST_ROW <= seconds < _HOUR else own


def why_no_costs(error: SunloopError) -> str:
    """The page has no `record_every` to set."""
    problem, is_of_rows, _ = str(error).partition("Simulate with record_every")
    return f"The costs are left out. {problem}{_ON_ROWS * bool(is_of_rows)}"


def _control(name: str, value: Any, about: Description) -> Control:
    if name in BY_THE_KWH:
        return profile_control("prices", name, value, about)
    return Control("prices", name, "number" if isinstance(value, int | float) else "fixed", value, about)


def price_controls(
    own: Economics | None, changes: Mapping[str, Any] | None, uploads: Uploads, plants: Sequence[Diagram]
) -> list[Control]:
    """Those of energy, and of the equipment that these plants have. Only the default prices have a choice of fuel."""
    if (prices := priced(own, changes, uploads)) is None:
        return []
    fuel = "" if own else _chosen_fuel(changes or {})
    abouts, values, known = {}, {}, price_names(prices)
    for name in _OFFERED:
        unit = BY_THE_KWH[name].replace("per", f"{prices.currency} per").strip()
        abouts[name] = Description(unit, fields(Economics)[name].description.meaning)
    for each in (own or _default(fuel), prices):  # a price that was set to 0 is no longer listed, but keeps its field
        for name, meaning, value, unit, _ in listed_prices(each, plants):
            abouts[name], values[name] = Description(unit, meaning), value
    values |= {name: getattr(prices, name) for name in fields(Economics)}
    controls = [_control(name, values[name], abouts[name])._replace(optional=True) for name in abouts if name in known]
    about = Description("", "Fuel of the boiler", choices=list(default_quotes()[1]))
    return [Control("prices", "fuel", "choice", fuel, about)] * bool(fuel) + controls
