"""Heat pumps whose source is outdoor air or room air."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Self

from ..contract.errors import InputError
from ..contract.functions import Value, clip, maximum, minimum, ratio, table
from ..contract.hydraulics import Piped
from ..contract.instant import Instant
from ..contract.parameters import parameter
from ..contract.ports import Declaration, Input, Mode, Output, Passage
from ..contract.setup import Setup
from ..controls.charging import check_charging
from ..controls.controllers import thermostat
from ..controls.cycling import (
    capacity_rate_while_running,
    cycling_factor,
    duty,
    part_load_gain,
    report_cycling,
    spread_while_running,
    while_called,
)
from ..hydraulics.dead_ends import warn_if_cut_off
from ..inputs.surroundings import room_or_outdoors
from ..inputs.weather.atmosphere import vapour_pressure
from .catalogue import certified_model
from .ratings import TEST_RISE, PerformanceMap, Rating, read_ratings, size_for, within_carnot
from .reversing import Machine, check_cooling_ratings, cool, cooling_ports

# Assumed ratings. The COPs were chosen after a comparison with measured homes: see docs/validation.md.
_TYPICAL = {
    "A7/W35": (8000, 4.1),
    "A2/W35": (7200, 3.3),
    "A-7/W35": (6400, 2.6),
    "A7/W55": (7400, 2.6),
    "A-7/W55": (5800, 1.9),
}
_COIL_BELOW_AIR = 8  # K; an assumed temperature difference between the air and the evaporator
_AIR_DEADBAND = 1  # K; assumed, so that the switches on the air temperature do not chatter
_ELEMENT_JOINS = 0.9  # of full speed; assumed, so that a controller calls on the compressor first


class AirSourceHeatPump(Piped):
    """A heat pump that heats its stream to `supply`. Its source is outdoor air, or room air as in a water heater.

    Give the full-speed rating points of a datasheet, each with its heat output in W and its COP:
    `ratings={"A7/W35": (8000, 4.6), "A-7/W55": (5800, 2.0)}`. A label names the air temperature and the water outlet
    temperature. The default ratings have 8 kW and a COP of 4.1 at A7/W35; these COPs were chosen to match measured
    homes. `from_catalogue` gives a certified model. Ratings are interpolated as in `HeatPump`.

    The compressor slows down to hold `supply`. Below `min_speed` it cycles on and off, and the model gives the mean
    over a cycle. The electric backup element adds the heat that the compressor cannot give. It does so only in cold
    air, and its power rises as `speed` goes from 0.9 to 1.

    The frost model is an assumption. Frost lowers the heat output and the COP in proportion to the moisture that
    settles on a coil 8 K colder than the air. This loss fades out between air temperatures of 3 and 7 °C. Ratings
    already include the defrosting in the test's air, which has 84% humidity at A2. So more humid air lowers the
    performance, and drier air raises it.

    With `cooling_ratings` it is reversible, and has the port `chilled`, whose water it cools to `chilled_supply`.
    Heating comes first: it cools only in the share of the time in which it does not heat, whatever its `speed`.
    `capacity` scales the cooling ratings only if you give `ratings` too.

    The model does not cool the room that it draws air from.
    """

    capacity: float | None = parameter(
        "W",
        "Heat output at the first rating point; scales the heating ratings",
        default=None,
        at_least=0,
        plausible=(50, None),
        strict=True,
    )
    ratings: Mapping[str, Sequence[float]] | None = parameter(
        "", "Heat output in W and COP at each rating point", default=None
    )
    supply: float = parameter("°C", "Outlet temperature setpoint", default=55)
    max_sink: float = parameter("°C", "Highest outlet temperature of the compressor", default=65)
    max_cop: float = parameter("", "Upper limit of the COP", default=10, above=1)
    min_speed: float = parameter("", "Lowest speed; 1 is an on/off machine", default=0.3, above=0, at_most=1)
    part_load_gain: float = parameter(
        "", "Relative rise in COP from full speed to the lowest speed", default=0.1, at_least=0, at_most=1
    )
    cycling_loss: float = parameter(
        "", "Share of running power drawn in pauses: 1 − Cdh of EN 14825", default=0.1, at_least=0, at_most=0.5
    )
    defrost: float = parameter(
        "", "Share of heat output and COP lost to frost at the rating A2", default=0.08, at_least=0, at_most=0.3
    )
    cut_out: float = parameter("°C", "Air temperature below which the compressor stops", default=-22)
    standby_power: float = parameter("W", "Electric power while the compressor is off", default=15, at_least=0)
    backup_power: float = parameter(
        "W", "Power of the electric backup element", default=0, at_least=0, plausible=(50, None), strict=True
    )
    backup_below: float = parameter("°C", "Element may run in air colder than this, or than cut_out", default=-10)
    room: float | None = parameter(
        "°C", "Source air temperature; None uses outdoor air", default=None, plausible=(None, 150), strict=True
    )
    cooling_ratings: Mapping[str, Sequence[float]] | None = parameter(
        "", "Cooling output in W and EER at each point, such as A35/W18; None cannot cool", default=None
    )
    chilled_supply: float = parameter("°C", "Chilled water setpoint", default=18)

    sink = Passage("Water through the condenser and then the backup element")
    if TYPE_CHECKING:  # it is there only with cooling_ratings
        chilled = Passage()
    speed = Input("", "Highest allowed speed, from 0 (off) to 1", default=1, plausible=(None, 5))
    supply_target = Input("°C", "Outlet temperature setpoint, as a signal", default="supply")
    air = Input("°C", "Source air temperature", default=room_or_outdoors, replaces="room")
    humidity = Input(
        "%", "Relative humidity of the source air", default=lambda _, weather: weather.humidity, plausible=(1.01, 105)
    )
    heat = Output("W", "Heat to the sink, including the backup element's")
    backup = Output("W", "Heat from the backup element")
    performance = Output("", "Current COP, without the backup element")
    too_cold = Mode("1 while the air is colder than cut_out")
    backup_allowed = Mode("1 while the air is cold enough for the backup element to run")

    def extra_declarations(self) -> dict[str, Declaration]:
        return {} if self.cooling_ratings is None else cooling_ports()

    def equations(self, now: Instant) -> None:
        sink, rated = now.sink, self._without_frost()
        thermostat(now, "too_cold", self.cut_out + _AIR_DEADBAND - now.air, _AIR_DEADBAND, 1)
        element_below = max(self.backup_below, self.cut_out)
        thermostat(now, "backup_allowed", element_below + _AIR_DEADBAND - now.air, _AIR_DEADBAND, 1)
        speed = clip(now.speed, 0, 1)
        called = duty(speed, self.min_speed) * (1 - now.too_cold)
        carried = capacity_rate_while_running(sink, called)
        reachable = carried * maximum(minimum(now.supply_target, self.max_sink) - sink.t_in, 0)
        unfrosted = 1 - minimum(self.defrost * _frost(now.air, now.humidity), 0.5)  # assumed: at most half is lost

        # The running machine. Its full heat output depends only weakly on its outlet, so three passes are enough.
        outlet = sink.t_in
        for _ in range(3):
            full = unfrosted * rated.heat(now.air, outlet)
            running_heat = minimum(maximum(speed, self.min_speed) * full, reachable)
            outlet = sink.t_in + ratio(running_heat, carried)
        load = ratio(running_heat, full)
        held = duty(load, self.min_speed)
        outlet = sink.t_in + spread_while_running(outlet - sink.t_in, sink, called, held, TEST_RISE)
        cop = unfrosted * rated.cop(now.air, outlet) * part_load_gain(load, self.min_speed, self.part_load_gain)
        cop = within_carnot(clip(cop, 1, self.max_cop), now.air, outlet)

        pumped, work, running = while_called(called, running_heat, running_heat / cop, held)
        cycling = cycling_factor(running, self.cycling_loss)
        wanted = sink.capacity_rate * maximum(now.supply_target - sink.t_in, 0)
        stage = maximum(speed * now.too_cold, (speed - _ELEMENT_JOINS) / (1 - _ELEMENT_JOINS))
        backup = minimum(stage * now.backup_allowed * self.backup_power, maximum(wanted - pumped, 0))

        now.heat, now.backup, now.performance = pumped + backup, backup, cop * cycling
        sink.t_out = sink.t_in + ratio(now.heat, sink.capacity_rate)
        now.ledger.ambient, now.ledger.auxiliary = pumped - work, work + backup
        now.ledger.electricity, now.operation.heat = work / cycling + backup, now.heat
        if self.cooling_ratings is not None:
            size = 1.0 if self.ratings is None else size_for(self._points(), self.capacity)
            part_load = self.min_speed, self.part_load_gain, self.cycling_loss, self.max_cop
            free = 1 - running if self.capacity != 0 else 0
            cooling = cool(now, Machine(self.cooling_ratings, "A", size, *part_load), free, now.air)
            now.ledger.gain, now.ledger.rejected = cooling.work, cooling.heat + cooling.work
            now.ledger.electricity += cooling.electricity
            now.operation.heat, running = now.heat + cooling.heat, running + cooling.share
        if self.capacity != 0:
            now.ledger.electricity += self.standby_power * (1 - running)
        report_cycling(now, running)
        if not self.backup_power:
            stopped = (now.too_cold > 0) & (speed * wanted > 0)
            now.warn(stopped, "cut-out", f"stops in air below {self.cut_out:g} °C, and has no backup_power")

    def _points(self) -> list[Rating]:
        return read_ratings(_TYPICAL if self.ratings is None else self.ratings, "A")

    def _without_frost(self) -> PerformanceMap:
        points = self._points()
        return PerformanceMap([_thawed(point, self.defrost) for point in points], size_for(points, self.capacity))

    @classmethod
    def from_catalogue(cls, model: str, /, **parameters: Any) -> Self:
        """A model certified with the Heat Pump Keymark. This needs the extra `catalogue`.

        Give the model's name, or a part of the name that no other model has. Other parameters are passed on to the
        block. The data is from hplib (Tjaden, Hoops and Rösken 2021, CC BY 4.0).
        """
        return cls(**certified_model(model) | parameters)

    def check_setup(self, setup: Setup) -> None:
        if self.cooling_ratings is None:
            setup.unused("chilled_supply", because="it cannot cool. Give it cooling_ratings")
        else:
            check_cooling_ratings(setup, self.cooling_ratings, "A", self.max_cop)
        for point in self._points():
            if point.cop > self.max_cop:
                raise InputError(f"the rating {point.label} has a COP above max_cop, which is {self.max_cop:g}.")
        if not self.backup_power:
            setup.unused("backup_below", because="it has no element. Give it a backup_power")
        if self.min_speed == 1:
            setup.unused("part_load_gain", because="with a min_speed of 1 it never slows down")
        if "supply_target" not in setup.wired and self.supply > self.max_sink:
            text = f"its compressor stops at a max_sink of {self.max_sink:g} °C, below its supply"
            setup.warn("supply out of reach", text)
        if self.capacity != 0:
            warn_if_cut_off(setup, "sink")
        limits = [self.supply] * ("supply_target" not in setup.wired) + [self.max_sink] * (not self.backup_power)
        check_charging(setup, min(limits, default=None))


def _thawed(point: Rating, defrost: float) -> Rating:
    test_humidity = table(point.source, [-7, 2, 7], [74, 84, 87])  # %, with the wet bulb 1 K below the dry bulb
    left = 1 - defrost * float(_frost(point.source, test_humidity))
    return point._replace(heat=point.heat / left, cop=point.cop / left)


def _frost(air: Value, humidity: Value) -> Value:
    """The rate of frosting, relative to the rating A2. Above 7 °C, the coil is taken to be too warm for frost."""
    return _moisture(air, humidity) / float(_moisture(2, 84)) * table(air, [3, 7], [1, 0])


def _moisture(air: Value, humidity: Value) -> Value:
    return maximum(humidity / 100 * vapour_pressure(air) - vapour_pressure(air - _COIL_BELOW_AIR), 0)
