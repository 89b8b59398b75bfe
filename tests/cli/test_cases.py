"""The reference cases, each run through the command by their own checker."""

import json
import shutil
import subprocess
import sys

import pytest

from tests.conftest import require


@pytest.mark.parametrize("name", ["clauses", "events", "books", "files"])
def test_the_reference_cases(shared, name):
    require(name != "files" or shutil.which("tesseract"), "Tesseract")
    folder = shared / "cases" / name
    command = [sys.executable, shared / "check.py", "--command", f"{sys.executable} -m avviso_parser", folder]
    ran = subprocess.run(command, capture_output=True, text=True, check=False)
    assert json.loads((folder / "cases.json").read_text("utf-8"))
    assert ran.returncode == 0, ran.stdout
