"""A plant as a TOML file. docs/files.md describes the format, which every later release must read."""

import re
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import Any, TypeVar

from ...blocks.contract.block import Block
from ...blocks.contract.errors import InputError, SunloopError, UnknownNameError, naming, suggest
from ...blocks.contract.parameters import Description, Field, fields
from ...blocks.contract.ports import Port
from ...blocks.inputs.profiles import Profile
from ...solver.limits import MAX_BLOCKS, require_at_most
from ..wiring.diagram import Diagram
from ..wiring.editing import port_at, split_path
from . import toml_text
from .files import FilePath, open_within, require_size, require_version, write_atomically
from .profile_tables import MOST_NUMBERS
from .toml_reading import parsed
from .toml_text import KeyedError, at, entry, excerpt, joined, require_keys, require_kind, spelled
from .value_advice import advice_on
from .values import Decoder, Encoder, Table, tag_of

D = TypeVar("D", bound=Diagram)

FORMAT, VERSION = "sunloop plant", 1
MOST_BYTES = 50_000_000
_KEYS = ("format", "version", "name", "pipes", "signals", "inputs", "blocks", "shared", "defaults")
_LISTS = {"fluid": "pipes", "signal": "signals"}
_FED = Field("", None, (float, Profile), Description())
_DEFAULTS_REMARK = (
    "# What the blocks above leave out, as it was when this was saved. A block's own line goes before it."
)


def save_plant(plant: Diagram, path: FilePath) -> None:
    with naming(f"Cannot save {path}"):
        content = plant_bytes(plant)
    write_atomically(path, content)


def load_plant(cls: type[D], path: FilePath, own: Iterable[type]) -> D:
    with _opened(path) as document:
        return plant_from(cls, document, own)


def read_document(path: FilePath) -> Table:
    """What the file says. It is checked here, where an error can still be given its line."""
    with _opened(path) as document:
        plant_from(Diagram, document, ())
        return document


@contextmanager
def _opened(path: FilePath) -> Iterator[Table]:
    with open_within(path, MOST_BYTES, "plant file") as file:
        content = file.read(MOST_BYTES)
    with naming(str(path)), parsed(content, str(path)) as document:
        yield document


def plant_bytes(plant: Diagram) -> bytes:
    encoder = Encoder()
    heading = {"format": FORMAT, "version": VERSION, "name": str(plant.name)}
    sections = [[entry(key, value) for key, value in heading.items()]]
    for kind, key in _LISTS.items():
        wires = [(a, b, edge) for a, b, edge in plant.graph.edges(data=True) if edge["kind"] == kind]
        rows = [spelled([f"{a}.{edge['source']}", f"{b}.{edge['target']}"]) for a, b, edge in wires]
        sections.append([f"{key} = [  # from, to", *(f"    {row}," for row in rows), "]"])
    given = {f"{name}.{port}": x for name, node in plant.graph.nodes.items() for port, x in node["given"].items()}
    if given:
        lines = [entry(spelled(path), encoder.value(joined("inputs", path), each)) for path, each in given.items()]
        sections.append(["[inputs]", *lines])
    for name in plant.graph:
        key, block = joined("blocks", name), plant[name]
        table = encoder.parameters(key, block, without="name")
        if block.name != _implied_name(type(block), name):
            table = {"class": table["class"], "name": encoder.value(key, block.name)} | table
        sections.append(_section(key, table, type(block)))
    for name, table in encoder.shared.items():
        sections.append(_section(joined("shared", name), table, encoder.classes.get(table["class"])))
    sections += [[_DEFAULTS_REMARK]] * bool(encoder.defaults)
    sections += [_section(joined("defaults", name), x, encoder.classes[name]) for name, x in encoder.defaults.items()]
    return _within_limits("\n\n".join("\n".join(lines) for lines in sections) + "\n", encoder)


def _within_limits(text: str, encoder: Encoder) -> bytes:
    """Nothing is written that would be refused on opening."""
    toml_text.require_few_entries(text)
    require_at_most(encoder.profile_numbers, MOST_NUMBERS, "numbers in profiles", "Use longer steps.")
    try:
        content = text.encode()
    except UnicodeEncodeError as error:
        raise InputError(f"a name holds {text[error.start]!a}, which is no character.") from None
    require_size(len(content), MOST_BYTES, "it", "plant file", "Give its profiles longer steps.")
    return content


def _section(key: str, table: Table, cls: type | None) -> list[str]:
    lines, known = [f"[{key}]"], fields(cls) if cls else {}
    for name, value in table.items():
        if isinstance(value, dict) and value and all(isinstance(each, dict) for each in value.values()):
            lines += [entry(joined("", name, part), each) for part, each in value.items()]  # a fitting to a line
            continue
        unit, meaning = known[name].description[:2] if name in known else ("", "")
        lines.append(entry(joined("", name), value, f"{meaning} [{unit}]" if unit else meaning))
    return lines


def _implied_name(cls: type, name: str) -> str | None:
    """The `name` of a block that goes by this one in the plant: less its assemblies, and none if wiring made it up."""
    own = name.rpartition(".")[2]
    label = re.sub(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", "_", cls.__name__).lower()
    return None if re.fullmatch(rf"{re.escape(label)}(_\d+)?", own) else own


def plant_from(cls: type[D], document: Table, own: Iterable[type]) -> D:
    try:
        return _built(cls, document, own)
    except SunloopError as error:
        raise _misplaced(document, str(error)) or error from None


def _built(cls: type[D], document: Table, own: Iterable[type]) -> D:
    require_version(document, FORMAT, VERSION)
    require_keys("", document, _KEYS)
    plant = cls(require_kind("name", document.get("name", "plant"), str, "text"))
    decoder, tables = Decoder(document, own), list(_flattened("blocks", document.get("blocks", {}), _is_assembly))
    require_at_most(len(tables), MAX_BLOCKS, "blocks", "Lump equal parts into one.")
    for key, name, table in tables:
        kind = decoder.class_of(key, require_kind(key, table, dict, "a table"))
        with at(key):
            if not issubclass(kind, Block):
                raise InputError(f"a {kind.__name__} is not a block.")
            plant._add_block(decoder.parameters(key, table, name=_implied_name(kind, name)), name, {})
    _wire(plant, document)
    for key, path, value in _flattened("inputs", document.get("inputs", {}), _is_inputs_of_a_block):
        source = decoder.value(key, value)
        if isinstance(source, bool) or not isinstance(source, int | float | Profile):
            advice = "A wire from a port belongs in `signals`." if _is_port_name(value) else advice_on(value, _FED)
            raise KeyedError(f"{key}: it must be a number or a profile, not {excerpt(value)}. {advice}".strip())
        with at(key):
            plant.connect(source, _port(plant, path))
    return plant


def _misplaced(document: Table, message: str) -> KeyedError | None:
    """The cause of an error, if that is a heading. A line belongs to the last heading above it, however far."""
    for key, name, value in _flattened("", document, bool):
        section, last = name.partition(".")[0], name.rpartition(".")[2]
        is_blamed = message.startswith(f"{key}:")
        if is_blamed and section == "blocks" and "must be a table" in message and isinstance(value, list):
            return KeyedError(f"{key}: give each block a heading of its own with single brackets, as [blocks.NAME].")
        if name == f"{section}.class" and message.startswith(f"{joined('', section)}: there is no such key"):
            return KeyedError(f"{joined('', section)}: a block's heading is [{joined('blocks', section)}].")
        is_top_key = last in ("format", "version", *_LISTS.values()) and last not in document
        if is_top_key and (is_blamed or message.startswith(f"{last}:")):
            return KeyedError(f"{key}: move `{last}` to the top of the file, above the first heading in [ ].")
    return None


def _is_assembly(table: Table) -> bool:
    return bool(table) and all(isinstance(each, dict) for each in table.values())


def _is_inputs_of_a_block(table: Table) -> bool:
    """Or else it is one input's profile."""
    has_numbers = any(isinstance(table.get(name), list) for name in ("daily", "values"))
    return tag_of(table) is None and not has_numbers


def _is_port_name(value: Any) -> bool:
    return isinstance(value, str) and bool(re.fullmatch(r"[^\W\d].*\.\w+", value))


def _flattened(
    key: str, table: Any, is_group: Callable[[Table], bool], prefix: str = ""
) -> Iterator[tuple[str, str, Any]]:
    """The key, the name and the value of each entry. The dots of a name may be quoted or not."""
    if prefix.count(".") > 64:
        raise KeyedError(f"{key}: it is nested too deeply.")
    for name, value in require_kind(key, table, dict, "a table").items():
        if isinstance(value, dict) and is_group(value):
            yield from _flattened(joined(key, name), value, is_group, f"{prefix}{name}.")
        else:
            yield joined(key, name), prefix + name, value


def _wire(plant: Diagram, document: Table) -> None:
    """A graph lists a block's wires by the neighbour that was wired first, be it by a pipe or by a signal.

    So a signal goes in before any pipe to a neighbour that it precedes, and both lists come back in their order.
    """
    signals: dict[Block, deque[tuple[str, Port, Port]]] = defaultdict(deque)
    for key, (source, *targets) in _rows(document, "signals"):
        with at(key):
            start = _port(plant, source)
            signals[start.block].extend((key, start, _port(plant, target)) for target in targets)

    def connect(key: str, source: Port, target: Port) -> None:
        with at(key):
            plant.connect(source, target)

    for key, row in _rows(document, "pipes"):
        with at(key):
            for upstream, downstream in pairwise([_part(plant, path) for path in row]):
                waiting = signals[_block_of(upstream)]
                while any(target.block is _block_of(downstream) for _, _, target in waiting):
                    connect(*waiting.popleft())
                plant.chain(upstream, downstream)
    for waiting in signals.values():
        for each in waiting:
            connect(*each)


def _rows(document: Table, name: str) -> Iterator[tuple[str, list[str]]]:
    for number, row in enumerate(require_kind(name, document.get(name, []), list, "a list"), 1):
        if not (isinstance(row, list) and len(row) > 1 and all(isinstance(each, str) for each in row)):
            raise InputError(f'{name}, entry {number}: it must list two or more ports, as ["a.outlet", "b.inlet"].')
        yield f"{name}, entry {number}, {spelled(row)[:100]}", row


def _block_of(part: Block | Port) -> Any:
    return part.block if isinstance(part, Port) else part


def _part(plant: Diagram, path: str) -> Block | Port:
    """As in `chain`, a block with one way through may stand for its port."""
    name, _, port = path.rpartition(".")
    is_port = name in plant.graph and port in plant[name].declarations
    part: Block | Port = plant[path] if path in plant.graph and not is_port else _port(plant, path)
    return part


def _port(plant: Diagram, path: str) -> Port:
    name = split_path(plant, path)[0]
    if name not in plant.graph:
        if path in plant.graph:
            raise InputError(f"name a port as block.port, not '{path}'. {suggest('', plant[path].declarations)}")
        missing = name or path
        raise UnknownNameError(
            f"there is no block '{missing}': the file has no [{joined('blocks', missing)}]. "
            f"{suggest(missing, plant.graph)}"
        )
    return port_at(plant, path)
