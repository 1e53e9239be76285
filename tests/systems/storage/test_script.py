import ast
import importlib
import math
import random
import runpy
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import attrs
import numpy as np
import pandas as pd
import pytest

from sunloop import blocks as b
from sunloop.blocks.contract.parameters import remade
from sunloop.blocks.contract.ports import FluidPort, Port
from sunloop.blocks.inputs.profiles import steps_of
from sunloop.systems import Assembly, Plant, simple_dhw
from sunloop.systems.layouts import LAYOUTS
from sunloop.systems.storage.script import script_text

ROOT = Path(__file__).parents[3]
ODD_NAMES = [
    '"); import os #',
    "'''\"\"\"\\",
    "line\nbreak\r\t\0\x0c\u2028\u202e\ud800",
    *("class", "None", "plant", "Plant", "Pump", "np", "float", "getattr", "l", "2nd", "_", "{x}", "# fmt: off"),
    *("Süd", "Sud", "sud", "sud_2", "a.b", "a_b", "Бак", "ﬁlter", "filter", "e\u0301", "🌞"),
    "集热器" * 15,
    "long name " * 30,
]
OWN_MODULE = """
from sunloop.blocks import Block, parameter

class Pump(Block):
    anything: object = parameter("", "Anything", default=None)
    sizes: float | tuple = parameter("m", "One or more", default=1)

class slab(Pump):
    pass

def halved(x):
    return x / 2
"""


def facts(thing):
    """All that a plant holds, in a form that is equal only if every type and every bit is."""
    match thing:
        case Plant():
            nodes = [(name, node["block"], node["given"]) for name, node in thing.graph.nodes.items()]
            return thing.name, facts(nodes), sorted(map(repr, thing.graph.edges(data=True)))
        case b.Profile():
            spans = np.diff(thing._edges) if thing._spans is None else thing._spans
            return facts(attrs.asdict(thing, recurse=False) | {"_spans": spans})
        case np.ndarray():
            return thing.dtype, thing.shape, thing.tobytes()
        case list() | tuple():
            return type(thing), [facts(each) for each in thing]
        case dict():
            return [(name, facts(each)) for name, each in thing.items()]
    if attrs.has(type(thing)):
        values = attrs.asdict(thing, recurse=False)
        return type(thing), facts(values | {"name": None} if isinstance(thing, b.Block) else values)
    return repr(float(thing)) if isinstance(thing, float) else repr(thing)


def built(text):
    exec(text, names := {})
    return names["plant"]()


def holding(*blocks, name="plant"):
    plant = Plant(name)
    plant.add(*blocks)
    return plant


@pytest.fixture(scope="module")
def checked(tmp_path_factory):
    """Gives the script of a plant, once it has built the same plant. In the end, ruff checks all those scripts."""
    folder, count = tmp_path_factory.mktemp("scripts"), iter(range(10_000))

    def check(plant):
        plant.save(path := folder / f"plant_{next(count)}.py")
        assert facts(runpy.run_path(str(path))["plant"]()) == facts(plant)
        return path.read_text("utf-8")

    yield check
    ours = ["--config", ROOT / "pyproject.toml"]
    for command in (["check", *ours], ["format", "--diff", *ours], ["check", "--isolated", "--select", "F,I"]):
        options = ["--no-cache", folder]
        ruff = subprocess.run([sys.executable, "-m", "ruff", *command, *options], capture_output=True, encoding="utf-8")
        assert ruff.returncode == 0, ruff.stdout + ruff.stderr


def test_it_is_the_script_that_a_person_would_write(checked):
    pump, tank = b.Pump(flow=0.05, fluid=b.Fluid.glycol(0.3)), b.StratifiedTank(name="tank", volume=0.3, layers=10)
    collector, controller = b.Collector(area=4.0, azimuth=None), b.DifferentialController(name="controller")
    taps = b.HotWaterDraw(name="taps", pattern=b.Profile.periods([(7, 9, 1), (22, 1, 2)]))
    plant = Plant("cabin")
    plant.loop(collector, tank.charge, pump)
    plant.chain(b.Mains(), tank.tap, taps)
    plant.connect(collector.outlet, controller.hot)
    plant.connect(tank.bottom, controller.cold)
    plant.connect(controller.on, pump.speed)
    plant.connect(15, tank.ambient)
    plant.add(b.PVArray(area=20))
    expected = """
def plant() -> Plant:
    collector = Collector(area=4)
    tank = StratifiedTank(name="tank", volume=0.3)
    glycol = Fluid.glycol(0.3)
    pump = Pump(flow=0.05, fluid=glycol)
    mains = Mains()
    taps_pattern = Profile.periods([(7, 9, 1), (22, 1, 2)])
    taps = HotWaterDraw(name="taps", pattern=taps_pattern)
    controller = DifferentialController(name="controller")
    pv_array = PVArray(area=20)

    plant = Plant("cabin")
    plant.loop(collector, tank.charge, pump)
    plant.chain(mains, tank.tap, taps)
    plant.connect(collector.outlet, controller.hot)
    plant.connect(tank.bottom, controller.cold)
    plant.connect(controller.on, pump.speed)
    plant.connect(15, tank.ambient)
    plant.add(pv_array)
    return plant
"""
    assert checked(plant).endswith(expected)


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_layout_is_built_again_bit_for_bit(name, checked):
    text = checked(LAYOUTS[name]())
    assert "Fluid(" not in text.replace("Fluid()", "") and "Profile(" not in text


def test_the_script_gives_the_same_summary_and_is_written_again_as_it_is(greensboro):
    plant = simple_dhw()
    again = built(text := script_text(plant))
    assert again.simulate(greensboro, days=3).summary == plant.simulate(greensboro, days=3).summary
    assert script_text(again) == text


def test_every_example_block_is_built_again(checked):
    families = sorted(ROOT.glob("tests/blocks/*/examples.py"))
    blocks = [block for path in families for block in runpy.run_path(str(path))["EXAMPLES"]]
    plant = Plant()
    for number, block in enumerate(each for each in blocks if not callable(vars(each).get("function"))):
        plant.add(remade(block, {"name": f"block_{number}"}))
    assert len(plant.graph) > 50
    checked(plant)


def test_names_stay_data(checked):
    plant = Plant(ODD_NAMES[0] + ODD_NAMES[2])
    fittings = {name: b.Coil(ua=1) for name in ("in", "süd", "ﬁn")}
    tank = b.StratifiedTank(name="tank", volume=1, fittings=fittings)
    pumps = [b.Pump(name=name, flow=1, fluid=b.Fluid(name=name)) for name in ODD_NAMES]
    plant.loop(*pumps, *(getattr(tank, name) for name in fittings))
    for pump in pumps:
        plant.connect(attrs.evolve(b.Profile.daily([1]), source=pump.name, notes=(pump.name,)), pump.speed)
    tree = ast.parse(checked(plant))
    calls = {ast.unparse(node.func) for node in ast.walk(tree) if isinstance(node, ast.Call)}
    wiring = {"Plant", "plant.loop", "plant.connect", "getattr", "np.linspace"}
    assert calls == {"Pump", "Fluid", "Profile", "StratifiedTank", "Coil", *wiring}
    assert [type(node) for node in tree.body] == [ast.Import, ast.ImportFrom, ast.ImportFrom, ast.FunctionDef]


def test_assemblies_and_numbered_blocks_keep_their_names(checked):
    flat, pipe = Assembly("flat"), b.Pipe(length=1)
    flat.expose(inlet=pipe.stream, outlet=pipe.stream)
    plant = Plant()
    plant.loop(b.Pipe(length=2), flat, flat.copy("attic"), b.Pipe(length=3))
    assert list(built(checked(plant)).graph) == ["pipe", "flat.pipe", "attic.pipe", "pipe_2"]


@pytest.mark.parametrize("seed", range(20))
def test_any_unfinished_wiring_is_kept(seed, checked):
    chance, plant = random.Random(seed), Plant()
    makers = [b.Tee, b.Mixer, b.Mains, b.Drain, b.TemperingValve, b.DivertingValve, b.HeatExchanger, b.HeatMeter]
    blocks = [chance.choice(makers)() for _ in range(seed // 2)]
    plant.add(*blocks[::2])
    ports = [Port(block, name) for block in blocks for name in block.declarations]
    pipes = [port for port in ports if isinstance(port.declaration, FluidPort)]
    for _ in range(5 * len(blocks)):
        with suppress(b.WiringError):
            plant.chain(chance.choice(pipes), chance.choice(pipes))
        with suppress(b.WiringError):
            plant.connect(chance.choice([*ports, chance.choice(pipes).flow, 1]), chance.choice(ports))
    checked(plant)


def test_a_default_that_was_given_stays_where_that_makes_a_difference(checked):
    ratings = {"B0/W35": (8000, 4.5)}
    lowest = attrs.fields(b.HeatPump).min_source.default
    emission = attrs.fields(b.Boiler).emission.default
    text = checked(
        holding(
            b.HeatMeter(base=0),  # which says that no reference is needed
            b.Pipe(length=5, depth=1, room=20),  # which says that the soil is indeed so warm
            b.Pipe(length=6, room=20),
            b.HeatPump(ratings=ratings, min_source=lowest),  # without which the rating is refused
            b.Boiler(power=9000, emission=emission),  # which the prices are checked against
        )
    )
    for kept in ("HeatMeter(base=0)", "room=20", "min_source=", "emission=", 'Pipe(name="pipe_2", length=6)'):
        assert kept in text


@pytest.mark.parametrize(
    "code",
    [
        "Fluid.glycol(0.333, at=12.5)",
        "Fluid.glycol(0.6, at=100)",
        'Fluid.glycol(0.25, kind="ethylene", boiling=140)',
        "Fluid.thermal_oil()",
        "Fluid.thermal_oil(at=25)",
        "Fluid.pressurised_water(6)",
        "Fluid.pressurised_water(25.5, at=140)",
        "Fluid()",
        "Fluid(viscosity=0.00065)",
        "Fluid(density=988, viscosity=0.00054)",
        'Fluid(name="40% propylene glycol", density=1030)',
        'Fluid(name="water at home")',
        'Fluid(name="water at ")',
        'Profile.daily([0, 0.1, 1e-7], unit="kg/s")',
        "Profile.periods([(6.5, 22, 21)], otherwise=17)",
        "Profile.periods([(0, 120, 1)], repeat_hours=168)",
        "Profile.periods([(1, 2, 3)], repeat_hours=None)",
        'Profile.tapping("M")',
        '2.5 * Profile.tapping("doe_low", first_hour=20)',
    ],
)
def test_fluids_and_profiles_are_spelled_as_they_were_made(code, checked):
    thing = eval(code, vars(b).copy())
    block = b.Pump(flow=1, fluid=thing) if isinstance(thing, b.Fluid) else b.Schedule(profile=thing)
    assert f" = {code}\n" in checked(holding(block))


def test_a_changed_fluid_and_one_from_a_plant_file_are_exact(checked, tmp_path):
    changed = attrs.evolve(b.Fluid.pressurised_water(), density=900)
    holding(b.Pump(flow=1, fluid=changed), b.Pump(flow=1, fluid=b.Fluid.glycol())).save(tmp_path / "plant.toml")
    assert "Fluid.glycol(0.4)" in checked(Plant.load(tmp_path / "plant.toml"))


def test_long_profiles_stand_below_the_function(checked, tmp_path):
    chance, meter = np.random.default_rng(0), tmp_path / "meter.csv"
    stamps = pd.date_range("2023-03-01", periods=300, freq="h", tz="Europe/Vienna")
    pd.Series(chance.random(300).round(3), stamps, name="heat [kWh]").to_csv(meter, index_label="time")
    profiles = [b.Profile.read(meter), b.Profile.daily(chance.random(1440)), b.Profile.daily(np.arange(20_001) % 7)]
    profiles += [
        b.Profile.periods([(k, k + gap, k) for k in range(150)], repeat_hours=None) for gap in (0.5, 1 / math.e)
    ]
    profiles.append(attrs.evolve(b.Profile.periods([(1, 2.5, 3)]), source="a note"))
    meter.unlink()
    assert steps_of(profiles[0]).kind == "dated"
    text = checked(holding(*(b.Schedule(profile=each) for each in profiles)))
    assert text.partition("return plant")[0].count("\n") < 70


@pytest.fixture
def own(tmp_path, monkeypatch):
    (tmp_path / "own_blocks.py").write_text(OWN_MODULE)
    monkeypatch.syspath_prepend(tmp_path)
    yield importlib.import_module("own_blocks")
    del sys.modules["own_blocks"]


def test_own_classes_and_functions_are_imported(own, checked):
    anything = [{(1, 2.0): None, "a": (1,)}, np.eye(2), range(3), -0.0, math.inf, 1e22, 10**30, list(range(99))]
    blocks = (
        own.Pump(anything=anything),
        b.Pump(flow=1),
        own.slab(sizes=(1.0, 2.0, 3.0, 4.0)),
        b.Formula(function=own.halved),
        b.Formula(name="ratio", function=b.ratio),  # its variable must not hide the import
    )
    assert "from own_blocks import Pump as Pump_\n" in checked(holding(*blocks))


def test_what_no_script_can_hold_is_an_error_that_loses_nothing(own, tmp_path):
    class Slab(b.Block):
        pass

    holding().save(path := tmp_path / "house.py")
    before = path.read_bytes()
    for block, message in [
        (Slab(name="floor"), "floor: the script cannot import your class Slab"),
        (b.Formula(function=lambda x: x), "formula.function: the script cannot import this function"),
        (own.Pump(anything={1}), "pump.anything: a script cannot hold this set"),
    ]:
        with pytest.raises(b.InputError, match=f"Cannot save .*house.py: {message}"):
            holding(block).save(path)
    assert path.read_bytes() == before


def test_only_a_script_that_nobody_edited_is_replaced(tmp_path):
    (path := tmp_path / "house.py").touch()
    holding(name="first").save(path)
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))  # as git does on Windows
    holding(name="second").save(path)
    for work in (path.read_bytes().replace(b'"second"', b'"mine"'), b"print('mine')", b"\xff"):
        path.write_bytes(work)
        with pytest.raises(b.InputError, match="written or edited by hand"):
            holding().save(path)
        assert path.read_bytes() == work
