import random

import pytest

from sunloop import blocks as b
from sunloop.blocks import InputError, SunloopError, WiringError
from sunloop.systems import Plant, solar_dhw
from sunloop.systems.app.edits import Editor
from sunloop.systems.app.losses import losses
from sunloop.systems.app.palette import Palette
from sunloop.systems.app.ports import blamed, lacks, partners, ports_view
from sunloop.systems.storage.plant_file import plant_bytes
from sunloop.systems.wiring.editing import wires


def edited(first, *edits):
    return Editor(Palette()).edited("", first, [{"do": do, **given} for do, given in edits])


def test_the_readmes_plant_is_built_from_nothing(greensboro):
    kinds = ("Collector", "Pump", "StratifiedTank", "DifferentialController", "Mains", "InlineHeater", "HotWaterDraw")
    joins = [
        ("collector.stream", "tank.coil"),
        ("tank.coil", "pump.stream"),
        ("pump.stream", "collector.stream"),
        ("mains.outlet", "tank.tap"),
        ("tank.tap", "inline_heater.stream"),
        ("inline_heater.stream", "hot_water_draw.inlet"),
        ("collector.outlet", "differential_controller.hot"),
        ("tank.bottom", "differential_controller.cold"),
        ("differential_controller.on", "pump.speed"),
    ]
    edits = [("add", {"kind": kind}) for kind in kinds]
    edits += [("rename", {"block": "stratified_tank", "name": "tank"}), ("fit", {"block": "tank", "kind": "Coil"})]
    edits += [("set", {"block": "collector", "value": {"tilt": 35}})]
    edits += [("join", {"source": source, "target": target}) for source, target in joins]
    assert lacks(edited(Plant, *edits[:-2])) == [
        ("differential_controller", "The input differential_controller.cold is not wired.")
    ]

    collector, pump, controller = b.Collector(area=5, tilt=35), b.Pump(flow=0.05), b.DifferentialController()
    tank, by_hand = b.StratifiedTank(volume=0.3, fittings={"coil": b.Coil(ua=500)}), Plant()
    by_hand.loop(collector, tank.coil, pump)
    by_hand.chain(b.Mains(), tank.tap, b.InlineHeater(), b.HotWaterDraw())
    by_hand.connect(collector.outlet, controller.hot)
    by_hand.connect(tank.bottom, controller.cold)
    by_hand.connect(controller.on, pump.speed)
    drawn, written = (each.simulate(greensboro, days=5).summary for each in (edited(Plant, *edits), by_hand))
    assert drawn["solar_kwh"] == pytest.approx(written["solar_kwh"], rel=1e-3) and drawn["solar_kwh"] > 5


def test_deleting_what_was_put_into_a_pipe_gives_the_pipe_back():
    before = set(wires(solar_dhw()))
    for entry in Palette().for_page():
        for way in entry["ways"] if entry["family"] != "circuits" else ():
            insert = "insert", {"kind": entry["kind"], "before": "valve.hot", "way": way}
            plant = edited(solar_dhw, insert)
            assert len(set(wires(plant)) - before) == 2
            assert set(wires(edited(solar_dhw, insert, ("delete", {"block": list(plant.graph)[-1]})))) == before


def test_a_fitting_goes_with_its_signals_and_leaves_a_pipe():
    plant = edited(
        solar_dhw,
        ("fit", {"block": "tank", "kind": "Coil"}),
        ("cut", {"target": "valve.hot"}),
        ("join", {"source": "tank.tap", "target": "tank.coil"}),
        ("join", {"source": "tank.coil", "target": "valve.hot"}),
        ("add", {"kind": "Thermostat"}),
        ("join", {"source": "tank.coil.t_out", "target": "thermostat.sensor"}),
        ("delete", {"block": "tank", "fitting": "coil"}),
    )
    assert set(wires(plant)) == set(wires(solar_dhw()))


def test_every_entry_can_be_added_twice_and_the_users_own_block_is_offered():
    class Slab(b.Block):
        """A slab."""

        mass: float = b.parameter("kg", "Mass")

    first = Plant()
    first.add(Slab(name="floor", mass=7))
    palette = Palette(first)
    kinds = [each["kind"] for each in palette.for_page() if each["family"] != "fittings"]
    plant = Editor(palette).edited("", first.copy, [{"do": "add", "kind": kind} for kind in kinds * 2])
    assert plant["slab_2"].mass == 7 and "no2_supply_pipe" in plant.graph
    with pytest.raises(InputError, match="The palette has no 'user:Slab'"):
        edited(Plant, ("add", {"kind": "user:Slab"}))


def test_just_the_ports_that_can_be_joined_are_offered():
    plant = edited(solar_dhw, ("cut", {"target": "valve.hot"}), ("add", {"kind": "Thermostat"}))
    ends = [(each["path"], each["end"]) for name in plant.graph for each in ports_view(plant, name)]
    surroundings = [
        f"{name}.{port}"
        for name in plant.graph
        for port, each in plant[name].declarations.items()
        if isinstance(each, b.Input) and callable(each.default)
    ]
    assert partners(plant, "tank.tap", "out") == ["valve.hot"]
    for target in ("valve.hot", "thermostat.sensor", "thermostat.enable", "pump.speed"):
        accepted = []
        for source in [path for path, end in ends if end == "out"] + surroundings:
            try:
                edited(plant.copy, ("join", {"source": source, "target": target}))
            except WiringError:
                continue
            accepted.append(source)
        assert sorted(partners(plant, target, "in")) == sorted(accepted)


def test_the_palettes_heat_pump_serves_its_buffer_and_the_outdoor_air_can_feed_a_formula(greensboro):
    joins = [
        ("charge_pump.stream", "air_source_heat_pump.sink"),
        ("air_source_heat_pump.sink", "zone_valve.inlet"),
        ("charge_controller.speed", "air_source_heat_pump.speed"),
        ("house.air", "formula.a"),
        ("buffer.top", "formula.b"),
    ]
    added = [("add", {"kind": kind}) for kind in ("heat_pump_buffer", "AirSourceHeatPump", "Formula")]
    assert "house.air" in partners(edited(Plant, *added), "formula.a", "in")
    plant = edited(Plant, *added, *(("join", {"source": source, "target": target}) for source, target in joins))
    assert [each["wired"] for each in ports_view(plant, "house") if each["path"] == "house.air"] == [[], ["formula.a"]]
    result = plant.simulate(greensboro, start="03-01", days=5)
    assert result.summary["unmet_kwh"] < 0.01 * result.summary["load_kwh"]
    assert result["formula.a"].iloc[:24].tolist() == greensboro.air[59 * 24 : 60 * 24].tolist()


def test_a_refusal_of_the_solver_is_laid_on_the_blocks_that_it_names(greensboro):
    plant = edited(solar_dhw, ("delete", {"block": "charge_pump"}))
    assert not lacks(plant)
    with pytest.raises(SunloopError) as refusal:
        plant.simulate(greensboro, days=1)
    assert {each.block for each in blamed(plant, str(refusal.value))} == {"exchanger", "tank"}


def test_what_a_deleted_part_took_with_it_is_told_until_it_is_made_good():
    def told(*more):
        edits.extend(more)
        return " ".join(losses(edited(solar_dhw, *edits)))

    edits = []
    assert told(("delete", {"block": "hot_pipe"}), ("delete", {"block": "heater"})) == ""
    assert "now holds water. Its 40% propylene glycol was a parameter of pump" in told(("delete", {"block": "pump"}))
    new_pump = ("insert", {"kind": "Pump", "before": "cold_pipe.stream"}), ("rename", {"block": "pump", "name": "new"})
    assert "now holds water" in told(*new_pump, ("delete", {"block": "cold_pipe"}))
    assert told(("set", {"block": "new", "value": {"fluid": "water"}})) == (
        "new.speed stays at its default of 1, because the wire to pump was deleted with that part."
    )
    assert told(("join", {"source": "controller.on", "target": "new.speed"})) == ""
    assert told(("delete", {"block": "frost_guard"})) == (
        "charge_pump.speed stays at its default of 1, because frost_guard, which fed it, was deleted."
    )
    assert told(("feed", {"target": "charge_pump.speed", "value": 1})) == ""


@pytest.mark.parametrize("seed", range(3))
def test_random_edits_are_made_or_refused_and_never_change_an_earlier_plant(seed):
    draw, palette, edits, saved = random.Random(seed), Palette(), [], []
    editor, plant = Editor(palette), solar_dhw()
    for _ in range(120):
        ports = [each["path"] for each in ports_view(plant, draw.choice(list(plant.graph)))] or ["x.y"]
        port, block, kind = draw.choice(ports), draw.choice(list(plant.graph)), draw.choice(list(palette.entries))
        odd = draw.choice([None, -1, 0.5, 1e300, "tank", "a.b", "", '<b>"\n', [1], {}, {"volume": 0.5}, {"layers": 2}])
        edit = draw.choice(
            [
                {"do": "add", "kind": kind},
                {"do": "insert", "kind": kind, "before": port},
                {"do": "join", "source": port, "target": draw.choice(partners(plant, port, "out") or ports)},
                {"do": "feed", "target": port, "value": odd},
                {"do": "cut", "target": port},
                {"do": "fit", "block": block, "kind": draw.choice(["Coil", "Element", "Mantle", kind])},
                {"do": "delete", "block": block},
                {"do": "rename", "block": block, "name": odd},
                {"do": "set", "block": block, "value": odd},
                {"do": odd},
            ]
        )
        try:
            plant = editor.edited("", solar_dhw, [*edits, edit])
        except SunloopError:
            continue
        edits.append(edit)
        assert all("deleted" in text for text in losses(plant))
        saved += [(len(edits), plant, plant_bytes(plant))] * (len(edits) % 10 == 0)
    assert len(saved) > 2
    for count, plant, content in saved:
        assert plant_bytes(plant) == content == plant_bytes(Editor(palette).edited("", solar_dhw, edits[:count]))
