"""A result as one file. docs/files.md describes the format, which every later release must read."""

import json
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from importlib import metadata
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from ...blocks.contract.errors import InputError, naming
from ...solver.results.findings import Findings
from ...solver.simulation import Settings
from ..simulated import Simulated, findings_of
from ..wiring.diagram import Diagram
from . import archive, plant_file
from .entries import Entry
from .files import FilePath, open_within, require_size, require_version, write_atomically
from .stored_findings import StoredFindings, store_findings
from .stored_weather import restore_weather, store_weather
from .toml_reading import parsed

D = TypeVar("D", bound=Diagram)

FORMAT, VERSION = "sunloop result", 1
_PLANT, _INDEX = "plant.toml", "result.json"
_COMPARED = ("load_kwh", "unmet_kwh", "fuel_kwh", "imported_kwh")
_UNMARKED = "unmarked_inputs"
_LONGEST_INDEX = 100_000_000


class Loaded(NamedTuple, Generic[D]):
    plant: D
    findings: Findings
    settings: Settings
    reference: dict[str, Any] | None
    """The summary of the plant without the sun."""
    unmarked: bool
    """Whether the run is of release 0.2.0, which did not mark the inputs that a driver set."""


def save_result(
    result: Simulated, reference: Mapping[str, Any] | None, path: FilePath, *, unmarked: bool = False
) -> None:
    with naming(f"Cannot save {path}"):
        content = result_bytes(result, reference, unmarked=unmarked)
    write_atomically(path, content)


def result_bytes(result: Simulated, reference: Mapping[str, Any] | None, *, unmarked: bool = False) -> bytes:
    writer = archive.ArchiveWriter()
    writer.add(_PLANT, plant_file.plant_bytes(result.plant))
    index = {
        "format": FORMAT,
        "version": VERSION,
        "written_by": f"sunloop {metadata.version('sunloop')}",
        "settings": result.settings,
        "without_solar": reference,
        "weather": store_weather(result.weather, writer),
        "run": store_findings(findings_of(result), writer),
    } | ({_UNMARKED: True} if unmarked else {})
    content = json.dumps(index, indent=1, default=_plain).encode()
    require_size(len(content), _LONGEST_INDEX, "its table of monthly sums", "result file", "Simulate fewer years.")
    writer.add(_INDEX, content)
    return writer.close()


def _plain(value: Any) -> Any:
    if isinstance(value, date):
        return {"date": value.isoformat()}
    return dict(value) if isinstance(value, Mapping) else np.asarray(value, dtype=_kind_of(value)).tolist()


def _kind_of(value: Any) -> Any:
    return value.dtype if isinstance(value, np.generic) else np.float64


def load_result(cls: type[D], path: FilePath, own: Iterable[type]) -> Loaded[D]:
    with open_within(path, archive.MOST_BYTES, "result file") as file, naming(str(path)):
        reader = archive.ArchiveReader(file)
        index = _index(reader.read(_INDEX, _LONGEST_INDEX))
        content = reader.read(_PLANT, plant_file.MOST_BYTES)
        with naming(_PLANT), parsed(content, f"{path}: {_PLANT}") as document:
            plant = plant_file.plant_from(cls, document, own)
        findings = StoredFindings(index["run"], reader, restore_weather(index["weather"], reader))
        unmarked = str(index.value.get("written_by")).startswith("sunloop 0.2.") or bool(index.value.get(_UNMARKED))
        return Loaded(plant, findings, _settings(index["settings"]), _summary(index["without_solar"]), unmarked)


def _summary(table: Entry) -> dict[str, Any] | None:
    if table.value is None:
        return None
    return table.table_of(float, optional=True) | {key: table[key].of(float) for key in _COMPARED}


def _index(content: bytes) -> Entry:
    try:
        index = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{_INDEX} is damaged: {error}.") from None
    require_version(index if isinstance(index, dict) else {}, FORMAT, VERSION)
    return Entry("", index)


def _settings(table: Entry) -> Settings:
    """A run checks them again, should they be used for one."""
    start = table["start"]
    return Settings(
        **{name: table[name].of(float, optional=True) for name in ("days", "years", "tolerance", "step")},
        start=_date(start["date"]) if isinstance(start.value, dict) else start.value,
        method=table["method"].of(str),
        record_every=table["record_every"].of(float),
        initial=table["initial"].of(dict, optional=True),
        periodic=bool(table["periodic"].value),
        keep=None if table.of(dict).get("keep") is None else table["keep"].list_of(str),
        one_system=bool(table.of(dict).get("one_system")),
    )


def _date(entry: Entry) -> Any:
    try:
        return (datetime if "T" in entry.of(str) else date).fromisoformat(entry.value)
    except ValueError:
        raise entry.refusal("it must be a date") from None
