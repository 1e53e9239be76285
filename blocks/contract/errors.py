"""The errors and the warning that sunloop raises."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any

_NAMED = 6


class SunloopError(Exception):
    """Base of every error that the user can mend. The message says where and how."""


class InputError(SunloopError, ValueError):
    """A parameter, an argument or a file is wrong."""


class WiringError(SunloopError, ValueError):
    """The blocks are not connected into a plant that can run."""


class BlockError(SunloopError):
    """A block's own code breaks the block contract."""


class SimulationError(SunloopError):
    """A run could not go on. `result` holds what was computed until then."""

    def __init__(self, message: str, result: Any = None) -> None:
        super().__init__(message)
        self.result = result


class UnknownNameError(InputError, AttributeError, KeyError):
    """A block, port or variable was asked for by a name that does not exist."""

    def __str__(self) -> str:
        return str(self.args[0])  # KeyError would put the message in quotes


class PlantWarning(UserWarning):
    """The run went on, but something in the plant or its input needs a look."""


def listed(names: Sequence[str], most: int = _NAMED) -> str:
    """Such as "a, b and c". If there are too many, it ends with "and 7 more"."""
    *first, last = names if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1} more"]
    return f"{', '.join(first)} and {last}" if first else last


def suggest(name: object, choices: Iterable[str]) -> str:
    """The sentence that follows an unknown name: the nearest choice, or else the choices."""
    known = list(choices)
    by_lower_case = {choice.lower(): choice for choice in known}
    nearest = get_close_matches(str(name).lower(), by_lower_case, n=1)
    if nearest:
        return f"Did you mean '{by_lower_case[nearest[0]]}'?"
    if not known:
        return "There are none."
    return f"Choose from: {', '.join(known[:30])}{', ...' if len(known) > 30 else ''}."


@contextmanager
def naming(place: str, caught: type[SunloopError] = SunloopError) -> Iterator[None]:
    """Say in an error of this kind where the faulty value was given."""
    try:
        yield
    except caught as error:
        raise InputError(f"{place}: {error}") from None
