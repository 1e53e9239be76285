"""The sentences that say what to do."""

import math

from ....blocks import PVArray
from ....blocks.contract.errors import listed
from ...economics.investments import purchases
from ..facts import HEATERS
from ..house import NOTHING, PRESENT, Sizes, house_plant
from ..options import ORDERS, Findings, Option
from .phrases import money, quoted

_CLOSE = 0.02  # of the annual cost as it is; the prices and the models are less sure than that


def verdict(found: Findings) -> list[str]:
    """The first sentence is the advice."""
    first, now = found.options[0], found.as_it_is
    if len(found.options) == 1:
        return ["No other option could be tried for this house."]
    if first is now:
        lead = "costs least" if found.by == "cost" else "gives the least CO₂"
        sentences = [f"Leaving the house as it is {lead}."]
        if found.by == "cost":
            second = found.options[1]
            more = money(found, second.cost - now.cost)
            sentences.append(f"The next option, {quoted(second.name)}, costs {more} a year more.")
    else:
        lead = (
            "The cheapest option"
            if found.by == "cost"
            else "With each at its cheapest size, the option with the least CO₂"
        )
        investment = money(found, first.trial.costs.figures["investment"] or 0)
        investment += " after grants" * any(each < 0 for each in first.trial.costs.items.values())
        sentences = [
            f"{lead} is {quoted(first.name)}.",
            f"It takes {listed(_sizes_in_words(first.sizes))}, for about {investment}.",
            _against_today(found, first),
            *_without_emitters(found, first),
            _bought(found, first),
        ]
    if found.by == "cost" and first is not now and now.cost - first.cost <= _CLOSE * abs(now.cost):
        sentences.insert(0, "No option is clearly cheaper than leaving the house as it is.")
    if first is now or first.sizes.heat_pump_power:
        sentences += _next_heaters(found, first)
    if found.by == "co2":
        margin = _CLOSE * (now.co2 or 0)
        near = min((each for each in found.options if (each.co2 or 0) <= (first.co2 or 0) + margin), key=ORDERS["cost"])
        less = money(found, first.cost - near.cost)
        sentences += [f"{quoted(near.name)} has nearly the same CO₂, for {less} a year less."] * (near is not first)
    if found.cheapest is not first:
        return [*sentences, f"The cheapest option is {quoted(found.cheapest.name)}."]
    others = [each for each in found.options[1:] if each is not now]
    close = [quoted(each.name) for each in others if abs(each.cost - first.cost) <= _CLOSE * abs(now.cost)]
    if close and found.by == "cost":
        sentences.append(f"Real quotations may turn the order, as {listed(close)} would cost nearly the same.")
    return sentences


def _sizes_in_words(sizes: Sizes) -> list[str]:
    """What is bought."""
    parts = {
        "heat_pump_power": f"a heat pump of {sizes.heat_pump_power / 1000:g} kW",
        "area": f"{sizes.area:.3g} m² of collectors",
        "cylinder": f"a hot water tank of {1000 * sizes.cylinder:,.0f} litres",
        "buffer": f"a buffer tank of {1000 * sizes.buffer:,.0f} litres",
        "pv_area": f"{sizes.pv_area:.3g} m² of PV ({PVArray(area=0).efficiency * sizes.pv_area:.1f} kW)",
        "battery_kwh": f"a battery of {sizes.battery_kwh:g} kWh",
    }
    return [words for name, words in parts.items() if getattr(sizes, name)]


def _against_today(found: Findings, option: Option) -> str:
    now, years = found.as_it_is, option.trial.costs.figures["discounted_payback_years"]
    saving = now.cost - option.cost
    text = f"With everything counted, it costs {money(found, abs(saving))} a year {'less' if saving > 0 else 'more'}"
    text += " than the house as it is"
    if years is not None and 0 < years < found.prices.lifetime:
        text += f", and it has paid back after {math.ceil(years)} year{'s' * (years > 1)}"
    elif years is not None and 0 < years < math.inf:
        text += f", but only if you count what the equipment is still worth after {found.prices.lifetime:g} years"
    if option.co2 is None or not now.co2:
        return f"{text}."
    return f"{text}. The CO₂ {'falls' if option.co2 < now.co2 else 'rises'} by {abs(1 - option.co2 / now.co2):.0%}."


def _next_heaters(found: Findings, first: Option) -> list[str]:
    """They are large sums that no column shows."""
    texts, words = [], HEATERS[found.facts.kind].words
    spared = ", which a heat pump spares you" * (first is not found.as_it_is)
    for sizes, name, sentence in (
        (NOTHING, f"{PRESENT}heater", f"The costs of the house as it is include a new {words} for {{}}{spared}."),
        (first.sizes, "heat_pump", "The heat pump is itself replaced, for {}."),
    ):
        items = purchases(found.prices, house_plant(found.house, sizes))
        own = [each for item, each in items.items() if item.partition(".")[0] == name and each.price > 0]
        if own and own[0].remaining < found.prices.lifetime:
            price = money(found, sum(each.price for each in own), 100)
            texts.append(sentence.format(f"{price} in year {math.ceil(own[0].remaining)}"))
    return texts


def _without_emitters(found: Findings, option: Option) -> list[str]:
    """A house with electric heating seldom has the water circuit that a buffer needs."""
    if found.facts.kind != "electric" or not option.sizes.buffer:
        return []
    text = "It needs radiators or a floor with water in them, which are not in this price."
    rival = min((each for each in found.options if not each.sizes.buffer), key=lambda each: each.cost)
    own, theirs = (each.trial.costs.figures["net_present_value"] or 0 for each in (option, rival))
    limit = f"If they cost more than {money(found, own - theirs, 100)}, {quoted(rival.name)} is cheaper."
    return [text, *[limit] * (own > theirs)]


def _bought(found: Findings, option: Option) -> str:
    def energies(of: Option) -> str:
        forms = {"fuel": of.trial.energies["fuel_kwh"], "electricity": of.trial.energies["imported_kwh"]}
        return listed([f"{round(kwh, -1):,.0f} kWh of {form}" for form, kwh in forms.items() if kwh or form != "fuel"])

    sold = round(option.trial.energies["exported_kwh"], -1)
    sales = f", and sells {sold:,.0f} kWh" * bool(sold)
    return f"In a year it buys {energies(option)}{sales}. Today the house buys {energies(found.as_it_is)}."
