import compileall
import csv
import io
import os
import sys
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from avviso_parser.cli import main

pytest.register_assert_rewrite("tests.support.corpus")

from tests.support.corpus import ROOT, SHARED  # noqa: E402
from tests.support.servers import CHROMIUM, chromium  # noqa: E402

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=150, database=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile(
    "thorough", deadline=None, max_examples=5000, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "seeded"))


def pytest_sessionstart(session):
    # Hundreds of commands run as processes. Where Python writes no bytecode, each would compile the package anew.
    if not hasattr(session.config, "workerinput"):
        compileall.compile_dir(ROOT / "avviso_parser", quiet=1)


def require(present, what):
    """What a developer may lack, CI must have."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


@pytest.fixture
def shared():
    require((SHARED / "notices").is_dir(), "the real notices in ../shared")
    return SHARED


@dataclass
class Ran:
    code: int
    data: bytes
    err: str

    @property
    def out(self):
        return self.data.decode()

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out)))


@pytest.fixture
def avviso(monkeypatch, capsysbinary):
    """Run the command in this process. A traceback would fail the test."""

    def run(*arguments, stdin=b""):
        monkeypatch.setattr(sys, "argv", ["avviso", *map(str, arguments)])
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        monkeypatch.setenv("COLUMNS", "80")
        with pytest.raises(SystemExit) as stopped:
            main()
        out, err = capsysbinary.readouterr()
        return Ran(stopped.value.code or 0, out, err.decode())

    return run


@pytest.fixture(scope="module")
def browser():
    require(CHROMIUM, "Chromium")
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser):
    """A laptop's window."""
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        page = context.new_page()
        page.on("pageerror", lambda problem: pytest.fail(str(problem)))
        yield page


@pytest.fixture
def db(tmp_path):
    return tmp_path / "avvisi.db"


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write
