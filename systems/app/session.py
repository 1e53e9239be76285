"""What stands behind the page: it turns a design into a plant, a result and costs."""

import json
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from ... import blocks as b
from ...blocks.contract.errors import InputError, SunloopError, UnknownNameError, suggest
from ...blocks.inputs.weather import Weather
from ..economics.prices import NO_COSTS, Economics, against_twin, awaiting_twin, require_items
from ..economics.references import Reference, Rival, rival_of
from ..layouts import LAYOUTS
from ..layouts.lookup import Layout, build
from ..plant import Plant, Result
from ..report.appraisal import Costs, Refusal
from ..report.figures import has_solar
from ..simulated import findings_of
from .edits import Editor
from .palette import Palette
from .prices import following_names, priced, run_settings, why_no_costs
from .sources import Source, as_layout, own_classes
from .uploads import Uploads

Progress = Callable[[float], None]

_KEPT_RESULTS = 2
_LOADS = (b.Building, b.SpaceHeating, b.HotWaterDraw, b.Pool, b.ProcessLoad, b.Appliances, b.ElectricVehicle)


class Design(NamedTuple):
    """All that the page has chosen. Every request brings all of it, so that two pages never disturb each other."""

    source: str = ""
    """The name of a bundled layout, "empty", or the id of an upload. With none, it is the command's plant."""
    arguments: Mapping[str, Any] = {}
    edits: list[Any] = []  # noqa: RUF012
    weather: str = ""
    """The id of an upload. With none, it is the source's or the command's weather."""
    prices: Mapping[str, Any] | None = None
    """Those that were changed. Even an empty table brings in the default prices, if there are no others."""

    @classmethod
    def read(cls, request: Mapping[str, Any]) -> "Design":
        design = cls(**{name: request[name] for name in cls._fields if name in request})
        if not all(map(isinstance, design, (str, dict, list, str, dict | None))):
            raise InputError("A design has a source and a weather by id, tables of arguments and prices, and edits.")
        return design


class Session:
    """It is used by one thread. With no layout, the page begins at its start page."""

    def __init__(
        self,
        layout: Layout | None,
        given: Mapping[str, Any],
        weather: Weather,
        economics: Economics | None = None,
        reference: Reference | None = None,
        result: Result | None = None,
    ) -> None:
        self.has_plant, self.economics, self.uploads = layout is not None, economics, Uploads()
        empty = Source(as_layout(Plant()))
        first = empty if layout is None else Source(layout, dict(given), None, None, reference, result)
        self._sources = {name: Source(each) for name, each in LAYOUTS.items()} | {"empty": empty, "": first}
        plant = build(first.layout, given)
        if economics is not None and self.has_plant:
            require_items(economics, plant, reference)
        self.palette, self.own_classes = Palette(plant), own_classes(plant)
        self._editor, self._weather = Editor(self.palette, self.uploads), weather
        self._results: dict[str, Result] = {}
        self._rivals: dict[str, Rival] = {}

    def source(self, design: Design) -> Source:
        return self._sources.get(design.source) or self.uploads.get(design.source, Source, "plant")

    def weather(self, design: Design) -> Weather:
        if design.weather:
            return self.uploads.get(design.weather, Weather, "weather")
        return self.source(design).weather or self._weather

    def own_prices(self, design: Design) -> Economics | None:
        """Those that the source or the command came with."""
        return self.source(design).economics or self.economics

    def prices(self, design: Design) -> Economics | None:
        prices, reference = priced(self.own_prices(design), design.prices, self.uploads), self.source(design).reference
        other = reference.plant if isinstance(reference, Result) else reference
        shared = other.graph if isinstance(other, Plant) else ()
        return None if prices is None else following_names(prices, design.edits, shared)

    def plant(self, design: Design) -> Plant:
        source = self.source(design)

        def laid_out() -> Plant:
            known = {each.name: each for each in source.controls}
            for name in design.arguments.keys() - known.keys():
                raise UnknownNameError(f"The layout has no argument '{name}'. {suggest(name, known)}")
            values = {name: known[name].checked(value, self.uploads) for name, value in design.arguments.items()}
            try:
                return build(source.layout, {**source.given, **values})
            except SunloopError as error:  # beside its field, the message need not repeat the call
                raise InputError(re.sub(r"^\w+\(.*?\): ", "", str(error))) from None

        return self._editor.edited(json.dumps(design[:2], sort_keys=True), laid_out, design.edits)

    def result(self, design: Design, progress: Progress) -> Result:
        source, weather = self.source(design), self.weather(design)
        if source.result is not None and not (source.given or design.edits or design.weather):
            return source.result
        plant = self.plant(design)
        settings = self._saved_settings(design, plant) or run_settings(self.prices(design), weather)
        key = json.dumps([design._replace(prices=None), settings.get("record_every")], sort_keys=True)
        if key not in self._results:
            result = plant.simulate(weather, progress=progress, **settings)
            self._results = dict([*self._results.items(), (key, result)][-_KEPT_RESULTS:])
        return self._results[key]

    def _saved_settings(self, design: Design, plant: Plant) -> dict[str, Any]:
        """A changed result runs as the saved one did, so that the two can be compared."""
        if (saved := self.source(design).result) is None or design.weather:
            return {}
        initial = (saved.settings["initial"] or {}).items()
        kept = {name: each for name, each in initial if name.rpartition(".")[0] in plant.graph}
        return {**saved.settings, "keep": None, "initial": kept or None}

    def costs(self, design: Design, result: Result, progress: Progress | None = None) -> Costs | Refusal | None:
        """A design may need a price that was not given, as when a slider adds PV. Its energies are still shown.

        The plant without the sun takes a second run, which is made only with `progress`.
        """
        if (economics := self.prices(design)) is None:
            return None
        if findings_of(result).explanation:
            return Refusal(NO_COSTS)
        reference = self.source(design).reference
        try:
            if reference is not None and not isinstance(reference, str):
                return economics._costs(result, rival=self._rival(design, result, reference))
            plain = economics._costs(result)
        except SunloopError as error:
            return Refusal(why_no_costs(error))
        if not has_solar(result):
            return plain
        if progress is None:
            return awaiting_twin(economics, result, plain) if economics.investment else plain
        with suppress(SunloopError):  # the costs say why
            result._twin(progress)
        return against_twin(economics, result, plain)

    def _rival(self, design: Design, result: Result, reference: Reference) -> Rival:
        """A payback is fair only if both plants serve the same loads. So a load's new values hold in both."""
        edits = []
        if isinstance(first := reference, Plant):
            loads = {name: name for name in first.graph if isinstance(first[name], _LOADS)}  # by the design's names
            for edit in (each for each in design.edits if each.get("block") in loads):
                if edit["do"] == "rename":
                    loads[edit["name"].strip()] = loads.pop(edit["block"])
                elif edit["do"] == "set":
                    edits.append(edit | {"block": loads[edit["block"]]})
            try:
                reference = self._editor.edited(f"reference of {design.source}", lambda: first, edits)
            except SunloopError as error:
                raise InputError(f"The reference must serve the same loads, but refuses a value. {error}") from None
        key = json.dumps([design.source, design.weather, result.settings["record_every"], edits])
        if key not in self._rivals:
            self._rivals = {key: rival_of(result, reference)}
        return self._rivals[key]
