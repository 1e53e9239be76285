"""The files that pages have sent, by the hash of their content. They are all that the server holds of a page."""

import hashlib
import re
import tempfile
import warnings
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import attrs

from ...blocks.contract.arguments import number
from ...blocks.contract.errors import InputError, SunloopError
from ...blocks.inputs.profiles import Profile
from ...blocks.inputs.weather import Weather

T = TypeVar("T")

MOST_HELD_BYTES, _MOST_HELD = 500_000_000, 200
_OPTIONS = {"column": "column", "timezone": "time zone", "stamp": "stamped at the"}


class _Held(NamedTuple):
    thing: Any = None
    size: int = 0
    cautions: Sequence[str] = ()


class Uploads:
    """When they are too many or too large together, the one that was used longest ago goes."""

    def __init__(self) -> None:
        self._held: dict[str, _Held] = {}

    def keep(
        self, thing: object, content: bytes, about: object = (), size: int = 0, cautions: Sequence[str] = ()
    ) -> str:
        """Gives its id. `about` is all else that it was made from, and `size` counts if it exceeds the content's."""
        key = hashlib.sha256(hashlib.sha256(content).digest() + ascii(about).encode()).hexdigest()[:32]
        self._held.pop(key, None)
        self._held[key] = _Held(thing, max(size, len(content)), cautions)
        while len(self._held) > _MOST_HELD or sum(each.size for each in self._held.values()) > MOST_HELD_BYTES:
            del self._held[next(iter(self._held))]
        return key

    def get(self, key: object, kind: type[T], what: str) -> T:
        thing = self._held.get(str(key), _Held()).thing
        if not isinstance(thing, kind):
            raise InputError(f"That {what} is no longer held. Load it again.")
        self._held[str(key)] = self._held.pop(str(key))
        return thing

    def cautions(self, *keys: str) -> list[str]:
        """The warnings from reading these files."""
        return [text for key in keys for text in self._held.get(key, _Held()).cautions]


def read_upload(content: bytes, label: str, read: Callable[[Path], T]) -> tuple[T, list[str]]:
    """What `read` makes of the content, and its warnings. The label is only ever shown, and never names a file."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        path = Path(folder) / "uploaded-file"
        path.write_bytes(content)

        def relabelled(text: object) -> str:
            return str(text).replace(str(path), label).replace(path.name, label)

        try:
            thing: Any = read(path)
        except SunloopError as error:
            raise InputError(relabelled(error)) from None
    if isinstance(thing, Weather):
        thing = attrs.evolve(thing, name=relabelled(thing.name))
    if isinstance(thing, Weather | Profile):
        thing = attrs.evolve(thing, source=label, notes=tuple(map(relabelled, thing.notes)))
    return thing, [relabelled(each.message) for each in caught]


def read_weather(content: bytes, label: str, query: Mapping[str, str]) -> tuple[Weather, list[str]]:
    site: dict[str, Any] = {
        name: _number_or_text(query[name]) for name in ("latitude", "longitude", "timezone") if query.get(name)
    }
    site |= {"stamp": query["stamp"]} if query.get("stamp") else {}
    weather, cautions = read_upload(content, label, lambda path: Weather.read(path, **site))
    return attrs.evolve(weather, source=f"{label}, read with {site}" if site else label), cautions


def read_profile(content: bytes, label: str, query: Mapping[str, str]) -> Profile:
    """`unit` is that of the parameter or input that will take it. The warnings from reading it join its notes."""
    options: dict[str, Any] = {name: query.get(name) or None for name in ("column", "stamp")}
    options["unit"] = query.get("unit") if query.get("unit") in ("kg/s", "W", "°C") else None
    options["timezone"] = _number_or_text(query["timezone"]) if query.get("timezone") else None
    profile, cautions = read_upload(content, label, lambda path: Profile.read(path, **options))
    source = ", ".join([label, *(f"{words} {query[name]}" for name, words in _OPTIONS.items() if query.get(name))])
    if text := query.get("factor"):
        require_clear_comma("The factor", text)
        factor = number("The factor", _number_or_text(text))
        profile, source = profile * factor, f"{source}, times {factor:g}"
    return attrs.evolve(profile, source=source, notes=tuple(dict.fromkeys([*cautions, *profile.notes])))


def require_clear_comma(name: str, text: str) -> None:
    """It may be a decimal comma, or mark the thousands."""
    if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", text):
        raise InputError(
            f"{name} {text} could be {text.replace(',', '')} or {text.replace(',', '.')}. Write one of these."
        )


def _number_or_text(text: str) -> float | str:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return text
