"""The names in a script: its variables, and what it imports."""

import builtins
import keyword
import re
import sys
import unicodedata
from collections import Counter, defaultdict
from typing import Any

from ... import blocks
from ...blocks.contract.errors import InputError
from .classes import name_of
from .python_text import INDENT

_LONGEST = 40
_IMPORT_WIDTH = 88  # ruff's default. An import with a name on each line passes at any width.
_SPLIT = "# isort: split"
_LIBRARIES = {"base64": "import base64", "zlib": "import zlib", "np": "import numpy as np"}
_RESERVED = {*keyword.kwlist, *dir(builtins), *_LIBRARIES, "l", "I", "O", "plant", "Plant"}
_RESERVED |= {name for name, each in vars(blocks).items() if callable(each)}  # any of these may be imported


def is_plain(name: str) -> bool:
    """Whether it can stand in source as it is. Python reads a name such as ﬁlter as filter."""
    return name.isidentifier() and not keyword.iskeyword(name) and unicodedata.normalize("NFKC", name) == name


def variable_for(text: str, otherwise: str) -> str:
    """Any text, cut down to small ASCII letters, digits and underscores."""
    letters = "".join(
        each for each in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(each)
    )
    words = "_".join(re.findall("[a-z0-9]+", letters))
    if not words[:1].isalpha():
        words = f"{variable_for(otherwise, 'part')}_{words}"
    return words[:_LONGEST].rstrip("_")


class Names:
    """Gives each name out once."""

    def __init__(self) -> None:
        self._taken: set[str] = set()
        self._numbering: Counter[str] = Counter()
        self._libraries: set[str] = set()
        self._bundled: set[str] = set()
        self._own: dict[tuple[str, str], str] = {}

    def new(self, wish: str) -> str:
        name = wish + "_" * (wish in _RESERVED)
        while name in self._taken:
            self._numbering[wish] += 1
            name = f"{wish}_{self._numbering[wish] + 1}"
        self._taken.add(name)
        return name

    def library(self, name: str) -> str:
        self._libraries.add(name)
        return name

    def imported(self, thing: Any) -> str:
        """The name by which the script knows a class or a function."""
        name, module = getattr(thing, "__name__", ""), getattr(thing, "__module__", None) or ""
        if vars(blocks).get(name) is thing:
            self._bundled.add(name)
            return str(name)
        if isinstance(thing, type):
            name_of(thing)  # refuses what no file can name
        is_importable = module != "__main__" and all(map(is_plain, [*module.split("."), name]))
        if not is_importable or getattr(sys.modules.get(module), name, None) is not thing:
            raise InputError(_not_importable(thing, name))
        if (module, name) not in self._own:
            self._own[module, name] = self.new(name)
        return self._own[module, name]

    def import_lines(self) -> list[str]:
        standard = [line for name, line in _LIBRARIES.items() if name in self._libraries - {"np"}]
        ours = [*_from("sunloop.blocks", self._bundled), "from sunloop.systems import Plant"]
        # Whether sunloop or a user's module counts as a third party's depends on the folder in which they are checked.
        sections = [standard, [_LIBRARIES["np"]], [_SPLIT, *ours]] if "np" in self._libraries else [standard, ours]
        own = defaultdict(list)
        for (module, name), alias in self._own.items():
            own[module, "" if alias == name else alias].append(name if alias == name else f"{name} as {alias}")
        sections += [[_SPLIT, *_from(module, names)] for (module, _), names in own.items()]
        return [line for section in sections if section for line in ("", *section)][1:]


def _not_importable(thing: Any, name: str) -> str:
    if isinstance(thing, type):
        return (
            f"the script cannot import your class {name}. Define it at the top level of a module, and import it from "
            "there. Or save the plant as .toml, which needs no module."
        )
    return (
        "the script cannot import this function. Define it with `def` at the top level of a module, and import it from "
        'there. A Formula also takes text, as in Formula(function="maximum(a - b, 0)").'
    )


def _from(module: str, names: set[str] | list[str]) -> list[str]:
    ordered = sorted(names, key=_as_isort_orders)
    if len(line := f"from {module} import {', '.join(ordered)}") <= _IMPORT_WIDTH:
        return [line] * bool(ordered)
    return [f"from {module} import (", *(f"{INDENT}{name}," for name in ordered), ")"]


def _as_isort_orders(name: str) -> tuple[int, list[str], str]:
    """Constants, classes and then functions. Within each, numbers go by their size."""
    kind = 0 if name.isupper() and len(name) > 1 else 1 if name[0].isupper() else 2
    return kind, [each.zfill(20) if each.isdigit() else each for each in re.findall(r"\d+|.", name.lower())], name
