"""From a plant's graph to its solution."""

import time
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ..blocks.contract.arguments import choice, number, positive
from ..blocks.contract.errors import InputError, PlantWarning, SimulationError, UnknownNameError, suggest
from ..blocks.inputs.clock import DAY, Array
from ..blocks.inputs.weather import Weather
from ..blocks.inputs.weather.likeness import differences
from . import period
from .compiler.systems import System
from .equations.catalogue import Catalogue
from .equations.tracing import CLOCK, Trace
from .equations.wiring import PlantGraph, Wiring
from .parts.cutting import Cut, cut
from .parts.run import RunInParts
from .results.failures import explain
from .results.findings import Findings
from .results.run_findings import RunFindings
from .results.solution import Solution
from .stepping import kernel, methods
from .stepping.records import Timetable, columns_of
from .stepping.run import PlantRun, Run

S = TypeVar("S", bound=Solution)

COMPILED, EULER = "compiled", "Euler"
METHODS = (COMPILED, EULER, *methods.SCIPY_METHODS)
DEFAULT_TOLERANCE = 0.1  # K
REFERENCE_TOLERANCE = 1e-5  # K; SciPy's methods serve as the reference
_HOLDING_TOLERANCE = 0.01  # K; a tighter run finds the flows anew at every evaluation
_PERIODIC_WITHIN = 1e-3  # K
_PERIODIC_SHARE = 1e-3
_STEADY_CHARGE = 0.1
_MAX_REPEATS, _MAX_STALLED = 1000, 30


class Settings(NamedTuple):
    """The arguments of `Plant.simulate`, which describes them."""

    days: float | None
    years: float | None
    start: period.Start | None
    method: str
    tolerance: float | None
    step: float | None
    record_every: float
    initial: Solution | Mapping[str, Any] | None
    periodic: bool
    keep: Sequence[str] | None = None
    one_system: bool = False


class Drift(NamedTuple):
    """The largest change over a run, in K or its like, of any state and of an electric charge."""

    largest: float
    of_charges: float


class Setup(NamedTuple):
    """A compiled plant, with its settings checked and their defaults filled in."""

    catalogue: Catalogue
    cut: Cut
    weather: Weather
    span: tuple[float, float]
    settings: Settings
    initial: dict[str, float]
    kept: set[str] | None

    def run(self, initial: Mapping[str, float]) -> PlantRun:
        systems, tolerance = self.cut.systems, self.settings.tolerance or DEFAULT_TOLERANCE
        columns = [columns_of(each, self.kept) for each in systems]
        timetable = Timetable(self.weather, self.span, self.settings.record_every, sum(each.width for each in columns))
        runs = [Run(each, timetable, own, tolerance, initial) for each, own in zip(systems, columns, strict=True)]
        run = RunInParts(self.catalogue, runs, self.cut.branches) if self.cut.branches else runs[0]
        run.kept = self.kept
        return run


def set_up(graph: PlantGraph, weather: Weather, settings: Settings) -> Setup:
    if not isinstance(weather, Weather):
        raise InputError(f"simulate needs a Weather, such as Weather.read(path), not a {type(weather).__name__}.")
    method = choice("method", settings.method, METHODS)
    if (method == EULER) != (settings.step is not None):
        raise InputError("method='Euler' needs a step in seconds. The other methods choose their own: set tolerance.")
    if settings.step is not None:
        positive("step", settings.step)
    default = DEFAULT_TOLERANCE if method == COMPILED else REFERENCE_TOLERANCE
    tolerance = default if settings.tolerance is None else number("tolerance", settings.tolerance, 1e-10, 10)
    positive("record_every", settings.record_every)
    span = period.span(weather, _start(weather, settings), settings.days, settings.years)
    used = settings._replace(method=method, tolerance=tolerance)
    wiring, holds = Wiring(graph), holds_viscosity(method, tolerance)
    catalogue = Catalogue(trace := Trace(wiring, weather, holds_viscosity=holds))
    # A later run that starts from this one needs the inputs from which states are counted.
    kept = None if settings.keep is None else catalogue.expanded(settings.keep) | set(trace.bases.values())
    initial = _initial_values(settings.initial, trace)
    if isinstance(settings.initial, Solution):  # so that a chain of runs does not keep every earlier one
        initial |= _rebased(settings.initial, initial, trace)
        used = used._replace(initial=initial, start=span[0] / DAY)
    return Setup(catalogue, compiled(wiring, trace, weather, used), weather, span, used, initial, kept)


def compiled(wiring: Wiring, trace: Trace, weather: Weather, settings: Settings) -> Cut:
    """The systems as which a plant is stepped with these settings."""
    if settings.one_system or settings.method != COMPILED:
        return Cut([System.of(trace)], [])
    holds = holds_viscosity(settings.method, settings.tolerance or DEFAULT_TOLERANCE)
    return cut(wiring, trace, weather, holds_viscosity=holds)


def holds_viscosity(method: str, tolerance: float) -> bool:
    return method == COMPILED and tolerance >= _HOLDING_TOLERANCE


def warn_of_notices(solution: Solution, stacklevel: int) -> None:
    for notice in solution.warnings:
        warnings.warn(notice.message, PlantWarning, stacklevel=stacklevel + 1)


def simulate(
    graph: PlantGraph,
    weather: Weather,
    settings: Settings,
    progress: methods.Progress | None,
    conclude: Callable[[Findings, Settings], S],
) -> S:
    setup = set_up(graph, weather, settings)
    method, step = setup.settings.method, settings.step or 0

    def once(initial: Mapping[str, float]) -> tuple[S, Drift]:
        run = setup.run(initial)
        first_states, began = [each.memory.state.copy() for each in run.systems], time.perf_counter()
        with run.untraced.active():
            if method == COMPILED:
                methods.run_compiled(run, progress)
            elif method == EULER:
                methods.run_euler(run.systems[0], step, progress)
            else:
                methods.run_scipy(run.systems[0], method, progress)
        seconds, cause = time.perf_counter() - began, run.untraced.error
        if run.outcome != kernel.FINISHED or cause is not None:
            raise SimulationError(
                run.stop(explain), conclude(RunFindings(run, method, seconds), setup.settings)
            ) from cause
        drifts = list(map(_drift, run.systems, first_states)) if settings.periodic else [Drift(0, 0)]
        return conclude(RunFindings(run, method, seconds), setup.settings), Drift(*map(max, zip(*drifts, strict=True)))

    solution = _until_periodic(once, setup.initial)
    warn_of_notices(solution, stacklevel=3)
    return solution


def _until_periodic(once: Callable[[Mapping[str, float]], tuple[S, Drift]], initial: Mapping[str, float]) -> S:
    """A thermostat may never fall into step with the period. Once the drift stops falling, the heat stored decides."""
    least, stalled = np.inf, 0
    for _ in range(_MAX_REPEATS):
        solution, (drift, of_charges) = once(initial)
        least, stalled = (drift, 0) if drift < 0.999 * least else (least, stalled + 1)
        is_steady = stalled >= 3 and of_charges < _STEADY_CHARGE
        if drift < _PERIODIC_WITHIN or (is_steady and solution._accounts.stored_share() < _PERIODIC_SHARE):
            return solution
        if stalled >= _MAX_STALLED:
            break
        initial = solution.final_state
    raise SimulationError(
        f"The run does not become periodic: it still ends {drift:.3g} K from where it starts. The plant may keep "
        "heating up, or a thermostat may cycle out of step with so short a period.",
        solution,
    )


def _drift(run: Run, first_state: Array) -> Drift:
    """Only states that hold energy count, since a timer never repeats."""
    memory, holders = run.memory, run.model.heat_states + run.model.charge_states
    kelvins = np.zeros(first_state.size)  # for each unit of a state
    kelvins[holders] = memory.weights[holders] * run.tolerance
    kelvins[memory.is_temperature > 0] = 1  # a layer's scale only tightens its error
    changes = np.abs(memory.state - first_state) * kelvins
    return Drift(float(changes.max(initial=0)), float(changes[run.model.charge_states].max(initial=0)))


def _start(weather: Weather, settings: Settings) -> float:
    if settings.start is not None:
        return period.start_seconds(weather, settings.start)
    if isinstance(settings.initial, Solution) and _continues(settings.initial.weather, weather):
        ended = settings.initial._findings.span[1]
        return ended if weather.repeats or ended < weather.duration else 0.0
    return 0.0


def _continues(earlier: Weather, weather: Weather) -> bool:
    """A corrected column, such as the wind of a file that a later release reads, must not turn the clock back."""
    return {"period", "air temperature", "direct irradiance"}.isdisjoint(differences(earlier, weather))


def _rebased(earlier: Solution, values: Mapping[str, float], trace: Trace) -> dict[str, float]:
    """The states that are counted from an input which has changed, such as the ground's under other weather."""
    bases = [each for each in set(trace.bases.values()) if each in trace.fixed_inputs and each in earlier.units]
    shifts = {each: float(old[-1]) - trace.fixed_inputs[each] for each, old in earlier._findings.series(bases).items()}
    base_of = {name: trace.bases.get(name.partition("[")[0]) for name in values}
    return {name: values[name] + shifts[base] for name, base in base_of.items() if base in shifts}


def _initial_values(initial: Solution | Mapping[str, Any] | None, trace: Trace) -> dict[str, float]:
    given = initial.final_state if isinstance(initial, Solution) else {} if initial is None else initial
    if not isinstance(given, Mapping):
        raise InputError(f"initial must be an earlier result or a dict of states, not {initial!r}.")
    values: dict[str, float] = {}
    for name, value in given.items():
        names = [name] if name in trace.starts else [each for each in trace.starts if each.startswith(f"{name}[")]
        if not names:
            known = dict.fromkeys(each.partition("[")[0] for each in trace.starts if each != CLOCK)
            raise UnknownNameError(
                f"initial names '{name}', which is not a state of this plant. {suggest(name, known)}"
            )
        numbers = list(np.ravel(value)) if np.ndim(value) else [value] * len(names)
        if len(numbers) != len(names):
            raise InputError(f"initial gives {len(numbers)} values for {name}, which has {len(names)}.")
        values |= {each: number(f"The initial {each}", x) for each, x in zip(names, numbers, strict=True)}
    if isinstance(initial, Solution):
        lists = {name.partition("[")[0] for name in values if "[" in name}
        for name in trace.starts:
            if name not in values and name.partition("[")[0] in lists:
                raise InputError(f"The earlier result has no {name}. Use as many layers, or give initial as a dict.")
    return values
