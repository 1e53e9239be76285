"""What all plots and reports share: words, colours, numbers and periods."""

from __future__ import annotations

import io
import math
import re
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from ...blocks import Building, PVArray, PVTCollector
from ...solver.results.failures import show_time
from ..hardware.networks import evident_networks
from ..schematic.marks import printable
from ..simulated import Simulated, duration_of, findings_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Sums = TypeVar("Sums", dict[str, Any], pd.DataFrame)

WORDS = {
    "load_kwh": "Load",
    "solar_kwh": "Solar",
    "ambient_kwh": "Ambient",
    "auxiliary_kwh": "Backup",
    "unmet_kwh": "Unmet",
    "loss_kwh": "Loss",
    "regeneration_kwh": "Ground regeneration",
    "cooling_load_kwh": "Cooling load",
    "unmet_cooling_kwh": "Unmet cooling",
    "overheating_kwh": "Overheating",
    "household_kwh": "Household",
    "electricity_kwh": "Electricity",
    "generated_kwh": "Generated",
    "imported_kwh": "Imported",
    "exported_kwh": "Exported",
    "curtailed_kwh": "Curtailed",
    "battery_loss_kwh": "Battery loss",
    "gain_kwh": "Other gain",
    "delivered_kwh": "Delivered",
    "dumped_kwh": "Dumped",
    "cooled_kwh": "Cooling",
    "driving_kwh": "To the chiller",
    "rejected_kwh": "Rejected",
    "fuel_kwh": "Fuel",
    "incident_kwh": "Sun on collectors",
    "co2_kg": "CO₂ of fuel",
    "stored_kwh": "Stored",
}
RATIO_WORDS = {
    "solar_fraction": "Solar fraction",
    "solar_share": "Solar share",
    "performance_factor": "Performance factor",
    "fractional_savings": "Savings",
    "self_consumption": "Self-consumption",
    "self_sufficiency": "Self-sufficiency",
}
FROM_THE_AIR = "From the air"
ELECTRICITY = ("generated_kwh", "imported_kwh", "exported_kwh")
"""What is shown only of a plant that generates, stores or shares its electricity."""
POWER = ("household_kwh", "electricity_kwh", *ELECTRICITY, "curtailed_kwh", "battery_loss_kwh")
COOLING = ("cooling_load_kwh", "unmet_cooling_kwh", "cooled_kwh", "driving_kwh", "rejected_kwh")
COST_WORDS = {
    "investment": ("Investment", "{}"),
    "electricity_bill": ("Electricity bill a year", "{}"),
    "running_cost": ("Running cost a year", "{}"),
    "annual_cost": ("Annual cost", "{}"),
    "levelised_cost": ("Cost of a kWh of heat", "{}"),
    "extra_investment": ("Extra investment", "{}"),
    "annual_saving": ("Saving in the first year", "{}"),
    "net_present_value": ("Net present value", "{}"),
    "payback_years": ("Simple payback", "years"),
    "discounted_payback_years": ("Discounted payback", "years"),
    "rate_of_return": ("Rate of return", ""),
    "saved_energy_cost": ("Cost of a kWh saved", "{}"),
    "annual_co2_kg": ("CO₂ a year", "kg"),
}
"""Each figure's words and unit, in which {} stands for the currency."""
COLOURS = {
    "solar_kwh": "#f2a900",
    "auxiliary_kwh": "#c2334d",
    "ambient_kwh": "#2a9160",
    "gain_kwh": "#7a8b1e",
    "unmet_kwh": "#7b52ab",
    "delivered_kwh": "#1f78b4",
    "loss_kwh": "#98a2ac",
    "regeneration_kwh": "#c9b27c",
    "dumped_kwh": "#8c6239",
    "stored_kwh": "#0f9aa8",
    "generated_kwh": "#e07b00",
    "imported_kwh": "#3d4fa1",
    "exported_kwh": "#74b3ce",
    "electricity_kwh": "#c2334d",
    "household_kwh": "#5b8c5a",
    "curtailed_kwh": "#d9c7a0",
    "battery_loss_kwh": "#98a2ac",
    "battery_stored_kwh": "#0f9aa8",
    "cooled_kwh": "#4cb5e0",
    "unmet_cooling_kwh": "#7b52ab",
    "driving_kwh": "#35618f",
    "rejected_kwh": "#b0764a",
}
_MOST_MONTHS = 36
TRIFLE = 0.005  # of the load, or of the heat that enters if that is more


class Table(NamedTuple):
    headers: list[str]
    rows: list[list[str]]
    total: list[str] | None = None
    unit: str = ""


def plain(text: object) -> str:
    """A user's words for matplotlib, which reads what lies between dollar signs as mathematics."""
    return printable(text).replace("$", r"\$")


def heading(result: Simulated) -> str:
    return f"{result.plant.name} at {result.weather.name}"


def about(result: Simulated) -> str:
    """Where, how long and from when."""
    days, start = duration_of(result) / 86400, show_time(result.weather, findings_of(result).span[0])
    length = f"{days / 365:.3g} years" if days >= 730 else f"{days:.4g} day{'s' * (days != 1)}"
    return f"{result.weather.name}, {length} from {start.replace(' 00:00:00', '')}"


def as_shown(sums: Sums) -> Sums:
    """A summary or a table of energies for a reader, whose loss no longer includes the ground's regeneration."""
    shown = sums.copy()
    shown["loss_kwh"] = sums["loss_kwh"] - sums["regeneration_kwh"]
    return shown


def trifles(result: Simulated) -> set[str]:
    """The keys of the side flows that are too small for a line or a bar of their own."""
    summary = result.summary
    whole = max(summary["load_kwh"], summary["solar_kwh"] + summary["ambient_kwh"] + summary["auxiliary_kwh"])
    shares = {"ambient_kwh": TRIFLE, "regeneration_kwh": TRIFLE / 10}
    return {key for key, share in shares.items() if abs(summary[key]) <= share * whole}


def collectors(result: Simulated) -> list[str]:
    """The blocks that book solar heat."""
    return [name for name, terms in findings_of(result).accounts.blocks.items() if "solar" in terms]


def ambient_beside_collectors(result: Simulated) -> float:
    """The kWh of ambient heat that do not come through a collector."""
    return float(result.energy["ambient_kwh"].drop(collectors(result)).abs().sum())


def fuel_without_co2(result: Simulated) -> list[str]:
    """The blocks that burn fuel and do not book its CO₂, which is therefore not known."""
    booked = findings_of(result).accounts.blocks
    return [name for name, terms in booked.items() if "co2" not in terms and np.sum(terms.get("fuel", 0)) > 0]


def has_fuel_co2(result: Simulated) -> bool:
    """Whether `co2_kg` says something: the plant burns fuel, and all its burners book their CO₂."""
    return bool(result.summary["fuel_kwh"] or result.summary["co2_kg"]) and not fuel_without_co2(result)


def has_collector(result: Simulated) -> bool:
    return findings_of(result).accounts.has_collector


def has_photovoltaics(result: Simulated) -> bool:
    return bool(result.summary["generated_kwh"] > 0)


def has_power_flows(result: Simulated) -> bool:
    """Whether there is more to say of its electricity than how much the heating uses."""
    return any(result.summary[key] > 0 for key in ("generated_kwh", "household_kwh", "battery_loss_kwh"))


def has_cooling(result: Simulated) -> bool:
    return any(result.summary[key] > 0 for key in COOLING)


def has_heat(result: Simulated) -> bool:
    """False for a plant of electricity alone."""
    flows = ("load_kwh", "solar_kwh", "ambient_kwh", "auxiliary_kwh", "gain_kwh", "loss_kwh", "stored_kwh")
    return not has_power_flows(result) or has_collector(result) or any(result.summary[key] for key in flows)


def overheating_hours(result: Simulated) -> float:
    """Those of the building that has the most."""
    return largest([row.get("overheating_hours", 0) for row in findings_of(result).operation.values()])


def unrecorded(result: Simulated) -> list[str]:
    """The keys whose 0 is no measurement, because the result was stored by a release that did not book them."""
    booked, plant = findings_of(result).accounts.blocks, result.plant
    expected = {
        "overheating": [name for name in plant.graph if isinstance(plant[name], Building)],
        "curtailed": [
            name
            for name in plant.graph
            if isinstance(block := plant[name], PVArray | PVTCollector) and block.inverter_power is not None
        ],
    }
    return [f"{term}_kwh" for term, names in expected.items() if any(term not in booked.get(n, ()) for n in names)]


def has_solar(result: Simulated) -> bool:
    return has_collector(result) or has_photovoltaics(result)


def heat_pumps(result: Simulated) -> list[str]:
    """The blocks with a seasonal COP, or that put work into ambient heat. Ambient heat alone may enter a cold store."""
    lifting = result.energy.index[(result.energy[["ambient_kwh", "auxiliary_kwh"]] > 0).all(axis=1)]
    rated = [name for name, row in findings_of(result).operation.items() if "seasonal_cop" in row]
    return list(dict.fromkeys([*rated, *lifting]))


def backup_words(result: Simulated, block: str) -> str:
    """What one block books as backup."""
    if block not in heat_pumps(result):
        return "Heat source" if _backs_up_nothing(result) else "Backup"
    return "Compressor + backup" if getattr(result.plant[block], "backup_power", 0) else "Compressor"


def _backs_up_nothing(result: Simulated) -> bool:
    """Whether its boilers are all that feeds a network."""
    return bool(evident_networks(result)) and not has_solar(result) and not heat_pumps(result)


def words_of(*results: Simulated) -> dict[str, str]:
    """`WORDS` for these plants: nobody calls a compressor a backup, and a collector's ambient heat is the air's."""
    words = dict(WORDS)
    if any(map(heat_pumps, results)):
        words["auxiliary_kwh"] = "Compressor + backup"
    elif results and all(map(_backs_up_nothing, results)):
        words["auxiliary_kwh"] = "Heat source"
    if not any(map(ambient_beside_collectors, results)):
        words["ambient_kwh"] = FROM_THE_AIR
    if any(result.summary["household_kwh"] for result in results):
        words["electricity_kwh"] = "Plant electricity"
    if any(has_cooling(result) and heat_pumps(result) for result in results):
        words["gain_kwh"] = "Cooling work + other gain"
    return words


def cost_words(*results: Simulated, currency: str = "", has_reference: bool = False) -> dict[str, str]:
    """`COST_WORDS` for these plants. The bill would only repeat the running cost of a plain heating plant."""
    words = {key: each for key, (each, _) in COST_WORDS.items()}
    for key in () if has_reference else ("net_present_value", "payback_years"):
        words[key] += " against no plant"
    if not any(map(has_power_flows, results)):
        del words["electricity_bill"]
    if any(map(has_cooling, results)):
        words["levelised_cost"] = "Cost of a kWh of heat or cooling"
    if any(has_photovoltaics(result) and result.summary["household_kwh"] for result in results):
        words["levelised_cost"] += ", net of PV"
    units = {key: COST_WORDS[key][1].format(currency) for key in words}
    return {key: f"{each} [{units[key]}]" if units[key] else each for key, each in words.items()}


def largest(values: Any) -> float:
    """The largest size among those that are finite."""
    return float(np.abs(np.nan_to_num(np.asarray(values, dtype=float), posinf=0, neginf=0)).max(initial=0))


def decimals(largest: float) -> int:
    """How many show a set of energies to about four figures."""
    return 0 if largest >= 1000 or largest == 0 else 1 if largest >= 10 else 2 if largest >= 0.1 else 4


def energy_unit(largest_kwh: float) -> tuple[str, float]:
    """The unit for an axis, and the kWh in it."""
    return ("MWh", 1000) if largest_kwh >= 100_000 else ("kWh", 1)


def energy_words(kwh: float, beside: float) -> str:
    """An energy with the unit and the decimals that suit another."""
    unit, size = energy_unit(beside)
    return f"{kwh / size:z,.{decimals(beside / size)}f} {unit}"


def percent(share: float | None) -> str:
    return "–" if share is None or not math.isfinite(share) else f"{share:z.1%}"


def show_ratio(key: str, value: float | None) -> str:
    is_factor = key == "performance_factor" and value is not None and math.isfinite(value)
    return f"{value:z,.2f}" if is_factor else percent(value)


def periods(result: Simulated) -> pd.DataFrame:
    """`monthly` as shown, with words for an index; beyond three years, by the year. The index names the period."""
    table, typical = as_shown(result.monthly), result.weather.typical
    months: Any = table.index
    first = result.weather.start.year
    if len(table) > _MOST_MONTHS:
        return as_shown(result.yearly).set_axis(pd.Index(list(map(str, result.yearly.index)), name="Year"))
    labels = list(months.strftime("%b" if typical else "%b %Y"))
    if typical and len(table) > 12:
        labels = [f"{label}, year {month.year - first + 1}" for label, month in zip(labels, months, strict=True)]
    return table.set_axis(pd.Index(labels, name="Month"))


def new_figure(width: float = 8, height: float = 4.2) -> Figure:
    """A figure that `pyplot.show()` shows, and that a notebook shows once, as the value of its cell."""
    from matplotlib import pyplot

    figure = pyplot.figure(figsize=(width, height), layout="constrained")
    if "inline" in pyplot.get_backend():
        pyplot.close(figure)
    return figure


def svg_of(figure: Figure) -> str:
    """The figure as an element for a page, with its words as text. The same figure gives the same bytes."""
    from matplotlib import rc_context

    picture = io.StringIO()
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "sunloop"}):
        figure.savefig(picture, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"]))
    text = picture.getvalue()
    text = re.sub(r"font-family: 'DejaVu Sans'[^;\"]*", "font-family: Helvetica, Arial, sans-serif", text)
    return text[text.index("<svg") :]
