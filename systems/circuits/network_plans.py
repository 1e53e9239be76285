"""The plan of a heat network: its trenches as a tree from the source, and its houses."""

from __future__ import annotations

import math
import warnings
from collections import Counter
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any, NamedTuple, TypeAlias

import networkx as nx

from ...blocks.contract.arguments import number
from ...blocks.contract.block import Block
from ...blocks.contract.errors import InputError, PlantWarning, suggest
from ..wiring.diagram import Assembly
from .network_columns import Tabular, located, node_name, read_attributes, read_rows, warn_of_unread_attributes

House: TypeAlias = Mapping[str, Any] | Assembly | Block

_OF_PIPES = ("length", "diameter", "dn", "outer_diameter", "wall", "insulation", "conductivity", "depth", "roughness")
_OF_HOUSES = ("ua", "annual_kwh", "people", "daily", "pattern")
_OF_NODES = ("x", "y", *_OF_HOUSES)
_SHORTEST = 0.1  # m; a length from coordinates in degrees is below this
_LEAST_STRAIGHT = 0.05  # of the trenches' length; coordinates in degrees or km give far less


class Trench(NamedTuple):
    near: str
    far: str
    values: dict[str, Any]
    place: str
    """Where the user gave it, such as a file and its line."""


class Plan(NamedTuple):
    source: str
    trenches: list[Trench]
    """Each comes after the one that feeds it."""
    houses: dict[str, tuple[House, str]]
    """By node, each with its place."""
    positions: dict[str, tuple[float, float]]


class _Node(NamedTuple):
    name: str
    given: House
    place: str


def read_plan(pipes: Tabular | nx.Graph[Any], houses: Any, source: object, length: object, decimal: str | None) -> Plan:
    """`length` is that of the trenches that give none, or None to take it from the positions."""
    trenches, nodes = _of_graph(pipes) if isinstance(pipes, nx.Graph) else _of_table(pipes, decimal)
    graph = _without_loops(trenches)
    is_directed = not isinstance(pipes, nx.Graph) or pipes.is_directed()
    root = _source(graph, trenches if is_directed else [], source)
    trenches = _outward(graph, trenches, root)
    ends = [trench.far for trench in trenches if graph.degree[trench.far] == 1]

    plan = Plan(root, trenches, {}, {})
    for node in (*nodes, *_of_houses(houses, ends, decimal)):
        with located(node.place):
            _enter(plan, graph, node)
    for trench in trenches:
        with located(trench.place):
            if graph.degree[trench.far] == 1 and trench.far not in plan.houses:
                raise InputError(
                    f"the pipe from '{trench.near}' ends at '{trench.far}', which has no house. "
                    "Give that node a ua, annual_kwh or people, or leave out the pipe."
                )
            if "length" not in trench.values:
                trench.values["length"] = _distance(plan, trench) if length is None else length
    return _with_likely_positions(plan)


def _with_likely_positions(plan: Plan) -> Plan:
    """Warn where the lengths and the positions disagree. Positions in another unit would give the map a false scale."""
    spans = [
        (trench, float(trench.values["length"]), math.dist(plan.positions[trench.near], plan.positions[trench.far]))
        for trench in plan.trenches
        if plan.positions.keys() >= {trench.near, trench.far} and isinstance(trench.values["length"], Real)
    ]
    total, straight = sum(length for _, length, _ in spans), sum(line for *_, line in spans)
    if straight < _LEAST_STRAIGHT * total:
        text = (
            f"{spans[0][0].place}: x and y do not seem to be in m. By them, {total:,.0f} m of pipes span only "
            f"{straight:.2g} m. They are left out, and the map is drawn as a tree. Give x and y in m, not in degrees."
        )
        warnings.warn(text, PlantWarning, stacklevel=4)
        return plan._replace(positions={})
    # A house's position may be that of its middle, a few metres beyond the pipe's end.
    if short := [(trench, length, line) for trench, length, line in spans if 0 < length < min(0.7 * line, line - 5)]:
        trench, length, line = short[0]
        text = (
            f"{trench.place}: the pipe to '{trench.far}' is {length:g} m long, but its ends are {line:,.0f} m apart. "
            "The length is used. Check its unit, and x and y."
        )
        warnings.warn(
            text + f" In all, {len(short)} pipes are too short." * (len(short) > 1), PlantWarning, stacklevel=4
        )
    return plan


def _only(values: Mapping[str, Any], names: Iterable[str]) -> dict[str, Any]:
    return {name: values[name] for name in names if values.get(name) is not None}


def _of_table(pipes: Tabular, decimal: str | None) -> tuple[list[Trench], list[_Node]]:
    trenches, nodes = [], []
    for row, place in read_rows(pipes, "pipes", ("from", "to", *_OF_PIPES, *_OF_NODES), 2, decimal):
        if not row:
            continue
        if "to" not in row or ("from" not in row and row.get("length")):
            raise InputError(f"{place}: a pipe needs the names of both its ends.")
        if "from" in row:
            trenches.append(Trench(row["from"], row["to"], _only(row, _OF_PIPES), place))
        nodes.append(_Node(row["to"], _only(row, _OF_NODES), place))
    return trenches, nodes


def _of_graph(graph: nx.Graph[Any]) -> tuple[list[Trench], list[_Node]]:
    for name, count in Counter(map(node_name, graph)).items():
        if count > 1:
            raise InputError(f"The graph has {count} nodes that are all written '{name}'. Give each its own name.")
    warn_of_unread_attributes("edges", graph.edges.values(), _OF_PIPES)
    warn_of_unread_attributes("nodes", graph.nodes.values(), _OF_NODES)
    trenches, nodes = [], []
    for a, b, data in graph.edges(data=True):
        place = f"The graph's edge from '{a}' to '{b}'"
        trenches.append(Trench(node_name(a), node_name(b), read_attributes(data, _OF_PIPES, place), place))
    for node, data in graph.nodes(data=True):
        place = f"The graph's node '{node}'"
        values = read_attributes(data, _OF_NODES, place)
        if (point := data.get("pos")) is not None:
            if isinstance(point, str) or not hasattr(point, "__len__") or len(point) != 2:
                raise InputError(f"{place}: pos must be two numbers, x and y in m.")
            values["x"], values["y"] = point
        nodes.append(_Node(node_name(node), values, place))
    return trenches, nodes


def _of_houses(houses: Any, ends: list[str], decimal: str | None) -> list[_Node]:
    if houses is None:
        return []
    if isinstance(houses, Assembly | Block) or (isinstance(houses, Mapping) and houses.keys() & {*_OF_HOUSES}):
        return [_Node(end, houses, "houses") for end in ends]
    if isinstance(houses, Mapping):
        return [_Node(node_name(node), house, f"houses[{node!r}]") for node, house in houses.items()]
    rows = [(row, place) for row, place in read_rows(houses, "houses", ("node", *_OF_NODES), 1, decimal) if row]
    for row, place in rows:
        if "node" not in row:
            raise InputError(f"{place}: the house has no name.")
    return [_Node(row["node"], _only(row, _OF_NODES), place) for row, place in rows]


def _enter(plan: Plan, graph: nx.Graph[str], node: _Node) -> None:
    house = node.given
    if node.name not in graph:
        raise InputError(f"no pipe leads to '{node.name}'. {suggest(node.name, graph)}")
    if not isinstance(house, Assembly | Block):
        if not isinstance(house, Mapping):
            raise InputError(f"a house is a dict such as {{'ua': 150, 'people': 3}}, or an Assembly, not {house!r}.")
        for name in house:
            if name not in _OF_NODES:
                raise InputError(f"a house has no '{name}'. {suggest(name, _OF_NODES)}")
        if len(given := _only(house, "xy")) == 1:
            raise InputError(f"the position of '{node.name}' needs both x and y.")
        if given:
            point = number("x", given["x"]), number("y", given["y"])
            if plan.positions.setdefault(node.name, point) != point:
                raise InputError(f"'{node.name}' has the position {plan.positions[node.name]} already.")
        # A table may hold zeros in place of empty cells.
        house = {
            name: each for name, each in _only(house, _OF_HOUSES).items() if not (isinstance(each, Real) and not each)
        }
        if not house:
            return
    if node.name in plan.houses:
        raise InputError(f"'{node.name}' has a house already, from {plan.houses[node.name][1]}.")
    plan.houses[node.name] = house, node.place


def _without_loops(trenches: list[Trench]) -> nx.Graph[str]:
    if not trenches:
        raise InputError("The network has no pipes.")
    graph: nx.Graph[str] = nx.Graph()
    joined: nx.utils.UnionFind[str] = nx.utils.UnionFind()
    for trench in trenches:
        near, far, _, place = trench
        if near == far:
            raise InputError(f"{place}: the pipe leads from '{near}' to itself.")
        if graph.has_edge(near, far):
            raise InputError(
                f"{place}: '{near}' and '{far}' are joined already, by {graph.edges[near, far]['trench'].place}. "
                "One pipe stands for both the supply and the return."
            )
        if joined[near] == joined[far]:
            ring = _listed([*nx.shortest_path(graph, far, near), far], " – ", 20)
            raise InputError(f"{place}: this pipe closes the loop {ring}. Only a branched network can be simulated.")
        joined.union(near, far)
        graph.add_edge(near, far, trench=trench)
    return graph


def _source(graph: nx.Graph[str], directed: list[Trench], source: object) -> str:
    if source is not None:
        if node_name(source) not in graph:
            raise InputError(f"No pipe starts at the source '{source}'. {suggest(node_name(source), graph)}")
        return node_name(source)
    if not directed:
        raise InputError("The graph has no directions. Name the node where the heat is fed in, as source.")
    fed = {trench.far for trench in directed}
    largest = max(nx.connected_components(graph), key=len)
    first, *others = (node for node in graph if node in largest and node not in fed)
    if others:
        names = _listed([first, *others], ", ", 8)
        raise InputError(f"No pipe leads to {names}. Name the one where the heat is fed in, as source.")
    return first


def _outward(graph: nx.Graph[str], trenches: list[Trench], source: str) -> list[Trench]:
    """The trenches, turned to lead away from the source."""
    reached = nx.node_connected_component(graph, source)
    for trench in trenches:
        if trench.near not in reached:
            piece = _listed(sorted(nx.node_connected_component(graph, trench.far)), ", ", 8)
            hint = suggest(trench.near, sorted(reached))
            hint = f" {hint}" if hint.endswith("?") else ""
            raise InputError(f"{trench.place}: no pipe joins {piece} to the source '{source}'.{hint}")
    return [graph.edges[near, far]["trench"]._replace(near=near, far=far) for near, far in nx.dfs_edges(graph, source)]


def _distance(plan: Plan, trench: Trench) -> float:
    if not plan.positions.keys() >= {trench.near, trench.far}:
        raise InputError(f"the pipe to '{trench.far}' needs a length, or x and y for both its ends.")
    length = math.dist(plan.positions[trench.near], plan.positions[trench.far])
    if length < _SHORTEST:
        raise InputError(f"the ends of the pipe to '{trench.far}' are {length:.2g} m apart. Give x and y in m.")
    return length


def _listed(nodes: list[str], joint: str, most: int) -> str:
    names = [f"'{node}'" for node in nodes]
    return joint.join(names if len(names) <= most else [*names[: most - 2], "…", *names[-2:]])
