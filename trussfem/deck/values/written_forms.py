"""Numbers as a drawing gives them: `12'-6"`, `12 ft 6 in`, `1-1/2 in` and `1 1/2`."""

import re
import unicodedata

from trussfem.deck.values.units import ValueFault

_MARKS = str.maketrans({"′": "'", "’": "'", "″": '"', "”": '"', "⁄": "/"})
_START = r"(?<![\w.^/])"  # not the tail of another number, a power or a divisor
_DECIMAL = r"\d+(?:\.\d+)?"
_INCHES = rf"(?P<inches>\d+/\d+|{_DECIMAL})(?:[ -](?P<fraction>\d+/\d+))?"
_FOOT, _INCH = r"(?:ft|foot|feet)(?![a-z])", r'(?:in(?:ch|ches)?\b|")'
_FEET_AND_INCHES = re.compile(
    rf"{_START}(?P<feet>{_DECIMAL}) *(?:' *-? *|{_FOOT}(?:-| *))"
    rf"{_INCHES} *(?P<mark>{_INCH})?(?![\d./])",
    re.IGNORECASE,
)
_SPACED_DIFFERENCE = re.compile(rf"(\d+) *{_FOOT}(?: +- *|- +)([\d./ ]+?) *{_INCH}", re.IGNORECASE)
_MIXED_NUMBER = re.compile(rf"{_START}(\d+)(-| +)(\d+)/(\d+)(?![\d.^])")
_HALVINGS = ("2", "4", "8", "16", "32", "64")


def in_plain_arithmetic(text: str, warnings: list[ValueFault]) -> str:
    """The same value as an ordinary expression. What may be misread joins the `warnings`."""
    if not re.search(r"[-'\" %]|[^\x00-\x7f]", text):
        return text
    text = re.sub(r"(\d?) ?([¼½¾⅛⅜⅝⅞])", _spelled_out, text).translate(_MARKS).replace("''", '"')
    if found := _SPACED_DIFFERENCE.search(text):
        feet, inches = f"{found[1]} ft", f"{found[2]} in"
        message = f"`{found[0]}` is read as a difference, not as feet and inches"
        help = f"write `{feet} {inches}` for the sum, or `{feet} - ({inches})` to confirm"
        warnings.append(ValueFault("ambiguous-number", message, help))
    text = _FEET_AND_INCHES.sub(_feet_and_inches, text)
    text = re.sub(r"(?<=[\d)]) *'(?!\d)", " ft", re.sub(r'(?<=[\d)]) *"', " in", text))
    text = _MIXED_NUMBER.sub(lambda found: _mixed_number(found, warnings), text)
    return re.sub(rf"({_DECIMAL}) *%", r"(\1/100)", text)


def _spelled_out(found: re.Match[str]) -> str:
    fraction = unicodedata.normalize("NFKC", found[2])
    return f"{found[1]} {fraction}" if found[1] else fraction


def _feet_and_inches(found: re.Match[str]) -> str:
    has_foot_mark = "'" in found[0]
    inches = found["inches"]
    # `1'000` has a thousands separator, and `12 ft-6` has no unit for the 6.
    if not found["mark"] and (not has_foot_mark or len(inches) > 2):
        return found[0]
    return f"({found['feet']} ft + ({inches} + {found['fraction'] or 0}) in)"


def _mixed_number(found: re.Match[str], warnings: list[ValueFault]) -> str:
    whole, joint, numerator, denominator = found.groups()
    if not 0 < int(numerator[:9]) < int(denominator[:9]):
        return found[0]
    mixed = f"({whole} + {numerator}/{denominator})"
    if joint != "-":
        return mixed
    # With a hyphen it is also a difference, as in `L*(1-1/4)`.
    before, after = found.string[: found.start()], found.string[found.end() :]
    stands_alone = before.strip() in ("", "-", "+") and not after.strip()
    has_unit = re.match(r" *[^\W\d]", after) or (before == "(" and re.match(r"\) *[^\W\d]", after))
    if has_unit or (stands_alone and denominator in _HALVINGS):
        return mixed
    message = f"`{found[0]}` is read as a difference, not as a whole number and a fraction"
    part = f"{numerator}/{denominator}"
    help = f"write `{whole} {part}` for the sum, or `{whole} - {part}` to confirm"
    warnings.append(ValueFault("ambiguous-number", message, help))
    return found[0]
