"""The weights that judge what the rules leave of a clause, and what no weights may excuse."""

import pytest

from avviso_parser import parse_text
from avviso_parser.extract.account import clauses
from avviso_parser.extract.account.traits import FLAGGED
from avviso_parser.extract.account.weighing import Weights
from tests.support.corpus import codes, with_sentence
from training.corpus import Example, Weighed, examples
from training.network import fitted

EXCUSE_ALL = Weights("factors\t0\nwords left: 0 or more\t-9900\n")


def test_a_score_adds_the_first_column_and_what_is_above_zero_in_the_others():
    weights = Weights("factors\t200 -50\nlot\t100 -300 40\nhalf\t-20 400 60\nnot\t5 -700 0\n")
    assert weights.score(frozenset(["lot|half", "never seen"])) == pytest.approx(0.8 + 2 * 1.0 - 0.5 * 1.0)
    assert weights.score(frozenset(["lot", "half", "not"])) == pytest.approx(0.85 + 0 - 0.5 * 1.0)


def test_it_takes_a_lower_score_where_the_signs_agree():
    weights = Weights("factors\t0\nlot\t200\n")
    assert (weights.stops(frozenset(["lot"])), weights.stops(frozenset(["lot", FLAGGED]))) == (False, True)


@pytest.mark.parametrize(
    "sentence",
    [
        "Le posizioni aperte saranno raddoppiate.",
        "Si rettificano le serie che presentano posizioni aperte.",
        "Per le serie lunghe vale un supplemento in dollari.",
        "Il lotto è arrotondato a 5\ufffd0 azioni per le serie lunghe.",
        "Il lotto delle serie lunghe si intende moltiplicato per 7.",
        "Le serie in scadenza il 16 dicembre 2022 hanno un prezzo proprio.",
        "Les séries hebdomadaires ne sont pas ajustées.",
    ],
)
def test_no_weights_excuse_it(monkeypatch, sentence):
    monkeypatch.setattr(clauses, "fitted_weights", lambda: EXCUSE_ALL)
    assert "unread_clause" in codes(parse_text(with_sentence(sentence)), "error")


def test_a_clause_that_the_weights_excuse_is_still_shown_as_unread(monkeypatch):
    monkeypatch.setattr(clauses, "fitted_weights", lambda: EXCUSE_ALL)
    result = parse_text(with_sentence("Il prezzo cala dopo tre mesi, salvo errori."))
    assert [(each.status, each.matters) for each in result.clauses if "tre mesi" in each.quote] == [("unread", False)]


def test_a_clause_with_no_sign_can_stop_a_job_and_its_words_are_named(monkeypatch):
    monkeypatch.setattr(clauses, "fitted_weights", lambda: Weights("factors\t0\nmodo\t900\n"))
    result = parse_text(with_sentence("Si procede in questo modo per le serie di opzioni."))
    (clause,) = [each for each in result.clauses if each.matters]
    assert (clause.status, "modo" in clause.reason) == ("unread", True)


def test_the_fit_learns_traits_that_matter_only_together():
    def seen(label, *traits):
        return [Example(label, [Weighed(f"{traits}{n}", "it", frozenset(traits))], False) for n in range(300)]

    corpus = [*seen("material", "lot", "changes"), *seen("harmless", "lot"), *seen("harmless", "fee", "changes")]
    weights = Weights(fitted(corpus))
    scores = [weights.score(frozenset(each)) for each in (("lot", "changes"), ("lot",), ("fee", "changes"))]
    assert scores[0] > 0 > max(scores[1:])


def test_a_marked_notice_gives_an_example_for_each_passage(write):
    marked = with_sentence("⟦1|Tranne le put.⟧⟪1|Si ringraziano gli operatori di ogni sede.⟫", "⟦1|Except for puts.⟧")
    plain, material, harmless = examples(write("writer.txt", marked))
    assert (plain.label, material.label, harmless.label) == ("plain", "material", "harmless")
    assert [each.text for each in material.clauses] == ["Tranne le put.", "Except for puts."]
