"""The options side by side: their costs, their sizes, and the prices at which their order turns."""

import math

from ....blocks import Profile
from ...report.figures import Table
from ..candidates import AS_IT_IS
from ..options import Findings, Option, TurningPoint
from ..sizing import FARTHEST
from ..trials import PRICED
from .phrases import quoted


def ranking(found: Findings) -> Table:
    def row(option: Option) -> list[str]:
        figures, now = option.trial.costs.figures, found.as_it_is
        sums = figures["investment"], figures["running_cost"], option.cost, now.cost - option.cost
        co2 = "not known" if option.co2 is None else f"{option.co2 / 1000:,.1f}"
        payback = "–" if option is now else _payback(figures["discounted_payback_years"], found.prices.lifetime)
        return [option.name, *(f"{round(each or 0, -1):z,.0f}" for each in sums), payback, co2]

    headers = [
        "Option",
        "To buy",
        "Energy a year",
        "All costs a year",
        "Saves a year",
        "Years to pay back",
        "CO₂, t a year",
    ]
    return Table(headers, [row(each) for each in found.options], unit=found.prices.currency)


def _payback(years: float | None, lifetime: float) -> str:
    if years is None:
        return "–"
    return f"{math.ceil(years)}" if years < lifetime else f"{'not in' if math.isinf(years) else 'at'} {lifetime:g}"


def how_to_read(found: Findings) -> str:
    prices, years = found.prices, f"{found.prices.lifetime:g}"
    return (
        f"Sums are in {prices.currency or 'the currency of the prices'}. “Energy” is the first year's bill for the "
        "whole house, less the pay for exported electricity. “All costs” spreads the purchase, maintenance, "
        f"replacements and energy evenly over {years} years, at {100 * prices.interest:g}% real interest. The saving "
        f"and the payback are against the house as it is, and count interest too. A payback “at {years}” needs the "
        "value that the equipment still has then. Exported electricity earns no credit for CO₂."
    )


def on_heat_pumps(found: Findings) -> list[str]:
    """The figure on which a heat pump's costs rest."""
    name = AS_IT_IS if found.facts.kind == "heat_pump" else "heat pump"
    return [
        f"The heat pump gives {each.trial.energies['load_kwh'] / each.trial.energies['electricity_kwh']:.1f} kWh of "
        "heat for each kWh of electricity, with its backup element and pumps. That is for heating water of "
        f"{found.facts.value('design_supply'):g} °C in the coldest weather. Cooler water gives more."
        for each in found.options
        if each.name == name
    ]


def equipment(found: Findings) -> Table:
    """The sizes and the energies. A column that no option has is left out."""
    columns = {
        "Collectors, m²": [each.sizes.area for each in found.options],
        "New tank, litres": [1000 * (each.sizes.cylinder + each.sizes.buffer) for each in found.options],
        "Heat pump, kW": [each.sizes.heat_pump_power / 1000 for each in found.options],
        "PV, m²": [round(each.sizes.pv_area, 1) for each in found.options],
        "Battery, kWh": [each.sizes.battery_kwh for each in found.options],
    }
    for words, key in (("Fuel", "fuel_kwh"), ("From the grid", "imported_kwh"), ("To the grid", "exported_kwh")):
        columns[f"{words}, kWh"] = [round(each.trial.energies[key], -1) for each in found.options]
    shown = {header: [f"{each:,.10g}" if each else "–" for each in own] for header, own in columns.items() if any(own)}
    rows = zip((each.name for each in found.options), *shown.values(), strict=True)
    return Table(["Option", *shown], list(map(list, rows)))


def turning_points(found: Findings) -> list[str]:
    """A sentence for each price."""
    return [_turns_of(found, name, turns) for name, turns in found.turns.items()]


def _turns_of(found: Findings, name: str, turns: list[TurningPoint]) -> str:
    price, unit = getattr(found.prices, name), f"{found.prices.currency} per kWh".strip()

    def at(factor: float) -> str:
        return f"{factor:.0%}" if isinstance(price, Profile) else f"{factor * price:#.3g}"

    today = "its tariff" if isinstance(price, Profile) else f"{price:.3g} {unit}"
    start = f"The price of {PRICED[name]} is taken as {today}."
    if not turns:
        return f"{start} From {at(1 / FARTHEST)} to {at(FARTHEST)}, {quoted(found.cheapest.name)} stays the cheapest."
    ends = [*(each.factor for each in turns), FARTHEST]
    first = f"From {at(1 / FARTHEST)} to {at(ends[0])}, the cheapest option is {quoted(turns[0].below)}."
    later = [f"Up to {at(end)}, it is {quoted(each.above)}." for each, end in zip(turns, ends[1:], strict=True)]
    return " ".join([start, first, *later])
