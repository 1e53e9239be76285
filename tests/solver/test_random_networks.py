"""Random networks of parallel branches. SUNLOOP_RANDOM_NETWORKS=1000 runs a thousand in place of a quick few."""

import math
import os
import random
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

from sunloop import blocks as b
from sunloop.solver.equations.pressures import NO_FLOW
from sunloop.systems import Plant

SEEDS = range(int(os.environ.get("SUNLOOP_RANDOM_NETWORKS", "4")))
TRICKLE_KWH = NO_FLOW * 4186 * 80 * 24 / 1000  # a smaller flow counts as none, and may do so all day


class RandomNetwork:
    """A heated tank, pumps, and branches in series and in parallel. A part is given by its first and its last block.

    Pumps stand only where the whole flow passes them, so no branch needs a reverse flow.
    """

    def __init__(self, seed):
        self.random, self.plant = random.Random(seed), Plant()
        self.size = self.spread(0.02, 50)  # kg/s
        self.fluid = self.random.choice([b.Fluid(), b.Fluid.glycol(0.5), b.Fluid(viscosity=self.spread(3e-4, 0.05))])
        tank = b.StratifiedTank(volume=3 * self.size, layers=3, fluid=self.fluid, initial=self.random.uniform(5, 80))
        self.has_set_flow = self.chance(0.25)
        if self.has_set_flow:
            pumps = [self.one(self.timed(b.Pump(flow=self.size), "speed"))]
        else:
            groups = [
                [self.pump() for _ in range(self.random.choice([1, 1, 2, 3]))] for _ in range(1 + self.chance(0.2))
            ]
            pumps = [self.parallel(each) if len(each) > 1 else each[0] for each in groups]
        first, last = self.series([*pumps, self.part(2, self.size, must_stay_open=self.has_set_flow, splits=True)])
        self.plant.chain(last, tank.charge, b.Boiler(power=5e4 * self.size, supply=80), first)

    def chance(self, probability=0.5):
        return self.random.random() < probability

    def spread(self, low, high):
        return math.exp(self.random.uniform(math.log(low), math.log(high)))

    def timed(self, block, port):
        """It is shut or stopped for some hours, or follows a wave that dips below zero."""
        if self.chance(0.25):
            wave = b.Sine(mean=0.4, amplitude=0.6, period=self.spread(2, 24))
            self.plant.connect(wave.value, getattr(block, port))
        else:
            levels = [self.random.choice([0, 1, 1, self.spread(0.01, 1)]) for _ in range(12)]
            self.plant.connect(b.Profile.daily(levels), getattr(block, port))
        return block

    def one(self, block):
        return block, block

    def pump(self):
        head, flow = self.spread(2e4, 2e5), self.size * self.spread(0.5, 3)
        shares = self.random.choice([[1, 0.75, 0], [1, 0.5], [0.95, 1, 0.9, 0.6, 0.3], [1, 1, 0.97, 0.5, 0.3, 0.2]])
        curve = [(flow * k / (len(shares) - 1), head * each) for k, each in enumerate(shares)]
        pump = b.Pump(curve=curve, constant_pressure=0.5 * head if self.chance(0.25) else None, heat_share=0.5)
        return self.one(self.timed(pump, "speed"))

    def resistance(self, flow):
        if self.chance(0.7):
            diameter = 0.04 * math.sqrt(flow) * self.spread(0.5, 4)
            return b.Pipe(length=self.spread(1, 200), diameter=diameter, roughness=self.spread(1e-6, 1e-4), room=5)
        sheet = b.Hydraulics(drop=self.spread(100, 1e5), flow=flow, exponent=self.random.choice([1, 1.5, 2]))
        return b.HeatDump(limit=30, effectiveness=0.2, hydraulics=sheet)

    def part(self, depth, flow, *, must_stay_open, splits=False):
        if not splits and (depth == 0 or self.chance(0.5)):
            blocks = [self.resistance(flow) for _ in range(self.random.randint(1, 2))]
            if not must_stay_open and self.chance(0.6):
                blocks.append(self.timed(b.Valve(kv=flow * self.spread(3, 300)), "position"))
            return self.series(list(map(self.one, self.random.sample(blocks, len(blocks)))))
        count = self.random.randint(2, 4)
        branches = [self.part(depth - 1, flow / count, must_stay_open=must_stay_open and k == 0) for k in range(count)]
        return self.ladder(branches, flow) if self.chance(0.3) else self.parallel(branches)

    def series(self, parts):
        for (_, last), (first, _) in pairwise(parts):
            self.plant.chain(last, first)
        return parts[0][0], parts[-1][1]

    def parallel(self, branches):
        tee, mixer = b.Tee(branches=len(branches)), b.Mixer(branches=len(branches))
        for first, last in branches:
            self.plant.chain(tee, first)
            self.plant.chain(last, mixer)
        return tee, mixer

    def ladder(self, rungs, flow):
        """Rungs between two headers, with direct return."""
        whole = rungs[0]
        for rung in rungs[1:]:
            onward = self.series([self.one(self.resistance(flow)), whole, self.one(self.resistance(flow))])
            whole = self.parallel([rung, onward])
        return whole


def ways_round(plant):
    pipes = [(source, target) for source, target, kind in plant.graph.edges(data="kind") if kind == "fluid"]
    return nx.simple_cycles(nx.DiGraph(pipes))


def assert_mass_is_conserved(plant, series, size):
    for source, target, edge in plant.graph.edges(data=True):
        if edge["kind"] == "fluid":
            leaving, entering = series[f"{source}.{edge['source']}.flow"], series[f"{target}.{edge['target']}.flow"]
            assert (leaving - entering).abs().max() < 1e-8 + 1e-10 * size, (source, target)
            assert leaving.min() >= 0
    for name in plant.graph:
        if isinstance(plant[name], b.Tee | b.Mixer):
            whole = series[f"{name}.{'inlet' if isinstance(plant[name], b.Tee) else 'outlet'}.flow"]
            parts = series.filter(regex=rf"^{name}\.(in|out)_\d+\.flow$").sum(axis=1)
            assert (whole - parts).abs().max() < 1e-8 + 1e-10 * size, name


def assert_every_way_round_loses_what_the_pumps_give(made, series):
    """Kirchhoff's second law, on the ways that carry flow. A pump with a set flow gives each of them the same."""
    sums, scale = [], series.filter(regex=r"\.(pressure_drop|head)$").abs().max(axis=1) + 1
    for way in ways_round(made.plant):
        flowing = series[[flow for name in way if (flow := f"{name}.stream.flow") in series]].min(axis=1) > NO_FLOW
        net = sum(series.get(f"{name}.pressure_drop", 0) - series.get(f"{name}.head", 0) for name in way)
        sums.append((net / scale).where(flowing))
    sums = np.ma.masked_invalid(np.array(sums))
    assert np.abs((sums - sums.mean(axis=0) if made.has_set_flow else sums).filled(0)).max() < 1e-4


def assert_fluid_flows_just_where_it_can(plant, series):
    for way in ways_round(plant):
        signals = [signal for name in way for port in ("speed", "position") if (signal := f"{name}.{port}") in series]
        assert (series.loc[series[signals].min(axis=1) > 0.01, "boiler.stream.flow"] > 0).all()
    for signal in series.filter(regex=r"\.(speed|position)$"):
        assert (series.loc[series[signal] <= 0, f"{signal.partition('.')[0]}.stream.flow"] == 0).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_network_conserves_mass_and_energy_and_never_stalls(seed, greensboro):
    made = RandomNetwork(seed)
    result = made.plant.simulate(greensboro, days=1, record_every=300)
    series = result.to_frame()

    assert np.isfinite(series.to_numpy()).all()
    assert result.balance["unaccounted_kwh"].abs().max() < 1e-9 * result.summary["auxiliary_kwh"] + TRICKLE_KWH
    assert_mass_is_conserved(made.plant, series, made.size)
    assert_every_way_round_loses_what_the_pumps_give(made, series)
    assert_fluid_flows_just_where_it_can(made.plant, series)
    assert result.statistics["steps"] < 20_000
    assert np.isfinite(result.hydraulics["peak_flow_kg_s"]).all()
