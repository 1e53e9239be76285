"""What the page may set: numbers, dates, listed words, uploads and formulas. No request names code or a path."""

import inspect
import re
import typing
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache
from numbers import Real
from typing import Any, Literal, NamedTuple

from ...blocks.contract.arguments import number
from ...blocks.contract.errors import InputError, suggest
from ...blocks.contract.fluids import Fluid
from ...blocks.contract.hydraulics import Hydraulics
from ...blocks.contract.parameters import Description, chosen_values
from ...blocks.controls.signals import Formula
from ...blocks.inputs.profiles import Profile
from ..layouts.lookup import Argument, Layout, arguments, usual_values, whole_arguments
from ..wiring.diagram import Diagram
from ..wiring.variants import Adjustable, adjustables_of
from .sliders import slider_for
from .uploads import Uploads, require_clear_comma
from .values import FLUIDS, daily_from, daily_values, file_view, fluid_from, is_numbers, is_points, sheet_from

Scope = Literal["arguments", "parameters", "inputs", "prices", "facts"]
Kind = Literal[
    "number", "whole", "switch", "choice", "dates", "fixed",
    "list", "table", "points", "sheet", "fluid", "formula", "daily", "file",
]  # fmt: skip
"""The page sends the value of the kinds points, daily and file as a table, whose one key is the kind.
A sheet, which is a block's `Hydraulics`, comes as points.
"""

_DAY = r"\d\d?-\d\d?"
_LARGEST_WHOLE = 10_000  # a layout may make a block for each
_WANTED = {
    "list": "a list of numbers",
    "table": "rows of numbers",
    "points": "lines of a label and its numbers, such as A7/W35: 8000 4.5",
    "sheet": "lines of a name and a number, such as kv: 2.5",
    "formula": "text",
    "daily": "numbers for equal parts of the day",
    "file": "an uploaded file",
}


class Control(NamedTuple):
    scope: Scope
    name: str
    kind: Kind
    value: Any
    about: Description
    optional: bool = False
    """Whether it may be None."""
    forms: tuple[Kind, ...] = ()
    """All the kinds of value that it takes, if they are more than one."""
    block: str = ""
    """That of a parameter."""

    def checked(self, value: Any, uploads: Uploads) -> Any:
        """What a value from the page stands for, if it is of a kind that this control takes."""
        if self.kind == "fixed":
            raise InputError(f"{self.name} cannot be set on this page.")
        if value is None and self.optional:
            return None
        kinds = {self.kind, *self.forms}
        match value:
            case {"daily": values} if "daily" in kinds:
                return daily_from(self.name, values)
            case {"file": key} if "file" in kinds:
                return uploads.get(key, Profile, "file")
            case {"points": points} if "points" in kinds and is_points(points):
                return {label: tuple(each) for label, each in points.items()}
            case {"points": points} if "sheet" in kinds and is_points(points):
                return sheet_from(self.name, points)
            case list() if kinds & {"list", "table"} and is_numbers(value):
                return value
            case str() if self.kind == "formula":  # which a Formula reads as arithmetic, and never runs
                return value
        if self.kind == "fluid":
            return fluid_from(self.name, value)
        if self.kind in _WANTED and not ("number" in kinds and is_numbers(value, 0)):
            raise InputError(f"{self.name} must be {_WANTED[self.kind]}, not {_in_words(value)!r}.")
        return self._plain(value)

    def _plain(self, value: Any) -> Any:
        if self.kind in ("number", "whole") and isinstance(value, str):
            require_clear_comma(self.name, value)
        if self.kind == "choice" and value not in (choices := self.about.choices or ()):
            raise InputError(f"{self.name} cannot be {value!r}. {suggest(value, choices)}")
        if self.kind == "switch" and not isinstance(value, bool):
            raise InputError(f"{self.name} must be true or false, not {value!r}.")
        if self.kind == "dates" and not _is_dates(value, self.about.meaning):
            raise InputError(f"{self.name} must be days of the year, as in 05-15 to 09-15, not {value!r}.")
        if self.kind == "whole":
            most = max(_LARGEST_WHOLE, 10 * abs(self.value or 0)) if self.scope == "arguments" else 2**53
            if not number(self.name, value, -most, most).is_integer():
                raise InputError(f"{self.name} must be a whole number, not {value}.")
            return int(value)
        if self.kind == "number":
            number(self.name, value)
        return value

    def for_page(self) -> dict[str, Any]:
        view = {"key": f"{self.scope}:{self.name}", "name": self.name, "kind": self.kind, "optional": self.optional}
        view |= {
            "unit": self.about.unit,
            "meaning": _for_empty_field(self.about.meaning),
            "choices": self.about.choices,
        }
        view |= {"forms": self.forms, "block": self.block}
        if self.kind in ("number", "whole"):
            view["slider"] = slider_for(self.name, self.value, self.about, whole=self.kind == "whole")._asdict()
        return view | {"value": self._shown()}

    def _shown(self) -> Any:
        if self.value is None and self.kind != "fixed":
            return None
        if self.kind == "daily":
            return {"daily": daily_values(self.value, self.about.unit)}
        if self.kind == "points":
            return {"points": dict(self.value)}
        if self.kind == "sheet":
            return {"points": {name: [each] for name, each in chosen_values(self.value).items() if each is not None}}
        if self.kind == "file":
            return file_view(self.value)
        return _in_words(self.value) if self.kind in ("fixed", "fluid") else self.value


def argument_controls(layout: Layout, given: Mapping[str, Any]) -> list[Control]:
    declared, whole = inspect.signature(layout).parameters, whole_arguments(layout)
    values = usual_values(layout, given)
    return [
        _argument_control(each, values[each.name], declared[each.name].annotation, each.name in whole)
        for each in arguments(layout)
        if not (each.name == "collector" and values[each.name] is None)  # "none" would read as no collector at all
    ]


def _argument_control(argument: Argument, value: Any, annotation: Any, is_whole: bool) -> Control:
    is_bare = annotation is inspect.Parameter.empty
    words = set() if is_bare else set(re.findall(r"\w+", str(annotation)))
    choices = _choices(argument, annotation)
    kind: Kind = "fixed"
    if isinstance(value, bool):
        kind = "switch"
    elif isinstance(value, Real) or (value is None and (is_bare or words & {"float", "int"})):
        kind = "whole" if is_whole else "number"
    elif isinstance(value, str) and value in choices:
        kind = "choice"
    elif _is_dates("" if value is None else value, argument.meaning):
        kind = "dates"
    elif isinstance(value, list | tuple) and is_numbers(value):
        kind = "table" if value and isinstance(value[0], list | tuple) else "list"
    about = Description(argument.unit, argument.meaning, choices=choices)
    return Control("arguments", argument.name, kind, value, about, argument.default is None or "None" in words)


def _choices(argument: Argument, annotation: Any) -> list[str]:
    """Those of a `Literal`, or those that the docstring lists, as in "Sky model: isotropic, hdkr or perez"."""
    if typing.get_origin(annotation) is Literal:
        return [each for each in typing.get_args(annotation) if isinstance(each, str)]
    for clause in re.split("[:;]", re.sub(r"\s*\([^)]*\)", "", argument.meaning)):
        listed = [each.strip(" .\"'`") for each in re.split(r",? or |, ", clause)]
        if len(listed) > 1 and all(re.fullmatch(r"[\w-]+", each) for each in listed):
            return listed
    return []


def parameter_controls(plant: Diagram, block: str) -> dict[str, tuple[Control, Adjustable]]:
    """Those of a block and its fittings, by names such as "volume" and "coil.ua"."""
    found = {}
    for path, each in adjustables_of(plant, block):
        owner = plant[block] if each.fitting is None else plant[block].fittings[each.fitting]
        found[path[len(block) + 1 :]] = _parameter_control(path, each, owner), each
    return found


def profile_control(scope: Scope, name: str, value: float | Profile | None, about: Description) -> Control:
    """For what may be a constant or vary with time, as an input or a price may."""
    kind = _profile_kind(value, about) if isinstance(value, Profile) else "number"
    return Control(scope, name, kind, value, about, forms=("number", "daily", "file"))


def _parameter_control(path: str, adjustable: Adjustable, owner: object) -> Control:
    name, _, kinds, about = adjustable.field
    value, cls = adjustable.value, typing.cast(type, type(owner))
    several: Kind = "table" if name in _tables_of(cls) else "list"
    forms: list[Kind] = []
    if float in kinds or int in kinds or (is_numbers(value, 0) and Sequence not in kinds):
        forms.append("whole" if int in kinds and float not in kinds else "number")
    forms += [several] if Sequence in kinds else ["daily", "file"] if Profile in kinds else []
    kind: Kind = "fixed"
    if isinstance(value, bool):
        kind = "switch"
    elif about.choices and (value is None or isinstance(value, str)):
        kind = "choice"
    elif str in kinds and _is_dates("" if value is None else value, about.meaning):
        kind = "dates"
    elif cls is Formula and isinstance(value, str):
        kind = "formula"
    elif Fluid in kinds:
        kind, about = "fluid", about._replace(choices=FLUIDS)
    elif name.endswith("ratings") and Mapping in kinds and (value is None or is_points(value)):
        kind = "points"
    elif Hydraulics in kinds and (value is None or (isinstance(value, Hydraulics) and value.fluid is None)):
        kind, about = "sheet", about._replace(meaning=about.meaning.removesuffix(", or a dict of them by port"))
    elif isinstance(value, Profile):
        kind = _profile_kind(value, about) if Profile in kinds else "fixed"
    elif isinstance(value, list | tuple):
        kind = several if several in forms and is_numbers(value) else "fixed"
    elif forms and (value is None or is_numbers(value)):
        kind = forms[0]
    others = tuple(forms) if kind in forms and len(forms) > 1 else ()
    return Control("parameters", path, kind, value, about, type(None) in kinds, others, adjustable.block)


def _profile_kind(profile: Profile, about: Description) -> Kind:
    return "file" if daily_values(profile, about.unit) is None else "daily"


@cache
def _tables_of(cls: type) -> set[str]:
    """The parameters that are lists of lists."""
    with suppress(NameError):  # an annotation names something local to a function
        hints = typing.get_type_hints(cls)
        return {name for name, hint in hints.items() if re.search(r"Sequence\[[\w.]*(Sequence|tuple)", str(hint))}
    return set()


def _is_dates(value: Any, meaning: str) -> bool:
    """Where the meaning quotes days such as "05-15 to 09-15", such days will do, and so will a word that it quotes."""
    quoted = re.findall(r"""["']([\w ,-]+)["']""", meaning)
    if not isinstance(value, str) or not any(re.match(_DAY, each) for each in quoted):
        return False
    return value in quoted or not re.sub(rf"{_DAY}|to|[, ]", "", value)


def _for_empty_field(meaning: str) -> str:
    """A docstring speaks of None where the page has an empty field."""
    meaning = re.sub(r"\bNone (?:is|means|has|for) no\b", "if empty, there is no", meaning)
    meaning = re.sub(r"\bis None\b", "is empty", meaning)
    return re.sub(r"\bNone\b(?= \w)", "if empty, it", meaning)


def _in_words(value: Any) -> str:
    words = value.name if isinstance(value, Fluid) else "none" if value is None else str(value)
    words = "a function" if inspect.isroutine(value) else words
    return words if len(words) <= 120 else words[:119] + "…"
