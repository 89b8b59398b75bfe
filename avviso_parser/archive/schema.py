"""The archive's tables. Version N is what the first N migrations make; a released migration is never edited."""

# A job has revisions, and a notice has editions. The tables and the JSON call both "revision", as released.

APPLICATION_ID = 0x41565653  # "AVVS"

_VERSION_1 = (
    # Every file that came in. `failure` says why it was not read; `content` is null where it could not be had.
    """CREATE TABLE files (
        sha256 TEXT PRIMARY KEY, name TEXT NOT NULL, path TEXT, received_at TEXT NOT NULL, failure TEXT, content BLOB
    )""",
    "CREATE INDEX failures ON files (path) WHERE failure IS NOT NULL",
    # Each distinct reading under a number, with the first file that gave it.
    """CREATE TABLE revisions (
        id TEXT NOT NULL, revision INTEGER NOT NULL, sha256 TEXT NOT NULL REFERENCES files,
        fingerprint TEXT NOT NULL, parser_version TEXT NOT NULL, result TEXT NOT NULL, PRIMARY KEY (id, revision)
    )""",
    """CREATE TABLE copies (
        sha256 TEXT NOT NULL REFERENCES files, id TEXT NOT NULL, revision INTEGER NOT NULL,
        PRIMARY KEY (id, revision, sha256)
    ) WITHOUT ROWID""",
    "CREATE INDEX copies_by_file ON copies (sha256)",
    # The edition in force. `accepted` lists the doubts that a person has seen and set aside.
    """CREATE TABLE notices (
        id TEXT PRIMARY KEY, revision INTEGER NOT NULL, kind TEXT NOT NULL, date TEXT NOT NULL,
        number INTEGER NOT NULL, company TEXT, subject TEXT, company_key TEXT NOT NULL, words TEXT NOT NULL,
        accepted TEXT NOT NULL DEFAULT '[]'
    )""",
    "CREATE INDEX notices_on_contracts ON notices (company_key, kind, date) WHERE kind != 'other'",
    "CREATE TABLE links (id TEXT NOT NULL, target TEXT NOT NULL, role TEXT NOT NULL, PRIMARY KEY (id, target))",
    "CREATE INDEX links_by_target ON links (target)",
    # `revision` counts the changes to the job.
    """CREATE TABLE jobs (
        id TEXT PRIMARY KEY REFERENCES notices, revision INTEGER NOT NULL, status TEXT NOT NULL, last_cum_date TEXT,
        job TEXT NOT NULL, inputs TEXT NOT NULL DEFAULT '{}', approved_by TEXT, approved_at TEXT
    )""",
    """CREATE TABLE history (
        sequence INTEGER PRIMARY KEY, id TEXT NOT NULL, at TEXT NOT NULL, who TEXT NOT NULL, action TEXT NOT NULL,
        field TEXT, old TEXT, new TEXT
    )""",
    "CREATE INDEX history_by_notice ON history (id)",
    "CREATE TRIGGER history_no_update BEFORE UPDATE ON history BEGIN SELECT RAISE(ABORT, 'history is append-only'); "
    "END",
    "CREATE TRIGGER history_no_delete BEFORE DELETE ON history BEGIN SELECT RAISE(ABORT, 'history is append-only'); "
    "END",
    """CREATE TABLE exports (
        folder TEXT NOT NULL, id TEXT NOT NULL, revision INTEGER NOT NULL, withdrawn INTEGER NOT NULL DEFAULT 0,
        PRIMARY KEY (folder, id, revision)
    )""",
)

_VERSION_2 = (
    # The words of each IDEM notice of the kind other, in which companies are looked for.
    """CREATE TABLE follow_ups (
        id TEXT NOT NULL, revision INTEGER NOT NULL, date TEXT NOT NULL, effect TEXT NOT NULL, words TEXT NOT NULL,
        PRIMARY KEY (id, revision)
    )""",
    "CREATE INDEX follow_ups_by_date ON follow_ups (date)",
    # The notices that each job was last worked out from, besides its own.
    "CREATE TABLE members (job TEXT NOT NULL, notice TEXT NOT NULL, PRIMARY KEY (job, notice)) WITHOUT ROWID",
    "CREATE INDEX members_by_notice ON members (notice)",
    # `id` is a notice's, or a failure's sha256. `seen` lists the doubts that the job had.
    "CREATE TABLE dismissals (id TEXT PRIMARY KEY, who TEXT NOT NULL, reason TEXT NOT NULL, seen TEXT NOT NULL)",
    # `sha256` is that of the notice's edition in force at the time. An entry on the whole archive has an empty `id`.
    *(f"ALTER TABLE history ADD COLUMN {name} TEXT" for name in ("reason", "sha256")),
    # What people decided: the day and the K notice that the inputs are for, and who saw the condition met.
    *(f"ALTER TABLE jobs ADD COLUMN {name} TEXT" for name in ("for_day", "for_coefficient", "confirmed_by")),
    # What follows from the job, for lists and for finding it.
    *(f"ALTER TABLE jobs ADD COLUMN {name} TEXT" for name in ("names", "current_until", "condition", "closed")),
    "ALTER TABLE jobs ADD COLUMN announced_day TEXT",
    "ALTER TABLE jobs ADD COLUMN alarm INTEGER NOT NULL DEFAULT 0",
    """UPDATE jobs SET
        for_day = last_cum_date,
        for_coefficient = json_extract(job, '$.coefficient_source.notice.id'),
        names = (SELECT json_array(company_key) FROM notices WHERE notices.id = jobs.id),
        current_until = coalesce(
            date(json_extract(job, '$.ex_date'), '+7 days'),
            date(json_extract(job, '$.source.notice.date'), '+366 days')
        ),
        condition = CASE WHEN json_extract(job, '$.source.notice.conditional') THEN 'open' END""",
    "CREATE INDEX jobs_current ON jobs (current_until)",
    "INSERT INTO members SELECT id, for_coefficient FROM jobs WHERE for_coefficient IS NOT NULL",
    "CREATE INDEX exports_standing ON exports (id) WHERE NOT withdrawn",
    "CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL)",
    "CREATE TABLE instruments (key TEXT PRIMARY KEY, instrument TEXT NOT NULL)",
    """CREATE TABLE users (
        key TEXT PRIMARY KEY, name TEXT NOT NULL, token_sha256 TEXT NOT NULL UNIQUE, added_at TEXT NOT NULL,
        revoked_at TEXT
    )""",
    # Each recorded run of a book. Its input and output are compressed with zlib.
    """CREATE TABLE runs (
        run INTEGER PRIMARY KEY, day TEXT NOT NULL, at TEXT NOT NULL, who TEXT NOT NULL, adjusted INTEGER NOT NULL,
        review INTEGER NOT NULL, input_name TEXT NOT NULL, input_sha256 TEXT NOT NULL, output_name TEXT NOT NULL,
        output_sha256 TEXT NOT NULL, input BLOB NOT NULL, output BLOB NOT NULL
    )""",
    """CREATE TABLE run_jobs (
        id TEXT NOT NULL, run INTEGER NOT NULL REFERENCES runs, revision INTEGER NOT NULL, approved_by TEXT,
        rows INTEGER NOT NULL, job TEXT NOT NULL, produced TEXT NOT NULL, PRIMARY KEY (id, run)
    )""",
)

MIGRATIONS: list[tuple[str, ...]] = [_VERSION_1, _VERSION_2]
