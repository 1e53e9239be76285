"""What the editor can add: the bundled blocks, fittings and circuits, and the user's own blocks of the first plant."""

import inspect
from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple

from ... import blocks as b
from ...blocks.contract.errors import UnknownNameError, suggest
from ...blocks.contract.parameters import remade
from ...blocks.contract.ports import Inlet, Outlet, Passage, Port
from ...blocks.stores.fittings import Fitting
from .. import circuits
from ..wiring.diagram import Assembly, Diagram

_TARIFF = b.Profile.periods([(22, 6, 0.2)], otherwise=0.3)
_FIRST_VALUES: dict[type, dict[str, Any]] = {
    b.Collector: {"area": 5},
    b.SteadyCollector: {"area": 5},
    b.PVTCollector: {"area": 10},
    b.PVArray: {"area": 20},
    b.ParabolicTrough: {"area": 500},
    b.LinearFresnel: {"area": 500},
    b.StratifiedTank: {"volume": 0.3},
    b.MixedTank: {"volume": 0.3},
    b.OperatingExpensesTank: {"volume": 0.1, "coil_ua": 500},
    b.PitStore: {"volume": 10_000},
    b.LatentStore: {"volume": 10, "discharge_ua": 1000, "depth": 2.5},
    b.BoreholeField: {"depth": 100},
    b.Coil: {"ua": 500},
    b.Connection: {"inlet": 1, "outlet": 0},
    b.Mantle: {"ua": 300},
    b.Sensor: {"height": 0.5},
    b.Boiler: {"power": 10_000},
    b.HeatPump: {"capacity": 8000},
    b.AirSourceHeatPump: {"supply": 65},  # hot enough to charge a buffer for the taps
    b.AbsorptionMachine: {"capacity": 10_000},
    b.Pump: {"flow": 0.05},
    b.VariableSpeedPump: {"flow": 0.05},
    b.Pipe: {"length": 10},
    b.TwinPipe: {"length": 50},
    b.PlateExchanger: {"ua": 1000},
    b.Cooler: {"capacity": 10_000},
    b.Valve: {"kv": 2.5},
    b.DrainBackVessel: {"volume": 0.02},
    b.Building: {"ua": 180},
    b.SpaceHeating: {"ua": 150},
    b.Pool: {"area": 32},
    b.ProcessLoad: {"power": 10_000},
    b.Battery: {"capacity_kwh": 8},
    b.Grid: {"export_limit": 5000},
    b.CheapestHours: {"price": _TARIFF},
    b.Schedule: {"profile": b.Profile.periods([(6, 22, 1)])},
    b.Sine: {"mean": 10, "amplitude": 5},
    b.Formula: {"function": "a + b"},
}
"""Mostly for the parameters that have no default: a small plant's sizes, which the user then changes."""


class Entry(NamedTuple):
    family: str
    about: str
    make: Callable[..., Any]
    """That of a circuit takes the prefix of its blocks' names."""


def first_paragraph(docstring: str | None) -> str:
    return " ".join((docstring or "").strip().partition("\n\n")[0].split()).replace("`", "")


def _part(cls: type, name: str | None = None) -> Any:
    return cls(**_FIRST_VALUES.get(cls, {}), **({} if name is None else {"name": name}))


def _circuit(
    function: Callable[..., Assembly], parts: dict[str, type], sizes: dict[str, float], prefix: str
) -> Assembly:
    return function(*(_part(cls, prefix + name) for name, cls in parts.items()), prefix=prefix, **sizes)


@cache
def _bundled() -> dict[str, Entry]:
    entries = {}
    for name, cls in vars(b).items():
        if isinstance(cls, type) and issubclass(cls, b.Block | Fitting) and cls is not b.Block:
            family = "fittings" if issubclass(cls, Fitting) else cls.__module__.split(".")[-2]
            entries[name] = Entry(family, first_paragraph(inspect.getdoc(cls)), partial(_part, cls))
    collector, taps, house = {"collector": b.Collector}, {"taps": b.HotWaterDraw}, {"house": b.Building}
    offered: list[tuple[Any, dict[str, Any], dict[str, float]]] = [
        (circuits.pumped_loop, collector, {}),
        (circuits.thermosiphon_loop, collector, {}),
        (circuits.drain_back_loop, collector, {}),
        (circuits.direct_loop, {"collector": b.SteadyCollector}, {}),
        (circuits.large_field, collector, {}),
        (circuits.solar_preheater, {}, {"area": 5, "volume": 0.3}),
        (circuits.tap_line, taps, {}),
        (circuits.fresh_water_station, taps, {}),
        (circuits.ring_main, taps, {}),
        (circuits.disinfection_cycle, {}, {"volume": 0.3}),
        (circuits.heating_circuit, house, {}),
        (circuits.heat_pump_buffer, house | taps, {}),
    ]
    for function, parts, sizes in offered:
        make = partial(_circuit, function, parts, sizes)
        entries[function.__name__] = Entry("circuits", first_paragraph(inspect.getdoc(function)), make)
    return entries


class Palette:
    """A request names an entry, and never a class or a module."""

    def __init__(self, plant: Diagram | None = None) -> None:
        self.entries = dict(_bundled())
        for block in (node["block"] for node in plant.graph.nodes.values()) if plant else ():
            if getattr(b, (cls := type(block)).__name__, None) is not cls:
                entry = Entry("your own", first_paragraph(inspect.getdoc(cls)), partial(remade, block, {"name": None}))
                self.entries.setdefault(f"user:{cls.__name__}", entry)

    def __getitem__(self, kind: str) -> Entry:
        if kind not in self.entries:
            raise UnknownNameError(f"The palette has no '{kind}'. {suggest(kind, self.entries)}")
        return self.entries[kind]

    def for_page(self) -> list[dict[str, Any]]:
        return [
            {"kind": kind, "family": entry.family, "about": entry.about}
            | {"ways": [] if entry.family == "fittings" else list(ways_through(new_part(entry, Diagram(""))))}
            for kind, entry in self.entries.items()
        ]


def new_part(entry: Entry, plant: Diagram) -> Any:
    """A circuit's blocks get a prefix if the plant has one of their names."""
    if entry.family != "circuits":
        return entry.make()
    count, circuit = 1, entry.make("")
    while any(node["block"].name in plant.graph for node in circuit.graph.nodes.values()):
        circuit = entry.make(f"no{(count := count + 1)}_")
    return circuit


def ways_through(part: b.Block | Assembly) -> dict[str, tuple[Port, Port]]:
    """The inlet and the outlet of each way by which it can be put into a pipe, by the name of that way."""
    if isinstance(part, Assembly):
        return {"inlet": (part.inlet, part.outlet)} if {"inlet", "outlet"} <= part._exposed.keys() else {}
    ports = {name: (Port(part, name), each) for name, each in part.declarations.items()}
    ways = {name: (port, port) for name, (port, each) in ports.items() if isinstance(each, Passage)}
    inlets, outlets = ([port for port, each in ports.values() if isinstance(each, end)] for end in (Inlet, Outlet))
    return ways | ({inlets[0].name: (inlets[0], outlets[0])} if inlets and outlets else {})
