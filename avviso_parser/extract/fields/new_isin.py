"""Whether adjusted series get a new ISIN."""

from collections.abc import Iterator

from avviso_parser.extract.readings import Context, Reading, read, unreadable
from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.stream import Clause, Found, Tokens

FIELD = "isin_policy.new_isin"
_OF_THE_SHARES = "^ NEW? SHARE | ISIN OF NEW|UNDERLYING? SHARE | ^ DELIVERY ...6 SHARE"

# In a sentence, the first rule that matches counts.
_RULES = (
    Rule("the same ISIN", "( SAME | KEEP ...2-NEW | NO ONE? NEW | NOT ...2 NEW ) ISIN", unless=_OF_THE_SHARES,
         means=False,
         it="Le serie mantengono il proprio codice ISIN", en="The series keep their ISIN", gives="no"),
    Rule("the ISIN does not change",
         "ISIN ...6-AND|NEW ( UNCHANGED | NOT ...1 CHANGE | BE|REMAIN SAME ) | NEW ISIN COLON? NO|NOT $",
         unless=_OF_THE_SHARES, means=False,
         it="Il codice ISIN resta invariato", en="The ISIN does not change", gives="no"),
    Rule("a new ISIN", "( NEW|OTHER|DIFFERENT GIVEN? | CHANGE OF|OWN? ) ISIN", unless=_OF_THE_SHARES, means=True,
         it="Le serie hanno un nuovo codice ISIN", en="The series get a different ISIN", gives="yes"),
    Rule("the ISIN changes", "ISIN ...6 ( NEW (! SERIES|CONTRACT|SHARE ) | DIFFERENT|CHANGE|REPLACED )",
         unless=_OF_THE_SHARES, means=True,
         it="Il codice ISIN è sostituito", en="The ISIN is replaced", gives="yes"),
    Rule("in its row, the ISIN stays", "ISIN COLON? REMAIN|KEEP", rows=("isin",), means=False, rank=1,
         it="Codice ISIN: resta quello attuale", en="ISIN code: stays as now", gives="no"),
)  # fmt: skip
_NOT_SAID = Rule(
    "no word on a change", "ISIN", unless=f"AN_ISIN | {_OF_THE_SHARES}",
    it="Si vedano i codici ISIN", en="See the ISIN codes", gives="unreadable",
)  # fmt: skip


def new_isin(tokens: Tokens, context: Context) -> Iterator[Reading]:
    by_clause: dict[Clause, Found] = {}
    for found in tokens.find((*_RULES, _NOT_SAID)):
        by_clause.setdefault(found.clause, found)
    for clause, found in by_clause.items():
        if found.rule is _NOT_SAID:
            yield unreadable(FIELD, "the words do not say whether it changes", clause.place)
        else:
            yield read(FIELD, found.rule.means, found)
