"""That a household, a battery, curtailment, cooling and overheating reach every view."""

import re
from itertools import pairwise
from xml.etree import ElementTree

import pytest

from sunloop import blocks as b
from sunloop.systems import Economics, Plant, compare, solar_cooling
from sunloop.systems.app.answers import Answers
from sunloop.systems.app.playback import day_view, replay
from sunloop.systems.app.session import Session
from sunloop.systems.app.views import year_view
from sunloop.systems.cli.display import print_result
from sunloop.systems.report import sankey, tables
from sunloop.systems.report.headlines import headlines
from sunloop.systems.report.pages import report_page
from sunloop.systems.schematic.network import Network

DAYS = b.Weather.constant(days=10)
HOT = b.Weather.constant(days=10, air=35)


class Panel(b.Block):
    power = b.Input("W", default=lambda *_: b.Profile.periods([(10, 14, 3000)]))

    def equations(self, now):
        now.ledger.generated = now.power


def without_heat():
    plant = Plant()
    battery = b.Battery(capacity_kwh=4.5, power=1250, efficiency=0.81)
    for block in (Panel(), b.Appliances(power=500), battery, b.Grid(export_limit=1000)):
        plant.add(block)
    return plant


def house(cools):
    plant, ratings = Plant(), {"A35/W18": (8000, 4), "A35/W7": (6000, 2.9)}
    building = b.Building(ua=200, cooling_setpoint=25 if cools else None)
    cooling = {"cooling_ratings": ratings, "chilled_supply": 7} if cools else {}
    pump = b.AirSourceHeatPump(name="heat_pump", **cooling)
    plant.loop(pump.sink, building.stream)
    if cools:
        plant.loop(pump.chilled, building.chilled)
    return plant


def shown(result):
    return {each.label: f"{each.value} {each.unit}".strip() for each in headlines(result)}


def test_a_plant_with_no_heat_shows_its_electricity_alone(capsys):
    result = without_heat().simulate(DAYS)
    assert shown(result) == {
        "Self-consumption": "63.6%",
        "Self-sufficiency": "50.4%",
        "Household": "120.0 kWh",
        "Generated": "110.0 kWh",
        "Imported": "59.5 kWh",
        "Exported": "40.0 kWh",
        "Curtailed": "10.0 kWh",
        "Battery loss": "9.5 kWh",
    }
    bands = {flow.words: flow.kwh for flow in sankey.flows(result, sankey.POWER)}
    sources = {"Before curtailment": 120, "Imported": 59.5}
    uses = {"Household": -120, "Battery loss": -9.5, "Exported": -40, "Curtailed": -10}
    assert bands == pytest.approx(sources | uses, rel=1e-4)
    assert [table.total[1:] for table in tables.period_tables(result)] == [
        ["63.6%", "50.4%", "120.0", "110.0", "59.5", "40.0", "10.0", "9.5"]
    ]
    print_result(result)
    assert "Load" not in (printed := capsys.readouterr().out)
    assert "Self-consumption 63.6%. Self-sufficiency 50.4%." in printed
    assert "Where the electricity went" in report_page(result)


def test_the_live_page_has_the_bill_or_says_which_price_it_lacks():
    def year(**prices):
        session = Session(without_heat, {}, DAYS, Economics(**prices))
        return Answers(session).views["year"]({}, lambda _: None)

    view = year(electricity_price=0.3, export_price=0.1)
    assert view["headlines"][2]["value"] == f"{36.5 * (59.5 * 0.3 - 40 * 0.1):.0f}"
    assert (view["chart"]["title"], view["more_charts"]) == ("Electricity", [])
    assert "export_price" in year(electricity_price=0.3)["no_costs"]


def test_cooling_balances_in_the_sankey_and_overheating_stands_in_its_place():
    cooled, hot = house(True).simulate(HOT), house(False).simulate(HOT)
    bands = {flow.words: flow.kwh for flow in sankey.flows(cooled)}
    assert "Unaccounted" not in bands
    assert bands["From cooling"] + bands["Compressor, cooling"] == pytest.approx(-bands["Rejected"])
    assert {"Cooling load", "Unmet cooling"} <= shown(cooled).keys() - shown(hot).keys()
    assert [chart["title"] for chart in year_view(cooled)["more_charts"]] == ["Cooling"]
    hours = hot.operation.loc["building", "overheating_hours"]
    assert 100 < hours <= 240
    assert shown(hot)["Time overheated"] == f"{hours:.0f} h"
    assert "Hours overheated" in tables.operation_table(hot).headers

    del hot._findings.accounts.blocks["building"]["overheating"]  # as in the file of an earlier release
    assert compare([hot, cooled]).table["overheating_kwh"].isna().tolist() == [True, False]


def test_curtailment_that_an_old_file_lacks_is_no_zero():
    plant = Plant()
    plant.add(b.PVArray(name="pv", area=20, inverter_power=1000))
    old, new = (plant.simulate(b.Weather.constant(irradiance=1000)) for _ in range(2))
    del old._findings.accounts.blocks["pv"]["curtailed"]
    assert re.search(r"Curtailed \[kWh\] +– +[1-9]", repr(compare([old, new])))


def test_chilled_water_is_drawn_beside_the_heating_and_a_cable_joins_the_house():
    plant = house(True)
    for block in (b.PVArray(name="pv", area=20), b.Battery(capacity_kwh=5), b.Appliances(), b.ElectricVehicle()):
        plant.add(block)
    network = Network(plant.graph)
    assert [network.runs_right(pipe) for pipe in network.pipes] == [
        pipe.source == "heat_pump" for pipe in network.pipes
    ]
    assert {cable.target for cable in network.cables} == {"heat_pump", "battery", "appliances", "electric_vehicle"}
    svg = plant.draw().svg
    assert all(caption in svg for caption in ("5 kWh", "3,500 kWh/year", "8 kWh/day", "chilled water"))
    assert ">Building<" not in svg  # which a plain box would say


def test_chilled_water_and_its_store_are_drawn_in_cold_colours(quick_drawings):
    def is_cold(colour):
        red, green, blue = bytes.fromhex(colour[1:])
        return red < green < blue

    groups = list(ElementTree.fromstring(solar_cooling().draw(controls=False).svg).iter())
    for name, expected in (("cold_store", True), ("buffer", False)):
        (tank,) = (each for each in groups if each.get("data-block") == name)
        assert all(is_cold(each.get("fill")) for each in tank.iter() if each.get("data-layers")) == expected
    pipes = {each.get("data-flow"): each for each in groups}
    for port, expected in (("house.chilled", True), ("chiller.chilled", True), ("chiller.hot", False)):
        strokes = {each.get("stroke") for each in pipes[f"{port}.flow"].iter()} - {None, "#ffffff"}
        assert set(map(is_cold, strokes)) == {expected}


def test_the_heat_that_drives_a_chiller_is_shown():
    class Chiller(b.Block):
        def equations(self, now):
            now.ledger.auxiliary = now.ledger.driving = 1000
            now.ledger.cooling_load = now.ledger.cooled = 700
            now.ledger.rejected = 1700

    plant = Plant()
    plant.add(Chiller())
    result = plant.simulate(DAYS)
    assert shown(result)["To the chiller"] == "240.0 kWh"
    assert re.match(r"240(\.0)? kWh .* drove the chiller", result.plot_sankey().get_supxlabel())


@pytest.mark.parametrize("days", [0.1, 1, 3, 3.9, 10])
def test_time_labels_keep_apart_where_the_legend_leaves_little_room(days):
    plant = Plant()
    plant.add(Panel(name="a_panel_with_a_name_so_long_that_it_takes_half_the_width"))
    figure = plant.simulate(DAYS, record_every=600).plot(days=days)
    figure.draw_without_rendering()
    boxes = [label.get_window_extent() for label in figure.axes[-1].get_xticklabels()]
    assert len(boxes) > 1 and all(left.x1 + 2 < right.x0 for left, right in pairwise(boxes))


def test_a_day_of_the_live_page_has_its_electricity():
    view = day_view(replay(without_heat().simulate(DAYS), 2))
    at = {hour: view["seconds"].index(hour * 3600) for hour in (3, 11, 18)}
    assert {words: [watts[k] for k in at.values()] for words, watts in view["power"].items()} == {
        "Generated": [0, 2750, 0],
        "Household": [500, 500, 500],
        "Imported": [500, 0, 0],
        "Exported": [0, 1000, 0],
    }
    assert [view["charge"][at[hour]] for hour in (3, 11)] == pytest.approx([0, 100 * 1.25 * 0.9 / 4.5], abs=0.2)
    assert not day_view(replay(house(False).simulate(DAYS), 2))["power"]
