"""Compression heat pumps between two liquid circuits."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..contract.errors import InputError
from ..contract.functions import Value, clip, maximum, minimum, ratio, table
from ..contract.hydraulics import Piped
from ..contract.instant import Instant
from ..contract.parameters import implausible, is_chosen, parameter
from ..contract.ports import Declaration, Input, Output, Passage
from ..contract.setup import Setup
from ..controls.charging import check_charging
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
from .ratings import (
    HEAT_PER_SOURCE_KELVIN,
    LOWEST_COP,
    TEST_RISE,
    PerformanceMap,
    carnot,
    read_ratings,
    size_for,
    within_carnot,
)
from .reversing import Machine, check_cooling_ratings, cool, cooling_ports

_TEST_COOLING = 3  # K; the source is taken to cool by this much in a rating test
_PASSES = 5


class _Run(NamedTuple):
    heat: Value
    work: Value
    cop: Value
    held: Value
    """The share of that time in which its temperature limits let it run."""
    lacking: Value
    """The heat output that is lost to the limit `min_source`."""


class HeatPump(Piped):
    """A brine-to-water or water-to-water heat pump. It reduces its output to stay within `min_source` and `max_sink`.

    Give the rating points of a datasheet, each with its heat output in W and its COP:
    `ratings={"B0/W35": (6100, 4.7)}`. A label names the source inlet and the sink outlet temperature. Between the
    points, the heat output and the ratio of the COP to the Carnot COP are interpolated. Where the points give no trend,
    the heat output is assumed to rise by 3% per kelvin of the source, and to fall by 0.4% per kelvin of the sink. If
    the source cools by more than the 3 K of the rating test, it counts as colder by the excess.

    Without a datasheet, give `capacity`. The COP is then

        COP = carnot_fraction · T_condenser / (T_condenser − T_evaporator), in kelvin

    The condenser is `approach` warmer than the sink outlet, and the evaporator is `approach` colder than the source
    outlet. `cop` replaces this formula with a number, or with a table over the two inlet temperatures. Outside a table,
    the values at its edge apply. The COP never exceeds the Carnot COP between the two outlet temperatures.

    For on/off control, wire a thermostat to `speed`. To modulate, wire a `PIController`, or set `max_sink` to the
    supply temperature. Below `min_speed` the compressor cycles on and off, and the model gives the mean over a cycle.
    The COP then follows the temperatures while it runs, and the outlets are means over the cycle. `cycling_loss` and
    `standby_power` add the electricity used in the pauses.

    With `cooling_ratings` it is reversible, and has the port `chilled`, whose water it cools to `chilled_supply`.
    Heating comes first: it cools only in the share of the time in which it does not heat, whatever its `speed`.
    """

    capacity: float | Sequence[Sequence[float]] | None = parameter(
        "W",
        "Full-speed heat output, or a table; with ratings, the output at the first point",
        default=None,
        at_least=0,
        plausible=(50, None),
    )
    ratings: Mapping[str, Sequence[float]] | None = parameter(
        "", "Heat output in W and COP at each rating point", default=None
    )
    cop: float | Sequence[Sequence[float]] | None = parameter("", "Fixed COP, or a table", default=None, above=1)
    source_temperatures: Sequence[float] | None = parameter(
        "°C", "Source inlet temperature of each table row", default=None
    )
    sink_temperatures: Sequence[float] | None = parameter(
        "°C", "Sink inlet temperature of each table column", default=None
    )
    carnot_fraction: float = parameter("", "Ratio of the COP to the Carnot COP", default=0.5, above=0, at_most=1)
    approach: float = parameter("K", "Temperature difference from outlet to refrigerant", default=5, at_least=0)
    max_cop: float = parameter("", "Upper limit of the COP", default=10, above=1)
    min_source: float = parameter("°C", "Lowest source outlet temperature", default=3)
    max_sink: float = parameter("°C", "Highest sink outlet temperature", default=80)
    work_to_sink: float = parameter(
        "", "Share of compressor work that reaches the sink; the rest is lost", default=1, at_least=0, at_most=1
    )
    backup_power: float = parameter(
        "W",
        "Power of the electric element, which replaces the heat lost to the min_source limit",
        default=0,
        at_least=0,
        plausible=(50, None),
        strict=True,
    )
    min_speed: float = parameter("", "Lowest speed; 1 is an on/off machine", default=0.3, above=0, at_most=1)
    part_load_gain: float = parameter(
        "", "Relative rise in COP from full speed to the lowest speed", default=0, at_least=0, at_most=1
    )
    cycling_loss: float = parameter(
        "", "Share of running power drawn in pauses: 1 − Cdh of EN 14825", default=0, at_least=0, at_most=0.5
    )
    standby_power: float = parameter("W", "Electric power while the compressor is off", default=0, at_least=0)
    cooling_ratings: Mapping[str, Sequence[float]] | None = parameter(
        "", "Cooling output in W and EER at each point, such as B30/W18; None cannot cool", default=None
    )
    chilled_supply: float = parameter("°C", "Chilled water setpoint", default=18)

    source = Passage("Brine or water through the evaporator")
    sink = Passage("Water through the condenser")
    if TYPE_CHECKING:  # it is there only with cooling_ratings
        chilled = Passage()
    speed = Input("", "Compressor speed, from 0 (off) to 1", default=1, plausible=(None, 5))
    heat = Output("W", "Heat to the sink, including the backup element's")
    backup = Output("W", "Heat from the backup element")
    performance = Output("", "Current COP, without the backup element")

    def extra_declarations(self) -> dict[str, Declaration]:
        return {} if self.cooling_ratings is None else cooling_ports()

    def equations(self, now: Instant) -> None:
        source, sink, speed = now.source, now.sink, clip(now.speed, 0, 1)
        called = duty(speed, self.min_speed)
        run = self._while_running(now, maximum(speed, self.min_speed), called)
        heat, running, work, cooling, lacking = while_called(
            called, run.heat, run.held, run.work, run.work * (run.cop - 1), run.lacking
        )
        cycling = cycling_factor(running, self.cycling_loss)

        now.backup = minimum(lacking, self.backup_power) if self.backup_power else 0
        now.heat, now.performance = heat + now.backup, run.cop * cycling
        sink.t_out = sink.t_in + ratio(now.heat, sink.capacity_rate)
        source.t_out = source.t_in - ratio(cooling, source.capacity_rate)
        now.ledger.auxiliary, now.ledger.loss = work + now.backup, (1 - self.work_to_sink) * work
        now.ledger.electricity = work / cycling + now.backup
        now.operation.heat = now.heat
        if self.cooling_ratings is not None:
            running += self._cool(now, self.cooling_ratings, 1 - running)
        if self.standby_power and self.capacity != 0:
            now.ledger.electricity += self.standby_power * (1 - running)
        report_cycling(now, running)
        if self.backup_power:
            text = f"its source is at min_source, {self.min_source:g} °C, so its element runs. Enlarge the source"
            now.warn(now.backup > 0.01 * now.heat + 1, "cold source", text)

    def _while_running(self, now: Instant, speed: Value, share: Value) -> _Run:
        """The operating point while the compressor runs, which it does at this speed for this share of the time."""
        source, sink = (capacity_rate_while_running(each, share) for each in (now.source, now.sink))
        most_cooling = maximum(now.source.t_in - self.min_source, 0)
        most_heat = sink * maximum(self.max_sink - now.sink.t_in, 0)
        points = [] if self.ratings is None else read_ratings(self.ratings, "BW")
        rated = PerformanceMap(points, size_for(points, self.capacity)) if points else None

        # The outlets and the COP depend on each other, but weakly, so a few passes from the inlets settle them.
        cooling, supply = 0, now.sink.t_in
        for _ in range(_PASSES if self.cop is None else 1):
            if rated:
                nominal, full, cop = self._from_ratings(rated, now, cooling, supply, speed, source)
            else:
                nominal, cop = self._given(now, cooling, supply)
                full = nominal
            cop = self._at_part_load(cop, minimum(speed, ratio(most_heat, full, 1)))
            per_work = cop - 1 + self.work_to_sink
            allowed = minimum(speed * full / cop, most_heat / per_work)
            work = minimum(allowed, source * most_cooling / (cop - 1))
            held = duty(ratio(work * cop, full), self.min_speed)
            cooling = spread_while_running(ratio(work * (cop - 1), source), now.source, share, held, _TEST_COOLING)
            cooling = minimum(cooling, most_cooling)
            supply = now.sink.t_in + spread_while_running(
                ratio(work * per_work, sink), now.sink, share, held, TEST_RISE
            )

        lacking = ratio(allowed - work, allowed) * minimum(speed * nominal / cop * per_work, most_heat)
        # At the same heat, a lower COP only cools the source less, so the limit holds for the final outlets too.
        final_cop = within_carnot(cop, now.source.t_in - cooling, supply)
        return _Run(work * per_work, work * per_work / (final_cop - 1 + self.work_to_sink), final_cop, held, lacking)

    def _cool(self, now: Instant, ratings: Mapping[str, Sequence[float]], free: Value) -> Value:
        """Move heat from the chilled water into the source's brine. Gives the share of the time that this takes."""
        source = now.source
        size = 1.0 if self.ratings is None else size_for(read_ratings(self.ratings, "BW"), self.capacity)
        machine = Machine(ratings, "BW", size, self.min_speed, self.part_load_gain, self.cycling_loss, self.max_cop)
        brine = free * source.capacity_rate, maximum(self.max_sink - source.t_in, 0)
        cooling = cool(now, machine, free if self.capacity != 0 else 0, source.t_in, brine)
        source.t_out += ratio(cooling.heat + cooling.work, source.capacity_rate)
        now.ledger.gain = cooling.work
        now.ledger.electricity += cooling.electricity
        now.operation.heat += cooling.heat
        return cooling.share

    def _at_part_load(self, cop: Value, load: Value) -> Value:
        if not self.part_load_gain:
            return cop
        cop = cop * part_load_gain(load, self.min_speed, self.part_load_gain)
        return minimum(cop, self.max_cop) if self.cop is None else cop

    def _from_ratings(
        self, rated: PerformanceMap, now: Instant, cooling: Value, supply: Value, speed: Value, source: Value
    ) -> tuple[Value, Value, Value]:
        """The heat at full speed, with the test's brine flow and with the actual one, and the COP."""
        extra = maximum(cooling - _TEST_COOLING, 0)
        heat = rated.heat(now.source.t_in - extra, supply)
        cop = clip(rated.cop(now.source.t_in - extra, supply), LOWEST_COP, self.max_cop)
        # Allow for the cooling that this heat will cause. Otherwise the passes would oscillate at a low flow.
        most_cooling = maximum(now.source.t_in - self.min_source, 0)
        coming = minimum(ratio(speed * heat * (1 - 1 / cop), source, most_cooling), most_cooling)
        nominal = heat * (1 + HEAT_PER_SOURCE_KELVIN * extra)
        return nominal, nominal / (1 + HEAT_PER_SOURCE_KELVIN * maximum(coming - _TEST_COOLING, 0)), cop

    def _given(self, now: Instant, cooling: Value, supply: Value) -> tuple[Value, Value]:
        """The heat at full speed, and the COP, from `capacity` and from `cop` or the formula."""
        heat = self._look_up(self.capacity or 0.0, now)
        if self.cop is not None:
            return heat, self._look_up(self.cop, now)
        ideal = carnot(now.source.t_in - cooling - self.approach, supply + self.approach)
        return heat, clip(self.carnot_fraction * ideal, LOWEST_COP, self.max_cop)

    def _look_up(self, rows: float | Sequence[Sequence[float]], now: Instant) -> Value:
        if not isinstance(rows, Sequence):
            return rows
        by_source = [table(now.sink.t_in, self.sink_temperatures or (), row) for row in rows]
        return table(now.source.t_in, self.source_temperatures or (), by_source)

    def check_setup(self, setup: Setup) -> None:
        if self.cooling_ratings is None:
            setup.unused("chilled_supply", because="it cannot cool. Give it cooling_ratings")
        else:
            check_cooling_ratings(setup, self.cooling_ratings, "BW", self.max_cop)
        if self.ratings is not None:
            self._check_ratings(self.ratings)
            setup.unused("carnot_fraction", "approach", because="the ratings take the formula's place")
        elif self.capacity is None:
            raise InputError("give a value for capacity (its heat output, in W), or a datasheet's ratings.")
        if self.cop is not None:
            setup.unused("carnot_fraction", "approach", "max_cop", because="cop takes the formula's place")
        tables = [name for name in ("capacity", "cop") if isinstance(getattr(self, name), tuple)]
        for name in tables:
            self._check_table(name)
        if not tables:
            setup.unused("source_temperatures", "sink_temperatures", because="neither cop nor capacity is a table")
        if self.min_speed == 1 and self.part_load_gain:
            setup.unused("part_load_gain", because="with a min_speed of 1 it never slows down")
        if self.capacity != 0:
            warn_if_cut_off(setup, "source")
            warn_if_cut_off(setup, "sink")
        check_charging(setup, self.max_sink)

    def _check_ratings(self, ratings: Mapping[str, Sequence[float]]) -> None:
        for doubt in implausible(self, "capacity"):
            raise InputError(doubt)
        if self.cop is not None or isinstance(self.capacity, tuple):
            raise InputError("ratings take the place of cop, and of a table of capacity. Leave out one or the other.")
        for point in read_ratings(ratings, "BW"):
            if point.source <= self.min_source and not is_chosen(self, "min_source"):
                raise InputError(
                    f"it would not run at its rating {point.label}, since min_source is {self.min_source:g} °C, to "
                    "keep water from freezing. Give the coldest brine that it allows, such as min_source=-10."
                )
            if point.cop > self.max_cop:
                raise InputError(f"the rating {point.label} has a COP above max_cop, which is {self.max_cop:g}.")

    def _check_table(self, name: str) -> None:
        rows, axes = getattr(self, name), (self.source_temperatures or (), self.sink_temperatures or ())
        if not all(axes) or any(b <= a for axis in axes for a, b in pairwise(axis)):
            raise InputError(f"a table of {name} needs source_temperatures and sink_temperatures, both rising.")
        if len(rows) != len(axes[0]) or any(np.shape(row) != (len(axes[1]),) for row in rows):
            raise InputError(f"{name} needs {len(axes[0])} rows, one for each source temperature, of {len(axes[1])}.")
