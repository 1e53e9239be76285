"""Wiring: blocks and their connections, kept in a networkx graph."""

from __future__ import annotations

import copy
from collections import Counter
from itertools import pairwise
from numbers import Real
from typing import Any, Self, TypeAlias

import attrs
import networkx as nx

from ...blocks.contract.arguments import number
from ...blocks.contract.block import Block, is_source
from ...blocks.contract.errors import InputError, UnknownNameError, WiringError, suggest
from ...blocks.contract.parameters import remade
from ...blocks.contract.ports import FluidPort, Inlet, Input, Outlet, Port, Signal
from ...blocks.inputs.profiles import Profile
from .connections import not_a_part, not_a_signal, require_fit, require_signal_input
from .profile_units import converted_for, require_converted

Part: TypeAlias = "Block | Port | Assembly"
"""A fluid port; or a block or an assembly, if it has only one way in and one way out."""

UNNAMED = "plant"
"""The name of a plant that was given none."""


class Diagram:
    """What plants and assemblies share.

    A node of `graph` is a block's name, and holds the `block` and, in `given`, the numbers and profiles fed to its
    inputs. An edge holds the names of its `source` and `target` ports and its `kind`, "fluid" or "signal".
    """

    def __init__(self, name: str) -> None:
        self.name = name
        self.graph: nx.MultiDiGraph[str] = nx.MultiDiGraph()
        self._names: dict[Block, str] = {}
        self._numbering: Counter[str] = Counter()
        self._assemblies: set[Assembly] = set()

    def add(self, *parts: Block | Assembly) -> None:
        """Add blocks that have no connections, such as PV. Other blocks are added when they are wired."""
        for part in parts:
            if isinstance(part, Assembly):
                self._add_assembly(part)
            elif not isinstance(part, Block):
                raise WiringError(not_a_part(part))
            elif part not in self._names:
                self._add_block(part, self._new_name(part), {})

    def chain(self, *parts: Part) -> None:
        """Connect the outlet of each part to the inlet of the next, in the direction of flow.

        A part is a fluid port, such as `tank.coil`. It can also be a block or an assembly that has only one inlet and
        one outlet.
        """
        if len(parts) < 2:
            raise WiringError("chain() needs at least two parts, each as an argument of its own.")
        for upstream, downstream in pairwise(parts):
            self._join(self._way(upstream, leaving=True), self._way(downstream, leaving=False), "fluid")

    def loop(self, *parts: Part) -> None:
        """Connect the parts as `chain` does, and close the circuit from the last part back to the first."""
        if not parts:
            raise WiringError("loop() needs the parts of the circuit.")
        self.chain(*parts, parts[0])

    def connect(self, source: Port | Profile | float, *targets: Port) -> None:
        """Connect a signal, a constant or a profile to one or more inputs.

        Args:
            source: A signal such as `tank.top` or `collector.stream.t_out`, a number, or a `Profile`
            targets: The inputs, such as `pump.speed`. Each input can have only one source.
        """
        if not targets:
            raise WiringError(f"connect() needs the input that {source} is to feed.")
        for target in targets:
            if not isinstance(target, Port):
                raise WiringError(not_a_signal(target, "input", Input))
            if isinstance(source, Port):
                require_converted(source, target)
                self._join(source, target, "signal")
            elif isinstance(source, Profile | Real):
                value = source if isinstance(source, Profile) else number(f"The value fed to {target}", float(source))
                require_signal_input(target, None, "")
                value = converted_for(target, value) if isinstance(value, Profile) else value
                self.graph.nodes[self._free_target(target)]["given"][target.name] = value
            else:
                raise WiringError(not_a_signal(source, "signal", Signal))

    def __getitem__(self, name: str) -> Any:
        """Return the block that has this name."""
        if name not in self.graph:
            raise UnknownNameError(f"{self.name} has no block '{name}'. {suggest(name, self.graph)}")
        return self.graph.nodes[name]["block"]

    def copy(self) -> Self:
        """Return a copy with the same blocks. Wiring that you add to the copy does not change the original."""
        twin = copy.copy(self)
        twin.graph, twin._names, twin._assemblies = (self.graph.copy(), dict(self._names), set(self._assemblies))
        twin._numbering = self._numbering.copy()
        for node in twin.graph.nodes.values():
            node["given"] = dict(node["given"])
        return twin

    def changed(self, block: str | Block, /, **parameters: Any) -> Self:
        """Return a copy in which one block has other parameters, as in `plant.changed("collector", area=8)`.

        Args:
            block: The block, its name, or the name of a fitting such as "tank.coil"
            parameters: The new values. All other parameters keep theirs.
        """
        store, _, fitting = str(block).rpartition(".")
        if block not in self.graph and store in self.graph and fitting in getattr(self[store], "fittings", ()):
            fittings = self[store].fittings
            return self.changed(store, fittings=fittings | {fitting: remade(fittings[fitting], parameters)})
        return self.replaced(block, remade(self[name_in(self, block)], parameters))

    def replaced(self, block: str | Block, new: Block, /) -> Self:
        """Return a copy in which a new block takes over the name and the connections of an old one.

        Args:
            block: The old block, or its name
            new: The new block. It must have the ports that are wired.
        """
        name, twin = name_in(self, block), self.copy()
        if not isinstance(new, Block):
            raise WiringError(not_a_part(new))
        if self._names.get(new, name) != name:
            raise WiringError(f"The new block is in {self.name} already, as {self._names[new]}. Make another.")
        del twin._names[twin[name]]
        twin._names[new], twin.graph.nodes[name]["block"] = name, new
        for port in self.graph.nodes[name]["given"]:
            require_signal_input(twin._port(name, port), None, "")
        for source, target, edge in [*twin.graph.in_edges(name, data=True), *twin.graph.out_edges(name, data=True)]:
            ends = (
                twin._port(source, edge["source"], edge["kind"], leaving=True),
                twin._port(target, edge["target"], edge["kind"]),
            )
            require_fit(*ends, edge["kind"])
            edge["source"], edge["target"] = ends[0].path, ends[1].path
        return twin

    def __repr__(self) -> str:
        lines = [f"{type(self).__name__} '{self.name}'"]
        lines += [f"  {name} = {self[name]!r}" for name in self.graph]
        for kind, arrow in (("fluid", "->"), ("signal", "~>")):
            edges = [(a, b, edge) for a, b, edge in self.graph.edges(data=True) if edge["kind"] == kind]
            lines += [f"  {a}.{edge['source']} {arrow} {b}.{edge['target']}" for a, b, edge in edges]
        for name, node in self.graph.nodes.items():
            lines += [f"  {value!r} ~> {name}.{port}" for port, value in node["given"].items()]
        return "\n".join(lines)

    def _port(self, name: str, path: str, kind: str = "signal", *, leaving: bool = False) -> Port:
        """A wired port, found again on a new block. A block with one way through may call it what it likes."""
        block, (port, _, quantity) = self[name], path.partition(".")
        if port not in block.declarations and (kind == "fluid" or quantity):
            ways = _ways(_ports_of(block), leaving)
            port = ways[0].name if len(ways) == 1 else port
        if port not in block.declarations:
            raise WiringError(
                f"{name}.{port} is wired, but {block!r} has no such port. {suggest(port, block.declarations)}"
            )
        return Port(block, port, quantity or None)

    def _way(self, part: Part, *, leaving: bool) -> Port:
        """The port by which fluid is to leave, or to enter, a part."""
        if isinstance(part, Block):
            ports = [
                name
                for name, each in part.declarations.items()
                if isinstance(each, Outlet if leaving else Inlet) and each.interchangeable
            ]
            if ports:
                self.add(part)
                edges = (self.graph.out_edges if leaving else self.graph.in_edges)(self._names[part], data=True)
                used = {edge["source" if leaving else "target"] for _, _, edge in edges}
                if used.issuperset(ports):
                    raise WiringError(
                        f"All {len(ports)} branches of {self._names[part]} are wired. Raise its `branches`."
                    )
                return Port(part, next(name for name in ports if name not in used))
        return _fluid_port(part, leaving=leaving)

    def _new_name(self, block: Block) -> str:
        if block.name is not None:
            return block.name
        name = block.label
        while name in self.graph:
            self._numbering[block.label] += 1
            name = f"{block.label}_{self._numbering[block.label] + 1}"
        return name

    def _add_block(self, block: Block, name: str, given: dict[str, Any]) -> None:
        if name in self.graph:
            raise WiringError(
                f"Two blocks are named '{name}'. Give each block and assembly a name of its own, "
                "and each ready-made circuit a prefix."
            )
        if block in self._names:
            raise WiringError(f"One block is used both as {self._names[block]} and as {name}. Make one for each place.")
        if not name.strip():
            raise InputError(f"{type(block).__name__}: its name is empty.")
        self._names[block] = name
        self.graph.add_node(name, block=block, given=dict(given))

    def _add_assembly(self, assembly: Assembly) -> None:
        if assembly in self._assemblies:
            return
        names = {}
        for name, node in assembly.graph.nodes.items():
            block = node["block"]
            if assembly._qualifies_names:
                self._add_block(block, f"{assembly.name}.{name}", node["given"])
            elif "." in name and name != block.name:  # it came from an assembly that qualifies its names
                self._add_block(block, name, node["given"])
            else:  # the caller may have made the block, and wired its other ports already
                self.add(block)
                for port, value in node["given"].items():
                    self.connect(value, Port(block, port))
            names[name] = self._names[block]
        for source, target, edge in assembly.graph.edges(data=True):
            if not assembly._qualifies_names:
                self._free_target(Port(self[names[target]], edge["target"]))
            self.graph.add_edge(names[source], names[target], **edge)
        self._assemblies |= {assembly, *assembly._assemblies}
        assembly._in_use = True

    def _owner(self, port: Port) -> str:
        self.add(port.block if port.assembly is None else port.assembly)
        return self._names[port.block]

    def _free_target(self, port: Port) -> str:
        name = self._owner(port)
        feeds = [
            f"{a}.{edge['source']}"
            for a, edges in self.graph.pred[name].items()
            for edge in edges.values()
            if edge["target"] == port.name
        ]
        feeds += [value for key, value in self.graph.nodes[name]["given"].items() if key == port.name]
        if feeds:
            remedy = (
                "Join two flows with a Mixer."
                if isinstance(port.declaration, FluidPort)
                else "Combine signals with a Formula."
            )
            raise WiringError(f"{name}.{port.name} is fed already, by {feeds[0]}. {remedy}")
        return name

    def _join(self, source: Port, target: Port, kind: str) -> None:
        require_fit(source, target, kind)
        source_name, target_name = self._owner(source), self._free_target(target)
        if kind == "fluid" and not (isinstance(source.declaration, Outlet) and is_source(source.block)):
            for _, fed, edge in self.graph.out_edges(source_name, data=True):
                if edge["source"] == source.name:
                    where = f"{source_name}.{source.name} flows to {fed}.{edge['target']} already"
                    raise WiringError(f"{where}. Divide a flow with a Splitter or a Tee.")
        self.graph.add_edge(source_name, target_name, source=source.path, target=target.name, kind=kind)


class Assembly(Diagram):
    """A group of wired blocks that has ports of its own, so that a plant can use it like one block.

    Wire its blocks as in a plant, and choose its ports with `expose`. Each port is then an attribute of the assembly.
    Finish the assembly before you wire it into a plant.

    Args:
        name: In a plant, its blocks are named "name.block"

    Attributes:
        name: The name of the assembly
        graph: Its blocks and connections, as a networkx graph
    """

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._exposed: dict[str, tuple[str, str]] = {}
        self._in_use = False
        self._qualifies_names = True

    def expose(self, **ports: Port) -> None:
        """Make ports of its blocks available as ports of the assembly, as in `expose(inlet=pump.stream)`.

        `chain` and `loop` use the ports named `inlet` and `outlet` when they are given the assembly itself.
        """
        for name, port in ports.items():
            if not isinstance(port, Port):
                raise WiringError(f"{self.name} can expose only ports, such as pump.stream, not {port!r}.")
            if hasattr(type(self), name) or name in vars(self):
                raise WiringError(f"{self.name} cannot call a port '{name}', which is one of its own attributes.")
            self._exposed = self._exposed | {name: (self._owner(port), port.path)}

    def add(self, *parts: Block | Assembly) -> None:
        """Add blocks that have no connections, such as PV. Other blocks are added when they are wired."""
        if self._in_use:
            raise WiringError(f"{self.name} is in a plant already. Finish an assembly before you wire it in.")
        super().add(*parts)

    def copy(self, name: str | None = None) -> Self:
        """Return a copy with blocks of its own. Give it a new `name` to use both in the same plant."""
        twin = super().copy()
        twin.name, twin._in_use, twin._assemblies, twin._names = name or self.name, False, set(), {}
        twin._qualifies_names |= name is not None
        for inner, node in twin.graph.nodes.items():
            node["block"] = copy.copy(node["block"])
            twin._names[node["block"]] = inner
        return twin

    def __getattr__(self, name: str) -> Port:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._exposed:
            raise UnknownNameError(f"{self.name} has no port '{name}'. {suggest(name, self._exposed)}")
        return attrs.evolve(self._port(*self._exposed[name]), assembly=self)

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._exposed})


def open_assembly(name: str) -> Assembly:
    """An assembly whose blocks keep their own names in a plant."""
    assembly = Assembly(name)
    assembly._qualifies_names = False
    return assembly


def name_in(diagram: Diagram, block: str | Block) -> str:
    """The name of one of its blocks, given as itself or by that name."""
    name = diagram._names.get(block) if isinstance(block, Block) else block
    if name is None:
        raise UnknownNameError(
            f"{block!r} is not in {diagram.name}. Give the block's name: {', '.join(diagram.graph)}."
        )
    diagram[name]  # refuses an unknown name
    return name


def path_in(diagram: Diagram, port: Port) -> str:
    """A port as a result names it. A block that is not in the diagram goes by its label."""
    return f"{diagram._names.get(port.block) or port.block.label}.{port.path}"


def _ports_of(part: Block | Assembly) -> dict[str, Port]:
    """Of a block, only the fluid ports."""
    if isinstance(part, Assembly):
        return {name: getattr(part, name) for name in part._exposed}
    return {name: Port(part, name) for name, each in part.declarations.items() if isinstance(each, FluidPort)}


def _ways(ports: dict[str, Port], leaving: bool) -> list[Port]:
    """The ports by which fluid can leave, or enter."""
    fluid = [port for port in ports.values() if isinstance(port.declaration, FluidPort) and not port.quantity]
    return [port for port in fluid if not isinstance(port.declaration, Inlet if leaving else Outlet)]


def _fluid_port(part: Part, *, leaving: bool) -> Port:
    if isinstance(part, Port):
        return part
    if not isinstance(part, Block | Assembly):
        raise WiringError(not_a_part(part))
    ports, label = _ports_of(part), part.label if isinstance(part, Block) else part.name
    ways, end = _ways(ports, leaving), "outlet" if leaving else "inlet"
    if isinstance(part, Assembly) and ports.get(end) in ways:
        return ports[end]
    if len(ways) == 1:
        return ways[0]
    if ways:
        names = " or ".join(f"{label}.{name}" for name, port in ports.items() if port in ways)
        raise WiringError(f"{label} has more than one {end}. Say which you mean: {names}.")
    if _ways(ports, not leaving):
        raise WiringError(f"{label} has no {end}, so it belongs at the {'end' if leaving else 'start'} of a chain().")
    raise WiringError(f"No fluid passes through {label}. Wire its signals with connect().")
