"""Reads the quantities of a heat network, in SI units, from the columns of a table or the attributes of a graph."""

from __future__ import annotations

import math
import re
import warnings
from collections.abc import Iterable, Mapping
from functools import partial
from numbers import Real
from os import PathLike
from typing import Any, TypeAlias

import pandas as pd

from ...blocks.contract.arguments import number
from ...blocks.contract.errors import InputError, PlantWarning, naming
from ...blocks.inputs.files.numerals import is_missing
from ...blocks.inputs.files.records import read_records, wrong_width
from ...blocks.inputs.files.sheets import key, open_sheet, printable
from ...blocks.inputs.files.tables import Table, frame_table

Tabular: TypeAlias = str | PathLike[str] | pd.DataFrame

_METRES = {"": 1, "m": 1, "meter": 1, "meters": 1, "metre": 1, "metres": 1, "mm": 1e-3, "cm": 0.01, "km": 1e3}
_METRES |= {"ft": 0.3048, "feet": 0.3048, "in": 0.0254, "inch": 0.0254}
_YEARLY = {
    unit + per: factor
    for unit, factor in (("kwh", 1.0), ("mwh", 1e3), ("gj", 1e3 / 3.6))
    for per in ("", "a", "y", "yr", "year", "peryear")
}
_NAME, _COUNT = {"": 1.0, "node": 1.0, "id": 1.0}, {"": 1.0}
_COLUMNS: dict[str, tuple[str, Mapping[str, float]]] = {
    "from": ("from upstream start source", _NAME),
    "to": ("to downstream end target", _NAME),
    "node": ("node house name building id", _NAME | {"name": 1}),
    "length": ("length pipelength trenchlength", _METRES),
    "diameter": ("diameter innerdiameter insidediameter bore", _METRES),
    "dn": ("dn nominalsize nominaldiameter", {"": 1, "mm": 1}),
    "outer_diameter": ("outerdiameter outsidediameter", _METRES),
    "wall": ("wall wallthickness", _METRES),
    "insulation": ("insulation insulationthickness", _METRES),
    "conductivity": ("conductivity insulationconductivity", {"": 1, "wmk": 1, "mwmk": 1e-3}),
    "depth": ("depth", _METRES),
    "roughness": ("roughness", _METRES),
    "x": ("x easting", _METRES),
    "y": ("y northing", _METRES),
    "ua": ("ua heatlosscoefficient", {"": 1, "wk": 1, "kwk": 1e3}),
    "annual_kwh": ("annual heating annualheat annualheating", _YEARLY),
    "people": ("people persons residents occupants", _COUNT),
    "daily": ("daily hotwater", {unit + per: 1 for unit in ("kg", "l") for per in ("", "d", "day")} | _COUNT),
}
"""For each quantity, the names that its column may have, and the factor of each unit that may follow the name."""
_SPELLINGS = {
    name + unit: (quantity, factor)
    for quantity, (names, units) in _COLUMNS.items()
    for name in names.split()
    for unit, factor in units.items()
}
_NOMINAL = re.compile(r"(?i)\s*DN\s*\d")


located = partial(naming, caught=InputError)


def node_name(node: object) -> str:
    """A node's name as text. A spreadsheet or pandas may have turned 7 into 7.0."""
    return re.sub(r"^(\d+)\.0$", r"\1", printable(str(node)))


def read_rows(
    given: Tabular, label: str, wanted: tuple[str, ...], needed: int, decimal: str | None
) -> list[tuple[dict[str, Any], str]]:
    """The filled cells of each row, in SI units, and its place. The first `needed` quantities name nodes."""
    table = _table(given, label)
    table.decimal = decimal
    places = {quantity: _column_of_names(table, quantity) for quantity in wanted[:needed]}
    columns: dict[str, list[Any]] = {
        name: [node_name(cell) or None for cell in table.cells(at)] for name, at in places.items()
    }
    unread = []
    for at, heading in enumerate(table.names):
        quantity, factor = _SPELLINGS.get(key(heading), ("", 1))
        if "dn" in wanted and quantity in ("", "diameter") and any(map(_NOMINAL.match, table.cells(at))):
            _require_only_nominal(table, at)
            quantity = "dn"
        if quantity in wanted[needed:]:
            if quantity in columns:
                raise InputError(f"{table.source} has two columns for {quantity}. Leave out one, such as '{heading}'.")
            if quantity == "dn":
                columns[quantity] = [None if is_missing(cell) else printable(cell) for cell in table.cells(at)]
                continue
            values = table.numbers(at).tolist()
            if unit := table.cell_units.get(at):
                factor = _cell_factor(table, heading, quantity, factor, unit)
            columns[quantity] = [None if math.isnan(value) else value * factor for value in values]
        elif quantity not in ("from", "to", "node") and _holds_numbers(table, at):
            _require_known_unit(table, heading, wanted[needed:])
            unread.append(heading)
    _warn_of_unread(table.source, unread, wanted[needed:])
    return [
        (
            {quantity: cells[row] for quantity, cells in columns.items() if cells[row] is not None},
            f"{table.source}, {table.line(row)}",
        )
        for row in range(len(table))
    ]


def _table(given: Tabular, label: str) -> Table:
    if isinstance(given, pd.DataFrame):
        frame = given.reset_index() if any(given.index.names) else given
        if label == "houses" and not any(_SPELLINGS.get(key(name), "?")[0] == "node" for name in frame):
            frame = frame.reset_index(names="node")
        return frame_table(frame.reset_index(drop=True), f"The table of {label}")
    if not isinstance(given, str | PathLike):
        kinds = "a networkx graph" if label == "pipes" else "a dict, an Assembly"
        raise InputError(f"{label} must be the path of a file, {kinds} or a DataFrame, not a {type(given).__name__}.")
    table, _, short = read_records(open_sheet(given), _SPELLINGS)
    if short is not None:
        raise wrong_width(table, short)
    return table


def _column_of_names(table: Table, quantity: str) -> int:
    """Of several that fit, such as a node and an id, the one whose name is listed first."""
    names, endings = _COLUMNS[quantity]
    headings = list(map(key, table.names))
    for spelling in (name + ending for name in names.split() for ending in endings):
        if spelling in headings:
            return headings.index(spelling)
    first, second, *_ = names.split()
    raise InputError(f"{table.source} needs a column named '{first}' or '{second}'. It has: {', '.join(table.names)}.")


def _require_only_nominal(table: Table, column: int) -> None:
    """Under a heading that does not say DN, a bare number may be a bore."""
    for row, cell in enumerate(table.cells(column)):
        if not (is_missing(cell) or _NOMINAL.match(cell)):
            problem = (
                f"column '{table.names[column]}' holds nominal sizes such as DN 50, but '{printable(cell)}' is none."
            )
            raise table.error(row, problem)


def _holds_numbers(table: Table, column: int) -> bool:
    cells = [cell for cell in table.cells(column) if not is_missing(cell)]
    return 2 * sum(re.match(r"[-+−]?[.,]?\d", cell) is not None for cell in cells) > len(cells)


def _warn_of_unread(source: str, names: Iterable[str], known: Iterable[str]) -> None:
    """A misspelt diameter or load would otherwise give another network without a word."""
    if listed := ", ".join(f"'{name}'" for name in names):
        text = f"{source}: the numbers in {listed} are not used. These names are read: {', '.join(known)}."
        warnings.warn(text, PlantWarning, stacklevel=2)


def _require_known_unit(table: Table, heading: str, quantities: Iterable[str]) -> None:
    first = key(re.split(r"\s*[(\[]", heading)[0])
    for quantity in filter(_COLUMNS.__contains__, quantities):
        if first in _COLUMNS[quantity][0].split():
            raise InputError(f"{table.source}: the unit of column '{heading}' is not known. {_units_of(quantity)}")


def _units_of(quantity: str) -> str:
    usual = {"conductivity": "W/m·K", "ua": "W/K", "annual_kwh": "kWh or MWh", "people": "persons", "daily": "kg/day"}
    return f"Give it in {usual.get(quantity, 'm, cm, mm, km, ft or in')}."


def _cell_factor(table: Table, heading: str, quantity: str, stated: float, unit: str) -> float:
    names, units = _COLUMNS[quantity]
    if key(unit) not in units or (key(heading) not in names.split() and units[key(unit)] != stated):
        raise InputError(f"{table.source}: the cells of column '{heading}' are in {unit}. {_units_of(quantity)}")
    return units[key(unit)]


def read_attributes(data: Mapping[Any, Any], wanted: tuple[str, ...], place: str) -> dict[str, Any]:
    """Those of a graph's node or edge, which are named as the columns of a table are."""
    values = {}
    for name, value in data.items():
        quantity, factor = _SPELLINGS.get(key(name), (name, 1))
        if (quantity == "diameter" or key(name) not in _SPELLINGS) and isinstance(value, str) and _NOMINAL.match(value):
            quantity, factor = "dn", 1
        if quantity in wanted and value is not None and not (isinstance(value, float) and math.isnan(value)):
            with located(place):
                if quantity in values:
                    raise InputError(f"it has two values for {quantity}. Leave out one, such as '{name}'.")
                values[quantity] = value if factor == 1 else number(name, value) * factor
    return values


def warn_of_unread_attributes(label: str, items: Iterable[Mapping[Any, Any]], known: tuple[str, ...]) -> None:
    numeric = {str(name) for data in items for name, value in data.items() if isinstance(value, Real)}
    unread = [name for name in sorted(numeric) if _SPELLINGS.get(key(name), "?")[0] not in known]
    _warn_of_unread(f"The graph's {label}", unread, known)
