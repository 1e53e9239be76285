"""A plant and its result. Each leads to the other, so they share this module, and leave the work to those below."""

import textwrap
import warnings
from collections.abc import Callable, Iterable, Mapping
from datetime import datetime
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Self

from ..blocks.contract.arguments import choice
from ..blocks.contract.block import Block
from ..blocks.contract.errors import InputError, PlantWarning, SunloopError
from ..blocks.contract.ports import Port
from ..blocks.inputs.weather import Weather
from ..blocks.stores.boreholes import BoreholeField
from ..solver.period import Start
from ..solver.results.findings import Findings
from ..solver.results.run_findings import RunFindings
from ..solver.simulation import Settings, simulate
from ..solver.stepping.run import Run
from .coupling.driving import Drive, driven_inputs
from .economics.prices import Economics, costs_of
from .economics.references import Reference
from .report.appraisal import Appraisal, Refusal, Summary, bias, bought, fractional_savings, unfairness
from .report.figures import has_solar, new_figure
from .simulated import Simulated, findings_of, series_path
from .storage.extensions import has_extension, require_extension
from .storage.files import FilePath, require_writable, write_atomically
from .wiring.diagram import UNNAMED, Diagram
from .wiring.equipment import absent_parts
from .wiring.reference_plant import without_solar

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from .hardware.networks import NetworkFigures
    from .schematic.drawing import Schematic

_NO_SAVINGS = "The savings cannot be computed, because "
_OTHER_RELEASE = (
    "This result was saved by a release that gave other figures, so it cannot be costed against a new run without the "
    "sun. Simulate its plant again: that is `result.plant`, or the file from `sunloop show FILE --save plant.toml`."
)
_SAME_TWIN = 1e-3  # of the energy that it buys


class Plant(Diagram):
    """A plant is a set of blocks, with the pipes and the signals that connect them.

    Wire it with `chain`, `loop` and `connect`, and then call `simulate`. A block joins the plant when it is first
    wired.

    Args:
        name: The name that results and reports show

    Attributes:
        name: The name of the plant
        graph: The plant as a networkx graph, with a node for each block and an edge for each pipe or signal
    """

    def __init__(self, name: str = UNNAMED) -> None:
        super().__init__(name)

    def simulate(
        self,
        weather: Weather,
        *,
        days: float | None = None,
        years: float | None = None,
        start: float | str | datetime | None = None,
        method: str = "compiled",
        tolerance: float | None = None,
        step: float | None = None,
        record_every: float = 3600,
        initial: "Result | Mapping[str, Any] | None" = None,
        periodic: bool = False,
        progress: Callable[[float], None] | None = None,
        keep: Iterable[str | Port | Block] | None = None,
        one_system: bool = False,
    ) -> "Result":
        """Simulate the plant in the given weather, and return the result. The plant itself is not changed.

        Args:
            weather: The weather of the site, from `Weather.read` or `Weather.example`
            days, years: The length of the run. The default is the length of the weather. A year of weather is repeated
                as often as needed.
            start: The start of the run, as a date such as "06-21", or as a number of days after the start of the
                weather
            method: The integration method: "compiled", "Euler", or SciPy's "RK23", "RK45", "DOP853", "LSODA", "BDF" or
                "Radau"
            tolerance: The error allowed in one step. For SciPy's methods, the default is a tight 1e-5. [K]
            step: The fixed time step of the method "Euler" [s]
            record_every: The time between two rows of the series. It does not change the energies. [s]
            initial: The states to start from, such as `{"tank.temperature": 60}`, or an earlier result. With the
                weather of that result, the run continues from the time at which the result ended. With other weather,
                it begins at the start of that weather.
            periodic: Whether to repeat the run until it ends within 0.001 K of where it starts. The result is the last
                repetition.
            progress: A function that is called from time to time with the completed fraction of the run
            keep: The series to record, each named as a series, a port, a block or an assembly. The default is all.
                The energies, warnings and operation figures do not depend on it.
            one_system: Whether to step a large network as one system, and not in parts. That is far slower.
        """
        recorded = record_every, initial, periodic, self._kept(keep), one_system
        settings = Settings(days, years, start, method, tolerance, step, *recorded)
        return simulate(self.graph, weather, settings, progress, partial(Result._of, self.copy()))

    def drive(
        self,
        weather: Weather,
        inputs: Mapping[str | Port, float],
        *,
        days: float | None = None,
        years: float | None = None,
        start: float | str | datetime | None = None,
        tolerance: float | None = None,
        record_every: float = 3600,
        initial: "Result | Mapping[str, Any] | None" = None,
        keep: Iterable[str | Port | Block] | None = None,
        one_system: bool = False,
    ) -> "Drive[Result]":
        """Start a run that your own code advances step by step, for example to test a controller written in Python.

        The other arguments are those of `simulate`.

        Args:
            inputs: The inputs that your code will set, with their first values, such as `{"pump.speed": 0}`. They
                replace any signal that is wired to those inputs.
        """
        recorded = record_every, initial, False, self._kept(keep), one_system
        settings = Settings(days, years, start, "compiled", tolerance, None, *recorded)
        return Drive(self, weather, inputs, settings, Result._of)

    def _kept(self, keep: Iterable[str | Port | Block] | None) -> list[str] | None:
        if keep is None:
            return None
        return [
            series_path(self, each)
            for each in (keep if isinstance(keep, Iterable) and not isinstance(keep, str) else [keep])
        ]

    def without_solar(self) -> Self:
        """Return a copy of the plant in which the collectors and the PV deliver nothing, and the solar pumps are off.

        `Result.savings` uses this copy as its reference. The copy keeps the stores and their losses.
        """
        return without_solar(self)

    def save(self, path: FilePath) -> None:
        """Write the plant to a .toml file that a person can read and edit, or to a .py script with a function `plant`.

        If writing fails, an existing file is left as it was. A .py file that was written or edited by hand is never
        replaced.
        """
        from .storage.plant_file import save_plant
        from .storage.script import save_script

        if has_extension(path, "py"):
            save_script(self, path)
        else:
            require_extension(path, "toml")
            save_plant(self, path)

    @classmethod
    def load(cls, path: FilePath, *, blocks: Iterable[type] = ()) -> Self:
        """Read a plant from a .toml file. Reading runs no code from the file.

        Args:
            blocks: Your own block classes, if the plant uses any
        """
        from .storage.plant_file import load_plant

        return load_plant(cls, path, blocks)

    def draw(self, path: FilePath | None = None, *, controls: bool = True) -> "Schematic":
        """Return the schematic of the plant. Jupyter displays it.

        Args:
            path: A .svg or .png file to which the schematic is also written
            controls: Whether to draw the controllers and their signal lines
        """
        from .schematic.drawing import Schematic

        schematic = Schematic(self, controls=controls)
        if path is not None:
            schematic.save(path)
        return schematic

    def _repr_svg_(self) -> str:
        return self.draw().svg


class Result(Simulated):
    """The outcome of a run. `Plant.simulate` and `Result.load` return one.

    Start with `summary` for the totals, `monthly` for the months, and `result["tank.top"]` for a time series.

    Attributes:
        plant: A copy of the plant as it was simulated
        weather: The weather of the run
        settings: The other arguments of `Plant.simulate`, as a dict. With `plant` and `weather`, they repeat the run.
        statistics: A dict with the `method`, the numbers of `states`, `steps`, `rejected_steps` and `switchings`, and
            the `seconds` spent on integration
    """

    plant: Plant
    _is_loaded = False
    _has_unmarked_inputs = False
    """Whether it comes from release 0.2.0, which did not mark the inputs that a driver set."""
    _kept_reference: dict[str, Any] | None = None
    _kept_twin: "Result | None" = None

    def __init__(self, plant: Plant, settings: Settings, run: Run, method: str, seconds: float) -> None:
        super().__init__(plant, RunFindings(run, method, seconds), settings)

    @classmethod
    def _of(cls, plant: Diagram, findings: Findings, settings: Settings) -> Self:
        """From findings of any kind, which the released constructor has no place for."""
        result = cls.__new__(cls)
        Simulated.__init__(result, plant, findings, settings)
        return result

    @cached_property
    def hydraulics(self) -> "pd.DataFrame":
        """A table of each block's peak flow, velocity and pressure drop, and of each pump's duty point.

        Drops and heads are given for warm fluid and for a cold start. A drop that is not known is NaN, and the column
        `note` says so.
        """
        from .hardware.hydraulics import hydraulics_table

        return hydraulics_table(self)

    def valve_settings(self, flows: Mapping[str | Block, float]) -> "pd.DataFrame":
        """Return the pressure drop, the Kv value and the `opening` with which each `Valve` passes a chosen flow.

        The valves throttle no more than the pump's head requires. The fluid is as warm as it was in this run.

        Args:
            flows: The flow for the valve in each parallel branch, such as `{"valve_1": 0.1, "valve_2": 0.1}` [kg/s]
        """
        from .hardware.balancing import valve_settings

        return valve_settings(self, flows)

    @cached_property
    def parts(self) -> "pd.DataFrame":
        """The parts list: equipment, pipes in trade sizes, fluids, and the collectors' vessels and safety valves.

        The columns are `part`, `quantity`, `unit`, `size`, `size_unit`, `details` and `note`. The note says what was
        assumed.
        """
        from .hardware.parts import known_hydraulics, parts_table

        return parts_table(self, known_hydraulics(self))  # not `hydraulics`, which the user may have changed

    @property
    def network(self) -> "NetworkFigures":
        """The figures of the plant's heat network, which `print` lists. A plant with no network raises `InputError`.

        They are `length_m`, `sent_kwh`, `sold_kwh`, `loss_kwh`, `loss_share`, `sold_kwh_per_m`, `pumping_kwh`, the
        flow-weighted `supply_c` and `return_c`, the pump's highest `head_pa`, the `worst_house` by pressure, and the
        `coldest_house`. `houses` is a table with a row for each house.
        """
        from .hardware.networks import network_figures

        return network_figures(self)

    def savings(self) -> float | None:
        """Return the fractional energy savings, compared with the same plant without the sun.

            savings = 1 − bought energy / bought energy of plant.without_solar()

        Bought energy is fuel plus imported electricity. The first call simulates the reference plant, with the same
        settings. The savings are None if the reference plant buys no energy. Savings that cannot be computed, such as
        those of a run with a driven backup heater, raise an `InputError` that says why.
        """
        if caution := bias(self, self._reference):
            warnings.warn(caution, PlantWarning, stacklevel=2)
        return fractional_savings(self.summary, self._reference)

    @property
    def _reference(self) -> dict[str, Any]:
        return self._without_solar()

    def _without_solar(self, progress: Callable[[float], None] | None = None) -> dict[str, Any]:
        """The summary of the plant without the sun, which is simulated once. It is refused if it is no fair twin."""
        if findings_of(self).explanation is not None:
            raise InputError("This run stopped before its end, so it has no savings.")
        if not has_solar(self):
            return self.summary
        self._require_own_control()
        if self._kept_reference is None:
            self._kept_reference = self._simulate_twin(progress, keep=[]).summary
        if why := unfairness(self.summary, self._kept_reference):
            raise InputError(_NO_SAVINGS + why)
        return self._kept_reference

    def _simulate_twin(self, progress: Callable[[float], None] | None, **changes: Any) -> "Result":
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", PlantWarning)  # they are of a plant that the user did not ask to see
            try:
                return self.plant.without_solar().simulate(self.weather, progress=progress, **self.settings | changes)
            except SunloopError as error:
                error.args = (f"{_NO_SAVINGS}the plant cannot be simulated without the sun. {error}",)
                raise

    def _twin(self, progress: Callable[[float], None] | None = None) -> "Result":
        """The whole result of the plant without the sun, which its costs need. A file holds only its summary."""
        if self._kept_twin is None and has_solar(self) and findings_of(self).explanation is None:
            self._require_own_control()
            twin = self._simulate_twin(progress)
            stored = self._kept_reference or twin.summary
            if abs(bought(twin.summary) - bought(stored)) > _SAME_TWIN * bought(stored):
                raise InputError(_OTHER_RELEASE)
            self._kept_twin, self._kept_reference = twin, stored
        self._without_solar()  # which refuses an unfair one
        return self._kept_twin or self

    def _require_own_control(self) -> None:
        """A recorded signal does not answer to the missing sun, as the code that set it would."""
        if driven := self._driven():
            raise InputError(
                f"{_NO_SAVINGS}your own code set {', '.join(driven)}, and would set other values without the sun. "
                "Drive plant.without_solar() with the same code, and compare the fuel and electricity of the two runs."
            )
        if self._has_unmarked_inputs and (driven := self._driven(unmarked=True)):
            raise InputError(
                f"{_NO_SAVINGS}the profile of {', '.join(driven)} may be the record of a driven run, and a file of "
                "release 0.2.0 does not say. If it is a fixed schedule, simulate result.plant again for the savings."
            )

    def _driven(self, *, unmarked: bool = False) -> list[str]:
        """The driven inputs that still act without the sun. That of a solar pump does not."""
        driven = driven_inputs(self.plant, unmarked=unmarked)
        absent = absent_parts(self.plant.without_solar()) if driven else set()
        return [f"{name}.{port}" for name, port in driven if name not in absent]

    def save(self, path: FilePath) -> None:
        """Write a .sunloop file that holds the plant, the weather, the settings, every series and the savings."""
        from .storage.result_file import save_result

        require_extension(path, "sunloop")
        require_writable(path)
        save_result(self, Appraisal(reference_of(self)).twin, path, unmarked=self._has_unmarked_inputs)

    @classmethod
    def load(cls, path: FilePath, *, blocks: Iterable[type] = ()) -> Self:
        """Read a result from a .sunloop file, without simulating.

        Args:
            blocks: Your own block classes, if the plant uses any
        """
        from .storage.result_file import load_result

        plant, findings, settings, reference, unmarked = load_result(Plant, path, blocks)
        for name, terms in findings.accounts.blocks.items():
            block = plant[name] if name in plant.graph else None
            if isinstance(block, BoreholeField) and not block.store and "loss" in terms:
                terms.setdefault("regeneration", terms["loss"])  # release 0.2.0 booked it only as this block's loss
        result = cls._of(plant, findings, settings)
        result._is_loaded, result._kept_reference, result._has_unmarked_inputs = True, reference, unmarked
        return result

    def plot(
        self, *names: str | Port | Iterable[str | Port], start: Start | None = None, days: float | None = None
    ) -> "Figure":
        """Plot series over time, with one panel for each unit. Returns a matplotlib figure.

        Args:
            names: The series, such as "tank.top". The default is the main temperatures and heat flows.
            start, days: The period to show, given as in `Plant.simulate`. The default is the whole run.
        """
        from .report.plots import plot_series

        groups = [[name] if isinstance(name, str) or not isinstance(name, Iterable) else name for name in names]
        return plot_series(new_figure, self, [name for group in groups for name in group], start, days)

    def plot_monthly(self) -> "Figure":
        """Plot solar heat, backup, loss and load by month, or by year if the run is longer than three years."""
        from .report.plots import plot_monthly

        return plot_monthly(new_figure, self)

    def plot_layers(
        self, store: str | Block | None = None, *, start: Start | None = None, days: float | None = None
    ) -> "Figure":
        """Plot the layer temperatures of a tank or a pit over time, as a heat map.

        Args:
            store: The block or its name. The default is the store with the most layers.
            start, days: The period to show, given as in `Plant.simulate`. The default is the whole run.
        """
        from .report.plots import plot_layers

        return plot_layers(new_figure, self, store, start, days)

    def plot_sankey(self) -> "Figure":
        """Plot a Sankey diagram of where the plant's heat came from, and where it went."""
        from .report.sankey import plot_sankey

        return plot_sankey(new_figure, self)

    def plot_pump(self, pump: str | Block | None = None) -> "Figure":
        """Plot a pump's curve against the warm and the cold system curve of its circuit, with both duty points.

        Args:
            pump: The block or its name. The default is the first pump that has a curve, or else the first pump.
        """
        from .report.hardware import plot_pump

        return plot_pump(new_figure, self, pump)

    def plot_network(self, colour: str = "temperature", *, time: Start | None = None) -> "Figure":
        """Plot a map of the heat network at one instant. Pipes with no position are drawn as a tree, by their lengths.

        Args:
            colour: "temperature" for the supply temperature, or "pressure" for the pressure lost in the pipes
            time: The instant, given as `start` is in `Plant.simulate`. The default is that of the highest load.
        """
        from .report.network_map import plot_network

        return plot_network(new_figure, self, self.network, colour, time)

    def report(
        self,
        path: FilePath,
        *,
        title: str | None = None,
        economics: Economics | None = None,
        reference: Reference | None = None,
        savings: bool = True,
        controls: bool = True,
    ) -> None:
        """Write a report as one HTML file that opens offline. It holds the results and all inputs of the run.

        Args:
            path: The .html file to write
            title: The heading of the report
            economics: Prices, with which the report also shows the costs
            reference: What the payback is against, as in `Economics.evaluate`. With `savings`, the default is the plant
                without the sun.
            savings: Whether to show the fractional savings, which need a second run
            controls: Whether the schematic shows the controllers and their signal lines
        """
        from .report.pages import report_page

        require_extension(path, "html")
        require_writable(path)
        costs = costs_of(self, economics, reference, use_twin=savings)
        appraisal = Appraisal(reference_of(self) if savings else None, costs)
        write_atomically(path, report_page(self, title, appraisal=appraisal, controls=controls))

    def to_csv(self, path: FilePath, names: Iterable[str | Port] | None = None, *, table: str = "series") -> None:
        """Write time series to a .csv file, with the unit of each in its header, or write one of the result's tables.

        Args:
            names: The series to write, as in `to_frame`. The default is all of them.
            table: What to write: "series", "hydraulics" or "parts"
        """
        from .report.hardware import table_csv
        from .report.series import csv_lines

        table = choice("table", table, ("series", "hydraulics", "parts"))
        if names is not None and table != "series":
            raise InputError(f'names chooses time series, so it cannot go with table="{table}".')
        require_extension(path, "csv")
        require_writable(path)
        write_atomically(path, csv_lines(self, names) if table == "series" else table_csv(getattr(self, table)))

    def __repr__(self) -> str:
        from .report.networks import network_sentence

        return "\n  ".join([super().__repr__(), *textwrap.wrap(network_sentence(self), 100)])

    def _repr_html_(self) -> str:
        from .report.notebook import result_html

        return result_html(self)


def reference_of(result: Result, progress: Callable[[float], None] | None = None) -> Summary | Refusal | None:
    """The summary of the plant without the sun, or why there is none; None where savings do not apply.

    A loaded result is not simulated.
    """
    if not has_solar(result) or findings_of(result).explanation is not None:
        return None
    try:
        if result._is_loaded and result._kept_reference is None:
            result._require_own_control()
            return Refusal("The savings are left out, because the result was saved without them.")
        return result._without_solar(progress)
    except SunloopError as error:
        return Refusal(str(error))


def reference_for_study(result: Result, name: str = "") -> Summary | Refusal:
    """The same where savings were asked for. It warns, under any name, if they are refused or biased."""
    reference: Summary | Refusal
    try:
        reference = result._reference
    except SunloopError as error:
        reference = Refusal(str(error))
    if caution := reference.why if isinstance(reference, Refusal) else bias(result, reference):
        warnings.warn(f"{name}: {caution}" if name else caution, PlantWarning, stacklevel=3)
    return reference
