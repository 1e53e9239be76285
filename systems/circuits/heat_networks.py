"""A branched heat network, from its plan."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import networkx as nx

from ...blocks import Mixer, NetworkPump, Tee, TwinPipe, Weather
from ...blocks.contract.arguments import number, positive
from ...blocks.contract.block import Block
from ...blocks.contract.errors import InputError
from ...blocks.contract.fluids import WATER
from ...blocks.contract.parameters import fields
from ...blocks.contract.ports import Port
from ...blocks.hydraulics.friction import pipe_drop
from ..hardware.trade_sizes import STEEL_PIPES, PipeSize
from ..wiring.diagram import Assembly, open_assembly
from .network_columns import Tabular, located
from .network_houses import Demand, design_for, own_house, plain_house
from .network_plans import House, Plan, Trench, read_plan

Branch = tuple[Port, Port]
"""The ports by which the supply enters a branch, and the return leaves it."""


def heat_network(
    pipes: Tabular | nx.Graph[Any],
    houses: Tabular | House | Mapping[Any, House] | None = None,
    *,
    source: object = None,
    supply: float = 75,
    design_air: float | None = None,
    weather: Weather | None = None,
    max_gradient: float = 250,
    max_velocity: float = 2,
    pump: Mapping[str, Any] | Block | None = None,
    pipe: Mapping[str, Any] | None = None,
    substation: Mapping[str, Any] | None = None,
    prefix: str = "",
    decimal: str | None = None,
) -> Assembly:
    """A branched network of buried twin pipes, with its houses and its pump. Pipes with no diameter are sized.

    The manual's page on heat networks describes the tables. The pipe that ends at the node N is named `pipe_to_N`, and
    the blocks of a house there are named `N.substation`, `N.heating` and so on.

    Ports: hot water enters through `inlet`, and the return leaves through `outlet`. Wire it with `plant.loop(tank.tap,
    boiler, network)`.

    Args:
        pipes: A CSV or xlsx file or a DataFrame with a row for each trench, or a networkx graph
        houses: A table of houses, a dict of them by node, or one house for every end; None reads them from `pipes`
        source: The node where the heat is fed in; None is the one that no pipe leads to
        supply: Supply temperature for which the pipes and houses are designed, and at which the pipes start [°C]
        design_air: Outdoor temperature for the pipes and radiators; None is the coldest of `weather`, or else −12 [°C]
        weather: A year of weather, to find the heat loss of houses that are given by `annual_kwh`
        max_gradient: Highest pressure drop of a sized pipe at its design flow [Pa/m]
        max_velocity: Highest velocity in a sized pipe at its design flow [m/s]
        pump: Parameters for the `NetworkPump` at the inlet, which gets the network's design flow; or your own pump
        pipe: Parameters for every `TwinPipe`, where its row gives none
        substation: Parameters for the `Substation` of every house that is given by its figures
        prefix: Text to put before the name of each block that this function creates
        decimal: The decimal mark of the tables, "." or ","; None finds it from their numbers
    """
    limits = positive("max_gradient", max_gradient, "Pa/m"), positive("max_velocity", max_velocity, "m/s")
    for name, given in (("pipe", pipe), ("substation", substation)):
        if not isinstance(given, Mapping | None):
            raise InputError(f"{name} must be a dict of parameters, not {given!r}.")
    if not isinstance(pump, Mapping | Block | None):
        raise InputError(f"pump must be a dict of parameters for the NetworkPump, or a pump, not {pump!r}.")
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal must be '.' or ',', not {decimal!r}.")
    design = design_for(supply, design_air, weather, substation or {})
    plan = read_plan(pipes, houses, source, (pipe or {}).get("length"), decimal)
    network = open_assembly(f"{prefix}network")

    demands: dict[str, Demand] = defaultdict(Demand)
    built: dict[str, Assembly] = {}
    for node, (house, place) in plan.houses.items():
        with located(place):
            built[node], demands[node] = (
                own_house(prefix + node, house)
                if isinstance(house, Assembly | Block)
                else plain_house(prefix + node, house, design)
            )
    for trench in reversed(plan.trenches):
        demands[trench.near] = demands[trench.near].plus(demands[trench.far])

    branches: dict[str, list[Branch]] = defaultdict(list)
    feeding: dict[str, TwinPipe] = {}
    for trench in plan.trenches:
        with located(trench.place):
            settings = {"initial": supply, "initial_back": (supply + 10) / 2} | dict(pipe or {})
            if "dn" in trench.values:  # the row's own size comes before the one that all share
                settings = {key: each for key, each in settings.items() if key not in ("diameter", "outer_diameter")}
            settings |= trench.values | {"name": f"{prefix}pipe_to_{trench.far}"}
            feeding[trench.far] = twin = _twin_pipe(plan, trench, settings, demands[trench.far], supply, limits)
        network.add(twin)
        branches[trench.near].append((twin.supply, twin.back))
        if trench.far in built:
            network.add(built[trench.far])
    for node, house in built.items():
        branches[node].append((network._way(house, leaving=False), network._way(house, leaving=True)))
    for node, twin in feeding.items():
        inlet, outlet = _joined(network, branches[node], prefix, node)
        network.chain(twin.supply, inlet)
        network.chain(outlet, twin.back)
    inlet, outlet = _joined(network, branches[plan.source], prefix, plan.source)
    if not isinstance(pump, Block):
        whole = demands[plan.source]
        flow = None if whole.unknown else whole.flow(supply)
        sized: dict[str, Any] = {"name": f"{prefix}network_pump", "design_flow": flow, **(pump or {})}
        pump = NetworkPump(**sized)
    network.chain(pump, inlet)
    network.expose(inlet=network._way(pump, leaving=False), outlet=outlet)
    return network


def _twin_pipe(
    plan: Plan, trench: Trench, settings: dict[str, Any], demand: Demand, supply: float, limits: tuple[float, float]
) -> TwinPipe:
    nominal = settings.pop("dn", None)
    if (wall := settings.pop("wall", None)) is not None:
        if "diameter" not in settings or "outer_diameter" in settings:
            raise InputError("a wall thickness goes with an inner diameter, and with no outer one.")
        settings["outer_diameter"] = positive("diameter", settings["diameter"]) + 2 * number("wall", wall, 0)
    if "diameter" not in settings:
        if "outer_diameter" in settings:
            raise InputError("an outer diameter needs the inner diameter too.")
        if demand.unknown and nominal is None:
            raise InputError(
                f"the pipe to '{trench.far}' cannot be sized, because the flow of '{demand.unknown}' is not known. "
                "Give the pipe a diameter, or give that house a Substation with a max_flow."
            )
        roughness = number("roughness", settings.get("roughness", fields(TwinPipe)["roughness"].default), 0)
        size = _size_for(demand.flow(supply), supply, roughness, *limits) if nominal is None else _of_size(nominal)
        settings = {"wall_capacity": size.wall_capacity} | settings
        settings |= {"diameter": size.diameter, "outer_diameter": size.outer_diameter}
    for name, node in (("start", trench.near), ("position", trench.far)):
        if node in plan.positions:
            settings[name] = plan.positions[node]
    return TwinPipe(**settings)


def _of_size(nominal: object) -> PipeSize:
    """The steel pipe of a nominal size, such as 50 or "DN 50"."""
    match = re.fullmatch(r"(?i)\s*(?:DN)?\s*(\d{1,4})(?:[.,]0)?\s*", str(nominal))
    if match is None or int(match[1]) not in STEEL_PIPES:
        sizes = ", ".join(map(str, STEEL_PIPES))
        raise InputError(f"the nominal size '{nominal}' is not known. Give the inner diameter, or one of DN {sizes}.")
    return STEEL_PIPES[int(match[1])]


def _size_for(flow: float, temperature: float, roughness: float, gradient: float, velocity: float) -> PipeSize:
    """The smallest steel pipe that carries this flow of water within both limits."""
    least = math.sqrt(4 * flow / (math.pi * WATER.density * velocity))
    for size in STEEL_PIPES.values():
        if size.diameter >= least:
            drop = pipe_drop(
                flow, temperature, WATER, length=1, diameter=size.diameter, roughness=roughness, fittings=0
            )
            if drop <= gradient:
                return size
    raise InputError(f"no pipe of the trade carries {flow:,.0f} kg/s within the limits. Check the houses' figures.")


def _joined(network: Assembly, branches: list[Branch], prefix: str, node: str) -> Branch:
    """The branches that leave a node, as one."""
    if len(branches) == 1:
        return branches[0]
    tee = Tee(name=f"{prefix}tee_at_{node}", branches=len(branches))
    mixer = Mixer(name=f"{prefix}mixer_at_{node}", branches=len(branches))
    for k, (inlet, outlet) in enumerate(branches, 1):
        network.chain(Port(tee, f"out_{k}"), inlet)
        network.chain(outlet, Port(mixer, f"in_{k}"))
    return tee.inlet, mixer.outlet
