"""A header of two rows, as one."""

from collections.abc import Mapping, Sequence
from itertools import zip_longest

from avviso_parser.series.cells import Cell, text
from avviso_parser.series.columns import field_of, find_columns


def _heading(group: str, upper: str, lower: str) -> str:
    """`group` is the last upper heading so far, which may span this column."""
    if not lower or lower == upper:
        return upper
    both = f"{upper or group} {lower}".strip()
    above, below = field_of(upper), field_of(lower)
    if below and field_of(both) in (None, below) and above in (None, below, "asset"):
        return lower
    if field_of(both):
        return both
    # "Prezzo" above "medio" is another price, while "Scadenza" above "gg/mm/aaaa" is still the expiry.
    return upper if above and not below and above != "price" else f"{upper} {lower}".strip()


def joined_header(upper: Sequence[Cell], lower: Sequence[Cell], named: Mapping[str, str]) -> list[str] | None:
    """None where the lower row is not part of the header."""
    pairs = [(text(above), text(below)) for above, below in zip_longest(upper, lower)]
    index = find_columns(upper, named).index
    code = index.get("code", index.get("new_code"))
    if code is None or any(below[:1].isdigit() for _, below in pairs):
        return None
    if pairs[code][1] not in ("", pairs[code][0]) and field_of(pairs[code][1]) != "code":
        return None
    headings, group = [], ""
    for above, below in pairs:
        group = above or group
        own = [each for each in (above, below) if each.casefold() in map(str.casefold, named.values())]
        headings.append(own[0] if own else _heading(group, above, below))
    says_more = any(
        below and (below in named.values() or field_of(below) or field_of(f"{above} {below}")) for above, below in pairs
    )
    return headings if says_more else None
