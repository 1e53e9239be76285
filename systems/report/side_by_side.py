"""The table that compares several results."""

import re
from collections.abc import Mapping

import pandas as pd

from ..conditions import mismatch
from ..simulated import Simulated, duration_of, findings_of
from .appraisal import Appraisal, Costs
from .figures import (
    ELECTRICITY,
    RATIO_WORDS,
    Table,
    as_shown,
    cost_words,
    decimals,
    fuel_without_co2,
    has_fuel_co2,
    largest,
    overheating_hours,
    show_ratio,
    trifles,
    unrecorded,
    words_of,
)
from .headlines import energies_of, power_ratios_of, ratios_of
from .tables import LEADING, WITHOUT_INVESTMENT, show_cost


def compared_ratios(results: Mapping[str, Simulated]) -> list[str]:
    """The ratios that mean something for any of the plants. First come those that do so for the most."""
    own = [ratios_of(result) for result in results.values()]
    keys = dict.fromkeys(key for ratios in sorted(own, key=len, reverse=True) for key in ratios)
    if any(ratios[:1] == ["solar_share"] for ratios in own):
        keys = {"solar_share": None} | keys
    return sorted(keys, key=lambda key: -sum(key.replace("share", "fraction") in ratios for ratios in own))


def listed_ratios(results: Mapping[str, Simulated], table: pd.DataFrame) -> list[str]:
    """Those of the heat, any savings, and those of the electricity."""
    power = max(map(power_ratios_of, results.values()), key=len)
    return compared_ratios(results) + ["fractional_savings"] * ("fractional_savings" in table) + power


def comparison_table(
    results: Mapping[str, Simulated], table: pd.DataFrame, appraisals: Mapping[str, Appraisal]
) -> Table:
    """For people to read, with the plants side by side."""
    table = as_shown(table)
    digits = decimals(largest(table[LEADING]))
    ratios = listed_ratios(results, table)
    rows = [[RATIO_WORDS[key], *(show_ratio(key, value) for value in table[key])] for key in ratios]
    rows += _cost_rows(results, {name: each.costs for name, each in appraisals.items() if each.costs})
    always = {key for result in results.values() for key in energies_of(result)}
    always |= {"co2_kg" for result in results.values() if fuel_without_co2(result)}
    hidden = set.intersection(*map(trifles, results.values())).union(ELECTRICITY)
    for key, words in words_of(*results.values()).items():
        if key in always or (key not in hidden and table[key].round(digits).any()):
            cells = ["–" if pd.isna(value) else f"{value:z,.{digits}f}" for value in table[key]]
            if key == "co2_kg":  # a 0 beside a boiler's figure would pass for no emissions
                cells = [
                    cell if has_fuel_co2(each) else "not known" if fuel_without_co2(each) else "–"
                    for cell, each in zip(cells, results.values(), strict=True)
                ]
            rows.append([f"{words} [{'kg' if key == 'co2_kg' else 'kWh'}]", *cells])
            if key == "overheating_kwh":
                hours = [
                    "–" if key in unrecorded(each) else f"{overheating_hours(each):,.0f}" for each in results.values()
                ]
                rows.append(["Time overheated [h]", *hours])
    if len(set(sites := [result.weather.name for result in results.values()])) > 1:
        rows.append(["Weather", *sites])
    if len(set(days := [f"{duration_of(each) / 86400:g}" for each in results.values()])) > 1:
        rows.append(["Days", *days])
    if any(failures := [findings_of(each).explanation for each in results.values()]):
        rows.append(["Run finished", *("no" if failure else "yes" for failure in failures)])
    rows.append(["Warnings", *(str(len(result.warnings)) for result in results.values())])
    return Table(["", *results], rows)


def unlike_runs(results: Mapping[str, Simulated]) -> list[str]:
    """A warning for each run whose conditions are not those of the first."""
    (first, model), *others = results.items()
    return [
        f"{name}: It ran {unlike.ours}, but {first} ran {unlike.theirs}. "
        "So their figures differ by more than the plants do."
        for name, result in others
        if (unlike := mismatch(result, model))
    ]


def _cost_rows(results: Mapping[str, Simulated], priced: Mapping[str, Costs]) -> list[list[str]]:
    """If any plant has a reference, none shows a payback against the heat price, nor the reference against itself."""
    if not (costs := list(priced.values())):
        return []
    referred = ["extra_investment" in each.figures for each in costs]
    differing = [each.figures.get("extra_investment") or each.figures.get("annual_saving") for each in costs]
    currency = costs[0].currency if len({each.currency for each in costs}) == 1 else ""
    rows, has_investment = [], any(each.figures["investment"] for each in costs)
    for key, label in cost_words(*results.values(), currency=currency, has_reference=any(referred)).items():
        values = [each.figures.get(key) for each in costs]
        if any(referred) and key in ("net_present_value", "payback_years", "discounted_payback_years"):
            values = [value if differs else None for value, differs in zip(values, differing, strict=True)]
        if (has_investment or key in WITHOUT_INVESTMENT) and (key == "annual_co2_kg" or any(values)):
            cells = {name: show_cost(key, value) for name, value in zip(priced, values, strict=True)}
            rows.append([label, *(cells.get(name, "–") for name in results)])
    return rows


def cost_basis(appraisals: Mapping[str, Appraisal]) -> list[str]:
    """What the sums are in and what they compare with: first what holds for all plants, and then for each."""
    costs = {name: each.costs for name, each in appraisals.items() if each.costs}
    referred = {name: each for name, each in costs.items() if "extra_investment" in each.figures}
    sentences = {name: re.split(r"(?<=\.) (?=[A-Z])", each.basis) for name, each in (referred or costs).items()}
    common = [each for each in next(iter(sentences.values()), []) if all(each in own for own in sentences.values())]
    rests = {name: " ".join(each for each in own if each not in common) for name, own in sentences.items()}
    return [" ".join(common)] * bool(common) + [f"{name}: {rest}" for name, rest in rests.items() if rest]
