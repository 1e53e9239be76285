"""Slips of unit and of wiring, which would run and give a wrong answer."""

import pytest

from sunloop import blocks as b
from sunloop.blocks.contract.review import wiring_warnings
from sunloop.solver.equations.wiring import wired_ports
from sunloop.systems import Plant, circuits, ground_source_house, heat_pump_house
from sunloop.systems.layouts import LAYOUTS


def doubts(plant):
    found = {name: wiring_warnings(plant[name], wired_ports(plant.graph, name)) for name in plant.graph}
    return {(name, kind) for name, kinds in found.items() for kind in kinds}


@pytest.mark.parametrize(
    ("block", "given", "name", "slip", "real", "hint"),
    [
        (b.StratifiedTank, {"volume": 1}, "insulation", 100, 1, "mm"),
        (b.MixedTank, {"volume": 1}, "conductivity", 35, 1.5, "mW"),
        (b.MixedTank, {"volume": 1}, "room", 293, 60, "kelvin"),
        (b.PitStore, {"volume": 1e4}, "ground_capacity", 2200, 1e6, "kJ"),
        (b.Pipe, {"length": 9}, "diameter", 22, 1.2, "mm"),
        (b.Pipe, {"length": 9}, "insulation", 13, 0.3, "mm"),
        (b.Thermosiphon, {}, "diameter", 20, 0.05, "mm"),
        (b.Pump, {"power": 140}, "flow", 3000, 3, "kg/h"),
        (b.Pump, {"flow": 7}, "power", 4, 200, "kW"),
        (b.Boiler, {}, "power", 120, 2000, "kW"),
        (b.Boiler, {"power": 9e3}, "emission", 202, 1.2, "g/kWh"),
        (b.InlineHeater, {}, "power", 21, 0, "kW"),
        (b.HeatPump, {}, "capacity", 8, 500, "kW"),
        (b.Collector, {"area": 2}, "heat_capacity", 4.5, 500, "kJ"),
        (b.HotWaterDraw, {}, "daily", 0.17, 5, "m³"),
        (b.SpaceHeating, {}, "ua", 0.2, 20, "kW/K"),
    ],
)
def test_a_released_parameter_in_the_wrong_unit_is_warned_of(block, given, name, slip, real, hint):
    assert hint in wiring_warnings(block(**given, **{name: slip}), ())["unlikely value"]
    assert "unlikely value" not in wiring_warnings(block(**given, **{name: real}), ())


@pytest.mark.parametrize(
    ("make", "given", "name", "slip", "real"),
    [
        (b.PVArray.from_peak_power, {}, "peak_power", 7, 300),
        (b.PVArray, {"area": 30}, "inverter_power", 6, 300),
        (b.AirSourceHeatPump, {}, "capacity", 8, 400),
        (b.AirSourceHeatPump, {}, "backup_power", 6, 0),
        (b.HeatPump, {"ratings": {"W10/W35": (6000, 5)}}, "capacity", 8, 400),
        (b.HeatPump, {"capacity": 8000}, "backup_power", 9, 1000),
        (b.Boiler, {"power": 18e3}, "min_power", 3, 1000),
        (b.Building, {}, "design_load", 7, 500),
        (b.Building, {"ua": 100}, "capacity", 165, 20e3),
        (b.ProcessLoad, {}, "power", 30, 1000),
        (b.Pool, {"area": 30}, "depth", 140, 5),
        (b.Pipe, {"length": 9}, "outer_diameter", 22, 0.022),
        (b.LatentStore, {"volume": 1, "discharge_ua": 500, "ua": 2}, "density", 0.77, 770),
        (heat_pump_house, {}, "volume", 800, 40),
        (ground_source_house, {}, "heat_pump_power", 8, 2000),
    ],
)
def test_a_new_parameter_in_the_wrong_unit_is_refused(make, given, name, slip, real):
    make(**given, **{name: real})
    with pytest.raises(b.InputError, match="given in"):
        make(**given, **{name: slip})


def cylinder(port="tap", **given):
    tank, plant = b.StratifiedTank(name="tank", **{"volume": 0.25} | given), Plant()
    plant.loop(circuits.tap_line(b.HotWaterDraw(daily=170)), getattr(tank, port))
    return plant


@pytest.mark.parametrize(
    ("given", "kinds"),
    [
        ({}, []),
        ({"port": "charge"}, ["upside down"]),
        ({"fittings": {"tap": b.Connection(inlet=0.9, outlet=0.1)}}, ["upside down"]),
        ({"port": "charge", "layers": 1}, []),
        ({"volume": 250}, ["unlikely value"]),
        ({"volume": 5}, []),
        ({"fittings": {"element": b.Element(power=2.5)}}, ["unlikely value"]),
    ],
)
def test_a_cylinder_that_cannot_be_meant_is_warned_of(given, kinds):
    result = cylinder(**given).simulate(b.Weather.constant())
    assert [each.kind for each in result.warnings if each.block == "tank" and each.kind != "starting heat"] == kinds


@pytest.mark.parametrize(("heated", "to_taps"), [(True, True), (False, False)])
def test_heated_water_may_enter_at_the_top_and_so_may_that_of_a_test_rig(heated, to_taps):
    plant, tank = Plant(), b.StratifiedTank(volume=0.3)
    after = [b.HotWaterDraw()] if to_taps else [b.Pump(flow=0.1), b.Drain()]
    plant.chain(b.Mains(), *[b.InlineHeater()] * heated, tank.charge, *after)
    assert not doubts(plant)


@pytest.mark.parametrize(
    ("controller", "fed", "output"),
    [
        (b.DifferentialController, ["hot", "cold"], "on"),
        (b.Thermostat, ["sensor"], "on"),
        (b.PIController, ["sensor"], "output"),
        (b.MinimumRunTime, ["request"], "on"),
        (b.ChargeController, ["upper", "middle", "supply_needed"], "speed"),
        (b.SurplusController, ["surplus"], "on"),
        (b.Not, ["signal"], "on"),
    ],
)
def test_a_controller_that_controls_nothing_is_warned_of(controller, fed, output):
    plant, block = Plant(), controller(name="control")
    plant.connect(1, *(getattr(block, port) for port in fed))
    assert doubts(plant) == {("control", "unused output")}
    plant.connect(getattr(block, output), b.Pump(flow=1).speed)
    assert not doubts(plant)


@pytest.mark.parametrize("kind", [b.HeatPump, b.AirSourceHeatPump])
def test_a_heat_pump_that_its_buffer_does_not_control_is_warned_of(kind):
    plant, machine = Plant(), kind(name="machine", capacity=8000)
    buffer = circuits.heat_pump_buffer(b.Building(ua=180), b.HotWaterDraw(setpoint=45))
    plant.loop(machine.sink, buffer)
    assert doubts(plant) == {("machine", "unwired speed")}
    plant.connect(buffer.speed, machine.speed)
    assert not doubts(plant)
    limit = "max_sink" if kind is b.HeatPump else "supply"
    assert doubts(plant.changed("machine", **{limit: 50})) == {("machine", "setpoint out of reach")}


@pytest.mark.parametrize(("backup_power", "expected"), [(0, {("machine", "setpoint out of reach")}), (3000, set())])
def test_a_compressors_limit_keeps_the_setpoint_out_of_reach_unless_a_backup_heats_on(backup_power, expected):
    plant, machine = Plant(), b.AirSourceHeatPump(name="machine", capacity=8000, max_sink=50, backup_power=backup_power)
    buffer = circuits.heat_pump_buffer(b.Building(ua=180), b.HotWaterDraw(setpoint=45))
    plant.loop(machine.sink, buffer)
    plant.connect(buffer.speed, machine.speed)
    assert doubts(plant) - {("machine", "supply out of reach")} == expected


@pytest.mark.parametrize("layout", LAYOUTS.values())
def test_no_layout_is_doubted(layout):
    assert not doubts(layout())
