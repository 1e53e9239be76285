"""How the advice writes a sum of money and the name of an option."""

from ..options import Findings


def money(found: Findings, amount: float, nearest: int = 10) -> str:
    return f"{round(amount / nearest) * nearest:,} {found.prices.currency}".strip()


def quoted(name: str) -> str:
    return f"“{name}”"
