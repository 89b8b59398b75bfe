"""The shares that the contracts are on, their class, and their issuer."""

from collections.abc import Iterator

from avviso_parser.extract.readings import Context, Reading, read
from avviso_parser.extract.text.offsets import LINE_BREAKS, fold
from avviso_parser.extract.tokens.names import Name, best_spelling, is_vouched_for, with_legal_form
from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.stream import Found, Tokens
from avviso_parser.models.names import name_key, name_words
from avviso_parser.models.notice import ShareClass

# Words such as "azioni ordinarie di", between whatever announces a name and the name.
LEAD = "SHARE|CLASS|NEW|OF|ISSUER|COLON|FREE|BENEFICIARY* ( (<= SHARE ) IN )?"
_NAME = f"lead:( {LEAD} ) name:NAME after:( BRACKET|DASH? CLASS (! DIVIDEND ) )?"

_ROW = Rule(
    "the row for the underlying", f"^ UNDERLYING|SHARE{{1,2}} {_NAME}", rows=("underlying",),
    it="Sottostante: azioni di risparmio Alfa, già Alfa Holding",
    en="Underlying: Alfa savings shares, formerly Alfa Holding", gives="Alfa, savings",
)  # fmt: skip
_CONTRACTS_ON = Rule(
    "contracts on a company's shares",
    f"DERIVATIVE|CONTRACT|SERIES ...7-NAME ON|UNDERLYING BE? ( DIVIDEND OF|ON|PAID? BY? )? {_NAME}",
    it="Contratti di opzione su azioni ordinarie Banca del Lario",
    en="Option contracts on Banca del Lario ordinary shares", gives="Banca del Lario, ordinary",
)  # fmt: skip
MERGED_INTO = Rule(
    "merged into", f"MERGER ...8 IN {LEAD} name:NAME", event="merger",
    it="Fusione di Alfa in Beta", en="Merger of Alfa into Beta",
)  # fmt: skip
_ISSUER = Rule(
    "the row for the company", "^ ISSUER{1,2} COLON? name:NAME", rows=("company",),
    it="Società: Valmedia N.V.", en="Company: Valmedia N.V.", gives="Valmedia N.V.",
)  # fmt: skip
_CLASSES: dict[str, ShareClass] = {"ORDINARY_CLASS": "ordinary", "SAVINGS": "savings", "PREFERRED": "preferred"}
_MOST_NAMES = 30


def class_at(tokens: Tokens, index: int) -> ShareClass:
    return next(name for concept, name in _CLASSES.items() if tokens.is_a(index, concept))


def spelling(tokens: Tokens, name: Name) -> str:
    return best_spelling(tokens.half.text.plain, tokens.half.text.folded, name.written)


def _name(found: Found) -> Name:
    name: Name = found.tokens.value(found.at("name"))
    return name


def _is_cut_short(name: Name, others: list[str]) -> bool:
    words = name_words(name.written)
    longer = (name_words(other) for other in others)
    return not name.closed and any(len(other) > len(words) and other[: len(words)] == words for other in longer)


def _is_a_later_company(found: Found, on_cover: str | None) -> bool:
    """The notice has opened with the cover's company, and now speaks of contracts on another."""
    tokens, key = found.tokens, name_key(on_cover or "")
    earlier = tokens.where("NAME", 0, found.clause.start) if found.clause.number > 1 else ()
    return not _name(found).key.startswith(key) and any(tokens.value(index).key == key for index in earlier)


def _opens_a_sentence(found: Found, vouching: str) -> bool:
    """Below a title that ends in "OPZIONI SU AZIONI", any word has a capital."""
    text, (start, end) = found.tokens.half.text, _name(found).place
    below_a_title = text.plain[start - 1] in LINE_BREAKS and text.plain[start - 3 : start].isupper()
    return below_a_title and text.plain[start:end].istitle() and not is_vouched_for(text.folded, (start, end), vouching)


def _is_merged_into(found: Found, subject: str | None) -> bool:
    name, said = _name(found), f"{' '.join(name_words(subject or ''))} "
    in_subject = any(f" {word} {' '.join(name_words(name.written))} " in said for word in ("in", "into"))
    return in_subject or any(_name(each).key == name.key for each in found.tokens.find(MERGED_INTO))


def underlying(tokens: Tokens, context: Context) -> Iterator[Reading]:
    cover = context.cover
    vouching = f"{cover.company} | {cover.subject}"
    # A row may start with any word in capitals.
    rows = [f for f in tokens.find(_ROW) if is_vouched_for(tokens.half.text.folded, _name(f).place, vouching)]
    on_contracts = [found for found in tokens.find(_CONTRACTS_ON) if not _opens_a_sentence(found, vouching)]
    # In a merger, a row for the underlying may give the shares that the contracts move to.
    if tokens.has("MERGER"):
        has_contracts = any(found.clause.row == "contracts" for found in on_contracts)
        rows = [found for found in rows if not has_contracts and not _is_merged_into(found, cover.subject)]
    named = [*rows, *on_contracts][:_MOST_NAMES]
    all_names = [cover.company or "", *(_name(found).written for found in named)]
    short = [found for found in named if _is_cut_short(_name(found), all_names)]
    named = [found for found in named if found not in short]
    # A name that breaks off still has to agree with the other half.
    for found in () if named else short[:1]:
        if _is_cut_short(_name(found), all_names[:1]) and fold(all_names[0]) in tokens.half.text.folded:
            whole = best_spelling(tokens.half.text.plain, tokens.half.text.folded, all_names[0])
            yield read("underlying", whole, found, at=_name(found).place)
    listed = [found for found in named if found.clause.row in ("contracts", "company", "underlying")]
    on_cover = [found for found in named if _name(found).key == name_key(cover.company or "")]
    # A merger's notice goes on to name the contracts' new underlying, so out of a list only the first counts.
    first = named[:1] if not on_cover or _name(named[0]).key in name_key(cover.subject or "") else on_cover[:1]
    chosen = listed or [found for found in first if not _is_a_later_company(found, cover.company)]
    if not chosen:
        return
    for found in chosen:
        yield read("underlying", spelling(tokens, _name(found)), found, at=_name(found).place)
    for found in chosen + named:
        classes = tokens.where("CLASS", found.at("lead"), found.end)
        if _name(found).key == _name(chosen[0]).key and len({class_at(tokens, index) for index in classes}) == 1:
            yield read("share_class", class_at(tokens, classes[0]), found, at=tokens.place(classes[0]))
            break


def issuer(tokens: Tokens, context: Context) -> Iterator[Reading]:
    """Only the form layout names the issuer apart from the underlying."""
    for found in tokens.find(_ISSUER):
        name = with_legal_form(tokens.half.text.plain, tokens.half.text.folded, _name(found))
        yield read("company", name.written, found, at=name.place)
