"""Starting, continuing, repeating, warning, failing and stopping a run; and reading its result."""

import pickle
import signal
import threading

import numpy as np
import pandas as pd
import pytest

from sunloop import blocks as b
from sunloop.systems import Plant, simple_dhw, solar_dhw

STILL = b.Weather.constant()


def alone(block):
    plant = Plant()
    plant.add(block)
    return plant


def test_a_run_goes_on_from_anothers_end(greensboro):
    plant = solar_dhw()
    whole = plant.simulate(greensboro, days=4, tolerance=1e-5)
    earlier = plant.simulate(greensboro, days=1.5, tolerance=1e-5)
    later = plant.simulate(greensboro, days=2.5, tolerance=1e-5, initial=earlier)
    assert later["tank.top"].index[0] == earlier["tank.top"].index[-1]
    assert later.final_state == pytest.approx(whole.final_state, abs=1e-3)
    assert earlier.summary["solar_kwh"] + later.summary["solar_kwh"] == pytest.approx(
        whole.summary["solar_kwh"], rel=1e-5
    )


@pytest.mark.parametrize(
    ("change", "days"), [({"wind": 3}, 1), ({"air": 5}, 0), ({"irradiance": 9}, 0), ({"days": 3}, 0)]
)
def test_only_other_sun_air_or_dates_turn_the_clock_back(change, days):
    plant, weather = alone(b.Sine(mean=0, amplitude=1)), b.Weather.constant(**{"days": 2} | change)
    later = plant.simulate(weather, days=1, initial=plant.simulate(b.Weather.constant(days=2), days=1))
    assert (later.to_frame().index[0] - weather.start).days == days


def test_a_day_repeats_until_it_is_periodic():
    tank, plant = b.MixedTank(volume=0.3, ua=10, initial=90), Plant()
    plant.connect(b.Profile.periods([(0, 12, 40)]), tank.ambient)
    result = plant.simulate(STILL, days=1, periodic=True, tolerance=1e-5)
    decay = np.exp(-10 * 43200 / (300 * 4186))
    assert result[tank.temperature].iloc[[0, -1]].tolist() == pytest.approx([40 * decay / (1 + decay)] * 2, abs=0.003)


def test_years_repeat_the_weather(greensboro):
    months = simple_dhw().simulate(greensboro, years=5, record_every=86400).monthly
    assert len(months) == 60
    assert months["incident_kwh"].iloc[48:].tolist() == pytest.approx(months["incident_kwh"].iloc[:12].tolist())


def test_series_months_and_blocks_add_up_to_the_summary(greensboro):
    result = solar_dhw().simulate(greensboro, days=45)
    loss = result.summary["loss_kwh"]
    assert result.monthly["loss_kwh"].sum() == pytest.approx(loss)
    assert result.energy["loss_kwh"].sum() == pytest.approx(loss)
    assert result.to_frame(["tank.loss", "hot_pipe.loss", "cold_pipe.loss"]).sum().sum() / 1000 == pytest.approx(loss)
    assert result["heater.auxiliary"].resample("MS").sum().to_numpy() / 1000 == pytest.approx(
        result.monthly["auxiliary_kwh"]
    )
    assert result["tank.temperature"].shape == (45 * 24 + 1, 10)
    assert result.units["pump.stream.flow"] == "kg/s"


def test_a_result_survives_pickling(greensboro):
    result = solar_dhw().simulate(greensboro, days=2)
    assert pickle.loads(pickle.dumps(result)).to_frame().equals(result.to_frame())


def test_a_year_with_no_draw_is_finite_and_stops_at_the_tank_limit(greensboro):
    result = solar_dhw(daily_draw=0, max_temperature=80).simulate(greensboro, record_every=600)
    assert np.isfinite(result.to_frame().to_numpy()).all()
    assert result.summary["solar_fraction"] is None
    assert result["tank.top"].max() == pytest.approx(80, abs=0.05)
    assert result["controller.on"][result["tank.top"] > 80.001].sum() == 0
    assert abs(result.summary["balance_error"]) < 1e-6
    assert {(notice.block, notice.kind) for notice in result.warnings} >= {("collector", "stagnation")}


def test_each_warning_comes_once_with_its_block_and_time():
    tank = b.MixedTank(name="tank", volume=0.01, ua=10, initial=30, room=None)
    plant = Plant()
    plant.chain(
        b.Mains(temperature=10), tank.tap, b.HotWaterDraw(name="taps", flow=b.Profile.periods([(20, 21, 0.001)]))
    )
    with pytest.warns(b.PlantWarning) as caught:
        result = plant.simulate(b.Weather.constant(air=-10), days=3, tolerance=1e-5)
    kinds = [(notice.block, notice.kind) for notice in result.warnings]
    assert kinds == [("tank", "starting heat"), ("tank", "freezing"), ("taps", "unmet load")]
    assert [str(each.message) for each in caught] == [notice.message for notice in result.warnings]
    frozen = (result.warnings[1].time - result.weather.start).total_seconds()
    assert frozen == pytest.approx(4186 * np.log(4), abs=400)
    assert "first at 1 Jan 20:00:00" in result.warnings[2].message


def test_boiling_is_warned_of():
    tank = b.MixedTank(volume=0.05, fittings={"element": b.Element(setpoint=120)})
    assert [notice.kind for notice in alone(tank).simulate(STILL).warnings] == ["boiling"]


@pytest.mark.parametrize("method", ["compiled", "LSODA"])
def test_a_controller_with_no_dead_band_is_named_and_the_run_so_far_is_kept(method):
    tank, boiler, thermostat = (
        b.MixedTank(volume=0.1, ua=5, initial=20),
        b.Boiler(power=2000),
        b.Thermostat(name="stat", deadband=0),
    )
    plant = Plant()
    plant.loop(boiler, tank.charge, b.Pump(flow=0.1))
    plant.connect(tank.top, thermostat.sensor)
    plant.connect(thermostat.on, boiler.enable)
    with pytest.raises(
        b.SimulationError, match=r"(?s)stopped at 1 Jan 02:0\d.*stat chatters.*stat.sensor = 55"
    ) as failure:
        plant.simulate(STILL, method=method)
    assert failure.value.result[tank.temperature].tolist() == pytest.approx([20, 36.84, 52.97], abs=0.02)


def test_a_sensor_with_no_mass_chatters_at_once():
    collector, tank, pump, controller = (
        b.SteadyCollector(area=4),
        b.MixedTank(volume=0.3),
        b.Pump(flow=1),
        b.DifferentialController(),
    )
    plant = Plant()
    plant.loop(collector, tank.charge, pump)
    plant.connect(collector.outlet, controller.hot)
    plant.connect(tank.bottom, controller.cold)
    plant.connect(controller.on, pump.speed)
    with pytest.raises(b.SimulationError, match="differential_controller chatters") as failure:
        plant.simulate(b.Weather.constant(irradiance=500))
    assert failure.value.result.summary["solar_kwh"] == 0


class Rooted(b.Block):
    level = b.State("m", start=1)
    root = b.Output("")

    def equations(self, now):
        now.root = b.sqrt(now.level)
        now.rate.level = -1e-4 * (1 + now.root)


class Relay(b.Block):
    level = b.State("m", start=1)

    def equations(self, now):
        now.rate.level = b.where(now.level > 0, -1, 1)


@pytest.mark.parametrize(
    ("block", "options", "message"),
    [
        (Rooted(), {}, r"(?s)stopped at 1 Jan 01:.*rooted.*Values: rooted.level ="),
        (Rooted(), {"initial": {"rooted.level": -1}}, "rooted computes a value that is not finite"),
        (Relay(), {"tolerance": 1e-4}, r"too short to follow relay.level.*use a Mode"),
    ],
)
def test_a_failed_run_names_the_block_the_time_and_the_values(block, options, message):
    with pytest.raises(b.SimulationError, match=message):
        alone(block).simulate(STILL, **options)


def test_a_flow_that_runs_backwards_or_against_a_shut_valve_stops_the_run():
    tee, mixer, plant = b.Tee(), b.Mixer(), Plant()
    plant.loop(mixer, b.Pump(flow=0.1), b.Pipe(length=1), tee, b.Pump(flow=0.3))
    plant.chain(tee, mixer)
    with pytest.raises(b.SimulationError, match=r"flow through (tee|mixer).* runs backwards"):
        plant.simulate(STILL)

    valve, mixer, plant = b.DivertingValve(), b.Mixer(), Plant()
    plant.chain(mixer, b.Pipe(length=1), valve)
    plant.chain(valve.branch, b.Pump(flow=0.1), mixer)
    plant.chain(valve.straight, mixer)
    with pytest.raises(b.SimulationError, match="while a valve shuts its way"):
        plant.simulate(STILL)


def test_a_loop_with_no_solution_is_named():
    plant = Plant()
    plant.loop(b.Pump(flow=0.1, power=50, heat_share=1), b.HeatDump(effectiveness=0))
    with pytest.raises(b.SimulationError, match=r"algebraic loop through .*pump.stream.t_out.* has no solution"):
        plant.simulate(STILL)


@pytest.mark.parametrize("untraced", [False, True])
def test_ctrl_c_stops_a_long_run_midway(untraced, greensboro, ctrl_c):
    plant, shares = solar_dhw(), []
    if untraced:
        formula = b.Formula(function=lambda x: b.untraced(abs, x))
        plant.connect(plant["tank"].top, formula.x)
        plant.connect(formula.value, plant["heater"].target)

    # The delay lets the signal arrive while machine code runs.
    sender = threading.Timer(0.05, signal.raise_signal, [signal.SIGINT])

    def interrupt_soon(share):
        shares.append(share)
        if len(shares) == 1:
            sender.start()
        elif share > 0.02:  # however quick the run is, it cannot outrun the signal
            sender.join()

    try:
        with pytest.raises(KeyboardInterrupt):
            plant.simulate(greensboro, years=20, tolerance=1e-6, record_every=86400, progress=interrupt_soon)
    finally:
        sender.cancel()
    assert shares[-1] < 0.2  # a slice of the run is at most four times as long as the one before


def test_a_run_goes_on_in_time_on_weather_that_was_read_again(greensboro, sand_point):
    winter = simple_dhw().simulate(greensboro, days=90)
    months = [
        simple_dhw().simulate(each, days=1, initial=winter).monthly.index[0].month
        for each in (b.Weather.example(), sand_point)
    ]
    assert months == [4, 1]


def test_a_run_starts_at_a_stamp_of_an_earlier_result(greensboro):
    hottest = simple_dhw().simulate(greensboro)["tank.top"].idxmax()
    assert simple_dhw().simulate(greensboro, start=hottest, days=1)["tank.top"].index[0] == hottest


def test_a_yearly_profile_counts_from_new_year_whenever_the_weather_starts():
    frame = pd.DataFrame(
        {"ghi": 0.0, "air": 10.0}, index=pd.date_range("2023-09-25", periods=240, freq="h", tz="Etc/GMT-1")
    )
    autumn = b.Weather.from_frame(frame, latitude=48, longitude=15)
    season = b.Schedule(profile=b.Profile.periods([(120 * 24, 273 * 24, 1)], repeat_hours=8760))
    assert f"{alone(season).simulate(autumn)[season.value].idxmin():%d %b %H}" == "01 Oct 00"


def test_a_thermostat_out_of_step_with_the_period_does_not_repeat_for_ever():
    cycling = alone(b.MixedTank(volume=0.1, ua=7, fittings={"element": b.Element()}))
    summary = cycling.simulate(STILL, years=1, periodic=True).summary
    assert summary["auxiliary_kwh"] == pytest.approx(summary["loss_kwh"], rel=1e-3)
    heating_up = alone(b.MixedTank(volume=100, ua=0, fittings={"element": b.Element(setpoint=99)}))
    with pytest.raises(b.SimulationError, match=r"does not become periodic: it still ends 0\.413 K"):
        heating_up.simulate(STILL, periodic=True)


def test_a_day_with_no_year_is_the_first_such_day_in_the_weather():
    days = pd.date_range("2017-12-25", periods=480, freq="h", tz="Etc/GMT-1")
    winter = b.Weather.from_frame(pd.DataFrame({"ghi": 0.0, "air": 10.0}, index=days), latitude=48, longitude=15)
    assert f"{simple_dhw().simulate(winter, start='01-03')['tank.top'].index[0]:%Y-%m-%d}" == "2018-01-03"


def test_a_periodic_run_counts_a_layers_drift_in_kelvin():
    plant = Plant()
    plant.add(
        b.StratifiedTank(
            volume=1, layers=48, ua=0, fittings={"element": b.Element(power=4186, height=0, setpoint=5000)}
        )
    )
    with pytest.raises(b.SimulationError, match=r"still ends 0\.864 K from"):
        plant.simulate(b.Weather.constant(), days=0.01, periodic=True)
