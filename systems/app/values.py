"""The values that are more than numbers and words, as the page writes them: profiles, fluids and datasheets."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from ...blocks.contract.arguments import choice
from ...blocks.contract.errors import InputError
from ...blocks.contract.fluids import Fluid
from ...blocks.contract.hydraulics import Hydraulics
from ...blocks.contract.parameters import fields
from ...blocks.inputs.clock import DAY
from ...blocks.inputs.profiles import Profile, steps_of

_GLYCOLS = {
    f"{percent}% {kind} glycol": (percent / 100, kind)
    for kind in ("propylene", "ethylene")
    for percent in range(10, 61, 5)
}
FLUIDS = ["water", *_GLYCOLS]
SHEET_KEYS = [name for name in fields(Hydraulics) if name != "fluid"]
_MOST_SLOTS = 1440


def is_numbers(value: Any, depth: int = 3) -> bool:
    if isinstance(value, list | tuple):
        return depth > 0 and all(is_numbers(each, depth - 1) for each in value)
    return isinstance(value, Real) and not isinstance(value, bool)


def is_points(value: Any) -> bool:
    return isinstance(value, Mapping) and all(
        isinstance(label, str) and isinstance(row, list | tuple) and is_numbers(row, 1) for label, row in value.items()
    )


def fluid_from(name: str, words: Any) -> Fluid:
    if choice(name, words, FLUIDS) == "water":
        return Fluid()
    fraction, kind = _GLYCOLS[words]
    return Fluid.glycol(fraction, kind=kind)


def sheet_from(name: str, points: Mapping[str, Any]) -> Hydraulics:
    for label, values in points.items():
        if label not in SHEET_KEYS or len(values) != 1:
            raise InputError(f"Each line of {name} must have one of {', '.join(SHEET_KEYS)}, a colon and one number.")
    return Hydraulics(**{label: values[0] for label, values in points.items()})


def file_view(profile: Profile) -> dict[str, Any]:
    """A factor may have converted it, and then its header's unit no longer holds."""
    unit = f" {profile.unit}" if profile.unit and profile._scaled in (None, 1) else ""
    words = f"{profile._source or 'A profile'}: {profile.min():.5g} to {profile.max():.5g}{unit}"
    return {"words": words, "notes": profile.notes}


def daily_from(name: str, values: Any) -> Profile:
    if not (isinstance(values, list) and is_numbers(values, 1) and 0 < len(values) <= _MOST_SLOTS):
        raise InputError(f"{name} needs from 1 to {_MOST_SLOTS} numbers, for equal parts of the day.")
    return Profile.daily(values)


def daily_values(profile: Profile, unit: str) -> list[float] | None:
    """Its values for equal parts of a day, if they say all that it holds."""
    edges, values, kind, _ = steps_of(profile)
    if kind != "cycle" or edges[-1] != DAY or profile.unit not in (None, unit):
        return None
    for count in (24, 48, 96, min(values.size, _MOST_SLOTS)):
        if np.allclose(slots := edges * count / DAY, np.round(slots), rtol=0, atol=1e-9):
            return list(values[np.searchsorted(slots, np.arange(count) + 0.5) - 1].tolist())
    return None
