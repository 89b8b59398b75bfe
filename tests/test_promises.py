"""What programs and readers rely on: the public names, the commands' flags, the schemas, and the README.

The pinned files may grow. A line that leaves one is a broken promise.
"""

import inspect
import json
import os
import re
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import httpx
import pytest
import typer

import avviso_parser
from avviso_parser.cli import application
from avviso_parser.models.events import EVENT_MODELS
from avviso_parser.review.fields import LABELS
from avviso_parser.web.server import create_app
from tests.support.corpus import ROOT

README = (ROOT / "README.md").read_text("utf-8")
DOCS = "".join(path.read_text("utf-8") for path in (ROOT / "docs").glob("*.md"))


def _call(name, function):
    parameters = [p.replace(annotation=p.empty) for p in inspect.signature(function).parameters.values()]
    return f"{name}{inspect.Signature(parameters)}"


def surface(tmp_path):
    for name in avviso_parser.__all__:
        value = getattr(avviso_parser, name)
        yield _call(name, value) if inspect.isfunction(value) else name
        yield from (f"{name}.{field}" for field in getattr(value, "model_fields", ()))
    for name, method in vars(avviso_parser.Archive).items():
        if name == "__init__" or not name.startswith("_"):
            yield _call(f"Archive.{name}", method)
    for name, command in typer.main.get_command(application()).commands.items():
        yield from (
            f"avviso {name} {flag}" for option in command.params for flag in option.opts if flag.startswith("-")
        )
    for path, methods in create_app(tmp_path / "a.db").openapi()["paths"].items():
        yield from (f"{method.upper()} {path}" for method in methods)


def test_the_public_surface(tmp_path):
    assert list(surface(tmp_path)) == (ROOT / "tests" / "stored" / "surface.txt").read_text("utf-8").splitlines()


@pytest.mark.parametrize("name", ["result", "job"])
def test_the_published_schemas(avviso, name):
    assert json.loads(avviso("schema", name).out) == json.loads(
        (ROOT / "docs" / f"{name}.schema.json").read_text("utf-8")
    )


@pytest.mark.parametrize(("page", "settings"), [("README.md", {}), ("docs/evening.md", {"AVVISO_DB": "desk.db"})])
def test_a_pages_commands_print_what_it_shows(page, settings, tmp_path):
    for folder in ("fixtures", "examples"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    environment = {**os.environ, "COLUMNS": "80", "PYTHONUNBUFFERED": "1", "PYTHONPATH": str(ROOT), **settings}
    examples = re.findall(r"^\$ (avviso .*)\n((?:(?!\$ |```).*\n)*)", (ROOT / page).read_text("utf-8"), re.MULTILINE)
    assert len(examples) >= 5
    for command, shown in examples:
        arguments = [sys.executable, "-m", "avviso_parser", *shlex.split(command)[1:]]
        ran = subprocess.run(
            arguments, cwd=tmp_path, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
        )
        assert (ran.returncode, ran.stdout) == (int("error:" in shown or "is stopped" in shown), shown), command


def test_make_demo_runs_the_readmes_first_command():
    assert re.search(r"^\$ (avviso .*)", README, re.MULTILINE)[1] in (ROOT / "Makefile").read_text()


def test_the_invented_desk_opens():
    script, environment = ROOT / "examples" / "desk" / "open.py", {**os.environ, "BROWSER": "true"}
    with subprocess.Popen(
        [sys.executable, script], env=environment, stdout=subprocess.PIPE, text=True, start_new_session=True
    ) as desk:
        try:
            address = re.search(r"http://127[^,]*", desk.stdout.readline())[0]
            assert "Olio Maggio" in httpx.get(address, trust_env=False, timeout=60).text
        finally:
            os.killpg(desk.pid, signal.SIGINT)


def test_every_link_of_the_docs_leads_somewhere():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
        return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]

    broken = [
        (page.name, name, anchor)
        for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md"))
        for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8"))
        if not (target := page.parent / name if name else page).exists() or (anchor and anchor not in anchors(target))
    ]
    assert broken == []


def test_the_readmes_python_prints_what_it_shows(capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    (code,) = re.findall(r"```python\n(.*?)```", README, re.DOTALL)
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"# (.*)", code)


def test_the_docs_name_every_command_field_and_finding():
    source = "".join(path.read_text("utf-8") for path in Path(avviso_parser.__file__).parent.rglob("*.py"))
    findings = set(re.findall(r'\b(?:error|warning)\(\s*"(\w+)"', source))
    fields = {path.rpartition(".")[2] for path in LABELS}
    names = [
        *(f"avviso {name}" for name in typer.main.get_command(application()).commands),
        *findings,
        *fields,
        *EVENT_MODELS,
    ]
    assert [name for name in names if not re.search(rf"[`.]{name}\b", DOCS)] == []
