"""What a plant costs to build and to run, and what it saves against a reference."""

from __future__ import annotations

import math
import warnings
from collections.abc import Collection, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ...blocks.contract.errors import InputError, PlantWarning, SunloopError
from ...blocks.contract.parameters import fields_of, is_chosen
from ...blocks.inputs.clock import YEAR
from ..report.appraisal import SIDE_TERMS, Costs, Side
from ..report.concerns import Caution, Concern, in_reference
from ..report.figures import cost_words, decimals, has_cooling, has_solar
from ..simulated import Simulated, duration_of, findings_of
from ..storage.files import FilePath
from ..wiring.diagram import Diagram
from ..wiring.equipment import absent_parts
from .bills import BILLS, ELECTRICITY_BILL, hardly_cools, missing_factors, remark_on_fuel, yearly_co2
from .budgets import Budget, budget_of, budget_without_plant
from .investments import (
    for_plant,
    foreign_items,
    idle_ages,
    oversized,
    purchases,
    unfair,
    unmatched_items,
    unpriced,
    untied_grants,
)
from .listing import listed_prices
from .references import (
    MERITS,
    WITHOUT_SOLAR,
    Reference,
    Rival,
    doubts_of,
    further_merits,
    merits,
    remark_on_shared_items,
    require_comparable,
    rival_of,
    words_for,
)
from .tariffs import doubt_of_seasons, yearly
from .terms import Terms

if TYPE_CHECKING:
    import pandas as pd

FIGURES = (
    "investment",
    "running_cost",
    "annual_cost",
    "levelised_cost",
    "net_present_value",
    "payback_years",
    "annual_co2_kg",
    "electricity_bill",
)
NO_COSTS = "The costs are left out, because the run did not finish."
_NEGLIGIBLE_BOUGHT = 1  # kWh a year
_SAME_EMISSION = 0.05
_HOUSEHOLD_RULE = (
    "The bill, the yearly costs and the CO₂ are those of the whole house. The cost of a kWh of heat leaves out what "
    "the household would pay with no plant, so the electricity that it gets from PV earns the grid's price."
)
_COOLING_RULE = "Heat and cooling share the plant, so a kWh of either bears the same cost."
AGAINST_HEAT_PRICE = (
    "having no plant at all, and buying all heat at heat_price, any cooling at cooling_price, and any household "
    "electricity from the grid"
)


class Figures(dict[str, float | None]):
    """A dict that also says, when it is printed, what its sums are in and what they compare with."""

    def __init__(self, figures: Mapping[str, float | None] | Any = (), basis: str = "") -> None:
        super().__init__(figures)
        self._basis = basis

    def __repr__(self) -> str:
        return f"{super().__repr__()}  # {self._basis}"


class Economics(Terms):
    """Prices, in one currency and in real terms. Yearly sums fall due at the end of each year.

    An item of `investment` is one of these:

        "collector.area": 400       a price for each unit of a block's parameter; a field counts all its collectors
        "each.tank.volume": 1500    the same for every block of one kind, whatever its name
        "installation": 1500        a lump sum, under any name without a dot
        "tank": lambda plant: ...   a function of the plant

    An item that is named for equipment of size 0, or for what serves only such equipment, costs nothing. A negative
    item is a grant: it lowers the investment, and not the maintenance. A grant such as "collector.grant", under a
    block's name and any further word, is a lump sum that counts only where that block is present.

    Energy is priced by the kWh, and `electricity_emission` is in kg/kWh. Each may be a `Profile` that changes only at
    recorded rows. One number for `price_growth` is for all energy that is bought. A dict gives a rate for each of
    "fuel", "electricity", "heat", "cooling", "export" and "co2".
    """

    @classmethod
    def read(cls, path: FilePath | None = None, changes: Mapping[str, Any] | None = None) -> Self:
        """Read a price file. The command `sunloop prices --save FILE` writes a copy of the default one to edit.

        Args:
            path: A .toml price file. The default is sunloop's own, for a single-family house.
            changes: Values that replace those of the file, such as `{"fuel": "oil", "collector.area": 350}`
        """
        from .price_file import DEFAULT_PRICES, read_prices

        if changes is not None and not isinstance(changes, Mapping):
            raise InputError(f"changes must be a dict, such as {{'fuel_price': 0.1}}, not {changes!r}.")
        return read_prices(cls, DEFAULT_PRICES if path is None else path, changes or {})

    def to_frame(self) -> pd.DataFrame:
        """A table of the prices by name, with the columns `meaning`, `value`, `unit` and `source`."""
        import pandas as pd

        return pd.DataFrame(listed_prices(self)).set_index("name")

    def itemize(self, plant: Diagram) -> dict[str, float]:
        """The investment in each item, which is 0 for one that is named for absent equipment."""
        costs = {item: each.cost for item, each in purchases(self, plant).items()}
        return dict.fromkeys(for_plant(plant, self.investment), 0.0) | costs

    def evaluate(
        self, result: Simulated, reference: Reference | None = None, *, reference_prices: Economics | None = None
    ) -> dict[str, float | None]:
        """The plant's costs, for a year of 365 days in which each season counts once.

        - investment: the sum of its items.
        - running_cost: the first year's energy, charges and CO₂, and its unmet load at `heat_price`, less export.
        - annual_cost: the equal yearly sum that has the present value of all costs over the lifetime.
        - levelised_cost: annual_cost for each kWh of load and of cooling; None with neither.
        - net_present_value, payback_years: against the reference. With none, they are against buying all heat at
          `heat_price` and all cooling at `cooling_price`, and None if heat has no price. The payback is the investment
          over the first year's saving, and is infinite if the plant saves nothing.
        - annual_co2_kg: from fuel and imported electricity. With no `electricity_emission` it is None, unless the
          electricity is at most a tenth of the fuel, as for a boiler's pumps. Then it is that of the fuel.
        - electricity_bill: the first year's imported electricity with its charges, less export.

        A reference adds extra_investment, annual_saving, discounted_payback_years, rate_of_return and
        saved_energy_cost. The levelised cost leaves out what a household would pay with no plant: all its electricity
        from the grid, and the items named for its appliances and vehicles.

        Args:
            reference: The plant to compare with: a result, a plant to simulate in the same way, or "without_solar"
            reference_prices: The reference's own prices, if it has another fuel or other items
        """
        costs = self._warned_costs(result, rival=_rival(result, reference, reference_prices))
        return Figures(costs.figures, costs.basis)

    def cash_flow(
        self, result: Simulated, reference: Reference | None = None, *, reference_prices: Economics | None = None
    ) -> pd.DataFrame:
        """A table of the money that flows in each year, by its cause. Year 0 is the start, and a cost is negative.

        With a reference, each sum is the plant's less the reference's, so a saving is positive. The last columns are
        the `total`, its `discounted` value, and the `cumulative` sum of that. The arguments are those of `evaluate`.
        """
        import pandas as pd

        rival = _rival(result, reference, reference_prices)
        costs = self._warned_costs(result, rival=rival)
        years = costs.years if self.lifetime % 1 else costs.years.astype(int)
        table = pd.DataFrame(costs.flows, pd.Index(years, name="year"))
        table["total"] = table.sum(axis=1)
        table["discounted"] = table["total"] * costs.discounts
        table["cumulative"] = table["discounted"].cumsum()
        table.attrs = {"currency": self.currency, "compared_with": rival.words if rival else ""}
        return table

    def _warned_costs(self, result: Simulated, foreign: Collection[str] = (), rival: Rival | None = None) -> Costs:
        costs = self._costs(result, foreign, rival)
        for caution in costs.cautions:
            warnings.warn(caution, PlantWarning, stacklevel=3)
        return costs

    def _costs(self, result: Simulated, foreign: Collection[str] = (), rival: Rival | None = None) -> Costs:
        """The `foreign` items are for the other plants of a study."""
        plants = [result.plant] + ([rival.result.plant] if rival else [])
        if rival and not rival.terms:
            foreign = {*foreign, *foreign_items(result.plant, plants, self.investment)}
        ours = budget_of(self, result, foreign)
        unknown_co2, doubts = missing_factors(self, result)
        figures: dict[str, float | None] = dict.fromkeys(FIGURES)
        figures |= {
            "investment": ours.investment,
            "running_cost": sum(ours.bills.values()),
            "annual_cost": ours.timeline.annual(ours.total),
            "levelised_cost": self._levelised(result, ours),
            "annual_co2_kg": None if unknown_co2 else yearly_co2(self, result),
            "electricity_bill": sum(ours.bills[name] for name in ELECTRICITY_BILL),
        }
        items = {item: each.cost for item, each in ours.items.items()}
        cautions = _unfinished(result) + unpriced(result.plant, self.investment)
        cautions += oversized(self, result.plant) + doubts
        cautions += [] if rival else self._unpriced_cooling(result)
        cautions += untied_grants(result.plant, items, self.investment) + _bought_by_absent(result)
        cautions += self._other_fuels(result.plant) + doubt_of_seasons(result) + idle_ages(self, plants)
        flows, against, remark = {name: 0 - amounts for name, amounts in ours.costs.items()}, "", ""
        sides, longer = [_side(self, result, ours)], None
        if rival:
            theirs, their_cautions = self._rivals_budget(result, rival, foreign)
            figures |= merits(ours, theirs) | further_merits(self, result, ours, rival, theirs)
            flows = {name: theirs.costs[name] - amounts for name, amounts in ours.costs.items()}
            against = rival.words
            remark, longer = remark_on_shared_items(result.plant, ours, theirs)
            remark = remark if self.investment else "The prices hold no investment, so the plant costs nothing to buy."
            side = _side(rival.terms or self, rival.result, theirs)
            sides.append(side._replace(plant=None) if rival.words == words_for(WITHOUT_SOLAR) else side)
            cautions += [in_reference(each) for each in their_cautions if each not in cautions]
            cautions += doubts_of(result, rival.result)
            if not rival.terms:
                tilts = unfair({"ours": plants[0], "theirs": plants[1]}, self.investment)
                found = [*tilts["ours"], *map(in_reference, tilts["theirs"])]
                cautions += [each for each in found if each not in cautions]
        elif self._has_baseline(result):
            figures |= merits(ours, budget_without_plant(self, result, ours.items, heat=True))
            against = AGAINST_HEAT_PRICE
        rules = [_HOUSEHOLD_RULE] * bool(result.summary["household_kwh"]) + [_COOLING_RULE] * has_cooling(result)
        return Costs(
            figures=figures,
            items=items,
            bills={BILLS[name].words: amount for name, amount in ours.bills.items() if abs(amount) >= 0.005},
            prices=listed_prices(self, plants),
            cautions=cautions,
            has_investment=bool(self.investment),
            unknown_co2=unknown_co2,
            words=cost_words(result, currency=self.currency, has_reference=bool(rival)),
            rules=" ".join(rules),
            currency=self.currency,
            compared_with=against,
            basis=" ".join(filter(None, [basis_in_words(self, against), remark, remark_on_fuel(self, result)])),
            flows=flows,
            years=ours.timeline.years,
            discounts=ours.timeline.discounts,
            sides=tuple(sides),
            payback_with_shared=longer,
        )

    def _rivals_budget(self, result: Simulated, rival: Rival, foreign: Collection[str]) -> tuple[Budget, list[str]]:
        """The reference's costs, and the warnings of equipment that one price list does not price fairly."""
        require_comparable(self, result, rival)
        terms, plants = rival.terms or self, {"ours": result.plant, "theirs": rival.result.plant}
        lacking = rival.foreign
        if lacking is None and not rival.terms:
            lacking = foreign_items(plants["theirs"], plants.values(), self.investment)
            lacking |= set(unmatched_items(plants["theirs"], foreign))
        try:
            theirs = budget_of(terms, rival.result, lacking or ())
        except InputError as error:
            raise InputError(f"In the reference: {error}") from None
        return theirs, unpriced(plants["theirs"], terms.investment) + _bought_by_absent(rival.result)

    def _has_baseline(self, result: Simulated) -> bool:
        """Whether all that the plant serves has a price without it."""
        has_other_use = result.summary["household_kwh"] or self.cooling_price is not None
        return self.heat_price is not None or (not result.summary["load_kwh"] and bool(has_other_use))

    def _levelised(self, result: Simulated, ours: Budget) -> float | None:
        # What is unmet counts as served only where the running cost has paid for it.
        cooling = yearly(result, "cooling_load") - yearly(result, "unmet_cooling") * (self.cooling_price is None)
        if (served := yearly(result, "load") + cooling) <= 0:
            return None
        anyway = budget_without_plant(self, result, ours.items, heat=False)
        return ours.timeline.annual(ours.total - anyway.total) / served

    def _unpriced_cooling(self, result: Simulated) -> list[str]:
        served = yearly(result, "cooling_load") - yearly(result, "unmet_cooling")
        has_payback = self.heat_price is not None and self.investment
        if self.cooling_price is not None or hardly_cools(result) or not has_payback or served <= 0:
            return []
        return [
            f"{served:,.0f} kWh of cooling a year earn nothing in present value and payback. "
            "Give the economics its cooling_price."
        ]

    def _other_fuels(self, plant: Diagram) -> list[str]:
        """A boiler that was given an emission factor of its own may burn another fuel than the one that is priced."""
        if (emission := self.fuel_emission) is None:
            return []
        return [
            Caution.of(
                Concern.OTHER_FUEL,
                f"{name} has an emission of {own:g} kg/kWh, but the prices are for a fuel of {emission:g} kg/kWh, "
                "which is used. Check that they are for the right fuel.",
            )
            for name in plant.graph
            if "emission" in fields_of(plant[name]) and is_chosen(plant[name], "emission")
            if abs((own := vars(plant[name])["emission"]) - emission) > _SAME_EMISSION * emission
        ]


def _side(terms: Terms, result: Simulated, budget: Budget) -> Side:
    co2 = None if missing_factors(terms, result)[0] else yearly_co2(terms, result)
    energies, running = {term: yearly(result, term) for term in SIDE_TERMS}, sum(budget.bills.values())
    return Side(result.plant, energies, co2, budget.investment, running, budget.outlay - running)


def _money(terms: Terms) -> str:
    return f"Sums are in {terms.currency or 'the currency of the prices'}."


def basis_in_words(terms: Terms, against: str) -> str:
    """What the sums are in, and what the payback compares with."""
    money = _money(terms)
    if not against:
        return f"{money} There is no payback or present value, because no reference is given to compare with."
    advice = " For the payback of the solar part, give a reference." * (against == AGAINST_HEAT_PRICE)
    return f"{money} Payback and present value are against {against}.{advice}"


def basis_of_study(terms: Terms, reference: Reference | None) -> str:
    """The same for many designs at once."""
    if reference is not None:
        return f"{basis_in_words(terms, words_for(reference))} An item that both plants are charged for does not count."
    if terms.heat_price is None:
        return f"{_money(terms)} For the payback of a plant that heats, give a reference."
    return basis_in_words(terms, AGAINST_HEAT_PRICE)


def compared_in_study(reference: Reference | None) -> str:
    return AGAINST_HEAT_PRICE if reference is None else words_for(reference)


def _rival(result: Simulated, reference: Reference | None, prices: Economics | None) -> Rival | None:
    if not isinstance(result, Simulated):
        hint = " Simulate it first: plant.simulate(weather)." * isinstance(result, Diagram)
        raise InputError(f"The costs are those of a result, not of a {type(result).__name__}.{hint}")
    if reference is None:
        if prices is not None:
            raise InputError("reference_prices needs a reference.")
        return None
    return rival_of(result, reference)._replace(terms=None if prices is None else require_economics(prices))


def _unfinished(result: Simulated) -> list[str]:
    text = "This run stopped before its end, so its costs are those of the part that ran. Base no decision on them."
    return [text] * (findings_of(result).explanation is not None)


def _bought_by_absent(result: Simulated) -> list[str]:
    """A warning if the running cost holds energy for equipment that is neither priced nor drawn."""
    absent, bought = absent_parts(result.plant), {}
    for name, booked in findings_of(result).accounts.blocks.items():
        if name in absent and (kwh := sum(float(np.sum(booked.get(term, 0))) for term in ("electricity", "fuel"))) > 0:
            bought[name] = kwh
    if sum(bought.values()) * YEAR / duration_of(result) < _NEGLIGIBLE_BOUGHT:
        return []
    uses = ", ".join(f"{name} uses {kwh:,.{decimals(kwh)}f} kWh" for name, kwh in bought.items())
    return [
        "The running cost includes energy for equipment that counts as absent, and has no investment: "
        f"{uses} in this run. "
        "Set the size to 0 by the layout's argument, or set the power of these blocks to 0."
    ]


def require_economics(economics: object) -> Economics:
    if not isinstance(economics, Economics):
        raise InputError(f"economics must be an Economics(...), not {economics!r}.")
    return economics


def against_twin(economics: Economics, result: Simulated, plain: Costs, foreign: Collection[str] = ()) -> Costs:
    """For people who gave no reference: the `plain` costs again, against the plant without the sun if it has any."""
    if not has_solar(result):
        return plain
    if not economics.investment:
        return plain._replace(price_twin=partial(_side_of_twin, economics, result))
    try:
        return economics._costs(result, foreign, rival_of(result, WITHOUT_SOLAR))
    except SunloopError as error:
        return plain._replace(basis=f"{plain.basis} The plant without the sun cannot be the reference. {error}")


def _side_of_twin(terms: Terms, result: Simulated) -> Side | None:
    try:
        twin = rival_of(result, WITHOUT_SOLAR).result
        return _side(terms, twin, budget_of(terms, twin, ()))._replace(plant=None)
    except SunloopError:
        return None


def awaiting_twin(economics: Economics, result: Simulated, plain: Costs) -> Costs:
    """The `plain` costs until those against the twin have come. NaN keeps the place of each figure that is missing."""
    return plain._replace(
        figures=plain.figures | dict.fromkeys(("net_present_value", "payback_years", *MERITS), math.nan),
        words=cost_words(result, currency=economics.currency, has_reference=True),
        basis=basis_in_words(economics, words_for(WITHOUT_SOLAR)),
    )


def costs_of(
    result: Simulated, economics: Economics | None, reference: Reference | None = None, *, use_twin: bool = False
) -> Costs | None:
    """What a report shows of the costs. Those of a run that failed would say nothing about a year.

    With `use_twin`, the plant without the sun stands in for a missing reference.
    """
    if economics is None:
        require_prices_for(reference)
        return None
    require_economics(economics)
    if findings_of(result).explanation:
        return None
    if reference is not None or not use_twin:
        return economics._warned_costs(result, rival=_rival(result, reference, None))
    costs = against_twin(economics, result, economics._costs(result))
    for caution in costs.cautions:
        warnings.warn(caution, PlantWarning, stacklevel=3)
    return costs


def require_prices_for(reference: object) -> None:
    """Call it where there are no prices."""
    if reference is not None:
        raise InputError("A reference is for the payback and the present value, so it needs prices. Give economics.")


def require_items(economics: Economics, plant: Diagram, reference: Reference | None) -> None:
    """Refuse a wrong item before a run. One that is named for a part of the reference alone is not wrong."""
    others = [plant, *([reference] if isinstance(reference, Diagram) else [])]
    purchases(economics, plant, foreign_items(plant, others, economics.investment))
