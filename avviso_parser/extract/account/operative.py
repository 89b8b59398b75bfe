"""Words that are harmless apart and operative together. No kind of routine covers a sentence that has them."""

from avviso_parser.extract.tokens.rules import Rule

_OF_OTHERS = (
    "OTHER_NAME|OTHER_CONTRACT|BENEFICIARY|INDEX|ALREADY|STANDARD|NEW_LISTING | OTHER UNDERLYING|SHARE|ISSUER"
    " | NEW SERIES"
)

OPERATIVE = (
    Rule("series or terms are not adjusted",
         "(<! ROUTINE_SUBJECT ...3 ) SERIES|CONTRACT|DERIVATIVE|EXPIRY|POSITION|LOT|STRIKE|CLOSING_PRICE"
         " ...6-ROUTINE_SUBJECT AUX? NOT BE|AUX|SUBJECT{0,2} OF|TO? ADJUSTED|ADJUSTMENT|ROUNDED|CONCERN (! ON|TO?"
         " RIGHTS ) | ADJUSTMENT|K AUX? NOT BE? APPLY|CONCERN ...3-ROUTINE_SUBJECT"
         " SERIES|CONTRACT|DERIVATIVE|EXPIRY|POSITION|LOT|A_PRICE (! ROUTINE_SUBJECT )", unless=_OF_OTHERS,
         it="Le serie pubblicate ieri non saranno rettificate",
         en="The adjustment does not apply to the series published yesterday"),
    Rule("a term stays as it is",
         "(<! ROUTINE_SUBJECT ...4 ) LOT|STRIKE|CLOSING_PRICE ...2-ROUTINE_SUBJECT ( UNCHANGED|UNAFFECTED"
         " | NOT ...2 CHANGE )", unless=_OF_OTHERS,
         it="Il lotto resta invariato, come pubblicato", en="The strikes are unchanged, as published"),
    Rule("a term is moved",
         "STRIKE|CLOSING_PRICE|LOT BE ( INFORM|ADDED ) | TO|IN LOT ...4 BE ADDED | BE ADDED TO LOT"
         " | TO LOT ...2 DIFFERENT",
         it="I prezzi di esercizio saranno aggiornati ogni giorno", en="The free shares will be added to the lot"),
    Rule("what is still to be settled",
         "NOT ...1 YET ...1 SETTLED|DELIVERY | EXERCISE ...6 ( BE ALL? | ALL IN? ) SETTLED",
         it="Gli esercizi non ancora regolati, come pubblicato, decadono",
         en="As published, exercises will be settled on Wednesday"),
    Rule("positions are closed or moved",
         "POSITION ...8-NEGATION|COMMA BE CLOSED|SETTLED|CANCELLED|CLOSE_OUT"
         " | SIDE ...10-COMMA BE CLOSED|SETTLED|CLOSE_OUT | STANDARD SERIES ...4 POSITION"
         " | POSITION ...5 NEW? ( STANDARD SERIES | SERIES STANDARD )", unless="NEGATION ...3 POSITION",
         it="Si invita a ricordare che le posizioni sono liquidate", en="Please note that positions will be closed"),
    # The look-ahead keeps the verb out of the match, since the reading of the orders has taken it.
    Rule("positions go with the orders",
         "(<= ORDERS AND ) POSITION (= BE CANCELLED ) | POSITION (= AND ORDERS BE CANCELLED )",
         it="Gli ordini e le posizioni saranno cancellati", en="Positions and orders will be deleted"),
    Rule("the number of contracts changes",
         "CONTRACT_COUNT ...2-NEGATION BE CHANGE|ADJUSTED|REDUCED"
         " | (<! NEGATION ...2 ) BE CHANGE|ADJUSTED CONTRACT_COUNT | FURTHER ( CONTRACT|DERIVATIVE ) ...6 GIVEN"
         " | CONTRACT|DERIVATIVE FURTHER GIVEN | GIVEN ONE? FURTHER CONTRACT|DERIVATIVE",
         it="Sarà modificato il numero dei contratti", en="A further option will be allocated"),
    Rule("rights in what is delivered",
         "RIGHTS ...12-NEGATION UNDERLYING | DELIVERY|UNDERLYING|LOT ...8-NEGATION AND|WITH|TOGETHER ...2 RIGHTS"
         " | (<= SHARE EX? AND ) NUMBER RIGHTS|RIGHTS_ISSUE",
         it="I diritti, negoziabili in borsa, fanno parte del sottostante",
         en="Each contract covers 1,000 shares and 1,000 rights"),
    Rule("series count as expired",
         "SERIES|CONTRACT|DERIVATIVE ...10 AS|TO|PLAIN AUX? EXPIRED IN|ON|AT BEFORE|EARLIER|SESSION",
         it="Le opzioni si considerano scadute nella seduta precedente",
         en="The options are deemed to have expired in the previous session"),
    Rule("K is worked out again", "K ...4 BE ( REDONE | CALCULATED|SET AGAIN )",
         it="Dopo l'asta il coefficiente sarà rideterminato",
         en="After the auction the coefficient will be worked out afresh"),
    Rule("something comes with the shares", "EACH|SHARE COMMA? BE? ACCOMPANIED BY|FROM|WITH",
         unless="^ -BOOKED{0,250} $",
         it="Il lotto ha azioni, ciascuna accompagnata da un certificato",
         en="The lot has shares, each accompanied by a certificate"),
    Rule("K for each expiry", "K ...4 FOR? EACH EXPIRY | EACH EXPIRY ...3 K",
         it="Il coefficiente è determinato per ciascuna scadenza", en="Each expiry has a coefficient"),
    Rule("one contract type after the other", "DERIVATIVE ...6 SESSION|DAY|WEEK AFTER|BEFORE THAT OF DERIVATIVE",
         it="La rettifica dei futures avviene una seduta dopo quella delle opzioni",
         en="The adjustment of futures comes one session after that of the options"),
    Rule("the contracts of one month", "CONTRACT|DERIVATIVE OF MONTH|PAST_DATE | MONTH|PAST_DATE CONTRACT|DERIVATIVE",
         unless=f"{_OF_OTHERS} | EXAMPLE|EXPIRED",
         it="Da calendario i contratti di dicembre finiscono prima", en="The calendar ends the December contracts"),
    Rule("expiries by their order",
         "EXPIRY ...14 FROM|START WITH? SECOND|THIRD_TIME (= $ | COMMA|EXPIRY ) | SECOND|THIRD_TIME EXPIRY",
         it="Le scadenze quotate, a partire dalla seconda", en="The listed expiries, beginning with the second"),
    Rule("some stay on the old terms",
         "POSITION|SERIES|CONTRACT ...12 CONTINUE|REMAIN|KEEP|SETTLED ...2 ( OLD TERMS|FEATURES"
         " | TERMS|FEATURES OLD )", unless="OTHER_NAME|OTHER_CONTRACT|BENEFICIARY|INDEX|UNTIL",
         it="Le posizioni in garanzia proseguono alle condizioni originarie",
         en="Positions held as collateral continue on the original terms"),
    Rule("rounding that takes a side", "(<= ROUNDED|DECIMAL ...12 ) IN_FAVOUR ...4 HOLDER|SIDE|POSITION",
         it="Il prezzo è arrotondato a favore del portatore", en="Prices are rounded in favour of the holder"),
    Rule("only where they settle so",
         "COMMA WHERE|IF ...5-COMMA|SYMBOL|FORMULA_SYMBOL DELIVERY|SETTLED ...4-COMMA COMMA ...2 TERM_ADJUSTED",
         it="Si rettifica il prezzo e, dove è prevista la consegna, il lotto",
         en="The price changes and, where shares are delivered, the lot"),
    Rule("the adjustment reaches further contracts", "(<! NEGATION ...2 ) CHANGE|APPLY FURTHER? TO OTHER_CONTRACT",
         unless="NEGATION|SEPARATE|NOTICE",
         it="La misura si estende ai futures sui dividendi", en="The measure extends to dividend futures"),
    Rule("prices in another unit", "A_PRICE ...6 EXPRESSED IN CENTS",
         it="I prezzi saranno espressi in centesimi di euro", en="Prices will be expressed in euro cents"),
    Rule("K counts as one", "K BE PLAIN EQUAL|AS|TO ONE|WHOLE|UNITY (= $ | COMMA )",
         it="Il coefficiente si considera pari all'unità", en="The coefficient is deemed equal to one"),
    Rule("one type of contract becomes another",
         "(<= OPTION BE CONVERSION|REPLACED|BECOME IN|BY|WITH? ) FUTURE $"
         " | (<= OPTION BE CONVERSION|REPLACED|BECOME IN|BY|WITH? FUTURE ) OF|WITH",
         it="Le opzioni saranno convertite in futures di pari scadenza", en="Options will be converted into futures"),
    Rule("one term after the other", "TERM_ADJUSTED BE ...3 SESSION|DAY|WEEK AFTER|BEFORE THAT? OF? A_PRICE|LOT",
         it="Il lotto sarà adeguato una settimana dopo i prezzi",
         en="The lot will be adapted a week after the prices"),
    Rule("no early exercise for a while",
         "(<= EARLY_EXERCISE ...3 SUSPENDED FOR ) WHOLE|ALL ...1 ANOTHER_DAY|OFFER|WEEK",
         it="L'esercizio anticipato resterà sospeso per l'intero periodo di offerta",
         en="Early exercise will remain suspended for the whole offer period"),
    Rule("something is added to a price", "BE ADDED TO ...2 A_PRICE | TO A_PRICE ...4 BE ADDED|AMOUNT",
         unless="SUBSCRIBE|PREMIUM",
         it="Al prezzo rettificato si somma il costo di finanziamento", en="The carry is added to the adjusted price"),
    Rule("series in which positions are held", "(<= SERIES|EXPIRY ...10 IN|ON|FOR WHICH ...2 ) POSITION",
         unless="REGARDLESS|OR|PUBLISHED",
         it="Le serie sulle quali vi sono posizioni", en="All series in which positions are held"),
    Rule("series with open interest", "(<= SERIES|EXPIRY|THAT ...10-COMMA ) (<! OF|ON|IN|FOR ) OPEN_INTEREST",
         unless="REGARDLESS|PUBLISHED|SYSTEMS|UNCHANGED|SAME|INCLUDED"
         " | OR|AND NO? OPEN_INTEREST | OPEN_INTEREST OR|AND",
         it="Le serie che presentano posizioni aperte", en="The series having open interest"),
    Rule("another day for one contract type", "(<= DATE ...6 ) DATE (= FOR DERIVATIVE )", unless="NOTICE",
         it="Il 12 marzo 2021 (19 marzo per i futures)", en="On 12 March 2021 (19 March for futures)"),
    Rule("K is not final", "PROVISIONAL (= VALUE? OF? K ) | (<= K ...2-NEGATION ) PROVISIONAL",
         it="Coefficiente provvisorio: 0,781250", en="The provisional coefficient is 0.781250"),
    Rule("calls or puts are left out",
         "(<! NEGATION ...2 ) EXCEPT|EXCLUDED FOR? OPTION|SERIES? CALL_OR_PUT (! AND|OR )",
         it="Sono escluse le put", en="All series, except for puts"),
    Rule("the other series go", "OTHER SERIES|EXPIRY ...2-NEGATION BE CANCELLED|CLOSED",
         it="Le restanti serie saranno rimosse", en="The remaining series will be removed"),
    Rule("positions are multiplied",
         "POSITION ...3-NEGATION|TERM_ADJUSTED|VALUE BE DOUBLED|MULTIPLIED|DIVIDED", unless="VALUE|MARGINS|NEGATION",
         it="Le posizioni aperte saranno raddoppiate", en="Open positions will be multiplied by five"),
    Rule("so many contracts for each",
         "(<= EACH OLD? CONTRACT|DERIVATIVE ...5-LOT|A_SIZE|REPRESENT ) COUNT (= BE | COMMA EACH"
         " | CONTRACT|DERIVATIVE )",
         it="Per ogni future ne sono registrati 4, ciascuno su 100 azioni", en="For every future, 4 are recorded"),
    Rule("one contract type keeps its figure",
         "REMAIN|KEEP THAT OF DERIVATIVE | THAT OF DERIVATIVE ...2 REMAIN|KEEP"
         " | DERIVATIVE KEEP OWN? OLD? A_SIZE|LOT|A_PRICE", rows=("lot", "prices"),
         it="Lotto: per le opzioni, restando quello dei futures", en="Lot: for options; that of futures remains"),
    Rule("exercises are delivered on another day", "EXERCISE ...10 BE DELIVERY ...5 ONLY|POSTPONED|LATER",
         it="Le azioni degli esercizi saranno consegnate soltanto quando disponibili",
         en="Shares due on exercises will be delivered only when available"),
    Rule("series end with others", "SERIES|CONTRACT|EXPIRY ...14 CLOSE|EXPIRY|EXPIRED TOGETHER",
         it="Le serie più lunghe giungeranno a termine insieme alle altre",
         en="Longer series will come to an end together with the others"),
    Rule("a term is first taken back",
         "(<= LOT|A_PRICE ...10 ) TO PORTION|VALUE|A_SIZE OLD"
         " | (<= LOT|A_PRICE ...10 ) TO OWN? OLD PORTION|VALUE|A_SIZE", unless="RATIO|EQUAL|DIVIDED ...2 TO",
         it="Il lotto è prima ricondotto alla misura originaria", en="The lot is first restored to its original size"),
    Rule("another price in some cases", "A_PRICE COMMA? OR THAT|TRADED|LISTED ...3 IF|WHERE",
         it="Il prezzo di chiusura, o quello di conclusione se più recente, è moltiplicato per K",
         en="The closing price, or the traded price where later, is multiplied by K"),
    Rule("contracts that settle one way", "DERIVATIVE ...2 WITH|TO DELIVERY | PLAIN DELIVERY ...1 DERIVATIVE",
         rows=("series",), unless="CASH",
         it="Serie rettificate: i futures con consegna fisica",
         en="Adjusted series: the physically delivered futures"),
    Rule("some series only",
         "ONLY ...2-PURPOSE (! SERIES STANDARD|ADJUSTED|CONCERN"
         " | SERIES ON SAVINGS ) (<! STANDARD|ADJUSTED|CONCERN ) SERIES|EXPIRY|CALL_OR_PUT|POSITION"
         " | ^ THAT WHICH (! ...20 PUBLISHED|LETTER ) | KIND_OF_SERIES SERIES|DERIVATIVE"
         " | SERIES|DERIVATIVE KIND_OF_SERIES | CALL_OR_PUT ...4 KIND_OF_SERIES"
         " | MEMBERS|MARKET_RULES ...4 EACH CONTRACT", unless="NEW ...8 SERIES | INCLUDED ...1 KIND_OF_SERIES",
         it="Sono pubblicate e rettificate le sole serie call", en="The weekly options are published apart"),
)  # fmt: skip
