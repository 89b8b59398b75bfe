"""The other shares in an event: those that replace the underlying, or are handed out."""

from collections import Counter
from collections.abc import Iterator

from avviso_parser.extract.fields.underlying import LEAD, MERGED_INTO, class_at, spelling
from avviso_parser.extract.readings import Context, Reading, aside, read
from avviso_parser.extract.tokens.names import best_spelling
from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.stream import Tokens
from avviso_parser.models.names import name_key, name_words

_RULES = (
    Rule("so many of another company's shares", f"NUMBER {LEAD} name:NAME", event="share_assignment",
         it="2 azioni Beta ogni 5 azioni Alfa", en="2 Beta shares for every 5 Alfa shares", gives="Beta"),
    MERGED_INTO,
    Rule("replaced by", f"( REPLACED ...8 | MERGER ) BY|WITH {LEAD} name:NAME", event="merger",
         it="Le azioni Alfa sono sostituite da Beta", en="Alfa is replaced by Beta", gives="Beta"),
    Rule("the new underlying", f"NEW|AS UNDERLYING BE? {LEAD} name:NAME", event="merger",
         it="Il nuovo sottostante sarà Beta", en="The new underlying will be Beta", gives="Beta"),
    Rule("in favour of", f"IN_FAVOUR|BENEFICIARY|ASSIGNMENT COMMA? {LEAD} name:NAME", event="demerger",
         it="Scissione a favore di Beta", en="Demerger in favour of Beta", gives="Beta"),
    Rule("another company's shares", f"SHARE {LEAD} name:NAME | name:NAME CLASS? SHARE", event="share_assignment",
         it="Ai soci vanno azioni Beta", en="Holders receive Beta shares", gives="Beta"),
)  # fmt: skip
_INTO_A_CLASS = Rule(
    "converted into another class",
    "CONVERSION ...16 IN ...4-NOTICE class:CLASS"
    " | (<= NUMBER NEW? ) class:ORDINARY_CLASS (= NEW? EACH|FOR|PER NUMBER? SHARE|OLD? SAVINGS|PREFERRED )",
    event="conversion",
    it="Conversione delle azioni di risparmio in ordinarie", en="Conversion of savings shares into ordinary shares",
    gives="Alfa ordinary",
)  # fmt: skip
_TAKES_ITS_PLACE = Rule(
    "the underlying is replaced",
    "UNDERLYING ...8-WARRANT|BOND|CASH REPLACED|BECOME | REPLACED|BECOME ...8 UNDERLYING"
    " | DELIVERY OF|BE? CLASS|NAME|SHARE | CLASS|NAME|SHARE ...4 BE DELIVERY INSTEAD? | SHARE|NAME REPLACED",
    event="merger",
    it="Il sottostante è sostituito", en="The underlying is replaced", gives="",
)  # fmt: skip
_MOST_NAMES = 60


def counterpart(tokens: Tokens, context: Context) -> Iterator[Reading]:
    replaces = context.event in ("merger", "conversion")
    if not replaces and context.event not in ("share_assignment", "demerger"):
        return
    field = "event.new_underlying" if replaces else "event.other_company"
    if replaces:
        yield aside(*tokens.find(_TAKES_ITS_PLACE))
    if context.event == "conversion" and (into := tokens.find(_INTO_A_CLASS)):
        text = tokens.half.text
        if issuer := context.underlying or best_spelling(text.plain, text.folded, context.cover.company or ""):
            yield read(field, f"{issuer} {class_at(tokens, into[0].at('class'))}", into[0])
            return
    own = set(name_words(context.underlying or ""))
    named = [(tokens.value(found.at("name")), found) for found in tokens.find(_RULES)[:_MOST_NAMES]]
    if not replaces and not own:
        named = [(name, found) for name, found in named if name.key != name_key(context.cover.company or "")]
    if others := [(name, found) for name, found in named if not set(name_words(name.written)) <= own]:
        key = Counter(name.key for name, _ in others).most_common(1)[0][0]
        name = next(name for name, _ in others if name.key == key)
        yield read(field, spelling(tokens, name), *(found for each, found in others if each.key == key), at=name.place)
