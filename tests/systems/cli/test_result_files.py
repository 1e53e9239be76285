import json
import re
import sys
import warnings
import zipfile
from pathlib import Path

import attrs
import pandas as pd
import pytest

from sunloop import blocks as b
from sunloop.systems import Economics, Plant, Result, compare, simple_dhw
from sunloop.systems.cli import main


@pytest.fixture(scope="module")
def folder(tmp_path_factory, greensboro, sand_point):
    folder = tmp_path_factory.mktemp("results")
    runs = {"small": (2, greensboro, 3), "large": (6, greensboro, 3), "north": (2, sand_point, 3)}
    for name, (area, weather, days) in (runs | {"short": (2, greensboro, 2)}).items():
        simple_dhw(area=area).simulate(weather, start="06-01", days=days).save(folder / f"{name}.sunloop")
    return folder


@pytest.fixture
def sunloop(monkeypatch, capsys, folder):
    """Runs a command beside the results, and gives its exit status, output and errors."""
    monkeypatch.chdir(folder)
    monkeypatch.setattr(sys, "path", list(sys.path))

    def call(command):
        monkeypatch.setattr(sys, "argv", ["sunloop", *command.split()])
        with pytest.raises(SystemExit) as stopped, warnings.catch_warnings(action="always", category=b.PlantWarning):
            main()
        return stopped.value.code, *capsys.readouterr()

    return call


def test_show_says_what_run_said_and_simulates_nothing(sunloop, monkeypatch):
    simple_dhw().changed("tank", initial=95).save("hot.toml")  # which gives a warning of the starting heat
    ran = sunloop("run hot.toml --days 3 --savings --save hot.sunloop")
    monkeypatch.setattr(Plant, "simulate", None)
    status, output, errors = sunloop("show hot.sunloop --savings")
    assert (status, output + "The result is in hot.sunloop\n") == ran[:2]
    assert errors.startswith("Warning: ") and ran[2].endswith(errors)


def test_show_reports_costs_against_another_result(sunloop, monkeypatch, quick_drawings):
    monkeypatch.setattr(Plant, "simulate", None)
    prices = "--cost collector.area=100 --economics default --reference small.sunloop"
    figures = json.loads(sunloop(f"show large.sunloop {prices} --json --report page.html --csv series.csv")[1])
    assert figures["extra_investment"] == 400
    assert len(Path("series.csv").read_text("utf-8").splitlines()) == 1 + 3 * 24
    assert "sunloop show large.sunloop" in Path("page.html").read_text("utf-8")


@pytest.fixture(scope="module")
def failed(folder, greensboro):
    drive = simple_dhw().drive(greensboro, {"mains.supply": 10}, days=2)
    drive.advance(86400)
    drive["mains.supply"] = -300
    with pytest.raises(b.SimulationError) as failure:
        drive.advance(86400)
    failure.value.result.save(folder / "failed.sunloop")
    return failure.value.result


def test_show_says_why_a_failed_run_has_no_costs(sunloop, failed):
    _, output, errors = sunloop("show failed.sunloop --economics default --json")
    assert "annual_cost" not in json.loads(output)
    assert "stopped before its end" in errors and "The costs are left out" in errors


def test_a_failed_run_is_compared_without_costs(sunloop, failed):
    status, output, errors = sunloop("compare failed.sunloop small.sunloop --economics default --csv both.csv")
    assert status == 0 and "failed.sunloop: The costs are left out" in errors
    assert re.search(r"Annual cost.* – +[\d,]+", output) and re.search(r"Run finished +no +yes", output)
    table = pd.read_csv("both.csv")
    assert table["annual_cost"].isna().tolist() == [True, False] and table["currency"].tolist() == ["EUR"] * 2


def test_the_costs_of_a_failed_run_come_with_a_warning(failed):
    with warnings.catch_warnings(record=True, action="always") as caught:
        Economics.read().evaluate(failed)
    assert "stopped before its end" in str(caught[0].message)


def test_every_view_of_a_comparison_warns_of_unlike_runs(folder, quick_drawings):
    with pytest.warns(b.PlantWarning, match="It ran"):
        comparison = compare({name: Result.load(folder / f"{name}.sunloop") for name in ("small", "short")})
    comparison.report(folder / "unlike.html")
    for view in (repr(comparison), comparison._repr_html_(), (folder / "unlike.html").read_text("utf-8")):
        assert "short: It ran from day 151 to day 153, but small ran from day 151 to day 154" in view


def test_a_script_is_taken_out_of_a_result_and_compared_in_its_weather_and_period(sunloop):
    assert sunloop("show north.sunloop --save north.py")[0] == 0
    status, output, errors = sunloop("compare north.sunloop north.py:plant --json")
    assert status == 0 and "It ran" not in errors
    assert list(json.loads(output).values()) == [Result.load("north.sunloop").summary] * 2


@pytest.mark.parametrize(
    ("other", "warning"),
    [("large", None), ("north", "It ran in the weather"), ("short", "It ran from day 151 to day 153, but")],
)
def test_results_are_compared_as_they_are_and_other_conditions_are_named(other, warning, sunloop, monkeypatch):
    monkeypatch.setattr(Plant, "simulate", None)
    _, output, errors = sunloop(f"compare small.sunloop {other}.sunloop --json")
    assert json.loads(output) == {name: Result.load(name).summary for name in ("small.sunloop", f"{other}.sunloop")}
    assert f"{other}.sunloop: {warning}" in errors if warning else "It ran" not in errors


def test_the_weather_of_a_file_is_known_again_by_its_values(folder, greensboro):
    loaded, period = Result.load(folder / "small.sunloop"), {"start": "06-01", "days": 3}
    with warnings.catch_warnings(record=True, action="always") as caught:
        compare([loaded, loaded.plant], greensboro, **period)
    assert not [each for each in caught if "It ran" in str(each.message)]
    with pytest.warns(b.PlantWarning, match="other weather of that name"):
        compare([loaded, loaded.plant], attrs.evolve(greensboro, air=greensboro.air + 1), **period)


@pytest.mark.parametrize(
    ("settings", "words"), [({"initial": {"tank.temperature": 90}}, "given"), ({"periodic": True}, "periodic")]
)
def test_a_result_that_began_from_other_states_is_named(settings, words, sunloop):
    cold = Result.load("small.sunloop")
    with warnings.catch_warnings(action="ignore"):
        cold.plant.simulate(cold.weather, **cold.settings | settings).save("warm.sunloop")
    assert f"It ran from {words} states, but small.sunloop" in sunloop("compare small.sunloop warm.sunloop --json")[2]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("run small.sunloop", "`sunloop show` opens"),
        ("show simple_dhw", "`sunloop run` simulates it"),
        ("show small.sunloop --days 2", "--days"),
        ("show small.sunloop --save small.sunloop", "name the same file"),
        ("show small.sunloop --economics default --reference area=0", "a finished result has no area"),
        ("show small.sunloop --economics default --reference north.sunloop", "in other weather"),
        ("compare small.sunloop simple_dhw --days 2", "--days cannot go with small.sunloop"),
        ("compare small.sunloop large.sunloop --latitude 0", "--latitude cannot go with"),
        ("compare small.sunloop large.sunloop --set area=1 --step 60", "--set and --step cannot go with"),
        ("run simple_dhw --save mine.py", "written or edited by hand"),
    ],
)
def test_what_cannot_apply_is_refused_by_name(command, message, sunloop, monkeypatch):
    monkeypatch.setattr(Plant, "simulate", None)
    Path("mine.py").write_text("print('mine')")
    status, _, errors = sunloop(command)
    assert status == 2 and message in errors


def test_a_class_that_a_result_names_is_not_imported(sunloop):
    Path("theirs.py").write_text("raise SystemExit(9)")
    with zipfile.ZipFile("small.sunloop") as source, zipfile.ZipFile("theirs.sunloop", "w") as copy:
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(b'class = "Pump"', b'class = "user:theirs.Pump"'))
    for command in ("show theirs.sunloop", "compare small.sunloop theirs.sunloop"):
        status, _, errors = sunloop(command)
        assert status == 2 and "theirs.Pump is not a bundled class" in errors
