"""Each block's peak flow and pressure drop, and each pump's duty point, warm and at a cold start."""

import math
from collections import ChainMap, defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from ...blocks import NetworkPump
from ...blocks.contract.errors import InputError, UnknownNameError, listed, suggest
from ...blocks.hydraulics.thermosiphon import GRAVITY
from ...blocks.inputs.clock import Array
from ...solver.compiler.systems import Compiled, PlantDrops
from ...solver.equations.catalogue import Catalogue
from ...solver.equations.explicit import THROTTLED
from ...solver.equations.tracing import Trace
from ...solver.equations.wiring import Wiring, block_of
from ...solver.results.findings import Findings, in_batches
from ...solver.results.run_findings import RunFindings
from ...solver.simulation import DEFAULT_TOLERANCE, Settings, compiled, holds_viscosity
from ..simulated import Simulated, findings_of, require_kept
from ..wiring.equipment import absent_parts
from .networks import head_cautions

WARM, COLD = "warm", "cold"
_COLUMNS = ["peak_flow_kg_s", "velocity_m_s", "warm_c", "cold_c", "drop_pa", "cold_drop_pa"]
_DUTY_COLUMNS = ["duty_flow_kg_s", "head_pa", "cold_flow_kg_s", "cold_head_pa"]
_NEAR_PEAK = 0.9
_MOST_FLOW = 1000.0  # times the run's peak, within which a pump's duty point is sought
_TRICKLE = 1e-9  # of the peak flow; a drop that does not depend on the flow is stated only while there is some
_FIGURED: "WeakKeyDictionary[Simulated, Circuits]" = WeakKeyDictionary()


class Circuits:
    """A result's circuits in their design state: each port at its peak flow, and each signal at its highest."""

    def __init__(self, result: Simulated) -> None:
        findings, self._settings = findings_of(result), Settings(**result.settings)
        if not findings.times.size:
            raise InputError("This run stopped at its start, so it has no flows.")
        self.plant, self.wiring, self._weather = result.plant, Wiring(result.plant.graph), result.weather
        run = findings._run if isinstance(findings, RunFindings) else None  # a file holds no equations
        catalogue = Catalogue(self.trace) if run is None else run.catalogue
        self.pipework, ports = catalogue.pipework, list(catalogue.pipework.fluids)
        self.networked = {x: block for x in ports if isinstance(block := self.plant[block_of(x)], NetworkPump)}
        heads = {pump: f"{block_of(pump)}.head" for pump in self.networked}

        def require(names: list[str]) -> None:
            if self._settings.keep is not None:
                require_kept(findings, filter(catalogue.units.__contains__, names), "The table of hydraulics")

        require([*_streams(ports), *heads.values()])
        systems = (run or compiled(self.wiring, self.trace, self._weather, self._settings)).systems
        self._laws = PlantDrops(systems)
        require(self._laws.watched)
        self._read(findings, heads)
        self.flows = {port: max(self.peaks[f"{port}.flow"], 0.0) for port in ports}
        self._thickenings = {state: {x: self._thickening(x, state) for x in self._laws.ports} for state in (WARM, COLD)}
        self._full = {f"{block_of(port)}.filling": 0.0 for port in self.pipework.pumps}  # `heads` adds a lift itself
        self._index(systems)
        self._drops_at_peak: dict[str, float] = {}
        self._throttlings: dict[str, float] = {}
        self._throttlings = self._laws.throttlings(self.pressures(self.flows, WARM)[0], self.peaks)

    @cached_property
    def trace(self) -> Trace:
        holds = holds_viscosity(self._settings.method, self._settings.tolerance or DEFAULT_TOLERANCE)
        return Trace(self.wiring, self._weather, holds_viscosity=holds)

    def _read(self, findings: Findings, heads: dict[str, str]) -> None:
        """Of each series, keep only its highest value, and its values at the records of the pumps' highest flows."""

        def read(names: list[str]) -> dict[str, Array]:
            return findings.series([name for name in names if name in findings.units])

        def note(series: dict[str, Array]) -> None:
            for name in filter(highest.__contains__, series):
                highest[name], self._at_peaks[name] = float(series[name].max()), series[name][rows]

        pumps = [f"{pump}.flow" for pump in dict.fromkeys([*self.pipework.pumps, *heads])]
        row_of = {x: int(flow.argmax()) for batch in in_batches(findings, pumps) for x, flow in read(batch).items()}
        rows = sorted(set(row_of.values()))
        self._places = {name.removesuffix(".flow"): rows.index(row) for name, row in row_of.items()}
        highest = dict.fromkeys([*self._laws.watched, *heads.values()], 0.0)
        self._at_peaks: dict[str, Array] = {}
        self.temperatures: dict[str, dict[str, float]] = {}
        for ports in in_batches(findings, list(self.pipework.fluids), 3):
            note(series := read(_streams(ports)))
            self.temperatures |= {port: _temperatures(port, series) for port in ports}
        for batch in in_batches(findings, [name for name in highest if name not in self._at_peaks]):
            note(read(batch))
        self.peaks = {name: max(findings.peaks.get(name, each), each) for name, each in highest.items()}

    def _index(self, systems: Sequence[Compiled]) -> None:
        """What each pump's duty needs, so that its work grows with its own circuit and not with the plant."""
        self._circuit_of = {port: k for k, each in enumerate(self.wiring.circuits) for port in each.ports}
        acting: dict[int, list[Compiled]] = defaultdict(list)
        for system in systems:
            for circuit in {self._circuit_of[port] for port in PlantDrops([system]).ports}:
                acting[circuit].append(system)
        self._circuit_laws = [PlantDrops(acting[k]) for k in range(len(self.wiring.circuits))]
        self._unknown: dict[int, list[str]] = defaultdict(list)
        for port in filter(self.flows.__getitem__, self.pipework.unknown):
            self._unknown[self._circuit_of[port]].append(port)

    def _thickening(self, port: str, state: str) -> float:
        fluid = self.pipework.fluids[port]
        return math.log(fluid.viscosity_at(self.temperatures[port][state]) / fluid.viscosity)

    def unknown_around(self, pump: str) -> list[str]:
        """The passages of its circuit that have flow, but state no drop."""
        return self._unknown[self._circuit_of[pump]]

    def is_pump(self, port: str) -> bool:
        return port in self._places

    def recorded(self, name: str, pump: str) -> float:
        """A flow or a signal, at the record of this pump's highest flow."""
        return float(self._at_peaks[name][self._places[pump]]) if name in self._at_peaks else self.peaks[name]

    def pressures(
        self, flows: Mapping[str, float], state: str, signals: Any = None, laws: PlantDrops | None = None
    ) -> tuple[dict[str, float], dict[str, float]]:
        """The drops that are known, and the heads of the pumps that have a curve."""
        read = ChainMap(self._full, signals or self.peaks)
        drops, heads = (laws or self._laws)(flows, self._thickenings[state], read)
        return {port: self._throttlings.get(port, 1) * drop for port, drop in drops.items()}, heads

    def _is_free(self, pump: str) -> bool:
        return pump in self._laws.divided_ports and pump not in self.networked

    def _moment(self, pump: str, names: list[str]) -> dict[str, float]:
        """These flows and signals, for a pump's duty point.

        If pressure or the consumers decide its flow, they are those of the record of its highest flow, since valves
        that take turns are never all open. If the flow is set, or if the records have missed the duty point that
        pressure gave, they are the peaks.
        """
        flow = self.recorded(f"{pump}.flow", pump)
        if flow > 0 and (pump in self.networked or (self._is_free(pump) and flow >= _NEAR_PEAK * self.flows[pump])):
            return {name: self.recorded(name, pump) for name in names}
        return self.peaks

    def heads(self, pump: str, flow: float, state: str) -> tuple[float, float]:
        """At this flow, with all others in proportion: the head that the pump gives, and the head that is needed."""
        if pump not in self.networked:
            return self._heads(pump, flow, state)
        # The run has its head. The drops give only how that changes with the flow and the temperature.
        margin, peak = self.networked[pump].margin, self.flows[pump]
        if pump not in self._drops_at_peak:
            self._drops_at_peak[pump] = self._heads(pump, peak, WARM)[1]
        at_peak, drop = self._drops_at_peak[pump], self._heads(pump, max(flow, _TRICKLE * peak), state)[1]
        above = self.peaks[f"{block_of(pump)}.head"] - margin
        return math.nan, margin + (above * drop / at_peak if above > 0 and at_peak > 0 else drop)

    def _heads(self, pump: str, flow: float, state: str) -> tuple[float, float]:
        circuit = self._circuit_of[pump]
        ports, laws = self.wiring.circuits[circuit].ports, self._circuit_laws[circuit]
        moment = self._moment(pump, [*laws.watched, *(f"{port}.flow" for port in ports)])
        share, flows = flow / moment[f"{pump}.flow"], {port: moment[f"{port}.flow"] for port in ports}
        drops, heads = self.pressures({port: share * each for port, each in flows.items()}, state, moment, laws)
        needed, way = self.pipework.hardest_way(pump, drops, heads, flows)
        if not self._is_free(pump):  # valves in parallel may all have throttled its flow at once
            needed = max(needed, *(share**2 * self.peaks.get(port + THROTTLED, 0) for port in way))
        if state == COLD:  # a drain-back circuit is filled at each start
            lift = vars(self.plant[block_of(pump)]).get("lift") or 0
            needed += self.pipework.fluids[pump].density * GRAVITY * lift
        return heads.get(pump, math.nan), needed

    def duty(self, pump: str, state: str) -> tuple[float, float]:
        """The flow and the head where the pump's curve meets the circuit's, or at the flow that is set."""

        def surplus(flow: float) -> float:
            given, needed = self.heads(pump, flow, state)
            return given - needed

        flow = self.flows[pump]
        if self._is_free(pump) and surplus(_MOST_FLOW * flow) < 0:
            flow = brentq(surplus, 0, _MOST_FLOW * flow) if surplus(0) > 0 else 0.0
        return flow, self.heads(pump, flow, state)[1]

    def pump_named(self, name: str) -> str:
        """The port of a pump that ran."""
        pumps = {block_of(port): port for port in self._places}
        if name not in pumps:
            raise UnknownNameError(f"The plant has no pump '{name}'. {suggest(name, pumps)}")
        if not self.flows[pumps[name]]:
            raise InputError(f"{name} moved no fluid, so it has no duty point.")
        return pumps[name]


def circuits_of(result: Simulated) -> Circuits:
    if result not in _FIGURED:
        _FIGURED[result] = Circuits(result)
    return _FIGURED[result]


def _streams(ports: list[str]) -> list[str]:
    return [f"{port}.{end}" for port in ports for end in ("flow", "t_in", "t_out")]


def _temperatures(port: str, series: dict[str, Array]) -> dict[str, float]:
    """Warm is the mean of all fluid that passed. Cold is the lowest recorded with flow, or just before it."""
    ends = [series[name] for end in ("t_in", "t_out") if (name := f"{port}.{end}") in series]
    if not ends:  # a port that the stored run did not have. It has no flow, so no drop depends on this.
        return dict.fromkeys((WARM, COLD), 20.0)
    flow = series[f"{port}.flow"]
    counts = (flow > 0) | np.append(flow[1:] > 0, False) if flow.any() else np.full(flow.size, True)
    mean = np.mean(ends, axis=0)
    warm = np.average(mean, weights=flow if flow.any() else None)
    return {WARM: float(warm), COLD: float(np.minimum(mean, ends[-1])[counts].min())}


def hydraulics_table(result: Simulated) -> pd.DataFrame:
    circuits, absent = circuits_of(result), absent_parts(result.plant)
    pipework, rows, unknown = circuits.pipework, {}, set(circuits.pipework.unknown)
    warm, cold = (circuits.pressures(circuits.flows, state)[0] for state in (WARM, COLD))
    for label, port in _rows(circuits, warm).items():
        if warm.get(port) or absent.isdisjoint((port, block_of(port))):
            flow, section = circuits.flows[port], port in pipework.bores and pipework.bores[port].section
            velocity = flow / (pipework.fluids[port].density * section) if section else math.nan
            is_known = port not in unknown
            least = circuits.peaks.get(port + THROTTLED, -math.inf)
            drops = [max(each.get(port, 0.0), least) if is_known else math.nan for each in (warm, cold)]
            row = dict(zip(_COLUMNS, [flow, velocity, *circuits.temperatures[port].values(), *drops], strict=True))
            rows[label] = row | {"note": "" if is_known else "Its drop is unknown."}
            if circuits.is_pump(port) and flow:
                rows[label] |= _duty_row(circuits, port, absent)
    for pump, caution in head_cautions(result).items():
        if pump in rows:
            rows[pump]["note"] = f"{caution} {rows[pump]['note']}".strip()
    table = pd.DataFrame.from_dict(rows, orient="index", columns=[*_COLUMNS, *_DUTY_COLUMNS, "note"])
    return table.astype(dict.fromkeys([*_COLUMNS, *_DUTY_COLUMNS], float)).rename_axis("block")


def _rows(circuits: Circuits, drops: Mapping[str, float]) -> dict[str, str]:
    """The port of each row: each passage or port with a drop. A block that has neither shows its largest flow."""
    by_block: dict[str, list[str]] = {}
    for circuit in circuits.wiring.circuits:
        for port in circuit.ports:
            by_block.setdefault(block_of(port), []).append(port)
    rows: dict[str, str] = {}
    for block, ports in by_block.items():
        shown = [port for port in ports if port in circuits.pipework.bores or port in drops]
        shown = shown or [max(ports, key=circuits.flows.__getitem__)]
        rows |= {block if len(shown) == 1 else port: port for port in shown}
    order = {port: k for k, port in enumerate(port for each in circuits.wiring.circuits for port in each.ports)}
    return dict(sorted(rows.items(), key=lambda row: order[row[1]]))


def _duty_row(circuits: Circuits, pump: str, absent: frozenset[str]) -> dict[str, float | str]:
    duties = {state: circuits.duty(pump, state) for state in (WARM, COLD)}
    unknown, block = circuits.unknown_around(pump), vars(circuits.plant[block_of(pump)])
    names = list(dict.fromkeys(circuits.pipework.label(x) for x in unknown if absent.isdisjoint((x, block_of(x)))))
    is_networked = pump in circuits.networked
    notes = ["These are the highest flow and head of the run, with no reserve."] * is_networked
    if names and is_networked and block["margin"]:
        notes.append(f"Its margin of {block['margin']:,.0f} Pa stands for the drop of {listed(names)}.")
    elif names:
        notes.append(f"Its head leaves out the unknown drop of {listed(names)}.")
        duties = {state: (flow, head or math.nan) for state, (flow, head) in duties.items()}
    if circuits.flows[pump] < 0.99 * block.get("min_speed", 0) * (block.get("flow") or 0):
        notes.append("Its flow is only a mean over its starts and stops. While it runs, flow and head are higher.")
    for state, (flow, needed) in duties.items():
        if (given := circuits.heads(pump, flow, state)[0]) < 0.99 * needed:
            notes.append(f"With {state} fluid, its curve gives only {max(given, 0):,.0f} Pa.")
    return dict[str, float | str](zip(_DUTY_COLUMNS, duties[WARM] + duties[COLD], strict=True), note=" ".join(notes))


def pump_curves(result: Simulated, pump_name: str) -> pd.DataFrame:
    """By the flow in kg/s: the pump's head at its highest speed, and the head that its circuit needs, in Pa."""
    circuits = circuits_of(result)
    pump = circuits.pump_named(pump_name)
    peak, curve = circuits.flows[pump], vars(result.plant[pump_name]).get("curve")
    has_curve = not math.isnan(circuits.heads(pump, peak, WARM)[0])
    flows = np.linspace(0, max(1.4 * peak, curve[-1][0] if has_curve and curve else 0), 61)
    warm, cold = ([circuits.heads(pump, flow, state) for flow in flows] for state in (WARM, COLD))
    columns = {"pump": [each[0] for each in warm], WARM: [each[1] for each in warm], COLD: [each[1] for each in cold]}
    table = pd.DataFrame(columns, index=pd.Index(flows, name="flow_kg_s"))
    return table.assign(pump=table["pump"].where(table["pump"] >= 0))
