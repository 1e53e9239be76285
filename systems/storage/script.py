"""A plant as a Python script with a function `plant`. docs/files.md describes it."""

import hashlib
import keyword
import re
from collections.abc import Iterator
from typing import Any

from ...blocks.contract.block import Block
from ...blocks.contract.errors import InputError, naming
from ...blocks.contract.ports import Port
from ...solver.equations.wiring import wired_ports
from ..wiring.diagram import UNNAMED, Diagram, name_in
from .files import FilePath, located, open_within, write_atomically
from .python_text import INDENT, Code, Quoted, after, call, flat, rows_of, statement
from .script_names import Names, is_plain, variable_for
from .script_values import Parts
from .script_wiring import Step, wiring_steps
from .toml_text import joined

_MARK = "# Written by sunloop. Once you edit this file, saving will not overwrite it. Checksum: "
_MOST_BYTES = 1_000_000_000
_ORDER_REMARK = "# The blocks, in the order in which the results list them."


def save_script(plant: Diagram, path: FilePath) -> None:
    require_replaceable(path)
    with naming(f"Cannot save {path}"):
        text = script_text(plant)
    write_atomically(path, text)


def require_replaceable(path: FilePath) -> None:
    """Refuse a file that holds anybody's work: only an empty one, or a script as it was saved, may be replaced."""
    try:
        if not located(path).is_file():
            return
    except OSError:  # writing will say what is wrong with the name
        return
    with open_within(path, _MOST_BYTES, "script") as file:
        text = file.read().decode(errors="replace").replace("\r\n", "\n")
    if text.strip() and text != _marked(text.partition("\n")[2]):
        raise InputError(
            f"Cannot save {path}: it exists, and was written or edited by hand. Choose another name, or delete it."
        )


def _marked(text: str) -> str:
    return f"{_MARK}{hashlib.sha256(text.encode()).hexdigest()[:12]}\n{text}"


def script_text(plant: Diagram) -> str:
    """The script needs no other file, except the modules of a user's own blocks. The plant may be unfinished."""
    names = Names()
    variables, parts = _variables(plant, names), Parts(names)
    for name in plant.graph:
        parts.add_block(variables[plant[name]], name, plant[name], wired_ports(plant.graph, name))
    title = [Quoted(str(plant.name))] * (plant.name != UNNAMED)
    empty, steps = call("Plant", *title), wiring_steps(plant)
    wiring = statement(after("plant = ", empty))
    for step in steps:
        wiring += _lines_of(step, plant, variables, parts, is_for_order=step is steps[0] and len(steps) > 1)
    body = [*parts.lines, "", *wiring, f"{INDENT}return plant"] if steps else statement(after("return ", empty))
    lines = ["", *names.import_lines(), "", "", "def plant() -> Plant:", *body]
    if parts.data:
        lines += ["", "", "# The numbers of the long profiles above."]
        lines += [line for constant in parts.data for line in ("", *constant)][1:]
    return _marked("\n".join(lines) + "\n")


def _variables(plant: Diagram, names: Names) -> dict[Block, str]:
    """A block whose name can be a variable as it is has the first claim to it."""
    kinds = {name: re.sub("(?<=[a-z])(?=[A-Z])", " ", type(plant[name]).__name__) for name in plant.graph}
    wishes = {name: variable_for(name, kind) for name, kind in kinds.items()}
    return {plant[name]: names.new(wishes[name]) for name in sorted(wishes, key=lambda name: wishes[name] != name)}


def _lines_of(
    step: Step, plant: Diagram, variables: dict[Block, str], parts: Parts, *, is_for_order: bool
) -> Iterator[str]:
    def spelled(part: Any) -> Code:
        if isinstance(part, Block):
            return variables[part]
        if isinstance(part, Port):
            return _port(part, variables[part.block])
        target = step.parts[1]
        return parts.value(joined("", name_in(plant, target.block), target.name), part, converted=True)

    if step.method != "add":
        yield from statement(call(f"plant.{step.method}", *map(spelled, step.parts)))
        return
    if is_for_order:
        yield INDENT + _ORDER_REMARK
    for row in rows_of([variables[block] for block in step.parts], f"{INDENT}plant.add()"):
        yield from statement(call("plant.add", *row))


def _port(port: Port, variable: str) -> str:
    if getattr(port.block, port.name, None) != Port(port.block, port.name):
        raise InputError(f"Python cannot reach the port {port}, since its block has an attribute of that name.")
    # Given a default, getattr is not "simplified" by a linter to an attribute that Python would read as another name.
    default = ["None"] * (not keyword.iskeyword(port.name))
    asked = call("getattr", variable, Quoted(port.name), *default)
    whole = f"{variable}.{port.name}" if is_plain(port.name) else flat(asked)
    return f"{whole}.{port.quantity}" if port.quantity else whole
