"""The bundled layouts on the start page. Drawing them all takes many seconds, so docs/make_images.py does it ahead."""

import inspect
from functools import cache
from importlib.resources import files
from typing import Any

from ...layouts import LAYOUTS

_TITLES = {
    "Hot water for a household": {
        "solar_dhw": "Pumped solar water heater",
        "simple_dhw": "Textbook solar water heater",
        "conventional_dhw": "One collector, one tank",
        "split_dhw": "Two collectors, two tanks",
        "drain_back": "Drain-back system",
        "thermosiphon": "Thermosiphon",
        "residential": "Mixed tank with two loads",
        "pv_water_heater": "Heat-pump water heater on PV",
    },
    "Heating and cooling a house": {
        "combisystem": "Solar combisystem",
        "heat_pump_house": "Air-source heat pump",
        "ground_source_house": "Ground-source heat pump",
        "ice_store_house": "Heat pump on an ice store",
        "all_electric_house": "All-electric house",
        "solar_cooling": "Solar cooling",
    },
    "Hot water for flats and canteens": {
        "apartment_block": "Apartment block",
        "large_dhw": "Large low-flow system",
        "bivalent": "Solar preheating for a boiler",
        "bivalent_oet": "Preheating with an extra tank",
    },
    "Districts and heat networks": {
        "seasonal": "Seasonal store",
        "seasonal_heat_pump": "Seasonal store with a heat pump",
        "district_heating": "Solar district heating",
        "borehole_district": "District with a borehole store",
        "village": "Village heat network",
    },
    "Pools and processes": {"swimming_pool": "Swimming pool", "process_heat": "Process heat from troughs"},
}


@cache
def gallery_view() -> dict[str, list[dict[str, Any]]]:
    return {use: [_card(*each) for each in titles.items()] for use, titles in _TITLES.items()}


def _card(name: str, title: str) -> dict[str, Any]:
    about = (inspect.getdoc(LAYOUTS[name]) or "").partition("\n")[0]
    svg = (files(__name__) / f"{name}.svg").read_text("utf-8")
    return {"name": name, "title": title, "about": about, "svg": svg}
