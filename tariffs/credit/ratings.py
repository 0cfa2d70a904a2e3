"""The agencies' long-term rating scales, as one."""

from portal.errors import Refusal

SCALE = [
    *["AAA", "AA+", "AA", "AA-", "A+", "A", "A-", "BBB+", "BBB", "BBB-", "BB+", "BB", "BB-", "B+", "B", "B-"],
    *["CCC+", "CCC", "CCC-", "CC", "C", "D"],
]
MOODYS_SCALE = [
    *["Aaa", "Aa1", "Aa2", "Aa3", "A1", "A2", "A3", "Baa1", "Baa2", "Baa3", "Ba1", "Ba2", "Ba3", "B1", "B2", "B3"],
    *["Caa1", "Caa2", "Caa3", "Ca", "C"],
]
# The ratings to which a policy may give unsecured credit.
BANDED = SCALE[: SCALE.index("B+")]
AGENCIES = {"sp": ("S&P", SCALE), "moodys": ("Moody's", MOODYS_SCALE), "fitch": ("Fitch", SCALE)}


def notch(rating: str, agency: str = "sp") -> int:
    """Steps below the best rating."""
    name, scale = AGENCIES[agency]
    if rating not in scale:
        raise Refusal(f"This is not on the scale of {name}, which runs from {scale[0]} to {scale[-1]}.", agency)
    return scale.index(rating)
