"""The phrases that messages and reports share."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice

DIGITS = 6

# Control characters, marks that reverse the direction of text, and what is no character at all.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Text with whatever could steer a terminal spelled out, as `\\x1b`."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def rounded(value: float, digits: int = DIGITS) -> str:
    """A number as people read it: `1234567`, `0.00025` or `1.5e-7`."""
    if digits == DIGITS and 10**digits - 0.5 <= abs(value) < 10 ** (digits + 1):
        return f"{value:.0f}"
    return re.sub(r"e\+?(-?)0*", r"e\1", f"{value + 0.0:.{digits}g}")


def quoted(text: object) -> str:
    """A user's word as messages show it."""
    word = str(text)
    return f"`{word if len(word) <= 60 else word[:57] + '...'}`"


def listed(words: Iterable[str], most: int = 6, last: str = "and") -> str:
    """`a, b and c`, or `a, b and 7 more`."""
    items = list(words)
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1:,} more"]
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def named(noun: str, ids: Sequence[str]) -> str:
    """``node `1` `` or ``nodes `1` and `2` ``."""
    return f"{noun}{'' if len(ids) == 1 else 's'} {listed(map(quoted, ids))}"


def suggestion(word: str, choices: Iterable[str]) -> str | None:
    """The likeliest meant word, or else what there is to choose from."""
    from difflib import get_close_matches

    candidates = list(islice(choices, 5000))
    folded = {choice.casefold(): choice for choice in candidates}
    cutoff = 0.5 if len(word) <= 2 else 0.6
    if close := get_close_matches(word.casefold()[:100], folded, n=1, cutoff=cutoff):
        return f"did you mean {quoted(folded[close[0]])}?"
    return f"choose from {listed(map(quoted, candidates), 20, 'or')}" if candidates else None


def point_in_words(point: Iterable[float]) -> str:
    return f"({', '.join(rounded(round(x, 12), 9) for x in point)})"


def numbered(name: str, count: int) -> str:
    """`A-B` for the first of that name, and `A-B#2` for the second."""
    return name if count == 1 else f"{name}#{count}"
