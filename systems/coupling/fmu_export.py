"""A plant and its weather as a Functional Mock-up Unit."""

import re
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from ...blocks.contract.errors import InputError, naming
from ...blocks.contract.ledger import TERMS
from ...blocks.contract.parameters import Parameters, fields_of
from ...blocks.contract.ports import Port
from ...blocks.inputs.weather import Weather
from ...solver.results.accounts import TOTALLED
from ...solver.results.running_totals import KEYS
from ..storage.extensions import require_extension
from ..storage.files import FilePath, require_writable, write_atomically
from ..wiring.diagram import Diagram
from .driving import Drive, drive_of
from .extras import require_extra
from .fmu_file import NAME, Unit, Variable, unit_bytes

_MODULE = "sunloop_unit"
_SCRIPT = '''"""Runs the plant in plant.zip. The Python of the host must have sunloop installed."""

import ctypes

from sunloop.systems.coupling.fmu_slave import PlantSlave

# For each instance, pythonfmu's library runs this file again, and releases a reference to these that it never took.
ctypes.pythonapi.Py_IncRef(ctypes.py_object(globals()))
'''
_QUANTITIES = {"flow": "Mass flow", "t_in": "Inlet temperature", "t_out": "Outlet temperature"}
_UNDECLARED = {
    "stored": "Heat that the block holds",
    "battery_stored": "Charge of the battery",
    "pressure_drop": "Pressure drop",
}
_OTHER_TOTALS = {
    "stored": "Change in the heat that the plant holds",
    "battery_stored": "Change in the charge of the batteries",
    "imported": "Electricity from the grid",
    "exported": "Electricity to the grid",
    "co2": "CO₂ emitted",
}


def export_fmu(
    plant: Diagram,
    weather: Weather,
    path: FilePath,
    *,
    inputs: Mapping[str | Port, float] | None = None,
    outputs: Iterable[str | Port],
    **settings: Any,
) -> None:
    """Write the plant and its weather as an FMI 2.0 unit for co-simulation. It needs the extra `fmu`.

    The program that runs the unit needs Python and sunloop. Its time is the seconds since the start of the weather.

    Args:
        path: The .fmu file to write
        inputs: The inputs that the host sets, with their start values. They replace any signal that is wired to them.
        outputs: The ports, states and modes that the host reads, and keys of the summary such as "fuel_kwh", which
            give the total since the start
        settings: Any of `initial`, `tolerance` and `one_system`, as in `Plant.simulate`. With `start`, and `days` or
            `years`, you set the period that the unit suggests to its host.
    """
    require_extra("export_fmu", "pythonfmu", "fmu")
    require_extension(path, "fmu")
    require_writable(path)
    for name in sorted(settings.keys() & {"keep", "record_every"}):
        raise InputError(f"export_fmu takes no {name}, because the host records the outputs.")
    drive = drive_of(plant, weather, {} if inputs is None else inputs, settings, keep=[])
    _require_bundled_blocks(plant)
    variables = [_variable(drive, name, start) for name, start in drive._first.items()]
    variables += [_variable(drive, name, None) for name in _output_names(drive, outputs)]
    identifier = re.sub(r"\W|^(?=\d)", "_", Path(path).stem, flags=re.ASCII)  # it must be a name in C
    setup, used = drive._setup, drive._settings
    unit = Unit(plant, weather, identifier, variables, setup.span, setup.initial, used.tolerance, bool(used.one_system))
    with naming(f"Cannot export {path}"):
        content = _built(unit_bytes(unit))
    write_atomically(path, content)


def _require_bundled_blocks(plant: Diagram) -> None:
    for name in plant.graph:
        for cls in _own_classes(plant[name]):
            raise InputError(
                f"{name} has a class of your own, {cls.__name__}. An FMU holds the plant's file and none of your "
                "code, so it can have only the classes of sunloop.blocks."
            )


def _own_classes(value: object) -> Iterator[type]:
    """Of a block, and of its fluids and fittings."""
    if isinstance(value, Parameters):
        if not type(value).__module__.startswith("sunloop."):
            yield type(value)
        value = [getattr(value, name) for name in fields_of(value)]
    for each in value.values() if isinstance(value, Mapping) else value if isinstance(value, list | tuple) else ():
        yield from _own_classes(each)


def _output_names(drive: Drive[Any], outputs: Iterable[str | Port]) -> list[str]:
    if isinstance(outputs, str) or not isinstance(outputs, Iterable) or not (paths := list(map(drive._name, outputs))):
        raise InputError("outputs must be a list of what the host reads, such as ['tank.top', 'fuel_kwh'].")
    names = [name for path in paths for name in ([path] if path in KEYS else drive._sensors(path, KEYS))]
    for name in names:
        if name in drive._first:
            raise InputError(f"{name} is an input, so it cannot be an output too. The host can read it as it is.")
    return list(dict.fromkeys(names))


def _variable(drive: Drive[Any], name: str, start: float | None) -> Variable:
    if name in KEYS:
        term = TOTALLED[KEYS.index(name)]
        meaning = _OTHER_TOTALS.get(term) or TERMS[term].meaning
        return Variable(name, "kg" if term == "co2" else "kWh", f"{meaning} (total since the start)", None)
    catalogue = drive._run.catalogue
    block = catalogue.owners[name]
    port, _, quantity = name.removeprefix(f"{block}.").partition("[")[0].partition(".")
    declared = drive._plant[block].declarations
    meaning = declared[port].meaning if port in declared else _UNDECLARED.get(quantity or port, "")
    description = ": ".join(filter(None, [_QUANTITIES.get(quantity), meaning]))
    return Variable(name, catalogue.variable_units[name] or "", description, start)


def _built(plant: bytes) -> bytes:
    from pythonfmu import FmuBuilder

    with tempfile.TemporaryDirectory() as folder:
        script, data, fmu = (Path(folder, name) for name in (f"{_MODULE}.py", NAME, "unit.fmu"))
        script.write_text(_SCRIPT, "utf-8")
        data.write_bytes(plant)
        search_path = list(sys.path)
        try:
            FmuBuilder.build_FMU(script, fmu, [data], canGetAndSetFMUstate=True)
        finally:
            sys.path[:] = search_path  # the builder leaves the folder in it
        return fmu.read_bytes()
