import base64
import csv
import json
import re
import shutil
import subprocess
import sys
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from sunloop import blocks as b
from sunloop.systems import Economics, Plant, Result, compare, simple_dhw
from sunloop.systems.cli import main
from sunloop.systems.report.series import envelope

MARKUP = "=<img src=x onerror=alert(1)></script>"
FLAGS = "--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update"


@pytest.fixture(scope="module")
def year(greensboro):
    plant = Plant(MARKUP)
    tank = b.MixedTank(name=MARKUP, volume=0.3, ua=2.6)
    plant.loop(b.SteadyCollector(name="collector", area=9.96125, gain_only=True), tank.charge, b.Pump(flow=0.1))
    plant.chain(b.Mains(), tank.tap, b.InlineHeater(), b.HotWaterDraw(pattern=b.Profile.daily([1, 3.5])))
    return plant.simulate(greensboro)


@pytest.fixture(scope="module")
def pages(year, tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")
    year.report(folder / "report.html")
    compare([year, year]).report(folder / "comparison.html")
    return folder


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("there is no chromium on PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=[*FLAGS.split(), "--disable-sync"])


@pytest.fixture
def sunloop(monkeypatch, capsys, tmp_path):
    """Runs a command in an empty folder, and gives its exit status, output and errors."""

    def call(command):
        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr(sys, "argv", ["sunloop", *command.split()])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code, *capsys.readouterr()

    return call


def series_in(html):
    data = json.loads(re.search(r'id="data">(.*?)</script>', html)[1])
    packed = {each["name"]: b"".join(map(base64.b64decode, each["lines"])) for each in data["series"]}
    return data, {name: np.frombuffer(values, "<f4") for name, values in packed.items()}


def test_a_year_is_reported_in_full_within_8_mb(year, pages):
    html = (pages / "report.html").read_text(encoding="utf-8")
    assert len(html.encode()) < 8e6
    assert f"{100 * year.summary['solar_fraction']:.1f}%" in html
    assert year.warnings and all(re.search(f"{each.kind}, first at", html) for each in year.warnings)
    np.testing.assert_allclose(series_in(html)[1]["collector.solar"], year["collector.solar"], rtol=1e-6)
    inputs = html[html.index('id="inputs"') : html.index('id="data"')]
    repeats = ["9.96125 m²", "2.6 W/K", "1 from 00:00; 3.5 from 12:00", "pump.stream → collector.stream"]
    assert [
        each for each in [*repeats, "example greensboro", "tolerance", f"numpy {np.__version__}"] if each not in inputs
    ] == []
    assert "<img src=x" not in html


def test_thinning_keeps_each_stretch_s_extremes():
    np.testing.assert_equal(envelope(np.array([3.0, 9, 1, 4, 2, 8, 5]), 3), [[1, 2, 5], [9, 8, 5]])


def test_minute_records_are_thinned_without_losing_peaks(greensboro, tmp_path):
    result = simple_dhw().simulate(greensboro, days=60, record_every=60)
    result.report(tmp_path / "minutes.html")
    html = (tmp_path / "minutes.html").read_text(encoding="utf-8")
    data, series = series_in(html)
    assert len(html.encode()) < 8e6 and f"every {data['stride']} recorded rows" in html
    tank = result["tank.mean"]
    assert (series["tank.mean"].min(), series["tank.mean"].max()) == pytest.approx((tank.min(), tank.max()))


@pytest.mark.parametrize("until", [-1, 7200])
def test_a_failed_run_is_reported_as_far_as_it_got(until, tmp_path):
    class Doomed(b.Block):
        until: float = b.parameter("s", "When it fails")
        level = b.State("°C")

        def equations(self, now):
            now.rate.level = 1e-6 * b.sqrt(self.until - now.time)

    plant = Plant()
    plant.add(Doomed(until=until))
    with pytest.raises(b.SimulationError) as failure:
        plant.simulate(b.Weather.constant(), record_every=600)
    failure.value.result.report(tmp_path / "failed.html")
    html = (tmp_path / "failed.html").read_text(encoding="utf-8")
    assert "This run did not finish" in html and "No heat flowed" in html and "no load" in html
    assert ("Too little was recorded" in html) == (until < 0)


@pytest.mark.parametrize(("name", "width"), [("report", 1280), ("report", 375), ("comparison", 375)])
def test_a_page_opens_offline_without_errors_or_overlaps(browser, pages, name, width):
    page = browser.new_page(viewport={"width": width, "height": 800}, timezone_id="Asia/Tokyo")
    problems, requests, address = [], [], (pages / f"{name}.html").as_uri()
    page.on("console", lambda message: problems.append(message.text))
    page.on("pageerror", problems.append)
    page.on("request", lambda request: requests.append(request.url))
    page.goto(address)
    if name == "report":
        assert MARKUP in page.inner_text("#technical") and page.inner_text("h1") == "Solar heat for hot water"
        assert f"{MARKUP}: mean temperature" in page.locator(".legendtext").all_text_contents()
        assert page.evaluate("plot.layout.xaxis.range[0]").startswith("1990-01-01T00:00")
        page.click("text=Week")
        start, end = pd.to_datetime(page.evaluate("plot.layout.xaxis.range"), format="ISO8601")
        assert end - start == pd.Timedelta(days=7)
        page.click("text=Choose series")
        page.check("text=collector.irradiance")
        assert "Irradiance [W/m²]" in page.locator("#plot text").all_text_contents()
    boxes = page.evaluate(
        """[...document.querySelectorAll(".schematic text, .chart text")].map((each) => {
            const box = each.getBoundingClientRect(), leading = 0.12 * box.height;
            return [each.textContent, box.left, box.top + leading, box.right, box.bottom - leading];
        })"""
    )
    clashes = [
        (p[0], q[0]) for p, q in combinations(boxes, 2) if p[1] < q[3] and q[1] < p[3] and p[2] < q[4] and q[2] < p[4]
    ]
    assert len(boxes) > 30 and clashes == []
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert (problems, requests) == ([], [address])
    page.close()


def test_csv_has_units_and_no_formulas(year, tmp_path):
    year.to_csv(tmp_path / "a.csv", [f"{MARKUP}.mean", "collector.solar", "pump.speed"])
    table = pd.read_csv(tmp_path / "a.csv", index_col="time", parse_dates=True)
    assert list(table) == [f"'{MARKUP}.mean [°C]", "collector.solar [W]", "pump.speed [-]"]
    assert table.index[1] == pd.Timestamp("1990-01-01 01:00-05:00")
    assert table["collector.solar [W]"].sum() / 1000 == pytest.approx(year.summary["solar_kwh"])


def test_a_comparison_simulates_plants_and_takes_results_as_they_are(year, greensboro, tmp_path):
    shares = []
    comparison = compare({"=big": simple_dhw(area=8), "year": year}, greensboro, days=9, progress=shares.append)
    assert comparison.results["year"] is year and 0 < max(shares) <= 0.5
    assert comparison.results["=big"].summary == simple_dhw(area=8).simulate(greensboro, days=9).summary
    assert comparison.table.loc["=big", "load_kwh"] == pytest.approx(9 * 200 * 4186 * 40 / 3.6e6)
    assert re.search(r"Days +9 +365", repr(comparison))
    comparison.to_csv(tmp_path / "a.csv")
    with (tmp_path / "a.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert rows[0]["plant"] == "'=big" and float(rows[1]["stored_kwh"]) == year.summary["stored_kwh"]
    assert list(compare([year, year]).results) == [f"{MARKUP} (1)", f"{MARKUP} (2)"]


def test_a_comparison_says_what_is_wrong(year, greensboro):
    for arguments, message in (
        (([simple_dhw()],), "needs the weather"),
        (([simple_dhw], greensboro), r"Call it first: simple_dhw\(\)"),
        ((simple_dhw(), greensboro), "a list or a dict"),
        (([year], greensboro), "results already"),
        (({"mine": Plant()}, greensboro), "mine: The plant is empty"),
    ):
        with pytest.raises(b.SunloopError, match=message):
            compare(*arguments)


def test_run_writes_its_files_and_keeps_json_alone(sunloop, tmp_path):
    status, output, errors = sunloop("run simple_dhw --days 1 --set area=3 --json --csv a.csv --report a.html")
    assert status == 0 and "a.html" in errors
    heat = pd.read_csv(tmp_path / "a.csv")["collector.solar [W]"]
    assert (len(heat), heat.sum() / 1000) == (24, pytest.approx(json.loads(output)["solar_kwh"]))
    assert "sunloop run simple_dhw --set area=3 --days 1" in (tmp_path / "a.html").read_text(encoding="utf-8")


def test_compare_sets_variants_side_by_side(sunloop, tmp_path):
    status, output, _ = sunloop("compare simple_dhw --vary daily_draw=100,300 --days 1 --json --report a.html")
    loads = {name: summary["load_kwh"] for name, summary in json.loads(output).items()}
    assert (status, loads) == (0, pytest.approx({f"daily_draw={kg}": kg * 4186 * 40 / 3.6e6 for kg in (100, 300)}))
    assert "daily_draw=300" in (tmp_path / "a.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("run no_such_layout --report missing/a.html", "no folder missing"),
        ("run simple_dhw --csv a --report a", "the same file"),
        ("run simple_dhw --weather site.csv --csv site.csv", "the same file"),
        ("compare simple_dhw", "two or more"),
        ("compare simple_dhw --vary area=1:9:20", "sunloop sweep"),
        ("compare simple_dhw --vary area=1,2 --set area=3", "both --set and --vary"),
    ],
)
def test_bad_options_are_refused_before_the_run(sunloop, tmp_path, command, message):
    status, output, errors = sunloop(command)
    assert (status, output, list(tmp_path.iterdir())) == (2, "", [])
    assert message in errors


def test_a_plain_run_loads_no_drawing_library():
    script = (
        "import sys; from sunloop.systems.cli import app; app('run simple_dhw --days 1'.split(), standalone_mode=False)"
        "; print({'matplotlib', 'plotly', 'pygraphviz'} & set(sys.modules))"
    )
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert "Total" in output and output.endswith("set()\n")


def words_in(path):
    html = path.read_text(encoding="utf-8").partition('<script type="application/json"')[0]
    return " ".join(re.sub(r"<style>.*?</style>|<[^>]*>", " ", html, flags=re.DOTALL).split())


def test_a_client_s_report_is_the_same_from_a_saved_result(greensboro, tmp_path, monkeypatch):
    plant = simple_dhw()
    plant.add(b.Formula(name="lift", function="lambda a=1: a < 2"))
    result = plant.simulate(greensboro)
    night_rate = b.Profile.periods([(22, 6, 0.18)], otherwise=0.32)
    prices = Economics(investment={"collector.area": 400, "fitting": 900}, electricity_price=night_rate)
    result.report(tmp_path / "a.html", economics=prices, controls=False)
    words, running = words_in(tmp_path / "a.html"), prices.evaluate(result)["running_cost"]
    expected = [f"Savings {result.savings():.1%}", f"Running cost a year {running:,.0f}", "fitting 900", "0.18 to 0.32"]
    expected += [f"pump {result.operation.loc['pump', 'hours_on']:,.0f}", "lambda a=1: a &lt; 2"]
    assert [each for each in expected if each not in words] == [] and "lift: Formula" not in words
    result.save(tmp_path / "a.sunloop")
    Result.load(tmp_path / "a.sunloop").report(tmp_path / "b.html", economics=prices, controls=False)
    assert words_in(tmp_path / "b.html") == words
    monkeypatch.setattr(Plant, "simulate", None)  # only the costs of the plant without the sun need a run
    Result.load(tmp_path / "a.sunloop").report(tmp_path / "c.html")
    assert expected[0] in words_in(tmp_path / "c.html")


def test_a_page_prints_within_a4(browser, pages):
    page = browser.new_page(viewport={"width": 688, "height": 1000})  # 182 mm
    page.goto((pages / "report.html").as_uri())
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    widest = "Math.max(...[...document.querySelectorAll('table, svg')].map((e) => e.getBoundingClientRect().right))"
    assert 600 < page.evaluate(widest) <= 688 and not page.is_visible("#spans") and page.is_visible(".parameters")
    first = page.locator("#overview").bounding_box()
    assert 800 < first["height"] <= 1001  # the 265 mm between the margins
    assert page.locator("#printed > div").count() == 2
    sizes = re.findall(rb"/MediaBox \[0 0 (\d+)[.\d]* (\d+)", page.pdf(prefer_css_page_size=True))
    assert set(sizes) == {(b"594", b"841")}
    page.close()


def test_the_commands_give_savings_and_costs(sunloop, tmp_path):
    prices = "--days 2 --savings --cost collector.area=400 --economics electricity_price=0.3 --economics heat_price=0"
    status, output, _ = sunloop(f"compare simple_dhw --vary area=0,3 {prices} --json --report a.html --no-controls")
    none, some = json.loads(output).values()
    assert (status, none["investment"], some["investment"], some["payback_years"]) == (0, 0, 1200, None)
    assert some["fractional_savings"] == pytest.approx(1 - some["electricity_kwh"] / none["electricity_kwh"], abs=1e-4)
    assert "buying all heat at heat_price" in some["compared_with"]
    payback = 1200 / (none["running_cost"] - some["running_cost"] - 12)
    assert f"Simple payback [years] – {payback:.1f}" in (words := words_in(tmp_path / "a.html"))
    assert "--savings" in words
    assert "against the same plant without its collectors" in words
    assert re.search(r"Savings \d.*Investment +1,200", sunloop(f"run simple_dhw --set area=3 {prices}")[1], re.DOTALL)


def test_the_commands_take_a_price_file_and_a_reference(sunloop, tmp_path):
    assert sunloop("prices --save own.toml")[0] == 0 and sunloop("prices --save own.toml")[0] == 2
    path = tmp_path / "own.toml"
    path.write_text(path.read_text("utf-8").replace('"EUR"', '"CHF"'), "utf-8")
    run = "run simple_dhw --days 2 --set area=3 --economics own.toml --economics collector.area=100"
    figures = json.loads(sunloop(f"{run} --reference area=1 --json")[1])
    assert (figures["extra_investment"], figures["currency"]) == (200, "CHF") and "area=1" in figures["compared_with"]
    assert {"Assumption", "Your own value"} < {each["source"] for each in figures["prices"]}
    assert re.search(r"Extra investment \[CHF\] +2,300.*against the same plant.*Eurostat", sunloop(run)[1], re.DOTALL)
    assert "name the same file" in sunloop(f"{run} --save own.toml")[2]
