"""Which blocks the items of an investment price, and how much of each."""

from collections.abc import Collection, Mapping
from difflib import get_close_matches
from numbers import Real
from typing import Any, NamedTuple

from ... import blocks
from ...blocks.collectors.thermal import CollectorField
from ...blocks.contract.arguments import number
from ...blocks.contract.errors import UnknownNameError, suggest
from ...blocks.stores.tanks import Store
from ..report.concerns import Caution, Concern
from ..wiring.diagram import Diagram
from ..wiring.equipment import absent_parts, first_rated_heat, parts_of
from ..wiring.reference_plant import is_inert
from .kinds import EACH, KINDS, NETWORK, kind_of, split_kind
from .terms import Terms

_OWN_PRICE = (
    blocks.PVArray,
    blocks.PVTCollector,
    blocks.ParabolicTrough,
    blocks.LinearFresnel,
    blocks.AirSourceHeatPump,
    blocks.AbsorptionMachine,
    blocks.BoreholeField,
    blocks.LatentStore,
    blocks.Battery,
)
"""Costly equipment that a price list for collectors and tanks does not foresee."""
_MAIN = (CollectorField, Store, blocks.HeatPump, blocks.Boiler)


class Purchase(NamedTuple):
    price: float
    life: float
    upkeep: float
    """A year's maintenance, which a grant does not lower."""
    age: float | None = None
    """If it is already there."""

    @property
    def cost(self) -> float:
        """What is paid at the start."""
        return self.price if self.age is None else 0.0

    @property
    def remaining(self) -> float:
        """The years until it is replaced. What has outlived its life is given one more year."""
        return max(self.life - (self.age or 0), min(self.life, 1))


def purchases(terms: Terms, plant: Diagram, foreign: Collection[str] = ()) -> dict[str, Purchase]:
    """The items that this plant needs. The `foreign` ones are for the other plants of a study."""
    found, parts, items = {}, parts_of(plant), for_plant(plant, terms.investment)
    absent = absent_items(plant, items)
    for item, price in items.items():
        if item in foreign or (callable(price) and item in absent):
            continue
        # A wrong name is refused even where its block is absent.
        if callable(price):
            cost = number(f"The cost of {item}", price(plant))
        else:
            cost = price * quantity(plant, item, is_grant=price < 0)
        if item not in absent:
            owner = item if item in parts else item.rpartition(".")[0]
            kind = f"{EACH}{kind_of(parts.get(owner))}"
            names = item, owner, kind + item.removeprefix(owner), kind
            life = next((terms.lives[name] for name in names if name in terms.lives), terms.lifetime)
            share = next((terms.upkeep[name] for name in names if name in terms.upkeep), terms.maintenance)
            found[item] = Purchase(cost, life, share * max(cost, 0), terms.ages.get(item, terms.ages.get(owner)))
    return found


def idle_ages(terms: Terms, plants: Collection[Diagram]) -> list[str]:
    """A warning for each age that is for no item of these plants. After a slip, its block would be bought new."""
    items = [item for plant in plants for item in for_plant(plant, terms.investment)] if terms.ages else []
    named = {each for item in items for each in (item, item.rpartition(".")[0]) if each}
    return [
        f"ages names {name!r}, but no priced block or item has that name. {suggest(str(name), sorted(named))}"
        for name in terms.ages
        if name not in named
    ]


def for_plant(plant: Diagram, items: Mapping[str, Any]) -> dict[str, Any]:
    """The items, with those for a kind of equipment named for each part of that kind."""
    found, kinds = {}, _by_kind(plant) if any(map(split_kind, items)) else {}
    for item, price in items.items():
        if (split := split_kind(item)) is None or _block_of(plant, item):
            found[item] = price
            continue
        for name in kinds.get(split[0], ()):
            if takes(name, split[1], price, items):
                found[name + split[1]] = price
    return found


def takes(name: str, rest: str, price: Any, items: Mapping[str, Any]) -> bool:
    """Whether a part takes a price of its kind. Its own lump sum replaces them all, and its own unit price that one."""
    return name + rest not in items and (name not in items or _is_grant(price) or _is_grant(items[name]))


def _by_kind(plant: Diagram) -> dict[str | None, list[str]]:
    kinds: dict[str | None, list[str]] = {}
    for name, part in parts_of(plant).items():
        kinds.setdefault(kind_of(part), []).append(name)
    return kinds


def oversized(terms: Terms, plant: Diagram) -> list[str]:
    """A warning for each kind of equipment that is larger than its prices in the price file are meant for."""
    found: list[str] = []
    kinds = _by_kind(plant) if terms.sources else {}
    for kind, (_, _, size, unit) in KINDS.items():
        if (largest := terms.sources.get(f"{kind}.largest")) is None:
            continue
        for name in (name for name in kinds.get(kind, ()) if not {name, f"{name}.{size}"} & set(terms.investment)):
            if (own := quantity(plant, f"{name}.{size}")) > largest.value:
                found.append(
                    Caution.of(
                        Concern.OVERSIZED,
                        f"The price file's {kind} is one of up to {largest.value:,g} {unit}, "
                        f"but {name} has {own:,.6g} {unit}. Give it its own price.",
                    )
                )
                break
    return found


def quantity(plant: Diagram, item: str, *, is_grant: bool = False) -> float:
    """How many units an item buys. A field counts all its collectors or boreholes."""
    name, dot, size = item.rpartition(".")
    if not dot or item in (parts := parts_of(plant)) or _members(parts, item):
        return 1.0
    if name not in parts and _members(parts, name) and is_grant:
        return 1.0
    block = parts[name] if name in parts else plant[name]
    has_total = hasattr(type(block), total := f"total_{size}") or total in vars(block)  # a block's own miss is slow
    value = getattr(block, total if has_total else size, None)
    if value is None and size == "capacity":
        value = first_rated_heat(block)
    if not isinstance(value, Real):
        sizes = [each for each, known in vars(block).items() if isinstance(known, Real)]
        # A slip in the name of a parameter must not turn a grant for each unit into a lump sum.
        if is_grant and not hasattr(block, size) and not get_close_matches(size, sizes, cutoff=0.75):
            return 1.0
        raise UnknownNameError(f"The investment prices {item}, but {name} has no such number. {suggest(size, sizes)}")
    return float(value)


def _members(parts: Collection[str], name: str) -> set[str]:
    """The part of this name, or else all those of the assembly of this name."""
    return {name} if name in parts else {part for part in parts if part.startswith(f"{name}.")}


def _named(parts: Collection[str], item: str) -> set[str]:
    """The parts that an item is named for, in full or before its last dot."""
    return _members(parts, item) or _members(parts, item.rpartition(".")[0])


def untied_grants(plant: Diagram, charged: Mapping[str, float], items: Mapping[str, Any]) -> list[str]:
    """A warning for each fixed grant that the plant collects although it lacks some of the priced equipment."""
    items = for_plant(plant, items)
    lacking = [item for item in items if item not in charged and not _is_grant(items[item])]
    return [
        Caution.of(
            Concern.UNEARNED_GRANT,
            f"The grant '{item}' is named for no block, so it counts even though '{lacking[0]}' is not charged. "
            "Name it for the block that earns it, such as collector.grant.",
        )
        for item in (unmatched_items(plant, charged) if lacking else ())
        if _is_grant(items[item])
    ]


def _is_grant(price: Any) -> bool:
    return not callable(price) and bool(price < 0)


def unpriced(plant: Diagram, items: Mapping[str, Any]) -> list[str]:
    """A warning for each block that needs a price of its own, and has none."""
    names = _without_item(plant, items)
    # Whoever prices tanks by their kind, as a price file does, expects all the main equipment to be covered.
    costly = _OWN_PRICE + _MAIN if f"{EACH}tank" in items else _OWN_PRICE
    found = [_costs_nothing(plant, name) for name in names if isinstance(plant[name], costly)]
    for kind in NETWORK:
        if free := [name for name in names if kind_of(plant[name]) == kind]:
            item = ".".join(filter(None, [EACH + kind, KINDS[kind].size]))
            found.append(
                Caution.of(
                    Concern.UNPRICED,
                    f"The investment leaves out part of the network: no item is named for {free[0]} "
                    f"({type(plant[free[0]]).__name__}){f' and {len(free) - 1} more of its kind' * (len(free) > 1)}. "
                    f"Price them all as '{item}', with 0 if another item includes them.",
                )
            )
    return found


def absent_items(plant: Diagram, items: Collection[str]) -> set[str]:
    """Those that are named for absent equipment. A fitting goes by its full name, "tank.coil", or by its own."""
    if not (absent := absent_parts(plant) | {name for name in plant.graph if is_inert(plant[name])}):
        return set()
    parts = parts_of(plant)

    def named(item: str) -> set[str]:
        return _named(parts, item) or {name for name in parts.keys() - plant.graph if name.rpartition(".")[2] == item}

    return {item for item in items if named(item) and named(item) <= absent}


def items_of(plant: Diagram, names: Collection[str], items: Collection[str]) -> set[str]:
    """Those that are named for these blocks."""
    return {item for item in items if _block_of(plant, item) in names}


def foreign_items(plant: Diagram, others: Collection[Diagram], items: Collection[str]) -> set[str]:
    """One price list for several plants: the items that are named for a part which only the others have."""
    return set(unmatched_items(plant, items)) - set(items).intersection(
        *(unmatched_items(other, items) for other in others)
    )


def unmatched_items(plant: Diagram, items: Collection[str]) -> list[str]:
    """Those that are named for none of its blocks or assemblies, nor in full for a fitting."""
    parts = parts_of(plant)
    return [item for item in items if not _named(parts, item)]


def unfair(plants: Mapping[str, Diagram], items: Mapping[str, Any]) -> dict[str, list[str]]:
    """For each plant, warnings of what would tilt a comparison under one price list."""
    found: dict[str, list[str]] = {label: [] for label in plants}
    for label, plant in plants.items():
        for name in _without_item(plant, items):
            is_main = isinstance(plant[name], _MAIN) and not isinstance(plant[name], _OWN_PRICE)
            if is_main and not all(_has(other, name) for other in plants.values()):
                found[label].append(_costs_nothing(plant, name))
        for name in dict.fromkeys(filter(None, (_block_of(plant, item) for item in items))):
            first = next((each[name] for each in plants.values() if _has(each, name)), None)
            kinds = type(plant[name]), type(first)
            if _has(plant, name) and len({_own_kind(kind) for kind in kinds}) > 1:
                found[label].append(
                    Caution.of(
                        Concern.MISPRICED,
                        f"{name} is a {kinds[0].__name__}, but has the price of another plant's {kinds[1].__name__}. "
                        "Give each plant its own prices, as economics={name: Economics(...)}.",
                    )
                )
    return found


def _own_kind(kind: type) -> type | None:
    return next((each for each in kind.__mro__ if each in _OWN_PRICE), None)


def _has(plant: Diagram, name: str) -> bool:
    return name in plant.graph and name not in absent_parts(plant)


def _block_of(plant: Diagram, item: str) -> str | None:
    return next((name for name in (item, item.rpartition(".")[0]) if name in plant.graph), None)


def _without_item(plant: Diagram, items: Mapping[str, Any]) -> list[str]:
    """With no item at all, only the running cost is asked for."""
    named = [item for item, price in for_plant(plant, items).items() if not _is_grant(price)]
    priced = {_block_of(plant, item) for item in named}
    priced |= {
        name
        for name in plant.graph
        if kind_of(plant[name]) in NETWORK and name.startswith(tuple(f"{item}." for item in named))
    }
    absent = absent_parts(plant)
    return [name for name in plant.graph if items and name not in priced and name not in absent]


def _costs_nothing(plant: Diagram, name: str) -> str:
    return Caution.of(
        Concern.UNPRICED,
        f"No item of the investment is named for {name} ({type(plant[name]).__name__}), so it costs nothing. "
        f"Give it a price, or '{name}': 0 if another item includes it.",
    )
