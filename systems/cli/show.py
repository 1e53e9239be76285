"""`sunloop show`: a saved result, as `sunloop run` gave it."""

import sys
import warnings
from contextlib import redirect_stdout
from typing import Annotated

import typer

from . import money
from .compare import Controls
from .options import AsJson, ReportFile, is_result_file
from .outputs import require_outputs, spell_command
from .presenting import (
    Files,
    HydraulicsFile,
    PartsFile,
    SaveFile,
    SeriesFile,
    present,
    repeat_warnings,
    require_saveable,
)


def show(
    file: Annotated[str, typer.Argument(metavar="RESULT", help="A .sunloop file.")],
    as_json: AsJson = False,
    csv: SeriesFile = None,
    hydraulics: HydraulicsFile = None,
    parts: PartsFile = None,
    report: ReportFile = None,
    savings: Annotated[bool, typer.Option("--savings", help="Add the savings that the file holds.")] = False,
    save: SaveFile = None,
    costs: money.Costs = None,
    prices: money.Prices = None,
    references: money.References = None,
    controls: Controls = True,
) -> None:
    """Print a saved result, or write its report and tables, without simulating its plant again."""
    from ...blocks.contract.errors import InputError, PlantWarning
    from ..economics.prices import NO_COSTS
    from ..layouts import LAYOUTS
    from ..plant import Result
    from ..simulated import findings_of

    if file in LAYOUTS or file.lower().endswith((".toml", ".py")) or (".py:" in file and not is_result_file(file)):
        raise InputError(f"{file} is a plant, and no result. `sunloop run` simulates it.")
    files = Files(csv, hydraulics, parts, report, save)
    require_outputs(
        [], [], results=[file], others={"--economics": prices, "--reference": references}, **files._asdict()
    )
    economics, result = money.read_economics(costs, prices), Result.load(file)
    if save is not None:
        require_saveable(result.plant, save)
    with redirect_stdout(sys.stderr):  # whatever a user's file prints stays out of the results
        reference = money.read_reference(references, None, {}, economics)
    repeat_warnings(result)
    if economics is not None and findings_of(result).explanation:
        warnings.warn(NO_COSTS, PlantWarning, stacklevel=2)
    command = spell_command(["show", file], cost=costs, economics=prices, reference=references)
    present(result, files, command, economics, reference, savings=savings, as_json=as_json, controls=controls)
