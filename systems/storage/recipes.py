"""The shortest public call that makes a block, a fluid or a profile again, exact to the last bit."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq

from ...blocks.contract.block import Block
from ...blocks.contract.errors import SunloopError
from ...blocks.contract.fluids import Fluid, is_glycol
from ...blocks.contract.parameters import Parameters, chosen_values, fields_of
from ...blocks.contract.review import wiring_warnings
from ...blocks.inputs.clock import HOUR
from ...blocks.inputs.profiles import Profile, steps_of
from .profile_tables import table_of
from .values import is_same

MOST_STEPS = 200
"""Of a profile that is spelled where it is used."""

_NOTED_BY_PRICES = ("emission",)  # the costs, and not the block, ask whether these were given


class Recipe(NamedTuple):
    """`factor * Class.method(*positional, **named)`."""

    method: str
    positional: list[Any]
    named: dict[str, Any]
    factor: float = 1

    def made(self, cls: type) -> Any:
        thing = getattr(cls, self.method)(*self.positional, **self.named)
        return thing if self.factor == 1 else self.factor * thing


def needed_values(thing: Parameters, wired: Collection[str] = ()) -> dict[str, Any]:
    """The parameters to give. One that was given as its default stays only if it mutes or raises a warning or an error.

    `wired` are the ports of a block that are in use.
    """
    known = fields_of(thing)
    if isinstance(thing, Fluid):  # its viscosity and its curve decide each other's default
        given = {name: getattr(thing, name) for name in known}
        spare = list(reversed(known))
    else:
        given = chosen_values(thing)
        spare = [name for name in given if is_same(given[name], known[name].default) and name not in _NOTED_BY_PRICES]

    def acts_alike(values: dict[str, Any]) -> bool:
        with suppress(SunloopError):
            twin = type(thing)(**values)
            return _are_alike(twin, thing) and _warnings_of(twin, wired) == _warnings_of(thing, wired)
        return False

    # All at once is the usual case. One by one takes two rounds, since one parameter may be needed only for another.
    for names in (spare, *([name] for name in spare * 2)):
        fewer = {name: value for name, value in given.items() if name not in names}
        if len(fewer) < len(given) and acts_alike(fewer):
            given = fewer
    return given


def _warnings_of(thing: Parameters, wired: Collection[str]) -> dict[str, str]:
    return wiring_warnings(thing, wired) if isinstance(thing, Block) else {}


def _are_alike(first: Parameters, second: Parameters) -> bool:
    pairs = ((getattr(first, name), getattr(second, name)) for name in fields_of(first))
    return all(one is other or is_same(one, other) for one, other in pairs)


def fluid_recipe(fluid: Fluid) -> Recipe | None:
    if type(fluid) is Fluid:
        with suppress(SunloopError, ValueError):  # its name may be a bundled one, and its numbers far from that
            return next((each for each in _fluid_guesses(fluid) if _are_alike(each.made(Fluid), fluid)), None)
    return None


def _fluid_guesses(fluid: Fluid) -> Iterator[Recipe]:
    words = fluid.name.split()
    if is_glycol(fluid):
        kind = {} if words[1] == "propylene" else {"kind": words[1]}
        boiling = {} if fluid.boiling == Fluid.glycol().boiling else {"boiling": fluid.boiling}
        for fraction in _roots(lambda x: Fluid.glycol(x, kind=words[1]).freezing - fluid.freezing, 0, 0.6):
            if Fluid.glycol(fraction, kind=words[1]).freezing == fluid.freezing:
                yield from _at_its_temperature(Recipe("glycol", [fraction], kind | boiling), fluid, fluid.freezing, 100)
    elif fluid.name == "thermal oil":
        yield from _at_its_temperature(Recipe("thermal_oil", [], {}), fluid, 25, 300)
    elif words[:2] == ["water", "at"] and len(words) > 2:
        yield from _at_its_temperature(Recipe("pressurised_water", [float(words[2])], {}), fluid, 10, fluid.boiling)


def _at_its_temperature(recipe: Recipe, fluid: Fluid, lowest: float, highest: float) -> Iterator[Recipe]:
    """A fluid does not keep its working temperature, but its viscosity tells it."""

    def at(temperature: float) -> Recipe:
        return recipe._replace(named=recipe.named | {"at": temperature})

    yield recipe
    yield from map(at, _roots(lambda x: at(x).made(Fluid).viscosity - fluid.viscosity, lowest + 1e-12, highest))


def _roots(function: Callable[[float], float], low: float, high: float) -> Iterator[float]:
    """The root with ever more digits."""
    is_within = function(low) * function(high) < 0
    root = brentq(function, low, high, xtol=1e-14) if is_within else min(low, high, key=lambda x: abs(function(x)))
    return (round(float(root), digits) for digits in range(2, 13))


def profile_recipe(profile: Profile, table: Mapping[str, Any]) -> Recipe | None:
    """`table` is the profile's `table_of`."""
    for guess in _profile_guesses(profile, table):
        with suppress(SunloopError):
            if table_of(guess.made(Profile)) == table:
                return guess
    return None


def _profile_guesses(profile: Profile, table: Mapping[str, Any]) -> Iterator[Recipe]:
    edges, values, kind, _ = steps_of(profile)
    unit = {"unit": profile.unit} if profile.unit else {}
    if "daily" in table:
        yield Recipe("daily", [values], unit)
    if kind not in ("cycle", "once") or values.size > MOST_STEPS:
        return
    if table.get("source", "").startswith("tapping "):
        yield from _tapping_guesses(table["source"].removeprefix("tapping "), profile)
    usual = 0 if 0 in values else Counter(values.tolist()).most_common(1)[0][0]
    for hours in (np.round(edges / HOUR, 9).tolist(), (edges / HOUR).tolist()):
        periods = list(zip(hours, hours[1:], values.tolist(), strict=False))
        repeat = {} if hours[-1] == 24 else {"repeat_hours": None if kind == "once" else hours[-1]}
        for otherwise in (usual, values[-1].item()):
            rest: dict[str, Any] = {"otherwise": otherwise} if otherwise else {}
            listed = [each for each in periods if each[2] != otherwise]
            if len(listed) > 1 and (listed[0][0], listed[-1][1:]) == (0, (hours[-1], listed[0][2])):  # over midnight
                yield Recipe("periods", [[*listed[1:-1], (listed[-1][0], *listed[0][1:])]], rest | repeat | unit)
            yield Recipe("periods", [listed], rest | repeat | unit)
        yield Recipe("periods", [periods], repeat | unit)


def _tapping_guesses(name: str, profile: Profile) -> Iterator[Recipe]:
    with suppress(SunloopError):
        ratio = profile.max() / Profile.tapping(name).max()
        for factor in dict.fromkeys((round(ratio, 9), ratio)):
            yield Recipe("tapping", [name], {}, factor)
            for start in steps_of(profile).edges[:-1][steps_of(profile).values > 0].tolist():
                yield Recipe("tapping", [name], {"first_hour": round(start / HOUR, 9)}, factor)
