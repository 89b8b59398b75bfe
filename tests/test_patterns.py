"""The quick way with short texts must find just what the timed way with long ones finds."""

import gc

import pytest

import avviso_parser.parsing  # noqa: F401 - defines every pattern.
from avviso_parser.extract.leads import leads_of
from avviso_parser.extract.normalise import normalise
from avviso_parser.extract.patterns import Pattern
from tests.corpus import fixture_cases


@pytest.mark.parametrize(
    ("source", "leads"),
    [
        (r"\blott[oi]\b|dimensione", ("dimen", "lotti", "lotto")),
        (r"(?<!x)(?:nuov[oi] )?isin", ("isin", "nuovi", "nuovo")),
        (r"(?P<a>bb*|f+g)h", ("bb", "bh", "f")),
        (r"(?:un ){0,2}ky|\.\(", (".(", "ky", "un ")),
        (r"k|\d", None),
        (r"ky|(?:x|)", None),
        (r"(?i)ky", None),
    ],
)
def test_leads(source, leads):
    assert leads_of(source) == leads


def test_every_pattern_finds_the_same_either_way():
    texts = [normalise(path.read_text("utf-8")) for path, _ in fixture_cases()[::2]]
    patterns = [each for each in gc.get_objects() if isinstance(each, Pattern) and not each.source.startswith("(?r)")]
    assert len(patterns) > 100
    for pattern in patterns:
        for form in (form for text in texts for form in (text.plain, text.folded)):
            assert [(m.span(), m.groupdict(), m.lastgroup) for m in pattern.finditer(form, 7)] == [
                (m.span(), m.groupdict(), m.lastgroup) for m in pattern.timed.finditer(form, 7)
            ], pattern.source
