"""The prices that a calculation used, each with its unit and source, for people to read."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ...blocks.contract.parameters import fields
from ..report.appraisal import Price
from ..wiring.diagram import Diagram
from ..wiring.equipment import absent_parts, parts_of
from .investments import takes
from .kinds import EACH, KINDS, kind_of, split_kind
from .terms import BY_THE_KWH, Terms

GIVEN = "Your own value"
_TABLES = ("investment", "lives", "upkeep", "ages", "sources", "currency", "price_growth")
_ALWAYS = ("interest", "lifetime", "maintenance", "co2_price")
_MONEY = ("per kWh", "per kg", "per kW", "a year")


def listed_prices(terms: Terms, plants: Iterable[Diagram] | None = None) -> list[Price]:
    """With `plants`, only the prices of a kind that they are charged. Sources are named if a price file gave any."""

    def source(name: str, value: Any) -> str:
        quote = terms.sources.get(name)
        return quote.source if quote and quote.value == value else GIVEN * bool(terms.sources)

    rows = [*_parameters(terms), *_equipment(terms, None if plants is None else list(plants))]
    if plants is None or terms.sources:  # a plant's own items are otherwise shown with their costs
        rows += _own_items(terms)
    return [Price(name, meaning, value, unit, source(name, value)) for name, meaning, value, unit in rows]


def _present(plant: Diagram) -> Iterator[tuple[str | None, str]]:
    """The kind and name of each part."""
    absent = absent_parts(plant)
    return ((kind_of(part), name) for name, part in parts_of(plant).items() if name not in absent)


def _own_items(terms: Terms) -> Iterator[tuple[str, str, Any, str]]:
    for item, price in terms.investment.items():
        if not split_kind(item) and not callable(price):
            per_unit = next((f"per {each.unit}" for each in KINDS.values() if item.endswith(f".{each.size}")), "")
            yield f"investment.{item}", f"Price of {item}", price, _in_money(terms, per_unit) or "each"


def _parameters(terms: Terms) -> Iterator[tuple[str, str, Any, str]]:
    for name, field in fields(Terms).items():
        value, unit = getattr(terms, name), BY_THE_KWH.get(name, field.description.unit)
        is_used = bool(terms.peak_price) if name.startswith("peak") else value != field.default or name in _ALWAYS
        if name not in _TABLES and is_used:
            yield name, field.description.meaning, value, _in_money(terms, unit) if unit in _MONEY else unit
    if isinstance(terms.price_growth, Mapping):
        for name, rate in terms.price_growth.items():
            yield f"price_growth.{name}", f"Real growth of the {name} price in a year", rate, ""
    elif terms.price_growth or "price_growth" in terms.sources:
        yield "price_growth", fields(Terms)["price_growth"].description.meaning, terms.price_growth, ""


def _equipment(terms: Terms, plants: list[Diagram] | None) -> Iterator[tuple[str, str, Any, str]]:
    """By the names of a price file."""
    items = terms.investment
    of_kinds = [(split, price) for item, price in items.items() if (split := split_kind(item)) and not callable(price)]
    present = [each for plant in plants or () for each in _present(plant)] if of_kinds else []
    for kind, each in KINDS.items():
        names = [name for its_kind, name in present if its_kind == kind]
        if plants is not None and not names:
            continue
        for split, price in of_kinds:
            if split[0] == kind and (plants is None or any(takes(name, split[1], price, items) for name in names)):
                key = split[1][1:] or "fixed"
                words = {"fixed": "fixed price", "grant": "grant"}.get(key, f"price by {key.partition('_')[0]}")
                unit = _in_money(terms, f"per {each.unit}" if key == each.size else "") or "once"
                yield f"{kind}.{key}", f"{each.words}, {words}", price, unit
        for key, table, unit in (("life", terms.lives, "years"), ("upkeep", terms.upkeep, "")):
            if EACH + kind in table:
                yield f"{kind}.{key}", f"{each.words}, {key}", table[EACH + kind], unit
    for key, words, unit in (("lives", "Life", "years"), ("upkeep", "Upkeep", ""), ("ages", "Age", "years")):
        for name, value in getattr(terms, key).items():
            if name.removeprefix(EACH) == name or name.removeprefix(EACH) not in KINDS:
                yield f"{key}.{name}", f"{words} of {name}", value, unit


def _in_money(terms: Terms, unit: str) -> str:
    return f"{terms.currency} {unit}".strip()
