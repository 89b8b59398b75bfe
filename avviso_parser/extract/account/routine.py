"""The kinds of sentence that book nothing.

Such a sentence may have words that the lexicon lacks, dates, negations and slight signs. `means` names the grave signs
that go with its kind. Any other grave sign leaves it unread, since a material clause is often the tail of a routine
one. A kind with an `event`, or of the `kind` coefficient, is routine in such notices only.
"""

from avviso_parser.extract.tokens.rules import Rule

_NO_CHANGE = "UNCHANGED|UNAFFECTED"
_TERM = "LOT|A_PRICE|K|A_SIZE"
_LISTED_THING = "SERIES|EXPIRY|STRIKE|CONTRACT|DERIVATIVE"
_A_SYMBOL = "SYMBOL|FORMULA_SYMBOL"
# What any sentence on how the market is run may have.
_OF_PROSE = f"IF|ONLY|LIMITED|ELECTION|PROVISIONAL|HIGHER|LOWER|EXCEEDING|{_NO_CHANGE}|KIND_OF_SERIES|EVENT|UNITY"
# Something that an adjustment changes, as what the sentence is about: "the series", but not "the fees on the series".
_AN_ADJUSTED_THING = (
    "(<! ( PLAIN|UNKNOWN|SERIES|CONTRACT|DERIVATIVE OF"
    " | HAS_COMPLEMENTS OF|ON|FOR|WITH|BY|IN|TO ) EACH|ALL|OLD|NEW|THIS|ADJUSTED|CONCERN? | SAME"
    " | WHICH BE SET ANY{0,2} ) ( (<! ADJUSTED ) SERIES|CONTRACT|DERIVATIVE (! ADJUSTED )"
    " | TERM_ADJUSTED|EXPIRY|CALL_OR_PUT|EXERCISE|EARLY_EXERCISE|DELIVERY ) (! ANY? ROUTINE_SUBJECT (<!"
    " COMMA|AND|OF|WITH|TO ANY ) | SESSION|UNKNOWN (= BE|REMAIN|CONTINUE|AUX ) )"
)

ROUTINE = (
    Rule("contacts", "CONTACT | ^ ...6 ADDRESS $", means=f"NUMBER|DAMAGED|{_OF_PROSE}",
         it="Per informazioni sulla rettifica: 02 7242 6231",
         en="If you have questions on the series, write to idem@example.org"),
    Rule("where things are published", "PUBLISHED|ADDRESS", means=f"{_OF_PROSE}|OPEN_INTEREST",
         it="L'elenco delle serie è consultabile sul sito dal 15 aprile",
         en="The series will be available on the web site"),
    Rule("the rule book", "RULE_BOOK|ARTICLE", means=f"NUMBER|LETTER|{_OF_PROSE}",
         it="Per quanto non previsto sui contratti valgono le Istruzioni",
         en="The Rules govern whatever is not said of the contracts"),
    Rule("the definition of a symbol",
         f"^ BULLET|DASH|WHERE|WITH|COLON* {_A_SYMBOL}|LOT|PRICE|NAME|UNKNOWN|PLAIN? EQUALS|MEANS"
         f" | WHERE COLON? {_A_SYMBOL}|NAME|EQUATION|EQUALS"
         f" | {_A_SYMBOL}|NAME (<= {_A_SYMBOL} ...2 ) EQUALS|MEANS | FORMULA_SYMBOL BE",
         means="UNITY|UNAFFECTED|EVENT|WHERE",
         it="Dove Pcum è la quotazione rilevata a listino sul contratto", en="Ecum = the strike's unadjusted level"),
    Rule("the cash market's timetable",
         "CASH_MARKET|ANOTHER_DAY | RIGHTS|OFFER|SHARE|DIVIDEND ...10"
         " LISTED|EXERCISE|SESSION|PAID|CLOSE|SUBSCRIBE|TRADED|CREDITED | DELIVERY ...4 DATE",
         unless="SERIES|CONTRACT|DERIVATIVE|POSITION|ADJUSTMENT|CALCULATED|K|LOT|STRIKE | IF EXERCISE"
         " | DELIVERY ...3 CUM|EX", means=f"NUMBER|PERCENT|MONTH|CANCELLED|SUSPENDED|FRACTION|{_OF_PROSE}",
         it="I diritti si esercitano fino al 26 marzo 2021", en="The rights may be exercised until 1 April 2021"),
    Rule("the cash market's factor", "K ...6 CASH_MARKET | CASH_MARKET ...4 K", unless="^ -NOT|PUBLISHED{0,250} $",
         means="NUMBER",
         it="Il fattore del mercato azionario (0,80373251) non vale per i derivati",
         en="The cash market's factor is not for derivatives"),
    Rule("series that will be listed",
         f"NEW|STANDARD|FURTHER|OTHER STANDARD? {_LISTED_THING} ...10 LISTED|LAUNCH|OPENED|PUBLISHED"
         f" | LISTED|LAUNCH|OPENED ...4 NEW|STANDARD|FURTHER|OTHER {_LISTED_THING}"
         f" | {_LISTED_THING} OF? STANDARD|NEW_LISTING | STANDARD|NEW_LISTING {_LISTED_THING}"
         f" | NEGATION ...3 OPENED|LAUNCH|NEW_LISTING ...1 {_LISTED_THING} | NO {_LISTED_THING} ...3 BE OPENED",
         unless="PAST|ALREADY|WEEK|SINCE_THE_NEWS|POSITION", means="NUMBER|MONTH|INSTEAD|ONLY|KIND_OF_SERIES",
         it="Dal 16 marzo 2021 sono quotate nuove serie con lotto 100",
         en="New standard series with a lot of 100 will be listed"),
    Rule("contracts that the notice is not about",
         "DERIVATIVE|CONTRACT|OTHER_CONTRACT ( ALREADY LISTED ON | ON SHARE|CLASS? ( OTHER_NAME|BENEFICIARY"
         " | OTHER UNDERLYING|SHARE|ISSUER ) | ON ...1 INDEX ) | INDEX DERIVATIVE|CONTRACT|OTHER_CONTRACT"
         " | ^ OTHER_CONTRACT | ^ OLD DERIVATIVE|CONTRACT ON ...1 OTHER_NAME|BENEFICIARY"
         " | OTHER_NAME ...3 NOT ...3 ( LISTED | UNDERLYING OF PLAIN ...1 CONTRACT|DERIVATIVE )"
         " | NO CONTRACT ...5 OTHER_NAME",
         unless=f"^ -NEGATION|{_NO_CHANGE}|KEEP|NOTHING|SEPARATE|EXCLUDED{{0,250}} $",
         means=f"NUMBER|EXCLUDED|{_NO_CHANGE}",
         it="Le opzioni già quotate sull'incorporante, con lotto 100, non sono toccate",
         en="Options on Beta shares are not affected"),
    Rule("trading rules and fees", "MARKET_RULES|TIMETABLE | SESSION BE|REMAIN CLOSED",
         unless="POSITION OF MARKET_RULES | MARKET_RULES PLAIN? POSITION",
         means=f"SUSPENDED|FIGURE|EXCLUDED|POSTPONED|CANCELLED|COMPENSATED|THRESHOLD|REDUCED|CASH|{_OF_PROSE}",
         it="Gli obblighi dei market maker sulle serie non cambiano", en="Fees on the adjusted series are unchanged"),
    Rule("margins", "MARGINS", unless="CANCELLED|TRANSFERRED|REVERSED", means=f"NUMBER|PERCENT|{_OF_PROSE}",
         it="I margini sulle posizioni sono calcolati come di consueto dalla cassa",
         en="Margins on the series follow the usual model"),
    Rule("what stays as it is",
         f"NEGATION|{_NO_CHANGE}|REMAIN|KEEP|SAME|CONTINUE|AS_USUAL|NOTHING | STYLE ...6 ANNOUNCED",
         unless=f"{_AN_ADJUSTED_THING} | NEGATION ...2 ALLOWED|ACCEPTED|TAKE_PLACE|APPLY|DONE|EFFECT|ADJUSTED"
         " | NOT ...2 UNCHANGED|SAME | NO ADJUSTMENT | NOT ...2 EXERCISE"
         " | DIVIDEND|RIGHTS|SHARE ...6 DELIVERY",
         means=f"{_NO_CHANGE}|SIDE|POSTPONED|SUSPENDED|EVENT|BASKET|REPLACED",
         it="Lo stile di esercizio delle opzioni resta invariato",
         en="The adjustment does not alter the trading venue of the contracts"),
    Rule("the style of exercise", "^ OPTION? STYLE ...4 REMAIN|BE|CONTINUE ...2 KIND_OF_SERIES $",
         unless="BECOME|CHANGE|WILL_BE|NEW|FROM", means="KIND_OF_SERIES",
         it="Lo stile di esercizio delle opzioni resta americano",
         en="The exercise style of the options remains American"),
    Rule("series that have expired", "SERIES|CONTRACT ...3 ( EXPIRED | EXPIRY IN ...2 PAST_DATE )",
         unless="NEGATION ...1 EXPIRED|EXPIRY | AS EXPIRED", means="MONTH",
         it="Le serie già scadute e regolate non compaiono più",
         en="Series that have expired and settled no longer appear"),
    Rule("adjusted series live on", "TRADED|LISTED ...2 UNTIL ...3 EXPIRY", unless="NOT|ONLY|OLD", means="",
         it="Le serie rettificate restano negoziabili fino alla naturale scadenza",
         en="Adjusted series remain tradable until their expiry"),
    Rule("the clearing house's own business",
         "CLEARING_HOUSE ...12 INFORM|PUBLISHED|NOTICE|AS_USUAL|ADJUSTMENT|CONTINUE",
         unless="POSITION|CONTRACT|CALL_OR_PUT ...3 NUMBER", means="",
         it="La controparte centrale ha coordinato le attività per la rettifica",
         en="The clearing house has coordinated its work on the adjustment"),
    Rule("a word to members", "REMINDED | MEMBERS ...8 INFORM | NO|NOT ...4 ACTION", means=_OF_PROSE,
         it="Gli operatori sono invitati ad avvertire la propria rete della rettifica in arrivo",
         en="Members are urged to rehearse the adjustment promptly in house"),
    Rule("systems and data", "SYSTEMS", means=f"{_OF_PROSE}|OPEN_INTEREST|REPLACED",
         it="Le anagrafiche delle serie saranno caricate nottetempo dal gestore",
         en="Reference data of the series is loaded overnight"),
    Rule("orders", "ORDERS", unless=f"{_TERM}|POSITION|EXERCISE", means=f"CANCELLED|{_OF_PROSE}",
         it="Il sistema respinge le proposte sui codici non più attivi",
         en="Orders in series that are no longer active are rejected"),
    Rule("a disclaimer", "DISCLAIMER", means=_OF_PROSE,
         it="In caso di discordanza sulla rettifica fa fede il testo italiano",
         en="This account of the adjustment is a translation only"),
    Rule("the purpose of adjusting",
         "ADJUSTMENT|METHOD|K|SUFFIX|LETTER|CODE ...8 PURPOSE | PURPOSE ...4 ADJUSTMENT|VALUE",
         means=f"{_NO_CHANGE}|EVENT|ONLY",
         it="La rettifica mira a preservare il valore delle posizioni",
         en="The adjustment aims to preserve the value of positions"),
    Rule("an example", "EXAMPLE", means="NUMBER|MONEY|EQUATION|MULTIPLIED|DIVIDED|ONLY|LETTER|CALL_OR_PUT",
         it="Ad esempio, lo strike 0,084 diventa 2,1", en="For example, a strike of 0.084 becomes 2.1"),
    Rule("a condition on the company", "CONDITION", unless="TERM_OF_A_CONTRACT|SHARE_PRICE",
         means="CONDITION|NUMBER|ONLY|EXCEEDING|PERCENT",
         it="La rettifica è subordinata all'iscrizione dell'atto, attesa per il 9 marzo 2022",
         en="The adjustment is subject to the filing, expected on 9 March 2022"),
    Rule("what follows if a condition fails", "^ ...3 OTHERWISE ...3 ADJUSTMENT ...1 NOT ...1 TAKE_PLACE|DONE $",
         means="OTHERWISE|IF",
         it="In caso contrario la rettifica non avrà luogo", en="Otherwise the adjustment will not take place"),
    Rule("what is over", "PAST|PAID|DETACH|PAID_ALREADY ...6 PAST_DATE", unless=f"{_TERM}|SAME|FURTHER|SETTLED",
         means="MONEY|EVENT",
         it="Il dividendo di 0,18 euro, staccato il 18 gennaio 2021, non ha dato luogo a rettifica",
         en="The dividend of 0.18 euro paid on 18 January 2021 led to no adjustment"),
    Rule("what the notice replaces", "AMENDS ...3 NOTICE", means="CANCELLED|REPLACED|NUMBER|MONEY",
         it="Annulla e sostituisce l'Avviso n. 12, che dava un lotto di 200",
         en="This cancels and replaces Notice no. 12, which gave a lot of 200"),
    Rule("how the contracts are closed out", "ANY", event="close_out",
         unless="EXCEPT|EXCLUDED|UNAFFECTED|LIMITED|KIND_OF_SERIES|REPLACED|ELECTION"
         " | ONLY ...2 SERIES|EXPIRY|OPTION|FUTURE", means="GRAVE_SIGN",
         it="Le posizioni sono liquidate in contanti con un modello a 100 passi",
         en="Positions are settled in cash, and no shares are delivered"),
    Rule("the figures that K was worked out from",
         "SHARE_PRICE|PRICE|CLOSING_PRICE|DIVIDEND|CASH|FORMULA_SYMBOL|RATIO|TERMS|OFFER | SHARE|NAME ...3 CLOSE",
         kind="coefficient", unless="SERIES|EXPIRY|POSITION|STRIKE", means="MONEY|NUMBER|CASH|EVENT|ARITHMETIC",
         it="Il coefficiente tiene conto di un prezzo cum di 7,84 euro",
         en="The coefficient rests on a dividend of 0.45 euro"),
)  # fmt: skip
