"""Prices from a TOML file, with changes by name. docs/money.md describes the format."""

import math
import re
import warnings
from collections.abc import Iterator, Mapping
from functools import cache
from numbers import Real
from pathlib import Path
from typing import Any, TypeVar

import attrs

from ...blocks.contract.arguments import number, whole_number
from ...blocks.contract.errors import InputError, PlantWarning, UnknownNameError, naming, suggest
from ...blocks.contract.parameters import fields
from ..storage.files import FilePath, open_within, require_version
from ..storage.toml_reading import parsed
from ..storage.toml_text import at, joined, require_keys, require_kind
from .kinds import EACH, KINDS
from .listing import GIVEN
from .terms import GROWING, Quote, Terms

T = TypeVar("T", bound=Terms)

DEFAULT_PRICES = Path(__file__).with_name("default_prices.toml")
FORMAT, VERSION = "sunloop prices", 1
_MOST_BYTES = 1_000_000
_TABLES = ("investment", "lives", "upkeep", "ages", "price_growth")
_PLAIN = [name for name in fields(Terms) if name not in ("investment", "lives", "upkeep", "ages", "sources")]
_KEYS = ("fixed", "grant", "life", "upkeep")
_OF_EQUIPMENT = [
    f"{kind}.{key}" for kind, each in KINDS.items() for key in (*_KEYS, *(each.size, "largest") * bool(each.size))
]


def read_prices(cls: type[T], path: FilePath | None, changes: Mapping[str, Any]) -> T:
    """With no path, the changes are all that there is."""
    changes = dict(changes)
    quotes: dict[str, Quote] = {}
    fuel = None
    if path is not None:
        quotes, fuels = read_quotes(path)
        default, default_fuels = default_quotes()
        quotes = _without_stale_sources(quotes, default)
        fuels = {name: _without_stale_sources(each, default_fuels.get(name, {})) for name, each in fuels.items()}
        fuel = changes.pop("fuel", quotes.pop("fuel", Quote(None, "")).value)
        if fuel is not None and (not isinstance(fuel, str) or fuel not in fuels):
            raise UnknownNameError(f"{Path(path).name} has no fuel {fuel!r}. {suggest(str(fuel), fuels)}")
        if fuel is not None:
            quotes |= {name: Quote(value, f"{fuel.capitalize()}: {by}") for name, (value, by) in fuels[fuel].items()}
        own = quotes.get("currency", Quote("", "")).value
        if own and changes.get("currency", own) != own:
            warnings.warn(
                f"The prices in {Path(path).name} are in {own}. They are now called {changes['currency']}, but have "
                "not been converted. Edit a copy of the file.",
                PlantWarning,
                stacklevel=3,
            )
        if "maintenance" in changes and (own_upkeep := [name for name in quotes if name.endswith(".upkeep")]):
            warnings.warn(
                f"maintenance is only for items with no upkeep of their own, and {Path(path).name} gives one to "
                f"{len(own_upkeep)} kinds of equipment. To change those, name them, as in {own_upkeep[0]}.",
                PlantWarning,
                stacklevel=3,
            )
    for name, value in changes.items():
        _check(name, value)
        if name == "price_growth":
            quotes = {key: each for key, each in quotes.items() if not key.startswith("price_growth.")}
        quotes[name] = Quote(value, GIVEN)
    arguments = _arguments({name: each.value for name, each in quotes.items()})
    quotes |= {} if fuel is None else {"fuel": Quote(fuel, "")}
    return cls(**arguments, sources={} if path is None else quotes)


def price_names(terms: Terms) -> dict[str, str]:
    """The names by which the prices of `terms` can be changed, each with the entry that it changes."""
    names = {name: name for name in _PLAIN if name not in ("currency", "peak_period", "peak_interval")}
    names |= {f"price_growth.{name}": f"price_growth.{name}" for name in GROWING}
    for table in ("lives", "upkeep"):
        names |= {f"{table}.{key}": f"{table}.{key}" for key in getattr(terms, table)}
    for name in _OF_EQUIPMENT:
        kind, _, key = name.partition(".")
        if key in ("life", "upkeep") and EACH + kind in terms.investment:
            names[name] = name
        # A block's own item replaces that of its kind, so the name stands for the one that counts.
        for item in (EACH + name.removesuffix(".fixed"), name.removesuffix(".fixed")):
            names |= {name: f"investment.{item}"} if item in terms.investment else {}
    return names | {name: f"investment.{item}" for item in terms.investment for name in (item, f"investment.{item}")}


def changed_prices(terms: T, changes: Mapping[str, Any]) -> T:
    """A copy with other values for some of its `price_names`."""
    names = price_names(terms)
    entries = {f"{table}.{key}": each for table in _TABLES[:3] for key, each in getattr(terms, table).items()}
    if "price_growth" not in changes and any(name.startswith("price_growth.") for name in changes):
        entries |= {f"price_growth.{name}": rate for name, rate in terms._growth().items()}
    for name, value in changes.items():
        if name in _OF_EQUIPMENT:
            _check(name, value)
        elif isinstance(old := entries.get(names[name]), Real) and names[name].startswith("investment."):
            number(name, value, *((-math.inf, 0) if old < 0 else (0,)))  # a price must not turn into a grant
        entries[names[name]] = value
    return attrs.evolve(terms, **_arguments(entries))  # type: ignore[misc]


@cache
def default_quotes() -> tuple[dict[str, Quote], dict[str, dict[str, Quote]]]:
    return read_quotes(DEFAULT_PRICES)


def _without_stale_sources(quotes: Mapping[str, Quote], default: Mapping[str, Quote]) -> dict[str, Quote]:
    """People change a value in their copy of the default file, and leave its source."""
    stale = [name for name, each in default.items() if name in quotes and quotes[name].source == each.source]
    return dict(quotes) | {name: Quote(quotes[name].value, GIVEN) for name in stale if quotes[name] != default[name]}


def read_quotes(path: FilePath) -> tuple[dict[str, Quote], dict[str, dict[str, Quote]]]:
    """The file's entries by name, and those of each fuel."""
    with open_within(path, _MOST_BYTES, "price file") as file:
        content = file.read(_MOST_BYTES)
    with naming(str(path)), parsed(content, str(path)) as document:
        require_version(document, FORMAT, VERSION)
        _warn_of_thousands(content, str(path))
        fuels = {
            fuel: dict(_quotes(require_kind(joined("fuels", fuel), table, dict, "a table"), joined("fuels", fuel)))
            for fuel, table in require_kind("fuels", document.get("fuels", {}), dict, "a table").items()
        }
        rest = {key: each for key, each in document.items() if key not in ("format", "version", "fuel", "fuels")}
        quotes = dict(_quotes(rest, ""))
        if "fuel" in document:
            if (fuel := require_kind("fuel", document["fuel"], str, "the name of a fuel")) not in fuels:
                raise InputError(f"fuel: there is no table [fuels.{fuel}]. {suggest(fuel, fuels)}")
            quotes["fuel"] = Quote(fuel, "")
        for fuel, own in fuels.items():
            for name in own.keys() & quotes.keys():
                raise InputError(f"{joined('fuels', fuel)}.{name}: it is also given for all fuels. Delete one.")
        return quotes, fuels


def _warn_of_thousands(content: bytes, name: str) -> None:
    """Much of Europe writes two thousand as 2.000. Nobody needs that last zero in a decimal."""
    for count, line in enumerate(content.replace(b"\0", b"").splitlines(), 1):  # those bytes are of UTF-16
        if found := re.match(rb"[^#]*?=\s*(-?[1-9]\d{0,2}\.\d\d0)(?![\d_eE])", line):
            text = found[1].decode()
            message = f"{text} is read as {float(text):g}. If you mean {text.replace('.', '')}, leave out the point."
            warnings.warn(f"{name}: line {count}: {message}", PlantWarning, stacklevel=5)


def _quotes(table: Mapping[str, Any], place: str, prefix: str = "") -> Iterator[tuple[str, Quote]]:
    """Each entry by its dotted name. `place` is the table's key in the file, from which an error gets its line."""
    for key, entry in table.items():
        where, name = joined(place, key), prefix + key
        if isinstance(entry, dict) and not entry.keys() & {"value", "source", "year"}:
            yield from _quotes(entry, where, f"{name}.")
            continue
        source = GIVEN
        if isinstance(entry, dict):
            require_keys(where, entry, ("value", "source", "year"))
            if "value" not in entry:
                raise InputError(f'{where}: give its value, as in {{ value = 0.3, source = "My bill", year = 2025 }}.')
            source = require_kind(where, entry.get("source", GIVEN), str, "text in its source")
            with at(where):
                source += f" ({whole_number('year', entry['year'], 1900, 2200)})" if "year" in entry else ""
            entry = entry["value"]
        with at(where):
            _check(name, entry)
        yield name, Quote(entry, source)


def _check(name: str, value: Any) -> None:
    """One entry alone, so that an error can be given its place."""
    table, dot, rest = str(name).partition(".")
    if name not in (known := _PLAIN + _OF_EQUIPMENT) and not (table in _TABLES and dot):
        hint = "It chooses a fuel of a price file, so give that file too." if name == "fuel" else suggest(name, known)
        if table in KINDS and rest in _PLAIN:
            hint = f"{rest} is for all equipment. In a file, it must stand above the first line in square brackets."
        raise UnknownNameError(f"There is no price '{name}'. {hint}")
    if name in _OF_EQUIPMENT and rest == "grant":
        number("A grant is a negative cost, so it", value, high=0)
    elif name in _OF_EQUIPMENT:
        number(name, value, 0)
    arguments = _arguments({name: value})
    arguments["investment"] |= dict.fromkeys([*arguments["lives"], *arguments["upkeep"]], 0)
    try:
        Terms(**arguments)
    except InputError as error:
        raise InputError(str(error).removeprefix("Terms: ")) from None


def _arguments(values: Mapping[str, Any]) -> dict[str, Any]:
    """Those of `Economics`."""
    tables: dict[str, dict[str, Any]] = {name: {} for name in _TABLES}
    plain = {}
    for name, value in values.items():
        first, dot, key = name.partition(".")
        if not dot:
            plain[name] = value
        elif first in _TABLES:
            tables[first][key] = value
        elif key in ("life", "upkeep"):
            tables["lives" if key == "life" else key][EACH + first] = value
        elif key != "largest":
            tables["investment"][EACH + name.removesuffix(".fixed")] = value
    if own_rates := tables.pop("price_growth"):
        plain["price_growth"] = {**Terms(price_growth=plain.get("price_growth", 0))._growth(), **own_rates}
    return plain | tables
