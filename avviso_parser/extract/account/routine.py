"""The kinds of sentence that book nothing.

Such a sentence may have words that the lexicon lacks, dates and slight signs. `means` names the grave signs that go
with its kind. Any other grave sign leaves it unread, since a material clause is often the tail of a routine one. A
kind with an `event`, or of the `kind` coefficient, is routine in such notices only.
"""

from avviso_parser.extract.tokens.rules import Rule

_NEGATION = "NOT|NO|NOR|ONLY"
_NO_CHANGE = f"{_NEGATION}|UNCHANGED|UNAFFECTED"
_TERM = "LOT|A_PRICE|K|A_SIZE"
_LISTED_THING = "SERIES|EXPIRY|STRIKE|CONTRACT|DERIVATIVE"
_A_SYMBOL = "SYMBOL|FORMULA_SYMBOL"

ROUTINE = (
    Rule("contacts", "CONTACT | ^ ...6 ADDRESS $", means="NUMBER|DAMAGED|IF|UNTIL",
         it="Per informazioni sulla rettifica: 02 7242 6231", en="Should you have questions on the series, write to idem@example.org"),
    Rule("where things are published", "PUBLISHED|ADDRESS", means="UNITY",
         it="L'elenco delle serie è consultabile sul sito dal 15 aprile", en="The series will be available on the web site"),
    Rule("the rule book", "RULE_BOOK|ARTICLE", means=f"NUMBER|LETTER|{_NO_CHANGE}", unless=f"{_TERM}|SERIES ...6 {_NO_CHANGE}",
         it="Per quanto non previsto sui contratti valgono le Istruzioni", en="The Rules govern whatever is not said of the contracts"),
    Rule("the definition of a symbol",
         f"^ BULLET|DASH|WHERE|WITH|COLON* {_A_SYMBOL}|LOT|PRICE|NAME|UNKNOWN|PLAIN? EQUALS|MEANS | WHERE COLON? {_A_SYMBOL}|NAME|EQUATION|EQUALS"
         f" | {_A_SYMBOL} EQUALS|MEANS|BE", means="UNITY|UNAFFECTED|EVENT",
         it="Dove Pcum è la quotazione rilevata a listino sul contratto", en="Ecum = the strike's unadjusted level"),
    Rule("the cash market's timetable",
         "CASH_MARKET|ANOTHER_DAY | RIGHTS|OFFER|SHARE|DIVIDEND ...10 LISTED|EXERCISE|SESSION|PAID|CLOSE|SUBSCRIBE|TRADED|DELIVERY|CREDITED | ^ DELIVERY | DELIVERY OF SHARE",
         unless=f"SERIES|CONTRACT|DERIVATIVE|POSITION|EXPIRY|{_TERM} | IF EXERCISE", means=f"NUMBER|PERCENT|MONTH|UNTIL|{_NO_CHANGE}|CANCELLED|SUSPENDED|FRACTION",
         it="I diritti si esercitano fino al 26 marzo 2021", en="The rights may be exercised until 1 April 2021"),
    Rule("the cash market's factor", "K ...6 CASH_MARKET | CASH_MARKET ...3 K", unless="^ -NOT{0,250} $", means="NUMBER|NOT",
         it="Il fattore del mercato azionario (0,80373251) non vale per i derivati", en="The cash market's factor is not for derivatives"),
    Rule("series that will be listed",
         f"NEW|STANDARD|FURTHER|OTHER STANDARD? {_LISTED_THING} ...10 LISTED|LAUNCH|OPENED | LISTED|LAUNCH|OPENED ...4 NEW|STANDARD|FURTHER|OTHER {_LISTED_THING}"
         f" | {_LISTED_THING} OF? STANDARD|NEW_LISTING | STANDARD|NEW_LISTING {_LISTED_THING}",
         unless="ADJUSTED ...2 NOT | NOT ...2 ADJUSTED", means=f"NUMBER|MONTH|INSTEAD|{_NEGATION}",
         it="Dal 16 marzo 2021 sono quotate nuove serie con lotto 100", en="New standard series with a lot of 100 will be listed"),
    Rule("contracts that the notice is not about",
         "^ OLD? DERIVATIVE|CONTRACT|OTHER_CONTRACT ( ALREADY LISTED ON | ON SHARE|CLASS? OTHER_NAME|BENEFICIARY|INDEX ) | ^ OTHER_CONTRACT"
         " | FOR DERIVATIVE|CONTRACT ALREADY LISTED ON",
         unless=f"^ -{_NO_CHANGE}|KEEP|NOTHING|SEPARATE{{0,250}} $", means=f"NUMBER|OTHER_CONTRACT|{_NO_CHANGE}",
         it="Le opzioni già quotate sull'incorporante, con lotto 100, non sono toccate", en="Options on Beta shares are not affected"),
    Rule("trading rules and fees", "MARKET_RULES", means=f"{_NO_CHANGE}|SUSPENDED|NUMBER|EXCLUDED|UNTIL", unless=f"{_TERM} ...2 {_NO_CHANGE}",
         it="Gli obblighi dei market maker sulle serie non cambiano", en="Fees on the adjusted series are unchanged"),
    Rule("what stays as it is", "STYLE | OTHER|FURTHER|REMAINING ...2 FEATURES|TERMS", means=_NO_CHANGE,
         unless=f"^ -{_NO_CHANGE}|REMAIN|KEEP|SAME{{0,250}} $ | {_TERM} ...2 {_NO_CHANGE} | NOT ...2 ALLOWED",
         it="Le altre caratteristiche dei contratti restano invariate", en="The exercise style of the options is not altered"),
    Rule("a word to members", "REMINDED | MEMBERS ...8 INFORM | SYSTEMS", means="",
         it="Gli operatori sono invitati ad avvertire la propria rete della rettifica in arrivo", en="Members are urged to rehearse the adjustment promptly in house"),
    Rule("a disclaimer", "DISCLAIMER", means=f"IF|{_NEGATION}",
         it="In caso di discordanza sulla rettifica fa fede il testo italiano", en="This account of the adjustment is a translation only"),
    Rule("an example", "EXAMPLE", means=f"NUMBER|MONEY|EQUATION|MULTIPLIED|DIVIDED|{_NEGATION}|LETTER",
         it="Ad esempio, lo strike 0,084 diventa 2,1", en="For example, a strike of 0.084 becomes 2.1"),
    Rule("what is over", "PAST|PAID|DETACH|PAID_ALREADY ...6 PAST_DATE", unless=f"{_TERM}|SAME|FURTHER", means=f"MONEY|EVENT|{_NEGATION}",
         it="Il dividendo di 0,18 euro, staccato il 18 gennaio 2021, non ha dato luogo a rettifica",
         en="The dividend of 0.18 euro paid on 18 January 2021 led to no adjustment"),
    Rule("what the notice replaces", "AMENDS ...3 NOTICE", means="CANCELLED|REPLACED|NUMBER|MONEY",
         it="Annulla e sostituisce l'Avviso n. 12, che dava un lotto di 200", en="This cancels and replaces Notice no. 12, which gave a lot of 200"),
    Rule("how the contracts are closed out", "ANY", event="close_out", unless="EXCEPT|EXCLUDED|UNAFFECTED|LIMITED|KIND_OF_SERIES|REPLACED|ELECTION | ONLY ...2 SERIES|EXPIRY|OPTION|FUTURE",
         means="GRAVE_SIGN",
         it="Le posizioni sono liquidate in contanti con un modello a 100 passi", en="Positions are settled in cash, and no shares are delivered"),
    Rule("the figures that K was worked out from", "SHARE_PRICE|PRICE|DIVIDEND|CASH|FORMULA_SYMBOL|RATIO|TERMS|OFFER | SHARE|NAME ...3 CLOSE", kind="coefficient",
         unless="SERIES|EXPIRY|POSITION|STRIKE", means="MONEY|NUMBER|CASH|EVENT|ARITHMETIC",
         it="Il coefficiente tiene conto di un prezzo cum di 7,84 euro", en="The coefficient rests on a dividend of 0.45 euro"),
)  # fmt: skip
