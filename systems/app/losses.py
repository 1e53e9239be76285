"""What a deleted part has taken from those that stay: a circuit's fluid, or an input's signal.

Such a plant may run, but not as it did. The blocks that are hit carry a note, which holds until the loss is made good.
"""

from typing import NamedTuple

import networkx as nx

from ...blocks.contract.fluids import WATER, Fluid
from ...blocks.contract.ports import FluidPort, Input
from ..wiring.diagram import Diagram
from ..wiring.editing import wires
from ..wiring.equipment import Way, flow_graph, way_of


class _Loss(NamedTuple):
    part: str
    fluid: Fluid | None = None
    inputs: frozenset[str] = frozenset()
    """Those of the part that were wired, as a pump's speed. The part that takes its place needs them too."""


def note_losses(before: Diagram, after: Diagram, part: str) -> None:
    """`after` is a new copy of `before`, without the `part`. A note goes to an input, or to each way of a circuit."""

    def note(name: str, port: str, loss: _Loss) -> None:
        if name in after.graph:  # a new list, since earlier plants share the old one
            after.graph.nodes[name]["lost"] = [*after.graph.nodes[name].get("lost", ()), (port, loss)]

    gone = set(wires(before)) - set(wires(after))
    unfed = [wire.target.rpartition(".")[::2] for wire in gone if wire.kind == "signal"]
    for name, port in unfed:
        note(name, port, _Loss(part))
    inputs = frozenset(port for name, port in unfed if name == part)
    for ways in nx.weakly_connected_components(flow_graph(before)):
        if own := {way for way in ways if way[0] == part}:
            loss = _Loss(part, next(iter(_fluids(before, own) - {WATER}), None), inputs)
            for way in ways:
                note(*way, loss)


def losses(plant: Diagram) -> list[str]:
    """A warning for each that has not been made good."""
    notes = [((name, port), loss) for name, node in plant.graph.nodes.items() for port, loss in node.get("lost", ())]
    whys = {place: f"{loss.part}, which fed it, was deleted" for place, loss in notes}
    texts = []
    for ways in nx.weakly_connected_components(flow_graph(plant)) if notes else ():
        for loss in {loss for way, loss in notes if way in ways}:
            if loss.fluid and not _fluids(plant, ways):
                texts.append(
                    f"The circuit through {min(ways)[0]} now holds water. Its {loss.fluid.name} was a parameter of "
                    f"{loss.part}, which was deleted. Choose the fluid on the part that takes its place."
                )
            newer = ways - {way for way, each in notes if each == loss}
            why = f"the wire to {loss.part} was deleted with that part"
            whys |= {(name, port): why for name, _ in newer for port in loss.inputs}
    fed = {wire.target for wire in wires(plant)}
    for (name, port), why in whys.items():
        declared = plant[name].declarations.get(port)
        is_fed = f"{name}.{port}" in fed or port in plant.graph.nodes[name]["given"]
        if isinstance(declared, Input) and declared.default is not None and not is_fed:
            default = f" of {declared.default:g}" if isinstance(declared.default, int | float) else ""
            texts.append(f"{name}.{port} stays at its default{default}, because {why}.")
    return sorted(set(texts))


def _fluids(plant: Diagram, ways: set[Way]) -> set[Fluid]:
    """Those that the blocks name for these ways."""
    named = (
        getattr(plant[name], declared.fluid)
        for name in {name for name, _ in ways}
        for port, declared in plant[name].declarations.items()
        if isinstance(declared, FluidPort) and declared.fluid and way_of(plant, name, port) in ways
    )
    return {fluid for fluid in named if fluid is not None}
