"""What every study is made of: a layout, its weather and settings, and what is read from each run."""

import inspect
import threading
import warnings
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from functools import cached_property
from numbers import Real
from typing import Any, NamedTuple

import attrs
import numpy as np

from ...blocks.contract.arguments import choice
from ...blocks.contract.errors import InputError, PlantWarning, SunloopError, UnknownNameError, suggest
from ...blocks.inputs.weather import Weather
from ...solver import period
from ...solver.results.accounts import ERRORS, RATIOS, TOTALLED, key
from ...solver.simulation import METHODS
from ..economics.investments import unmatched_items
from ..economics.price_file import changed_prices
from ..economics.prices import FIGURES, Economics, compared_in_study, require_economics, require_prices_for
from ..economics.references import MERITS, Reference, Rival, require_reference, rival_of
from ..layouts.lookup import Layout, build, require_arguments
from ..plant import Plant, Result, reference_for_study
from ..report.appraisal import Refusal, fractional_savings
from ..wiring.diagram import Diagram

Design = dict[str, Any]
Metrics = Callable[[Result], Mapping[str, Any]]

SUMMARY = (*map(key, TOTALLED), *RATIOS, *ERRORS)
_LATER_TERMS = ("household", "curtailed", "battery_loss", "battery_stored", "overheating")
_LATER_TERMS_OF_COOLING = ("cooling_load", "unmet_cooling", "cooled", "rejected", "driving")
YIELDING = {*map(key, _LATER_TERMS + _LATER_TERMS_OF_COOLING), "self_consumption", "self_sufficiency"}
YIELDING |= {"electricity_balance_error", "electricity_bill"}
"""Columns that came after release 0.2.0. An argument or a metric of the same name takes the place of one."""
SAVINGS = "fractional_savings"
RESERVED = ("design", "weather", "warnings", "error", "study")
_ONE_AT_A_TIME = threading.RLock()  # the threads of a process share its warning filters


class Case(NamedTuple):
    """One run: the varied arguments, and the place of its weather in the study."""

    design: Design
    site: int = 0
    prices: tuple[Design, ...] = ()
    """Changes to the economics. The run is costed with each, and its outcome then holds a list for each column."""


class Outcome(NamedTuple):
    values: dict[str, Any]
    warnings: str = ""
    error: str = ""


@attrs.frozen
class Columns:
    """Reads a row's numbers from a result: the summary, the economics and the user's own metrics."""

    varied: tuple[str, ...]
    economics: Economics | None
    metrics: Metrics | None
    savings: bool = False
    reference: Reference | None = None

    def __attrs_post_init__(self) -> None:
        if self.economics is None:
            require_prices_for(self.reference)
        else:
            require_economics(self.economics)
        if self.reference is not None:
            require_reference(self.reference)
        if self.metrics is not None and not callable(self.metrics):
            raise InputError("metrics must be a function that takes a result and returns a dict of numbers.")
        for name in self.varied:
            if name in (*RESERVED, *self.known, *self.labels):
                raise InputError(f"'{name}' is a column of every study. Give the layout's argument another name.")

    @property
    def known(self) -> tuple[str, ...]:
        """The names that are certain before any run."""
        names = SUMMARY + (SAVINGS,) * bool(self.savings) + (() if self.economics is None else FIGURES)
        names += MERITS * (self.reference is not None)
        return tuple(name for name in names if name not in YIELDING or name not in self.varied)

    @property
    def labels(self) -> dict[str, str]:
        """Columns of text that say what the costs are in and what they compare with, once either has been named."""
        if self.economics is None or (self.reference is None and not self.economics.currency):
            return {}
        labels = {
            "currency": self.economics.currency,
            "compared_with": compared_in_study(self.reference),
        }
        return {name: text for name, text in labels.items() if text}

    def require(self, names: Iterable[str], found: Iterable[str] | None = None) -> None:
        """Refuse names that no row will hold. With metrics, that is known only from those `found` in a run."""
        if found is None and self.metrics is not None:
            return
        known = list(self.known if found is None else found)
        for name in names:
            if name not in known and name not in self.varied:
                remedy = "It needs prices: give economics." if name in FIGURES else suggest(name, known)
                remedy = "It needs prices and a reference: give both." if name in MERITS else remedy
                remedy = "A sweep adds it with savings=True, or --savings." if name == SAVINGS else remedy
                raise UnknownNameError(f"A run has no result '{name}'. {remedy}")

    def require_whole_co2(self, names: Collection[str], outcomes: Iterable[Outcome]) -> None:
        """A study that goes by the CO₂ must not pass over the designs whose CO₂ is unknown, or take it for 0."""
        rows = [outcome.values for outcome in outcomes]
        if "annual_co2_kg" in names and any(np.isnan(row.get("annual_co2_kg", 0)) for row in rows):
            raise InputError(
                "The CO₂ of a design is not known. Give the economics its electricity_emission, in kg/kWh. "
                "A block of your own that burns fuel must also book its CO₂."
            )
        if "co2_kg" in names and any(row.get("imported_kwh", 0) > row.get("fuel_kwh", 0) for row in rows):
            warnings.warn(
                "co2_kg is the CO₂ of the fuel alone, but the plant buys more electricity than fuel. "
                "Use annual_co2_kg, and give the economics an electricity_emission.",
                PlantWarning,
                stacklevel=3,
            )

    def __call__(self, result: Result, foreign: Collection[str] = (), rival: Rival | None = None) -> dict[str, float]:
        """`foreign` are the items of the investment that only other designs have."""
        if rival is None and self.reference is not None:
            rival = rival_of(result, self.reference)  # before the savings, which can use the same twin
        values = result.summary | ({SAVINGS: _savings(result)} if self.savings else {})
        if self.economics is not None:
            costs = self.economics._warned_costs(result, foreign, rival)
            values |= costs.figures
            if costs.unknown_co2:
                warnings.warn(costs.unknown_co2, PlantWarning, stacklevel=2)
        own = {} if self.metrics is None else self.metrics(result)
        if not isinstance(own, Mapping):
            raise InputError(f"metrics must return a dict of numbers by name, not a {type(own).__name__}.")
        values = {name: each for name, each in values.items() if name not in YIELDING & {*self.varied, *own}}
        for name, value in own.items():
            if (
                not isinstance(name, str)
                or not name.isprintable()
                or name in (*values, *self.varied, *RESERVED, *self.labels)
            ):
                raise InputError(f"A metric cannot be called {name!r}. Give it a name that no other column has.")
            if value is not None and not isinstance(value, Real | np.bool_):
                raise InputError(f"The metric '{name}' must be a number, not a {type(value).__name__}.")
        return {name: np.nan if value is None else float(value) for name, value in {**values, **own}.items()}


def _savings(result: Result) -> float | None:
    """Savings that are refused leave a warning, and the rest of the row."""
    reference = reference_for_study(result)
    return None if isinstance(reference, Refusal) else fractional_savings(result.summary, reference)


@attrs.frozen
class Study:
    """All that a worker needs to run any case. It is sent there once."""

    layout: Layout
    fixed: Mapping[str, Any]
    weathers: tuple[Weather, ...]
    settings: Mapping[str, Any]
    read: Callable[[Result], dict[str, Any]]
    spanning: tuple[Design, ...] = ()
    """Designs that among them have every part that any design has. They tell a part's price from a lump sum."""
    periods: tuple[Mapping[str, float], ...] = ()
    """For each weather, any `start` and `days` of its own."""
    reference_changes: Design | None = None
    """With these, each design has its own reference: the same layout, with these arguments changed."""

    def spanned_by(self, designs: Iterable[Design]) -> "Study":
        return attrs.evolve(self, spanning=tuple(designs)) if self._items else self

    def check(self, varied: Iterable[str]) -> None:
        """Refuse at once what would make every run fail."""
        varied = list(varied)
        for name in varied:
            if name in self.fixed:
                raise InputError(f"{name} is both varied and fixed. Leave it out of one.")
        require_arguments(self.layout, [*varied, *self.fixed])
        known = [name for name in inspect.signature(Plant.simulate).parameters if name not in ("self", "weather")]
        for name in self.settings:
            if name not in known:
                of_layout = name in inspect.signature(self.layout).parameters
                remedy = f"Pass it to the layout with fixed={{'{name}': ...}}." if of_layout else suggest(name, known)
                raise UnknownNameError(f"'{name}' is not a setting of simulate. {remedy}")
        choice("method", self.settings.get("method", METHODS[0]), METHODS)
        for weather in self.weathers:
            if not isinstance(weather, Weather):
                raise InputError(f"weather must be a Weather, such as Weather.read(path), not {weather!r}.")
            self.span(weather)

    def span(self, weather: Weather) -> tuple[float, float]:
        """The first and last second of a run that does not go on from an earlier one."""
        start = period.start_seconds(weather, self.settings.get("start") or 0)
        return period.span(weather, start, self.settings.get("days"), self.settings.get("years"))

    def run(self, case: Case) -> Outcome:
        """Whatever goes wrong, or is warned of, ends up in the outcome."""
        with _ONE_AT_A_TIME, warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("ignore")
            warnings.simplefilter("always", UserWarning)
            try:
                plant = build(self.layout, {**self.fixed, **case.design})
                settings = {**self.settings, **(self.periods[case.site] if self.periods else {})}
                result = plant.simulate(self.weathers[case.site], **settings)
                if isinstance(self.read, Columns) and self.read.economics is not None:
                    values = self._costed(self.read, self.read.economics, result, case)
                else:
                    values = self.read(result)
            except (Exception, SystemExit) as error:
                text = str(error) if isinstance(error, SunloopError) else f"{type(error).__name__}: {error}"
                return Outcome({}, error=_one_line(text) or type(error).__name__)
        brief = {notice.message: f"{notice.block}: {notice.kind}" for notice in result.warnings}
        messages = dict.fromkeys(brief.get(str(each.message), str(each.message)) for each in caught)
        return Outcome(values, _one_line("; ".join(messages)))

    @property
    def _items(self) -> Collection[str]:
        return self.read.economics.investment if isinstance(self.read, Columns) and self.read.economics else ()

    def _costed(self, columns: Columns, economics: Economics, result: Result, case: Case) -> dict[str, Any]:
        foreign, rival = self._left_out(result.plant), self._rival(result, columns.reference, case)
        if not case.prices:
            return columns(result, foreign, rival)
        priced = (attrs.evolve(columns, economics=changed_prices(economics, each)) for each in case.prices)
        rows = [each(result, foreign, rival) for each in priced]
        return {name: [row[name] for row in rows] for name in rows[0]}

    def _rival(self, result: Result, reference: Reference | None, case: Case) -> Rival | None:
        """Each process simulates a reference that designs share once for each weather."""
        if reference is None or isinstance(reference, str):
            return None
        own = None if self.reference_changes is None else case.design | self.reference_changes
        if case.site not in self._rivals or self._rivals[case.site][0] != own:
            with warnings.catch_warnings(action="ignore"):  # they would fall on whichever design came first
                rival = rival_of(result, reference if own is None else build(self.layout, {**self.fixed, **own}))
            self._rivals[case.site] = own, rival._replace(foreign=self._left_out(rival.result.plant))
        return self._rivals[case.site][1]

    @cached_property
    def _rivals(self) -> dict[int, tuple[Design | None, Rival]]:
        return {}

    def _left_out(self, plant: Diagram) -> set[str]:
        """The items that are named for a part which only other designs have."""
        unmatched = set(unmatched_items(plant, self._items))
        return unmatched - self._lump_sums if unmatched else unmatched

    @cached_property
    def _lump_sums(self) -> set[str]:
        """The items that are named for no part of any design."""
        items = set(self._items)
        for design in self.spanning:
            with warnings.catch_warnings(action="ignore"), suppress(Exception):  # its own row tells of that
                items = set(unmatched_items(build(self.layout, {**self.fixed, **design}), items)) if items else items
        return items


def require_layout(layout: Layout) -> Layout:
    if not callable(layout):
        raise InputError(
            f"A study takes the function that returns a plant, such as solar_dhw, not a {type(layout).__name__}."
        )
    return layout


def show_design(design: Mapping[str, Any]) -> str:
    return ", ".join(f"{name}={f'{v:.6g}' if isinstance(v, float) else repr(v)}" for name, v in design.items())


def _one_line(text: str) -> str:
    return " ".join(text.split())
