"""What a plant's payback is measured against, whether that is fair, and the figures of the difference."""

from collections.abc import Collection
from typing import Any, NamedTuple, TypeAlias, cast

import numpy as np

from ...blocks.contract.errors import InputError, SunloopError, UnknownNameError, listed
from ...blocks.stores.tanks import Store
from ..conditions import mismatch
from ..report.appraisal import NOTABLE_UNMET, SAME_LOAD
from ..report.concerns import Caution, Concern
from ..simulated import Simulated, findings_of
from ..wiring.diagram import Diagram
from .budgets import Budget, final_energy
from .finance import NOTHING, discounted_payback, rate_of_return, simple_payback
from .investments import items_of, unmatched_items
from .tariffs import yearly
from .terms import Terms

WITHOUT_SOLAR = "without_solar"
Reference: TypeAlias = Simulated | Diagram | str
MERITS = ("extra_investment", "annual_saving", "discounted_payback_years", "rate_of_return", "saved_energy_cost")
"""The figures that only a reference plant gives."""
LOADS = {"load": "heat load", "cooling_load": "cooling load", "household": "household electricity"}
_TWIN = "the same plant without its collectors and PV, which keeps the stores and their losses"


class Rival(NamedTuple):
    """A reference that has been simulated."""

    result: Simulated
    words: str
    terms: Terms | None = None
    """Its own prices, if it has any."""
    foreign: Collection[str] | None = None
    """The items that it lacks the parts for, if a study knows more of them than the two plants tell."""


def require_reference(reference: object) -> None:
    if not isinstance(reference, Simulated | Diagram) and not (
        isinstance(reference, str) and reference == WITHOUT_SOLAR
    ):
        hint = f" Call it first: {reference.__name__}()." if hasattr(reference, "__name__") else ""
        shown = repr(reference) if isinstance(reference, str) else f"a {type(reference).__name__}"
        raise InputError(f'reference must be a result, a plant or "{WITHOUT_SOLAR}", not {shown}.{hint}')


def words_for(reference: Reference) -> str:
    if isinstance(reference, str):
        return _TWIN
    return f"the reference plant '{(reference.plant if isinstance(reference, Simulated) else reference).name}'"


def rival_of(result: Simulated, reference: Reference) -> Rival:
    """A plant is simulated as `result` was. `Result` and `Plant` do that, and stand above this module."""
    require_reference(reference)
    if isinstance(reference, str):
        return Rival(cast(Any, result)._twin(), _TWIN)
    if isinstance(reference, Simulated):
        return Rival(reference, words_for(reference))
    try:
        return Rival(_simulated_like(result, reference), words_for(reference))
    except SunloopError as error:
        raise InputError(f"The reference cannot be simulated. {error}") from None


def _simulated_like(result: Simulated, plant: Any) -> Simulated:
    try:
        return cast(Simulated, plant.simulate(result.weather, **result.settings))
    except UnknownNameError:
        if not result.settings["keep"]:
            raise
    # `keep` names series of the other plant. A tariff may need some of this one's, so it keeps them all.
    return cast(Simulated, plant.simulate(result.weather, **result.settings | {"keep": None}))


def require_comparable(terms: Terms, result: Simulated, rival: Rival) -> None:
    for each, who in ((result, "This run"), (rival.result, "The run of the reference")):
        if findings_of(each).explanation is not None:
            raise InputError(f"{who} stopped before its end, so the two cannot be compared.")
    if (unlike := mismatch(result, rival.result)) and unlike.kind != "start":
        remedy = "in the same weather" if unlike.kind == "weather" else "over the same time"
        raise InputError(f"The plant ran {unlike.ours}, and the reference {unlike.theirs}. Simulate both {remedy}.")
    for name in ("currency", "interest", "lifetime") if rival.terms else ():
        if (own := getattr(terms, name)) != (other_value := getattr(rival.terms, name)):
            raise InputError(f"The prices have the {name} {own!r}, but those of the reference have {other_value!r}.")


def doubts_of(result: Simulated, reference: Simulated) -> list[str]:
    """Warnings where the two plants do not start alike, or do not give the same service."""
    found: list[str] = []
    if unlike := mismatch(result, reference):
        text = (
            f"The plant ran {unlike.ours}, and the reference {unlike.theirs}. The payback and the present value count "
            "the difference in stored heat as the plant's doing."
        )
        found.append(Caution.of(Concern.OTHER_START, text))
    for term, words in LOADS.items():
        ours, theirs = yearly(result, term), yearly(reference, term)
        if abs(ours - theirs) > SAME_LOAD * max(ours, theirs):
            found.append(
                f"The reference serves another load: its {words} is {theirs:,.0f} kWh a year, and that of the plant "
                f"is {ours:,.0f} kWh. The payback and the present value count this difference as the plant's doing."
            )
    notable = NOTABLE_UNMET * (yearly(result, "load") + yearly(result, "cooling_load"))
    for term, words, price in (("unmet", "heat", "heat_price"), ("unmet_cooling", "cooling", "cooling_price")):
        more = yearly(reference, term) - yearly(result, term)
        if abs(more) > notable:
            who, other = ("reference", "plant") if more > 0 else ("plant", "reference")
            found.append(
                f"The {who} leaves {abs(more):,.0f} kWh a year more {words} unmet than the {other}. The payback and "
                f"the present value rest on the {price} of that. Give both a backup that can serve the load."
            )
    return found


def merits(ours: Budget, theirs: Budget) -> dict[str, float | None]:
    """The two figures that any baseline gives."""
    return {
        "net_present_value": ours.timeline.present(theirs.total - ours.total),
        "payback_years": simple_payback(ours.investment - theirs.investment, theirs.outlay - ours.outlay),
    }


def further_merits(terms: Terms, result: Simulated, ours: Budget, rival: Rival, theirs: Budget) -> dict[str, Any]:
    timeline, flows = ours.timeline, theirs.total - ours.total
    lumps = np.sum([theirs.costs[name] - ours.costs[name] for name in ("replacements", "residual_value")], axis=0)
    own_energy, own_cost = final_energy(terms, result, ours)
    their_energy, their_cost = final_energy(rival.terms or terms, rival.result, theirs)
    saved = timeline.present(their_energy - own_energy)
    # All that the plant adds to the costs, but for the price of the energy that it saves.
    spent = timeline.present(their_cost - own_cost - flows)
    figures = (
        ours.investment - theirs.investment,
        theirs.outlay - ours.outlay,
        discounted_payback(timeline, flows, lumps),
        rate_of_return(timeline.years, flows),
        spent / saved if saved > 1e-6 * abs(timeline.present(their_energy)) + NOTHING else None,
    )
    return dict(zip(MERITS, figures, strict=True))


def _shared_items(plant: Diagram, ours: Budget, theirs: Budget) -> tuple[list[str], list[str]]:
    """The items that both plants are charged for, and those of them that the reference may not need."""
    shared = [item for item, each in ours.items.items() if each.cost and theirs.items.get(item) == each]
    # A tank of another size is another tank, even if its fixed price is the same.
    differing = [item for item, each in ours.items.items() if each.cost > 0 and item not in shared]
    resized = items_of(plant, {item.rpartition(".")[0] for item in differing}, shared)
    if not (shared := [item for item in shared if item not in resized]):
        return [], []
    stores = items_of(plant, [name for name in plant.graph if isinstance(plant[name], Store)], shared)
    doubtful = [item for item in shared if item in stores or item in unmatched_items(plant, shared)]
    return shared, [item for item in doubtful if ours.items[item].cost > 0]


def _payback_with(items: list[str], ours: Budget, theirs: Budget) -> float | None:
    """The simple payback if only the plant needs these items, which both are charged for."""
    doubtful = [ours.items[item] for item in items]
    extra, saving = ours.investment - theirs.investment, theirs.outlay - ours.outlay
    if not doubtful or saving <= NOTHING or extra <= 0:
        return None
    return simple_payback(extra + sum(each.cost for each in doubtful), saving - sum(each.upkeep for each in doubtful))


def remark_on_shared_items(plant: Diagram, ours: Budget, theirs: Budget) -> tuple[str, float | None]:
    """A solar tank or a lump sum for the installation that is charged to both plants makes the payback look short.

    With the remark comes the simple payback if only the plant needs those.
    """
    shared, doubtful = _shared_items(plant, ours, theirs)
    if not shared:
        return "", None
    remark = f"Both plants are charged for {listed(shared)}, so that does not count."
    if (years := _payback_with(doubtful, ours, theirs)) is None:
        return remark, None
    outcome = f"the simple payback is {years:,.1f} years" if np.isfinite(years) else "it never pays back"
    return f"{remark} If only this plant needs {listed(doubtful)}, {outcome}.", years
