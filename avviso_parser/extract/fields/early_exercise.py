"""The day on which options cannot be exercised early."""

from collections.abc import Iterator

from avviso_parser.extract.fields.effective_dates import OF_A_NOTICE
from avviso_parser.extract.layout.halves import Half
from avviso_parser.extract.readings import Context, Reading, read, unreadable
from avviso_parser.extract.text.patterns import bilingual
from avviso_parser.extract.tokens.dates import Mention

FIELD = "early_exercise_suspended_on"
# In characters: how far back "that day" may point.
_EARLIER = 400

_EARLY_EXERCISE = bilingual(
    it=r"eserci\w+ (?:in via )?anticipat", en=r"early exercise|exercised? (?:\w+ ){0,2}(?:early|in advance)"
)
_STILL_ALLOWED = bilingual(
    it=r"(?<!non (?:\w+ ){0,2})\b(?:resta|rimane|e|sara|nuovamente) (?:\w+ )?(?:consentit|possibil|ammess)"
    r"|non (?:\w+ ){1,3}sospe|nessuna sosp|riprend|non applicabile",
    en=r"(?:remains?|is|will be|again) (?:still )?(?:allowed|possible|permitted)|not (?:be )?suspended|no suspension"
    r"|resumes|not applicable",
)
_THAT_DAY = bilingual(
    it=r"\b(?:quel|quella|tale|stess[ao]|medesim[ao]) (?:giorn|data|seduta)",
    en=r"\b(?:that|same|this) (?:day|date|session)",
)


def early_exercise(half: Half, context: Context) -> Iterator[Reading]:
    language = half.language

    def days(start: int, end: int) -> list[Mention]:
        return [m for m in half.dates_in(start, end) if m.day and not OF_A_NOTICE.match(half.folded, 0, m.start)]

    for sentence in half.saying(_EARLY_EXERCISE, or_in="early_exercise"):
        start, end = sentence.place
        named = _EARLY_EXERCISE[language].search(half.folded, start, end)
        if not (named or sentence.opens_section) or _STILL_ALLOWED[language].search(sentence.text):
            continue
        since = named.start() if named else start
        before, after = days(start, since), days(since, end)
        if not (before or after) and _THAT_DAY[language].search(sentence.text):
            before = days(start - _EARLIER, since)
        # "On the 14th, when early exercise is suspended, … from the 17th": the date in the same clause.
        same_clause = after and not (before and "," in half.folded[since : after[0].start])
        mention = after[0] if same_clause else before[-1] if before else None
        if mention and (day := mention.resolve(context.cover.date)):
            yield read(FIELD, day, (mention.start, mention.end))
        else:
            yield unreadable(FIELD, "early exercise is mentioned without a readable date", sentence.place)
