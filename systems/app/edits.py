"""The editor's changes. The page keeps their list, and every request brings all of it.

So undo is a shorter list, a reload loses nothing, and two pages never disturb each other. An edit is a table whose key
`do` names a method of `Editor`, and whose other keys are that method's arguments.
"""

import hashlib
import inspect
import json
from collections.abc import Callable, Sequence
from typing import Any

from ...blocks.contract.errors import InputError, SunloopError, UnknownNameError, WiringError, suggest
from ...blocks.contract.parameters import Description
from ...blocks.contract.ports import FluidPort
from ...blocks.stores.tanks import Store
from ...solver.limits import MAX_BLOCKS, require_at_most
from ..plant import Plant
from ..wiring.editing import port_at, renamed, unfed, wires, without_block, without_fitting
from ..wiring.variants import adjusted
from .controls import parameter_controls, profile_control
from .losses import note_losses
from .palette import Palette, new_part, ways_through
from .uploads import Uploads

MOST_EDITS = 5000
_KEPT, _LONGEST_NAME = 64, 60


class Editor:
    """Each edit gives a new plant, or raises an error and changes nothing."""

    def __init__(self, palette: Palette, uploads: Uploads | None = None) -> None:
        self._palette, self._uploads = palette, uploads or Uploads()
        self._plants: dict[bytes, Plant] = {}

    def edited(self, key: str, first: Callable[[], Plant], edits: Sequence[Any]) -> Plant:
        """`key` stands for the plant that `first` builds. The replay starts from the latest plant that is held."""
        require_at_most(len(edits), MOST_EDITS, "edits", "Download the plant, and open that file.")
        stages = [hashlib.sha256(key.encode(errors="replace")).digest()]
        for edit in edits:
            stages.append(hashlib.sha256(stages[-1] + json.dumps(edit, sort_keys=True).encode()).digest())
        done = max((count for count, stage in enumerate(stages) if stage in self._plants), default=0)
        plant = self._plants.pop(stages[done], None) or first()
        self._plants[stages[done]] = plant
        for count in range(done + 1, len(stages)):
            try:
                plant = self._plants[stages[count]] = self._apply(plant, edits[count - 1])
            except SunloopError as error:
                if count == len(edits):
                    raise
                raise InputError(f"An earlier edit would no longer fit. {error}") from None
            finally:
                self._plants = dict(list(self._plants.items())[-_KEPT:])
        return plant

    def _apply(self, plant: Plant, edit: Any) -> Plant:
        if not isinstance(edit, dict) or edit.get("do") not in EDITS:
            raise InputError(f"An edit must be a table whose key 'do' is one of {', '.join(EDITS)}.")
        method, given = getattr(self, edit["do"]), {name: each for name, each in edit.items() if name != "do"}
        try:
            inspect.signature(method).bind(plant, **given)
        except TypeError as error:
            raise InputError(f"The edit '{edit['do']}' is not complete: {error}.") from None
        for name, value in given.items():
            if name != "value" and not isinstance(value, str):
                raise InputError(f"In the edit '{edit['do']}', {name} must be text.")
        changed: Plant = method(plant, **given)
        require_at_most(len(changed.graph), MAX_BLOCKS, "blocks", "Lump equal parts into one.")
        return changed

    def add(self, plant: Plant, /, kind: str) -> Plant:
        """A block or a circuit, with nothing wired to it."""
        twin = plant.copy()
        twin.add(self._new(plant, kind))
        return twin

    def insert(self, plant: Plant, /, kind: str, before: str, way: str = "") -> Plant:
        """A block or a circuit, in the pipe that leads to the port `before`. `way` chooses among its ways through."""
        source = next((each.source for each in wires(plant) if each.target == before and each.kind == "fluid"), None)
        if source is None:
            raise WiringError(f"No pipe leads to {before}.")
        ways = ways_through(self._new(plant, kind))
        if not ways:
            raise WiringError(f"No fluid passes through a {kind}, so it cannot go into a pipe.")
        if (way := way or next(iter(ways))) not in ways:
            raise UnknownNameError(f"A {kind} has no way '{way}'. {suggest(way, ways)}")
        twin, (inlet, outlet) = unfed(plant, before), ways[way]
        twin.chain(port_at(twin, source), inlet)
        twin.chain(outlet, port_at(twin, before))
        return twin

    def join(self, plant: Plant, /, source: str, target: str) -> Plant:
        """A pipe or a signal, as the target takes."""
        twin, ends = plant.copy(), (port_at(plant, source), port_at(plant, target))
        if ends[0] == ends[1]:
            raise WiringError(f"{source} cannot feed itself.")
        if ends[1].quantity:
            raise WiringError(f"{target} is a measured value, and nothing can feed it.")
        (twin.chain if isinstance(ends[1].declaration, FluidPort) else twin.connect)(*ends)
        return twin

    def feed(self, plant: Plant, /, target: str, value: Any) -> Plant:
        """A constant or a profile for an input, in place of any earlier one."""
        port = port_at(plant, target)
        twin = (
            unfed(plant, target) if port.name in plant.graph.nodes[plant._names[port.block]]["given"] else plant.copy()
        )
        twin.connect(profile_control("inputs", target, None, Description()).checked(value, self._uploads), port)
        return twin

    def cut(self, plant: Plant, /, target: str) -> Plant:
        """Takes away the pipe, the signal or the constant that feeds a port."""
        return unfed(plant, target)

    def fit(self, plant: Plant, /, block: str, kind: str) -> Plant:
        """A fitting for a store. It is named for its kind."""
        store, entry = plant[block], self._palette[kind]
        if entry.family != "fittings" or not isinstance(store, Store):
            raise InputError(f"Only a store takes a fitting, and only a fitting goes into it: not a {kind} in {block}.")
        names = (kind.lower() + f"_{count}" * (count > 1) for count in range(1, len(store.declarations) + 2))
        name = next(each for each in names if each not in store.declarations and each not in store.fittings)
        return plant.changed(block, fittings={**store.fittings, name: entry.make()})

    def delete(self, plant: Plant, /, block: str, fitting: str = "") -> Plant:
        """A block, or one of a store's fittings."""
        own = plant[block].fittings if isinstance(plant[block], Store) else {}
        if fitting and fitting not in own:
            raise UnknownNameError(f"{block} has no fitting '{fitting}'. {suggest(fitting, own)}")
        twin = without_fitting(plant, block, fitting) if fitting else without_block(plant, block)
        note_losses(plant, twin, f"{block}.{fitting}" if fitting else block)
        return twin

    def rename(self, plant: Plant, /, name: str, block: str = "") -> Plant:
        """A block, or with none the plant."""
        if not (name := name.strip()) or len(name) > _LONGEST_NAME or not name.isprintable() or (block and "." in name):
            raise InputError(f"A name has from 1 to {_LONGEST_NAME} printable characters, and that of a block no dot.")
        if block:
            return renamed(plant, block, name)
        twin = plant.copy()
        twin.name = name
        return twin

    def set(self, plant: Plant, /, block: str, value: Any) -> Plant:
        """Parameters of one block or its fittings, as a table such as {"volume": 0.4, "coil.ua": 600}.

        A layout's argument may have taken the block or a parameter away. Its value then waits until it is back.
        """
        if not isinstance(value, dict):
            raise InputError("The edit 'set' takes a table of parameters.")
        if block not in plant.graph:
            return plant
        known = parameter_controls(plant, block)
        present = {name: known[name][0].checked(each, self._uploads) for name, each in value.items() if name in known}
        return adjusted(plant, {f"{block}.{name}": each for name, each in present.items()})

    def _new(self, plant: Plant, kind: str) -> Any:
        if (entry := self._palette[kind]).family == "fittings":
            raise InputError(f"A {kind} is a fitting. Add it to a store.")
        return new_part(entry, plant)


EDITS = ("add", "insert", "join", "feed", "cut", "fit", "delete", "rename", "set")
