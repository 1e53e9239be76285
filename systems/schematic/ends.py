"""The ends of a block's fluid ports that have no pipe."""

from ...blocks.contract.ports import FluidPort, Inlet, Outlet
from ...blocks.stores.tanks import Store
from ...solver.equations.wiring import PlantGraph, loose_ports, wired_ports
from .stencil import End

_ROOMY = 2  # passages, up to which a tank is drawn at its smallest


def open_ends(graph: PlantGraph, name: str) -> list[End]:
    """Those that need a pipe. An end whose pipe led to absent equipment is capped, and needs none."""
    ports, capped = _ports(graph, name), graph.nodes[name].get("capped", ())
    return [end for end in loose_ports(graph, name) if end[0] in ports and end not in capped]


def spare_ends(graph: PlantGraph, name: str) -> list[End]:
    """Those of unused optional ports. A tank offers its standard ports only while it has room for them."""
    block, ports, used = graph.nodes[name]["block"], _ports(graph, name), wired_ports(graph, name)
    spare = {port: each for port, each in ports.items() if each.optional and port not in used}
    if isinstance(block, Store):
        standard = [port for port in spare if port not in block.fittings]
        for port in standard[max(0, _ROOMY - len(ports) + len(standard)) :]:
            del spare[port]
    return [
        (port, leaving)
        for port, declared in spare.items()
        for leaving in (False, True)
        if not isinstance(declared, Inlet if leaving else Outlet)
    ]


def _ports(graph: PlantGraph, name: str) -> dict[str, FluidPort]:
    return {port: each for port, each in graph.nodes[name]["block"].declarations.items() if isinstance(each, FluidPort)}
