"""What pythonfmu's library calls within an FMU. Exported FMUs import `PlantSlave` from here, so it must stay."""

import ctypes
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, SubElement

from pythonfmu import DefaultExperiment, Fmi2Causality, Fmi2Initial, Fmi2Slave, Fmi2Variability, Real
from pythonfmu.enums import Fmi2Status
from scipy.constants import zero_Celsius

from ...blocks.contract.ledger import JOULES_PER_KWH
from ..storage.toml_text import printable
from .fmu_file import NAME, read_unit
from .fmu_run import UnitRun

_SUGGESTED_STEP = 900.0  # s
_BASE_UNITS: dict[str, dict[str, float]] = {
    "degC": {"K": 1, "offset": zero_Celsius},
    "K": {"K": 1},
    "W": {"kg": 1, "m": 2, "s": -3},
    "W/m2": {"kg": 1, "s": -3},
    "J": {"kg": 1, "m": 2, "s": -2},
    "kWh": {"kg": 1, "m": 2, "s": -2, "factor": JOULES_PER_KWH},
    "kg": {"kg": 1},
    "kg/s": {"kg": 1, "s": -1},
    "m/s": {"m": 1, "s": -1},
    "Pa": {"kg": 1, "m": -1, "s": -2},
    "s": {"s": 1},
}
"""Any other unit goes by its name alone."""


class PlantSlave(Fmi2Slave):  # type: ignore[misc]
    def __init__(self, **given: Any) -> None:
        super().__init__(**given)
        with self._reporting():
            unit = read_unit(Path(self.resources, NAME))
        self._run, self._variables = UnitRun(unit), unit.variables
        self.modelName = unit.identifier
        self.description = printable(f"{unit.plant.name} at {unit.weather.name}. The host needs Python and sunloop.")
        self.default_experiment = DefaultExperiment(*unit.span, min(_SUGGESTED_STEP, unit.span[1] - unit.span[0]))
        for name, _, description, start in unit.variables:
            is_input = start is not None
            variable = Real(
                name,
                causality=Fmi2Causality.input if is_input else Fmi2Causality.output,
                variability=Fmi2Variability.continuous,
                initial=None if is_input else Fmi2Initial.calculated,
                description=printable(description) or None,
            )
            self.register_variable(variable, nested=False)

    def to_xml(self, *options: Any) -> Element:
        """Adds what pythonfmu leaves out: the units, and the outputs that initialisation computes."""
        root: Element = super().to_xml(*options)
        root.set("variableNamingConvention", "flat")  # the name of a block need not be an identifier
        units = [_in_ascii(each.unit) for each in self._variables]
        for real, unit in zip(root.iter("Real"), units, strict=True):
            if unit:
                real.set("unit", unit)
        if any(units):
            root.insert(1, definitions := Element("UnitDefinitions"))
            for name in dict.fromkeys(filter(None, units)):
                definition = SubElement(definitions, "Unit", name=name)
                if name in _BASE_UNITS:
                    SubElement(definition, "BaseUnit", {key: str(each) for key, each in _BASE_UNITS[name].items()})
        structure = root.findall("ModelStructure")[0]
        SubElement(structure, "InitialUnknowns").extend(list(structure[0]))
        return root

    def setup_experiment(self, start_time: float, stop_time: float | None, tolerance: float | None) -> None:
        """The host's tolerance is a relative one, and ours is in kelvin."""
        with self._reporting():
            self._run.set_period(start_time, stop_time)

    def exit_initialization_mode(self) -> None:
        with self._reporting():
            self._run.begin()

    def get_real(self, references: list[int]) -> list[float]:
        with self._reporting():
            return [self._run.get(self._variables[each].name) for each in references]

    def set_real(self, references: list[int], values: list[float]) -> None:
        with self._reporting():
            for reference, value in zip(references, values, strict=True):
                self._run.set(self._variables[reference].name, value)

    def do_step(self, current_time: float, step_size: float) -> bool:
        """False asks the host to end the simulation before this step."""
        if why := self._run.why_not(current_time + step_size):
            self._say(why, Fmi2Status.discard)
            return False
        with self._reporting():
            self._run.step(current_time, step_size)
        return True

    def terminate(self) -> None:
        with self._reporting():
            for warning in self._run.warnings():
                self._say(warning, Fmi2Status.warning)

    def _get_fmu_state(self) -> UnitRun:
        return self._run.copy()

    def _set_fmu_state(self, state: UnitRun) -> None:
        self._run = state.copy()

    def _say(self, text: str, status: Any) -> None:
        """Also on the error stream, because pythonfmu passes on nothing unless the host has turned logging on."""
        self.log(text.replace("%", "%%"), status)  # the host's logger takes a format
        print(f"{self.instance_name}: {text}", file=sys.stderr)

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        """An exception reaches the host as fmi2Fatal."""
        try:
            yield
        except BaseException as error:
            print(f"{self.instance_name}: {error}", file=sys.stderr)
            # pythonfmu's library releases these three at an exception, and once more when the host frees the instance.
            for each in (type(self), self, self.log_queue):
                ctypes.pythonapi.Py_IncRef(ctypes.py_object(each))
            raise


def _in_ascii(unit: str) -> str:
    """As Modelica spells it."""
    return printable(unit).replace("°", "deg").replace("²", "2").replace("³", "3")
