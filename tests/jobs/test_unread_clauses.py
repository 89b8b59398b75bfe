"""An unread clause stops a job until a person accepts that very clause."""

import json

import pytest

from avviso_parser import Archive, InputError, JobError, adjust, build_job, load_job, parse
from tests.support.corpus import DEMO, DEMO_SERIES, codes, fixture
from tests.support.results import clause, put_into, reading, with_clauses

ID, K_ID = "2022/38416", "2022/38702"
WEEKLIES, LONG = 'Le serie "weekly" non cambiano; le altre sì.', "Le scadenze lunghe sono anticipate."


@pytest.fixture
def stopped():
    return with_clauses(parse(fixture(ID)), WEEKLIES)


@pytest.fixture
def stopped_k():
    return with_clauses(parse(fixture(K_ID)), LONG)


@pytest.fixture
def archive(tmp_path):
    with Archive(tmp_path / "a.db") as archive:
        yield archive


def messages(job, code):
    return [finding.message for finding in job.findings if finding.code == code]


@pytest.mark.parametrize(
    "inputs", [{"k": "0.8"}, {"p_cum": "2.157", "standard_formula": True}, {"set": {"k": "0.8", "base_lot": "500"}}]
)
def test_no_other_input_clears_it(stopped, inputs):
    job = build_job(stopped, **inputs)
    assert (job.status, codes(job, "error")) == ("blocked", {"unread_clause"})
    with pytest.raises(JobError, match=r"weekly.*`accept_unread` only if"):
        adjust(job, [{"code": "A", "price": "2"}])


def test_no_input_is_suggested_until_it_is_settled(stopped):
    assert "`" not in build_job(stopped).hints["p_cum"]
    assert "`p_cum`" in build_job(stopped, accept_unread=True).hints["p_cum"]


def test_the_job_records_an_acceptance_and_can_take_it_back(stopped):
    job = build_job(stopped, k="0.8", accept_unread=True)
    assert (job.status, [(c.notice, c.quote) for c in job.inputs.accepted_clauses]) == ("ready", [(ID, WEEKLIES)])
    assert messages(job, "unread_accepted") == [f'accepted unread, and not applied: "{WEEKLIES}"']
    assert build_job(job, lot=10).status == "ready"
    assert build_job(job, accept_unread=False) == build_job(stopped, k="0.8")
    with pytest.raises(InputError, match="true or false"):
        build_job(stopped, accept_unread="no")


def test_where_nothing_is_unread_the_flag_accepts_nothing(stopped_k):
    job = build_job(parse(fixture(ID)), accept_unread=True)
    assert job == build_job(parse(fixture(ID)))
    assert build_job(job, stopped_k).status == "blocked"


def test_a_job_file_stops_again_at_a_clause_of_the_k_notice(stopped, stopped_k, write):
    saved = load_job(write("job.json", build_job(stopped, accept_unread=True).model_dump_json()))
    job = build_job(saved, stopped_k)
    (message,) = messages(job, "unread_clause")
    assert (job.status, message.startswith(f"in notice {K_ID}"), LONG in message) == ("blocked", True, True)
    assert len(messages(build_job(job, accept_unread=True), "unread_accepted")) == 2
    assert build_job(stopped, stopped_k, accept_unread=True).status == "ready"


def test_the_flag(avviso, monkeypatch):
    reading(monkeypatch, with_clauses(parse(DEMO), WEEKLIES))
    command = ("adjust", DEMO, "--series", DEMO_SERIES, "--k", "0.8", "--format", "csv")
    assert (avviso(*command).code, avviso("job", DEMO).code) == (1, 1)
    ran = avviso(*command, "--accept-unread")
    assert (ran.code, ran.rows[0]["new_price"], WEEKLIES in ran.err) == (0, "2.2400", True)
    assert json.loads(avviso("job", DEMO, "--accept-unread").out)["status"] == "needs_input"
    assert "--accept-unread" in avviso("validate", DEMO).out


@pytest.mark.parametrize("named", [ID, K_ID])
def test_the_archive_stops_again_at_a_later_clause(archive, avviso, stopped, stopped_k, tmp_path, named):
    db = ("--db", tmp_path / "a.db", "--by", "maker")
    put_into(archive, stopped)
    assert avviso("show", ID, *db[:2]).out.count("unread_clause") == 1
    assert WEEKLIES in avviso("accept", ID, *db).err
    assert (archive.job(ID).status, avviso("accept", ID, *db).code) == ("needs_input", 2)
    put_into(archive, stopped_k)
    assert archive.job(ID).status == "blocked"
    avviso("accept", named, *db)
    assert archive.job(ID).status == "ready"
    assert [(e.who, e.action, e.field, e.new) for e in archive.dossier(ID).history] == [
        ("maker", "accepted", f"unread clause of {ID}", f'"{WEEKLIES}"'),
        ("maker", "accepted", f"unread clause of {K_ID}", f'"{LONG}"'),
    ]
    assert avviso("supply", ID, "--no-accept-unread", *db).code == 1
    assert archive.dossier(ID).history[-1].action == "acceptance withdrawn"
    assert avviso("supply", ID, "--accept-unread", *db).code == 0


def test_a_notice_that_comes_again_with_a_further_clause_is_no_copy(archive, stopped):
    put_into(archive, stopped)
    archive.supply(ID, who="maker", k="0.8", accept_unread=True)
    (arrival,) = put_into(archive, with_clauses(parse(fixture(ID)), WEEKLIES, LONG))
    assert (arrival.outcome, LONG in archive.dossier(ID).revisions[1].differences["clauses"]) == ("revision", True)
    archive.accept(ID, who="maker", notice_revision=2)
    assert [LONG in message for message in messages(archive.job(ID), "unread_clause")] == [True]
    archive.accept(ID, who="maker")
    assert archive.job(ID).status == "ready"


def test_explain_puts_unread_clauses_first_and_tells_the_kinds_apart(avviso, monkeypatch):
    clauses = [clause("Lotto letto.", "read"), clause("Saluti.", "routine", reason="contacts"), clause("Una nota.")]
    reading(monkeypatch, with_clauses(parse(DEMO), *clauses, LONG))
    out = avviso("explain", DEMO).out
    assert out.index(LONG) < out.index("Una nota.") < out.index("base_lot =") < out.index("Lotto letto.")
    assert [line.split("  ")[1] for line in out.splitlines()[-4:]] == ["+ read", "- routine", "? unread", "!! unread"]
    assert "Saluti. [contacts]" in out
