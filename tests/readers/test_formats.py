"""One notice in every form gives one result, or an error that names the cause."""

import io
import shutil
import unicodedata
from email.message import EmailMessage
from html import escape

import pytest
from reportlab.lib.pdfencrypt import StandardEncryption
from reportlab.pdfgen.canvas import Canvas

from avviso_parser import ReadError, limits, parse, parse_all, parse_text
from avviso_parser.models.paths import fingerprint
from avviso_parser.models.result import Source
from avviso_parser.parsing import results_of
from avviso_parser.readers.pdf import open_pdf
from avviso_parser.readers.pdf_geometry import geometric_document
from tests.conftest import require
from tests.support import pdfs
from tests.support.corpus import DEMO, assert_right, cases, codes, differences, fixture, fixture_cases

TEXT = DEMO.read_text("utf-8")
EXPECTED = dict(cases(DEMO.parent))[DEMO]


def as_html(text):
    rows = (
        "".join(
            f"<table><tr>{''.join(f'<td><p>{escape(cell)}</p></td>' for cell in line.split(chr(9)))}</tr></table>"
            for line in text.replace("ex =", "\0ex\1 =").splitlines()
        )
        .replace("\0", "<sub>")
        .replace("\1", "</sub>")
    )
    clutter = "<script>var lot = 'Aex = 7 × 1/K'</script><nav>Home</nav><p style='display:none'>Aex = 9 / K</p>"
    return f"<!DOCTYPE html><html><head><title>Avvisi</title></head><body>{clutter}{rows}</body></html>"


def as_mail(body="In allegato l'avviso.", *attachments, html=None):
    message = EmailMessage()
    message["From"], message["To"], message["Subject"] = "idem@example.org", "ops@example.org", "Avviso"
    message.set_content(body, charset="cp1252", cte="quoted-printable")
    if html:
        message.add_alternative(html, subtype="html")
    for attachment in attachments:
        message.add_attachment(attachment, maintype="application", subtype="octet-stream", filename="avviso.pdf")
    return message.as_bytes()


FORMS = {
    **{
        codec: lambda codec=codec: TEXT.encode(codec)
        for codec in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "crlf": lambda: TEXT.replace("\n", "\r\n").encode(),
    "cr": lambda: TEXT.replace("\n", "\r").encode(),
    "decomposed": lambda: unicodedata.normalize("NFD", TEXT).encode(),
    "no-break spaces": lambda: TEXT.replace(" ", "\u00a0").encode(),
    "upper case": lambda: TEXT.upper().encode(),
    "lower case": lambda: TEXT.lower().encode(),
    "one line": lambda: " ".join(TEXT.split()).encode(),
    "blocks": lambda: TEXT.replace("\t", "\n\n:\n\n").replace("n.7412\n\n:", "n.7412").encode(),
    "stray byte": lambda: TEXT.encode().replace(b"quella", b"quella\xff"),
    "mojibake": lambda: TEXT.encode().decode("latin-1").encode(),
    "html": lambda: as_html(TEXT).encode(),
    "html in cp1252": lambda: as_html(TEXT).encode("cp1252"),
    "mail body": lambda: as_mail(TEXT),
    "mail as text and html": lambda: as_mail(TEXT, html=as_html(TEXT)),
    "mail attachment": lambda: as_mail("Si veda il file.", b"\x89PNG logo", pdfs.with_fpdf(TEXT)),
    "mail with the cover quoted": lambda: as_mail(TEXT[: TEXT.index("AUMENTO")], pdfs.with_fpdf(TEXT)),
    "pdf with centred labels": lambda: pdfs.with_reportlab(TEXT, centred=True),
    "pdf with centred labels and no rules": lambda: pdfs.with_reportlab(
        TEXT, centred=True, ruled=False, row_padding=10
    ),
    "pdf with running heads": lambda: pdfs.with_reportlab(TEXT, running_heads=True, row_padding=90),
    "pdf with ligatures and short pages": lambda: pdfs.with_fpdf(TEXT, ligatures=True, page_height=110),
    "pdf drawn line by line": lambda: pdfs.drawn(TEXT),
    "pdf drawn column by column": lambda: pdfs.drawn(TEXT, order="columns"),
    "pdf struck twice": lambda: pdfs.drawn(TEXT, struck_twice=True),
    "pdf with an empty password": lambda: pdfs.drawn(TEXT, password=StandardEncryption("", "owner")),
    **{f"pdf turned by {turn}": lambda turn=turn: pdfs.drawn(TEXT, turn=turn) for turn in (90, 180, 270)},
}


@pytest.mark.parametrize("form", FORMS)
def test_form(form):
    result = parse(FORMS[form](), name="misleading.docx")
    assert_right(result, EXPECTED)
    assert fingerprint(result.notice) == fingerprint(parse(DEMO).notice)
    assert result.source.format == {"pdf": "pdf", "html": "html", "mail": "eml"}.get(form.split()[0], "text")


@pytest.mark.parametrize("name", ["2011-455", "2020-25375", "2010-15137"])
@pytest.mark.parametrize("change", [str.upper, str.lower, lambda text: " ".join(text.split())])
def test_a_real_notice_in_another_case_or_on_one_line(shared, name, change):
    path = shared / "notices" / f"{name}.txt"
    assert_right(parse_text(change(path.read_text("utf-8"))), dict(cases(path.parent))[path])


def test_offsets_count_in_the_decoded_file():
    text = unicodedata.normalize("NFD", TEXT).replace("\n", "\r\n")
    spans = [span for evidence in parse(text.encode("utf-16")).evidence.values() for span in evidence.spans]
    assert len(spans) > 30
    assert all(text[span.start : span.end] == span.quote for span in spans)


@pytest.mark.parametrize(("path", "expected"), fixture_cases(), ids=lambda value: getattr(value, "name", ""))
def test_the_fast_and_the_geometric_reader_agree(path, expected):
    source = Source(name=path.name, sha256="", format="pdf")
    for producer in (pdfs.with_reportlab, pdfs.with_fpdf):
        data = producer(path.read_text("utf-8"))
        with open_pdf(data) as pdf:
            documents = pdf.document(), geometric_document(data, pdf)
        for document in documents:
            (result,) = results_of(document, source)
            assert differences(result, expected) == {}
            # A PDF has no cells, so a row of figures may become a clause of its own.
            assert codes(result, "error") | {"unread_clause"} == {*expected.get("errors", ()), "unread_clause"}


def test_a_formula_in_the_symbol_font():
    stream = io.BytesIO()
    canvas = Canvas(stream)
    for number, line in enumerate(TEXT.replace("\t", "  ").splitlines()):
        words = canvas.beginText(20, 820 - 14 * number)
        for index, piece in enumerate(line.split("×")):
            for font, text in (("Symbol", "×" * bool(index)), ("Helvetica", piece)):
                words.setFont(font, 6)
                words.textOut(text)
        canvas.drawText(words)
    canvas.save()
    assert_right(parse(stream.getvalue()), EXPECTED | {"formulas.lot": "over_k"})


def test_a_scan_is_read_and_marked():
    require(shutil.which("tesseract"), "Tesseract")
    assert_right(parse(pdfs.scanned(pdfs.drawn(TEXT))), EXPECTED | {"findings": ["ocr"]})


def test_a_scan_without_tesseract_says_what_to_install(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(ReadError, match="apt install tesseract-ocr"):
        parse(pdfs.scanned(pdfs.drawn(TEXT)))


def test_several_notices_are_split_or_refused_and_never_merged():
    other = fixture("2022/38416").read_text("utf-8")
    for data in ((TEXT + other).encode(), as_mail("Due avvisi.", pdfs.with_fpdf(TEXT), pdfs.with_fpdf(other))):
        first, second = parse_all(data)
        assert_right(first, EXPECTED)
        assert fingerprint(second.notice) == fingerprint(parse_text(other).notice)
        with pytest.raises(ReadError, match=r"2 notices \(2021/7412, 2022/38416\)"):
            parse(data)


def test_a_long_notice_of_another_market_is_settled_by_its_cover():
    result = parse(pdfs.long_other_notice(40))
    assert (result.notice.kind, result.notice.company, codes(result)) == ("other", "OLIO MAGGIO", set())


def nested_mail(depth):
    return b"Content-Type: message/rfc822\n\n" * depth + as_mail(TEXT)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b"", "empty"),
        (lambda: b" \n", "empty"),
        (lambda: b"Minutes of the meeting of 3 March 2021.", "not an avviso"),
        (lambda: b"Come da Avviso n. 12 del 4 gennaio 2021, si procede.", "not an avviso"),
        (lambda: TEXT[:150].encode(), "ends within its cover"),
        (lambda: pdfs.drawn(TEXT)[:900], "damaged"),
        (lambda: pdfs.drawn(TEXT, password="secret"), "password"),
        (lambda: bytes(range(256)) * 20, "binary"),
        (lambda: b"PK\x03\x04 a document", "ZIP or Office"),
        (lambda: b"a" * (limits.TEXT_CHARACTERS + 1), "2,000,000 characters"),
        (lambda: b"a" * (limits.NOTICE_BYTES + 1), "50 MB"),
        (lambda: (TEXT + "e " * limits.ADJUSTMENT_CHARACTERS).encode(), "200,000 characters"),
        (lambda: b"<html><body>" + b"<div>" * 5000 + TEXT.encode(), "nested more than 200"),
        (lambda: nested_mail(12), "nested more than 10"),
        (lambda: nested_mail(3000), "nested more than 10"),
    ],
)
def test_refusal(make, message):
    with pytest.raises(ReadError, match=f"^bad.bin: .*{message}"):
        parse(make(), name="bad.bin")


def test_the_page_limit_and_the_timeout(monkeypatch):
    monkeypatch.setattr(limits, "PDF_PAGES", 2)
    with pytest.raises(ReadError, match="3 pages; the limit is 2"):
        parse(pdfs.long_other_notice(3))
    monkeypatch.setattr(limits, "MATCH_SECONDS", 1e-9)
    with pytest.raises(ReadError, match="took more than"):
        parse_text(TEXT * 40)
