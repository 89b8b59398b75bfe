"""Job files."""

import json
from pathlib import Path

from pydantic import ValidationError

from avviso_parser.errors import InputError, JobError
from avviso_parser.models.base import first_problem
from avviso_parser.models.job import Job
from avviso_parser.system.encoding import detect_encoding


def job_json(job: Job) -> str:
    return job.model_dump_json(indent=2) + "\n"


def _decoded(data: bytes) -> str:
    codec, mark = detect_encoding([data])
    return data[len(mark) :].decode(codec, "replace")


def looks_like_job(data: bytes) -> bool:
    head = _decoded(data[:200])
    return head.lstrip().removeprefix("{").lstrip().startswith('"') and "{" in head


def read_job(data: bytes, name: str) -> Job:
    text = _decoded(data)
    try:
        version = json.loads(text).get("schema_version")
        if isinstance(version, int) and version > 1:
            raise InputError(f"{name}: the job has schema version {version}; upgrade avviso-parser to read it")
        return Job.model_validate_json(text)
    except ValidationError as problem:
        place, why = first_problem(problem)
        raise InputError(f"{name}: not a valid job: {place + ': ' if place else ''}{why}") from None
    except (ValueError, AttributeError, RecursionError) as problem:
        raise InputError(f"{name}: not a valid job: {problem}") from None


def refuse_withdrawn(path: Path) -> None:
    """The archive leaves such a marker beside a job file once the job has changed."""
    if path.suffix == ".json" and path.with_suffix(".withdrawn").exists():
        raise JobError(f"{path}: this revision of the job was withdrawn; use the latest one")
