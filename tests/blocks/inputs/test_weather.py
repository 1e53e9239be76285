"""The Weather object: sun, planes, mains, calendar and formulas."""

import pickle

import attrs
import numpy as np
import pandas as pd
import pvlib
import pytest

from sunloop.blocks.contract.errors import InputError, PlantWarning
from sunloop.blocks.inputs.profiles import Profile
from sunloop.blocks.inputs.weather import Weather
from sunloop.blocks.inputs.weather.likeness import differences
from sunloop.blocks.inputs.weather.plane import MeasuredPlane

HOUR, DAY, YEAR = 3600, 86400, 365 * 86400
GREENSBORO = {"latitude": 36.1, "longitude": -79.95}
pytestmark = pytest.mark.filterwarnings("error")


def test_greensboro_matches_sam(greensboro):
    assert greensboro.plane(30, sky="isotropic").total.sum() / 1000 == pytest.approx(1707.78, rel=5e-4)
    assert greensboro.mains.mean() == pytest.approx(17.7569, abs=1e-3)
    assert str(greensboro.start) == "1990-01-01 00:00:00-05:00"
    assert (greensboro.step, greensboro.duration, greensboro.repeats) == (HOUR, YEAR, True)


def test_sun_agrees_with_the_solar_position_algorithm(greensboro):
    rows = np.arange(0, 8760, 13)
    exact = pvlib.solarposition.spa_python(greensboro.stamps((rows + 0.5) * HOUR), 36.1, -79.95)
    high = (exact.apparent_zenith < 80).to_numpy()
    assert greensboro.sun.zenith[rows][high] == pytest.approx(exact.apparent_zenith[high], abs=0.02)
    assert greensboro.sun.azimuth[rows][high] == pytest.approx(exact.azimuth[high], abs=0.05)


def test_the_sun_of_a_sunrise_hour_is_up(greensboro):
    # On 1 January the sun rises at 07:31, just after the middle of its hour.
    assert 87 < greensboro.sun.zenith[7] < 88.5


@pytest.mark.parametrize(("sky", "model"), [("isotropic",) * 2, ("hdkr", "reindl"), ("perez",) * 2])
def test_plane_agrees_with_pvlib(greensboro, sky, model):
    w, plane = greensboro, greensboro.plane(50, 120, sky=sky, albedo=0.3)
    above = pvlib.irradiance.get_extra_radiation(np.arange(8760) // 24 + 1)
    expected = pvlib.irradiance.get_total_irradiance(
        50, 120, w.sun.zenith, w.sun.azimuth, w.dni, w.ghi, w.dhi, above, albedo=0.3, model=model
    )
    day = (w.sun.zenith < 90) & (w.dhi > 0)
    assert plane.total[day] == pytest.approx(expected["poa_global"][day], abs=0.2)
    assert plane.incidence == pytest.approx(pvlib.irradiance.aoi(50, 120, w.sun.zenith, w.sun.azimuth))


@pytest.mark.parametrize("sky", ["isotropic", "hdkr", "perez"])
@pytest.mark.parametrize(("tilt", "azimuth"), [(0, 0), (90, 0), (90, 270), (180, 45)])
def test_no_part_of_a_plane_is_nan_or_negative(sand_point, sky, tilt, azimuth):
    plane = sand_point.plane(tilt, azimuth, sky=sky)
    assert all((part >= 0).all() for part in (plane.beam, plane.sky, plane.ground, plane.incidence))


def test_southern_site_faces_north_and_has_cold_mains_in_july(greensboro):
    frame = greensboro.to_frame()[["ghi", "air"]]
    frame[:] = np.roll(frame.to_numpy(), 182 * 24, axis=0)
    south = Weather.from_frame(frame, latitude=-36.1, longitude=-79.95)
    assert south.plane(30).azimuth == 0
    assert south.plane(30).total.sum() > 1.3 * south.plane(30, 180).total.sum()
    assert south.mains[200 * 24] < south.mains[15 * 24] - 10


def test_mains_never_freezes():
    arctic = Weather.from_formulas(irradiance=0, air=lambda h: -10 - 25 * np.cos(h / 1394), days=365, step=DAY)
    assert arctic.mains.min() == Weather.constant(air=-30).mains.min() == 1
    assert Weather.constant(air=10).mains == pytest.approx(10 + 6 / 1.8)


def test_pickled_weather_keeps_its_sun_and_stays_read_only(greensboro, monkeypatch):
    total = greensboro.plane(20).total
    copy = pickle.loads(pickle.dumps(greensboro, protocol=4))
    monkeypatch.delattr(pvlib.solarposition, "ephemeris")
    assert (copy.plane(20).total == total).all()
    assert copy != greensboro
    for array in (copy.air, copy.mains, copy.sun.zenith, copy.plane(20).total):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0
    with pytest.raises(AttributeError):
        copy.step = 1


def test_weather_is_known_again_by_its_site_period_and_values(greensboro):
    def differing(**changes):
        return differences(greensboro, attrs.evolve(greensboro, **changes))

    start, calendar = greensboro.start, greensboro.calendar
    assert differences(greensboro, pickle.loads(pickle.dumps(greensboro))) == differing(name="Other") == []
    assert differing(latitude=0) == differing(longitude=0) == differing(altitude=0) == ["site"]
    later = attrs.evolve(calendar, start=start + pd.Timedelta(days=1))
    assert differing(step=1800) == differing(calendar=later) == ["period"]
    assert differing(calendar=attrs.evolve(calendar, start=start.tz_convert("UTC"))) == ["time zone"]
    for column in ("air", "ghi", "dni", "dhi", "wind", "humidity", "dew_point", "sky_radiation"):
        assert len(differing(**{column: getattr(greensboro, column) + 1})) == 1
    plane = MeasuredPlane(total=greensboro.ghi, beam=None, tilt=0, azimuth=0)
    assert differing(measured=plane) == ["in-plane irradiance"]


def test_repeated_year_falls_on_the_same_dates(greensboro):
    stamps = greensboro.stamps(np.arange(12) * YEAR + 59 * DAY)
    assert set(stamps.strftime("%m-%d %H:%M")) == {"03-01 00:00"}
    lengths = np.tile([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31], 30)
    assert (greensboro.month_starts(30 * YEAR) == np.cumsum(lengths)[:-1] * DAY).all()


def test_real_dates_keep_29_february():
    frame = pd.DataFrame({"ghi": 0.0, "air": 5.0}, pd.date_range("2024-02-27 06:00", periods=96, freq="h"))
    weather = Weather.from_frame(frame, **GREENSBORO)
    assert weather.month_starts(weather.duration).tolist() == [66 * HOUR]
    assert (weather.to_frame().index.tz_localize(None) == frame.index).all()
    assert not weather.repeats


def test_formulas_are_taken_at_the_middle_of_each_row():
    weather = Weather.from_formulas(irradiance=lambda h: 100 * (h - 6), air=lambda h: h, step=6 * HOUR)
    assert weather.air.tolist() == [3, 9, 15, 21]
    plane = weather.plane(70, 90)
    assert plane.total.tolist() == plane.beam.tolist() == [0, 300, 900, 1500]
    assert not plane.incidence.any()
    assert Weather.constant(irradiance=800, days=2.5).duration == 2.5 * DAY


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Weather.example("greensbro"), "Did you mean 'greensboro'"),
        (lambda: Weather.constant(irradiance=-1), "irradiance must be at least 0"),
        (lambda: Weather.constant(days=0), "days must be above 0"),
        (lambda: Weather.constant().plane(200), "tilt must be from 0 to 180"),
        (lambda: Weather.constant().plane(30, sky="peres"), "Did you mean 'perez'"),
        (lambda: Weather.from_formulas(irradiance=0, air=lambda h: np.nan), "air at hour"),
        (lambda: Weather.read("absent.epw"), "Cannot read absent.epw"),
        (lambda: Weather.read("absent.epw", lattitude=3), "Did you mean 'latitude'"),
        (lambda: Weather.from_frame([1, 2]), "needs a pandas DataFrame"),
    ],
)
def test_bad_arguments_are_named(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_global_alone_is_split_as_erbs_does(greensboro):
    weather = Weather.from_frame(greensboro.to_frame()[["ghi", "air"]], **GREENSBORO)
    expected = pvlib.irradiance.erbs(weather.ghi, weather.sun.zenith, np.arange(8760) // 24 + 1)
    assert weather.dhi == pytest.approx(expected["dhi"], abs=1)
    assert weather.plane(30).total.sum() == pytest.approx(greensboro.plane(30).total.sum(), rel=0.02)


@pytest.mark.parametrize("given", [["ghi", "dni"], ["ghi", "dhi"], ["dni", "dhi"]])
def test_any_two_components_give_the_third(greensboro, given):
    weather = Weather.from_frame(greensboro.to_frame()[[*given, "air"]], **GREENSBORO)
    for name in ("ghi", "dni", "dhi"):
        assert getattr(weather, name).sum() == pytest.approx(getattr(greensboro, name).sum(), rel=0.01)


@pytest.mark.parametrize("given", [["ghi", "dni", "dhi"], ["ghi"]])
@pytest.mark.parametrize(("hours", "said"), [(1, "1 h behind"), (-5, "5 h ahead of")])
def test_wrong_time_zone_is_warned_of(greensboro, given, hours, said):
    frame = greensboro.to_frame()[[*given, "air"]].shift(hours, freq="h")
    with pytest.warns(PlantWarning, match=f"{said} the sun"):
        Weather.from_frame(frame, **GREENSBORO)


def test_wrong_hemisphere_is_warned_of(greensboro):
    with pytest.warns(PlantWarning, match="Check the latitude"):
        Weather.from_frame(greensboro.to_frame(complete=True), latitude=-36.1, longitude=-79.95)


@pytest.fixture
def in_plane(greensboro):
    plane = greensboro.plane(30)
    columns = {"poa_global": plane.total, "poa_direct": plane.beam, "poa_diffuse": plane.sky + plane.ground}
    return greensboro.to_frame()[["air"]].assign(**columns)


@pytest.mark.parametrize(
    ("given", "beam_within"),
    [(["poa_direct", "poa_diffuse"], 1e-9), (["poa_global", "poa_diffuse"], 1e-9), (["poa_global"], 0.1)],
)
def test_measured_plane_is_returned(greensboro, in_plane, given, beam_within):
    weather = Weather.from_frame(in_plane[[*given, "air"]], **GREENSBORO, measured_tilt=30, measured_azimuth=180)
    assert weather.plane(30).total == pytest.approx(in_plane.poa_global)
    assert weather.plane(30).beam.sum() == pytest.approx(greensboro.plane(30).beam.sum(), rel=beam_within)
    assert np.isnan(weather.ghi).all()
    with pytest.raises(InputError, match="measured at tilt 30° and azimuth 180°"):
        weather.plane(30, 170)


def test_measured_plane_of_unknown_orientation_is_warned_of(in_plane):
    with pytest.warns(PlantWarning, match="any orientation"):
        weather = Weather.from_frame(in_plane, **GREENSBORO)
    assert weather.plane(60).total == pytest.approx(in_plane.poa_global)


def test_a_frame_carries_the_humidity_and_the_sky_there_and_back(greensboro):
    frame = greensboro.to_frame(complete=True).assign(sky_radiation=greensboro.sky_radiation + 20)
    again = Weather.from_frame(Weather.from_frame(frame, **GREENSBORO).to_frame(complete=True), **GREENSBORO)
    assert list(again.to_frame()) == ["ghi", "dni", "dhi", "air", "wind"]
    with pytest.warns(PlantWarning, match="lacks the humidity and dew_point and sky_radiation.*complete=True"):
        Weather.from_frame(again.to_frame().assign(wind=2), **GREENSBORO)
    for name, offset in (("humidity", 0), ("dew_point", 0), ("sky_radiation", 20)):
        np.testing.assert_allclose(getattr(again, name), getattr(greensboro, name) + offset)


def test_a_file_name_may_start_with_a_tilde(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "~draft.csv").write_text("1\n3\n")
    assert Profile.read("~draft.csv", step=3600).mean() == 2
