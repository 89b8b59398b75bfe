"""The kinds of sentence that book nothing.

Such a sentence may have words that the lexicon lacks, dates and slight signs. `means` names the grave signs that go
with its kind; any other grave sign leaves it unread, since a material clause is often the tail of a routine one.
"""

from avviso_parser.extract.tokens.rules import Rule

_NEGATION = "NOT|NO|NOR|ONLY"
_NO_CHANGE = f"{_NEGATION}|UNCHANGED|UNAFFECTED"
_BOOKED_THING = "LOT|A_PRICE|K|A_SIZE"

ROUTINE = (
    Rule("contacts", "CONTACT | ^ ...6 ADDRESS $", means="NUMBER|TOTAL|DAMAGED|IF|SYMBOL",
         it="Per informazioni: 02 7242 6231", en="Please contact idem@example.org"),
    Rule("where things are published", "PUBLISHED|ADDRESS", means="NUMBER",
         it="L'elenco delle serie è consultabile sul sito dal 15 aprile", en="The series will be available on the web site"),
    Rule("the rule book", "RULE_BOOK|ARTICLE", means=f"NUMBER|LETTER|{_NO_CHANGE}", unless=f"{_BOOKED_THING}|SERIES ...6 {_NO_CHANGE}",
         it="Per quanto non previsto vale il comma 3 delle Istruzioni", en="Paragraph 3 of the Rules governs all else"),
    Rule("the definition of a symbol", "^ BULLET|DASH|WHERE|WITH|COLON* SYMBOL|FORMULA_SYMBOL|LOT|PRICE|NAME|UNKNOWN EQUALS|MEANS | WHERE COLON? SYMBOL|FORMULA_SYMBOL|NAME|EQUATION|EQUALS"
         " | SYMBOL|FORMULA_SYMBOL EQUALS|MEANS|BE | ^ BULLET|DASH? EQUALS", means="ONE",
         it="Dove Pcum è la quotazione conclusiva", en="Pcum = the share's final quotation"),
    Rule("the cash market's timetable", "CASH_MARKET|ANOTHER_DAY | RIGHTS|OFFER|SHARE|DIVIDEND ...10 LISTED|EXERCISE|SESSION|PAID|CLOSE|SUBSCRIBE|TRADED|DELIVERY",
         unless=f"SERIES|CONTRACT|DERIVATIVE|POSITION|{_BOOKED_THING}", means=f"NUMBER|MONTH|{_NO_CHANGE}|CANCELLED|EVENT",
         it="I diritti sono negoziabili fino al 26 marzo 2021", en="The rights may be exercised until 1 April 2021"),
    Rule("series that will be listed", "NEW|STANDARD|FURTHER STANDARD? SERIES|EXPIRY|STRIKE|CONTRACT|DERIVATIVE ...10 LISTED|LAUNCH | LISTED|LAUNCH ...4 NEW|STANDARD|FURTHER SERIES|EXPIRY|STRIKE|CONTRACT"
         " | SERIES|CONTRACT|DERIVATIVE STANDARD|NEW_LISTING | STANDARD|NEW_LISTING SERIES|CONTRACT|DERIVATIVE", means=f"NUMBER|MONTH|{_NEGATION}",
         it="Dal 16 marzo 2021 sono quotate nuove serie con lotto 500", en="New standard series with a lot of 500 will be listed"),
    Rule("trading rules and fees", "MARKET_RULES", means=f"{_NO_CHANGE}|SUSPENDED|NUMBER|EXCLUDED", unless=f"{_BOOKED_THING} ...2 {_NO_CHANGE}",
         it="Gli obblighi dei market maker sulle serie non cambiano", en="Fees on the adjusted series are unchanged"),
    Rule("what stays as it is", f"STYLE|EXERCISE | OTHER|FURTHER|REMAINING ...2 FEATURES|TERMS", means=_NO_CHANGE,
         unless=f"^ -{_NO_CHANGE}|REMAIN|KEEP|SAME{{0,250}} $ | {_BOOKED_THING} ...2 {_NO_CHANGE} | NOT ...2 ALLOWED",
         it="Le altre caratteristiche dei contratti restano invariate", en="The number of contracts does not change"),
    Rule("a word to members", "REMINDED | MEMBERS ...8 INFORM | SYSTEMS", means="",
         it="Gli operatori sono invitati ad avvisare la clientela della rettifica", en="Members should update their systems"),
    Rule("a disclaimer", "DISCLAIMER", means=f"IF|{_NEGATION}",
         it="In caso di discordanza fa fede il testo italiano", en="The English text is a translation only"),
    Rule("an example", "EXAMPLE", means=f"NUMBER|MONEY|EQUATION|MULTIPLIED|DIVIDED|{_NEGATION}|LETTER",
         it="Ad esempio, lo strike 0,084 diventa 2,1", en="For example, a strike of 0.084 becomes 2.1"),
)  # fmt: skip
