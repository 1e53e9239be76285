import inspect
import json
import re
import signal
import subprocess
import sys
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from typer.testing import CliRunner

from sunloop import blocks as b
from sunloop.blocks import InputError
from sunloop.blocks.inputs.profiles import steps_of
from sunloop.systems import Economics, Plant, advise, simple_dhw
from sunloop.systems.app import drawings, uploads
from sunloop.systems.app.advice import advice_form
from sunloop.systems.app.answers import Answers
from sunloop.systems.app.gallery import gallery_view
from sunloop.systems.app.session import Design, Session
from sunloop.systems.app.views import block_view, figures_view, size_controls
from sunloop.systems.cli import app
from sunloop.systems.layouts import LAYOUTS
from sunloop.systems.layouts.lookup import find_layout
from sunloop.systems.storage.plant_file import plant_bytes

pytestmark = [pytest.mark.usefixtures("quick_drawings"), pytest.mark.unoptimised]


def request(address, path, body=None, query=None, **headers):
    parts = urlsplit(address)
    connection = HTTPConnection(parts.netloc, timeout=300)  # the limit only ends a test that hangs
    target = f"{path}?{parts.query if query is None else query}"
    connection.request("GET" if body is None else "POST", target, body, headers)
    response = connection.getresponse()
    return response.status, response.read().decode()


def ask(server, path, **question):
    return json.loads(request(server.address, path, json.dumps(question))[1].splitlines()[-1])


def setting(block, **values):
    return {"do": "set", "block": block, "value": {name.replace("__", "."): each for name, each in values.items()}}


def alone(*parts):
    """The edits that add these parts to an empty plant."""
    return {
        "source": "empty",
        "edits": [{"do": "add", "kind": each} if isinstance(each, str) else each for each in parts],
    }


@pytest.mark.parametrize(("path", "body"), [("/", None), ("/page.js", None), ("/start", "{}"), ("/upload/plant", "x")])
def test_only_its_own_token_host_and_origin_are_answered(server, path, body):
    assert request(server.address, path, body)[0] == 200
    for wrong in ({"query": ""}, {"query": "token=%C3%BC"}, {"Host": "other.test"}, {"Origin": "http://other.test"}):
        assert request(server.address, path, body, **wrong)[0] == 403
    assert "with its token" in request(server.address, path, body, query="")[1]


@pytest.mark.parametrize(
    ("question", "message"),
    [
        ({"arguments": {"draws": "other.csv"}}, "draws cannot be set on this page"),
        ({"arguments": {"sky": "other.csv"}}, "sky cannot be 'other.csv'"),
        ({"arguments": {"area": "other.csv"}}, "area must be a finite number"),
        ({"arguments": {"area": 10**400}}, "area must be a finite number"),
        ({"arguments": {"layers": 10**9}}, "layers must be from"),
        ({"arguments": {"layout": "other.py:plant"}}, "no argument 'layout'"),
        ({"arguments": {"pace": "slow"}, "edits": [setting("formula", function="t")]}, "cannot be set on this page"),
        (alone("Formula", setting("formula", function="len('a'.upper())")), "which a formula does not know"),
        ({"edits": [setting("collector", iam=[["other.csv"]])]}, "must be rows of numbers"),
        ({"edits": [setting("collector", soiling={"file": "other.csv"})]}, "no longer held"),
        ({"edits": [setting("pump", fluid="other.csv")]}, "other.csv"),
        ({"source": "other.py:plant"}, "no longer held"),
        ({"weather": "other.csv"}, "no longer held"),
        ({"weather": 99}, "a weather by id"),
        ({"prices": {"export_price": {"file": "other.csv"}}}, "no longer held"),
        ({"prices": {"export_price": "other.csv"}}, "export_price must be a finite number"),
        ({"edits": [setting("collector", hydraulics={"points": {"fluid": [1]}})]}, "must have one of drop, flow"),
        ({"edits": [setting("collector", hydraulics={"points": {"kv": 1}})]}, "must be lines of a name and a number"),
        ({"prices": {"path": "other.toml"}}, "no price 'path'"),
    ],
)
def test_a_request_can_name_no_code_and_no_path(server, question, message):
    assert message in ask(server, "/plant", **question)["error"]


def test_a_malformed_or_oversized_request_is_refused(server):
    assert request(server.address, "/year", "[1")[0] == 400
    assert request(server.address, "/upload/weather", "", **{"Content-Length": "100000001"})[0] == 413
    assert request(server.address, "/server.py")[0] == 404
    assert "day must be from 0 to 364" in ask(server, "/day", day=365)["error"]


def test_the_schematic_is_laid_out_again_only_when_it_looks_different(server, monkeypatch):
    key = ask(server, "/plant")["answer"]["drawing"]["key"]
    assert ask(server, "/plant", drawing=key, edits=[setting("tank", coil__inlet=0.9)])["answer"]["drawing"]["svg"]
    monkeypatch.delattr(drawings, "Sheet")
    resized = ask(server, "/plant", drawing=key, arguments={"volume": 0.5}, edits=[setting("tank", coil__ua=9)])
    resized = resized["answer"]
    assert (resized["drawing"]["svg"], resized["drawing"]["captions"]["tank"]) == (None, "500 L")


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_number_and_word_of_a_layout_has_a_control_that_reaches_it(name, greensboro):
    session = Session(LAYOUTS[name], {}, greensboro)
    plant, controls = session.plant(Design()), session.source(Design()).controls
    assert [each.name for each in controls if each.kind == "fixed" and isinstance(each.value, str)] == []
    views = [each.for_page() for each in controls]
    for view in views + [each for block in plant.graph for each in block_view(plant, block)["controls"]]:
        assert "None" not in view["meaning"]
        if isinstance(view["value"], float):
            assert view["slider"]["low"] <= view["value"] <= view["slider"]["high"], view


def test_days_of_the_year_can_be_typed_and_no_other_text(greensboro):
    session = Session(LAYOUTS["swimming_pool"], {}, greensboro)
    for season in ("05-01 to 08-31", "summer", None):
        assert repr(session.plant(Design("", {"season": season}))) == repr(LAYOUTS["swimming_pool"](season=season))
    with pytest.raises(InputError, match="must be days of the year"):
        session.plant(Design("", {"season": "05-01.csv"}))


def test_a_value_waits_while_an_argument_takes_its_parameter_away(greensboro):
    session, edits = Session(LAYOUTS["seasonal"], {}, greensboro), [setting("store", slope=1.5, volume=9000)]
    assert session.plant(Design("", {"store": "tank"}, edits))["store"].volume == 9000
    assert session.plant(Design("", {"store": "pit"}, edits))["store"].slope == 1.5


def test_a_plant_file_has_a_slider_for_each_number_that_was_given(layout, greensboro, tmp_path):
    layout().save(tmp_path / "house.toml")
    session = Session(find_layout(str(tmp_path / "house.toml")), {"tank.volume": 0.4}, greensboro)
    given = {"collector.area": 4, "tank.volume": 0.4, "tank.layers": 3, "tank.coil.ua": 300, "pump.flow": 0.05}
    assert {each.name: each.value for each in size_controls(session.plant(Design()))} == given
    assert repr(session.plant(Design(edits=[setting("collector", area=2)]))) == repr(layout(area=2, volume=0.4))


def test_the_gallery_has_every_layout_with_a_picture():
    cards = [card for cards in gallery_view().values() for card in cards]
    assert sorted(card["name"] for card in cards) == sorted(LAYOUTS)
    assert all('class="block"' in card["svg"] for card in cards)


def test_ratings_tables_profiles_fluids_and_formulas_are_set_as_in_python(greensboro, tmp_path):
    session = Session(None, {}, greensboro)
    rows = b"time,power [kW]\n2023-01-01 00:00,1\n2023-01-01 01:00,2\n2023-01-01 02:00,6\n"
    meter = Answers(session).upload("profile", rows, "meter.csv", {"unit": "W", "column": "power", "stamp": "end"})
    (tmp_path / "meter.csv").write_bytes(rows)
    ratings = {"A7/W35": (8000, 4.5), "A-7/W35": (6000, 2.9)}
    edits = [
        setting("air_source_heat_pump", ratings={"points": {label: list(each) for label, each in ratings.items()}}),
        setting("collector", iam=[[30, 0.9], [60, 0.7]], hydraulics={"points": {"drop": [900], "flow": [0.04]}}),
        setting("schedule", profile={"daily": [0, 2, 1]}),
        setting("pump", fluid="30% ethylene glycol"),
        setting("formula", function="max(x, 3)"),
        setting("appliances", power={"file": meter["file"]}),
        {"do": "feed", "target": "formula.x", "value": {"daily": [1, 5]}},
    ]
    kinds = "AirSourceHeatPump", "Collector", "Schedule", "Pump", "Formula", "Appliances"
    plant = session.plant(Design(**alone(*kinds, *edits)))
    assert dict(plant["air_source_heat_pump"].ratings) == ratings and plant["collector"].iam == ((30, 0.9), (60, 0.7))
    assert plant["pump"].fluid is b.Fluid.glycol(0.3, kind="ethylene")
    assert (plant["collector"].hydraulics.drop, plant["collector"].hydraulics.flow) == (900, 0.04)
    assert plant["appliances"].power.mean() == 3000
    read = b.Profile.read(tmp_path / "meter.csv", unit="W", stamp="end")
    assert [list(each) for each in steps_of(plant["appliances"].power)[:2]] == [list(x) for x in steps_of(read)[:2]]
    shown = {each["name"]: each["value"] for each in block_view(plant, "appliances")["controls"]}
    assert shown["power"]["words"] == "meter.csv, column power, stamped at the end: 1000 to 6000 W"
    assert "no time zone" in shown["power"]["notes"][0]
    shown = {each["name"]: each["value"] for each in block_view(plant, "schedule")["controls"]}
    assert shown["profile"] == {"daily": [0] * 8 + [2] * 8 + [1] * 8}
    assert plant.graph.nodes["formula"]["given"]["x"].mean() == 3


def test_a_changed_price_gives_the_costs_that_python_gives(server, layout, greensboro):
    changes = {"fuel": "oil", "electricity_price": 0.5, "collector.area": 123}
    shown = {each["name"]: each["value"] for each in ask(server, "/plant", prices=changes)["answer"]["prices"]}
    assert shown.items() >= changes.items() and "battery.fixed" not in shown
    costs = Economics.read(changes=changes).evaluate(layout().simulate(greensboro))
    assert ask(server, "/year", prices=changes)["answer"]["numbers"]["annual_cost"] == pytest.approx(
        costs["annual_cost"]
    )


def test_a_changed_price_leaves_the_fields_and_the_sources_of_the_others_as_they_were(server, layout, greensboro):
    def names(answer):
        return [each["name"] for each in answer["prices"]]

    changed = ask(server, "/plant", prices={"pv_ageing": 0})["answer"]
    assert names(changed) == names(ask(server, "/plant", prices={})["answer"])
    assert changed["prices"][names(changed).index("pv_ageing")]["value"] == 0
    lines = ask(server, "/year", prices={"electricity_price": 0.5})["answer"]["prices"]
    assert [each for each in lines if "Your own" in each] == [
        "Electricity from the grid: 0.5 EUR per kWh. Your own value"
    ]
    own = Answers(Session(layout, {}, greensboro, Economics(electricity_price=0.3)))
    assert "electricity_emission" in names(own.views["plant"]({}, None))


@pytest.mark.parametrize("has_reference", [False, True])
def test_a_renamed_block_keeps_its_price_and_age_and_a_changed_load_holds_in_the_reference_too(has_reference):
    weather, reference = b.Weather.constant(irradiance=300, days=2), simple_dhw(area=0) if has_reference else None
    items = {"collector.area": 400, "tank": 900, "work": 1500}
    prices = Economics(investment=items, ages={"tank": 5}, electricity_price=0.3)
    answers = Answers(Session(simple_dhw, {}, weather, prices, reference))

    def money(*edits):
        numbers = answers.views["savings"]({"edits": list(edits)}, lambda _: None)["numbers"]
        return numbers["investment"], numbers["net_present_value"]

    def renames(*pairs):
        return [{"do": "rename", "block": old, "name": new} for old, new in map(str.split, pairs)]

    with pytest.warns(b.PlantWarning):
        changed = [each and each.changed("taps", daily=50) for each in (simple_dhw(), reference)]
        costs = prices.evaluate(changed[0].simulate(weather), changed[1] or "without_solar")
        edits = renames("taps bath", "tank a", "a tank", "tank b", "b c", "c c", "collector roof")
        assert money(*edits, setting("bath", daily=50)) == pytest.approx(
            (costs["investment"], costs["net_present_value"])
        )
    for clash in [renames("tank work"), *[renames("tank a", "pump tank")] * has_reference]:
        with pytest.raises(InputError, match="The prices already use the name"):
            answers.views["plant"]({"edits": clash}, None)


def test_a_tariff_gives_the_costs_that_python_gives(layout, tmp_path):
    weather, night = b.Weather.constant(days=2), [0.1] * 13 + [0.4] * 35  # it ends at 6:30
    rows = "time,spot [EUR/MWh]\n00:00,50\n08:00,200\n16:00,120\n"
    (tmp_path / "spot.csv").write_text(rows)
    answers = Answers(Session(layout, {}, weather))

    def prices(**query):
        spot = answers.upload("profile", rows.encode(), "spot.csv", query)
        return {"prices": {"electricity_price": {"daily": night}, "heat_price": spot}}

    with pytest.raises(InputError, match=r"EUR/MWh\. Multiply it by 0\.001"):
        answers.views["plant"](prices(), None)
    with pytest.raises(InputError, match=r"could be 1000 or 1\.000"):
        prices(factor="1,000")
    shown = {each["name"]: each["value"] for each in answers.views["plant"](prices(factor="0,001"), None)["prices"]}
    assert shown["electricity_price"] == {"daily": night}
    assert shown["heat_price"]["words"] == "spot.csv, times 0.001: 0.05 to 0.2"
    tariffs = {"electricity_price": b.Profile.daily(night), "heat_price": b.Profile.read(tmp_path / "spot.csv") * 0.001}
    with pytest.warns(b.PlantWarning):
        costs = Economics.read(changes=tariffs).evaluate(layout().simulate(weather, record_every=1800), "without_solar")
    numbers = answers.views["savings"](prices(factor="0.001"), lambda _: None)["numbers"]
    for key in ("running_cost", "annual_cost", "net_present_value"):
        assert numbers[key] == pytest.approx(costs[key])


@pytest.mark.filterwarnings("ignore::sunloop.blocks.PlantWarning")
def test_unmet_load_is_never_folded_away_and_money_has_its_own_row(layout):
    result = layout().changed(layout().name, power=100).simulate(b.Weather.constant(days=2))
    cards = figures_view(result, None, Economics.read(changes={"heat_price": 0.2})._costs(result))["headlines"]
    places = {each["key"]: (each["row"], each["rank"]) for each in cards}
    assert (places["unmet_kwh"], places["loss_kwh"]) == (("Energy", "alarming"), ("Energy", "further"))
    assert (places["annual_cost"], places["running_cost"]) == (("Money", "deciding"), ("Money", "further"))


def test_the_report_knows_the_bill_without_the_sun_when_the_prices_have_no_investment(layout, greensboro):
    session = Session(layout, {}, greensboro, Economics(electricity_price=0.3))
    result = session.result(Design(), None)
    twin = session.costs(Design(), result, lambda _: None).price_twin()
    assert twin.running_cost == pytest.approx(
        0.3 * layout(area=0).simulate(greensboro).summary["electricity_kwh"], rel=0.01
    )


def test_the_form_has_every_fact_of_the_advice_and_the_heater_of_the_prices(greensboro):
    form = advice_form(Session(None, {}, greensboro, Economics.read(changes={"fuel": "oil"})))
    shown = {each.name: each.value for part in form.values() for each in part}
    others = {"weather", "economics", "workers", "client", "progress"}
    assert inspect.signature(advise).parameters.keys() - shown.keys() == others and shown["heater"] == "oil"


def test_an_uploaded_result_is_shown_without_a_run_until_it_is_changed(server, greensboro, tmp_path, monkeypatch):
    saved = simple_dhw().simulate(greensboro, start=100, days=3)
    saved.save(tmp_path / "a.sunloop")
    answers = Answers(session := Session(None, {}, greensboro))
    source = answers.upload("plant", (tmp_path / "a.sunloop").read_bytes(), "a.sunloop", {})["id"]
    with monkeypatch.context() as patched:
        patched.setattr(Plant, "simulate", None)
        assert session.result(Design(source), None).summary == saved.summary
        assert answers.views["savings"]({"source": source}, None)["numbers"]["fractional_savings"] == saved.savings()
    assert answers.views["day"]({"source": source, "day": 1}, None)["date"] == "12 April"
    changed = session.result(Design(source, edits=[setting("tank", volume=0.1)]), None)
    expected = saved.plant.changed("tank", volume=0.1).simulate(greensboro, start=100, days=3)
    assert changed.summary["solar_kwh"] == pytest.approx(expected.summary["solar_kwh"])

    sessions = []
    monkeypatch.setattr(type(server), "run", lambda _: None)
    monkeypatch.setattr(
        type(server), "__init__", lambda self, each, _: sessions.append(each) or setattr(self, "address", "")
    )
    command = ["app", str(tmp_path / "a.sunloop"), "--set", "tank.volume=0.1", "--no-browser"]
    assert CliRunner().invoke(app, command).exit_code == 0
    assert sessions[0].result(Design(), None).summary["solar_kwh"] == pytest.approx(expected.summary["solar_kwh"])


def test_a_file_can_name_only_the_classes_of_the_first_plant(greensboro):
    class Slab(b.Block):
        mass: float = b.parameter("kg", "Mass")

    plant = Plant()
    plant.add(Slab(mass=7))
    with pytest.raises(InputError, match=r"^<a>\.toml: .*Slab is not a bundled class"):
        Answers(Session(None, {}, greensboro)).upload("plant", plant_bytes(plant), "<a>.toml", {})
    session = Session(plant.copy, {}, greensboro)
    with pytest.raises(InputError, match=r"runs no code.*sunloop app a\.py:plant"):
        Answers(session).upload("plant", b"import this", "a.py", {})
    source = Answers(session).upload("plant", plant_bytes(plant), "a.toml", {})["id"]
    assert session.plant(Design(source))["slab"].mass == 7


def test_the_upload_that_was_used_longest_ago_makes_room(monkeypatch):
    monkeypatch.setattr(uploads, "MOST_HELD_BYTES", 10)
    held = uploads.Uploads()
    first, second = held.keep("first", b"1111"), held.keep("second", b"2222")
    assert held.get(first, str, "file") == "first"
    held.keep("third", b"3333")
    assert held.get(first, str, "file") == "first"
    with pytest.raises(InputError, match="no longer held"):
        held.get(second, str, "file")


def test_a_port_that_is_taken_is_an_error(server, layout, greensboro):
    with pytest.raises(InputError, match="Cannot listen on port"):
        type(server)(Session(layout, {}, greensboro), urlsplit(server.address).port)


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
def test_the_command_prints_its_address_and_stops_on_ctrl_c(server, ctrl_c, patience):
    command = [sys.executable, "-c", "from sunloop.systems.cli import main; main()", "app", "simple_dhw"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*command, "--set", "area=7", "--no-browser"], **pipes) as process:
        try:
            address = process.stdout.readline().strip()
            assert re.fullmatch(r"http://127\.0\.0\.1:\d+/\?token=[\w-]{32}", address)
            assert '"value":7' in request(address, "/plant", "{}")[1]
            process.send_signal(signal.SIGINT)
            assert "Traceback" not in process.communicate(timeout=patience)[1]
        finally:
            process.kill()
    assert process.returncode == 0
