"""Every rule's own examples, and the language that rules are written in."""

import importlib
import pkgutil
import re
from datetime import date
from pathlib import Path

import pytest

import avviso_parser.extract
from avviso_parser.extract.account.taken import Known
from avviso_parser.extract.body import FIRST, THEN
from avviso_parser.extract.fields import counterpart
from avviso_parser.extract.fields.underlying import MERGED_INTO
from avviso_parser.extract.inference import derived
from avviso_parser.extract.layout.cover import find_covers
from avviso_parser.extract.layout.halves import make_half
from avviso_parser.extract.lexicon import concepts, table
from avviso_parser.extract.readings import ASIDE, Context
from avviso_parser.extract.text.normalise import normalise
from avviso_parser.extract.tokens.lexicon import lexicon_with
from avviso_parser.extract.tokens.rules import Rule, compiled
from avviso_parser.extract.tokens.scan import scan
from avviso_parser.models.paths import as_text

(COVER,) = find_covers(
    normalise(
        "AVVISO n.7412 11 Marzo 2021 Idem\nMittente del comunicato : Borsa Italiana\n"
        "Societa' oggetto dell'Avviso : ALFA\nOggetto : IDEM\nTesto del comunicato\nSi veda allegato.\n"
    )
)
FACTS = {"kind": "adjustment", "underlying": "Alfa", "contract_types": ("stock_future", "stock_option")}
KNOWN = Known({path: derived(value, "") for path, value in FACTS.items()}, date(2021, 3, 11))


def all_rules():
    for found in pkgutil.walk_packages(avviso_parser.extract.__path__, "avviso_parser.extract."):
        module = importlib.import_module(found.name)
        for value in vars(module).values():
            for rule in value if type(value) is tuple else (value,):
                if isinstance(rule, Rule) and rule.file == module.__file__:
                    yield pytest.param(module, rule, id=f"{found.name.rpartition('.')[2]}: {rule.name}")


def tokens_of(text, language):
    return scan(make_half(normalise(text + "\n"), language, ()), lexicon_with(), COVER.company)


def read(module, rule, tokens):
    """What the file's readers make of the tokens: the values that count, in the order in which they were read."""
    context = Context(COVER, kind=rule.kind, event=rule.event, underlying="Alfa")
    readers = [reader for reader in dict.fromkeys([*FIRST, *THEN[rule.kind]]) if reader.__module__ == module.__name__]
    readings = [reading for reader in readers for reading in reader(tokens, context) if reading.field != ASIDE]
    best = [r for r in readings if r.rank == min(other.rank for other in readings if other.field == r.field)]
    said = dict.fromkeys((r.field, as_text(r.value) if r.status == "stated" else r.status) for r in best)
    values = [value for _, value in said]
    return ", ".join(values[:1] if set(values) == {"unreadable"} else values)


@pytest.mark.parametrize("language", ["it", "en"])
@pytest.mark.parametrize(("module", "rule"), list(all_rules()))
def test_example(module, rule, language):
    tokens = tokens_of(getattr(rule, language), language)
    if ".account." in module.__name__:
        tokens = KNOWN.seen_in(tokens)
    shown = [
        (tokens.written(i), *tokens.lexicon.concepts.get(code, ())) for i, code in enumerate(tokens.codes[1:-1], 1)
    ]
    assert tokens.find(rule), shown
    if rule.gives is not None:
        assert read(module, rule, tokens) == str(rule.gives), shown


@pytest.mark.parametrize("language", ["it", "en"])
def test_the_company_that_is_merged_into_is_the_counterpart(language):
    assert read(counterpart, MERGED_INTO, tokens_of(getattr(MERGED_INTO, language), language)) == "Beta"


def test_every_concept_of_the_lexicon_has_a_use():
    folder = avviso_parser.extract.__path__[0]

    used = " ".join(
        [*(path.read_text("utf-8") for path in Path(folder).rglob("*.py")), *table("groups")["groups"].values()]
    )
    assert set(concepts()) - set(re.findall(r"[A-Z_]+", used)) == set()


def taken(pattern, text):
    tokens = tokens_of(text, "en")
    matches = tokens.find(Rule("", pattern, it="", en=""))
    return [[tokens.written(*stretch) for stretch in found.taken() if stretch[0] < stretch[1]] for found in matches]


@pytest.mark.parametrize(
    ("pattern", "text", "expected"),
    [
        ("LOT BE NUMBER", "The lot size is 1,000.", [["lot size is 1,000"]]),
        ("LOT ... NUMBER", "The lot of each series is 500.", [["lot", "500"]]),
        ("LOT ...2 NUMBER", "The lot of each series is 500.", []),
        ("LOT ...-SERIES NUMBER", "The lot of each series is 500.", []),
        ("LOT ... NUMBER", "The lot changes. It is 500.", []),
        ("^ LOT|STRIKE", "Strikes and lots change.", [["Strikes"]]),
        ("(<! NEW ) LOT (= BE )", "The new lot is 5 and the old lot is 4.", [["lot"]]),
        ("-LOT{1,2} $", "The lot is 500.", [["is 500"]]),
        ("SUM", "It pays EUR 0.35, or thirty-five cents.", [["EUR 0.35"], ["thirty-five cents"]]),
        ("FOREIGN_SUM", "It pays USD 0.35, or $ 0.40, not 0.30 euro.", [["USD 0.35"], ["$ 0.40"]]),
        ("CONDITION", "The dividend is unconditional.", []),
    ],
)
def test_the_language_of_rules(pattern, text, expected):
    assert taken(pattern, text) == expected


@pytest.mark.parametrize(("pattern", "message"), [("LOTS", "no concept or group named LOTS"), ("LOT .* K", '".\\*"')])
def test_a_mistake_in_a_rule_is_named(pattern, message):
    with pytest.raises((LookupError, ValueError), match=message):
        compiled(pattern, lexicon_with()).regex  # noqa: B018


def test_the_sieve_holds_back_no_match():
    rules = [each.values[1] for each in all_rules() if not (each.values[1].rows or each.values[1].unless)]
    for language in ("it", "en"):
        tokens = tokens_of(".\n\n".join(getattr(rule, language) for rule in rules), language)
        for rule in rules:
            everywhere = compiled(rule.pattern, tokens.lexicon).finditer(tokens.codes, 1)
            assert [found.match.span() for found in tokens.find(rule)] == [each.span() for each in everywhere], rule
