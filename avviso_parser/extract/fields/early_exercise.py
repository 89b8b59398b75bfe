"""The day on which options cannot be exercised early."""

from collections.abc import Iterator

from avviso_parser.extract.fields.references import dates_of_notices
from avviso_parser.extract.readings import Context, Reading, aside, read, unreadable
from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.stream import Tokens

FIELD = "early_exercise_suspended_on"
EARLY_EXERCISE = "( EARLY_EXERCISE | EXERCISE ...2 EARLY )"
_ALLOWED = "(<! NOT ...2 ) REMAIN|BE|AGAIN ...1-NOT ALLOWED | NOT|NO ...3 SUSPENDED | RESUME | NOT APPLY"
# In tokens: how far back "that day" may point.
_EARLIER = 70

_NAMED = Rule(
    "early exercise is suspended", EARLY_EXERCISE,
    it="L'esercizio anticipato è sospeso il 12 marzo 2021", en="On 12 March 2021 options cannot be exercised early",
    gives="2021-03-12",
)  # fmt: skip
_STILL_ALLOWED = Rule(
    "early exercise is allowed", _ALLOWED,
    it="L'esercizio anticipato resta consentito il 12 marzo 2021",
    en="Early exercise is not suspended on 12 March 2021", gives="",
)  # fmt: skip
_THAT_DAY = Rule(
    "on that day", "THIS|THAT|SAME DAY|SESSION",
    it="Si rettifica il 12 marzo 2021. In tale data l'esercizio anticipato è sospeso",
    en="It takes place on 12 March 2021. Early exercise is suspended that day", gives="2021-03-12",
)  # fmt: skip
_BARRED = Rule(
    "the words that bar it",
    "ONLY (= ...1 DAY|SESSION|DATE|OPTION ) | (<= DAY|SESSION|DATE|OPTION ) ONLY | NOT|NO|SUSPENDED",
    it="Per la sola giornata del 12 marzo 2021 l'esercizio anticipato non è consentito",
    en="Early exercise is not allowed on 12 March 2021 only", gives="2021-03-12",
)  # fmt: skip
_DAY = Rule(
    "the day", "DATE",
    it="Esercizio anticipato: 12 marzo 2021", en="Early exercise: 12 March 2021", gives="2021-03-12",
)  # fmt: skip


def early_exercise(tokens: Tokens, context: Context) -> Iterator[Reading]:
    named = {found.clause: found for found in reversed(tokens.find(_NAMED))}
    of_notices = dates_of_notices(tokens) if named else set()
    for clause, found in reversed(named.items()):
        if allowed := tokens.within(_STILL_ALLOWED, clause):
            yield aside(found, *allowed)
            continue
        earlier = clause.start - _EARLIER * bool(tokens.within(_THAT_DAY, clause) and not tokens.says(clause, "DATE"))
        days = [day for day in tokens.find(_DAY, max(0, earlier), clause.end) if day.start not in of_notices]
        before, after = (
            [day for day in days if day.start < found.start],
            [day for day in days if day.start > found.start],
        )
        # "On the 14th, when early exercise is suspended, … from the 17th": the date in the same part of the sentence.
        same_part = after and not (before and tokens.has("COMMA", found.start, after[0].start))
        chosen = after[0] if same_part else before[-1] if before else None
        barred = tokens.within(_BARRED, clause)
        if chosen and (day := tokens.value(chosen.start).resolve(context.cover.date)):
            yield read(FIELD, day, chosen, found, *barred)
        else:
            yield unreadable(FIELD, "early exercise is mentioned without a readable date", clause.place)
            # A suspension that lasts is more than the usual one day.
            if not tokens.says(clause, "UNTIL|WHOLE|ANOTHER_DAY|THROUGHOUT"):
                yield aside(found, *barred)
