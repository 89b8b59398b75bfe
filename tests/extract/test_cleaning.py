"""What cleaning joins and drops, and that it drops nothing of the notice's own."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from avviso_parser import parse
from avviso_parser.extract.layout.halves import make_half
from avviso_parser.extract.text.furniture import without_running_heads
from avviso_parser.extract.text.normalise import normalise
from avviso_parser.extract.text.offsets import fold

PAGES = ["Primo foglio\nuno\ndue\ntre\n", "Secondo foglio\nquattro\ncinque\nsei\n", "Terzo foglio\nsette\notto\nnove\n"]


def cleaned(source):
    return without_running_heads(normalise(source), 7412).plain


def paged(line, *, top):
    lines = [line.format(page=page + 1, lot=(500, 1000, 250)[page]) + "\n" for page in range(3)]
    return "\f".join(each + page if top else page + each for each, page in zip(lines, PAGES, strict=True))


@pytest.mark.parametrize(
    ("spaced", "joined"),
    [
        ("Aex = 2, 500 × 1/K", "Aex = 2,500 × 1/K"),
        ("Aex = 2 ,500 × 1/K", "Aex = 2,500 × 1/K"),
        ("Aex = 2 , 500 / K", "Aex = 2,500 / K"),
        ("Aex=1. 000×\n1\nK", "Aex=1.000×\n1\nK"),
        ("Aex = 1. 000 azioni", "Aex = 1.000 azioni"),
        ("Aex = 1/K × 2. 500\nCODICE ISIN", "Aex = 1/K × 2.500\nCODICE ISIN"),
        ("Aex = (1, 000, 000 / K)", "Aex = (1,000,000 / K)"),
        ("Aex = 2, 500, where A is the lot", "Aex = 2,500, where A is the lot"),
        ("K = 0, 857143 per le opzioni", "K = 0,857143 per le opzioni"),
        ("K = 0. 5.", "K = 0.5."),
        ("K = (Pcum - 1, 25) / Pcum", "K = (Pcum - 1,25) / Pcum"),
        ("K = 12, 5 / 13, 75 × 1", "K = 12,5 / 13,75 × 1"),
    ],
)
def test_a_spaced_figure_in_an_equation_is_one_figure(spaced, joined):
    text = normalise(spaced)
    assert text.plain == joined
    assert all(spaced[offset] == char for offset, char in zip(text.offsets, joined, strict=True) if char.isdigit())


@pytest.mark.parametrize(
    "words",
    [
        "Ai sensi dell'articolo 2, 500 azioni formano un lotto.",
        "Aex = 500, 250 per i futures",
        "Aex = 500, 1/K = 2",
        "Aex = 500. 2) Le serie",
        "K = 1. 12 marzo 2021",
        "K = 0,5, 12 marzo 2021",
        "K = 0,5. 100 azioni",
        "Aex = 500.\n250 × 2",
        "A = lotto delle serie 2, 500 × 2",
    ],
)
def test_a_comma_or_a_stop_between_two_figures_stays(words):
    assert normalise(words).plain == words


def test_the_spaced_lot_is_read(shared):
    assert parse(shared / "cases" / "clauses" / "spaced-thousands.txt").notice.base_lot == 2500


@pytest.mark.parametrize("top", [True, False])
@pytest.mark.parametrize(
    "line",
    [
        "Comunicazioni agli operatori",
        "Comunicazioni del 2021 - foglio {page}",
        "Tutti i diritti riservati.",
        "Euronext Derivatives Milan",
        "AVVISO n.7412 11 Marzo 2021 Euronext Derivatives Milan",
        "Euronext Derivatives\nAVVISO n.7412 11 Marzo 2021\nMilan",
        "Piazza degli Affari, 6 - 20123 Milano",
    ],
)
def test_furniture_goes(line, top):
    assert cleaned(paged(line, top=top)).split() == "".join(PAGES).split()


@pytest.mark.parametrize("top", [True, False])
@pytest.mark.parametrize(
    "line",
    [
        "Le serie settimanali sono escluse.",
        "Weekly options are not adjusted",
        "Tale disposizione non si applica",
        "Chiusura del 12 marzo 2021.",
        "alla quarta cifra decimale",
        "Nuovo lotto {lot}",
        "Quantità minima {lot}",
        "Il titolo lascia Piazza Affari il 12 marzo",
    ],
)
def test_a_line_of_the_notice_stays_however_often_it_meets_the_edge_of_a_page(line, top):
    source = paged(line, top=top)
    assert cleaned(source).split() == source.split()


def test_a_running_title_that_speaks_of_contracts_stays_once():
    assert cleaned(paged("Opzioni settimanali escluse", top=True)).count("Opzioni settimanali escluse") == 1


def test_a_sentence_may_cite_the_same_number_of_another_year():
    sentence = "Sostituisce l'Avviso n. 7412 del 3 marzo 2020 per intero."
    assert cleaned(sentence) == sentence


@pytest.mark.parametrize(
    "source",
    [
        "lotto 123456789 " * 400,
        "1234567890" * 400,
        "a" * 1500 + " b",
        "a" * 1501,
        "Il lotto è 500CODICE ISIN: nuovo",
        "RETTIFICA DEL NUMERO5 azioni 7DI AZIONI LOTTO\n",
    ],
    ids=lambda source: source[:20],
)
def test_sentences_hold_every_character(source):
    half = make_half(normalise(source), "it", ())
    assert sorted("".join(half.text.folded[slice(*each.place)] for each in half.sentences).replace(" ", "")) == sorted(
        "".join(fold(source).split())
    )
    assert all(end - start <= 1500 for start, end in (each.place for each in half.sentences))


def test_a_long_sentence_is_cut_between_words():
    half = make_half(normalise("lotto 123456789 " * 400), "it", ())
    assert {word for each in half.sentences for word in half.text.folded[slice(*each.place)].split()} == {
        "lotto",
        "123456789",
    }


@given(st.text(st.sampled_from("aZÀéÇÑßØΩЖ×€ \t\n\v\f\ud800")))
def test_folding(text):
    assert fold(text) == text.translate(str.maketrans("ZÀéÇÑØΩЖ\t\n\v\f", "zaecnøωж    "))


@pytest.mark.parametrize(
    ("language", "second", "parted"),
    [
        ("it", "Lotto da 500 a 550 azioni", True),
        ("it", "Esercizio anticipato sospeso il 12 marzo", True),
        ("en", "Contract size before the adjustment 500 shares", True),
        ("it", "Società Olearia Maggio e sue controllate", False),
        ("it", "lotto compreso", False),
    ],
)
def test_a_line_that_opens_like_a_label_starts_a_sentence(language, second, parted):
    first = "Tutto viene moltiplicato per K e arrotondato a quattro decimali"
    assert len(make_half(normalise(f"{first}\n{second}\n"), language, ()).sentences) == 1 + parted
