"""Several plants side by side."""

from __future__ import annotations

import csv
import html
import io
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import pandas as pd

from ...blocks.contract.errors import InputError, PlantWarning, SunloopError, UnknownNameError, suggest
from ...blocks.inputs.weather import Weather
from ..economics.bills import first_bills
from ..economics.investments import foreign_items, purchases, unfair
from ..economics.prices import NO_COSTS, Economics, against_twin, require_economics, require_prices_for
from ..economics.references import LOADS, WITHOUT_SOLAR, Reference, Rival, require_reference, rival_of
from ..economics.tariffs import yearly
from ..plant import Plant, Result, reference_for_study
from ..report.appraisal import NOT_APPRAISED, SAME_LOAD, Appraisal, Costs, figures_of
from ..report.figures import new_figure
from ..report.side_by_side import comparison_table, cost_basis, unlike_runs
from ..simulated import Simulated, findings_of
from ..storage.extensions import require_extension
from ..storage.files import FilePath, as_text, write_atomically
from ..wiring.diagram import Diagram

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def compare(
    plants: Mapping[str, Plant | Result] | Iterable[Plant | Result],
    weather: Weather | None = None,
    *,
    economics: Economics | Mapping[str, Economics] | None = None,
    reference: Reference | None = None,
    savings: bool = False,
    **settings: Any,
) -> Comparison:
    """Simulate several plants in the same weather, and compare their results.

    Args:
        plants: A list of plants, or a dict whose keys are the names to show. A `Result` in place of a plant is used as
            it is, with a warning if its weather, its period or its kind of start is not that of the others.
        weather: The weather in which the plants are simulated. It is not needed if all of them are results.
        economics: Prices, which add the costs. An investment that is named after a block counts only for the plants
            that have this block. A dict gives each plant its own prices, by its name.
        reference: What the payback and the present value are against: the name of one of the plants, another plant or
            result, or "without_solar" for each plant's own twin without the sun
        savings: Whether to add the fractional savings, which need a second run of each plant
        settings: Arguments of `Plant.simulate`, such as `days`
    """
    if isinstance(plants, Plant | Result | str) or not isinstance(plants, Iterable):
        raise InputError("compare needs a list or a dict of plants, as in compare([first, second], weather).")
    entries = list(plants.values() if isinstance(plants, Mapping) else plants)
    if not entries:
        raise InputError("compare needs at least one plant.")
    for entry in entries:
        if not isinstance(entry, Plant | Result):
            hint = f" Call it first: {entry.__name__}()." if hasattr(entry, "__name__") else ""
            raise InputError(f"compare takes plants and results, not a {type(entry).__name__}.{hint}")
    if any(isinstance(entry, Plant) for entry in entries):
        if weather is None:
            raise InputError("compare needs the weather in which to simulate the plants.")
    elif weather is not None or settings:
        raise InputError("These are results already. To use that weather or those settings, give their plants.")
    designs = [entry if isinstance(entry, Plant) else entry.plant for entry in entries]
    names = _distinct(plants if isinstance(plants, Mapping) else [plant.name for plant in designs])
    _require_reference(reference, names, economics)
    other = (
        reference.plant if isinstance(reference, Simulated) else reference if isinstance(reference, Diagram) else None
    )
    prices = {} if economics is None else _prices(dict(zip(names, designs, strict=True)), economics, other)
    results: dict[str, Result] = {}
    if (progress := settings.get("progress")) is not None:
        settings["progress"] = lambda share: progress((len(results) + share) / len(entries))
    for name, entry in zip(names, entries, strict=True):
        with _naming(name):
            results[name] = entry if isinstance(entry, Result) else _simulated(name, entry, weather, settings)  # type: ignore[arg-type]
            if prices and len(results) < len(entries) and not findings_of(results[name]).explanation:
                first_bills(prices[name].economics, results[name])  # a missing price is refused before the next run
    for caution in unlike_runs(results):
        warnings.warn(caution, PlantWarning, stacklevel=2)
    common = _common_rival(reference, results, prices)
    appraisals, shown = {}, {}
    for name, result in results.items():
        with _naming(name):
            costs = shown_costs = _costs(name, result, prices[name], common, reference) if prices else None
            if costs and savings and reference is None:
                shown_costs = against_twin(prices[name].economics, result, costs, prices[name].foreign)
            appraisals[name] = Appraisal(reference_for_study(result, name) if savings else None, costs)
            shown[name] = appraisals[name]._replace(costs=shown_costs)
    all_costs = {name: each.costs for name, each in appraisals.items() if each.costs}
    _warn_of_unknown_co2(all_costs)
    _warn_of_smaller_loads(results, all_costs)
    for name, each in shown.items():
        if each.costs:
            each.costs.cautions.extend([x for x in all_costs[name].cautions if x not in each.costs.cautions])
    comparison = Comparison(results, appraisals)
    comparison._shown = shown
    return comparison


def _require_reference(reference: Reference | None, names: list[str], economics: object) -> None:
    if economics is None:
        require_prices_for(reference)
    elif isinstance(reference, str):
        if reference not in (known := [*names, WITHOUT_SOLAR]):
            raise UnknownNameError(f"reference names '{reference}', which is not compared. {suggest(reference, known)}")
    elif reference is not None:
        require_reference(reference)
        if isinstance(economics, Mapping):
            raise InputError("With prices for each plant, add the reference to the plants, and give its name.")


def _common_rival(reference: Reference | None, results: dict[str, Result], prices: dict[str, _Prices]) -> Rival | None:
    """The one reference of all the plants, if they have one."""
    if isinstance(reference, str) and reference in results:
        own = prices[reference]
        return Rival(results[reference], f"the plant '{reference}'", own.economics, own.foreign)
    if reference is None or isinstance(reference, str):
        return None
    rival, economics = rival_of(next(iter(results.values())), reference), next(iter(prices.values())).economics
    plants = [each.plant for each in results.values()]
    return rival._replace(foreign=foreign_items(rival.result.plant, plants, economics.investment))


def _simulated(name: str, plant: Plant, weather: Weather, settings: Mapping[str, Any]) -> Result:
    """The run's warnings get the plant's name."""
    caught: list[warnings.WarningMessage] = []
    try:
        with warnings.catch_warnings(record=True, action="always", category=PlantWarning) as caught:
            return plant.simulate(weather, **settings)
    finally:
        for each in caught:
            message = PlantWarning(f"{name}: {each.message}") if each.category is PlantWarning else each.message
            warnings.warn(message, stacklevel=3)


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except SunloopError as error:
        error.args = (f"{name}: {error}",)
        raise


class _Prices(NamedTuple):
    economics: Economics
    foreign: set[str]
    """The items that are for other plants."""
    doubts: list[str]


def _prices(
    plants: Mapping[str, Plant], economics: Economics | Mapping[str, Economics], reference: Diagram | None
) -> dict[str, _Prices]:
    """Each plant's prices. A wrong item is refused here, before any run."""
    prices = {}
    if isinstance(economics, Mapping):
        for name in [*plants, *economics]:
            if name not in plants:
                raise UnknownNameError(f"economics names '{name}', which is not compared. {suggest(name, plants)}")
            if name not in economics:
                raise InputError(f"economics has no prices for {name}.")
            prices[name] = _Prices(require_economics(economics[name]), set(), [])
        if len(currencies := {each.currency for each in economics.values()} - {""}) > 1:
            raise InputError(f"The prices are in {' and '.join(sorted(currencies))}. Give them in one currency.")
        for each in prices.values():
            if not each.economics.investment and any(other.investment for other in economics.values()):
                each.doubts.append(
                    "Its prices hold no investment, but those of another plant do. "
                    "Give it one, or {'plant': 0} if it costs nothing."
                )
    else:
        items = require_economics(economics).investment
        doubts = unfair(plants, items)
        others = [*plants.values(), *([] if reference is None else [reference])]
        for name, plant in plants.items():
            prices[name] = _Prices(economics, foreign_items(plant, others, items), doubts[name])
    for name, plant in plants.items():
        with _naming(name):
            purchases(prices[name].economics, plant, prices[name].foreign)
    return prices


def _costs(
    name: str, result: Result, prices: _Prices, common: Rival | None, reference: Reference | None
) -> Costs | None:
    if findings_of(result).explanation:
        warnings.warn(f"{name}: {NO_COSTS}", PlantWarning, stacklevel=3)
        return None
    rival = common or (None if reference is None else rival_of(result, reference))
    costs = prices.economics._costs(result, prices.foreign, rival)
    costs.cautions.extend([each for each in prices.doubts if each not in costs.cautions])
    for caution in costs.cautions:
        warnings.warn(f"{name}: {caution}", PlantWarning, stacklevel=3)
    return costs


def _warn_of_unknown_co2(costs: Mapping[str, Costs]) -> None:
    """Only where another plant has a figure, which invites a comparison."""
    if not all(each.unknown_co2 for each in costs.values()):
        for name in (name for name, each in costs.items() if each.unknown_co2):
            warnings.warn(f"{name}: {costs[name].unknown_co2}", PlantWarning, stacklevel=3)


def _warn_of_smaller_loads(results: Mapping[str, Result], costs: Mapping[str, Costs]) -> None:
    """A plant that has less to do costs less."""
    for term, words in LOADS.items():
        loads = {name: yearly(results[name], term) for name in costs}
        for name, load in loads.items():
            if load < (1 - SAME_LOAD) * loads[most := max(loads, key=loads.__getitem__)]:
                caution = (
                    f"Its {words} is {load:,.0f} kWh a year, but that of {most} is {loads[most]:,.0f} kWh. "
                    "Give the plants the same load before you rank them by their annual cost."
                )
                costs[name].cautions.append(caution)
                warnings.warn(f"{name}: {caution}", PlantWarning, stacklevel=3)


def _distinct(names: Iterable[object]) -> list[str]:
    """Names that repeat are numbered."""
    texts = list(map(str, names))
    counts, distinct = Counter(texts), list[str]()
    for text in texts:
        numbered = (f"{text} ({k})" for k in range(1, 2 * len(texts) + 1))
        distinct.append(text if counts[text] == 1 else next(n for n in numbered if n not in distinct + texts))
    return distinct


class Comparison:
    """The outcome of `compare`. Print it for a table of the main figures.

    Attributes:
        results: The `Result` of each plant, by the plant's name
    """

    def __init__(self, results: Mapping[str, Result], appraisals: Mapping[str, Appraisal] | None = None) -> None:
        self.results = dict(results)
        self._appraisals = dict(appraisals or dict.fromkeys(results, NOT_APPRAISED))
        self._shown = self._appraisals
        """For people. With savings and no reference, its payback is against the plant without the sun."""

    @cached_property
    def table(self) -> pd.DataFrame:
        """A table with a row for each plant. The columns are the keys of the summary, and any savings and costs."""
        table = pd.DataFrame(self._rows(), index=pd.Index(list(self.results), name="plant"), dtype=float)
        table.attrs = self._labels()
        return table

    def _labels(self) -> dict[Any, str]:
        """The currency and the reference of `table`."""
        costs = [each.costs for each in self._appraisals.values() if each.costs]
        return {key: max(getattr(each, key) for each in costs) for key in ("currency", "compared_with") if costs}

    def _rows(self) -> list[dict[str, Any]]:
        """A payback that never comes is infinite here, as it is in a sweep. A failed run has no costs."""
        pairs = zip(self.results.values(), self._appraisals.values(), strict=True)
        rows = [figures_of(result, each) | (each.costs.figures if each.costs else {}) for result, each in pairs]
        blank = {key: None for row in sorted(rows, key=len, reverse=True) for key in row}
        return [blank | row for row in rows]

    def plot(self) -> Figure:
        """Plot each plant's heat by source, with its loss and load. With PV, the electricity is plotted too."""
        from ..report.plots import plot_comparison

        return plot_comparison(new_figure, self.results, self.table)

    def report(self, path: FilePath, *, title: str | None = None, controls: bool = True) -> None:
        """Write one HTML file that opens offline, with the table and each plant's schematic, months and inputs.

        Args:
            path: The .html file to write
            title: The heading of the report
            controls: Whether the schematics show the controllers and their signal lines
        """
        require_extension(path, "html")
        write_atomically(path, self._page(title, None, controls))

    def _page(self, title: str | None, command: str | None, controls: bool) -> str:
        from ..report.pages import comparison_page

        return comparison_page(self.results, self.table, title, command, appraisals=self._shown, controls=controls)

    def to_csv(self, path: FilePath) -> None:
        """Write `table` to a .csv file. The name of each energy column ends in its unit."""
        require_extension(path, "csv")
        text = io.StringIO()
        writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
        labels = self._labels()
        labels = labels if labels.get("currency") or "extra_investment" in self.table else {}
        writer.writerow(["plant", *self.table.columns, *labels])
        for name, row in zip(self.results, self._rows(), strict=True):
            writer.writerow([as_text(name), *row.values(), *map(as_text, labels.values())])
        write_atomically(path, text.getvalue())

    def _readable(self) -> pd.DataFrame:
        headers, rows, *_ = comparison_table(self.results, self.table, self._shown)
        return pd.DataFrame([row[1:] for row in rows], index=[row[0] for row in rows], columns=headers[1:])

    def _remarks(self) -> list[str]:
        return [f"Warning: {each}" for each in unlike_runs(self.results)] + cost_basis(self._shown)

    def __repr__(self) -> str:
        return "\n".join([self._readable().to_string(), *self._remarks()])

    def _repr_html_(self) -> str:
        return self._readable().to_html() + "".join(f"<p>{html.escape(x)}</p>" for x in self._remarks())
