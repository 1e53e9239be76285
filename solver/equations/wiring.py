"""Reads a plant's graph: checks that no port is loose, and finds the circuits and their fluids.

A node has its `block`, and in `given` the numbers and profiles that feed its inputs. An edge has the `source`
and `target` ports' names, and a `kind` of "fluid" or "signal".
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from networkx.utils import UnionFind

from ...blocks.contract.block import Block, is_source
from ...blocks.contract.errors import WiringError
from ...blocks.contract.fluids import WATER, Fluid, bundled_curve
from ...blocks.contract.ports import FluidPort, Inlet, Input, Outlet, Output, Passage, State
from ...blocks.contract.setup import End, Wired
from ..limits import MAX_BLOCKS, require_at_most
from .pipework import OUTSIDE

if TYPE_CHECKING:
    from networkx import MultiDiGraph

PlantGraph: TypeAlias = "MultiDiGraph[str]"

Balance: TypeAlias = tuple[tuple[str, ...], tuple[str, ...]]
"""The ports on one side, whose flows add up to those of the ports on the other."""


class Circuit(NamedTuple):
    """Fluid ports that share their fluid, each as "block.port"."""

    ports: tuple[str, ...]
    balances: tuple[Balance, ...]
    sources: tuple[str, ...]
    label: str


class Wiring:
    def __init__(self, graph: PlantGraph) -> None:
        if not graph:
            raise WiringError("The plant is empty. Wire some blocks with loop(), chain() or connect().")
        require_at_most(len(graph), MAX_BLOCKS, "blocks", "Lump equal parts into one.")
        self.graph = graph
        self.blocks: dict[str, Block] = dict(graph.nodes(data="block"))  # type: ignore[arg-type]
        self.given: dict[str, Any] = {
            f"{name}.{port}": value
            for name, data in graph.nodes.items()
            for port, value in data.get("given", {}).items()
        }
        self.upstream: dict[str, str] = {}
        """The outlet that feeds each inlet, and the signal that feeds each input."""
        self._downstream: dict[str, list[str]] = defaultdict(list)
        for source, target, edge in graph.edges(data=True):
            outlet, inlet = f"{source}.{edge['source']}", f"{target}.{edge['target']}"
            self.upstream[inlet] = outlet
            if edge["kind"] == "fluid":
                self._downstream[outlet].append(inlet)
        self._ports = self._wired_fluid_ports()
        self.circuits = self._find_circuits()
        self.fluids: dict[str, Fluid] = {}
        """The fluid at each port that is in a circuit."""
        for circuit in self.circuits:
            self.fluids |= dict.fromkeys(circuit.ports, self._fluid_of(circuit))

    def served_temperatures(self, path: str) -> list[str]:
        """The stores and sources in a port's circuit, and in those one exchanger away; failing any, its own inlet."""
        (own,) = (circuit for circuit in self.circuits if path in circuit.ports)
        stores = {name: sensor for name, block in self.blocks.items() if (sensor := _store_sensor(block))}
        bridges = set(map(block_of, own.ports)) - stores.keys()
        near = [circuit for circuit in self.circuits if not bridges.isdisjoint(map(block_of, circuit.ports))]
        served = [f"{name}.{stores[name]}" for each in near for name in map(block_of, each.ports) if name in stores]
        served += [f"{source}.t_out" for each in near for source in each.sources]
        return list(dict.fromkeys(served)) or [f"{path}.t_in"]

    def owner(self, path: str) -> str:
        """The block of a signal, or of a fluid port's quantity."""
        return block_of(block_of(path) if block_of(path) in self.fluids else path)

    def nearest(self, path: str, candidates: Collection[str]) -> list[str]:
        """Those of these ports that are in series with this one; failing any, those in its circuit."""
        series, waiting = {path}, [path]
        while waiting:
            port = waiting.pop()
            if port == path or isinstance(self._ports[port], Passage):
                found = {*self._downstream.get(port, ()), self.upstream.get(port, port)} - series
                series |= found
                waiting += found
        (circuit,) = (each.ports for each in self.circuits if path in each.ports)
        passages = [each for each in circuit if each in series and isinstance(self._ports[each], Passage)]
        return [each for each in passages if each in candidates] or [each for each in circuit if each in candidates]

    def following(self) -> dict[str, list[str]]:
        """For each port, those that its fluid passes next. An open circuit is closed through `OUTSIDE`."""
        outlets: dict[str, list[str]] = defaultdict(list)
        for path, declared in self._ports.items():
            if isinstance(declared, Outlet):
                outlets[block_of(path)].append(path)
        ways = {path: self._downstream.get(path) or outlets.get(block_of(path), [OUTSIDE]) for path in self._ports}
        return ways | {OUTSIDE: [path for circuit in self.circuits for path in circuit.sources]}

    def _wired_fluid_ports(self) -> dict[str, FluidPort]:
        if loose := [f"{each.problem} {each.remedy}" for each in loose_ends(self.graph)]:
            raise WiringError("\n".join(loose[:10] + [f"... and {len(loose) - 10} more."] * (len(loose) > 10)))
        return {
            path: declared
            for name, block in self.blocks.items()
            for port, declared in block.declarations.items()
            if isinstance(declared, FluidPort)
            and ((path := f"{name}.{port}") in self.upstream or path in self._downstream)
        }

    def _find_circuits(self) -> list[Circuit]:
        junctions: dict[str, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
        for path, declared in self._ports.items():
            if not isinstance(declared, Passage):
                junctions[block_of(path)][isinstance(declared, Outlet)].append(path)
        balances: list[Balance] = [((outlet,), tuple(inlets)) for outlet, inlets in self._downstream.items()]
        balances += [(tuple(ins), tuple(outs)) for ins, outs in junctions.values() if ins and outs]
        sinks = {path for ins, outs in junctions.values() if not outs for path in ins}

        groups: UnionFind[str] = UnionFind()
        for left, right in balances:
            groups.union(*left, *right)
        members: dict[str, tuple[list[str], list[Balance]]] = defaultdict(lambda: ([], []))
        for path in self._ports:
            members[groups[path]][0].append(path)
        for balance in balances:
            members[groups[balance[0][0]]][1].append(balance)
        return [self._circuit(ports, own, sinks) for ports, own in members.values()]

    def _circuit(self, ports: list[str], balances: list[Balance], sinks: set[str]) -> Circuit:
        outlets = [path for path in ports if isinstance(self._ports[path], Outlet)]
        sources = tuple(path for path in outlets if is_source(self.blocks[block_of(path)]))
        label = self._label(sources[0] if sources else ports[0], ports)
        if sources and sinks.isdisjoint(ports):
            raise WiringError(
                f"Water enters the circuit through {label} but never leaves. End it in a draw or a Drain."
            )
        if not sources and not sinks.isdisjoint(ports):
            raise WiringError(f"Water leaves the circuit through {label} but never enters. Start it from Mains.")
        # In a closed circuit the last balance follows from the others.
        return Circuit(tuple(ports), tuple(balances if sources else balances[:-1]), sources, label)

    def _label(self, first: str, ports: list[str]) -> str:
        """The circuit as the user would say it: its parts in the order that the fluid meets them."""
        route = [first]
        while len(route) < 8 and (following := self._downstream.get(route[-1])) and following[0] not in route:
            route.append(following[0])
        route += [path for path in ports if path not in route]
        names = list(dict.fromkeys(map(self._short_name, route)))
        return " -> ".join(names[:8] + ["..."] * (len(names) > 8))

    def _short_name(self, path: str) -> str:
        name = block_of(path)
        passages = sum(isinstance(port, Passage) for port in self.blocks[name].declarations.values())
        return path if passages > 1 else name

    def _fluid_of(self, circuit: Circuit) -> Fluid:
        named: dict[Fluid, str] = {}
        by_curve: dict[object, tuple[Fluid, str]] = {}  # fluids that differ only in that curve count as equal
        for path in circuit.ports:
            parameter = self._ports[path].fluid
            if parameter and (fluid := getattr(self.blocks[block_of(path)], parameter)) is not None:
                named.setdefault(fluid, path)
                by_curve.setdefault(fluid.viscosity_curve, (fluid, path))
        if len(named) > 1:
            clash = " and ".join(
                f"{path} holds {fluid.name} ({fluid.heat_capacity:g} J/kg·K)" for fluid, path in named.items()
            )
            raise WiringError(
                f"The circuit through {circuit.label} has more than one fluid: {clash}. "
                "Give them the same fluid, or part them with a heat exchanger or a coil."
            )
        if len(by_curve) > 1:
            own = {
                path: x
                for x, path in by_curve.values()
                if x.viscosity_curve not in (WATER.viscosity_curve, bundled_curve(x))
            }
            if len(own) > 1:
                paths = " and ".join(own)
                raise WiringError(
                    f"The fluids of {paths} share a circuit, but not a viscosity_curve. Give them the same."
                )
            return next(iter(own.values() or named))
        return next(iter(named), WATER)


class LooseEnd(NamedTuple):
    path: str
    problem: str
    remedy: str


def loose_ends(graph: PlantGraph) -> Iterator[LooseEnd]:
    """The ports that must still be wired before the plant can run."""
    for name in graph:
        for port, leaving in loose_ports(graph, name):
            is_input = isinstance(graph.nodes[name]["block"].declarations[port], Input)
            yield _unwired(f"{name}.{port}") if is_input else unpiped(f"{name}.{port}", leaving=leaving)


def loose_ports(graph: PlantGraph, name: str) -> Iterator[tuple[str, bool]]:
    """Those of one block, each with whether fluid would leave by it."""
    node = graph.nodes[name]
    fed = {edge["target"] for edges in graph.pred[name].values() for edge in edges.values()}
    drained = {e["source"] for edges in graph.succ[name].values() for e in edges.values() if e["kind"] == "fluid"}
    fed.update(node.get("given", ()))
    for port, declared in node["block"].declarations.items():
        if isinstance(declared, FluidPort) and (not declared.optional or port in fed or port in drained):
            if port not in fed and not isinstance(declared, Outlet):
                yield port, False
            if port not in drained and not isinstance(declared, Inlet):
                yield port, True
        elif isinstance(declared, Input) and declared.default is None and port not in fed:
            yield port, False


def unpiped(path: str, *, leaving: bool) -> LooseEnd:
    if leaving:
        remedy = "Close its loop(), or chain() it to a draw or a Drain."
        return LooseEnd(path, f"The outflow of {path} goes nowhere.", remedy)
    return LooseEnd(path, f"Nothing flows into {path}.", "Close the circuit with loop(), or chain() it from Mains.")


def _store_sensor(block: Block) -> str | None:
    """The port that tells how hot a store is: `top`, or the one `temperature` of a mixed body such as a pool."""
    for name in ("top", "temperature"):
        port = block.declarations.get(name)
        if isinstance(port, Output | State) and port.unit == "°C" and getattr(port, "size", None) is None:
            return name
    return None


class _WiredInPlant(Wired):
    def __init__(self, graph: PlantGraph, name: str) -> None:
        super().__init__(graph.nodes[name].get("given", ()))
        ports = graph.nodes[name]["block"].declarations
        read = (edge["source"] for edges in graph.succ[name].values() for edge in edges.values())
        self.update(port for port in read if not isinstance(ports.get(port), Input))  # others may read an unfed input
        self.update(edge["target"] for edges in graph.pred[name].values() for edge in edges.values())
        self.name, self._graph = name, graph

    def next_to(self, name: str, port: str, *, upstream: bool) -> list[End]:
        graph, (near_end, far_end) = self._graph, ("target", "source") if upstream else ("source", "target")
        neighbours = (graph.pred if upstream else graph.succ)[name]
        ends = [(far, e[far_end]) for far, edges in neighbours.items() for e in edges.values() if e[near_end] == port]
        return [End(far, graph.nodes[far]["block"], its_port) for far, its_port in ends]

    def is_fed(self, name: str, port: str) -> bool:
        return port in wired_ports(self._graph, name)


def wired_ports(graph: PlantGraph, name: str) -> Wired:
    """A block's inputs that are fed, its outputs that are read, and its fluid ports that are piped."""
    return _WiredInPlant(graph, name)


def _unwired(path: str) -> LooseEnd:
    return LooseEnd(path, f"The input {path} is not wired.", f"Feed it with plant.connect(source, {path}).")


def not_wired(path: str) -> str:
    return " ".join(_unwired(path)[1:])


def block_of(path: str) -> str:
    return path.rpartition(".")[0]
