"""Whether adjusted series get a new ISIN, and the suffix of their code."""

from collections.abc import Iterator
from itertools import pairwise

from avviso_parser.extract.layout.halves import Half, Sentence
from avviso_parser.extract.readings import Context, Reading, read, unreadable
from avviso_parser.extract.text.offsets import Place
from avviso_parser.extract.text.patterns import Pattern, bilingual

SUFFIX, REPEAT = "isin_policy.suffix", "isin_policy.repeat_suffix"

_ISIN = bilingual(it=r"\bisin\b", en=r"\bisins?\b")
_SAME_ISIN = bilingual(
    it=r"(?:stess[oi]|medesim[oi]|(?:manten|manterr|conserv)\w+ (?:\S+ ){0,2}?"
    r"|(?:senza|nessun|non \w+(?: \w+)?) (?:un )?nuov[oi]) ?(?:codic[ei] )?isin"
    r"|isin:?(?: (?!e\b)[\w']+){0,5}? (?:e )?(?:invariat|immutat|non (?:\w+ )?(?:cambi|var|modific|mut))"
    r"|nuovo (?:codice )?isin:? no\b",
    en=r"(?:same|(?:keep|retain)s? (?:\S+ ){0,2}?|(?:no|without(?: a)?|not \w+(?: \w+)?(?: a)?) new) ?isin"
    r"|isins?:?(?: (?!and\b)\w+){0,5}? (?:unchanged|not (?:be )?change|the same)|new isin(?: code)?:? no\b",
)
_NEW_ISIN = bilingual(
    it=r"(?:nuov[oi]|divers[oi]|altr[oi]|distinto|cambi\w+(?: di| il| del)?) (?:codic[ei] )?(?:l')?isin"
    r"|isin(?: ?:)? (?:\w+,? ){0,5}?(?:nuov[oia]\b(?! serie| contratt| azion)|divers[oi]|distint[oi]|cambi|sostituit"
    r"|rimpiazz|riassegn|ex novo)",
    en=r"(?:new|newly \w+|different|fresh|(?:an)?other|changes?(?: of| their)?) isin"
    r"|isins?(?: codes?)?(?: ?:)? (?:\w+,? ){0,4}?(?:new\b(?! series| contract| share)|change|different|replaced"
    r"|reassigned)",
)
# In the row labelled ISIN, the word itself need not be said again.
_ANSWER = bilingual(
    it=r"isin ?:? (?:(?P<same>resta|rimane)|(?:\w+ ){0,4}nuov[oa]\b(?! serie| sigla))",
    en=r"isin(?: codes?)? ?:? (?:(?P<same>stays|remains|kept)|newly)",
)
_AN_ISIN = Pattern(r"\b[a-z]{2}[0-9a-z]{9}\d\b")
_OF_THE_SHARES = Pattern(r"(?:le |the )?(?:nuove |new )?(?:azioni|shares)\b")
_ON_CODES = bilingual(
    it=r"suffiss|letter[ae]|codic[ei]|identific|final[ei]|termine|in coda|in fondo|contrassegn|contraddistin|sigla"
    r"|serie|simbolo|desinenza|rettificat",
    en=r"suffix|letter|codes?\b|identif|\bend\b|final|trailing|append|marked|series|symbol|ticker|ending|adjusted",
)
# K is the coefficient, and a letter after "azioni" or "class" is a class of shares.
_LETTER = Pattern(
    r"""(?<!(?:azioni|categoria|classe?|\bno|nessuna|senza|lettera(?= \w\))) )"""
    r"""(?:(?P<quote>["']) ?(?P<letter>(?!k\b)[a-z]|(?P<twice>[a-z])(?P=twice){1,2}) ?(?P=quote)(?! shares)"""
    # Without quotes, only the customary letters, and not an x that multiplies.
    r"|(?<![\w.'/-]|(?:\d|cum|lott?o?|\bk) )(?P<letter>x{1,3}|yy?|zz?)(?![\w'/-]|\.\w| ?[=\d]| \(?[k1]\b))"
)
_AGAIN = bilingual(
    it=r"(?<!non (?:\w+ )?|mai )\b(?:gia'?|precedentemente)(?!\w)|(?<!mai (?:\w+ ){1,3})in precedenza"
    r"|(?<!senza )precedent[ei] (?:rettific|intervent|adeguament|operazion)|(?:rettific|intervent)\w+ precedent"
    r"|second[ao] (?:rettifica|volta|intervento)|\balla seconda\b|in passato|ulteriore rettifica|pregress"
    r"|nuovamente rettific",
    en=r"(?<!not (?:\w+ )?|never (?:\w+ )?|no )\b"
    r"(?:already|previously|(?:previous|earlier|prior) (?:adjust|intervention|corporate))|adjusted earlier"
    r"|(?<!never (?:\w+ )?)adjusted (?:before|in the past|once)|second (?:adjustment|time)|(?:a|the) second\b"
    r"|adjusted again",
)
_A_SPECIAL_CASE = bilingual(
    it=r"\b(?:se|qualora|ove|per (?:quell[ei]|le serie|i contratti))\b[^\n]{0,40}rettifica|\binvece\b"
    r"|\b(?:le altre|gli altri)\b",
    en=r"\b(?:if|where|for (?:those|(?:the )?(?:series|contracts)))\b[^\n]{0,40}adjust|\binstead\b"
    r"|\bthe (?:others|rest)\b",
)
_THIRD_TIME = bilingual(it=r"due (?:volte|precedenti|rettifiche)|terza", en=r"twice|two (?:previous|earlier)|third")
_STRONG_TURN = Pattern(r"\b(?:ovvero|oppure|o|mentre|altrimenti|invece|or|while|whereas|otherwise|but)\b")
_REASON = Pattern(r", (?:poiche|essendo|in quanto|dato che|since|because|as) (?:la |le |the )?\"")
_WEAK_TURN = Pattern(r"[,(]|\b(?:e|ed|and)\b")


def new_isin(half: Half, context: Context) -> Iterator[Reading]:
    for sentence in half.saying(_ISIN):
        if _OF_THE_SHARES.match(sentence.text):
            continue
        if same := _SAME_ISIN[half.language].search(sentence.text):
            yield read("isin_policy.new_isin", False, sentence.at(same))
        elif new := _NEW_ISIN[half.language].search(sentence.text):
            yield read("isin_policy.new_isin", True, sentence.at(new))
        elif sentence.section == "isin" and (answer := _ANSWER[half.language].search(sentence.text)):
            yield read("isin_policy.new_isin", not answer["same"], sentence.at(answer), rank=1)
        elif _ISIN[half.language].search(sentence.text) and not _AN_ISIN.search(sentence.text):
            yield unreadable("isin_policy.new_isin", "the words do not say whether it changes", sentence.place)


def _clauses(sentence: Sentence) -> Iterator[tuple[str, list[tuple[str, Place]]]]:
    """The sentence in pieces, cut between its letters where it turns to another case."""
    text = sentence.text[: reason.start()] if (reason := _REASON.search(sentence.text)) else sentence.text
    letters = list(_LETTER.finditer(text))
    turns = [
        _STRONG_TURN.search(text, a.end(), b.start()) or _WEAK_TURN.search(text, a.end(), b.start())
        for a, b in pairwise(letters)
    ]
    for start, end in pairwise([0, *(turn.start() for turn in turns if turn), len(text)]):
        inside = [(found["letter"].upper(), sentence.at(found)) for found in letters if start <= found.start() < end]
        yield text[start:end], inside


def suffixes(half: Half, context: Context) -> Iterator[Reading]:
    language = half.language
    first: list[tuple[str, Place]] = []
    again: list[list[tuple[str, Place]]] = []
    for sentence in half.saying(_ON_CODES, or_in="isin"):
        clauses = [(words, letters) for words, letters in _clauses(sentence) if letters]
        named = {letter for _, letters in clauses for letter, _ in letters}
        # Once the first suffix is known, a sentence that names it with another says what follows it.
        goes_on = bool(first) and first[0][0] in named and len(named) > 1 and not again
        for words, letters in clauses:
            if _THIRD_TIME[language].search(words):
                continue
            names_the_first = len(letters) == 2 and bool(first) and first[0][0] in dict(letters)
            if (
                _AGAIN[language].search(words)
                or goes_on
                or names_the_first
                or (first and _A_SPECIAL_CASE[language].search(words))
            ):
                again.append(letters)
            else:
                first += letters
        if clauses and not again and _AGAIN[language].search(sentence.text):
            yield unreadable(
                REPEAT, "series adjusted before are mentioned, and no suffix for them was read", sentence.place
            )
    for letter, place in first:
        yield read(SUFFIX, letter, place)
    # 'Those that already carry an "X" get a "Y"' names the first suffix again.
    repeats = [entry for letters in again for entry in letters]
    fresh = [entry for entry in repeats if entry[0] not in dict(first)]
    for letter, place in fresh or repeats:
        yield read(REPEAT, letter, place)
