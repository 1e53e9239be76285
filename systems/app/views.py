"""A year's result and a block's parameters, as the page shows them."""

import math
from collections.abc import Collection
from typing import Any

from ...blocks.contract.review import idle_parameters
from ...blocks.inputs.clock import DAY
from ...blocks.stores.tanks import Store
from ...solver.equations.wiring import wired_ports
from ..economics.references import MERITS
from ..plant import Plant, Result
from ..report.appraisal import Appraisal, Costs, Refusal, Summary, cautions_of, figures_of
from ..report.figures import RATIO_WORDS, about, as_shown, energy_unit, has_solar, largest, overheating_hours, periods
from ..report.headlines import Headline, explanation, headlines
from ..report.panels import panels_of
from ..report.tables import price_rows, show_cost, shown_costs
from ..schematic.folding import folded_networks
from ..simulated import duration_of
from ..wiring.variants import Adjustable
from .controls import Control, parameter_controls
from .palette import first_paragraph
from .ports import ports_view

_MOST_LISTED = 500  # blocks of a heat network
_AGAINST_REFERENCE = ("net_present_value", "payback_years", *MERITS)
_UNMET = {"unmet load": "unmet_kwh", "unmet cooling": "unmet_cooling_kwh"}
"""The figure that each of these kinds of warning is about."""


def year_view(result: Result, costs: Costs | Refusal | None = None) -> dict[str, Any]:
    chart, *more_charts = _charts(result)
    return figures_view(result, None, costs) | {
        "about": about(result),
        "has_savings": has_solar(result),
        "chart": chart,
        "more_charts": more_charts,
        "is_saved": result._is_loaded,
        "days": math.ceil(duration_of(result) / DAY - 1e-9),
        "notes": result.weather.notes,
    }


def figures_view(result: Result, reference: Summary | Refusal | None, costs: Costs | Refusal | None) -> dict[str, Any]:
    appraisal = Appraisal(reference, costs if isinstance(costs, Costs) else None)
    cards = headlines(result, appraisal)
    if isinstance(costs, Costs):
        after_ratios = sum(each.key in RATIO_WORDS for each in cards)
        cards[after_ratios:after_ratios] = [
            Headline(
                key,
                costs.words[key],
                "…" if math.isnan(value) else show_cost(key, value),
                "",
                f"{costs.basis} {costs.rules}".strip(),
            )
            for key in shown_costs(costs)
            if (value := costs.figures[key]) is not None
        ]
    return {
        "headlines": _arranged(cards, costs.words if isinstance(costs, Costs) else (), result),
        "numbers": as_shown(figures_of(result, appraisal)) | {"overheating_hours": overheating_hours(result)},
        "explanation": explanation(result, appraisal),
        "basis": costs.basis if isinstance(costs, Costs) else "",
        "no_costs": costs.why if isinstance(costs, Refusal) else "",
        "against": dict.fromkeys(_AGAINST_REFERENCE, costs.compared_with) if isinstance(costs, Costs) else {},
        "prices": _quoted_prices(appraisal.costs),
        "warnings": [notice.message for notice in result.warnings] + cautions_of(result, Appraisal(reference)),
        "doubts": appraisal.costs.cautions if appraisal.costs else [],
    }


def _arranged(cards: list[Headline], costs: Collection[str], result: Result) -> list[dict[str, Any]]:
    """Each with its row, and with whether the page may fold it away. A load that was not served is never folded."""
    keys = {each.key for each in cards}
    deciding = {*RATIO_WORDS, "investment", "annual_cost", "extra_investment", "net_present_value"}
    deciding |= {"payback_years", "discounted_payback_years", "overheating_hours"}
    deciding |= {"imported_kwh"} if "imported_kwh" in keys else {"load_kwh", "solar_kwh", "auxiliary_kwh"}
    deciding |= set() if "investment" in keys else {"electricity_bill", "running_cost"}
    alarming = {_UNMET.get(notice.kind) for notice in result.warnings}
    return [
        each._asdict()
        | {"row": "Money" if each.key in costs and each.key != "annual_co2_kg" else "Energy"}
        | {"rank": "alarming" if each.key in alarming else "deciding" if each.key in deciding else "further"}
        for each in cards
    ]


def _quoted_prices(costs: Costs | None) -> list[str]:
    """Only those from a file. The user has typed any others."""
    return [f"{name}: {value}. {source}" for name, value, source in price_rows(costs.prices if costs else []) if source]


def _charts(result: Result) -> list[dict[str, Any]]:
    table, charts = periods(result), []
    for title, parts, demand, demand_words in panels_of(table, [result]):
        load = demand.tolist() if demand is not None and demand.any() else []
        bars = [
            {"label": words, "colour": colour, "values": values.tolist()}
            for words, (values, colour) in parts.items()
            if values.any()
        ]
        unit, size = energy_unit(max(map(largest, [load, *(values for values, _ in parts.values())])))
        view = {"period": str(table.index.name).lower(), "labels": list(table.index), "unit": unit, "size": size}
        charts.append(view | {"title": title, "bars": bars, "load": load, "load_label": demand_words})
    return charts


def listed_blocks(plant: Plant) -> list[str]:
    """A heat network stands for its blocks, which come last unless they are too many."""
    networks = folded_networks(plant)
    inner = dict.fromkeys(name for network in networks.values() for name in network.blocks)
    outer = [name for name in plant.graph if name not in inner]
    return [*outer, *networks, *(inner if len(inner) <= _MOST_LISTED else ())]


def size_controls(plant: Plant) -> list[Control]:
    """The sliders of a plant with no arguments: the numbers that its blocks were given.

    The pipes and houses of a heat network would be thousands, so they have none.
    """
    hidden = {name for network in folded_networks(plant).values() for name in network.blocks}
    return [
        control._replace(forms=())
        for name in plant.graph
        if name not in hidden
        for control, each in parameter_controls(plant, name).values()
        if each.is_chosen and control.kind in ("number", "whole") and control.value is not None
    ]


def block_view(plant: Plant, name: str) -> dict[str, Any]:
    """Those parameters that were given come first. One that the wiring makes idle is marked."""
    if name not in plant.graph and (network := folded_networks(plant).get(name)):
        is_listed = len(network.blocks) <= _MOST_LISTED
        words = "Its blocks are at the end of the list." if is_listed else "It has too many blocks to list them here."
        view = {"name": name, "kind": "Heat network", "about": f"{network.size}. {words}", "is_group": True}
        return view | {"controls": [], "ports": [], "fittings": None}
    block = plant[name]
    idle = idle_parameters(block, wired_ports(plant.graph, name))
    found = sorted(parameter_controls(plant, name).items(), key=lambda each: _place_of(*each[1]))
    controls = [
        control.for_page() | {"name": key, "idle": each.fitting is None and each.field.name in idle}
        for key, (control, each) in found
        if not each.is_input
    ]
    summary = first_paragraph(type(block).__doc__)
    fittings = {key: type(each).__name__ for key, each in block.fittings.items()} if isinstance(block, Store) else None
    view = {"name": name, "kind": type(block).__name__, "about": summary, "is_group": False}
    return view | {"controls": controls, "ports": ports_view(plant, name), "fittings": fittings}


def _place_of(control: Control, adjustable: Adjustable) -> tuple[bool, ...]:
    return control.kind == "fixed", not adjustable.is_chosen, control.kind == "sheet"
