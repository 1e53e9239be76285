"""Which of a plant's parts are really there. Prices, drawings and tables all go by this.

A part of size 0 stays in the plant, so that every design has the same series. It is absent, and so is what serves
only absent parts. A part is a block, or a store's fitting by a name such as "tank.coil".
"""

from collections.abc import Collection, Iterable, Iterator
from itertools import product
from typing import TypeAlias
from weakref import WeakKeyDictionary

import networkx as nx

from ... import blocks as b
from ...blocks import AirSourceHeatPump, HeatPump
from ...blocks.collectors.aperture import Aperture
from ...blocks.contract.parameters import remade
from ...blocks.contract.ports import Passage
from ...blocks.controls.controllers import Controller
from ...blocks.heaters.ratings import read_ratings
from ...blocks.hydraulics.exchangers import TwoStreams
from ...blocks.stores.fittings import Fitting
from ...blocks.stores.tanks import Store, fittings_of
from ...solver.equations.wiring import PlantGraph
from .diagram import Diagram

Way: TypeAlias = tuple[str, str]
"""A way through a block: its name and a passage's, or "" for all its separate inlets and outlets together."""

_SIZES: dict[type, tuple[str, ...]] = {
    Aperture: ("area",),
    b.Boiler: ("power",),
    b.InlineHeater: ("power",),
    b.Element: ("power",),
    b.HeatPump: ("capacity",),
    b.AirSourceHeatPump: ("capacity", "backup_power"),  # its element heats even with no compressor
    b.Pump: ("flow",),
    b.Coil: ("ua",),
    b.Mantle: ("ua",),
    b.PlateExchanger: ("ua",),
    b.HeatExchanger: ("effectiveness",),
    b.HeatDump: ("effectiveness",),
    b.Battery: ("capacity_kwh",),
    b.ElectricVehicle: ("daily_kwh",),
}
_JUNCTIONS = (b.Tee, b.Mixer, b.Splitter, b.TemperingValve)
_PIPING = (b.Pump, b.Pipe, b.Valve, b.Thermosiphon, b.DrainBackVessel, b.HeatMeter, b.HeatDump, *_JUNCTIONS)
_ADD_ONS = (b.InlineHeater, b.HeatDump)
"""A circuit such as a ring main has its purpose without these."""
_STORES = (Store, b.BoreholeField, b.LatentStore)
_CONTROLS = (Controller, b.Formula, b.Schedule, b.Sine, b.DisinfectionTimer)
_OUTSIDE: Way = ("", "")
_SURVEYED: WeakKeyDictionary[Diagram, tuple[object, frozenset[str]]] = WeakKeyDictionary()


def parts_of(plant: Diagram) -> dict[str, b.Block | Fitting]:
    """Its blocks and their fittings, by name."""
    parts: dict[str, b.Block | Fitting] = {name: plant[name] for name in plant.graph}
    for name in plant.graph:
        if isinstance(plant[name], Store):
            parts |= {f"{name}.{port}": fitting for port, fitting in fittings_of(plant[name]).items()}
    return parts


def absent_parts(plant: Diagram) -> frozenset[str]:
    """Those of size 0, and the pipes, pumps, valves, coils, exchangers and controllers that serve only them.

    One costing asks ten times, so the answer is kept until the plant is wired further. Blocks do not change, and
    every other edit is made on a copy.
    """
    wiring = [(node["block"], len(node["given"])) for node in plant.graph.nodes.values()], plant.graph.size()
    if plant not in _SURVEYED or _SURVEYED[plant][0] != wiring:
        _SURVEYED[plant] = wiring, frozenset(_Survey(plant).absent)
    return _SURVEYED[plant][1]


def installed(plant: Diagram) -> PlantGraph:
    """The plant's graph without its absent parts. A pipe runs on where one of them stood in a working circuit.

    A node's `capped` holds the ports that have lost their pipe, each with whether fluid would leave by it.
    """
    survey, graph = _Survey(plant), plant.graph.copy()
    for source, target, key, edge in plant.graph.edges(keys=True, data=True):
        ends = (source, edge["source"]), (target, edge["target"])
        if edge["kind"] == "signal":
            if any(survey.lacks(*end) for end in ends):
                graph.remove_edge(source, target, key)
        elif any(way_of(plant, *end) in survey.unpiped for end in ends):
            graph.remove_edge(source, target, key)
            for (name, port), leaving in zip(ends, (True, False), strict=True):
                graph.nodes[name]["capped"] = {*graph.nodes[name].get("capped", ()), (port, leaving)}
    for way in sorted(survey.bridged):
        _bridge(graph, plant, way)
    graph.remove_nodes_from(survey.absent)
    for name, node in graph.nodes.items():
        if isinstance(store := node["block"], Store):
            elements = [port for port, each in store.fittings.items() if isinstance(each, b.Element)]
            if gone := {port for port in elements if survey.lacks(name, port)}:
                kept = {port: each for port, each in store.fittings.items() if port not in gone}
                node["block"] = remade(store, {"fittings": kept})
    return graph


def _bridge(graph: PlantGraph, plant: Diagram, way: Way) -> None:
    """Join the pipes on either side of a way."""
    name = way[0]
    into, out_of = (
        [pipe for pipe in edges(name, keys=True, data=True) if pipe[3]["kind"] == "fluid"]
        for edges in (graph.in_edges, graph.out_edges)
    )
    into = [pipe for pipe in into if way_of(plant, name, pipe[3]["target"]) == way]
    out_of = [pipe for pipe in out_of if way_of(plant, name, pipe[3]["source"]) == way]
    for (source, _, _, first), (_, target, _, second) in product(into, out_of):
        graph.add_edge(source, target, source=first["source"], target=second["target"], kind="fluid")
    graph.remove_edges_from([pipe[:3] for pipe in into + out_of])
    graph.nodes[name]["capped"] = {*graph.nodes[name].get("capped", ()), (way[1], True), (way[1], False)}


def _has_no_size(part: object) -> bool:
    sizes = next((names for kind, names in _SIZES.items() if isinstance(part, kind)), ())
    return bool(sizes) and all(getattr(part, name) == 0 for name in sizes)


def _takes_nothing(plant: Diagram, name: str) -> bool:
    """Whether it is a heat sink or a household of no power, which a number or a sine wave may give it."""
    if not isinstance(block := plant[name], b.HeatSink | b.Appliances):
        return False
    for source, _, edge in plant.graph.in_edges(name, data=True):
        if edge["target"] == "demand":
            return isinstance(wave := plant[source], b.Sine) and wave.mean == wave.amplitude == 0
    own = block.annual_kwh if isinstance(block, b.Appliances) and block.power is None else block.power
    return bool(plant.graph.nodes[name]["given"].get("demand", own) == 0)


def way_of(plant: Diagram, name: str, port: str) -> Way:
    return name, port if isinstance(plant[name].declarations[port], Passage) else ""


def flow_graph(plant: Diagram) -> "nx.MultiDiGraph[Way]":
    """The pipes between its ways. Unlike the solver's circuits, these can be had of an unfinished plant."""
    flow: nx.MultiDiGraph[Way] = nx.MultiDiGraph()
    for source, target, edge in plant.graph.edges(data=True):
        if edge["kind"] == "fluid":
            flow.add_edge(way_of(plant, source, edge["source"]), way_of(plant, target, edge["target"]))
    return flow


class _Survey:
    """Follows the parts of size 0 along the pipes and the wires."""

    def __init__(self, plant: Diagram) -> None:
        self._plant = plant
        self.absent = {name for name, part in parts_of(plant).items() if _has_no_size(part)}
        self.absent |= {name for name in plant.graph if _takes_nothing(plant, name)}
        self.unpiped: set[Way] = set()
        """The ways that go with their pipes."""
        self.bridged: set[Way] = set()
        """The ways through absent parts in circuits that are still there."""
        if not self.absent:
            return
        self._flow = flow_graph(plant)
        whole = self._flow.copy()
        for kind in (Aperture, b.Pump):
            self._drop_branches_of(kind)
        while idle := [way for ways in self._circuits(self._flow) if self._is_idle(ways, whole) for way in ways]:
            self._drop(idle)
        for way in self._flow:
            if self._is(way, _JUNCTIONS) and whole.degree(way) > self._flow.degree(way) == 2:
                self.absent.add(way[0])
        self.bridged = {way for way in self._flow if self.lacks(*way)}
        self._drop_controls()

    def lacks(self, name: str, port: str) -> bool:
        """Whether a port belongs to an absent block or fitting."""
        fitting = f"{name}.{port.partition('.')[0]}"
        return not self.absent.isdisjoint((name, fitting, fitting.removesuffix("_enable")))

    def _is(self, way: Way, kinds: type | tuple[type, ...]) -> bool:
        return isinstance(self._plant[way[0]], kinds)

    def _circuits(self, ways: Iterable[Way]) -> list[set[Way]]:
        return list(nx.weakly_connected_components(self._flow.subgraph(ways)))

    def _served(self, ways: Iterable[Way]) -> list[Way]:
        """The ways that give or take heat, or water."""
        return [way for way in ways if not self.lacks(*way) and not self._is(way, _PIPING)]

    def _are_passive(self, ways: Iterable[Way]) -> bool:
        return all(self._is(way, (*_STORES, TwoStreams)) for way in ways)

    def _drop_branches_of(self, kind: type) -> None:
        """Drop the pipes whose fluid must all pass absent parts of this kind, unless other equipment needs them."""
        stops = {way for way in self._flow if self._is(way, kind) and self.lacks(*way)}
        circuits = self._circuits(self._flow)
        for ways in self._circuits(self._passable(()) - self._passable(stops)):
            served = self._served(ways)
            # Water still passes a collector of no area, and may carry a store's heat on to the rest of its circuit.
            if not served or (self._are_passive(served) and (kind is b.Pump or ways in circuits)):
                self._drop(ways)

    def _passable(self, stops: Collection[Way]) -> set[Way]:
        """The ways that lie on a loop, or between two open ends, when the fluid cannot pass these stops."""
        flow = self._flow.copy()
        flow.add_edges_from((_OUTSIDE, way) for way in self._flow if not self._flow.in_degree(way))
        flow.add_edges_from((way, _OUTSIDE) for way in self._flow if not self._flow.out_degree(way))
        flow.remove_nodes_from(stops)
        return {way for ways in nx.strongly_connected_components(flow) if len(ways) > 1 for way in ways} - {_OUTSIDE}

    def _is_idle(self, ways: set[Way], whole: "nx.MultiDiGraph[Way]") -> bool:
        """Whether a circuit has lost a part, and now only leads from a store or an exchanger back to it."""
        served = self._served(ways)
        gone = [way for way in ways if self.lacks(*way) and not self._is(way, _ADD_ONS)]
        has_lost = bool(gone) or any(whole.degree(way) > self._flow.degree(way) for way in ways)
        return has_lost and len({name for name, _ in served}) < 2 and self._are_passive(served)

    def _drop(self, ways: Collection[Way]) -> None:
        """A store stays, and loses only its fitting."""
        self.absent |= {".".join(way) if self._is(way, _STORES) else way[0] for way in ways}
        self.unpiped.update(ways)
        self._flow.remove_nodes_from(ways)

    def _drop_controls(self) -> None:
        plant = self._plant
        photovoltaics = {name for name in plant.graph if isinstance(plant[name], b.PVArray | b.PVTCollector)}
        for name in (name for name in plant.graph if isinstance(plant[name], _CONTROLS)):
            commanded = list(self._commanded(name, {name}))
            awaits_pv = isinstance(plant[name], b.SurplusController) and photovoltaics and photovoltaics <= self.absent
            if awaits_pv or (commanded and all(self.lacks(*each) for each in commanded)):
                self.absent.add(name)

    def _commanded(self, name: str, seen: set[str]) -> Iterator[tuple[str, str]]:
        """The inputs that a controller's signals end at, beyond any other controllers."""
        for _, target, edge in self._plant.graph.out_edges(name, data=True):
            if not isinstance(self._plant[target], _CONTROLS):
                yield target, edge["target"]
            elif target not in seen:
                seen.add(target)
                yield from self._commanded(target, seen)


def first_rated_heat(part: object) -> float | None:
    """The size of a heat pump that was given no `capacity`, in W."""
    if isinstance(part, AirSourceHeatPump):
        return part._points()[0].heat
    return read_ratings(part.ratings, "BW")[0].heat if isinstance(part, HeatPump) and part.ratings else None
