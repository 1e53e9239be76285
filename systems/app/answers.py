"""What the page can ask of a session."""

import secrets
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from ...blocks.contract.errors import SunloopError
from ..plant import Plant, reference_of
from ..report.appraisal import Appraisal, Costs
from ..storage.plant_file import plant_bytes
from ..storage.result_file import result_bytes
from ..storage.script import script_text
from ..wiring.diagram import Diagram
from .advice import advice_form, advice_report, advice_view
from .controls import Control
from .drawings import Drawings
from .gallery import gallery_view
from .losses import losses
from .playback import day_view, replay
from .ports import Lack, blamed, lacks, open_inputs, partners_view
from .prices import price_controls
from .session import Design, Progress, Session
from .sources import read_source, unpacked_size
from .uploads import read_profile, read_weather
from .values import file_view
from .views import block_view, figures_view, listed_blocks, size_controls, year_view

Question = Mapping[str, Any]
Answer = Callable[[Question, Progress], Any]

UPLOADS = ("weather", "profile", "plant")
_MOST_LACKS = 100


class Answers:
    """`views` give JSON, and `files` bytes. The `quick` views simulate nothing, so they may interrupt a run."""

    def __init__(self, session: Session) -> None:
        self._session, self._drawings, self._run = session, Drawings(), secrets.token_hex(8)
        self.quick: dict[str, Answer] = {
            "start": self._start,
            "gallery": lambda *_: gallery_view(),
            "plant": self._plant,
            "block": self._block,
            "partners": self._partners,
        }
        self.views: dict[str, Answer] = self.quick | {
            "year": self._year,
            "savings": self._savings,
            "day": self._day,
            "advice": partial(advice_view, session),
        }
        self.files: dict[str, Answer] = {
            "plant": lambda question, _: plant_bytes(session.plant(Design.read(question))),
            "script": lambda question, _: script_text(session.plant(Design.read(question))).encode(),
            "result": self._result,
            "report": self._report,
            "advice": partial(advice_report, session),
        }

    def upload(self, kind: str, content: bytes, label: str, query: Mapping[str, str]) -> dict[str, Any]:
        keep = partial(self._session.uploads.keep, content=content, about=(kind, sorted(query.items())))
        if kind == "profile":
            profile = read_profile(content, label, query)
            return {"file": keep(profile)} | file_view(profile)
        if kind == "weather":
            weather, cautions = read_weather(content, label, query)
            return {"id": keep(weather, cautions=cautions), "name": weather.name, "cautions": cautions}
        source, cautions = read_source(content, label, self._session.own_classes)
        key = keep(source, size=unpacked_size(content), cautions=cautions)
        return {"id": key, "has_weather": source.weather is not None}

    def _start(self, *_: object) -> Any:
        """By `run`, a page tells whether what it has stored belongs to this server."""
        return {
            "run": self._run,
            "has_plant": self._session.has_plant,
            "weather": self._session.weather(Design()).name,
            "palette": self._session.palette.for_page(),
            "form": {title: _without_sliders(controls) for title, controls in advice_form(self._session).items()},
        }

    def _plant(self, question: Question, _: Progress) -> Any:
        """It refuses a design with a wrong value or edit, and takes an unfinished plant."""
        session, design = self._session, Design.read(question)
        source, plant = session.source(design), session.plant(design)
        session.prices(design)  # they may refuse a block's new name
        plants = [plant, *([source.reference] if isinstance(source.reference, Diagram) else [])]
        arguments, blocks, selected = source.controls, listed_blocks(plant), question.get("block")
        own_prices, weather = session.own_prices(design), session.weather(design)
        return self._drawn(plant, question.get("drawing"), lacks(plant)) | {
            "name": str(plant.name),
            "weather": weather.name,
            "site": f"{weather.name}, at latitude {weather.latitude:g} and longitude {weather.longitude:g}",
            "blocks": blocks,
            "losses": losses(plant)[:_MOST_LACKS],
            "cautions": session.uploads.cautions(design.source, design.weather),
            "inputs": open_inputs(plant),
            "has_arguments": bool(arguments),
            "controls": [each.for_page() for each in arguments or size_controls(plant)],
            "has_prices": own_prices is not None,
            "prices": _without_sliders(price_controls(own_prices, design.prices, session.uploads, plants)),
            "block": block_view(plant, str(selected)) if selected in blocks else None,
        }

    def _drawn(self, plant: Plant, shown: object, lacking: Sequence[Lack]) -> dict[str, Any]:
        lacking = lacking[:_MOST_LACKS]
        return {"drawing": self._drawings.view(plant, shown, lacking), "lacks": [each._asdict() for each in lacking]}

    def _block(self, question: Question, _: Progress) -> Any:
        return block_view(self._session.plant(Design.read(question)), str(question.get("block")))

    def _partners(self, question: Question, _: Progress) -> Any:
        plant = self._session.plant(Design.read(question))
        return partners_view(plant, str(question.get("port")), str(question.get("end")))

    def _year(self, question: Question, progress: Progress) -> Any:
        """If the solver refuses the plant, the answer is the drawing with that refusal on it."""
        design = Design.read(question)
        plant = self._session.plant(design)
        try:
            result = self._session.result(design, progress)
        except SunloopError as error:
            return self._drawn(plant, None, blamed(plant, str(error)))
        return year_view(result, self._session.costs(design, result))

    def _savings(self, question: Question, progress: Progress) -> Any:
        result = self._session.result(design := Design.read(question), progress)
        costs = self._session.costs(design, result, progress)  # first, so that the savings use the same second run
        return figures_view(result, reference_of(result, progress), costs)

    def _day(self, question: Question, progress: Progress) -> Any:
        return day_view(replay(self._session.result(Design.read(question), progress), question.get("day"), progress))

    def _result(self, question: Question, progress: Progress) -> bytes:
        result = self._session.result(Design.read(question), progress)
        twin = Appraisal(reference_of(result, progress)).twin
        return result_bytes(result, twin, unmarked=result._has_unmarked_inputs)

    def _report(self, question: Question, progress: Progress) -> bytes:
        from ..report.pages import report_page  # which loads matplotlib

        result = self._session.result(design := Design.read(question), progress)
        costs = self._session.costs(design, result, progress)
        appraisal = Appraisal(reference_of(result, progress), costs if isinstance(costs, Costs) else None)
        return report_page(result, appraisal=appraisal).encode(errors="replace")


def _without_sliders(controls: Sequence[Control]) -> list[dict[str, Any]]:
    return [each.for_page() | {"slider": None} for each in controls]
