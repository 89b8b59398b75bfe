"""Each clause is read, routine or unread, and an unread one that may bear on what is booked stops the job."""

import pytest

from avviso_parser import InputError, adjust, build_job, parse, parse_text
from tests.extract.test_wording import notice
from tests.support.corpus import DEMO, FIXTURES, REAL, codes, with_sentence

WEEKLIES = "Le serie weekly non sono rettificate."


def sentences(name):
    return [line.split("\t") for line in (FIXTURES / "sentences" / f"{name}.tsv").read_text("utf-8").splitlines()]


def unread(result):
    return [clause.quote for clause in result.clauses if clause.matters]


def test_material_sentences_stop_the_job():
    assert [pair for pair in sentences("material") if not codes(parse_text(with_sentence(*pair)), "error")] == []


def test_harmless_sentences_do_not():
    assert [pair for pair in sentences("harmless") if codes(parse_text(with_sentence(*pair)), "error")] == []


@pytest.mark.parametrize("pair", [(WEEKLIES, ""), ("", "Weekly series are not adjusted.")])
def test_a_clause_in_one_half_is_enough(pair):
    result = parse_text(with_sentence(*pair))
    assert (unread(result), codes(result, "error")) == (["".join(pair)], {"unread_clause"})
    assert build_job(result, p_cum="3").status == "blocked"


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("lot", "Aex = 500 × 1/K, tranne che per la scadenza più lontana."),
        ("price", "Eex = Ecum × K. Il prezzo è arrotondato alla quarta cifra decimale, e ridotto di 0,05 euro."),
        ("isin", 'Le serie avranno un nuovo codice ISIN e una "X" finale, e le posizioni saranno raddoppiate.'),
        ("more", "L'elenco delle serie è pubblicato sul sito, escluse le put."),
    ],
)
def test_a_clause_that_was_taken_in_part_is_unread(row, words):
    assert "unread_clause" in codes(parse_text(notice(**{row: words})), "error")


def test_an_unfamiliar_label_on_a_row_that_was_read_is_no_error():
    result = parse_text(notice().replace("RETTIFICA DEL LOTTO", "TAGLIO DEL BIGLIETTO"))
    assert (result.notice.base_lot, codes(result, "error")) == (500, set())


def test_every_word_of_the_body_is_in_a_clause():
    text = DEMO.read_text("utf-8")
    left = list(text)
    for clause in parse_text(text).clauses:
        assert text[clause.start : clause.end] == clause.quote
        left[clause.start : clause.end] = " " * len(clause.quote)
    assert "".join(left[text.index("AUMENTO DI CAPITALE") :]).strip() == ""


def test_a_vocabulary_file_adds_words(write):
    text = notice(more="I long order saranno piallati.")
    words = write("v.toml", '[words.it]\nCANCELLED = ["piallat~"]\n')
    assert parse_text(text).notice.long_orders_cancelled is None
    assert parse_text(text, vocabulary=words).notice.long_orders_cancelled is True


def test_a_vocabulary_file_names_a_sentence_as_routine_whatever_its_date(write):
    sentence = "Le serie sono ribattute a mano solo dopo il {} marzo 2021{}."
    routine = write("v.toml", f'[routine]\nit = ["{sentence.format(17, "")}"]\n')
    assert unread(parse_text(notice(more=sentence.format(18, ""))))
    assert not unread(parse_text(notice(more=sentence.format(18, "")), vocabulary=routine))
    assert unread(parse_text(notice(more=sentence.format(18, ", tranne le put")), vocabulary=routine))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('[words.it]\nCANCELED = ["x"]', "choose from CANCELLED"),
        ('[words.it]\nCANCELLED = ["a.*b"]', "a word or a phrase"),
        ('[words.de]\nCANCELLED = ["weg"]', r"\[words.de\] is not known"),
        ('[routine]\nit = "Una frase."', "must be a list of sentences"),
    ],
)
def test_a_mistake_in_a_vocabulary_file_is_named(write, content, message):
    with pytest.raises(InputError, match=message):
        parse(DEMO, vocabulary=write("v.toml", content))


def test_explain_shows_tokens_and_the_rule_that_took_them(avviso, write):
    assert 'long_orders: "cancelled"' in avviso("explain", DEMO, "--tokens", "long order").out
    shown = avviso("explain", write("n.txt", with_sentence(WEEKLIES)), "--tokens", "unread").out
    assert "KIND_OF_SERIES" in shown
    assert "stops the job" in " ".join(shown.split())
    assert "cancellati" not in shown


def test_a_sum_in_dollars_is_no_amount():
    result = parse_text(notice(terms="Dividendo straordinario di USD 0,40 per azione."))
    (finding,) = [each for each in result.findings if each.code == "foreign_currency"]
    assert (result.notice.event.amount, finding.severity, "USD 0,40" in finding.message) == (None, "error", True)


def test_each_contract_type_has_its_own_lot():
    result = parse_text(
        notice(
            contracts="Opzioni e futures su azioni Olio Maggio.",
            lot="Per le opzioni Aex = 500 × 1/K; per i futures Aex = 1.000 × 1/K.",
        )
    )
    assert (result.notice.options.base_lot, result.notice.futures.base_lot) == (500, 1000)
    rows = [{"code": "A", "type": "call", "price": "2"}, {"code": "B", "type": "future", "price": "2"}]
    assert [row.new_lot for row in adjust(build_job(result, k="0.8"), rows)] == [625, 1250]


@pytest.mark.parametrize("name", REAL)
def test_a_real_notice_has_no_unread_clause_that_matters(shared, name):
    assert unread(parse(shared / "notices" / f"{name}.txt")) == []
