"""The hydraulics and the parts list of a result: as tables of a page, as a plot, and as CSV."""

from __future__ import annotations

import csv
import io
import math
from functools import partial
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from ...blocks.contract.block import Block
from ...blocks.contract.errors import InputError, UnknownNameError, suggest
from ...blocks.hydraulics.pumps import NetworkPump, Pump
from ...solver.equations.wiring import Wiring, block_of
from ..hardware.hydraulics import hydraulics_table, pump_curves
from ..hardware.parts import known_hydraulics, parts_table
from ..schematic.marks import INK
from ..schematic.symbols.parts import figure as _figure
from ..simulated import Simulated
from ..storage.files import as_text
from ..wiring.diagram import name_in
from ..wiring.equipment import absent_parts
from .figures import Table, plain
from .networks import inner_blocks
from .plots import Canvas, _legend, _tidy

_WARM, _COLD = "#c2334d", "#2b6cb0"
_MOST_PLOTS = 4
_PUMP_COLUMNS = {
    "duty_flow_kg_s": "Flow [{}]",
    "head_pa": "Head [kPa]",
    "cold_flow_kg_s": "Flow, cold [{}]",
    "cold_head_pa": "Head, cold [kPa]",
}
_BLOCK_COLUMNS = {
    "peak_flow_kg_s": "Peak flow [{}]",
    "velocity_m_s": "Velocity [m/s]",
    "warm_c": "Warm [°C]",
    "drop_pa": "Drop, warm [kPa]",
    "cold_c": "Cold [°C]",
    "cold_drop_pa": "Drop, cold [kPa]",
}


def table_csv(table: pd.DataFrame) -> str:
    """A missing number is an empty cell."""

    def cell(value: Any) -> str:
        return as_text(value) if isinstance(value, str) else "" if pd.isna(value) else f"{value:z.9g}"

    text = io.StringIO()
    text.write("\ufeff")  # by which a spreadsheet knows the encoding
    rows = [(table.index.name or "name", *table.columns), *table.itertuples()]
    csv.writer(text, lineterminator="\n").writerows(map(cell, row) for row in rows)
    return text.getvalue()


def hardware_sections(result: Simulated) -> tuple[dict[str, Any] | None, Table]:
    """The hydraulics, if the run has any, and the parts list. Each row of a table ends with its note."""
    table = known_hydraulics(result)
    hydraulics = None if table is None or table.empty else _hydraulics(result, table)
    return hydraulics, _parts_list(parts_table(result, table), inner_blocks(result))


def _parts_list(parts: pd.DataFrame, inner: set[str]) -> Table:
    rows = []
    for name, row in parts.iterrows():
        quantity = "not known" if math.isnan(row["quantity"]) else f"{_figure(row['quantity'])} {row['unit']}"
        size = "" if math.isnan(row["size"]) else f"{_figure(row['size'])} {row['size_unit']}"
        if row["size_unit"] == "DN":
            size = f"DN {row['size']:g}"
        owner = str(name).rpartition(".")[0] if row["part"] in ("Fluid", "Expansion vessel", "Safety valve") else ""
        where = f"circuit of {owner}" if owner else "network" if name in inner else str(name)
        rows.append([row["part"], where, quantity.removesuffix(" pcs"), size, row["details"], row["note"]])
    return Table(["Part", "In the plant", "Quantity", "Size", "Details"], rows)


def _hydraulics(result: Simulated, table: pd.DataFrame) -> dict[str, Any]:
    """The tables of the pumps that ran and of the other blocks that resist the flow, and the plots to draw."""
    inner = inner_blocks(result)  # the network's own section has them
    table = table[[name not in inner and block_of(name) not in inner for name in table.index]]
    densities = _densities(result)
    all_pumps = {name: has_curve for name, has_curve in _pumps(result, table).items() if name not in inner}
    pumps = [name for name in all_pumps if table["peak_flow_kg_s"].get(name)]
    others = table[~table.index.isin(all_pumps) & (table["velocity_m_s"].notna() | (table["drop_pa"] != 0))]
    others = others.assign(note=others["note"].where(others["drop_pa"].notna(), ""))  # a dash says it
    pumped = table.loc[pumps]
    has_sheets = any(getattr(result.plant[name], "hydraulics", None) for name in result.plant.graph)
    has_drops = (others["velocity_m_s"].isna() & (others["drop_pa"] > 0)).any()  # besides those of the pipes
    has_data = has_sheets or has_drops or any(all_pumps.values())
    plotted = pumped.index[pumped["head_pa"] > 0][: _MOST_PLOTS if has_data else 0]

    def shown(rows: pd.DataFrame, first: str, columns: dict[str, str]) -> Table:
        density = rows.index.map(densities).to_numpy(float)
        flows = {key: 3600 * rows[key] / density for key in columns if key.endswith("_kg_s")}
        unit, factor = ("l/h", 1000) if all((each.fillna(0) < 10).all() for each in flows.values()) else ("m³/h", 1)
        cells = rows.assign(**{key: factor * each for key, each in flows.items()})
        cells = cells.assign(**{key: rows[key] / 1000 for key in columns if key.endswith("_pa")})
        keys = [key for key in columns if cells[key].notna().any()]
        digits = {"kg_s": 0 if factor > 1 else 2, "m_s": 2, "_pa": 1, "_c": 0}
        places = [next(count for end, count in digits.items() if key.endswith(end)) for key in keys]
        body = [
            [
                str(name),
                *("–" if pd.isna(row[key]) else f"{row[key]:z,.{n}f}" for key, n in zip(keys, places, strict=True)),
                row["note"],
            ]
            for name, row in cells.iterrows()
        ]
        return Table([first, *(columns[key].format(unit) for key in keys)], body)

    return {
        "pumps": shown(pumped.replace({"head_pa": 0, "cold_head_pa": 0}, math.nan), "Pump", _PUMP_COLUMNS),
        "blocks": shown(others, "Block", _BLOCK_COLUMNS),
        "has_data": has_data,
        "plots": [partial(_plot, name=name, table=table) for name in plotted],
    }


def plot_pump(canvas: Canvas, result: Simulated, pump: str | Block | None = None) -> Figure:
    table = hydraulics_table(result)
    pumps = _pumps(result, table)
    if not pumps:
        raise InputError(f"{result.plant.name} has no pump whose curve could be plotted.")
    name = next(iter(pumps)) if pump is None else name_in(result.plant, pump)
    if name not in pumps:
        raise UnknownNameError(f"{name} is not a pump that is installed. {suggest(name, pumps)}")
    return _plot(canvas, result, name, table)


def _plot(canvas: Canvas, result: Simulated, name: str, table: pd.DataFrame) -> Figure:
    curves, duty = pump_curves(result, name), table.loc[name].to_dict()
    if not (curves > 0).any(axis=None):
        raise InputError(
            f"{name} has no curve, and no pressure drop is known in its circuit. Give the circuit pipes, or its "
            "blocks their hydraulics."
        )
    per_hour = 3600 / _densities(result)[name]
    unit, factor = ("l/h", 1000 * per_hour) if per_hour * curves.index.max() < 10 else ("m³/h", per_hour)
    figure = canvas(7, 4.6)
    axes, words = figure.subplots(), []
    lines = {
        "pump": ("Pump, at the duty point's speed", INK),
        "warm": ("Circuit, warm", _WARM),
        "cold": ("Circuit, cold", _COLD),
    }
    for key, (label, colour) in lines.items():
        if curves[key].notna().any():
            axes.plot(factor * curves.index, curves[key] / 1000, color=colour, linewidth=1.8)
            words.append(label)
    handles, heads = list(axes.lines), [curves["pump"].max()]
    for flow, head, colour in (("duty_flow_kg_s", "head_pa", _WARM), ("cold_flow_kg_s", "cold_head_pa", _COLD)):
        if duty[flow] > 0 and duty[head] > 0:
            handles += axes.plot(factor * duty[flow], duty[head] / 1000, "o", color=colour, mec="white", ms=9)
            words.append(f"{_figure(factor * duty[flow])} {unit} at {_figure(duty[head] / 1000)} kPa")
            heads.append(1.4 * duty[head])
    _tidy(axes, "Pressure [kPa]")
    _tidy(axes, f"Flow [{unit}]", upright=False)
    axes.set_xlim(0, factor * curves.index.max())
    axes.set_ylim(0, 1.1 * top / 1000 if (top := pd.Series(heads).max()) > 0 else None)
    axes.set_title(plain(name), size="medium")
    _legend(figure, handles, words, loc="outside lower center", ncols=2, columnspacing=1.5)
    return figure


def _pumps(result: Simulated, table: pd.DataFrame) -> dict[str, bool]:
    """Whether each has a curve; those that do come first. A user's block that has a duty point is such a pump."""
    absent, pumps = absent_parts(result.plant), {}
    for name in result.plant.graph:
        if isinstance(block := result.plant[name], Pump) and name not in absent:
            pumps[name] = block._curve is not None
        elif table["duty_flow_kg_s"].get(name, 0) > 0:
            pumps[name] = not isinstance(block, NetworkPump)
    return dict(sorted(pumps.items(), key=lambda pump: not pump[1]))


def _densities(result: Simulated) -> dict[str, float]:
    """By "block.port", and by block."""
    fluids = Wiring(result.plant.graph).fluids
    return {name: fluid.density for path, fluid in fluids.items() for name in (path, path.rpartition(".")[0])}
