"""The bodies of fluid in a plant, and how much each holds."""

import math
from collections import defaultdict
from typing import NamedTuple

from networkx.utils import UnionFind

from ... import blocks as b
from ...blocks.collectors.thermal import CollectorField
from ...blocks.contract.hydraulics import content_of
from ...blocks.contract.ports import Passage
from ...blocks.hydraulics.exchangers import TwoStreams
from ...blocks.stores.tanks import Store, fittings_of
from ...solver.equations.wiring import Wiring, block_of
from ..wiring.diagram import Diagram
from .trade_sizes import PIPES, pipe_size

_PER_AREA = ((CollectorField, 1.0), (Store, 1.5), (TwoStreams, 0.2), (b.HeatDump, 0.2), (object, 1.0))
"""Assumed litres for each m² of collector, where a part of its circuit has no stated volume. A store's is its coil."""
_PIPING_PER_AREA = 1.0  # the same for a circuit that has no pipes
_SMALL = (b.Pump, b.HeatMeter)
PIPING = "the pipes"


class Filling(NamedTuple):
    """The fluid of a closed circuit, or of several that a store joins. Volumes are in m³."""

    name: str
    fluid: b.Fluid
    blocks: dict[str, b.Block]
    volumes: dict[str, float]
    """By block, by "store.coil", or as `PIPING` if the plant has none here."""
    assumed: list[str]
    """The volumes that are assumptions."""
    unknown: list[str]
    """The parts whose volume is left out."""

    @property
    def fields(self) -> dict[str, CollectorField]:
        return {name: block for name, block in self.blocks.items() if isinstance(block, CollectorField)}

    @property
    def drains(self) -> bool:
        return any(isinstance(each, b.DrainBackVessel) or getattr(each, "lift", None) for each in self.blocks.values())


def section_of(pipe: b.Pipe | b.Thermosiphon) -> float:
    """In m², of the trade size that will be built."""
    bore = pipe_size(pipe.diameter).diameter if pipe.diameter <= PIPES[-1].diameter else pipe.diameter
    return math.pi * bore**2 / 4


def fillings(plant: Diagram, wiring: Wiring, absent: frozenset[str]) -> list[Filling]:
    """Those that are closed. Fluid that meets the mains, a pool or a pit is not."""
    joined: UnionFind[str] = UnionFind()
    for circuit in wiring.circuits:
        joined.union(*circuit.ports, *(block_of(path) for path in circuit.ports if _is_shared(plant, path)))
    groups = defaultdict(list)
    for path in wiring.fluids:
        groups[joined[path]].append(path)
    open_ends = {joined[path] for circuit in wiring.circuits for path in circuit.sources}
    open_ends |= {joined[path] for path in wiring.fluids if _is_under_the_air(plant, path)}
    present = (
        [path for path in paths if absent.isdisjoint((path, block_of(path)))]
        for group, paths in groups.items()
        if group not in open_ends
    )
    return [_filling(plant, paths, wiring.fluids[paths[0]]) for paths in present if paths]


def _is_shared(plant: Diagram, path: str) -> bool:
    """Whether a port leads into a body of fluid that the block's other such ports reach too."""
    name, _, port = path.rpartition(".")
    if isinstance(block := plant[name], Store):
        return isinstance(fittings_of(block).get(port), b.Connection)
    return isinstance(block, b.BoreholeField)


def _is_under_the_air(plant: Diagram, path: str) -> bool:
    block = plant[block_of(path)]
    return isinstance(block, b.Pool) or (isinstance(block, b.PitStore) and _is_shared(plant, path))


def _filling(plant: Diagram, paths: list[str], fluid: b.Fluid) -> Filling:
    blocks = {name: plant[name] for name in map(block_of, paths)}
    leading = [name for kind in (CollectorField, b.Pump) for name, each in blocks.items() if isinstance(each, kind)]
    filling = Filling((leading or paths)[0], fluid, blocks, {}, [], [])
    area, drains = sum(field.total_area for field in filling.fields.values()), filling.drains
    for path in paths:
        name, _, port = path.rpartition(".")
        block = blocks[name]
        if drains and (isinstance(block, CollectorField) or getattr(block, "drains", False)):
            continue  # the drain-back vessel's volume includes it
        label = path if isinstance(block, Store) and not _is_shared(plant, path) else name
        if isinstance(block, b.Pipe | b.Thermosiphon):
            volume: float | None = block.length * section_of(block)
        elif isinstance(block, Store | b.DrainBackVessel) and label == name:
            volume = block.volume
        elif (volume := content_of(block, port)) is None:
            if isinstance(block, _SMALL) or not isinstance(block.declarations[port], Passage):
                continue
            (filling.assumed if area else filling.unknown).append(label)
            litres = next(each for kind, each in _PER_AREA if isinstance(block, kind))
            volume = litres / 1000 * (block.total_area if isinstance(block, CollectorField) else area)
        filling.volumes[label] = (volume or 0) + (0 if _is_shared(plant, path) else filling.volumes.get(label, 0))
    if not any(isinstance(block, b.Pipe | b.TwinPipe | b.Thermosiphon) for block in blocks.values()) and not drains:
        (filling.assumed if area else filling.unknown).append(PIPING)
        filling.volumes[PIPING] = _PIPING_PER_AREA / 1000 * area
    return filling
