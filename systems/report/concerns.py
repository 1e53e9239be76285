"""The warnings that a client must hear of too. Each is worded once for an engineer, and once in plain words."""

from enum import Enum
from typing import Self


class Concern(Enum):
    UNPRICED = "Some of the {whose} equipment has no price yet, so it looks too cheap."
    OVERSIZED = "Some of the {whose} equipment is larger than its prices are meant for. Ask for a quotation."
    MISPRICED = "Some of the {whose} equipment has the price of another kind of equipment."
    UNEARNED_GRANT = "The {whose} price counts a grant that may be for equipment which is not bought."
    OTHER_FUEL = "The prices may be for another fuel than the boiler burns."
    UNCHARGED_CO2 = "The bills leave out the charge for some of the CO₂, because its amount is not known."
    STORED_HEAT = "The reference lives on heat from before the start, so the savings look too small."
    OTHER_START = "The plant and the reference did not start alike, so the savings may be too large or too small."
    SEASONS = "The simulation is not of whole years, so some seasons count too often."


class Caution(str):
    """The text for an engineer, which carries its concern along."""

    concern: Concern
    whose = "plant's"

    @classmethod
    def of(cls, concern: Concern, text: str) -> Self:
        caution = cls(text)
        caution.concern = concern
        return caution

    @property
    def plain(self) -> str:
        return self.concern.value.format(whose=self.whose)


def in_reference(caution: str) -> str:
    text = f"In the reference: {caution}"
    if not isinstance(caution, Caution):
        return text
    theirs = Caution.of(caution.concern, text)
    theirs.whose = "reference's"
    return theirs
