"""A plant's ports as the editor offers them, and what the plant still lacks."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from ...blocks.contract.block import is_source
from ...blocks.contract.errors import WiringError
from ...blocks.contract.parameters import Description
from ...blocks.contract.ports import QUANTITY_UNITS, FluidPort, Inlet, Input, Outlet, Port, Signal, State
from ...solver.equations.wiring import block_of, loose_ends
from ..wiring.connections import require_fit
from ..wiring.diagram import Diagram
from ..wiring.editing import port_at, wires
from .controls import profile_control

_QUANTITIES = {"flow": "Flow rate", "t_in": "Inlet temperature", "t_out": "Outlet temperature"}


class Lack(NamedTuple):
    block: str
    """It is empty if the text names none."""
    text: str


def lacks(plant: Diagram) -> list[Lack]:
    """Its loose ends, in the solver's words. With none, the solver may still refuse it: see `blamed`."""
    if not plant.graph:
        return [Lack("", "The plant is empty.")]
    return [Lack(block_of(each.path), each.problem) for each in loose_ends(plant.graph)]


def open_inputs(plant: Diagram) -> dict[str, str]:
    """For each block that lacks signals, the first of those inputs."""
    paths = [each.path for each in loose_ends(plant.graph) if _kind(port_at(plant, each.path)) == "signal"]
    return {block_of(path): path for path in reversed(paths)}


def blamed(plant: Diagram, message: str) -> list[Lack]:
    """The solver's refusal, for each block that it names."""
    named = [name for name in plant.graph if re.search(rf"(?<![\w.]){re.escape(name)}(?!\w)", message)]
    return [Lack(name, message) for name in named or [""]]


def ports_view(plant: Diagram, name: str) -> list[dict[str, Any]]:
    """Each end of each of a block's ports, with what is wired to it. A passage has the ends "in" and "out"."""
    all_wires, given, view = list(wires(plant)), plant.graph.nodes[name]["given"], []
    needed, taken = {each.path for each in loose_ends(plant.graph)}, _taken(plant)
    ends, read = list(_ends(plant, name)), {each.source for each in all_wires}
    ends += [(port, "out") for port, _ in ends if isinstance(port.declaration, Input) and f"{name}.{port.path}" in read]
    for port, end in ends:
        path, about = f"{name}.{port.path}", _about(port)
        wired = [each.source for each in all_wires if each.target == path] if end == "in" else []
        wired += [each.target for each in all_wires if each.source == path and end == "out"]
        is_feedable = end == "in" and _kind(port) == "signal" and not wired
        control = profile_control("inputs", path, given.get(port.name), about).for_page() if is_feedable else None
        view.append(
            {"path": path, "end": end, "kind": _kind(port), "meaning": about.meaning, "unit": about.unit}
            | {"wired": wired, "is_needed": path in needed and not wired, "is_free": (path, end) not in taken}
            | {"control": control}
        )
    return view


def partners(plant: Diagram, path: str, end: str) -> list[str]:
    """The ports that this end can be joined to: first those that are still needed, and last the weather."""
    own, taken = port_at(plant, path), _taken(plant)
    found = []
    for name in plant.graph if (path, end) not in taken else ():
        for port, other_end in _ends(plant, name):
            if other_end != end and port != own and (other := f"{name}.{port.path}", other_end) not in taken:
                with suppress(WiringError):
                    source, target = (own, port) if end == "out" else (port, own)
                    require_fit(source, target, _kind(target))
                    found += [other] * (not target.quantity)
    needed = {each.path for each in loose_ends(plant.graph)}
    found.sort(key=lambda each: (each not in needed, bool(port_at(plant, each).quantity)))
    is_open_input = isinstance(own.declaration, Input) and end == "in" and (path, end) not in taken
    return found + (_surroundings(plant, own, taken) if is_open_input else [])


def _surroundings(plant: Diagram, reader: Port, taken: Collection[tuple[str, str]]) -> list[str]:
    """The inputs of other blocks that follow the weather, such as a collector's air. They can be read as signals."""
    found = []
    for name in plant.graph:
        for key, declared in plant[name].declarations.items() if plant[name] is not reader.block else ():
            if isinstance(declared, Input) and callable(declared.default) and (f"{name}.{key}", "in") not in taken:
                with suppress(WiringError):
                    require_fit(Port(plant[name], key), reader, "signal")
                    found.append(f"{name}.{key}")
    return found


def partners_view(plant: Diagram, path: str, end: str) -> list[dict[str, str]]:
    return [
        {"path": each, "block": plant._names[(port := port_at(plant, each)).block], "meaning": _about(port).meaning}
        for each in partners(plant, path, end)
    ]


def _about(port: Port) -> Description:
    if port.quantity:
        return Description(QUANTITY_UNITS[port.quantity], _QUANTITIES.get(port.quantity, port.quantity))
    return Description(getattr(port.declaration, "unit", "") or "", port.declaration.meaning)


def _kind(port: Port) -> str:
    return "fluid" if isinstance(port.declaration, FluidPort) and not port.quantity else "signal"


def _ends(plant: Diagram, name: str) -> Iterator[tuple[Port, str]]:
    block = plant[name]
    for key, declared in block.declarations.items():
        port = Port(block, key)
        if isinstance(declared, FluidPort):
            yield from (
                (port, end) for end, wrong in (("in", Outlet), ("out", Inlet)) if not isinstance(declared, wrong)
            )
            yield from ((getattr(port, each), "out") for each in declared.quantities)
        elif isinstance(declared, Signal) and not (isinstance(declared, State) and declared.size is not None):
            yield port, "in" if isinstance(declared, Input) else "out"


def _taken(plant: Diagram) -> set[tuple[str, str]]:
    """The ends that can take no further wire. A signal or a source, such as the mains, may feed many."""
    taken = {(f"{name}.{port}", "in") for name, node in plant.graph.nodes.items() for port in node["given"]}
    for wire in wires(plant):
        taken.add((wire.target, "in"))
        source = port_at(plant, wire.source)
        if wire.kind == "fluid" and not (isinstance(source.declaration, Outlet) and is_source(source.block)):
            taken.add((wire.source, "out"))
    return taken
