"""A run that a controller in Python advances step by step."""

import inspect
import math
import time
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Generic, NoReturn, Self, TypeAlias, TypeVar

import numpy as np
import pandas as pd

from ...blocks.contract.arguments import number, positive
from ...blocks.contract.errors import InputError, SimulationError, UnknownNameError, WiringError, suggest
from ...blocks.contract.parameters import fields_of
from ...blocks.contract.ports import Input, Port
from ...blocks.inputs.clock import DAY
from ...blocks.inputs.profiles import Profile, steps_of
from ...blocks.inputs.weather import Weather
from ...solver.equations.aliases import is_stand_in
from ...solver.results.failures import explain
from ...solver.results.findings import Findings
from ...solver.results.run_findings import RunFindings
from ...solver.results.running_totals import KEYS, RunningTotals
from ...solver.simulation import COMPILED, Settings, Setup, set_up, warn_of_notices
from ...solver.stepping.remote import Remote
from ..simulated import Simulated
from ..wiring.diagram import Diagram, path_in
from ..wiring.editing import edges_into
from .timed_values import SLACK

R = TypeVar("R", bound=Simulated)

_RECORDED = "a driven run"
"""The source of the profiles that record what was set. Files keep it."""
_Changes: TypeAlias = "tuple[str, float, float, _Changes] | None"
"""The latest input that was set, with its time and value, and all before it. Copies share them."""


class Drive(Generic[R]):
    """A run that your own code advances step by step. `Plant.drive` returns one.

    Until `done` is true, read sensors with `drive[name]`, set inputs with `drive[name] = value`, and call `advance`.
    Then call `finish` for the result. To try a move and go back, make it on a `copy`.
    """

    def __init__(
        self,
        plant: Diagram,
        weather: Weather,
        inputs: Mapping[str | Port, float],
        settings: Settings,
        conclude: Callable[[Diagram, Findings, Settings], R],
    ) -> None:
        if not isinstance(inputs, Mapping):
            raise InputError("inputs must be a dict of the inputs to drive and their first values: {'pump.speed': 0}.")
        self._plant, self._conclude = plant.copy(), conclude
        self._first = {
            self._name(name): number(f"The first value of {name}", _plain(value)) for name, value in inputs.items()
        }
        for name, value in self._first.items():
            self._feed(name, Profile.periods([], otherwise=value, repeat_hours=None))
        self._begin(set_up(self._plant.graph, weather, settings))
        self._totals = RunningTotals(self._run)

    def _begin(self, setup: Setup) -> None:
        self._setup, self._run, self._settings = setup, setup.run(setup.initial), setup.settings
        self._remote, self._values = Remote(self._run, self._first), dict(self._first)
        self._changes: _Changes = None
        self._seconds_stepping = 0.0
        self._result: R | None = None

    def _anew(self, span: tuple[float, float], initial: dict[str, float] | None = None) -> Self:
        """A new run of the same compiled plant, between these seconds of the weather."""
        twin, setup = self._shallow(), self._setup
        settings = setup.settings._replace(start=span[0] / DAY, days=(span[1] - span[0]) / DAY, years=None)
        if initial is not None:
            setup, settings = setup._replace(initial=initial), settings._replace(initial=initial)
        twin._begin(setup._replace(span=span, settings=settings))
        twin._totals = self._totals.for_run(twin._run, is_copy=False)
        return twin

    @property
    def seconds(self) -> float:
        """The simulated time since the start of the run, in seconds."""
        return self._remote.time - self._run.span[0]

    @property
    def time(self) -> pd.Timestamp:
        """The current date and time of the simulation, in local standard time."""
        return self._run.weather.stamps(self._remote.time)[0]

    @property
    def done(self) -> bool:
        """Whether the run has reached its end, or `finish` has been called."""
        return self._result is not None or self._remote.time >= self._run.span[1]

    @property
    def energies(self) -> dict[str, float]:
        """The plant's energies and CO₂ from the start until now, by the keys of `Result.summary`."""
        return self._totals.now() if self._result is None else {key: self._result.summary[key] for key in KEYS}

    def __getitem__(self, name: str | Port) -> float | list[float]:
        """Return the current value of a port, a state or a mode. A state with several values gives a list."""
        if (path := self._name(name)) in self._run.catalogue.owners:
            return self._remote.read(path)
        return [self._remote.read(each) for each in self._sensors(path)]

    __iter__ = None  # or `in` and `for` would read drive[0]

    def _sensors(self, path: str, others: Iterable[str] = ()) -> list[str]:
        """The single values that a name stands for. An error also suggests the `others` that the caller would take."""
        places = self._run.catalogue.owners
        if path in places:
            return [path]
        if f"{path}[0]" in places:
            return [each for each in places if each.startswith(f"{path}[")]
        block, _, term = path.rpartition(".")
        if path in KEYS or term in self._booked().get(block, ()):
            raise UnknownNameError(
                f"'{path}' is part of the energy balance, and cannot be read like a sensor. The plant's totals, such "
                "as 'loss_kwh', are in drive.energies, in the info of an environment, and among the outputs of an FMU."
            )
        known = dict.fromkeys([*others, *(each.partition("[")[0] for each in places)])
        raise UnknownNameError(f"There is no port, state or mode '{path}' to read. {suggest(path, known)}")

    def _booked(self) -> dict[str, set[str]]:
        """The terms of each block's ledger."""
        booked: dict[str, set[str]] = {}
        for system in self._run.systems:
            for (alias, term), column in system.model.ledger_columns.items():
                if column is not None and not is_stand_in(alias):
                    booked.setdefault(system.aliases.path(alias), set()).add(term)
        return booked

    def __setitem__(self, name: str | Port, value: float) -> None:
        """Set one of the inputs that were named in `Plant.drive`. It keeps the value until it is set again."""
        path = self._name(name)
        if path not in self._values:
            raise UnknownNameError(
                f"'{path}' is not driven. Name it in drive(inputs=...). {suggest(path, self._values)}"
            )
        self._require_going()
        if type(value) is not float or not math.isfinite(value):
            value = number(f"The value for {path}", _plain(value))
        if value != self._values[path]:
            self._remote.set(path, value)
            self._values[path], self._changes = value, (path, self._remote.time, value, self._changes)

    def advance(self, seconds: float) -> None:
        """Simulate this many seconds more, or up to the end of the run, with the inputs held constant."""
        self._require_going()
        self._go_to(self._remote.time + positive("seconds", seconds))

    def _go_to(self, target: float) -> None:
        end, began = self._run.span[1], time.perf_counter()
        went = self._remote.go_to(target if target < end - SLACK else end)
        self._seconds_stepping += time.perf_counter() - began
        if not went:
            cause = self._run.untraced.error
            raise SimulationError(self._run.stop(explain), self._close()) from cause

    def copy(self) -> Self:
        """Return an independent run that goes on from the current time. Its result includes the time before that.

        Nothing that you do with one of the two runs changes the other.
        """
        twin = self._shallow()
        if self._result is None:
            twin._remote, twin._values = self._remote.copy(), dict(self._values)
            twin._run = twin._remote.run
            twin._totals = self._totals.for_run(twin._run, is_copy=True)
        return twin

    def __copy__(self) -> Self:
        return self.copy()

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self.copy()

    def __reduce__(self) -> NoReturn:
        raise TypeError(
            "A driven run cannot be pickled, because it holds machine code. Make it, or the environment that holds it, "
            "in the process that advances it. The result of finish() can be passed on."
        )

    def _shallow(self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def finish(self) -> R:
        """End the run at the current time, and return its result.

        In the plant of that result, the inputs that you set are stored as profiles.
        """
        if self._result is not None:
            return self._result
        if not self.seconds:
            raise InputError("The run has not moved yet. Call advance(seconds) before finish().")
        result = self._end()
        warn_of_notices(result, stacklevel=2)
        return result

    def _end(self) -> R:
        if not self.done:
            self._settings = self._settings._replace(days=self.seconds / DAY, years=None)
            self._run.end_now()
        return self._close()

    def _history(self) -> dict[str, dict[float, float]]:
        """For each input, its values by the time from which they held."""
        changes, latest = [], self._changes
        while latest is not None:
            changes.append(latest[:3])
            latest = latest[3]
        history = {name: {0.0: value} for name, value in self._first.items()}
        for name, moment, value in reversed(changes):
            history[name][moment] = value
        return history

    def _close(self) -> R:
        midnight, self._plant = self._run.weather.calendar.origin % DAY, self._plant.copy()
        for each in self._run.systems:
            each.memory.gather_records()
        for name, steps in self._history().items():
            times, values = np.array(list(steps.items())).T
            changes = np.append(True, np.diff(values) != 0)
            edges = np.concatenate([[0], times[changes][1:] + midnight, [np.inf]])
            self._feed(name, Profile(edges, values[changes], "once", source=_RECORDED))
        findings = RunFindings(self._run, COMPILED, self._seconds_stepping)
        self._result = self._conclude(self._plant, findings, self._settings)
        return self._result

    def _require_going(self) -> None:
        if self.done:
            raise InputError("The run is over. Loop `while not drive.done`, and take the result from drive.finish().")

    def _name(self, name: str | Port) -> str:
        return path_in(self._plant, name) if isinstance(name, Port) else str(name)

    def _feed(self, path: str, profile: Profile) -> None:
        """Put the profile in the place of whatever feeds this input."""
        block, _, port = path.rpartition(".")
        if not block:
            raise InputError(f"Name an input as block.input, such as 'pump.speed', not '{path}'.")
        declared = self._plant[block].declarations
        inputs = [name for name, each in declared.items() if isinstance(each, Input)]
        if port not in inputs:
            if port in declared or port in fields_of(self._plant[block]):
                raise WiringError(
                    f"{path} is not an input, so it cannot be set during a run. "
                    f"The inputs of {block}: {', '.join(inputs) or 'none'}."
                )
            raise UnknownNameError(f"{block} has no input '{port}'. {suggest(port, inputs)}")
        graph = self._plant.graph
        graph.remove_edges_from(edges_into(self._plant, block, port))
        graph.nodes[block]["given"][port] = profile


def drive_of(
    plant: Any, weather: Weather, inputs: Mapping[Any, float], settings: Mapping[str, Any], **fixed: Any
) -> Drive[Any]:
    """`Plant.drive`, for a function that passes a user's `settings` on to it."""
    if not isinstance(plant, Diagram) or not hasattr(type(plant), "drive"):
        hint = " Call the layout first." * callable(plant)
        raise InputError(f"plant must be a Plant, not a {type(plant).__name__}.{hint}")
    start: Callable[..., Drive[Any]] = plant.drive  # type: ignore[attr-defined]
    known = inspect.signature(start).parameters.keys() - {"weather", "inputs", *fixed}
    for name in sorted(settings.keys() - known):
        raise InputError(f"There is no setting '{name}'. {suggest(name, sorted(known))}")
    return start(weather, inputs, **settings, **fixed)


def driven_inputs(plant: Diagram, *, unmarked: bool = False) -> list[tuple[str, str]]:
    """The inputs that replay what a driver set. With `unmarked`, also those that only look so: 0.2.0 left no mark."""
    return [
        (name, port)
        for name, node in plant.graph.nodes.items()
        for port, fed in node["given"].items()
        if isinstance(fed, Profile)
        if fed._source == _RECORDED or (unmarked and not fed._source and steps_of(fed).kind == "once")
    ]


def _plain(value: object) -> object:
    """A comparison may be given for on and off."""
    return float(value) if isinstance(value, bool | np.bool_) else value
