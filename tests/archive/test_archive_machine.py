"""Whatever is done to an archive, in whatever order, its promises hold."""

import shutil
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from pathlib import Path
from unittest.mock import patch

from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from avviso_parser import Archive, AvvisoError, Job
from avviso_parser.archive import batches, records
from avviso_parser.archive.gathering import outcome_of
from tests.support import events
from tests.support.events import ID, RIGHTS, k_notice

FUTURES = (
    RIGHTS.replace("n.7412", "n.7413")
    .replace("Opzioni su azioni ord", "Futures su azioni ord")
    .replace("Options on Fonderie", "Futures on Fonderie")
)
NOTICES = {
    ID: RIGHTS,
    "2021/7413": FUTURES,
    "2021/7415": k_notice(7415),
    "2021/7416": events.CORRECTED,
    "2021/7417": events.CONFIRMED,
    "2021/7418": events.UNCLEAR,
    "2021/7419": events.NEW_STRIKES,
    "2021/7420": events.POSTPONED,
    "2021/7425": k_notice(7425, "0,86", "A correzione dell'Avviso n. 7415 del 12 marzo 2021, "),
    "2021/7430": events.MOVED,
    "2021/7431": events.later(
        7431, "Il lotto di cui all'Avviso n. 7430 è 500 anziché 1.000.", company="BORSA ITALIANA"
    ),
    "2021/7440": RIGHTS.replace("n.7412", "n.7440").replace("I long", "Si sostituisce l'Avviso n. 7412.\n\nI long"),
    "2021/7500": k_notice(7500, "0,9", "", "22 marzo 2021", day="19 Marzo 2021"),
}
INPUTS = [
    {"p_cum": "3"},
    {"p_cum": ""},
    {"k": "0.857143"},
    {"k": ""},
    {"ties": "even"},
    {"last_cum_date": "2021-03-19"},
    {"last_cum_date": ""},
    {"set": {"base_lot": "250"}},
    {"set": {"coefficient.k": "0.85"}},
]
ids, jobs = st.sampled_from(sorted(NOTICES)), st.sampled_from([ID, ID, "2021/7413", "2021/7440"])
# In this process, and once for each file.
read_here = patch.object(batches, "read_safely", cache(records.read_records))


def add(archive, id):
    archive.add(NOTICES[id].encode(), "notice.txt")


def all_jobs(archive):
    return {row.id: (archive.job(row.id), row.condition, row.closed) for row in archive.jobs()}


@settings(max_examples=40)
@given(st.lists(ids, unique=True, min_size=3))
def test_the_same_notices_in_any_order_give_the_same_jobs(order):
    with read_here, Archive(":memory:") as one, Archive(":memory:") as other:
        for archive, each in ((one, order), (other, sorted(order))):
            for id in each:
                add(archive, id)
        assert all_jobs(one) == all_jobs(other)


class Desk(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        read_here.start()
        self.out = Path(tempfile.mkdtemp())
        self.told = []
        self.archive = Archive(":memory:", on_change=self.told.append)
        self.approved = {}

    def teardown(self):
        read_here.stop()
        self.archive.close()
        shutil.rmtree(self.out)

    @initialize()
    def start_with_an_approved_job(self):
        add(self.archive, ID)
        self.supply(ID, INPUTS[0])
        self.approve(ID)
        self.export()

    @rule(id=ids)
    def ingest(self, id):
        add(self.archive, id)

    @rule(id=st.sampled_from([ID, "2021/7415", "2021/7430"]))
    def ingest_other_content(self, id):
        self.archive.add(events.later(id[5:], "Il presente Avviso è annullato.").encode(), "again.txt")

    @rule(id=jobs, inputs=st.sampled_from(INPUTS))
    def supply(self, id, inputs):
        with suppress(AvvisoError):
            self.archive.supply(id, who="maker", **inputs)

    @rule(id=jobs | ids, revision=st.sampled_from([None, None, None, 1, 2]))
    def accept(self, id, revision):
        with suppress(AvvisoError):
            self.archive.accept(id, who="maker", notice_revision=revision)

    @rule(id=jobs)
    def approve(self, id):
        with suppress(AvvisoError):
            self.approved[id] = self.archive.approve(id, who="checker")

    @rule(id=jobs | ids, undo=st.booleans())
    def dismiss(self, id, undo):
        with suppress(AvvisoError):
            self.archive.dismiss(id, who="maker", reason="why not", undo=undo)

    @rule()
    def export(self):
        self.archive.export(self.out)

    @rule(dry_run=st.booleans())
    def reparse(self, dry_run):
        with ThreadPoolExecutor(1) as executor:
            assert self.archive.reparse(executor=executor, dry_run=dry_run) == []

    @invariant()
    def each_job_is_what_its_materials_give(self):
        for row in self.archive.jobs():
            outcome = outcome_of(self.archive._db, row.id)
            assert (self.archive.job(row.id), row.closed) == (outcome.job, outcome.closed)

    @invariant()
    def no_approval_outlives_a_change_or_ends_in_silence(self):
        for row in self.archive.jobs():
            if row.approved_by:
                assert (row.status, self.archive.job(row.id)) == ("ready", self.approved[row.id])
            elif self.approved.pop(row.id, None):
                assert (row.id, "checker") in [(change.id, change.approval_of) for change in self.told]
        self.told.clear()

    @invariant()
    def no_file_stands_that_differs_from_its_job(self):
        for path in self.out.glob("*.json"):
            job = Job.model_validate_json(path.read_text("utf-8"))
            assert path.with_suffix(".withdrawn").exists() or job == self.archive.job(job.id)


TestDesk = Desk.TestCase
TestDesk.settings = settings(max_examples=settings().max_examples // 5, stateful_step_count=30)
