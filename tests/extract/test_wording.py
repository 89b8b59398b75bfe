"""Single phrases, each put into an otherwise plain Italian notice."""

import pytest

from avviso_parser import InputError, ReadError, parse, parse_text
from tests.support.corpus import DEMO, codes, differences

COVER = """AVVISO n.7412 11 Marzo 2021 Idem
Mittente del comunicato : Borsa Italiana
Societa' oggetto dell'Avviso : OLIO MAGGIO
Oggetto : IDEM - IMPACT ON STOCK OPTION CONTRACTS
Testo del comunicato
Si veda allegato.
Disposizioni della Borsa
"""
ROWS = {
    "contracts": "CONTRATTI OGGETTO DI RETTIFICA\tContratti di opzione su azioni Olio Maggio.",
    "terms": "TERMINI DELL'OPERAZIONE\tAumento a pagamento del capitale.",
    "date": "DATA DI INTERVENTO DELLA RETTIFICA\tChiusura delle negoziazioni del 12 marzo 2021.",
    "k": "MODALITÀ DI RETTIFICA\tK è arrotondato alla sesta cifra decimale.",
    "price": "RETTIFICA DEI PREZZI DI ESERCIZIO\tEex = Ecum × K. Il prezzo è arrotondato alla quarta cifra decimale.",
    "lot": "RETTIFICA DEL LOTTO\tAex = 500 × 1/K",
    "isin": 'CODICE ISIN\tLe serie avranno un nuovo codice ISIN e una "X" finale.',
}


def notice(cover=COVER, **values):
    rows = [f"{row.split(chr(9))[0]}\t{values[name]}" if name in values else row for name, row in ROWS.items()]
    return cover + "\n".join([*rows, values.get("more", "")]) + "\n"


def ratio(new, old):
    return {"event.new_shares": new, "event.old_shares": old}


def lots(base, adjusted):
    return {"base_lot": base, "adjusted_lot": adjusted}


CUM = "effective.last_cum_date"


@pytest.mark.parametrize(
    ("row", "words", "expected"),
    [
        ("date", "Chiusura del 12/03/2021.", {CUM: "2021-03-12"}),
        ("date", "Chiusura del 12.03.2021.", {CUM: "2021-03-12"}),
        ("date", "Al termine della seduta del 1° ottobre.", {CUM: "2021-10-01", "effective.ex_date": "2021-10-04"}),
        ("date", "Chiusura dell'8 aprile 2021.", {CUM: "2021-04-08"}),
        ("date", "Chiusura del 1° aprile 2021.", {"effective.ex_date": "2021-04-06"}),
        ("date", "Chiusura della seduta precedente il 15 marzo 2021.", {CUM: "2021-03-12"}),
        ("date", "Entro il 30 aprile 2021.", {CUM: None, "effective.not_after": "2021-04-30"}),
        ("terms", "Frazionamento in ragione di dieci azioni nuove per ciascuna azione.", ratio("10", "1")),
        ("terms", "Raggruppamento nel rapporto di n.1 nuova azione ogni n.100 azioni.", ratio("1", "100")),
        ("terms", "Raggruppamento di 20 azioni esistenti per ogni nuova azione.", ratio("1", "20")),
        ("terms", "Raggruppamento nel rapporto 10:1.", ratio("1", "10")),
        ("terms", "Aumento gratuito nel rapporto di 1:10.", ratio(None, None)),
        ("terms", "Aumento a pagamento di 500 azioni al prezzo di 2 euro per ciascuna azione.", ratio(None, None)),
        ("terms", "Dividendo straordinario di €0,35 per azione.", {"event.amount": "0.35"}),
        ("terms", "Dividendo straordinario di due euro per azione.", {"event.amount": "2"}),
        ("terms", "Dividendo straordinario di trentacinque centesimi.", {"event.amount": "0.35"}),
        ("terms", "Dividendo straordinario di un euro e cinquanta centesimi.", {"event.amount": "1.50"}),
        (
            "terms",
            "Dividendo ordinario di 0,30 euro e straordinario di 0,50 euro.",
            {"event.amount": "0.50", "event.ordinary_dividend": "0.30"},
        ),
        (
            "terms",
            "Aumento a pagamento al prezzo di 1 euro oltre a 0,50 euro di sovrapprezzo.",
            {"event.subscription_price": None, "errors": ["unread_clause"]},
        ),
        ("more", "In caso contrario la rettifica non avrà luogo.", {CUM: "2021-03-12"}),
        ("lot", "Aex = 500 × 1/K, senza decimali (parte intera).", {"rounding.lot_rule": "down"}),
        ("lot", "500 / K = 625 azioni.", lots(500, 625)),
        ("lot", "Diviso per K: 625 azioni in luogo di 500.", lots(500, 625)),
        ("lot", "Si divide per K: le 500 azioni diventano 625.", lots(500, 625)),
        ("lot", "Le 500 azioni sono divise per K, e saranno quindi 625 azioni.", lots(500, 625)),
        ("lot", "Lotto = 625, da 500.", lots(500, 625)),
        ("price", "Prezzo x K, arrotondato al quarto decimale.", {"rounding.price_decimals": 4}),
        ("k", "Il coefficiente è uguale a 0,800000: quattro azioni ne danno cinque.", {"k": "0.800000"}),
        ("price", "Allo strike si applica il coefficiente K, con quattro decimali.", {"rounding.price_decimals": 4}),
        ("more", "Alla vigilia dello stacco, il 12 marzo, si rettifica.", {"effective.ex_date": "2021-03-15"}),
        (
            "contracts",
            "Stock e dividend futures su Olio Maggio.",
            {"contract_types": ["dividend_future", "stock_future"]},
        ),
        (
            "contracts",
            "Futures e dividend futures su Olio Maggio.",
            {"contract_types": ["dividend_future", "stock_future"]},
        ),
        (
            "contracts",
            "Futures su azioni Olio Maggio e futures sui relativi dividendi.",
            {"contract_types": ["dividend_future", "stock_future"]},
        ),
        ("more", "Ordini: nessuno sopravvive.", {"long_orders_cancelled": True}),
        ("k", "Coefficiente K 10/11 = 0,909091.", {"k": "0.909091"}),
        ("date", "Il giorno di Borsa precedente, 12 marzo 2021, a contrattazioni finite.", {CUM: "2021-03-12"}),
        ("date", "Il 12 marzo 2021, dopo la seduta.", {CUM: "2021-03-12"}),
        ("date", "Il 12 marzo 2021 è l'ultima seduta prima della rettifica.", {CUM: "2021-03-12"}),
        (
            "price",
            "Lo strike è il suo prodotto con K, scritto con quattro decimali.",
            {"rounding.k_decimals": 6, "rounding.price_decimals": 4, "formulas.price": "times_k"},
        ),
        ("lot", "K Aex =2.500× 1", {"base_lot": 2500}),
        ("lot", "1\nAex = 250 ×\nK", {"base_lot": 250}),
        ("lot", "A = 250 × 1\nex\nK", {"base_lot": 250}),
        ("lot", "Aex \uf03d 250 \uf0b4 1/K", {"base_lot": 250, "formulas.lot": "over_k"}),
        ("lot", "Aex = 250 (cid:117) 1/K", {"base_lot": 250}),
        ("lot", "Aex = 250<sup>1</sup> × 1/K", {"base_lot": 250}),
        ("lot", "Aex = 2\u202f500 × 1/K", {"base_lot": 2500}),
        ("lot", "Aex = 500 × 1/K, con il lotto arrotondato per difetto.", {"rounding.lot_rule": "down"}),
        ("k", "Il coef(cid:12)ciente è arrotondato alla sesta cifra decimale.", {"rounding.k_decimals": 6}),
        ("k", "Il coefﬁciente è arroton\ufffedato all'ottava cifra deci\x02male.", {"rounding.k_decimals": 8}),
        ("k", "K = P\nex\n/ P\ncum\narrotondato alla sesta cifra decimale.", {"formulas.k": "ex_over_cum"}),
        ("isin", 'Il codice ISIN resta invariato e si aggiunge una "X" finale.', {"isin_policy.new_isin": False}),
        (
            "isin",
            '"Y" finale se già rettificate, altrimenti "X".',
            {"isin_policy.suffix": "X", "isin_policy.repeat_suffix": "Y"},
        ),
        ("more", "I long order non saranno cancellati.", {"long_orders_cancelled": False}),
        ("more", "I long order saranno depennati.", {"long_orders_cancelled": True}),
        ("more", "Long orders will be expunged.", {"long_orders_cancelled": True}),
        (
            "terms",
            "Aumento a pagamento con 2 diritti per ogni azione e 1 nuova azione ogni 5 diritti.",
            ratio(None, None),
        ),
        ("terms", "Aumento a pagamento: a ciascun azionista 3 azioni ogni 10 possedute.", ratio("3", "10")),
        ("more", "Nessun long order sopravvive alla rettifica.", {"long_orders_cancelled": True}),
        ("more", "Nessun long order sarà cancellato.", {"long_orders_cancelled": False}),
        (
            "more",
            "La rettifica riguarda esclusivamente le scadenze non successive a giugno 2021.",
            {"expiries.since": None, "expiries.until": "2021-06-30"},
        ),
        (
            "more",
            "Si rettificano le scadenze non anteriori a giugno 2021.",
            {"expiries.since": "2021-06-01", "expiries.until": None},
        ),
        ("more", "La rettifica non è subordinata ad alcuna condizione.", {"conditional": False}),
        ("more", "Le scadenze successive a dicembre 2021 non saranno rettificate.", {"expiries.until": "2021-12-31"}),
        (
            "more",
            "Si rettificano le sole scadenze di giugno e settembre 2021.",
            {"expiries.months": ["2021-06", "2021-09"]},
        ),
    ],
)
def test_phrase(row, words, expected):
    result = parse_text(notice(**{row: words}))
    assert differences(result, expected) == {}
    assert codes(result, "error") == set(expected.get("errors", ()))


@pytest.mark.parametrize(
    ("row", "words", "code", "field"),
    [
        ("date", "Chiusura del 2 aprile 2021.", "not_trading_day", CUM),
        ("date", "Chiusura del 5 marzo 2021.", "date_order", "effective.ex_date"),
        ("date", "Chiusura del 31 aprile 2021.", "missing_field", CUM),
        ("date", "12 marzo 2021.", "missing_field", CUM),
        ("date", "Il 12 marzo 2021 non è l'ultima seduta prima della rettifica.", "missing_field", CUM),
        ("date", "Il 12 marzo 2021 è l'ultima seduta prima della rettifica dei margini.", "missing_field", CUM),
        ("more", "L'operazione ha efficacia dal 16 marzo 2021.", "date_order", "effective.ex_date"),
        ("more", "Si veda l'Avviso n. 7500 del 15 marzo 2021.", "date_order", "references"),
        ("more", "Sono rettificate le serie aperte al termine della seduta del 19 marzo 2021.", "inconsistent", CUM),
        ("more", "La rettifica riguarda solo le scadenze più vicine.", "missing_field", "expiries.until"),
        ("more", "Si rettificano le scadenze fino a giugno 2020.", "date_order", "expiries.until"),
        ("lot", "Aex = 5(cid:19)0 × 1/K", "missing_field", "base_lot"),
        ("more", "Sono rettificate tutte le serie, tranne la scadenza giugno 2021.", "missing_field", "expiries.until"),
        ("more", "Si rettificano le scadenze fino a giugno 2021 escluso.", "missing_field", "expiries.until"),
        ("more", "L'operazione è rinviata e la rettifica non avrà luogo.", "called_off", CUM),
        ("lot", "Il lotto di 500 azioni resta invariato.", "unsupported", "formulas.lot"),
        ("lot", "Aex = 500 × K", "unsupported", "formulas.lot"),
        ("lot", "Aex = 500 × 1/(K + 1)", "unsupported", "formulas.lot"),
        ("lot", "Il lotto di 500 azioni è moltiplicato per K.", "unsupported", "formulas.lot"),
        ("price", "Eex = Ecum / K, arrotondato alla quarta cifra decimale.", "unsupported", "formulas.price"),
        ("price", "Eex = Ecum - D, arrotondato alla quarta cifra decimale.", "unsupported", "formulas.price"),
        ("price", "Eex = Ecum × K. Il prezzo è troncato alla quarta cifra decimale.", "unsupported", "formulas.price"),
        ("k", "K = Pcum / Pex, arrotondato alla sesta cifra decimale.", "unsupported", "formulas.k"),
        ("k", "K = 1,25", "arithmetic", "k"),
        ("terms", "Raggruppamento di 1 azione ogni 10 e successivo aumento a pagamento.", "unsupported", "event.type"),
        ("terms", "Frazionamento di 1 nuova azione ogni 10 azioni.", "arithmetic", "event.new_shares"),
        (
            "terms",
            "Fusione: 2 azioni Alfa ogni 3 azioni, con conguaglio di 1,5 dollari.",
            "missing_field",
            "event.amount",
        ),
        ("terms", "Riorganizzazione del gruppo.", "missing_field", "event.type"),
    ],
)
def test_phrase_that_must_be_flagged(row, words, code, field):
    findings = parse_text(notice(**{row: words})).findings
    assert (code, field) in [(f.code, f.field) for f in findings if f.severity == "error"]


@pytest.mark.parametrize(
    "header",
    [
        "| AVVISO n.7412 | 11 Marzo 2021 | Idem |",
        "AVVISO 11 Marzo 2021 Idem n.7412",
        "AVVISO n.7412 11 Marzo 2021 ---",
        "AVVISOn.7412 11Marzo2021Idem",
        "AVVISO n. 7.412 11/03/2021 IDEM",
        "AVVISO n.7412 11 Marzo 2021 Idem\n\nAVVISO n.7412 11 Marzo 2021 Idem",
        "Home > Avvisi\nLeggi anche: Avviso n. 12 del 4 gennaio 2021\nAccedi\nAVVISO n.7412 11 Marzo 2021 Idem",
        COVER + "AVVISO n.7412 11 Marzo 2021 Idem",
    ],
)
def test_cover_variant(header):
    result = parse_text(notice(header + COVER[COVER.index("\n") :]))
    assert (result.notice.id, str(result.notice.date), result.notice.base_lot) == ("2021/7412", "2021-03-11", 500)


def test_a_running_head_inside_a_row():
    words = "Chiusura delle negoziazioni del 12\nAVVISO n.7412 11 Marzo 2021 Idem\nPagina 2 di 3\nmarzo 2021."
    assert differences(parse_text(notice(date=words)), {CUM: "2021-03-12", "references": []}) == {}


def test_a_misspelt_label_is_known_and_a_new_one_is_shown_until_a_user_adds_it(write, avviso):
    assert not codes(parse_text(DEMO.read_text("utf-8").replace("DELL'OPERAZIONE", "DELL'OPERAZONE")))
    path = write(
        "n.txt", notice(date="x").replace("DATA DI INTERVENTO DELLA RETTIFICA\tx", "GIORNO DI TAGLIO\t12 marzo 2021")
    )
    assert codes(parse(path)) >= {"unknown_section", "missing_field"}
    assert "GIORNO DI TAGLIO" in avviso("explain", path).out.partition("Sections that no rule knows")[2]

    vocabulary = write("words.toml", '[labels.it]\nlast_cum_date = ["Giorno di taglio"]\n')
    result = parse(path, vocabulary=vocabulary)
    assert (str(result.notice.effective.ex_date), codes(result)) == ("2021-03-15", {"single_language"})
    assert avviso("validate", path, "--vocabulary", vocabulary).code == 0


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("[labels", "not valid TOML"),
        ("[labels.it]\nlots = ['x']", 'no section "lots"'),
        ("[labels.fr]", "labels.fr"),
        ("[labels.it]\nlot = 'x'", "must be a list"),
    ],
)
def test_a_bad_vocabulary_file(write, content, message):
    with pytest.raises(InputError, match=message):
        parse(DEMO, vocabulary=write("words.toml", content))


def test_a_cover_without_a_date_is_refused():
    with pytest.raises(ReadError, match="no readable date"):
        parse_text(notice().replace("11 Marzo 2021", "41 Marzo 2021"))


def test_an_idem_notice_on_an_event_that_adjusts_nothing_is_pointed_out():
    cover = COVER.replace("IMPACT ON STOCK OPTION CONTRACTS", "Dividendo straordinario")
    result = parse_text(cover + "I contratti di opzione non saranno rettificati.\n")
    assert (result.notice.kind, codes(result)) == ("other", {"possible_adjustment"})


def test_a_notice_on_k_that_repeats_all_the_rules_is_no_second_adjustment():
    cover = COVER.replace("IMPACT ON STOCK OPTION CONTRACTS", "COEFFICIENTE K E LOTTO RETTIFICATO")
    text = notice(cover, terms="Si veda l'Avviso n. 7380 del 10 marzo 2021.", k="K = 0,800000.")
    read = parse_text(text).notice
    assert (read.kind, str(read.k), read.referenced("adjustment")) == ("coefficient", "0.800000", ["2021/7380"])


def test_contracts_count_that_only_a_later_sentence_adjusts():
    text = notice(more="Si rettificano opzioni e futures.").replace("CONTRATTI OGGETTO DI RETTIFICA\t", "")
    assert parse_text(text).notice.contract_types == ("stock_future", "stock_option")


@pytest.mark.parametrize(
    "words", ["The contracts are subject to the coefficient K.", "It is provided that the lot falls."]
)
def test_the_words_of_a_condition_in_another_sense(words):
    assert parse_text(notice(more=words)).notice.conditional is False


def test_contracts_count_that_the_subject_and_a_later_sentence_name():
    text = notice(COVER.replace("STOCK OPTION", "OPTION AND FUTURES"), more="Per i futures vale lo stesso.")
    read = parse_text(text.replace("CONTRATTI OGGETTO DI RETTIFICA\t", "")).notice
    assert read.contract_types == ("stock_future", "stock_option")


def test_shares_that_are_exchanged_for_others_are_the_old_ones():
    read = parse_text(
        notice(terms="Fusione.", more="Five shares of the company will be exchanged for two shares of Beta.")
    )
    assert differences(read, ratio("2", "5")) == {}


@pytest.mark.parametrize(
    "words",
    [
        '"X" alla prima rettifica, "Y" alla seconda, "Z" alla terza.',
        'Una "X" finale. Le serie "X" diventano "Y" e le serie "Y" diventano "Z".',
    ],
)
def test_a_third_suffix_is_neither_the_first_nor_the_second(words):
    policy = parse_text(notice(isin=words)).notice.isin_policy
    assert (policy.suffix, policy.repeat_suffix) == ("X", "Y")


@pytest.mark.parametrize(
    "words",
    [
        "Ad esempio, con un prezzo di 17 euro K è pari a 0,950000 e un lotto di 1.000 diventa di 1.053 azioni.",
        "Con un prezzo di 40 euro K sarebbe pari a 0,95.",
        "Il fattore 0,5 riflette il rapporto di assegnazione.",
    ],
)
def test_a_figure_that_only_illustrates_is_no_value(words):
    assert differences(parse_text(notice(more=words)), {"k": None, **lots(500, None)}) == {}


def _without_its_contracts(more, cover=COVER):
    rows = notice(cover, more=more).split("\n")
    return "\n".join("AUMENTO DI CAPITALE OLIO MAGGIO" if row == ROWS["contracts"] else row for row in rows)


def test_contracts_on_a_later_company_do_not_give_the_underlying():
    read = parse_text(_without_its_contracts("Si valuterà la quotazione di opzioni su Frantoi Uniti.")).notice
    assert read.underlying.casefold() == "olio maggio"


def test_one_type_in_passing_does_not_displace_those_of_the_subject():
    text = _without_its_contracts("Lo stesso vale per i futures.", COVER.replace("STOCK OPTION", "OPTION AND FUTURES"))
    assert parse_text(text).notice.contract_types == ("stock_future", "stock_option")


@pytest.mark.parametrize(
    "words",
    [
        "Le scadenze successive a dicembre 2021 figurano nella seconda pagina.",
        "Si rettificano tutte le serie, ivi comprese le scadenze giugno 2021.",
    ],
)
def test_not_every_mention_of_expiries_is_a_limit(words):
    assert differences(parse_text(notice(more=words)), {"expiries.since": None, "expiries.months": None}) == {}


def test_what_is_said_of_the_earlier_expiries_does_not_turn_the_limit_round():
    words = "Si rettificano le scadenze da settembre 2021 in poi, le precedenti restano invariate."
    assert differences(parse_text(notice(more=words)), {"expiries.since": "2021-09-01", "expiries.until": None}) == {}


def test_the_company_that_is_merged_into_is_not_the_underlying():
    text = _without_its_contracts("SOTTOSTANTE\tAzioni Frantoi Uniti.").replace("AUMENTO DI CAPITALE", "OPZIONI:")
    read = parse_text(
        text.replace("Aumento a pagamento del capitale", "Fusione di Olio Maggio in Frantoi Uniti")
    ).notice
    assert (read.underlying.casefold(), read.event.new_underlying) == ("olio maggio", "Frantoi Uniti")


def test_the_first_word_below_a_title_is_no_company():
    text = _without_its_contracts("").replace("AUMENTO DI CAPITALE OLIO MAGGIO", "OPZIONI SU AZIONI\n\nGrazie ai noli.")
    assert parse_text(text).notice.underlying != "Grazie"


def test_a_conversion_names_its_new_class_in_the_ratio():
    read = parse_text(notice(terms="Conversione: 4 azioni ordinarie ogni 5 azioni di risparmio.")).notice
    assert read.event.new_underlying == "Olio Maggio ordinary"
