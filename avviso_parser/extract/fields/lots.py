"""The lot before and after the adjustment."""

from collections.abc import Iterator

from avviso_parser.extract.fields.counterpart import is_by_basket
from avviso_parser.extract.fields.formulas import lot_token, operations
from avviso_parser.extract.layout.halves import Half, Sentence
from avviso_parser.extract.readings import Context, Reading, read, unreadable
from avviso_parser.extract.text.offsets import BREAKS, Place
from avviso_parser.extract.text.patterns import Pattern, bilingual, ending
from avviso_parser.extract.tokens.numbers import find_numbers, to_lot

BASE, ADJUSTED = "base_lot", "adjusted_lot"

_LOT = bilingual(
    it=r"\blott[oi]\b|dimensione del contratto|moltiplicatore|quantitativo|consegna attuale"
    r"|sottostante dei contratti"
    r"|(?:azioni|titoli) (?:sottostanti|per contratto)"
    r"|(?:ogni|ciascun|un) (?:contratto|futures? rettificato|opzione rettificata)",
    en=r"\blots?\b|contract size|multiplier|underlying (?:shares|quantity)|(?:present|current) deliverable"
    r"|underlying of the (?:\w+ )?contracts"
    r"|shares (?:underlying|per contract)|(?:each|every|one) (?:\w+ ){0,2}contract|\ba contract\b"
    r"|contracts (?:that )?(?:were|are) for",
)
_LEADS_TO_FIGURE = ending(
    it=r"(?:\b(?:di|a|ad|da|dalle|alle|in|e'?|sara|diventa|diviene|diventera|diverra|resta|rimane|dividendo|tra|fra"
    r"|attuali|anziche|ora|oggi|attualmente|lott[oi]|base|standard|attuale|rettificato|invariato|rappresenta|n\."
    r"|su|le|era|prima|precedentemente|precedenti|finora|diventano)|[:(=]) ?",
    en=r"(?:\b(?:of|to|from|at|is|be|as|than|becomes?|remains?|dividing|between|current|currently|now|today|lots?|size"
    r"|represents?|covers?|previous(?:ly)?|former(?:ly)?|was|for(?<=(?:were|be) for))|[:(=]) ?",
)
_AGE = bilingual(
    it=r"(?P<old>attual|vigent|corrent|originari|precedent|\bprima\b|\bante\b|standard|\bbase\b|partenza|inizial"
    r"|\bcum\b|\bda(?:lle)? $|anziche|in luogo|invece|rispetto|dividendo|\boggi|vecchi|finora)"
    r"|(?P<new>rettificat[oi]|\bnuov[oi]|\bdopo\b|\b(?:avra|\w+era)\b|ottenendo|\bpost\b|\bex\b|divent|divien|diverr"
    r"|\bsara\b|passa|portat|ridott|aumentat|elevat|rideterminat|risultant|arrotondat|\bsale|scende)",
    en=r"(?P<old>current|existing|original|previous|former|\bwas\b|before|\bpre-|standard|\bbase\b|initial|\bpresent"
    r"|\bcum\b|from $"
    r"|instead|rather|no longer|dividing|\bnow\b|\bold\b|today)"
    r"|(?P<new>adjusted|\bnew\b|after|\bpost\b|\bex\b|becom|\bwill\b|giving|chang|reduced|increased|raised|result"
    r"|rounded|rises|falls|goes|moves)",
)
_ONWARD = ending(it=r"^(?: azioni| titoli)?,? (?:a|ad|alle|->|→) (?:n\. ?)?", en=r"^(?: shares)?,? (?:to|->|→) ")
_IS_THE_OLD_ONE = bilingual(
    it=r"(?: azioni| titoli)?\)?,? ?(?:(?:e|viene|sara|verra) )?"
    r"(?:attuali|precedenti|divis|per (?:il coefficiente|k\b)|e (?:il coefficiente|k\b)|[/×:] ?[k1])",
    en=r"(?: shares)?\)?,? ?(?:(?:is|will be|shall be) )?(?:divided|by (?:the coefficient|k\b)|[/×:] ?[k1])",
)
_OTHER_FIGURE = bilingual(
    it=r" ?(?:[°^%)]|a\b(?! (?:n\. ?)?\d)|euro?\b|€|cifr|decimal|giorn|nuov|contratt|lott"
    r"|azion[ei] (?:\S+ ){0,4}(?:ogni|per ciascun))|'",
    en=r" ?(?:[%]|st|nd|rd|th\b|euro?s?\b|decimal|days?|new\b|contracts?|lots?\b)",
)
# Series listed after the adjustment start from a standard lot of their own. Nor do other contracts'
# lots count, or a misprint that is being corrected.
_ANOTHER_LOT = bilingual(
    it=r"nuov[ei] (?:serie|contratti|scadenze)|nuova (?:introduzione|quotazione)|introdott|verranno quotat"
    r"|(?:quotat|list|ammess)\w+ (?:\w+ ){0,2}(?:serie|contratti) standard|lotto minimo|refuso|per errore|erroneamente"
    r"|non (?:sono|saranno) (?:rettificat|coinvolt|interessat)"
    r"|serie standard[^\n]{0,30}(?:quotate|aperte) (?:a partire )?da",
    en=r"new (?:standard )?(?:series|contracts|expir)|introduced"
    r"|standard (?:series|futures|options|contracts)[^\n]{0,80}(?:start|listed|planned|opened)"
    r"|minimum lot|misprint|wrongly|(?:are|is) not (?:adjusted|involved|affected)|contracts on the (?:acquir|surviv)",
)
# "Le 500 azioni che compongono il lotto".
_LOT_WORD_AFTER = 30
_WHILE = r"\b(?:mentre|while|whereas)\b"
_TURN = Pattern(_WHILE)
_EARLIER_CLAUSES = Pattern(rf"^.*{_WHILE}")
_ENDS_ROW = Pattern(r"(?<=[\n\v\f][^\n\v\f]{1,60})(?:[ \t][\d.,]+)?[\n\v\f](?!\p{Ll})")
_BASKET_OF = Pattern(r"(?:paniere|basket) (?:\w+ ){0,2}(?:d[ia]|of)\b")
_OWN_LOT = bilingual(
    it=r"proprio lotto|lotto (?:\w+ ){0,2}(?:di ciascun|di ogni|della singola)|rispettivo lotto",
    en=r"own (?:\w+ )?(?:lot|contract size)|lot (?:\w+ ){0,2}of (?:each|every)",
)


def _per_series(place: Place, loose: bool) -> Reading:
    return Reading(
        BASE, None, (place,), rank=3, loose=loose, status="per_series", reason="each series keeps its own lot"
    )


def _figure(half: Half, field: str, place: Place, rank: int = 0) -> Reading:
    lot = to_lot(half.folded[slice(*place)], half.language)
    return (
        read(field, lot, place, rank=rank)
        if lot
        else unreadable(field, "the lot is not a whole number above zero", place)
    )


def _from_equations(half: Half, context: Context) -> Iterator[Reading]:
    for equation in half.equations:
        shape = equation.shape
        if token := lot_token(equation, context.ocr):
            if shape[token[0]] == "N":
                yield _figure(half, BASE, equation.tokens[token[0]])
            else:
                yield _per_series(equation.place, loose=False)
            if shape.rstrip("K").endswith("=N"):
                yield _figure(half, ADJUSTED, equation.tokens[shape.rindex("N")])
        elif shape == "N" and equation.left in ("lot", "base"):
            yield _figure(half, ADJUSTED if equation.left == "lot" else BASE, equation.tokens[0])


def _figures(half: Half, sentence: Sentence, text: str) -> Iterator[tuple[int, int, str]]:
    """The numbers in a sentence that may be lots, each with the words since the number before."""
    language, plain, done, any_yet = half.language, half.text.plain, 0, False
    formulas = [e.place for e in half.equations_in(*sentence.place) if e.shape not in ("", "N", "L") or e.left == "k"]
    named = _LOT[language].search(text)
    for start, end in find_numbers(text, language):
        place = sentence.at((start, end))
        closes_bracket = text[end : end + 1] == ")" and "(" in text[:start]
        is_other = _OTHER_FIGURE[language].match(text, end) and not closes_bracket
        if is_other or to_lot(text[start:end], language) in (None, 1) or any(a <= place[0] < b for a, b in formulas):
            continue
        left, done = text[done:start], end
        if named and named.start() > end + _LOT_WORD_AFTER:
            continue
        in_cell = plain[place[0] - 1] in BREAKS or _ENDS_ROW.match(plain, place[1])
        is_led_to = text[start].isdigit() and (in_cell or _LEADS_TO_FIGURE[language].match(left))
        about_lot = any_yet or sentence.section == "lot" or _LOT[language].search(left[-90:])
        if text.startswith((" azioni", " titoli", " shares"), end) or (is_led_to and about_lot):
            any_yet = True
            yield start, end, left


def _from_prose(half: Half, sentence: Sentence, context: Context) -> Iterator[Reading]:
    language, text = half.language, half.undated[slice(*sentence.place)]
    if basket := _BASKET_OF.search(text):
        text = text[: basket.start()]
    fields: dict[Place, str | None] = {}
    for start, end, left in _figures(half, sentence, text):
        after_base = bool(fields) and list(fields.values())[-1] != ADJUSTED
        if _IS_THE_OLD_ONE[language].match(text, end):
            fields[start, end] = BASE
        elif after_base and (_ONWARD[language].match(left) or left == " "):
            fields[start, end] = ADJUSTED
        elif age := _AGE[language].last(_EARLIER_CLAUSES.sub("", left)):
            fields[start, end] = BASE if age["old"] else ADJUSTED
        elif fields:
            reason = "the sentence has a second lot, and does not say which is which"
            yield unreadable(BASE, reason, sentence.at((start, end)))
        else:
            fields[start, end] = None
    # A lot with no word on its age is the other one of a pair; alone, it is the one that the notice is about.
    told = set(fields.values())
    untold = ADJUSTED if BASE in told or (context.kind == "coefficient" and ADJUSTED not in told) else BASE
    for place, field in fields.items():
        # A basket takes the place of the lot, and is read by its own rule.
        if (field or untold) == BASE or not (context.event == "demerger" and is_by_basket(half)):
            yield _figure(half, field or untold, sentence.at(place), rank=1)


def lots(half: Half, context: Context) -> Iterator[Reading]:
    yield from _from_equations(half, context)
    divisions = [place for what, _, place in operations(half) if what == "lot"]
    for sentence in dict.fromkeys(
        [*half.saying(_LOT, or_in="lot"), *(half.sentence_at(start) for start, _ in divisions)]
    ):
        another = _ANOTHER_LOT[half.language].search(sentence.text)
        if not another:
            yield from _from_prose(half, sentence, context)
        elif turn := _TURN.search(sentence.text, 0, another.start()):
            yield from _from_prose(half, sentence._replace(text=sentence.text[: turn.start()]), context)
    for found, _ in half.find(_OWN_LOT):
        yield _per_series(found.span(), loose=False)
    for place in divisions:
        yield _per_series(place, loose=True)
