"""What a driven run costs as it goes. Over a whole run, that is the running cost of `economics.bills`."""

import warnings
from collections.abc import Mapping
from typing import Any

from ...blocks.contract.errors import InputError, PlantWarning
from ...blocks.inputs.clock import YEAR
from ...blocks.inputs.profiles import Profile
from ...solver.results.accounts import key
from ..economics.bills import energy_bills, standing_charges
from ..economics.terms import BY_THE_KWH, Terms
from .driving import Drive
from .timed_values import Stepwise

_NEEDS = {
    "fuel_price": ({"fuel"}, "burns fuel"),
    "electricity_price": ({"electricity", "household", "charging"}, "uses electricity"),
    "export_price": ({"generated", "charging"}, "can export electricity"),
    "cooling_price": ({"unmet_cooling"}, "can leave cooling unmet"),
}
"""Each price, the ledger terms that call for it, and why."""


class StepCosts:
    """It holds the prices up to the time `end`."""

    def __init__(self, terms: Terms, drive: Drive[Any], end: float) -> None:
        booked = drive._booked()
        _require_prices(terms, booked)
        _warn_of_cheap_discomfort(terms, booked)
        self._terms = terms
        self._prices = {
            name: Stepwise(price, drive._run.weather, end)
            for name in BY_THE_KWH
            if (price := getattr(terms, name)) is not None
        }
        burners = {block for block, own in booked.items() if "fuel" in own}
        self._each_second = sum(standing_charges(terms, drive._plant, burners).values()) / YEAR

    def next_change(self, time: float) -> float:
        """Of any price."""
        return min(price.next_change(time) for price in self._prices.values())

    def of(self, energies: Mapping[str, float], time: float, seconds: float) -> float:
        """The cost of a stretch from `time` on, within which no price changes."""

        def total(term: str) -> float:
            return energies[key(term)]

        def priced(name: str, term: str) -> float:
            return self._prices[name](time) * total(term) if name in self._prices else 0.0

        return self._each_second * seconds + sum(energy_bills(self._terms, total, priced).values())


def _require_prices(terms: Terms, booked: Mapping[str, set[str]]) -> None:
    """All are asked for at once, so that a long training does not stop at the first export."""
    if terms.peak_price:
        raise InputError(
            "A peak_price is charged on the highest power of a month or a year, so a single step has no share of it. "
            "Give the environment prices with peak_price=0."
        )
    if not _mean(terms.heat_price):
        raise InputError(
            "Give the economics a heat_price above 0. It is the penalty for each kWh of unmet load, and without it "
            "the best controller would switch everything off."
        )
    needs = _NEEDS | ({"electricity_emission": (_NEEDS["electricity_price"][0], "pays a co2_price on electricity")})
    for name, (callers, why) in (needs if terms.co2_price else _NEEDS).items():
        blocks = [block for block, own in booked.items() if own & callers]
        if blocks and getattr(terms, name) is None:
            raise InputError(f"The plant {why} ({blocks[0]}). Give the economics its {name}.")


def _warn_of_cheap_discomfort(terms: Terms, booked: Mapping[str, set[str]]) -> None:
    heaters = [own for own in booked.values() if "auxiliary" in own]
    for term in ("fuel", "electricity"):
        price = _mean(getattr(terms, f"{term}_price"))
        if _mean(terms.heat_price) <= price and any(term in own for own in heaters):
            text = (
                f"The heat_price of {_mean(terms.heat_price):g} is not above the {term}_price of {price:g}, so a "
                "controller may earn most by leaving the load unmet. Raise heat_price."
            )
            warnings.warn(text, PlantWarning, stacklevel=5)


def _mean(price: float | Profile | None) -> float:
    return price.mean() if isinstance(price, Profile) else price or 0.0
