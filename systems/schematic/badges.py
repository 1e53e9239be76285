"""Marks on a finished drawing what its plant still lacks."""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

from ...solver.equations.wiring import unpiped
from .drawing import Sheet
from .marks import PAPER, RED, Box, Circle, Group, Line, Mark, Text

_RADIUS = 9


def with_badges(sheet: Sheet, lacking: Iterable[tuple[str, str]]) -> list[Group]:
    """`lacking` holds the names of drawn blocks, each with a text. An open end that a text names gets a dot."""
    texts: dict[str, list[str]] = defaultdict(list)
    for name, text in dict.fromkeys(lacking):
        texts[name].append(text)
    if not texts:
        return sheet.groups
    marked = [_marked(group, [text for each in texts.values() for text in each]) for group in sheet.groups]
    taken = [box for group in sheet.groups for mark in group.marks for box in _covered(mark)]
    for name, own in texts.items():
        x, y = _corner(sheet.bodies[name], taken)
        sign = Line([(x, y - 10), (x + 10, y + 8), (x - 10, y + 8)], PAPER, 1.5, RED)
        taken.append(sign.box)
        marks: list[Mark] = [sign, Text(x, y + 1.5, "!", 12, PAPER, hooks=(("font-weight", "bold"),))]
        marked.append(Group("lacking", " ".join(own), marks, (("data-lacking", name),)))
    return marked


def _marked(stub: Group, texts: list[str]) -> Group:
    hooks = dict(stub.hooks)
    if "data-port" not in hooks:
        return stub
    port = hooks["data-port"]
    named = re.compile(rf"(?<![\w.]){re.escape(port)}(?!\.?\w)")
    of_other_end = unpiped(port, leaving=hooks["data-end"] == "in").problem
    if not (about := [text for text in texts if text != of_other_end and named.search(text)]):
        return stub
    handle = next(mark for mark in stub.marks if isinstance(mark, Circle))
    dot = Circle(handle.x, handle.y, 2.2, width=0, fill=RED)
    return Group(stub.kind, " ".join(about), [*stub.marks, dot], (*stub.hooks, ("data-wanted", "")))


def _covered(mark: Mark) -> list[Box]:
    if isinstance(mark, Line) and not mark.fill:
        return [Line(stroke).box.grown(1) for stroke in pairwise(mark.points)]
    return [mark.box]


def _corner(body: Box, taken: list[Box]) -> tuple[float, float]:
    """The place beside a block at which a badge hides the least."""
    near = [box for box in taken if box.shared_area(body.grown(5 * _RADIUS))]
    places = [
        (x, y)
        for out, up in ((0, 0), (4, 4), (11, -4), (-11, 11), (11, 11), (-30, 11), (14, -30), (18, 0))
        for y in (body.top - up, body.bottom + up)
        for x in (body.right + out, body.left - out)
    ]

    def hidden(place: tuple[float, float]) -> float:
        return sum(box.shared_area(Box(*place, *place).grown(_RADIUS + 1)) for box in near)

    return min(places, key=lambda place: hidden(place) + 2 * places.index(place))
