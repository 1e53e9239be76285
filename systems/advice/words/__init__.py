"""The advice in sentences and tables, for a terminal, the report and the live page."""

from ...report.figures import Table
from ..options import Findings
from .assumptions import doubt_of_prices, facts_table, prices_table
from .caveats import cautions, notes
from .comparison import equipment, how_to_read, on_heat_pumps, ranking, turning_points
from .recommendation import verdict

__all__ = [
    "cautions",
    "doubt_of_prices",
    "equipment",
    "facts_table",
    "how_to_read",
    "in_full",
    "notes",
    "on_heat_pumps",
    "prices_table",
    "ranking",
    "turning_points",
    "verdict",
]


def in_full(found: Findings) -> list[str | Table]:
    """For a terminal, where the end is read first."""
    basis: list[str | Table] = [prices_table(found), facts_table(found), *notes(found), equipment(found)]
    outcome: list[str | Table] = [ranking(found), how_to_read(found), *on_heat_pumps(found), *turning_points(found)]
    outcome += [f"Warning: {each}" for each in cautions(found)]
    return [*basis, *outcome, " ".join(verdict(found) + doubt_of_prices(found))]
