"""The sentences that say what a later notice does to the event."""

from avviso_parser.extract.tokens.rules import Rule

_IT = "ADJUSTMENT|TRANSACTION|EVENT|DIVIDEND|OFFER|DISTRIBUTION|ASSIGNMENT|DETACH"
# Once one of these is named, the verb may be its own.
_SOMETHING_ELSE = "ORDERS|EARLY_EXERCISE|MARKET_RULES|MARGINS|SYSTEMS|TRIAL|MEETING|PUBLISHED|K|NEGATION|PAYMENT"
_THE_EVENT = f"(<! CLOSE|DAY|SYSTEMS|TRIAL|K|PAYMENT OF ) {_IT} ...40-{_SOMETHING_ELSE}"
# What would happen if a condition failed has not happened.
_SUPPOSED = "IF|SHOULD|OTHERWISE|TRIAL"

WITHDRAWS = Rule(
    "the notice is withdrawn",
    f"NOTICE ...12-{_SOMETHING_ELSE} BE|REMAIN -NEGATION|COMMA{{0,3}} CANCELLED|VOID (! AND REPLACED )"
    " | DISREGARDED NOTICE", unless=f"{_SUPPOSED}|POSTPONED|REPLACED", means="cancels",
    it="L'Avviso n. 12 è da ritenersi nullo", en="Please disregard Notice no. 12",
)  # fmt: skip

CALLED_OFF = (
    Rule("it is cancelled",
         f"{_THE_EVENT} ( BE CANCELLED|VOID | REMAIN VOID"
         " | NOT AUX|BE|PLUS{0,2} TAKE_PLACE|PROCEED|DONE (! TO|ON|AT|IN|BEFORE|UNTIL ) )",
         unless=f"{_SUPPOSED}|POSTPONED", means="cancels",
         it="L'intervento sulle opzioni è annullato", en="The adjustment of the options will not take place"),
    Rule("its cancellation",
         f"(<! NEGATION ...4 ) CANCELLED|VOID OF|TO? OWN|EXTRAORDINARY? {_IT} (! ...2 NOTICE )"
         f" | NOT BE|AUX{{0,2}} PROCEED TO|WITH|PLAIN? {_IT}", unless=f"{_SUPPOSED}|POSTPONED", means="cancels",
         it="La società ha revocato il raggruppamento", en="Cancellation of the adjustment"),
    WITHDRAWS,
    Rule("what was laid down is void", f"DERIVATIVE|CONTRACT ...10-{_SOMETHING_ELSE} VOID $",
         unless=f"{_SUPPOSED}|POSTPONED|ORDERS", means="cancels",
         it="Le disposizioni sulle opzioni restano senza effetto", en="The provisions on the options are void"),
    Rule("the condition has failed",
         "PROVISO ...16-COMMA NOT BE|AUX{0,3} MET|MET_ALREADY | NOT BE|AUX{0,3} MET|MET_ALREADY ...2 PROVISO",
         unless=f"{_SUPPOSED}|YET", means="cancels",
         it="La condizione non si è avverata", en="The condition has not been met"),
    Rule("it is put off", f"{_THE_EVENT} BE|AUX ...2-NEGATION ( POSTPONED | SUSPENDED )", unless=_SUPPOSED,
         means="postpones",
         it="L'intervento sui futures è rinviato", en="The reverse split has been put off"),
    Rule("its postponement",
         f"(<! NEGATION ...4 ) POSTPONED|POSTPONEMENT|SUSPENDED OF? OWN|EXTRAORDINARY|DAY? OF? {_IT}",
         unless=_SUPPOSED, means="postpones",
         it="La società ha differito il raggruppamento", en="Postponement of the adjustment"),
    Rule("it is held off", f"(<! NEGATION ...2 ) HOLDS_OFF ...8 {_IT} | {_THE_EVENT} HOLDS_OFF", unless=_SUPPOSED,
         means="postpones",
         it="Borsa Italiana soprassiede all'intervento", en="The adjustment is on hold"),
    Rule("it is brought forward", f"{_THE_EVENT} BE ...2-NEGATION BROUGHT_FORWARD", unless=_SUPPOSED,
         means="postpones",
         it="La rettifica è anticipata", en="The adjustment is brought forward"),
    Rule("its day is open",
         "COLON TO_BE_DEFINED $ | TO|UNTIL DAY TO_BE_DEFINED | NEW DAY ...6-DATE|PAYMENT WILL_BE ...1 ANNOUNCED|SET",
         unless=_SUPPOSED, means="postpones",
         it="Data di efficacia: da definire", en="Effective date: to be announced"),
)  # fmt: skip

CORRECTS = Rule(
    "it corrects the earlier notice",
    "CORRECTION|MISPRINT|APOLOGY | AMENDS|ADJUSTMENT|CHANGE|REVISION OF|TO? ( WHAT ...3 )? NOTICE"
    " | PARTLY AMENDS|ADJUSTMENT|CHANGE|REVISION | AMENDS|ADJUSTMENT|CHANGE PARTLY",
    it="A parziale rettifica dell'Avviso n. 12", en="In partial amendment of Notice no. 12",
)  # fmt: skip

RESTATED = Rule(
    "a figure is set anew",
    "BE REDONE|CHANGE|REDUCED IN|TO|AT MONEY|NUMBER | NOT NUMBER|MONEY ...12 BUT|INSTEAD NUMBER|MONEY"
    " | REDONE ...8 MONEY | READ_AS EQUAL|AS|BE MONEY|NUMBER",
    it="Il dividendo è rideterminato in 1,15 euro", en="The dividend is increased to 1.15 euro",
)  # fmt: skip

REPLACES = Rule(
    "it takes the earlier notice's place", "(<! PARTLY ...2 ) REPLACED ...4-PARTLY NOTICE",
    it="Annulla e sostituisce l'Avviso n. 12", en="This cancels and replaces Notice no. 12",
)  # fmt: skip

CONFIRMS = (
    Rule("the condition is met",
         "(<! NOT ) MET_ALREADY|LIFTED | PROVISO ...20-NEGATION BE ...2-NEGATION MET"
         " | (<! NEGATION ...3 ) MET ...2 PROVISO", unless=f"{_SUPPOSED}|WILL_BE MET | WILL_BE MET",
         it="La condizione sospensiva si è avverata", en="The condition has been met"),
    Rule("the step has been taken",
         "^ NAME|MEETING GRANTED | (<! WILL_BE|NEGATION|TO ...2 ) BE|AUX (<! WILL_BE ) ...2-NEGATION GRANTED",
         unless=_SUPPOSED,
         it="L'atto di fusione è stato iscritto", en="The meeting has approved the dividend"),
)  # fmt: skip

GOES_AHEAD = Rule(
    "it goes ahead as it stands",
    "CONFIRMED|REMINDER|PROCEED | DAY|EFFECT ...4 REMAIN ...3 DATE"
    " | AS ALREADY? SET|ANNOUNCED|DESCRIBED|PUBLISHED | ADJUSTMENT ...12 TAKE_PLACE|DONE | NOTHING ...3 NEEDED"
    " | NO ...3 NEEDED",
    it="L'intervento è confermato", en="The adjustment goes ahead as planned",
)  # fmt: skip

_LISTED_THING = "SERIES|EXPIRY|STRIKE"
SIDE_MATTERS = (
    Rule("trading rules and margins", "(! HOLIDAY ) MARKET_RULES|MARGINS",
         it="Obblighi dei market maker", en="Margin parameters"),
    Rule("a test", "TRIAL",
         it="Sessione di prova", en="Simulation rescheduled"),
    Rule("new series",
         f"NEW|STANDARD|FURTHER|FOLLOWING STANDARD? {_LISTED_THING}"
         f" | {_LISTED_THING} STANDARD|NEW_LISTING|FURTHER | LAUNCH|SUPPLEMENTS|ADDED OF? {_LISTED_THING}"
         " | STRIKE AND EXPIRY | NEW_LISTING",
         it="Introduzione di nuovi strike", en="Additional expiries"),
    Rule("lists and codes",
         "SYSTEMS ...8 ISIN|CODE|SERIES|PUBLISHED|ADDRESS | ISIN|CODE|SERIES ...8 SYSTEMS|PUBLISHED|ADDRESS"
         " | SYSTEMS ...24-ADDRESS ADDRESS | ^ -LETTER|SUFFIX{0,20} NEW ISIN|CODE{1,2} $",
         it="Elenco dei nuovi codici ISIN", en="The new ISINs can be downloaded"),
    Rule("the day without early exercise", "SUSPENDED OF? EARLY_EXERCISE | REMINDER ...30 EARLY_EXERCISE",
         unless="POSTPONED|INSTEAD|ADJUSTMENT",
         it="Sospensione dell'esercizio anticipato", en="Suspension of early exercise"),
    Rule("orders", "ORDERS", unless="ADJUSTMENT|REMAIN|KEEP|SURVIVE|NEGATION",
         it="Gli ordini andranno reinseriti", en="Cancellation of orders"),
    Rule("contacts", "CONTACT ...12 ADDRESS|DIGITS | ^ ...6 ADDRESS $",
         it="Per informazioni: idem@example.org", en="Questions: idem@example.org"),
)  # fmt: skip
