"""What a design starts from: a layout, a plant or a result."""

import io
import zipfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from ...blocks.contract.errors import InputError
from ...blocks.contract.parameters import Parameters
from ...blocks.inputs.weather import Weather
from ..economics.prices import Economics
from ..economics.references import Reference
from ..layouts.lookup import Layout
from ..layouts.saved_layout import SavedLayout
from ..plant import Plant, Result
from ..storage.files import require_size
from ..wiring.equipment import parts_of
from ..wiring.variants import adjusted
from .controls import Control, argument_controls
from .uploads import MOST_HELD_BYTES, read_upload


class Source(NamedTuple):
    """Where it has no weather or prices of its own, those of the command hold."""

    layout: Layout
    given: Mapping[str, Any] = {}
    weather: Weather | None = None
    economics: Economics | None = None
    reference: Reference | None = None
    result: Result | None = None
    """It is shown for as long as nothing is changed, on the page or by `given`."""

    @property
    def controls(self) -> list[Control]:
        return [] if isinstance(self.layout, SavedLayout) else argument_controls(self.layout, self.given)


def as_layout(plant: Plant) -> Layout:
    """As those of a plant file, its arguments are named "block.parameter"."""
    return lambda **values: adjusted(plant, values)


def own_classes(plant: Plant) -> list[type]:
    """Those of the user's own blocks and fittings."""
    found = (type(part) for part in parts_of(plant).values() if isinstance(part, Parameters))
    return list({cls.__name__: cls for cls in found if not cls.__module__.startswith("sunloop.")}.values())


def unpacked_size(content: bytes) -> int:
    with suppress(zipfile.BadZipFile, NotImplementedError, ValueError), zipfile.ZipFile(io.BytesIO(content)) as archive:
        return sum(each.file_size for each in archive.infolist())
    return len(content)


def read_source(content: bytes, label: str, own: Sequence[type]) -> tuple[Source, list[str]]:
    """A plant file or a result file. It can name only the bundled classes and those in `own`."""
    if label.lower().endswith(".py"):
        raise InputError(f"The page runs no code from a file. Open the script with: sunloop app {label}:plant")
    if not content.startswith(b"PK"):
        plant, cautions = read_upload(content, label, lambda path: Plant.load(path, blocks=own))
        return Source(as_layout(plant)), cautions
    require_size(unpacked_size(content), MOST_HELD_BYTES, f"Unpacked, {label}", "result on this page")
    result, cautions = read_upload(content, label, lambda path: Result.load(path, blocks=own))
    return Source(as_layout(result.plant), weather=result.weather, result=result), cautions
