"""What `run` and `show` print and write of one result."""

import sys
import warnings
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

import typer

from . import money
from .outputs import print_json, saved_first, say_where

if TYPE_CHECKING:
    from ..economics.prices import Economics
    from ..economics.references import Reference
    from ..plant import Plant, Result

SeriesFile = Annotated[Path | None, typer.Option(metavar="FILE", help="Write every series, with its unit.")]
HydraulicsFile = Annotated[Path | None, typer.Option(metavar="FILE", help="Write the flows and pressure drops as CSV.")]
PartsFile = Annotated[Path | None, typer.Option(metavar="FILE", help="Write the parts list as CSV.")]
SaveFile = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Save the result (.sunloop), or only the plant (.toml or .py).")
]


class Files(NamedTuple):
    """Those to write, by the names of their options."""

    csv: Path | None
    hydraulics: Path | None
    parts: Path | None
    report: Path | None
    save: Path | None


def present(
    result: "Result",
    files: Files,
    command: str,
    economics: "Economics | None",
    reference: "Reference | None",
    *,
    savings: bool,
    as_json: bool,
    controls: bool,
) -> None:
    """The report shows the `command`."""
    from ..economics.prices import against_twin, costs_of
    from ..plant import reference_for_study, reference_of
    from ..report.appraisal import Appraisal, basis_for_json, figures_of
    from ..storage.files import write_atomically
    from .display import print_result

    csv, hydraulics, parts, report, save = files
    with redirect_stdout(sys.stderr):  # whatever a user's file prints stays out of the results
        # JSON keeps the meaning of its keys. People are shown the payback against the plant without the sun.
        keyed = for_people = costs_of(result, economics, reference, use_twin=not as_json)
        if economics and keyed and as_json and report is not None and reference is None:
            for_people = against_twin(economics, result, keyed)
        shown = Appraisal(reference_for_study(result) if savings else None, for_people)

    def write_report(path: Path) -> None:
        from ..report.pages import report_page

        appraisal = shown._replace(reference=reference_of(result))
        write_atomically(path, report_page(result, command=command, appraisal=appraisal, controls=controls))

    saved = result.plant if save is not None and _is_for_a_plant(save) else result
    tables = {"series": csv, "hydraulics": hydraulics, "parts": parts}
    writers = [(path, partial(result.to_csv, table=table)) for table, path in tables.items()]
    with saved_first((save, saved.save), *writers, (report, write_report)):
        if as_json:
            print_json(figures_of(result, shown._replace(costs=keyed)) | basis_for_json(keyed))
        else:
            print_result(result, shown)
            if for_people is not None:
                money.print_basis([for_people.basis], for_people.prices)
    say_where(csv, report, as_json)
    kept = "result" if saved is result else "plant"
    for what, path in (("table of hydraulics", hydraulics), ("parts list", parts), (kept, save)):
        if path is not None:
            print(f"The {what} is in {path}", file=sys.stderr if as_json else sys.stdout)


def repeat_warnings(result: "Result", prefix: str = "") -> None:
    """Say again what a saved run said when it ended, since its figures are no better now."""
    from ...blocks.contract.errors import PlantWarning
    from ..simulated import findings_of

    messages = [notice.message for notice in result.warnings]
    if (explanation := findings_of(result).explanation) is not None:
        messages.append(f"This run stopped before its end. {explanation}")
    for message in messages:
        warnings.warn(prefix + message, PlantWarning, stacklevel=2)


def _is_for_a_plant(path: Path) -> bool:
    return path.suffix.lower() in (".toml", ".py")


def require_saveable(plant: "Plant", path: Path) -> None:
    """Refuse before a long run what would be refused after it."""
    from ...blocks.contract.errors import naming
    from ..storage.extensions import has_extension, require_extension
    from ..storage.plant_file import plant_bytes
    from ..storage.script import require_replaceable, script_text

    if is_script := has_extension(path, "py"):
        require_replaceable(path)
    else:
        require_extension(path, "toml" if _is_for_a_plant(path) else "sunloop")
    with naming(f"Cannot save {path}"):
        script_text(plant) if is_script else plant_bytes(plant)
