"""The HTML reports. Each is one file, and loads nothing."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping
from functools import cache, partial
from importlib.resources import files
from typing import Any

import jinja2
import pandas as pd
from markupsafe import Markup
from matplotlib import style
from matplotlib.figure import Figure

from ..hardware.networks import evident_networks
from ..schematic.drawing import Schematic, width_of
from ..simulated import Simulated, findings_of
from . import inputs, tables
from .appraisal import NOT_APPRAISED, Appraisal, cautions_of
from .figures import RATIO_WORDS, about, has_cooling, has_heat, has_power_flows, svg_of
from .first_page import first_page
from .hardware import hardware_sections
from .headlines import explanation, headlines, meanings_of
from .network_map import plot_network
from .networks import if_kept, network_section, shown_figures
from .plots import plot_comparison, plot_monthly
from .sankey import plot_sankey
from .series import page_series
from .side_by_side import comparison_table, cost_basis, listed_ratios, unlike_runs

_MOST_BYTES = 7_700_000
_CHART_WIDTH = 5.4  # inches: two fit side by side, and one is still legible on a phone


def report_page(
    result: Simulated,
    title: str | None = None,
    command: str | None = None,
    *,
    appraisal: Appraisal = NOT_APPRAISED,
    controls: bool = True,
) -> str:
    from plotly.offline import get_plotlyjs

    hydraulics, parts_list = hardware_sections(result)
    context = {
        "title": result.plant.name if title is None else title,
        "name": result.plant.name,
        "first": first_page(result, appraisal, title),
        "command": command,
        "run": _run(result, appraisal, controls),
        "headlines": (cards := headlines(result, appraisal)),
        "ratios": [(card.label, card.meaning) for card in cards if card.key in RATIO_WORDS],
        "network": _network(result),
        "energy": " and ".join(["heat"] * has_heat(result) + ["electricity"] * has_power_flows(result)),
        "cools": has_cooling(result),
        "months": [part for table in tables.period_tables(result) for part in tables.narrowed(table)],
        "operation": tables.operation_table(result),
        "blocks": tables.narrowed(tables.block_table(result)),
        "balance": tables.balance_table(result),
        "hydraulics": hydraulics,
        "lacks_flows": hydraulics is None and result.settings["keep"] is not None and has_heat(result),
        "pump_charts": [_charts(plot, result)[0] for plot in (hydraulics["plots"] if hydraulics else [])],
        "parts_list": parts_list,
        "summary": result.summary,
        "typical": result.weather.typical,
        "statistics": result.statistics,
        "monthly_chart": _charts(plot_monthly, result)[0],
        "sankey": _charts(plot_sankey, result)[0],
        "versions": inputs.versions(),
    }
    template, plotly = templates().get_template("report.html"), get_plotlyjs()
    room = _MOST_BYTES - len(plotly.encode()) - len(template.render(context, data=None).encode(errors="replace"))
    return template.render(context, data=page_series(result, room), plotly=Markup(plotly))


def comparison_page(
    results: Mapping[str, Simulated],
    table: pd.DataFrame,
    title: str | None = None,
    command: str | None = None,
    *,
    appraisals: Mapping[str, Appraisal],
    controls: bool = True,
) -> str:
    charts = _charts(plot_monthly, *results.values())
    runs = {
        name: _run(result, appraisals[name], controls) | {"monthly_chart": chart}
        for (name, result), chart in zip(results.items(), charts, strict=True)
    }
    meanings = meanings_of(*results.values())
    return (
        templates()
        .get_template("comparison.html")
        .render(
            title="Comparison" if title is None else title,
            command=command,
            runs=runs,
            unlike=unlike_runs(results),
            table=comparison_table(results, table, appraisals),
            ratios=[(RATIO_WORDS[key], meanings[key]) for key in listed_ratios(results, table)],
            basis=cost_basis(appraisals),
            prices=_shared_prices(appraisals),
            chart=_charts(partial(plot_comparison, table=table), results)[0],
            versions=inputs.versions(),
        )
    )


def _shared_prices(appraisals: Mapping[str, Appraisal]) -> list[tuple[str, ...]]:
    """The prices of all plants as one list, unless two of them differ in a price."""
    prices = [each.costs.prices for each in appraisals.values() if each.costs]
    rows = list(dict.fromkeys(tuple(row) for each in prices for row in tables.price_rows(each)))
    return rows if len({row[0] for row in rows}) == len(rows) else []


@cache
def templates() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.FunctionLoader(lambda name: (files(__package__) / name).read_text(encoding="utf-8")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def _charts(plot: Callable[..., Figure], *subjects: Any) -> list[Markup]:
    """A chart of each subject. Those in the same unit share their scale."""

    def canvas(_: float, height: float) -> Figure:
        return Figure((_CHART_WIDTH, 0.88 * height), layout="constrained")

    with style.context("default"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser's fonts draw the text
        figures = [plot(canvas, subject) for subject in subjects]
        scales = {axes: (axes.get_ylabel(), *axes.get_ylim()) for figure in figures for axes in figure.axes}
        for axes, (unit, _, _) in scales.items() if len(figures) > 1 else ():
            lows, highs = zip(*(scale[1:] for scale in scales.values() if scale[0] == unit), strict=True)
            axes.set_ylim(min(lows), max(highs))
        for figure in figures:
            figure.suptitle("").set_visible(False)
        return [Markup(svg_of(figure)) for figure in figures]


def _network(result: Simulated) -> dict[str, Any] | None:
    if (figures := shown_figures(result)) is None:
        return None
    plots = (partial(plot_network, figures=figures, colour=colour) for colour in ("temperature", "pressure"))
    maps = [chart for plot in plots for chart in if_kept(partial(_charts, plot, result)) or ()]
    return network_section(result, figures) | {"maps": maps}


def _run(result: Simulated, appraisal: Appraisal, controls: bool) -> dict[str, Any]:
    drawing, costs = Schematic(result.plant, controls=controls), appraisal.costs
    networks = evident_networks(result)
    return {
        "about": about(result),
        "failure": findings_of(result).explanation,
        "explanation": explanation(result, appraisal),
        "schematic": Markup(drawing.svg),
        "width": width_of(drawing),
        "costs": costs
        and {
            "figures": tables.cost_rows(costs),
            "parts": tables.cost_parts(costs),
            "prices": tables.price_rows(costs.prices),
            "cash_flow": tables.cash_flow_table(costs),
            "basis": costs.basis,
            "unknown_co2": costs.unknown_co2,
            "rules": costs.rules,
        },
        "prices": costs and inputs.prices_of(costs),
        "warnings": [notice.message for notice in result.warnings] + cautions_of(result, appraisal),
        "notes": result.weather.notes,
        "has_network": bool(networks),
        "blocks": inputs.blocks_of(result.plant, networks),
        "wiring": inputs.wiring_of(result.plant, networks),
        "weather": inputs.weather_of(result.weather),
        "settings": inputs.settings_of(result),
    }
