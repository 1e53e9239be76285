"""The warnings and the notes that go with the advice."""

from ....blocks import Profile
from ...economics.terms import BY_THE_KWH
from ..candidates import LARGEST_PV, LEAST_PV
from ..fitting import POOR
from ..options import Findings
from ..trials import PRICED
from .phrases import quoted

_USUAL_WATER = 0.25  # the share by which households commonly differ from the assumed use
_LARGE_CURRENCIES = ("EUR", "USD", "GBP", "CHF")
_LARGE_PV = 48  # m², which is 10 kW
_OVERHEATED = ("stagnation", "boiling")
"""The warnings that `notes` tells in a client's words."""


def cautions(found: Findings) -> list[str]:
    """What may make the figures wrong."""
    facts, house = found.facts, found.house
    texts = [f"The option {quoted(name)} is left out. {why}" for name, why in found.failures.items()]
    if house.ua > POOR * house.floor_area:
        texts.append(
            f"To use its bill, the house must lose {house.ua / house.floor_area:.1f} W/K for each m² of floor, which "
            "is very much. Check the bill and the floor area. If they are right, look at insulation first."
        )
    if abs(house.hot_water / facts.value("hot_water") - 1) > _USUAL_WATER:
        texts.append(
            f"The bill fits only if each person uses {house.hot_water / facts.people:.0f} litres of hot water a day, "
            f"and not the usual {facts.value('hot_water') / facts.people:.0f}. Check the bill and the number of people."
        )
    for name in PRICED if found.prices.currency in _LARGE_CURRENCIES else ():
        if isinstance(price := getattr(found.prices, name), float) and price > 2:
            texts.append(f"A kWh of {PRICED[name]} costs {price:g} {found.prices.currency}. Was that given in cents?")
    for option in found.options:
        texts += option.trial.costs.cautions
    # Each option repeats a warning in its own numbers. That of the best option stands for all.
    notices = {
        (block, kind): f"In {quoted(option.name)}, {message}"
        for option in reversed(found.options)
        for block, kind, message in option.trial.notices
    }
    has_tariff = any(isinstance(getattr(found.prices, name), Profile) for name in BY_THE_KWH)
    idle = _OVERHEATED + ("weekdays",) * (not has_tariff)
    texts += [message for (_, kind), message in notices.items() if kind not in idle]
    return list(dict.fromkeys(texts))


def notes(found: Findings) -> list[str]:
    """What a client should know of the method, in this case."""
    facts, roof, texts = found.facts, found.facts.value("roof"), []
    uses_meter = isinstance(found.house.appliances, Profile)
    if facts.kind == "gas":
        texts.append(
            "Gas is counted by its lower heating value. Most gas bills count the higher one: if yours does, give 0.9 "
            "times its kWh, and 1.11 times its price."
        )
    if roof < LEAST_PV:
        texts.append(f"PV or a combisystem would need at least {LEAST_PV} m² of roof.")
    if found.first_measure.sizes.pv_area > _LARGE_PV:
        texts.append("All exported electricity is paid at one price. Above 10 kW of PV, many tariffs pay less.")
    if roof > LARGEST_PV:
        texts.append(f"No more than {LARGEST_PV} m² of PV were tried.")
    if facts.meter is not None and not uses_meter:
        why = "it includes the heater" if facts.fuel_kwh is None else "its rows are longer than an hour"
        texts.append(f"Only the yearly sum of the meter is used, because {why}.")
    if not uses_meter and roof >= LEAST_PV:
        texts.append(
            "The appliances follow a typical household without air conditioning. A meter's file would tell better how "
            "much of the PV's electricity the house can use."
        )
    if facts.kind == "electric":
        texts.append("The price of a heat pump or a combisystem includes no new radiators or floor pipes.")
    if any(kind in _OVERHEATED for _, kind, _ in found.options[0].trial.notices):
        texts.append(
            "The collectors stand idle and hot on some summer days. The installer must design the loop for it."
        )
    return texts
