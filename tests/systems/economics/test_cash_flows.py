"""Cash flows and references. The plants are so simple that their energies have closed forms."""

import functools
import math
import warnings

import attrs
import numpy as np
import numpy_financial as npf
import pytest

from sunloop import blocks as b
from sunloop.blocks import InputError, PlantWarning, Profile, Weather
from sunloop.systems import (
    Economics,
    Plant,
    Result,
    compare,
    optimize,
    read_sweep,
    simple_dhw,
    solar_dhw,
    sweep,
    village,
)
from sunloop.systems.economics.finance import Timeline, discounted_payback, rate_of_return
from sunloop.systems.economics.references import rival_of

YEAR = Weather.constant(days=365)
LOAD = 365 * 200 * 4186 * 40 / 3.6e6  # kWh
SAVED = LOAD / 0.5 - LOAD  # kWh of fuel


def heater(efficiency=1.0, daily=200.0, power=1e5):
    plant = Plant(f"boiler of {efficiency:.0%}")
    boiler = b.Boiler(name="boiler", power=power, supply=55, efficiency=efficiency)
    plant.chain(b.Mains(temperature=15), boiler, b.HotWaterDraw(daily=daily, setpoint=55))
    return plant


@functools.cache
def run(*arguments):
    return heater(*arguments).simulate(YEAR)


def prices(**changes):
    """The better boiler costs 2,000 more."""
    return Economics(**{"investment": {"boiler.efficiency": 4000}, "fuel_price": 0.1, "interest": 0.04} | changes)


def test_the_figures_are_those_of_the_difference():
    figures = prices(heat_price=9).evaluate(run(1), reference=run(0.5))
    saving, annuity = 0.1 * SAVED - 20, (1 - 1.04**-20) / 0.04
    assert (figures["extra_investment"], figures["annual_saving"]) == pytest.approx((2000, saving))
    assert figures["payback_years"] == pytest.approx(2000 / saving)
    assert figures["net_present_value"] == pytest.approx(saving * annuity - 2000)
    assert figures["saved_energy_cost"] == pytest.approx((2000 / annuity + 20) / SAVED)
    rate = figures["rate_of_return"]
    assert saving * (1 - (1 + rate) ** -20) / rate == pytest.approx(2000)
    # A straight line within the year differs from the curve by at most interest / 8.
    exact = -math.log(1 - 0.04 * 2000 / saving) / math.log(1.04)
    assert figures["discounted_payback_years"] == pytest.approx(exact, abs=0.005)
    assert "against the reference plant 'boiler of 50%'" in repr(figures)
    assert "buying all heat at heat_price" in repr(prices(heat_price=9).evaluate(run(1)))
    assert prices().evaluate(run(1), heater(0.5)) == pytest.approx(figures)


def test_a_cash_flow_written_out_by_hand_agrees_with_numpy_financial():
    items = {"boiler.efficiency": 4000, "boiler.grant": -500}
    ours = prices(investment=items, lives={"boiler": 12}, upkeep={"boiler": 0.02}, price_growth=0.02)
    theirs = attrs.evolve(ours, investment={"boiler.efficiency": 4000})
    flows = np.array([-1500, *(0.1 * SAVED * 1.02**age - 40 for age in range(20))])
    flows[12] -= 2000
    flows[20] += 2000 * 4 / 12
    table = ours.cash_flow(run(1), run(0.5), reference_prices=theirs)
    figures = ours.evaluate(run(1), run(0.5), reference_prices=theirs)
    assert list(table["total"]) == pytest.approx(flows) and table.loc[0, "grants"] == 500
    assert [figures["net_present_value"], table["cumulative"].iloc[-1]] == pytest.approx([npf.npv(0.04, flows)] * 2)
    assert figures["rate_of_return"] == pytest.approx(npf.irr(flows))
    own = ours.cash_flow(run(1))["total"]
    assert figures["annual_cost"] == pytest.approx(npf.pmt(0.04, 20, npf.npv(0.04, own)))


@pytest.mark.parametrize(("lifetime", "interest"), [(20, 0.04), (16.7, 0.06), (0.5, -0.02), (7.25, 0)])
def test_a_plain_cash_flow_has_the_present_value_of_the_annuity(lifetime, interest):
    annuity = (1 - (1 + interest) ** -lifetime) / interest if interest else lifetime
    table = prices(lifetime=lifetime, interest=interest).cash_flow(run(1))
    assert table["discounted"].sum() == pytest.approx(-4000 - (40 + 0.1 * LOAD) * annuity)


@pytest.mark.parametrize(
    ("life", "years", "left"), [(10, [10], 0), (7.5, [8, 15], 1 / 3), (20, [], 0), (50, [], 0.6), (19.5, [20], 38 / 39)]
)
def test_an_item_is_bought_again_when_its_life_ends(life, years, left):
    table = prices(lives={"boiler.efficiency": life}).cash_flow(run(1))
    assert dict(table["replacements"][table["replacements"] != 0]) == dict.fromkeys(years, -4000)
    assert table["residual_value"].sum() == table.loc[20, "residual_value"] == pytest.approx(4000 * left)


@pytest.mark.parametrize(
    ("flows", "rate", "payback"),
    [
        ([-100, 110], 0.1, 100 / 110),
        ([-100, 230, -132], None, math.inf),  # 10% and 20%
        ([-100, -10, -10], None, math.inf),
        ([-100, 0, 81], -0.1, math.inf),
        ([100, -110], None, None),  # a loan
        ([100, 10], None, 0),
        ([-100, 170, -30], 0.5, 100 / 170),  # and −80%, although they add up to a gain
        ([-100, 150, -100, 100], pytest.approx(0.3172, abs=1e-4), 2.5),  # it pays back twice
        ([0, 0], None, math.inf),
    ],
)
def test_the_rate_and_the_payback_of_odd_flows(flows, rate, payback):
    timeline, flows = Timeline.of(len(flows) - 1, 0), np.array(flows, dtype=float)
    assert rate_of_return(timeline.years, flows) == pytest.approx(rate)
    assert discounted_payback(timeline, flows, 0 * flows) == pytest.approx(payback)


def test_a_residual_value_pays_back_only_at_the_end():
    assert discounted_payback(Timeline.of(2, 0), np.array([-100.0, 10, 210]), np.array([0, 0, 200])) == 2
    # So does a purchase that the reference must make, and the plant need not.
    assert discounted_payback(Timeline.of(2, 0), np.array([-100.0, 490, -10]), np.array([0, 500, 0])) == 1


def test_the_pumps_are_a_cost_of_the_saved_energy(greensboro):
    result = simple_dhw().changed("pump", power=50).simulate(greensboro)
    twin = result.plant.without_solar().simulate(greensboro)
    pump = result.energy.loc["pump", "electricity_kwh"]
    saved = twin.summary["auxiliary_kwh"] - result.summary["auxiliary_kwh"]
    economics = Economics(investment={"collector": 3000, "tank": 1000}, electricity_price=0.3, interest=0)
    figures = economics.evaluate(result, "without_solar")
    assert pump > 50 and figures["saved_energy_cost"] == pytest.approx((3000 / 20 + 30 + 0.3 * pump) / saved)
    assert f"only this plant needs tank, the simple payback is {4000 / (0.3 * (saved - pump) - 40):.1f}" in repr(
        figures
    )
    larger = Economics(investment={"collector": 3000, "tank": 700, "tank.volume": 1500}, electricity_price=0.3)
    assert "Both plants" not in repr(larger.evaluate(result, simple_dhw(area=0, volume=0.1)))


def test_aged_collectors_cost_about_as_much_as_a_smaller_field(greensboro):
    new, smaller = (solar_dhw(area=area).simulate(greensboro) for area in (2.5, 2.3))
    lost = 1 - smaller.summary["solar_kwh"] / new.summary["solar_kwh"]
    bills = Economics(electricity_price=1, collector_ageing=lost).cash_flow(new)["electricity"]
    simulated = smaller.summary["auxiliary_kwh"] - new.summary["auxiliary_kwh"]
    assert simulated < bills[1] - bills[2] < 1.25 * simulated  # 1.15 times; all the lost heat would be 1.34 times


def test_a_plant_that_is_wired_further_is_priced_as_it_is_now():
    plant, economics = heater(), Economics(investment={"each.pv": 500, "each.boiler": 100})
    assert economics.itemize(plant) == {"boiler": 100}
    plant.add(b.PVArray(name="pv", area=0))
    assert economics.itemize(plant) == {"boiler": 100, "pv": 0}


def test_an_unfair_reference_is_refused_or_warned_of(greensboro):
    economics = prices(heat_price=0.2)
    with warnings.catch_warnings(action="error"):
        economics.evaluate(run(1), heater(0.5).simulate(Weather.constant(days=365)))
    with pytest.warns(PlantWarning, match="serves another load"):
        economics.evaluate(run(1), run(0.5, 150))
    with pytest.warns(PlantWarning, match="The reference leaves .* more heat unmet"):
        economics.evaluate(run(1), run(0.5, 200, 300))
    with pytest.warns(PlantWarning, match="and the reference from periodic states"):
        economics.evaluate(run(1), heater().simulate(YEAR, periodic=True))
    for call, error in [
        (lambda: economics.evaluate(run(1), heater().simulate(attrs.evolve(YEAR, latitude=60))), "whose site differs"),
        (lambda: prices().evaluate(run(1), run(0.5, 200, 300)), "In the reference: .* heat_price"),
        (lambda: economics.evaluate(run(1), heater().simulate(greensboro)), "other weather"),
        (lambda: economics.evaluate(run(1), heater().simulate(YEAR, days=3)), "over the same time"),
        (lambda: economics.evaluate(run(1), run(0.5), reference_prices=prices(currency="USD")), "currency"),
        (lambda: economics.evaluate(run(1), heater), "Call it first"),
        (lambda: economics.evaluate(heater()), "Simulate it first"),
        (lambda: economics.evaluate(run(1), "no solar"), "without_solar"),
    ]:
        with pytest.raises(InputError, match=error):
            call()


class Panel(b.Block):
    power = b.Input("W", default=lambda *_: Profile.periods([(10, 12, 1000)]))

    def equations(self, now):
        now.ledger.generated = now.power


def house(*others):
    """It takes 950 W, and 3 kW from 18:00 to 18:15."""
    plant = Plant()
    for block in (b.Appliances(power=Profile.periods([(18, 18.25, 3000)], otherwise=950)), *others):
        plant.add(block)
    return plant


def test_aged_pv_first_exports_less_and_is_new_when_it_is_replaced():
    result = house(Panel(name="panel")).simulate(YEAR)
    grid = Profile.periods([(10, 12, 0.4)], otherwise=0.2)
    economics = Economics(
        investment={"panel": 100}, lives={"panel": 5}, electricity_price=grid, export_price=0.1, pv_ageing=0.04
    )
    table = economics.cash_flow(result, "without_solar")
    for year, watts in [(1, 1000), (2, 960), (3, 921.6), (6, 1000), (7, 960)]:
        assert table.loc[year, "export"] == pytest.approx(0.73 * 0.1 * max(watts - 950, 0), abs=1e-6)
        assert table.loc[year, "electricity"] == pytest.approx(0.73 * 0.4 * min(watts, 950))
    assert table.loc[0, "investment"] == -100  # the twin does not pay for a user's own block that was taken out


def test_with_a_battery_aged_pv_exports_less_on_the_same_day():
    plant = Plant()
    for block in (
        Panel(),
        b.Battery(capacity_kwh=1, power=3000, standby_power=0),
        b.Appliances(power=Profile.periods([(18, 22, 200)])),
    ):
        plant.add(block)
    table = Economics(electricity_price=0.3, export_price=0.1, pv_ageing=0.01).cash_flow(plant.simulate(YEAR))
    assert table.loc[1, "export"] - table.loc[2, "export"] == pytest.approx(0.1 * 7.3)


@pytest.mark.parametrize(
    ("interval", "period", "charge"), [(900, "year", 3), (3600, "year", 1.4625), (1800, "month", 12 * 1.975)]
)
def test_a_peak_is_the_highest_mean_over_its_interval(interval, period, charge):
    result = house().simulate(YEAR, record_every=900)
    terms = {"peak_price": 10, "peak_interval": interval, "peak_period": period}
    economics = Economics(electricity_price=0, electricity_standing_charge=100, fuel_standing_charge=70, **terms)
    figures = economics.evaluate(result)
    assert figures["electricity_bill"] == figures["running_cost"] == pytest.approx(100 + 10 * charge)
    assert figures["net_present_value"] == pytest.approx(0, abs=1e-6)  # the household would pay the same anyway


def test_charges_need_their_records_and_their_burner():
    with pytest.raises(InputError, match=r"means over 900 s.*record_every=900"):
        Economics(electricity_price=0, peak_price=1).evaluate(house().simulate(YEAR, days=2))
    assert Economics(fuel_price=0, fuel_standing_charge=70).evaluate(run(1))["running_cost"] == 70


def test_a_tariff_names_the_series_that_a_result_lacks(monkeypatch):
    result = heater().simulate(YEAR)
    monkeypatch.setattr(type(result._findings), "units", property(lambda _: {"boiler.auxiliary": "W"}))
    with pytest.raises(InputError, match=r"fuel_price varies with time.*boiler\.fuel"):
        prices(fuel_price=Profile.periods([(0, 6, 0.1)], otherwise=0.2)).evaluate(result)


def test_a_network_is_not_free_for_want_of_an_item():
    from sunloop.systems.economics.investments import unpriced

    plant = village(houses=3)
    assert sum("part of the network" in each for each in unpriced(plant, {"boiler": 1})) == 3
    items = {"each.twin_pipe.length": 500, "each.substation": 4000, "each.network_pump": 0}
    length = sum(plant[name].length for name in plant.graph if isinstance(plant[name], b.TwinPipe))
    assert unpriced(plant, items) == []
    assert sum(Economics(investment=items).itemize(plant).values()) == pytest.approx(500 * length + 12_000)


def test_every_study_takes_a_reference(tmp_path):
    economics, payback = prices(currency="CHF"), 2000 / (0.1 * SAVED - 20)
    given = {"economics": economics, "reference": heater(0.5), "workers": 0}
    for _ in range(2):  # the second goes on from the file
        rows = sweep(heater, {"efficiency": [0.5, 1]}, YEAR, csv=tmp_path / "rows.csv", **given)
    for table in (rows, read_sweep(tmp_path / "rows.csv")):
        assert list(table["payback_years"]) == pytest.approx([math.inf, payback])
        assert set(table["currency"]) == {"CHF"} and "boiler of 50%" in table["compared_with"][0]
    with pytest.raises(InputError, match="different study"):
        sweep(heater, {"efficiency": [0.5, 1]}, YEAR, csv=tmp_path / "rows.csv", **given | {"reference": heater(0.6)})
    best = optimize(heater, {"efficiency": range(1, 2)}, YEAR, maximize="rate_of_return", **given)
    assert best.values["payback_years"] == pytest.approx(payback)
    comparison = compare({"new": run(1), "old": run(0.5)}, economics=economics, reference="old")
    assert comparison.table.loc["new", "payback_years"] == pytest.approx(payback)
    assert "Investment [CHF]" in repr(comparison) and "against the plant 'old'" in repr(comparison)
    with pytest.raises(InputError, match="one currency"):
        compare({"a": run(1), "b": run(1)}, economics={"a": economics, "b": prices(currency="USD")})
    with pytest.raises(InputError, match="needs prices"):
        compare([run(1)], reference=run(0.5))


def test_an_item_of_a_part_that_only_one_plant_has_is_charged_to_that_plant(greensboro):
    economics = Economics(investment={"collector.area": 100, "boiler": 300}, fuel_price=0.1, electricity_price=0.3)
    given = {"economics": economics, "reference": heater(), "days": 1}
    result = simple_dhw(area=5).simulate(greensboro, days=1)
    assert economics.evaluate(result, heater())["extra_investment"] == 200
    assert compare([simple_dhw(area=5)], greensboro, **given).table["extra_investment"].item() == 200
    assert sweep(simple_dhw, {"area": [5]}, greensboro, workers=0, **given)["extra_investment"].item() == 200


def test_a_saved_result_is_not_compared_with_a_twin_of_another_release(greensboro, tmp_path):
    simple_dhw().simulate(greensboro, days=2).save(tmp_path / "a.sunloop")
    loaded = Result.load(tmp_path / "a.sunloop")
    loaded._kept_reference["imported_kwh"] *= 1.05
    with pytest.raises(InputError, match="Simulate its plant again"):
        Economics(electricity_price=0.3).evaluate(loaded, "without_solar")


def test_the_live_page_shows_no_payback_until_it_has_its_reference(greensboro):
    from sunloop.systems.app.answers import Answers
    from sunloop.systems.app.session import Session

    def payback(view, reference=None):
        views = Answers(Session(simple_dhw, {}, greensboro, economics, reference)).views
        answer = views[view]({}, lambda _: None)
        return next(each["value"] for each in answer["headlines"] if each["key"] == "payback_years"), answer["basis"]

    economics = Economics(investment={"collector": 3000}, electricity_price=0.3, heat_price=9)
    ours, theirs = (simple_dhw(**given).simulate(greensboro).summary["imported_kwh"] for given in ({}, {"area": 0}))
    expected = f"{3000 / (0.3 * (theirs - ours) - 30):.1f}"
    assert payback("year")[0] == "…" and payback("year", simple_dhw(area=0))[0] == expected
    years, words = payback("savings")
    assert years == expected and "against the same plant without its collectors" in words


def test_a_reference_plant_need_not_have_the_series_that_were_kept():
    plant, pipe = heater(), b.Pipe(name="pipe", length=1)
    piped = Plant("piped")
    piped.chain(b.Mains(temperature=15), pipe, b.Boiler(power=1e5, supply=55), b.HotWaterDraw(daily=200, setpoint=55))
    rival = rival_of(piped.simulate(YEAR, days=1, keep=["pipe"]), plant)
    assert rival.result.summary["fuel_kwh"] == pytest.approx(200 * b.Fluid().heat_capacity * 40 / 3.6e6, rel=1e-3)


@pytest.mark.parametrize(("age", "years", "left"), [(5, [10], 1 / 3), (12, [3, 18], 13 / 15), (40, [1, 16], 11 / 15)])
def test_what_is_already_there_is_paid_for_only_when_it_is_replaced(age, years, left):
    items = {"each.boiler": 3000, "boiler.grant": -500}
    owned = prices(investment=items, lives={"each.boiler": 15}, ages={"boiler": age})
    flows = owned.cash_flow(run(1))
    assert owned.evaluate(run(1))["investment"] == flows["total"][0] == 0
    assert flows["replacements"][flows["replacements"] != 0].to_dict() == dict.fromkeys(years, -3000)
    assert flows["residual_value"][20] == pytest.approx(3000 * left)
    assert flows["maintenance"][1] == pytest.approx(-30)


def test_an_age_for_no_block_is_warned_of():
    with pytest.warns(PlantWarning, match="ages names 'boyler'.*boiler"):
        prices(ages={"boyler": 10}).evaluate(run(1))
    with pytest.raises(InputError, match=r"ages\['boiler'\]"):
        prices(ages={"boiler": -1})
