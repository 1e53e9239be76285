"""Times sunloop in turn with its peers, and prints the table in docs/performance.md.

    python benchmarks/speed.py [CASE ...]

A timed run builds the plant with new sizes, simulates a year of loaded weather at the default settings, and reads the
summary. Some cases need their files under SUNLOOP_DATA. It ends with the targets that were missed, and then with
status 1.
"""

import io
import itertools
import os
import runpy
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
import zipfile
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import peers
import plants
from accuracy import ENERGIES

from sunloop.blocks import PlantWarning, Profile, Weather
from sunloop.systems import ground_source_house, process_heat, simple_dhw, solar_dhw
from sunloop.systems.layouts import LAYOUTS

MOST_ERROR = 1e-3
WEATHER = Weather.example()
DATA = Path(os.environ.get("SUNLOOP_DATA", ""))
MOST_OF_SAM = {"simple_dhw": 0.1, "solar_dhw": 0.6} | dict.fromkeys(
    [
        "conventional_dhw",
        "split_dhw",
        "thermosiphon",
        "residential",
        "large_dhw",
        "bivalent",
        "bivalent_oet",
        "seasonal",
        "seasonal_heat_pump",
        "combisystem",
        "district_heating",
    ],
    1,
)
RELEASE = "f85c569"
MOST_OF_RELEASE = {"solar_dhw": 0.85, "ground_source_house": 0.85}
RUN_NUMBERS = itertools.count(1)
missed = []


def in_turn(*functions, repeats=15):
    """The median seconds of each function, after one call to warm it up."""
    seconds = [[] for _ in functions]
    for _ in range(repeats + 1):
        for function, own in zip(functions, seconds, strict=True):
            began = time.perf_counter()
            function()
            own.append(time.perf_counter() - began)
    return [statistics.median(own[1:] or own) for own in seconds]


def year(layout, **settings):
    """A run to time. No two share a tilt or an area, so nothing computed for one serves the next."""
    defaults = getattr(layout, "func", layout).__kwdefaults__

    def run():
        change = 1 + 1e-6 * next(RUN_NUMBERS)
        sizes = {name: defaults[name] * change for name in ("area", "tilt") if defaults.get(name)}
        return layout(**sizes).simulate(WEATHER, **settings).summary

    return run


def largest_error(summary, tight):
    return max(abs(summary[key] / tight[key] - 1) for key in ENERGIES if key in summary and tight[key])


def error_of(layout, **settings):
    return largest_error(*(layout().simulate(WEATHER, tolerance=each, **settings).summary for each in (None, 1e-4)))


def row(case, ours, theirs, figure, target="", met=True, error=None):
    times = [f"{each * 1000:.1f} ms" if each < 1 else f"{each:.2f} s" for each in (ours, theirs)]
    print(f"| {' | '.join([case, *times, figure, '' if error is None else f'{error:.3%}'])} |", flush=True)
    if not met:
        missed.append(f"{case}: {figure}, for a target of {target}")
    if (error or 0) > MOST_ERROR:
        missed.append(f"{case}: an error of {error:.3%}")


def ratio_row(case, seconds, most=np.inf, error=None):
    ratio = seconds[0] / seconds[1]
    row(
        case,
        *seconds,
        f"{ratio:.2f}×" if ratio > 0.02 else f"{1 / ratio:,.0f}× faster",
        f"≤ {most}×",
        ratio <= most,
        error,
    )


def has_data(case, folder):
    if not (found := (DATA / folder).is_dir()):
        print(f"| {case}: skipped, as SUNLOOP_DATA does not hold {folder} | | | | |")
    return found


def validation(name):
    return SimpleNamespace(**runpy.run_path(str(Path(__file__).with_name("validation") / f"{name}.py")))


def sam():
    """accuracy.py gives the errors of these years. That of a single run would depend on the processor."""
    for name in MOST_OF_SAM | LAYOUTS:
        seconds = in_turn(year(LAYOUTS[name]), peers.sam(WEATHER))
        ratio_row(f"`{name}` : SAM", seconds, MOST_OF_SAM.get(name, np.inf if name == "village" else 3))


def year_timer(*arguments, **environment):
    command = [sys.executable, Path(__file__).with_name("year_timer.py"), *arguments]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen(command, **pipes, text=True, env=os.environ | environment)


def answer(timer, request=None):
    if request:
        print(request, file=timer.stdin, flush=True)
    return timer.stdout.readline() or sys.exit("year_timer.py has stopped.")


def release():
    """Every layout of the release. The present code and the release each have a process of their own."""
    try:
        command = ["git", "archive", "--format=zip", "--prefix=sunloop/", RELEASE]
        archive = subprocess.run(command, cwd=Path(__file__).parents[1], check=True, capture_output=True).stdout
    except (OSError, subprocess.CalledProcessError):
        print(f"| Release {RELEASE}: skipped, as git or that commit is missing | | | | |")
        return
    with tempfile.TemporaryDirectory() as folder:
        zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
        with year_timer() as ours, year_timer(folder, PYTHONPATH=folder) as theirs:
            answer(ours)
            for name in answer(theirs).split():
                _, *turns = ([float(answer(timer, name)) for timer in (ours, theirs)] for _ in range(22))
                ratio_row(f"`{name}` : release {RELEASE}", np.median(turns, axis=0), MOST_OF_RELEASE.get(name, 1.1))


def layers():
    fine = partial(solar_dhw, layers=50)
    ratio_row("`solar_dhw`, 50 layers : 10", in_turn(year(fine), year(solar_dhw), repeats=7), error=error_of(fine))


def rows():
    seconds = in_turn(year(plants.unequal_rows), year(partial(plants.unequal_rows, set_shares=True)), repeats=5)
    ratio_row("20 unequal rows, flows by pressure : set shares", seconds, 3, error_of(plants.unequal_rows))


def energyplus():
    if has_data("EnergyPlus", "energyplus_swh"):
        case, folder = validation("energyplus"), DATA / "energyplus_swh"
        weather = case.weather(DATA, "chicago")
        files = folder / "solar_water_heater_no_frost.idf", folder / case.specification(DATA)["weather"]["chicago"]
        seconds = in_turn(lambda: case.plant(DATA).simulate(weather).summary, peers.energyplus(*files), repeats=3)
        ratio_row("EnergyPlus's solar water heater : EnergyPlus", seconds)


def trough():
    if has_data("SAM's trough", "trough_sam"):
        case = validation("trough")
        weather = case.weather(DATA)
        seconds = in_turn(lambda: process_heat().simulate(weather).summary, case.sam_year(weather), repeats=1)
        ratio_row("`process_heat` : SAM's physical trough", seconds)


def driven():
    def run():
        drive = solar_dhw().drive(WEATHER, {"controller.enable": 1})
        while not drive.done:
            drive["controller.enable"] = drive["tank.top"] < 90
            drive.advance(900)
        return drive.finish().summary

    ratio_row("`solar_dhw`, driven every 15 minutes : undriven", in_turn(run, year(solar_dhw), repeats=3), 30)


def pathsim():
    """pathsim gets the quickest of its fixed-step settings that is as accurate as the 0.1% asked of us."""
    tight = simple_dhw().simulate(WEATHER, tolerance=1e-6).summary
    for solver, steps in (("SSPRK22", 1), ("SSPRK33", 1), ("RK4", 1), ("SSPRK22", 2), ("SSPRK33", 2), ("RK4", 2)):
        theirs = partial(peers.pathsim_year, WEATHER, solver, steps)
        if (error := largest_error(theirs(), tight)) <= MOST_ERROR:
            break
    ours, peer = in_turn(year(simple_dhw), theirs, repeats=7)
    case = f"`simple_dhw` : pathsim ({solver}, {3600 // steps} s steps, error {error:.3%})"
    row(case, ours, peer, f"{peer / ours:.0f}× faster", "≥ 200×", peer / ours >= 200, error_of(simple_dhw))


def lsoda():
    (ours,), began = in_turn(year(solar_dhw)), time.perf_counter()
    tight = solar_dhw().simulate(WEATHER, method="LSODA").summary
    theirs, error = time.perf_counter() - began, largest_error(solar_dhw().simulate(WEATHER).summary, tight)
    row(
        "`solar_dhw` : our LSODA path (one run)",
        ours,
        theirs,
        f"{theirs / ours:.0f}× faster",
        "≥ 300×",
        theirs / ours >= 300,
        error,
    )


def draws():
    if not has_data("DHWcalc draws", "draws"):
        return
    layout = partial(solar_dhw, pattern=Profile.read_dhwcalc(DATA / "draws" / "DHWcalc_200L_10min.txt"))
    ratio_row("`solar_dhw`, DHWcalc : hourly draws", in_turn(year(layout), year(solar_dhw)), 2, error_of(layout))


def topology():
    simple_dhw().simulate(WEATHER, days=1)
    runs = [
        [in_turn(lambda n=layers: plants.thirty_blocks(n).simulate(WEATHER).summary, repeats=0)[0] for _ in range(2)]
        for layers in (10, 11, 12)
    ]
    first, second = np.median(runs, axis=0)
    case = f"A new topology of {len(plants.thirty_blocks(10).graph)} blocks, first : second run"
    row(
        case,
        first,
        second,
        f"{first - second:+.2f} s",
        "< +1 s",
        first - second < 1,
        error_of(partial(plants.thirty_blocks, 10)),
    )


def process():
    def python(code, **environment):
        return partial(
            subprocess.run, [sys.executable, "-c", code], check=True, capture_output=True, env=os.environ | environment
        )

    command = "import sys; sys.argv[1:] = {}; from sunloop.systems.cli import main; main()".format
    imports = python("import attrs, networkx, numba, pandas, pvlib, rich.table, scipy.integrate, typer")
    ours, theirs, helping = in_turn(
        python(command(["run", "solar_dhw"])), imports, python(command(["--help"])), repeats=7
    )
    row(
        "`sunloop run solar_dhw` : importing its dependencies",
        ours,
        theirs,
        f"{ours - theirs:+.2f} s",
        "≤ +1 s",
        ours - theirs <= 1,
    )
    with tempfile.TemporaryDirectory() as empty:
        (cold,) = in_turn(python(command(["run", "solar_dhw"]), NUMBA_CACHE_DIR=empty), repeats=0)
    row("The same, the first time ever : later", cold, ours, f"{cold - ours:+.2f} s")
    row(
        "`sunloop --help` : starting Python",
        helping,
        *in_turn(python("")),
        f"{helping:.2f} s",
        "≤ 0.5 s",
        helping <= 0.5,
    )


def houses():
    LAYOUTS["village"](houses=16).simulate(WEATHER, days=0.01)  # the loop over parts is compiled once, and kept on disk
    first_runs = [
        in_turn(lambda n=count: plants.network(n, own_thermostats=True).simulate(WEATHER, days=0.01), repeats=0)[0]
        for count in (100, 10)
    ]
    ratio_row("Compiling 100 houses with their own thermostats : 10", first_runs, 10)
    for own, case in ((True, "A year of those 100 houses : 10"), (False, "The same without their own thermostats")):
        many, few = (partial(plants.network, count, own_thermostats=own) for count in (100, 10))
        ratio_row(case, in_turn(year(many), year(few), repeats=3), 15)


def village():
    """Each size runs once, in a process of its own. The time includes building and compiling, but not importing."""
    plants.network(16).simulate(WEATHER, days=1)  # so that the kernels are in the disk's cache
    code = (
        "import time; from sunloop.blocks import Weather; from sunloop.systems import village;"
        "weather, began = Weather.example(), time.perf_counter(); village(houses={}).simulate(weather).summary;"
        "print(time.perf_counter() - began)"
    )
    (many, peak), (few, _) = (with_peak_gigabytes(code.format(count)) for count in (1000, 100))
    figure, met = f"{many / few:.1f}×, {peak:.2f} GB", many / few <= 12 and peak < 4
    row("`village`, 1,000 houses : 100, with compiling", many, few, figure, "≤ 12×, < 4 GB", met)


def with_peak_gigabytes(code):
    """The numbers that the code prints, and then its peak memory."""
    code += "; import resource; print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)"
    # A child inherits its parent's peak, so a small process stands between.
    launch = f"import subprocess, sys; subprocess.run([sys.executable, '-c', {code!r}], check=True)"
    output = subprocess.run([sys.executable, "-c", launch], check=True, capture_output=True, text=True).stdout
    *printed, peak = map(float, output.split())
    return [*printed, peak / (1e9 if sys.platform == "darwin" else 1e6)]


def years():
    long, short = in_turn(year(ground_source_house, years=25), year(ground_source_house), repeats=3)
    (peak,) = with_peak_gigabytes(
        "from sunloop.blocks import Weather; from sunloop.systems import ground_source_house;"
        "ground_source_house().simulate(Weather.example(), years=25).summary"
    )
    figure, met = f"{long / short:.1f}×, {peak:.2f} GB", long / short <= 25 and peak < 1
    row(
        "`ground_source_house`, 25 years : one",
        long,
        short,
        figure,
        "≤ 25×, < 1 GB",
        met,
        error_of(ground_source_house, years=25),
    )


CASES = {
    case.__name__: case
    for case in (
        sam,
        release,
        layers,
        years,
        houses,
        village,
        rows,
        driven,
        energyplus,
        trough,
        pathsim,
        lsoda,
        draws,
        topology,
        process,
    )
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(CASES):
        sys.exit(f"There is no case {unknown.pop()}. Choose from: {', '.join(CASES)}.")
    warnings.simplefilter("ignore", PlantWarning)
    print("| Case | Time | Against | Figure | Error |\n|---|--:|--:|--:|--:|")
    for name in sys.argv[1:] or CASES:
        CASES[name]()
    sys.exit("\n".join(["Missed:", *missed]) if missed else 0)
