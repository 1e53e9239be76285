"""The facts and the prices on which the advice rests, each with its source."""

from itertools import groupby

from ...economics.kinds import KINDS
from ...economics.listing import listed_prices
from ...report.appraisal import Price
from ...report.figures import Table
from ...report.tables import price_rows
from ..candidates import AS_IT_IS
from ..facts import EMITTERS, HEATERS
from ..fitting import POOR, TIGHT
from ..house import ROOM, TAPS, house_plant
from ..options import Findings

_FITTED = "Fitted to your bill"
_COMPASS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")


def facts_table(found: Findings) -> Table:
    facts, house = found.facts, found.house

    def source(name: str) -> str:
        return "Assumed" if getattr(facts, name) is None else "Given"

    energies = found.as_it_is.trial.energies
    heater = HEATERS[facts.kind].words
    facing = "the equator" if facts.azimuth is None else _COMPASS[round(facts.azimuth / 45) % 8]
    is_fitted = house.hot_water != round(facts.value("hot_water"), 1)
    bill = "Your bill" if facts.meter is None else "Your meter"
    is_billed = facts.electricity_kwh is not None or facts.meter is not None
    loss = house.ua / house.floor_area
    limits = {"Assumed: a passive house": TIGHT, "Assumed: no insulation": POOR}
    loss_source = next((text for text, each in limits.items() if is_fitted and abs(loss / each - 1) < 1e-3), _FITTED)
    appliances = f"{round(energies['household_kwh'], -1):,.0f} kWh a year"
    rows = [
        ["Weather", facts.weather.name, "Given"],
        ["People", f"{facts.people:g}", "Given"],
        *[["Fuel", f"{round(energies['fuel_kwh'], -1):,.0f} kWh a year", _FITTED]] * facts.burns,
        ["Electricity", f"{round(energies['imported_kwh'], -1):,.0f} kWh a year", bill if is_billed else "Assumed"],
        *[["Of that, appliances", appliances, bill if is_billed and facts.fuel_kwh else "Assumed"]] * (not facts.burns),
        ["Heater", heater, source("heater")],
        ["Its age", f"{facts.value('heater_age'):g} years", source("heater_age")],
        *[["Its efficiency", f"{house.efficiency:.0%}", source("efficiency")]] * facts.burns,
        ["Rooms", f"{ROOM} °C, by {EMITTERS[house.emitter]}", source("emitter")],
        ["Their water", f"{facts.value('design_supply'):g} °C in the coldest weather", source("design_supply")],
        ["Floor area", f"{house.floor_area:g} m²", source("floor_area")],
        ["Heat loss", f"{house.design_load / 1000:.1f} kW at {house.design_air:z.0f} °C", loss_source],
        [
            "Hot water",
            f"{house.hot_water:,.0f} litres a day at {TAPS} °C",
            _FITTED if is_fitted else source("hot_water"),
        ],
        ["Roof", f"{facts.value('roof'):g} m², without shade", source("roof")],
        ["Its tilt", f"{house.tilt:g}°", source("tilt")],
        ["Its direction", f"facing {facing}", source("azimuth")],
    ]
    return Table(["The house", "", "Source"], rows if facts.value("roof") else rows[:-2])


def prices_table(found: Findings) -> Table:
    rows = []
    for kind, own in groupby(_prices_used(found), lambda each: each.name.partition(".")[0]):
        entries = price_rows(list(own))
        rows += [_in_one_row(KINDS[kind].words, entries)] if kind in KINDS and entries else entries
    return Table(["Prices", "", "Source"], rows)


def doubt_of_prices(found: Findings) -> list[str]:
    """A sentence, if any equipment still has a guessed price."""
    names = {f"{kind}.{key}" for kind, each in KINDS.items() for key in ("fixed", each.size)}
    guessed = ["Assumption" in each.source for each in _prices_used(found) if each.name in names]
    which = "The" if all(guessed) else "Some"
    return [f"{which} prices of the equipment are assumptions. Ask for quotations before you decide."] * any(guessed)


def _prices_used(found: Findings) -> list[Price]:
    """Of the equipment and the energy that any option has. The ages are among the facts."""
    plants = [house_plant(found.house, each.sizes, AS_IT_IS) for each in found.options]
    idle = ["ages.", *["fuel_"] * (not found.facts.burns)]
    idle += ["pv_ageing", "export_price"] * all(not each.sizes.pv_area for each in found.options)
    idle += ["collector_ageing"] * all(not each.sizes.area for each in found.options)
    used = [each for each in listed_prices(found.prices, plants) if not each.name.startswith(tuple(idle))]
    names = {each.name for each in used}
    has_own_upkeep = all(f"{kind}.upkeep" in names for kind in KINDS if any(x.startswith(f"{kind}.") for x in names))
    return [each for each in used if not (each.name == "maintenance" and has_own_upkeep)]


def _in_one_row(kind: str, entries: list[list[str]]) -> list[str]:
    """The prices of one kind of equipment. The first source holds for all but those that are named."""
    parts = [(meaning.removeprefix(f"{kind}, "), value, source) for meaning, value, source in entries]
    price = " + ".join(value for what, value, _ in parts if "price" in what)
    others = [f"{what} {value}" for what, value, _ in parts if "price" not in what]
    first = parts[0][2]
    sources = [first, *(f"for the {what}, {source}" for what, _, source in parts if source != first)]
    return [kind, ", ".join(filter(None, [price, *others])), "; ".join(sources)]
