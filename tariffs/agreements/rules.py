"""The text of an agreement. A template fills in named fields and can run no code."""

import re
import unicodedata
from collections.abc import Collection, Mapping
from difflib import get_close_matches
from hashlib import sha256
from pathlib import Path

from portal.errors import Refusal

WORDING = Path(__file__).parent / "wording"
SAMPLE_MARK = "SAMPLE WORDING"
LONGEST_TEXT = 60_000
FIELD = re.compile(r"\{\{ ?(\w+) ?\}\}")
STRAY_MARK = re.compile(r"\{[{%#]|[%}]\}")


def sample(service: str) -> str:
    """The wording that a provider has until it saves its own. Clauses are numbered here."""
    parts = [(WORDING / f"{name}.txt").read_text() for name in ("opening", service.lower(), "closing")]
    caution, *clauses = tidy("\n\n".join(parts)).split("\n\n")
    return "\n\n".join([caution, *(f"{number}. {clause}" for number, clause in enumerate(clauses, 1))])


def tidy(text: str) -> str:
    """Without what a page would not show, so that what is signed is what was read."""
    lines = [" ".join(_visible(line).split()) for line in text.splitlines()]
    return re.sub(r"\n{3,}", "\n\n", unicodedata.normalize("NFC", "\n".join(lines))).strip()


def _visible(line: str) -> str:
    return "".join(mark for mark in line if mark.isspace() or unicodedata.category(mark) not in ("Cc", "Cf", "Cs"))


def checked(wording: str, known: Collection[str], required: Collection[str]) -> str:
    """The wording, tidied, if it names only `known` fields and every `required` one."""
    if len(wording) > LONGEST_TEXT:
        raise Refusal(f"The text may be at most {LONGEST_TEXT:,} characters.", "text")
    wording = tidy(wording)
    used = FIELD.findall(wording)
    for name in used:
        if name not in known:
            hint = "".join(f" Did you mean {close}?" for close in get_close_matches(name[:40], known, 1))
            raise Refusal(f"There is no field called {name[:40]}.{hint}", "text")
    rest = FIELD.sub("…", wording)
    if stray := STRAY_MARK.search(rest):
        near = rest[stray.start() : stray.start() + 30]
        raise Refusal(f"“{near}” is not a field. Write a field's name alone, as in {{{{ customer_name }}}}.", "text")
    if missing := [name for name in required if name not in used]:
        raise Refusal(f"The text must use these fields: {', '.join(missing)}.", "text")
    return wording


def fill(wording: str, values: Mapping[str, str]) -> str:
    """In one pass, so a value that looks like a field stays as it is."""
    return FIELD.sub(lambda field: " ".join(tidy(values[field[1]]).split()), wording)


def paragraphs(text: str) -> list[str]:
    return text.split("\n\n")


def fingerprint(text: str) -> str:
    return sha256(text.encode()).hexdigest()
