"""The templates, and the page that stands alone."""

import base64
import hashlib
import re
from pathlib import Path

import jinja2
from markupsafe import Markup

from avviso_parser.advice import NAMED
from avviso_parser.models.paths import as_text
from avviso_parser.models.result import ParseResult
from avviso_parser.review.fields import INPUT_LABELS, LABELS, grouped_rows
from avviso_parser.review.source import source_view
from avviso_parser.review.unread import unread_groups
from avviso_parser.version import __version__

STATIC = Path(__file__).with_name("static")
_ADVICE = re.compile(r"(?:;|(?<=[.?]) Supply)[^;\"]*(?:`[a-z]| --[a-z])[^\"]*$")


def _in_labels(found: re.Match[str]) -> str:
    name, rest = found["input"] or found["action"], (found["rest"] or "").strip()
    if name == "set":
        path, _, value = rest.partition("=")
        return f"a correction of “{LABELS.get(path, path)}”" + f" to {value}" * (bool(value) and not value.isupper())
    return f"“{INPUT_LABELS.get(name, name.replace('_', ' ').capitalize())}”"


def _for_a_page(message: object) -> str:
    return NAMED.sub(_in_labels, str(message))


def _without_commands(message: str) -> str:
    """A finding ends with what to do, for which the page has its own buttons."""
    plain = _for_a_page(_ADVICE.sub("", message))
    return plain[:1].upper() + plain[1:]


def _input_label(name: str) -> str:
    return name.upper() if name == "k" else INPUT_LABELS.get(name, LABELS.get(name, name.replace("_", " "))).lower()


def environment(*folders: Path) -> jinja2.Environment:
    """Everything is escaped, whatever the template's name."""
    loader = jinja2.FileSystemLoader([*folders, Path(__file__).with_name("templates")])
    templates = jinja2.Environment(
        loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    templates.globals.update(labels=LABELS, version=__version__)
    templates.filters.update(
        text=as_text,
        for_a_page=_for_a_page,
        input_label=_input_label,
        without_commands=_without_commands,
        words=lambda value: as_text(value).replace("_", " "),
    )
    return templates


def standalone_page(result: ParseResult, data: bytes) -> str:
    style, script = ((STATIC / name).read_text("utf-8") for name in ("review.css", "review.js"))
    style_hash, script_hash = (
        base64.b64encode(hashlib.sha256(text.encode()).digest()).decode() for text in (style, script)
    )
    policy = (
        f"default-src 'none'; img-src data:; style-src 'sha256-{style_hash}'; script-src 'sha256-{script_hash}'; "
        f"base-uri 'none'"
    )
    template = environment().get_template("standalone.html")
    return template.render(
        result=result,
        groups=grouped_rows(result),
        unread=unread_groups(result, None),
        source=source_view(result, data),
        policy=policy,
        style=Markup(style),
        script=Markup(script),
    )
