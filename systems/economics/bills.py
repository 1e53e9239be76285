"""What a plant pays for its energy in its first year, and how that changes as its PV and collectors age."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ...blocks.contract.errors import InputError
from ...blocks.inputs.clock import DAY, Array
from ...blocks.inputs.profiles import Profile
from ..report.appraisal import NOTABLE_UNMET, PUMPS_ONLY
from ..report.concerns import Caution, Concern
from ..report.figures import fuel_without_co2
from ..simulated import Simulated, findings_of, recorded_seconds
from ..wiring.diagram import Diagram
from ..wiring.equipment import absent_parts
from .tariffs import row_energies, row_prices, yearly, yearly_cost, yearly_peaks
from .terms import Terms

_NEGLIGIBLE_UNMET_COOLING = 0.03  # of the cooling load
_NEGLIGIBLE_GRID = 0.01  # imported electricity, as a share of the fuel
_ENERGIES = {
    "fuel": "fuel",
    "imported": "electricity",
    "exported": "exported electricity",
    "household": "household electricity",
    "unmet": "unmet load",
    "unmet_cooling": "unmet cooling",
}


class Bill(NamedTuple):
    words: str
    grows_with: str


BILLS = {
    "fuel": Bill("Fuel", "fuel"),
    "fuel_standing_charge": Bill("Standing charge for fuel", "fuel"),
    "electricity": Bill("Electricity from the grid", "electricity"),
    "electricity_standing_charge": Bill("Standing charge for electricity", "electricity"),
    "peak_charge": Bill("Peak power", "electricity"),
    "export": Bill("Electricity to the grid", "export"),
    "unmet": Bill("Unmet load", "heat"),
    "unmet_cooling": Bill("Unmet cooling", "cooling"),
    "co2": Bill("CO₂", "co2"),
}
ELECTRICITY_BILL = ("electricity", "electricity_standing_charge", "peak_charge", "export")


def bill(terms: Terms, result: Simulated, name: str, term: str, negligible: float = 0) -> float:
    """A year's energy of one term, at the price of this name."""
    price: float | Profile | None = getattr(terms, name)
    energy = yearly(result, term)
    if isinstance(price, Profile):
        return yearly_cost(result, term, price, name) if energy else 0.0
    if price is None and energy > negligible + 1e-9:
        raise InputError(f"The plant has {energy:,.0f} kWh of {_ENERGIES[term]} a year. Give the economics its {name}.")
    return (price or 0) * max(energy, 0)


def first_bills(terms: Terms, result: Simulated) -> dict[str, float]:
    """By the keys of `BILLS`."""
    burners = {name for name, booked in findings_of(result).accounts.blocks.items() if "fuel" in booked}
    negligible = {
        "heat_price": NOTABLE_UNMET * yearly(result, "load"),
        "cooling_price": _free_cooling(result),
        "electricity_emission": math.inf,
    }
    bills = energy_bills(
        terms, partial(yearly, result), lambda name, term: bill(terms, result, name, term, negligible.get(name, 0))
    )
    bills |= standing_charges(terms, result.plant, burners) | {"peak_charge": _peak_charge(terms, result, "imported")}
    return {name: bills[name] for name in BILLS}


def energy_bills(terms: Terms, total: Callable[[str], float], priced: Callable[[str, str], float]) -> dict[str, float]:
    """The bills for the energies of a year, or of one step.

    `total(term)` is the sum of a term in that time, and `priced(name, term)` is that sum at the price of this name.
    """
    return {
        "fuel": priced("fuel_price", "fuel"),
        "electricity": priced("electricity_price", "imported"),
        "export": -priced("export_price", "exported"),
        "unmet": priced("heat_price", "unmet"),
        "unmet_cooling": priced("cooling_price", "unmet_cooling"),
        "co2": terms.co2_price * (_co2_of_fuel(terms, total) + priced("electricity_emission", "imported")),
    }


def standing_charges(terms: Terms, plant: Diagram, burners: set[str]) -> dict[str, float]:
    """Of a year. A house is connected to the grid in any case, but to a fuel only if it has a burner."""
    is_connected = bool(terms.fuel_standing_charge and burners - absent_parts(plant))
    return {
        "fuel_standing_charge": terms.fuel_standing_charge * is_connected,
        "electricity_standing_charge": terms.electricity_standing_charge,
    }


def household_bills(terms: Terms, result: Simulated) -> dict[str, float]:
    """What the household would pay with no plant."""
    if not result.summary["household_kwh"]:
        return {}
    return {
        "electricity": bill(terms, result, "electricity_price", "household"),
        "electricity_standing_charge": terms.electricity_standing_charge,
        "peak_charge": _peak_charge(terms, result, "household"),
        "co2": terms.co2_price * bill(terms, result, "electricity_emission", "household", negligible=math.inf),
    }


def yearly_co2(terms: Terms, result: Simulated) -> float:
    return _fuel_co2(terms, result) + bill(terms, result, "electricity_emission", "imported", negligible=math.inf)


def _fuel_co2(terms: Terms, result: Simulated) -> float:
    return _co2_of_fuel(terms, partial(yearly, result))


def _co2_of_fuel(terms: Terms, total: Callable[[str], float]) -> float:
    return total("co2") if terms.fuel_emission is None else terms.fuel_emission * total("fuel")


def remark_on_fuel(terms: Terms, result: Simulated) -> str:
    """An output that shows two figures for the CO₂ of one fuel must say why."""
    if math.isclose(_fuel_co2(terms, result), yearly(result, "co2"), rel_tol=0.005):
        return ""
    return (
        f"The CO₂ a year counts the fuel at the {terms.fuel_emission:g} kg/kWh of the prices. "
        "The figure for the fuel alone uses each boiler's own factor."
    )


def _peak_charge(terms: Terms, result: Simulated, term: str) -> float:
    return terms.peak_price and terms.peak_price * yearly_peaks(result, term, terms.peak_interval, terms.peak_period)


def hardly_cools(result: Simulated) -> bool:
    return yearly(result, "cooling_load") <= NOTABLE_UNMET * yearly(result, "load")


def _free_cooling(result: Simulated) -> float:
    """The kWh of unmet cooling a year that need no price. If more were free, the cheapest plant would not cool."""
    return math.inf if hardly_cools(result) else _NEGLIGIBLE_UNMET_COOLING * yearly(result, "cooling_load")


def missing_factors(terms: Terms, result: Simulated) -> tuple[str, list[str]]:
    """Why the CO₂ is not known, if it is not; and the warnings of figures that leave some of it out."""
    imported = yearly(result, "imported")
    if terms.fuel_emission is None and (burners := fuel_without_co2(result)):
        lacking, remedy = f"the fuel of {', '.join(burners)}", "Book it in now.ledger.co2."
    elif terms.electricity_emission is None and imported > 1e-9:
        lacking = f"{imported:,.0f} kWh of electricity a year"
        remedy = "Give the economics its electricity_emission, in kg/kWh."
        fuel = yearly(result, "fuel") if _fuel_co2(terms, result) > 0 else 0
        if imported <= PUMPS_ONLY * fuel:
            caution = f"The CO₂ is that of the fuel alone: there is no emission factor for {lacking}. {remedy}"
            return "", [caution] * (imported > _NEGLIGIBLE_GRID * fuel)
    else:
        return "", []
    uncharged = f"The co2_price is not charged on {lacking}, for want of an emission factor. {remedy}"
    unknown = f"The CO₂ is not known, because there is no emission factor for {lacking}. {remedy}"
    return unknown, [Caution.of(Concern.UNCHARGED_CO2, uncharged)] * bool(terms.co2_price)


def heaters_electricity(result: Simulated) -> float:
    """The kWh a year that go into heaters and heat pumps. The plant's other electricity drives pumps and fans."""
    if not (total := result.summary["electricity_kwh"]):
        return 0.0
    heaters = [each for each in findings_of(result).accounts.blocks.values() if "auxiliary" in each]
    return float(sum(np.sum(each.get("electricity", 0)) for each in heaters) / total * yearly(result, "electricity"))


def mean_price(terms: Terms, result: Simulated, name: str, term: str) -> float:
    """Of a kWh of this term, at the times at which the plant uses it."""
    price: float | Profile | None = getattr(terms, name)
    if not isinstance(price, Profile):
        return price or 0.0
    energy = yearly(result, term)
    return yearly_cost(result, term, price, name) / energy if energy else 0.0


def pv_shortfall(terms: Terms, result: Simulated, lost: Array) -> dict[str, Array]:
    """What each bill and the "bought" kWh gain in years in which PV has lost these shares of its yield.

    The lost electricity is first missing from the export of the same row, or with a battery of the same day. The rest
    is bought, at the prices of the rows in which it was lost.
    """
    generated, exported = (row_energies(result, term, "The PV ages") for term in ("generated", "exported"))
    batteries = [each["charging"] for each in findings_of(result).accounts.blocks.values() if "charging" in each]
    groups = (recorded_seconds(result)[:-1] // DAY).astype(int) if np.any(batteries) else np.arange(generated.size)
    lit = (made := np.bincount(groups, generated)) > 0
    missing = np.outer(lost, made[lit])
    unsold = np.minimum(missing, np.bincount(groups, exported)[lit])

    def priced(name: str, energies: Array, weights: Array) -> Array:
        price: float | Profile | None = getattr(terms, name)
        if not isinstance(price, Profile):
            return np.asarray((price or 0) * energies.sum(axis=1))
        sums, worths = (np.bincount(groups, weights * each)[lit] for each in (1, row_prices(result, price, name)))
        return np.asarray(energies @ (worths / np.where(sums > 0, sums, 1)))

    bought = missing - unsold
    return {
        "electricity": priced("electricity_price", bought, generated),
        "export": priced("export_price", unsold, exported),
        "co2": terms.co2_price * priced("electricity_emission", bought, generated),
        "bought": bought.sum(axis=1),
    }


def collector_shortfall(terms: Terms, result: Simulated, lost: Array) -> dict[str, Array]:
    """The same for collectors.

    Stores and pipes would have lost as large a share of that heat as they lose of all heat. The backup makes up for the
    rest, at its mean use of fuel and electricity for a kWh.
    """
    findings, summary = findings_of(result), result.summary
    solar = max(yearly(result, "solar") - yearly(result, "dumped"), 0)
    supplied = solar + yearly(result, "auxiliary") + max(yearly(result, "ambient"), 0)
    heat = lost * solar * (np.clip(1 - yearly(result, "loss") / supplied, 0, 1) if solar else 0)
    backup = sum(
        np.sum(each["auxiliary"]) + np.sum(each.get("ambient", 0))
        for each in findings.accounts.blocks.values()
        if "auxiliary" in each
    )
    if backup <= 0:
        return {"unmet": heat * mean_price(terms, result, "heat_price", "load")}
    more = heat / (backup / summary["auxiliary_kwh"] * yearly(result, "auxiliary"))
    power = more * heaters_electricity(result)
    grid_co2 = power * mean_price(terms, result, "electricity_emission", "electricity")
    return {
        "fuel": more * bill(terms, result, "fuel_price", "fuel"),
        "electricity": power * mean_price(terms, result, "electricity_price", "electricity"),
        "co2": terms.co2_price * (more * _fuel_co2(terms, result) + grid_co2),
        "bought": more * yearly(result, "fuel") + power,
    }
