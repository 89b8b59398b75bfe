"""A job follows its event through every later notice."""

import shutil
import sqlite3
from contextlib import closing
from datetime import date
from decimal import Decimal

import pytest

from avviso_parser import Archive, InputError, JobError, build_job, load_job, parse_text
from tests.support import pdfs
from tests.support.corpus import DEMO_SERIES, ROOT, codes
from tests.support.events import (
    CANCELLED,
    CITING,
    CONFIRMED,
    CORRECTED,
    ID,
    MOVED,
    NEW_STRIKES,
    POSTPONED,
    RIGHTS,
    UNCLEAR,
    k_notice,
    later,
    put,
)

CONDITIONAL = RIGHTS.replace("I long order", "La rettifica è subordinata al via libera della Consob.\n\nI long order")


@pytest.fixture
def archive(db):
    with Archive(db) as archive:
        yield archive


@pytest.fixture
def approved(archive):
    put(archive, RIGHTS)
    archive.supply(ID, who="maker", p_cum="3")
    archive.approve(ID, who="checker")
    return archive


def errors(archive, id=ID):
    return codes(archive.job(id), "error")


@pytest.mark.parametrize(
    ("words", "effect"),
    [
        ("l'intervento di rettifica è rinviato.", "postpones"),
        ("la società ha differito l'aumento di capitale.", "postpones"),
        ("l'intervento è sospeso.", "postpones"),
        ("l'intervento è rinviato al 19 marzo 2021.", "postpones"),
        ("la rettifica non avrà luogo.", "cancels"),
        ("l'emittente ha ritirato l'offerta.", "cancels"),
        ("la condizione sospensiva non si è avverata.", "cancels"),
        ("l'intervento è rinviato dal 12 marzo 2021 al 19 marzo 2021.", "moves"),
        ("l'intervento è anticipato alla chiusura dell'11 marzo 2021.", "moves"),
        ('in luogo di "ogni 5 possedute" leggasi "ogni 6 possedute".', "corrects"),
        ("la condizione sospensiva si è avverata.", "confirms"),
        ("l'elenco delle serie rettificate è disponibile su www.example.org.", "informs"),
        ("si conferma che l'intervento avrà luogo come previsto.", "informs"),
        ("si conferma l'intervento, ma non per i futures.", "unclear"),
        ("qualora il prospetto non sia approvato, l'intervento sarà rinviato.", "unclear"),
    ],
)
def test_what_a_later_notice_does(words, effect):
    result = parse_text(later(7420, CITING + words, "IDEM: AUMENTO DI CAPITALE FONDERIE D'ALTAVILLA"))
    assert (result.notice.kind, result.follow_up.effect, codes(result, "error")) == ("other", effect, set())


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (POSTPONED, "called_off"),
        (CANCELLED, "called_off"),
        (MOVED, "moved"),
        (CORRECTED, "corrected"),
        (UNCLEAR, "later_notice"),
        (later(7420, "La società ha differito l'aumento di capitale."), "called_off"),
        (later(7420, f"{CITING}l'intervento previsto alla chiusura del 12 marzo 2021 è rinviato."), "called_off"),
        (later(7420, f"{CITING}si conferma l'intervento alla chiusura del 19 marzo 2021."), "moved"),
        (later(7420, f"{CITING}si conferma il prezzo di sottoscrizione di 1,60 euro."), "later_notice"),
        (later(7420, "L'intervento di rettifica su Fonderie d'Altavilla è rinviato.", "NUOVE SERIE"), "called_off"),
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_it_stops_the_job_and_makes_none(archive, text, code, order):
    put(archive, *[RIGHTS, text][::order])
    assert [(row.id, row.status, row.errors) for row in archive.jobs()] == [(ID, "blocked", (code,))]


@pytest.mark.parametrize(
    "text",
    [
        CONFIRMED,
        NEW_STRIKES,
        later(7420, "L'aumento di capitale è rinviato.", "RINVIO", market="MTA"),
        later(7420, "L'aumento di capitale è rinviato.", "IDEM: RINVIO", company="OLIO MAGGIO"),
        later(9420, "L'aumento di capitale è rinviato.", "IDEM: RINVIO", day="14 Giugno 2021"),
        later(7400, "L'aumento di capitale è rinviato.", "IDEM: RINVIO", day="9 Marzo 2021"),
    ],
)
def test_these_leave_it_approved(approved, text):
    put(approved, text)
    assert [(row.status, row.approved_by) for row in approved.jobs()] == [("ready", "checker")]


def test_a_later_notice_in_a_pdf_is_read_past_its_cover(approved):
    approved.add(pdfs.with_fpdf(later(7420, f"{CITING}l'intervento è rinviato.", "CALENDARIO")), "n.pdf")
    assert errors(approved) == {"called_off"}


def test_a_number_that_has_not_been_reached_is_last_years():
    result = parse_text(later(31, "L'intervento di cui all'Avviso n. 7412 è rinviato.", day="4 Gennaio 2022"))
    assert [result.notice.id_of(each) for each in result.follow_up.references] == [ID]


def test_a_move_is_shown_and_applied_and_the_price_is_asked_for_again(approved):
    put(approved, MOVED)
    day = approved.dossier(ID).proposals[0]
    assert (day.old, day.new, day.old_spans[0].quote) == ("2021-03-12", "2021-03-19", "12 marzo 2021")
    assert "19 marzo 2021" in day.new_spans[0].quote
    approved.accept(ID, who="maker")
    job = approved.job(ID)
    assert (job.last_cum_date, job.ex_date, job.missing) == (date(2021, 3, 19), date(2021, 3, 22), ("p_cum",))
    assert approved.supply(ID, who="maker", ties="up").missing == ("p_cum",)
    job = approved.supply(ID, who="maker", p_cum="3")
    assert (job.status, job.origins["last_cum_date"]) == ("ready", "later_notice")
    assert build_job(job, lot=10).last_cum_date == date(2021, 3, 19)


def test_a_correction_gives_only_the_changed_value(approved):
    put(approved, CORRECTED)
    approved.accept(ID, who="maker")
    # (5 × 3 + 2 × 1.40) / 7 / 3
    assert (approved.job(ID).status, approved.job(ID).k) == ("ready", Decimal("0.847619"))


@pytest.mark.parametrize(
    ("words", "day", "price"),
    [
        ("la data di efficacia dell'intervento è spostata dal 12 marzo 2021 al 19 marzo 2021.", 19, "1.50"),
        ("la data di efficacia dell'intervento è il 19 marzo 2021 anziché il 12.", 19, "1.50"),
        ("la data di stacco è posticipata al 22 marzo 2021.", 19, "1.50"),
        ("il prezzo di sottoscrizione è ridotto da 1,50 a 1,20 euro.", 12, "1.20"),
        ("per errore è stato indicato un prezzo di 1,50 euro in luogo di 1,20 euro.", 12, "1.20"),
        (
            "l'intervento è spostato alla chiusura del 19 marzo 2021. Il prezzo di sottoscrizione è di 1,20 euro.",
            19,
            "1.20",
        ),
    ],
)
def test_what_accepting_applies(approved, words, day, price):
    put(approved, later(7420, CITING + words))
    approved.accept(ID, who="maker")
    job = approved.job(ID)
    assert (job.last_cum_date, job.event.subscription_price) == (date(2021, 3, day), Decimal(price))


def test_another_contract_types_lot_is_not_applied(approved):
    put(approved, later(7420, f"{CITING}il lotto dei futures è di 100 azioni anziché 500."))
    approved.accept(ID, who="maker")
    assert approved.job(ID).base_lot == 1000


def test_a_move_that_the_exchange_withdraws_is_not_applied(approved):
    put(approved, MOVED, later(7440, "L'Avviso n. 7430 è annullato."))
    assert errors(approved) == {"later_notice"}
    approved.accept(ID, who="maker")
    assert (approved.job(ID).status, approved.job(ID).last_cum_date) == ("ready", date(2021, 3, 12))


def test_a_bare_figure_replaces_the_value_that_had_the_old_one(approved):
    put(approved, later(7420, f'{CITING}anziché "1.000" leggasi "500".', "ERRATA CORRIGE"))
    approved.accept("2021/7420", who="maker")
    assert (approved.job(ID).status, approved.job(ID).base_lot) == ("ready", 500)


def test_only_a_new_day_lifts_a_postponement(archive):
    put(archive, RIGHTS)
    archive.supply(ID, who="maker", k="0.8", last_cum_date="2021-03-12")
    put(archive, POSTPONED)
    with pytest.raises(InputError, match="postpones"):
        archive.accept(ID, who="maker")
    assert codes(archive.supply(ID, who="maker", ties="up"), "error") == {"called_off"}
    job = archive.supply(ID, who="maker", last_cum_date="2021-03-15")
    assert (job.status, job.k) == ("needs_input", None)
    put(archive, CANCELLED)
    assert errors(archive) == {"called_off"}


def test_a_postponed_job_takes_its_day_and_its_k_from_notices_months_later(archive):
    new_day = later(9420, "L'intervento avrà luogo alla chiusura del 18 giugno 2021.", day="14 Giugno 2021")
    put(archive, RIGHTS, k_notice(7415), POSTPONED, new_day)
    assert errors(archive) == {"moved"}
    archive.accept(ID, who="maker")
    assert (archive.job(ID).status, archive.job(ID).k) == ("needs_input", None)
    put(archive, k_notice(9500, "0,9", "", "21 giugno 2021", day="18 Giugno 2021"))
    assert (archive.job(ID).status, archive.job(ID).k) == ("ready", Decimal("0.9"))


def test_a_notice_that_was_not_understood_is_accepted_or_dismissed(approved):
    put(approved, UNCLEAR, MOVED)
    approved.dismiss("2021/7430", who="maker", reason="misread")
    assert errors(approved) == {"later_notice"}
    approved.accept(ID, who="maker")
    assert (approved.job(ID).status, approved.job(ID).last_cum_date) == ("ready", date(2021, 3, 12))


def test_a_second_announcement_with_another_day_stops_the_first(approved):
    again = RIGHTS.replace("n.7412", "n.7440").replace("12 marzo", "19 marzo").replace("12 March", "19 March")
    put(approved, again)
    assert (errors(approved), errors(approved, "2021/7440")) == ({"later_notice"}, set())


@pytest.mark.parametrize("by_notice", [True, False])
def test_a_condition_shows_as_met_and_the_approval_stays(archive, by_notice):
    put(archive, CONDITIONAL)
    archive.supply(ID, who="maker", k="0.8")
    archive.approve(ID, who="checker")
    assert [row.id for row in archive.jobs(status="conditional")] == [ID]
    put(archive, CONFIRMED) if by_notice else archive.confirm(ID, who="maker", reason="press release")
    dossier = archive.dossier(ID)
    assert (dossier.condition, dossier.approved_by, archive.jobs(status="conditional")) == ("met", "checker", [])
    assert dossier.confirmed_by == ("notice 2021/7417" if by_notice else "maker")


def test_pairing_uses_the_corrected_values(archive):
    put(archive, RIGHTS, k_notice(7500, lead="", ex="22 marzo 2021", day="19 Marzo 2021"))
    assert archive.job(ID).k is None
    assert archive.supply(ID, who="maker", last_cum_date="2021-03-19").k == Decimal("0.857143")
    put(archive, k_notice(7501, "0,7", "", "22 marzo 2021", "Olio Maggio", day="19 Marzo 2021"))
    assert archive.supply(ID, who="maker", set={"company": "Olio Maggio", "underlying": "Olio Maggio"}).k == Decimal(
        "0.7"
    )


def test_a_k_notice_that_was_misread_can_be_corrected_into_place(archive):
    put(archive, RIGHTS, k_notice(7415, ex="16 marzo 2021"))
    assert errors(archive) == {"coefficient_mismatch"}
    job = archive.supply(ID, who="maker", set={"coefficient.ex_date": "2021-03-15"})
    assert (job.status, job.k) == ("ready", Decimal("0.857143"))


@pytest.mark.parametrize(
    "second",
    [
        k_notice(7416, "0,9"),
        k_notice(7416, "0,9", ex="22 marzo 2021"),
        k_notice(7416, "0,9", "A correzione dell'Avviso n. 7415 del 12 marzo 2021, "),
    ],
)
def test_accepting_a_later_k_takes_that_k(archive, second):
    put(archive, RIGHTS, k_notice(7415))
    archive.supply(ID, who="maker", k="0.857143")
    put(archive, second)
    assert "coefficient_mismatch" in errors(archive)
    archive.accept(ID, who="maker")
    assert (archive.job(ID).status, archive.job(ID).k) == ("ready", Decimal("0.9"))


def test_a_k_notice_that_turns_out_to_be_another_companys_lets_its_job_go(archive):
    put(archive, RIGHTS, k_notice(7415, lead=""), k_notice(7415, lead="", company="Olio Maggio"))
    assert errors(archive) == {"revised"}
    archive.accept("2021/7415", who="maker", notice_revision=2)
    assert (archive.job(ID).status, archive.job(ID).k) == ("needs_input", None)


@pytest.mark.parametrize("order", [1, -1])
def test_any_other_content_under_the_number_blocks_the_job(archive, order):
    put(archive, *[RIGHTS, later(7412, "Orari.", "Festività", day="11 Marzo 2021", market="MTA")][::order])
    assert "revised" in errors(archive)


def test_no_input_runs_a_stale_job(archive, avviso, db):
    put(archive, RIGHTS)
    archive.supply(ID, who="maker", k="0.8", set={"subscription_price": "1.4"})
    bonus = RIGHTS.replace("Sono offerte in opzione", "Sono assegnate gratuitamente").replace(
        "RIGHTS ISSUE", "BONUS ISSUE"
    )
    put(archive, bonus.replace("AUMENTO DI CAPITALE IN OPZIONE", "AUMENTO GRATUITO"))
    archive.accept(ID, who="maker", notice_revision=2)
    assert "stale" in errors(archive)
    ran = avviso("adjust", ID, "--db", db, "--series", DEMO_SERIES, "--ties", "up")
    assert (ran.code, "stale" in ran.err) == (1, True)
    assert "stale" not in codes(archive.supply(ID, who="maker", set={"subscription_price": ""}))


def test_an_exported_file_is_withdrawn_at_once_and_the_command_says_so(approved, avviso, db, tmp_path):
    (path,) = approved.export(tmp_path / "out")
    said = avviso("supply", ID, "--db", db, "--p-cum", "4").err
    assert "approval by checker is withdrawn" in said
    assert "r2.withdrawn" in said
    with pytest.raises(JobError, match="withdrawn"):
        load_job(path)


def test_a_folder_that_is_gone_is_named_and_marked_once_it_is_back(approved, avviso, db, tmp_path):
    approved.export(out := tmp_path / "out")
    out.rename(tmp_path / "away")
    assert "could not be withdrawn" in avviso("supply", ID, "--db", db, "--p-cum", "4").err
    (tmp_path / "away").rename(out)
    approved.remark(ID, who="maker", text="the share is back")
    assert (out / "2021-7412.r2.withdrawn").exists()


@pytest.mark.parametrize("dry_run", [True, False])
def test_reparse_lists_each_job_that_changes(approved, avviso, db, dry_run):
    with closing(sqlite3.connect(db)) as connection, connection:
        connection.execute("UPDATE jobs SET job = json_set(job, '$.notes', json('[\"An older wording.\"]'))")
    ran = avviso("reparse", "--db", db, *["--dry-run"] * dry_run)
    assert "read differently: 0" in ran.err
    assert all(words in ran.out for words in (ID, "approval", "by checker", "An older"))
    assert approved.dossier(ID).approved_by == ("checker" if dry_run else None)


def test_dismissing_and_taking_back(approved, avviso, db, write):
    def run(*arguments):
        assert avviso(*arguments, "--db", db, "--by", "head").code == 0

    run("unapprove", ID, "--reason", "price in doubt")
    run("remark", ID, "asked the desk")
    run("dismiss", ID, "--reason", "no positions")
    assert (approved.jobs(status="open"), [row.closed for row in approved.jobs()]) == ([], ["dismissed"])
    assert avviso("adjust", ID, "--db", db, "--series", DEMO_SERIES).code == 1
    run("dismiss", ID, "--reason", "we do hold some", "--undo")
    assert approved.job(ID).status == "ready"
    assert [(each.action, each.reason) for each in approved.dossier(ID).history if each.who == "head"] == [
        ("approval taken back", "price in doubt"),
        ("remark", "asked the desk"),
        ("dismissed", "no positions"),
        ("dismissal undone", "we do hold some"),
    ]
    avviso("ingest", write("minutes.txt", "No notice."), "--db", db)
    run("dismiss", "minutes.txt", "--reason", "not for us")
    assert ([each.dismissed for each in approved.failures()], approved.retry().counts) == ([True], {})
    assert avviso("dismiss", ID, "--db", db, "--reason", " ").code == 2


def test_a_dismissed_job_comes_back_with_a_new_day(archive):
    put(archive, RIGHTS, POSTPONED)
    archive.dismiss(ID, who="maker", reason="put off")
    put(archive, NEW_STRIKES)
    assert archive.jobs(status="open") == []
    put(archive, MOVED)
    assert [row.errors for row in archive.jobs(status="open")] == [("moved",)]


def test_a_replaced_job_leaves_the_queue(archive):
    replacing = RIGHTS.replace("n.7412", "n.7440").replace("I long", "Si sostituisce l'Avviso n. 7412.\n\nI long")
    put(archive, RIGHTS, replacing)
    assert [(row.id, row.closed) for row in archive.jobs()] == [(ID, "replaced"), ("2021/7440", None)]
    assert [row.id for row in archive.jobs(status="open")] == ["2021/7440"]


def test_show_gives_the_values_in_force_and_the_story(approved, avviso, db):
    put(approved, CORRECTED)
    approved.accept(ID, who="maker")
    approved.supply(ID, who="maker", last_cum_date="2021-03-16")
    shown = " ".join(avviso("show", ID, "--db", db).out.split())
    assert "last_cum_date 2021-03-16 (set by maker; read as 2021-03-12)" in shown
    assert "subscription_price 1.40 (notice 2021/7416; read as 1.50)" in shown
    assert "notice 2021/7416 changes event.subscription_price from 1.50 to 1.40" in shown


def test_a_job_of_a_version_1_archive_follows_its_event(db):
    with Archive(shutil.copy(ROOT / "tests" / "stored" / "archive-v1.db", db)) as archive:
        put(archive, later(7420, "La società ha differito l'aumento di capitale."))
        assert (errors(archive), archive.dossier(ID).history[2].action) == ({"called_off"}, "approved")
