"""A plant file as a layout, whose arguments are named "block.parameter"."""

from collections.abc import Mapping
from typing import Any

from ...blocks.contract.errors import naming
from ..plant import Plant
from ..storage.files import FilePath
from ..storage.plant_file import plant_from, read_document
from ..wiring.variants import Adjustable, adjustables, adjusted


class SavedLayout:
    """It holds what the file said when it was read, so that a worker needs no file and a sweep notices a change."""

    def __init__(self, document: Mapping[str, Any]) -> None:
        self._document = dict(document)
        self._plant = plant_from(Plant, self._document, ())
        self.arguments: dict[str, Adjustable] = adjustables(self._plant)
        self.__name__ = self._plant.name
        self.__doc__ = f"The saved plant {self._plant.name}."

    @classmethod
    def read(cls, path: FilePath) -> "SavedLayout":
        document = read_document(path)
        with naming(str(path)):
            return cls(document)

    def __call__(self, /, **values: Any) -> Plant:
        return adjusted(self._plant, values)

    def __reduce__(self) -> tuple[Any, ...]:
        return SavedLayout, (self._document,)
