"""The advice as a form, and its answer."""

import json
from collections.abc import Mapping
from functools import partial
from typing import Any

from ...blocks.contract.errors import InputError, UnknownNameError, suggest
from ...blocks.contract.parameters import Description
from ..advice import advising, words
from ..advice.facts import EMITTERS, HEATERS
from ..advice.options import ORDERS
from ..advice.outcome import Advice
from ..advice.pricing import fuel_of
from .controls import Control, Kind
from .prices import priced
from .session import Design, Progress, Session
from .sources import Source, as_layout


def _fact(name: str, unit: str, meaning: str, kind: Kind = "number") -> Control:
    return Control("facts", name, kind, None, Description(unit, meaning), optional=True)


def _choice(name: str, meaning: str, choices: Mapping[str, Any]) -> Control:
    return Control("facts", name, "choice", next(iter(choices)), Description("", meaning, choices=list(choices)))


_FORM = {
    "The house": [
        _fact("people", "", "People who live there"),
        _choice("heater", "Present heater", HEATERS),
        _fact("fuel_kwh", "kWh", "Fuel in a year; by its lower heating value, for the rooms and the hot water"),
        _fact("electricity_kwh", "kWh", "Other electricity in a year; if empty, it follows from the people"),
        _fact("roof", "m²", "Roof for collectors and PV; if empty, 40 m²"),
    ],
    "More about the house": [
        _fact("floor_area", "m²", "Heated floor area"),
        _choice("emitter", "What heats the rooms", EMITTERS),
        _fact("design_supply", "°C", "Heating water in the coldest weather; a heat pump's costs depend much on it"),
        _fact("heater_age", "years", "Age of the heater and its tank"),
        _fact("efficiency", "", "Efficiency of the boiler over a year; such as 0.85"),
        _fact("hot_water", "litres", "Hot water in a day; at 45 °C, for the whole house"),
        _fact("tilt", "°", "Tilt of the roof"),
        _fact("azimuth", "°", "Direction of the roof; clockwise from north"),
        _fact("meter", "W", "A year of readings of the electricity meter", "file"),
    ],
    "Prices and ranking": [
        _fact("electricity_price", "per kWh", "Price of electricity"),
        _fact("export_price", "per kWh", "Pay for exported electricity"),
        _fact("fuel_price", "per kWh", "Price of the fuel"),
        _choice("by", "Rank the options by", ORDERS),
    ],
}


def advice_form(session: Session) -> dict[str, list[Control]]:
    """The heater that it shows at first is the one that `advise` assumes with these prices."""
    heater = fuel_of(session.economics) or "gas"
    return {
        title: [each._replace(value=heater) if each.name == "heater" else each for each in controls]
        for title, controls in _FORM.items()
    }


def advice_view(session: Session, question: Mapping[str, Any], progress: Progress) -> dict[str, Any]:
    """Each option becomes a source, with the advice's weather and prices, and the house as it is for its reference."""
    known, given = {each.name: each for part in _FORM.values() for each in part}, question.get("facts")
    if not isinstance(given, dict) or given.get("people") is None:
        raise InputError("Give the number of people who live in the house.")
    for name in given.keys() - known.keys():
        raise UnknownNameError(f"The advice has no fact '{name}'. {suggest(name, known)}")
    facts = {name: known[name].checked(value, session.uploads) for name, value in given.items() if value is not None}
    prices = {name: facts.pop(name) for name in list(facts) if name.endswith("_price")}
    if session.economics is None and HEATERS[heater := facts.get("heater", "gas")].efficiency:
        prices["fuel"] = heater
    weather = session.weather(design := Design.read(question))
    economics = priced(session.economics, prices, session.uploads)
    advice = advising.advise(weather, **facts, economics=economics, progress=progress)

    found, content = advice._findings, json.dumps([given, design.weather], sort_keys=True).encode()
    sources = [
        Source(as_layout(plant), {}, weather, advice.economics, advice.plants[found.as_it_is.name])
        for plant in advice.plants.values()
    ]
    keep = partial(session.uploads.keep, content=content, cautions=session.uploads.cautions(design.weather))
    return {
        "id": keep(advice),
        "verdict": words.verdict(found) + words.doubt_of_prices(found),
        "cautions": words.cautions(found),
        "ranking": words.ranking(found)._asdict(),
        "sources": [keep(source, about=count) for count, source in enumerate(sources)],
        "remarks": [words.how_to_read(found), *words.on_heat_pumps(found), *words.turning_points(found)],
        "equipment": words.equipment(found)._asdict(),
        "assumptions": [table(found)._asdict() for table in (words.facts_table, words.prices_table)],
        "notes": words.notes(found),
    }


def advice_report(session: Session, question: Mapping[str, Any], _: Progress) -> bytes:
    return session.uploads.get(question.get("advice"), Advice, "advice")._page(None, None).encode(errors="replace")
