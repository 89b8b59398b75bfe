"""Phrases that have a grave sign in them and change nothing. Each takes its own tokens, and no others of its clause."""

from avviso_parser.extract.tokens.rules import Rule

_NO_CHANGE = "( REMAIN|BE? UNCHANGED|UNAFFECTED | AUX? NOT|NO ...2 CHANGE|CONCERN|UNDERGO | UNDERGO NO CHANGE )"

HARMLESS = (
    Rule("a number that is part of a citation", "PARAGRAPH|COUPON DIGITS ( AND|COMMA DIGITS )?",
         it="Ai sensi dell'art. 2445 si stacca la cedola n. 34 sui contratti",
         en="Under article 2445 the contracts change"),
    Rule("the adjusted series alone",
         "ONLY SERIES|CONTRACT ADJUSTED|CONCERN | ONLY ADJUSTED|CONCERN SERIES|CONTRACT"
         " | ADJUSTED|CONCERN SERIES|CONTRACT ONLY", unless="EXPIRY",
         it="Nuovo ISIN per le sole serie rettificate", en="A new ISIN for the adjusted series only"),
    Rule("all of them",
         "ALL|EACH EXPIRY | UNTIL ...3 DATE INCLUDED | UNTIL INCLUDED (= SESSION )"
         " | CALL_OR_PUT SERIES|OPTION? AND TO|FOR? SERIES|OPTION? CALL_OR_PUT | NO EXCEPT"
         " | WITH OR NO|OPEN_INTEREST OPEN_INTEREST? | INCLUDED OPTION|SERIES|EXPIRY? KIND_OF_SERIES"
         " | REGARDLESS OF? ...3 EXPIRY|OPEN_INTEREST",
         it="Tutte le serie, senza eccezioni", en="All series, with or without open interest"),
    Rule("however they settle", "DELIVERY ...1 AND ...3 CASH SETTLED? | CASH SETTLED? AND ...3 DELIVERY",
         rows=("contracts", "series"),
         it="Contratti: futures con consegna fisica e per contanti",
         en="Contracts: futures, physically delivered and cash settled"),
    Rule("the purpose of the adjustment",
         "( FOR|TO ANY UNCHANGED | SO_THAT ) VALUE ...2 POSITION|CONTRACT ( NOT ...2 CONCERN|CHANGE )?"
         " | VALUE ...3 POSITION|CONTRACT UNCHANGED",
         it="Per lasciare invariato il valore delle posizioni si rettificano i contratti",
         en="The contracts are adjusted to leave the value of positions unchanged"),
    Rule("only the extraordinary part counts",
         "ONLY PORTION|DIVIDEND? EXTRAORDINARY | EXTRAORDINARY PORTION|DIVIDEND ONLY", event="extraordinary_dividend",
         it="La rettifica considera la sola componente straordinaria", en="Only the special part is adjusted for"),
    Rule("old shares give way to new ones",
         "SHARE|NAME ...6-TERM_OF_A_CONTRACT REPLACED|CANCELLED (= ...6 NUMBER|EQUALS|EQUATION )"
         " | AGAINST EACH SHARE", unless="SERIES|POSITION|EXPIRY",
         it="Ogni azione sottostante i contratti è un'azione sostituita da 5 azioni",
         en="For the contracts, each share is replaced by 5 shares"),
    Rule("K in words",
         "SHARE_PRICE ...1 DIVIDED BY? SHARE_PRICE | ( OLD SHARE | SHARE OLD ) DIVIDED ...3 NEW"
         " | (<= K|K_EQUATION ...8 ) SHARE OLD? DIVIDED BY? SHARE|CLASS"
         " | (<= K ...12 ) INVERSE OF CONVERSION? RATIO",
         it="Il coefficiente è l'inverso del rapporto di cambio", en="K is the old shares divided by the new shares"),
    Rule("K follows from the ratio",
         "(<= K ...3 ) ( ONLY ON? RATIO | RATIO ONLY | NOT PENDING (= ...2 PRICE|SHARE_PRICE|PLAIN ) )",
         it="Il coefficiente dipende dal solo rapporto", en="The factor does not depend on market prices"),
    Rule("the new figure in place of the old", "(<= NUMBER SHARE? COMMA? ) INSTEAD OF? OLD? (= NUMBER )",
         it="Il lotto è di 625 azioni anziché 500", en="The lot is 625 shares rather than 500"),
    Rule("the discount of an offer", "DISCOUNT OF NUMBER PERCENT | NUMBER PERCENT DISCOUNT", event="rights_issue",
         unless="K|STRIKE|LOT",
         it="Prezzo con uno sconto del 24,7%", en="A price at a 24.7% discount"),
    Rule("fractions are rounded", "FRACTION (= BE ROUNDED TO NEAREST|WHOLE )",
         it="Le frazioni di lotto: le frazioni sono arrotondate all'intero",
         en="For the lot, fractions are rounded to the nearest share"),
    Rule("the dividend's K in words",
         "ARITHMETIC (= EXTRAORDINARY? DIVIDEND EXTRAORDINARY? FROM|TO SHARE_PRICE )"
         " | (<= SHARE_PRICE ...3 ) DIVIDED (= ...4 PRICE|SHARE_PRICE )", event="extraordinary_dividend",
         it="K si ricava sottraendo il dividendo dal prezzo cum",
         en="K is found by subtracting the dividend from the cum price and dividing by that price"),
    Rule("the ex price in words", "AVERAGE COMMA? ARITHMETIC | ARITHMETIC AVERAGE", event="rights_issue",
         unless="^ -SUBSCRIBE{0,250} $",
         it="Pex è la media ponderata del prezzo cum e del prezzo di sottoscrizione",
         en="Pex is the weighted average of the cum price and the subscription price"),
    Rule("a price gives way to its formula", "REPLACED|BECOME|CHANGE BY|WITH? (= ...2 EQUATION | OWN? PLAIN BY K )",
         it="Ogni strike è sostituito da Eex = Ecum × K", en="Each strike is replaced by Eex = Ecum × K"),
    Rule("nothing is left out", "NO SERIES|EXPIRY|CONTRACT BE EXCLUDED | NO|NOT ...2 EXCEPT",
         it="Nessuna scadenza è esclusa", en="No expiry is excluded"),
    Rule("K as a fraction", "(<= K ...4 RATIO ) NUMBER OVER|DIVIDED NUMBER (= ...10 EQUAL|BE|COMES_TO FIGURE )",
         it="K, dato dal rapporto 10/11, è pari a 0,909091", en="K, given by the ratio 10/11, equals 0.909091"),
    Rule("positions go to the adjusted series",
         "POSITION ...3-NOT TRANSFERRED ...2 TO|ON|IN ( SERIES|CONTRACT ADJUSTED | ADJUSTED SERIES|CONTRACT )",
         it="Le posizioni sono trasferite sulle serie rettificate",
         en="Positions are transferred to the adjusted series"),
    Rule("the underlying stays", f"UNDERLYING {_NO_CHANGE}", unless="MERGER|CONVERSION|LOT|A_SIZE",
         it="Il sottostante resta invariato", en="The underlying does not change"),
    Rule("the number of contracts stays",
         f"STYLE|OPEN_INTEREST ...4-LOT|A_PRICE {_NO_CHANGE} | NO CHANGE ...2 STYLE|OPEN_INTEREST",
         unless="SERIES|EXPIRY WITH",
         it="Il numero dei contratti non cambia", en="The open interest is unchanged"),
    Rule("an earlier adjustment", "(<= LETTER ...12 ) ADJUSTED|ADJUSTMENT ...4 EVENT|MONTH", unless="EXPIRY",
         it='Una "Y" per le serie rettificate a maggio', en='A "Y" for the series adjusted for the reverse split'),
    Rule("the day is not yet known", "NOT BE? YET SET|ANNOUNCED",
         it="La data della rettifica non è ancora fissata", en="The date of the adjustment is not yet set"),
)  # fmt: skip
