"""Phrases that have a grave sign in them and change nothing. Each takes its own tokens, and no others of its clause."""

from avviso_parser.extract.tokens.rules import Rule

_NO_CHANGE = "( REMAIN|BE? UNCHANGED|UNAFFECTED | NOT|NO ...2 CHANGE|CONCERN|UNDERGO | UNDERGO NO CHANGE )"

HARMLESS = (
    Rule("a number that is part of a citation", "PARAGRAPH|COUPON DIGITS ( AND|COMMA DIGITS )?",
         it="Ai sensi dell'art. 2445 si stacca la cedola n. 34 sui contratti", en="Under article 2445 the contracts change"),
    Rule("the adjusted series alone", "ONLY SERIES|CONTRACT ADJUSTED|CONCERN | ONLY ADJUSTED|CONCERN SERIES|CONTRACT | ADJUSTED|CONCERN SERIES|CONTRACT ONLY",
         unless="EXPIRY", it="Nuovo ISIN per le sole serie rettificate", en="A new ISIN for the adjusted series only"),
    Rule("all of them", "NO EXCEPT | WITH OR NO|OPEN_INTEREST OPEN_INTEREST? | CALL_OR_PUT AND CALL_OR_PUT | INCLUDED OPTION|SERIES|EXPIRY? KIND_OF_SERIES"
         " | REGARDLESS OF? ...3 EXPIRY|OPEN_INTEREST",
         it="Tutte le serie, senza eccezioni", en="All series, with or without open interest"),
    Rule("however they settle", "DELIVERY ...1 AND ...3 CASH SETTLED? | CASH SETTLED? AND ...3 DELIVERY", rows=("contracts", "series"),
         it="Contratti: futures con consegna fisica e per contanti", en="Contracts: futures, physically delivered and cash settled"),
    Rule("the purpose of the adjustment",
         "( FOR|TO ANY UNCHANGED | SO_THAT ) VALUE ...2 POSITION|CONTRACT ( NOT ...2 CONCERN|CHANGE )? | VALUE ...3 POSITION|CONTRACT UNCHANGED",
         it="Per lasciare invariato il valore delle posizioni si rettificano i contratti",
         en="The contracts are adjusted to leave the value of positions unchanged"),
    Rule("only the extraordinary part counts", "ONLY PORTION|DIVIDEND? EXTRAORDINARY | EXTRAORDINARY PORTION|DIVIDEND ONLY | ONLY RATIO|ON", event="extraordinary_dividend",
         it="La rettifica considera la sola componente straordinaria", en="Only the special part is adjusted for"),
    Rule("old shares give way to new ones", "SHARE|NAME ...6-TERM_OF_A_CONTRACT REPLACED|CANCELLED (= ...6 NUMBER|EQUALS|EQUATION ) | AGAINST EACH SHARE",
         unless="SERIES|POSITION|EXPIRY",
         it="Ogni azione sottostante i contratti è un'azione sostituita da 5 azioni",
         en="For the contracts, each share is replaced by 5 shares"),
    Rule("K in words", "SHARE_PRICE ...1 DIVIDED BY? SHARE_PRICE | ( OLD SHARE | SHARE OLD ) DIVIDED ...3 NEW | (<= K ...3 ) INVERSE OF CONVERSION? RATIO",
         it="Il coefficiente è l'inverso del rapporto di cambio", en="K is the old shares divided by the new shares"),
    Rule("the underlying stays", f"UNDERLYING {_NO_CHANGE}", unless="MERGER|CONVERSION|LOT|A_SIZE",
         it="Il sottostante resta invariato", en="The underlying does not change"),
    Rule("the number of contracts stays", f"STYLE|OPEN_INTEREST ...4-LOT|A_PRICE {_NO_CHANGE} | NO CHANGE ...2 STYLE|OPEN_INTEREST", unless="SERIES|EXPIRY WITH",
         it="Il numero dei contratti non cambia", en="The open interest is unchanged"),
    Rule("an earlier adjustment", "(<= LETTER ...12 ) ADJUSTED|ADJUSTMENT ...4 EVENT|MONTH", unless="EXPIRY",
         it='Una "Y" per le serie rettificate a maggio', en='A "Y" for the series adjusted for the reverse split'),
    Rule("the day is not yet known", "NOT BE? YET SET|ANNOUNCED",
         it="La data della rettifica non è ancora fissata", en="The date of the adjustment is not yet set"),
)  # fmt: skip
