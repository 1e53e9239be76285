"""The live page, driven in a real browser."""

import functools
import random
import shutil
from pathlib import Path

import pvlib
import pytest

from sunloop import blocks as b
from sunloop.systems import Plant, Result, solar_dhw
from sunloop.systems.advice import advising
from sunloop.systems.advice import words as advice_words
from sunloop.systems.advice.candidates import candidates_for
from sunloop.systems.storage.plant_file import plant_bytes
from sunloop.systems.wiring.editing import unfed

sync_api = pytest.importorskip("playwright.sync_api")
expect = sync_api.expect

pytestmark = pytest.mark.usefixtures("quick_drawings")

FLAGS = "--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update"
FRACTION = '#headlines [data-key="solar_fraction"] .value'
WEATHER = "#weather [type=file]"
WAIT = """(selector) => new Promise((resolve, reject) => {
  const look = () => (document.querySelector(selector) ? resolve() : setTimeout(look, 10));
  setTimeout(() => reject(new Error(`There is no ${selector}.`)), 300_000); // which only ends a test that hangs
  look();
})"""


@pytest.fixture(scope="module")
def tab(server, patience):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("there is no chromium on PATH")
    with sync_api.sync_playwright() as playwright:
        flags, milliseconds = [*FLAGS.split(), "--disable-sync"], 1000 * patience
        browser = playwright.chromium.launch(executable_path=chromium, args=flags, timeout=milliseconds)
        tab = browser.new_page(viewport={"width": 1300, "height": 900})
        tab.set_default_timeout(milliseconds)
        expect.set_options(timeout=milliseconds)
        yield tab


@pytest.fixture
def page(tab, server, capfd):
    """The page, newly opened. No test may make it fail, or ask anything of another host."""
    trouble, own = [], (server.address.partition("?")[0], "data:")
    listeners = {
        "pageerror": lambda error: trouble.append(error),
        "request": lambda request: request.url.removeprefix("blob:").startswith(own) or trouble.append(request),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)
    tab.goto(server.address)
    wait_for(tab, FRACTION)
    yield tab
    tab.evaluate("sessionStorage.clear(); localStorage.clear()")
    tab.goto("about:blank")
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert trouble == []
    assert "Traceback" not in capfd.readouterr().err


def field(page, key):
    return page.locator(f'.field[data-key="{key}"]:visible')


def enter(page, key, text):
    field(page, key).locator("[type=text]").fill(text)
    page.keyboard.press("Enter")


def wait_for(page, selector):
    """Playwright's own waits look only every half second, after the first few tries."""
    page.evaluate(WAIT, selector)


def settle(page):
    wait_for(page, "body:not([aria-busy]) aside:not([aria-busy])")


def open_from_start(page, selector):
    page.click("#home")
    page.click(selector)
    settle(page)


def choose(page, text):
    """In the list that has the focus, or is about to get it."""
    wait_for(page, ".chooser input:focus")
    page.keyboard.insert_text(text)
    page.keyboard.press("Enter")


def tab_to(page, selector, key="Tab"):
    wait_for(page, selector)
    for _ in range(150):
        if page.evaluate("(selector) => document.activeElement.matches(selector)", selector):
            return
        page.keyboard.press(key)
    pytest.fail(f"The keyboard does not reach {selector}.")


def middle(page, selector):
    page.locator(selector).evaluate("each => each.scrollIntoView({block: 'nearest', inline: 'nearest'})")
    box = page.locator(selector).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(page, source, target):
    page.mouse.move(*middle(page, source))
    page.mouse.down()
    page.mouse.move(*middle(page, target), steps=3)
    page.mouse.up()


def load_two_days(page, place):
    """A table that states no site, and has a gap."""
    hours = [f"2023-06-0{1 + k // 24} {k % 24:02}:00,20,{400 * (6 < k % 24 < 18)}" for k in range(48) if k != 3]
    content = "\n".join(["time,temp_air,ghi", *hours]).encode()
    page.set_input_files(f"{place} [type=file]", {"name": "a.csv", "mimeType": "text/csv", "buffer": content})
    expect(page.locator(f"{place}-error")).to_contain_text("latitude")
    for name, text in (("latitude", "47"), ("longitude", "15"), ("timezone", "1")):
        page.fill(f"{place} [name={name}]", text)
    page.keyboard.press("Enter")


def expect_year(page, plant, weather):
    result = plant.simulate(weather)
    settle(page)
    expect(page.locator(FRACTION)).to_have_text(f"{result.summary['solar_fraction']:.1%}")
    return result


def test_a_slider_reruns_the_year_and_is_compared_with_the_pinned_design(page, layout, greensboro):
    before = expect_year(page, layout(), greensboro)
    page.click("#pin")
    field(page, "arguments:area").locator("[type=range]").fill("6.5")
    after = expect_year(page, layout(area=6.5), greensboro)
    gain = after.summary["solar_kwh"] - before.summary["solar_kwh"]
    expect(page.locator('[data-key="solar_kwh"] .change')).to_have_text(f"+{gain:,.0f} kWh")
    expect(page.locator("#pinned")).to_contain_text("area 4 → 6.5")
    expect(page.locator('[data-block="collector"] .caption')).to_have_text("6.5 m²")
    expect(page.locator("#chart .bar title").first).to_contain_text(f"Solar: {after.monthly.solar_kwh.iloc[0]:.0f} kWh")
    expect(page.locator('[data-key="fractional_savings"] .value')).to_have_text(f"{after.savings():.1%}")
    expect(page.locator('[data-key="loss_kwh"]')).to_be_hidden()
    page.click("#more-figures")
    page.reload()
    expect(page.locator('[data-key="loss_kwh"]')).to_be_visible()


def test_a_click_on_a_block_opens_its_parameters(page, layout, greensboro):
    page.click('[data-block="tank"]')
    enter(page, "parameters:tank.coil.ua", "40,5")
    expect(page.locator('#tabs [aria-pressed="true"]')).to_have_count(0)
    expect_year(page, layout().changed("tank.coil", ua=40.5), greensboro)
    page.click("#pin")
    page.fill("#rename", "store")
    page.keyboard.press("Enter")
    expect(page.locator("#pinned")).to_have_text("Against the pinned design: tank renamed to store")
    page.click("#close")
    page.get_by_label("Take back store.coil.ua").click()
    expect_year(page, layout(), greensboro)


def test_prices_are_not_taken_for_parameters_and_missing_costs_are_explained(page):
    page.click('[data-block="collector"]')
    enter(page, "parameters:collector.area", "6")
    page.click('#tabs [value="prices"]')
    page.check("#use-prices")
    enter(page, "prices:heat_price", "0.3")
    settle(page)
    page.click("#pin")
    wait_for(page, "#headlines:not(:has(.stale))")
    enter(page, "prices:collector.area", "300")
    expect(page.locator("#pinned")).to_contain_text("under Prices, collector.area as at first → 300")
    expect(page.locator('[data-key="investment"] .change')).to_contain_text("−900")  # 6 m² at 450, and at 300
    page.click('[data-block="collector"]')
    enter(page, "parameters:collector.area", "0")  # with no sun to take away, the reference is the heat_price
    expect(page.locator('[data-key="net_present_value"] .change')).to_have_text("other reference")
    page.click("#close")
    tariff = field(page, "prices:electricity_price")
    tariff.locator(".forms").select_option("daily")
    expect(tariff).to_contain_text("the value is still 0.287")
    tariff.locator("textarea").fill("0.1 0.2 0.3 0.4 0.5 0.6 0.7")  # which first change at 03:25:42
    page.keyboard.press("Tab")
    expect(page.locator("#no-costs")).to_contain_text("a tariff may change every five minutes")
    expect(page.locator("#no-costs")).to_be_visible()
    expect(tariff).not_to_contain_text("still")
    open_from_start(page, "#open-empty")
    expect(page.locator("#use-prices")).to_be_checked()  # another plant takes the prices over


def test_a_files_options_can_be_given_and_are_never_ignored_in_silence(page):
    page.click('[data-block="tank"]')
    page.click("#connections > summary")
    page.click("#ports summary")
    page.get_by_label("Feed tank.ambient with a value").click()
    ambient = field(page, "inputs:tank.ambient")
    ambient.locator(".forms").select_option("file")
    rows = b"time,cellar,attic\n2023-01-01 00:00,12,30\n2023-07-02 12:00,14,35\n"
    ambient.locator("[type=file]").set_input_files({"name": "a.csv", "mimeType": "text/csv", "buffer": rows})
    expect(ambient.locator(".error")).to_contain_text("column")
    ambient.get_by_label("Column").click()  # which fails if the field is hidden
    page.keyboard.type("cellar\n")
    expect(ambient.locator("output")).to_contain_text("a.csv, column cellar: 12 to 14")
    page.reload()
    page.click('[data-block="tank"]')
    page.click("#connections > summary")
    ambient.get_by_label("Multiply by").click()
    page.keyboard.type("2\n")
    expect(ambient.locator(".error")).to_contain_text("Choose the file again")


def test_a_bad_value_is_told_beside_its_field_and_the_last_good_result_stays(page, layout, greensboro):
    message = field(page, "arguments:volume").locator(".error")
    for text, words in (("much", "must be a finite number, not 'much'"), ("-1", "volume must be above 0")):
        enter(page, "arguments:volume", text)
        expect(message).to_contain_text(words)
    expect_year(page, layout(), greensboro)
    enter(page, "arguments:area", "2")
    expect_year(page, layout(area=2), greensboro)
    expect(message).to_be_visible()
    enter(page, "arguments:volume", "0.1")
    expect_year(page, layout(area=2, volume=0.1), greensboro)
    expect(message).to_be_hidden()


def test_a_slow_run_shows_progress_and_a_newer_change_replaces_it(page, layout, greensboro):
    pace = field(page, "arguments:pace").locator("select")
    pace.select_option("slow")
    wait_for(page, "#progress[value]:not([hidden])")
    page.set_input_files(WEATHER, {"name": "a.csv", "mimeType": "text/csv", "buffer": b"no weather"})
    expect(page.locator("#weather-error")).to_contain_text("a.csv")  # an upload does not wait for the run
    enter(page, "arguments:area", "3")
    pace.select_option("quick")
    expect_year(page, layout(area=3), greensboro)
    expect(page.locator("#progress")).to_be_hidden()


def test_a_day_plays_on_the_schematic(page, layout, greensboro):
    year = layout().simulate(greensboro)
    page.fill("#day", "105")
    expect(page.locator("#date")).to_have_text("16 April")
    for hour, running in ((3, 0), (12, 1)):
        row = year.to_frame(["tank", "pump"]).iloc[105 * 24 + hour]
        page.fill("#time", str(30 * hour))
        expect(page.locator("#clock")).to_have_text(f"{hour:02}:00")
        shown = [float(text.rstrip("°")) for text in page.locator('[data-block="tank"] .reading').all_text_contents()]
        assert shown == pytest.approx([row["tank.top"], row["tank.bottom"]], abs=0.7)
        assert row["pump.speed"] == running
        assert page.locator('[data-block="pump"].running').count() == running
        assert page.locator('[data-flow="pump.stream.flow"].flowing').count() == running
    colours = page.locator("stop").evaluate_all("stops => stops.map(stop => stop.getAttribute('stop-color'))")
    assert len(colours) == 6
    assert colours[0] != colours[-1]
    page.click("#play")
    expect(page.locator("#clock")).not_to_have_text("12:00")
    page.locator("#playback").evaluate("card => card.classList.add('stale')")  # as until a new design's day has come
    for part in page.locator("#playback :is(.plot, .legend)").all():
        expect(part).to_have_css("filter", "grayscale(1)")


def test_a_weather_file_is_loaded_and_a_bad_one_is_refused(page, layout, greensboro, sand_point):
    page.set_input_files(WEATHER, {"name": "<i>.csv", "mimeType": "text/csv", "buffer": b"no weather"})
    expect(page.locator("#weather-error")).to_contain_text("<i>.csv")
    expect_year(page, layout(), greensboro)
    page.fill("#weather [name=latitude]", "-30")  # which is that file's alone
    page.keyboard.press("Enter")
    page.set_input_files(WEATHER, Path(pvlib.__file__).parent / "data" / "703165TY.csv")
    expect_year(page, layout(), sand_point)
    expect(page.locator("#about")).to_contain_text(sand_point.name)
    page.click("#home")
    page.set_input_files("#open-file", {"name": "a.toml", "mimeType": "text/plain", "buffer": plant_bytes(Plant("a"))})
    expect(page.locator("#name")).to_have_text("a")
    expect(page.locator("#about")).to_have_text(sand_point.name)


def test_the_plant_the_result_and_the_report_are_downloaded(page, layout, greensboro, tmp_path):
    enter(page, "arguments:area", "5")
    expected = expect_year(page, layout(area=5), greensboro)
    files = {}
    for kind in ("plant", "script", "result", "report"):
        page.click("#download summary")
        with page.expect_download() as download:
            page.click(f'[data-file="{kind}"]')
        files[kind] = tmp_path / download.value.suggested_filename
        download.value.save_as(files[kind])
    assert [path.suffix for path in files.values()] == [".toml", ".py", ".sunloop", ".html"]
    assert repr(Plant.load(files["plant"])) == repr(expected.plant)
    assert Result.load(files["result"]).summary == expected.summary
    assert f"{expected.summary['solar_fraction']:.1%}" in files["report"].read_text("utf-8")
    assert "area=5" in files["script"].read_text("utf-8")
    page.click("#home")
    page.set_input_files("#open-file", {"name": "<i>.toml", "mimeType": "text/plain", "buffer": b"no plant"})
    expect(page.locator("#start-error")).to_contain_text("<i>.toml")
    page.set_input_files("#open-file", files["result"])
    expect(page.locator("#about")).to_contain_text("This is the saved result")
    expect_year(page, layout(area=5), greensboro)


def test_the_readmes_plant_is_drawn_from_an_empty_page(page, greensboro):
    def join(block, port, other):
        page.select_option("#blocks", block)
        page.get_by_label(f"Join the {port}", exact=True).click()
        choose(page, other)
        settle(page)
        expect(page.locator("#ports .wire", has_text=other)).to_be_visible()

    open_from_start(page, "#open-empty")
    page.locator('[data-choice="Collector"]').drag_to(page.locator("#plant"))
    page.click('#tabs [value="palette"]')
    for words in ("pump", "stratified", "differential controller", "mains", "inline", "hot water draw"):
        choose(page, words)
    page.click('[data-block="stratified_tank"]')
    page.fill("#rename", "tank")
    page.keyboard.press("Enter")
    wait_for(page, '[data-block="tank"]')
    page.click('[data-fit="Coil"]')
    wait_for(page, '[data-port="tank.coil"]')
    stub = '[data-port="{}"][data-end="{}"] circle >> nth=0'.format
    drag(page, stub("collector.stream", "out"), stub("tank.coil", "in"))
    wait_for(page, '[data-from="collector.stream"][data-to="tank.coil"]')
    join("tank", "outlet tank.coil", "pump.stream")
    join("tank", "inlet tank.tap", "mains.outlet")
    join("tank", "outlet tank.tap", "inline_heater.stream")
    join("pump", "outlet pump.stream", "collector.stream")
    field(page, "parameters:pump.fluid").locator("select").select_option("40% propylene glycol")
    enter(page, "parameters:pump.power", "40")
    join("inline_heater", "outlet inline_heater.stream", "hot_water_draw.inlet")
    enter(page, "parameters:inline_heater.setpoint", "55")
    page.select_option("#blocks", "collector")
    enter(page, "parameters:collector.tilt", "35")
    settle(page)
    width = page.locator("#schematic > svg").bounding_box()["width"]
    page.get_by_label("Enlarge").click()
    assert page.locator("#schematic > svg").bounding_box()["width"] > width
    badge = '[data-lacking="differential_controller"]'
    drag(page, badge, '[data-block="collector"] .halo')
    expect(page.locator('#ports [data-choice="collector.outlet"]')).to_be_visible()
    expect(page.locator('#ports [data-choice^="tank"]')).to_have_count(0)
    choose(page, "")  # the sensor comes first
    wait_for(page, '[data-from="collector.outlet"][data-to="differential_controller.hot"]')
    page.keyboard.press("0")
    page.click("#ports summary")
    join("differential_controller", "output differential_controller.on", "pump.speed")
    expect(page.locator("#lack-list li")).to_have_text(["The input differential_controller.cold is not wired."])
    expect(page.locator(badge)).to_be_visible()
    expect(page.locator(FRACTION)).to_have_count(0)
    join("differential_controller", "input differential_controller.cold", "tank.bottom")

    readme, names = (Path(__file__).parents[3] / "README.md").read_text("utf-8"), {}
    exec(readme.partition("```python\n")[2].partition("result = ")[0], names)
    expect_year(page, names["plant"], greensboro)


def test_a_second_tank_goes_into_solar_dhw_and_is_undone_and_redone_across_a_reload(page, greensboro):
    open_from_start(page, '[data-layout="solar_dhw"]')
    page.click('#tabs [value="palette"]')
    page.fill("#palette input", "mixed tank")
    page.hover('#palette [data-choice="MixedTank"]')
    page.mouse.down()
    for _ in range(2):  # the first move only starts the drag
        page.mouse.move(*middle(page, '[data-to="valve.hot"] .hit'))
    page.mouse.up()
    wait_for(page, '[data-block="mixed_tank"]')

    def with_tank(**arguments):
        plant, tank = unfed(solar_dhw(**arguments), "valve.hot"), b.MixedTank(volume=0.3)
        plant.chain(plant["tank"].tap, tank.tap, plant["valve"].hot)
        return plant

    expect_year(page, with_tank(), greensboro)
    page.keyboard.press("Control+z")
    expect_year(page, solar_dhw(), greensboro)
    expect(page.locator('[data-block="mixed_tank"]')).to_have_count(0)
    page.reload()
    expect_year(page, solar_dhw(), greensboro)
    page.keyboard.press("Control+y")
    expect_year(page, with_tank(), greensboro)
    slider = field(page, "arguments:area").locator("[type=range]")
    for area in (3, 2.5, 2):  # one drag
        slider.evaluate("(slider, area) => { slider.value = area; slider.dispatchEvent(new Event('input')) }", area)
    expect_year(page, with_tank(area=2), greensboro)
    page.click("#undo")
    expect_year(page, with_tank(), greensboro)
    page.click('[data-block="pump"]')
    page.keyboard.press("Delete")
    expect(page.locator("#losses")).to_contain_text("now holds water")
    page.dispatch_event('[data-to="valve.cold"]', "click")
    page.keyboard.press("Delete")
    wait_for(page, '[data-port="valve.cold"]')
    expect(page.locator('[data-port="mains.outlet"]')).to_have_count(0)  # it still feeds the tank
    drag(page, '[data-port="valve.cold"] circle >> nth=0', '[data-block="mains"] .halo')
    wait_for(page, '[data-from="mains.outlet"][data-to="valve.cold"]')


def test_the_keyboard_alone_edits_and_a_refused_plant_shows_no_figures(page, layout, greensboro):
    tab_to(page, '[data-block="pump"]')
    page.keyboard.press("Enter")
    expect(page.locator("#block-name")).to_be_focused()
    page.keyboard.press("Delete")
    expect(page.locator("#lacks-title")).to_have_text("The solver refuses this plant")
    expect(page.locator('[data-lacking="collector"]')).to_be_visible()
    expect(page.locator("#headlines div")).to_have_count(0)
    expect(page.locator("#months")).to_be_hidden()
    page.keyboard.press("Control+z")
    wait_for(page, '[data-block="pump"]')
    tab_to(page, '[data-to="pump.speed"]', "Shift+Tab")
    page.keyboard.press("Enter")
    page.keyboard.press("Delete")
    expect(page.locator("#status")).to_contain_text("pump.speed cut off")
    tab_to(page, '[data-to="pump.stream"]', "Shift+Tab")
    page.keyboard.press("Enter")
    page.keyboard.press("Delete")
    tab_to(page, '[data-port="pump.stream"]', "Shift+Tab")
    page.keyboard.press("Enter")
    choose(page, "coil")
    expect(page.locator("#ports button:focus")).to_have_text("Cut")
    expect_year(page, unfed(layout(), "pump.speed"), greensboro)
    page.keyboard.press("Escape")
    expect(page.locator("#block")).to_be_hidden()
    expect(page.locator("#blocks")).to_be_focused()


def test_parameters_that_are_valid_only_together_can_be_typed_in_turn(page):
    open_from_start(page, "#open-empty")
    page.click('[data-choice="Pump"]')
    page.click('[data-block="pump"]')
    curve = field(page, "parameters:pump.curve")
    curve.locator("textarea").fill("0\t40000\n0,1 30000\n0.2, 0")
    page.keyboard.press("Tab")
    expect(curve.locator(".error")).to_contain_text("curve")
    enter(page, "parameters:pump.flow", "")
    expect(curve.locator(".error")).to_be_hidden()
    expect(curve.locator("textarea")).to_have_value("0  40000\n0.1  30000\n0.2  0")


@pytest.mark.unoptimised
def test_random_edits_never_leave_the_page_stuck(page, layout, greensboro):
    def any_of(selector):
        found = page.locator(selector)
        return found.nth(draw.randrange(count)) if (count := found.count()) else None

    def click(*selectors):
        for selector in selectors:
            if chosen := any_of(selector):
                chosen.dispatch_event("click")
            settle(page)

    draw = random.Random(1)
    load_two_days(page, "#weather")
    expect(page.locator("#about")).to_contain_text("2 days")
    page.reload()
    expect(page.locator("#cautions")).to_contain_text("a.csv")
    steps = [
        ["#palette [data-choice]"],
        ["[data-flow]", "#line [data-choice]"],
        ["[data-to]", "#delete"],
        ["[data-block]", "#delete"],
        ["#schematic [data-port]", "#ports [data-choice]"],
        ["[data-block]", "#ports button", "#ports [data-choice]"],
        ['[data-block="tank"]', "[data-fit]"],
        ["#undo", "#undo", "#redo"],
    ]
    for step in draw.sample(steps * 2, 2 * len(steps)):
        click(*step)
        assert page.locator(".value").count() == 0 if page.is_visible("#lacks") else page.is_visible("#headlines")
    assert page.locator("#edit-list li").count() > 5
    click("#weather-back", "#reset")
    expect_year(page, layout(), greensboro)


def test_the_advice_is_asked_for_and_an_option_opens_with_its_costs(page, monkeypatch):
    monkeypatch.setattr(advising, "advise", functools.partial(advising.advise, workers=0))
    monkeypatch.setattr(advice_words, "on_heat_pumps", lambda _: ["On heat pumps."])  # sizing one would take seconds
    monkeypatch.setattr(advising, "candidates_for", lambda *given: candidates_for(*given)[:1])
    open_from_start(page, '[href="#advice"]')
    page.click("#advise")
    expect(page.locator("#advice-error")).to_contain_text("number of people")
    for name, text in (("people", "3"), ("fuel_kwh", "15000"), ("electricity_kwh", "3000")):
        enter(page, f"facts:{name}", text)
    page.route("**/advice?*", lambda _: None, times=1)  # which holds the question back
    with page.expect_request("**/advice?*"):
        page.click("#advise")
    page.reload()
    wait_for(page, ".verdict")
    page.reload()
    expect(field(page, "facts:people").locator("input")).to_have_value("3")
    expect(page.locator("#advice-answer")).to_contain_text("On heat pumps.")
    energy = float(page.locator("#advice-answer td").nth(2).inner_text().replace(",", ""))
    assert energy == pytest.approx(15000 * 0.127 + 3000 * 0.287, rel=0.02)  # at the default prices
    enter(page, "facts:people", "4")
    expect(page.locator(".verdict")).to_be_hidden()
    enter(page, "facts:people", "3")
    page.get_by_label("Open as it is").click()
    expect(page.locator("#basis")).to_contain_text("the reference plant 'as it is'")
    page.go_back()
    load_two_days(page, "#advice-weather")
    expect(page.locator("#advice-site .warning").first).to_contain_text("a.csv")


def test_a_users_text_stays_text_and_no_message_is_cut_off_on_a_small_screen(page, layout):
    markup = layout().name
    page.click('#tabs [value="prices"]')
    page.check("#use-prices")
    expect(page.locator("#basis")).to_contain_text("against")
    wait_for(page, "body:not([aria-busy]) #headlines:not(:has(.stale))")
    page.locator("#basis").evaluate("line => line.append(' more words'.repeat(50))")
    page.locator("main").evaluate("main => main.classList.add('upright')")
    gap = "x => document.getElementById('plant').offsetTop - x.offsetTop - x.scrollHeight"
    for width in (1300, 1000, 375):
        page.set_viewport_size({"width": width, "height": 600})
        assert page.locator("#basis").evaluate(gap) >= 0
    page.click('#tabs [value="design"]')
    page.select_option("#blocks", markup)
    expect(page.locator("#block-name")).to_contain_text(markup)
    expect(page.locator("#name")).to_have_text(markup)
    expect(field(page, "arguments:area")).to_contain_text("<b>Collector</b> area")
    assert page.locator("img, .field b").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") == 375
    page.set_viewport_size({"width": 1300, "height": 900})
