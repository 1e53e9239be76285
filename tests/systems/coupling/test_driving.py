"""A run that Python advances step by step."""

import copy
import math
import pickle
import tracemalloc

import numpy as np
import pytest

from sunloop import blocks as b
from sunloop.systems import Plant, solar_dhw

ENERGIES = ["load_kwh", "solar_kwh", "auxiliary_kwh", "electricity_kwh", "loss_kwh"]
DAY = b.Weather.constant(days=1)


def flushed_tank():
    plant = Plant()
    plant.chain(b.Mains(temperature=10), b.Pump(flow=0.1), b.MixedTank(name="tank", volume=0.2, ua=0).tap, b.Drain())
    return plant


def test_setting_what_a_profile_would_set_gives_the_undriven_year(greensboro):
    undriven = solar_dhw()
    undriven.connect(b.Profile.periods([(9.25, 14.5, 1)]), undriven["controller"].enable)
    drive = solar_dhw().drive(greensboro, {"controller.enable": 0})
    while not drive.done:
        drive["controller.enable"] = 9.25 <= drive.seconds / 3600 % 24 < 14.5
        drive.advance(900)
    ours, theirs = drive.finish(), undriven.simulate(greensboro)
    assert [ours.summary[key] for key in ENERGIES] == pytest.approx([theirs.summary[key] for key in ENERGIES], rel=1e-3)
    assert ours["controller.enable"].equals(theirs["controller.enable"])
    assert abs(ours.summary["balance_error"]) < 1e-9


def test_sensors_follow_the_closed_form_and_the_result_repeats_the_run():
    drive = flushed_tank().drive(DAY, {"pump.speed": 0}, start=0.25, tolerance=1e-6)
    drive.advance(500)
    drive["pump.speed"] = 0.5
    assert (drive["tank.top"], drive["pump.stream.flow"]) == (40, 0.05)
    drive.advance(4000)
    assert drive["tank.top"] == pytest.approx(10 + 30 / math.e, abs=1e-5)
    assert f"{drive.time:%H:%M}" == "07:15"

    result = drive.finish()
    assert result.summary["delivered_kwh"] == pytest.approx(200 * 4186 * 30 * (1 - 1 / math.e) / 3.6e6, rel=1e-6)
    assert result.operation.loc["pump", "hours_on"] == pytest.approx(4000 / 3600)
    assert [f"{stamp:%H:%M}" for stamp in result["tank.top"].index] == ["06:00", "07:00", "07:15"]
    again = result.plant.simulate(result.weather, **result.settings)
    assert again["tank.top"].to_numpy() == pytest.approx(result["tank.top"].to_numpy(), abs=1e-5)


def test_a_driven_input_takes_the_place_of_its_wire_and_leaves_the_plant_alone(greensboro):
    plant = solar_dhw()
    drive = plant.drive(greensboro, {plant["pump"].speed: 0}, days=3)
    assert len(drive["tank.temperature"]) == 10
    drive.advance(1e9)
    assert drive.finish().summary["solar_kwh"] == 0
    assert plant.simulate(greensboro, days=3).summary["solar_kwh"] > 1


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda drive: drive["tank.tpo"], "Did you mean 'tank.top'"),
        (lambda drive: drive["pump.electricity"], "part of the energy balance.*drive.energies"),
        (lambda drive: drive["solar_kwh"], "part of the energy balance.*drive.energies"),
        (lambda drive: drive["pump.ambient"], "There is no port, state or mode"),
        (lambda drive: drive.__setitem__("tank.ambient", 5), "not driven"),
        (lambda drive: drive.__setitem__("pump.speed", math.nan), "pump.speed must be a finite number"),
        (lambda drive: drive.advance(0), "seconds must be above 0"),
        (lambda drive: drive.finish(), "has not moved"),
        (lambda drive: (drive.advance(86400), drive.advance(1)), "The run is over"),
        (lambda _: flushed_tank().drive(DAY, {"tank.top": 1}), "is not an input"),
        (lambda _: flushed_tank().drive(DAY, {"tank.volume": 1}), "cannot be set during a run.*tank: ambient, wind"),
        (lambda _: flushed_tank().drive(DAY, {"tank.topp": 1}), "no input 'topp'. Choose from: ambient, wind"),
        (lambda _: flushed_tank().drive(DAY, {"pump.sped": 1}), "Did you mean 'speed'"),
    ],
)
def test_a_mistake_is_named(mistake, message):
    with pytest.raises(b.SunloopError, match=message):
        mistake(flushed_tank().drive(DAY, {"pump.speed": 0}))


def test_a_failure_holds_the_result_until_then():
    drive = flushed_tank().drive(DAY, {"mains.supply": 10})
    drive.advance(7200)
    drive["mains.supply"] = -300
    with pytest.raises(b.SimulationError, match=r"02:00:00: mains\.outlet\.t_out reaches an impossible") as caught:
        drive.advance(60)
    assert caught.value.result.summary["delivered_kwh"] > 0


def test_the_last_row_of_an_early_end_is_consistent_with_a_value_that_was_just_set(greensboro):
    drive = solar_dhw().drive(greensboro, {"pump.speed": 0}, keep=["pump"])
    drive.advance(1000)
    drive["pump.speed"] = 1
    result = drive.finish()
    assert result["pump.stream.flow"].iloc[-1] == result.plant["pump"].flow * result["pump.speed"].iloc[-1]


def test_an_early_end_keeps_its_last_interval_after_a_value_that_could_not_run():
    def ended_with(supply):
        drive = flushed_tank().drive(DAY, {"mains.supply": 10})
        drive.advance(5400)
        drive["mains.supply"] = supply
        return drive.finish()

    usual, impossible = ended_with(10), ended_with(-300)
    assert impossible["mains.supply"].index[-1] == DAY.stamps(5400)[0]
    assert impossible.summary == usual.summary


def test_the_energies_between_two_rows_follow_the_closed_form():
    drive = flushed_tank().drive(DAY, {"pump.speed": 1}, tolerance=1e-6)
    assert set(drive.energies.values()) == {0}
    drive.advance(2000)
    flushed = 200 * 4186 * 30 * (1 - 1 / math.e) / 3.6e6
    assert (drive.energies["delivered_kwh"], drive.energies["stored_kwh"]) == pytest.approx((flushed, -flushed))


def chilled_ground():
    """Boreholes remember their past, and `Fader` calls Python."""
    plant = Plant()
    plant.loop(b.BoreholeField(depth=50).discharge, Fader(), b.Pump(flow=0.2))
    return plant


class Fader(b.Block):
    stream = b.Passage()

    def equations(self, now):
        now.stream.t_out = b.untraced(lambda t_in: 0.9 * t_in, now.stream.t_in)
        now.ledger.dumped = now.stream.capacity_rate * (now.stream.t_in - now.stream.t_out)


def street():
    """It is stepped in parts, which share a meter and pass on their pressure drops."""
    plant, tee, mixer = Plant(), b.Tee(branches=16), b.Mixer(branches=16)
    plant.chain(
        mixer, b.NetworkPump(margin=50_000), b.Boiler(power=2e5, supply=70), b.Pipe(length=50, diameter=0.05), tee
    )
    for k in range(16):
        plant.chain(tee, b.Pipe(length=10.0 + k, diameter=0.02), b.SpaceHeating(ua=100.0), mixer)
    plant.add(b.PVArray(area=2))
    return plant


def powered():
    plant = flushed_tank()
    plant.add(b.PVArray(area=30), b.Appliances(annual_kwh=6000), b.Battery(capacity_kwh=3, power=2000))
    return plant


@pytest.mark.parametrize(
    ("plant", "name", "usual", "tried"),
    [
        (solar_dhw, "controller.enable", 1, 0),
        (powered, "pump.speed", 0.1, 1),
        (chilled_ground, "pump.speed", 1, 0.5),
        (street, "boiler.supply_target", 70, 50),
    ],
)
def test_copies_leave_a_run_alone_and_end_as_it_would(plant, name, usual, tried, greensboro):
    """The run passes the end of a month, and its pauses lie between the rows."""
    plain, trying, moved = (plant().drive(greensboro, {name: usual}, start="03-31", days=2) for _ in range(3))
    hopping, trial = trying.copy(), None
    for k in range(24):
        if k == 9:
            trial = copy.deepcopy(trying)
            trial[name] = moved[name] = tried
        short = copy.copy(trying)
        short[name] = tried
        short.advance(8000)
        assert short.energies != trying.energies
        if k % 8 == 0:
            assert short.energies == pytest.approx(energies_of(short), abs=1e-10)
        assert trying[name] == usual
        hopping = hopping.copy()
        for each in filter(None, (plain, trying, hopping, moved, trial)):
            each.advance(5000)
    assert (plain.finish().statistics.get("parts") == 16) == (plant is street)
    assert trial.finish().summary != plain.finish().summary
    for ours, theirs in ((trying, plain), (hopping, plain), (trial, moved)):
        assert ours.finish().summary == theirs.finish().summary
        assert ours.finish().to_frame().equals(theirs.finish().to_frame())


def energies_of(drive):
    return {key: value for key, value in drive.finish().summary.items() if key.endswith(("_kwh", "_kg"))}


def test_a_copy_outlives_its_original_and_may_fail_alone():
    drive = flushed_tank().drive(DAY, {"mains.supply": 10}, tolerance=1e-6)
    drive.advance(4000)
    failing, lasting = drive.copy(), drive.copy()
    failing["mains.supply"] = -300
    with pytest.raises(b.SimulationError, match="impossible") as caught:
        failing.advance(60)
    assert caught.value.result["tank.top"].iloc[0] == 40
    assert len(drive.finish()["tank.top"]) == 3
    del drive, failing, caught
    lasting.advance(1e9)
    hours = np.arange(25)
    assert lasting.finish()["tank.top"].to_numpy() == pytest.approx(10 + 30 * np.exp(-1.8 * hours), abs=1e-4)
    assert pickle.loads(pickle.dumps(lasting.finish())).summary == lasting.finish().summary


def test_a_copy_takes_no_memory_for_the_rows_of_its_original():
    drive = flushed_tank().drive(DAY, {"pump.speed": 1}, record_every=1)  # 86,400 rows
    drive.advance(80_000)
    tracemalloc.start()
    drive.copy().advance(10)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 80_000 / 4


def test_a_run_with_its_machine_addresses_is_not_pickled():
    with pytest.raises(TypeError, match="cannot be pickled"):
        pickle.dumps(flushed_tank().drive(DAY, {}))
