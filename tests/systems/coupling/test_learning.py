"""A plant as a Gymnasium environment."""

import copy
import sys

import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

from sunloop import blocks as b
from sunloop.systems import Economics, Plant, gym_environment

TARIFF = b.Profile.periods([(6.1, 22, 0.4)], otherwise=0.15)  # it changes within a step
PRICES = {
    "electricity_price": TARIFF,
    "export_price": b.Profile.periods([(11, 13.5, -0.02)], otherwise=0.08),
    "fuel_price": 0.1,
    "heat_price": 1.5,
    "co2_price": 0.2,
    "electricity_emission": b.Profile.periods([(9, 16, 0.2)], otherwise=0.5),
    "fuel_standing_charge": 150,
    "electricity_standing_charge": 100,
}
INPUTS = {"boiler.enable": "on/off", "boiler.supply_target": (25, 70)}


def house():
    plant, tank = Plant(), b.MixedTank(name="tank", volume=0.05, initial=20)
    load = b.HeatSink(power=2000, min_temperature=35)
    plant.loop(b.Boiler(power=5000), tank.tap, load, b.Pump(flow=0.1, power=50))
    plant.add(b.PVArray(area=20), b.Appliances(annual_kwh=3000))
    return plant


@pytest.fixture
def make(greensboro):
    def made(prices=(), **changes):
        given = {"inputs": INPUTS, "observations": ["tank.top", "hour"], "days": 1, "step": 1800}
        return gym_environment(house(), greensboro, economics=Economics(**PRICES | dict(prices)), **given | changes)

    return made


@pytest.mark.filterwarnings("ignore:.*symmetric and normalized")  # actions are in the plant's own units
@pytest.mark.parametrize(
    ("inputs", "space"),
    [
        (INPUTS, "Box([ 0. 25.], [ 1. 70.], (2,), float32)"),
        ({"boiler.enable": "on/off"}, "Discrete(2)"),
        ({"boiler.enable": "on/off", "pump.speed": "on/off"}, "MultiBinary(2)"),
    ],
)
def test_gymnasium_accepts_it(make, inputs, space):
    env = make(inputs=inputs, start=range(300))
    check_env(env, skip_render_check=True)
    assert str(env.action_space) == space


@pytest.mark.parametrize("fuel_emission", [None, 0.3])
def test_the_rewards_add_up_to_the_running_cost(make, fuel_emission):
    env = make({"fuel_emission": fuel_emission}, start="04-30", days=2, step=1700, record_every=360)
    env.reset()
    env.action_space.seed(1)
    steps = [env.step(env.action_space.sample()) for _ in range(102)]
    assert [each[2:4] for each in steps] == [(False, False)] * 101 + [(False, True)]
    result = env.drive.finish()
    for key in ("fuel_kwh", "imported_kwh", "exported_kwh", "unmet_kwh"):
        assert sum(each[4][key] for each in steps) == pytest.approx(result.summary[key], rel=1e-9)
        assert result.summary[key] > 1
    yearly = Economics(**PRICES, fuel_emission=fuel_emission).evaluate(result)["running_cost"]
    assert -sum(each[1] for each in steps) == pytest.approx(yearly * 2 / 365, rel=1e-9)
    with pytest.raises(b.InputError, match="Call reset"):
        env.step([0, 50])


def test_doing_nothing_pays_for_the_whole_load_and_loses(make):
    env, free = make(step=86400), make({"heat_price": 0.5}, step=86400)
    env.reset(), free.reset()
    heating = copy.deepcopy(env).step([1, 60])[1]
    idle = env.step([0.49, 60])[1]
    assert free.step([0, 60])[1] - idle == pytest.approx(2 * 24 * (1.5 - 0.5))
    assert heating > idle + 50


def test_it_shows_the_time_the_weather_and_the_prices_now_and_ahead(make, greensboro):
    seen = ["boiler.supply_target", "hour", "day", "air", ("ghi", 6 * 3600), "electricity_price", (TARIFF, 900)]
    env = make(observations=seen, start=["02-01 05:30", "12-31 23:30"])
    env.reset(options={"start": "02-01 05:30"})
    row = 31 * 24 + 6
    expected = [70, 6, 32, greensboro.air[row], greensboro.ghi[row + 6], 0.15, 0.4]
    assert env.step([1, 500])[0] == pytest.approx(expected)
    assert env.observation_names[4:] == ["ghi in 21600 s", "electricity_price", "profile in 900 s"]
    assert env.reset(options={"start": "12-31 23:30"})[0][1:3].tolist() == [23.5, 365]
    assert env.step([1, 50])[0][1:4] == pytest.approx([0, 1, greensboro.air[0]])


@pytest.mark.parametrize("seen", ["ghi", "electricity_price", TARIFF])
def test_no_forecast_reaches_past_a_weather_that_does_not_repeat(greensboro, seen):
    two_days = b.Weather.from_frame(greensboro.to_frame(complete=True).iloc[:48], latitude=36.1, longitude=-79.95)

    def made(ahead):
        observations = [(seen, ahead), ("hour", 2 * ahead), ("fuel_price", 2 * ahead)]
        return gym_environment(
            house(), two_days, inputs=INPUTS, observations=observations, economics=Economics(**PRICES), days=1
        )

    assert made(86400).reset()[0][1:] == pytest.approx([0, 0.1])
    with pytest.raises(b.InputError, match="3600 s past the end of the weather"):
        made(90000)


def test_a_seed_gives_the_same_starts_and_an_episode_is_the_plain_run_from_there(make, greensboro):
    env = make(observations=["day"], start=range(300), step=86400)
    first, second = ([env.reset(seed=seed)[0][0] for seed in range(5)] for _ in range(2))
    assert first == second and len(set(first)) > 2
    env.step([1, 75])
    result, plain = env.drive.finish(), house().changed("boiler", supply=70)
    expected = plain.simulate(greensboro, start=float(first[-1]) - 1, days=1)
    for key in ("fuel_kwh", "generated_kwh"):
        assert result.summary[key] == pytest.approx(expected.summary[key], rel=1e-3)
    assert result.plant.simulate(greensboro, **result.settings)["tank.top"].index.equals(expected["tank.top"].index)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"prices": {"heat_price": None}}, "heat_price above 0"),
        ({"prices": {"heat_price": 0}}, "heat_price above 0"),
        ({"prices": {"peak_price": 5}}, "a single step has no share"),
        ({"prices": {"fuel_price": None}}, r"burns fuel \(boiler\)"),
        ({"prices": {"export_price": None}}, "its export_price"),
        ({"prices": {"electricity_emission": None}}, "its electricity_emission"),
        ({"inputs": {"pump.speed": 1}}, "lowest and highest value"),
        ({"inputs": {"pump.speed": (1, 0)}}, "must be below its highest"),
        ({"observations": ["huor"]}, "Did you mean 'hour'"),
        ({"observations": "tank.top"}, "must be a list"),
        ({"observations": [("tank.top", 900)]}, "not known ahead"),
        ({"observations": ["cooling_price"]}, "no cooling_price to observe"),
        ({"start": []}, "start is empty"),
        ({"tolerence": 1}, "Did you mean 'tolerance'"),
    ],
)
def test_a_mistake_is_named(make, changes, message):
    with pytest.raises(b.InputError, match=message):
        make(**changes)


def test_a_wrong_call_is_named(make):
    env = make()
    with pytest.raises(b.InputError, match="Call reset"):
        env.step([1, 50])
    with pytest.raises(b.InputError, match="No episode starts at 3"):
        env.reset(options={"start": 3})
    env.reset()
    for action in (1, [1, np.nan], "on"):
        with pytest.raises(b.InputError, match="one finite number for each"):
            env.step(action)


def test_a_penalty_below_the_price_of_fuel_is_doubted(make):
    with pytest.warns(b.PlantWarning, match="not above the fuel_price") as caught:
        make({"heat_price": 0.05})
    assert caught[0].filename == __file__


def test_without_gymnasium_it_says_what_to_install(make, monkeypatch):
    monkeypatch.setitem(sys.modules, "gymnasium", None)
    with pytest.raises(b.InputError, match='extra "control"'):
        make()
