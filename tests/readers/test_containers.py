"""Whatever a notice is wrapped in, it comes out or is named."""

import base64
import io
import random
import sys
from itertools import count
from types import SimpleNamespace

import pytest
from PIL import Image
from reportlab.pdfgen.canvas import Canvas

from avviso_parser import Archive, ReadError, limits, parse, parse_all
from avviso_parser.archive import batches, records
from avviso_parser.review.source import source_view
from tests.support import pdfs
from tests.support.corpus import DEMO, assert_right, cases, codes
from tests.support.wrappings import mail, mailbox, outlook, pec, portfolio, signed, signed_in_chunks, word, zipped

TEXT = DEMO.read_text("utf-8")
EXPECTED = dict(cases(DEMO.parent))[DEMO]
PDF, LOCKED = pdfs.drawn(TEXT), pdfs.drawn(TEXT, password="secret")
CONTAINERS = {
    "mail": mail,
    "mailbox": mailbox,
    "zip": zipped,
    "pec": pec,
    "portfolio": portfolio,
    "outlook": outlook,
    "forwarded in outlook": lambda *files: outlook(*files, forwarded=True),
    "signed zip": lambda *files: signed(zipped(*files)),
    "signed mail in base64": lambda *files: base64.encodebytes(signed(mail(*files))),
}
UNREADABLE = [
    LOCKED,
    PDF[:900],
    b"\x78\x9f\x3e\x22" + PDF,
    bytes(range(256)),
    zipped(("a", PDF))[:-30],
    signed(PDF)[:99],
]


def numbered(number):
    return TEXT.replace("7412", str(number))


def picture(size):
    Image.new("L", size, 255).save(stream := io.BytesIO(), "PNG")
    return stream.getvalue()


@pytest.mark.parametrize("kind", CONTAINERS)
def test_a_wrapped_notice_is_read_quietly_and_found_again(kind):
    data = CONTAINERS[kind](("logo.png", picture((200, 80))), ("note.txt", b"Saluti."), ("avviso.pdf", PDF))
    result = parse(data)
    assert_right(result, EXPECTED)
    assert result.findings == parse(PDF).findings
    assert result.source.part_name.endswith("avviso.pdf")
    assert source_view(result, data).pages[0].marks


@pytest.mark.parametrize("seed", range(40))
def test_every_notice_put_in_comes_out_or_is_named(seed):
    rng, numbers, good, bad = random.Random(seed), count(8000), set(), set()

    def file(depth):
        number = next(numbers)
        if depth == 0 or (depth < 3 and rng.random() < 0.5):
            data = CONTAINERS[rng.choice(list(CONTAINERS))](*[file(depth + 1) for _ in range(rng.randint(1, 3))])
        elif rng.random() < 0.3:
            bad.add(f"file-{number}")
            data = rng.choice(UNREADABLE)
        else:
            good.add(number)
            data = rng.choice([str.encode, word, pdfs.drawn])(numbered(number))
        return f"file-{number}", data

    try:
        results = parse_all(file(0)[1])
        told = " ".join(f.message for f in results[0].findings if f.severity == "error")
    except ReadError as problem:
        results, told = [], str(problem)
    assert sorted(result.notice.number for result in results) == sorted(good)
    assert [name for name in bad if f'{name}" was not read' not in told] == []
    assert told.count("was not read") == len(bad)
    assert "not an avviso" not in told


@pytest.mark.parametrize("kind", CONTAINERS)
def test_a_damaged_container_gives_results_or_a_plain_error(kind):
    rng, whole = random.Random(kind), CONTAINERS[kind](("avviso.txt", TEXT.encode()))
    for _ in range(15):
        data = bytearray(whole)
        for _ in range(4):
            data[rng.randrange(len(data))] = rng.randrange(256)
        try:
            assert parse_all(data, name="in")
        except ReadError as problem:
            assert str(problem).startswith("in: ")


def test_word_leaves_out_what_is_struck_or_deleted():
    struck = (
        "</w:t></w:r><w:r><w:rPr><w:strike/></w:rPr><w:t>7</w:t></w:r><w:del><w:r><w:t>9</w:t></w:r></w:del><w:r><w:t>"
    )
    assert_right(parse(word(TEXT, struck)), EXPECTED)


@pytest.mark.parametrize("start", ["<p>EXTERNAL</p></body></html><html><body>", '<img src="data:image/png;base64,{}">'])
def test_html_is_read_to_its_end(start):
    assert_right(parse(f"<html><body>{start.format('A' * 11_000_000)}<pre>{TEXT}</pre>".encode()), EXPECTED)


def test_a_picture_is_read_as_the_pdf_made_of_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "avviso_parser.readers.images", SimpleNamespace(as_pdf=lambda data: PDF))
    page = picture((1240, 1754))
    assert parse(page).source.format == "image"
    assert parse(mail(("scan.png", page))).source.part_name == "scan.png"


def test_a_result_without_a_part_name_counts_only_texts_and_pdfs():
    data = mail(("other.zip", zipped(("a.txt", "Saluti."))), ("avviso.pdf", PDF))
    result = parse(data)
    earlier = result.model_copy(update={"source": result.source.model_copy(update={"part": 1, "part_name": None})})
    assert source_view(earlier, data).pages[0].marks


def test_a_spreadsheet_is_a_warning():
    result = parse(mail(("serie.xlsx", zipped(("xl/workbook.xml", "<a/>"))), ("avviso.pdf", PDF)))
    assert "unread_part" in codes(result, "warning") - codes(result, "error")


def test_the_limits(monkeypatch):
    monkeypatch.setattr(limits, "PARTS", 30)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", limits.MB)
    deep, many = PDF, zipped(*((str(index), "a") for index in range(31)))
    for _ in range(12):
        deep = zipped(("a", deep))
    for data, message in ((deep, "10 levels"), (many, "30 files"), (zipped(("a", bytes(2 * limits.MB))), "1 MB")):
        (finding,) = (f for f in parse(mail(("x.zip", data), ("a.pdf", PDF))).findings if f.code == "unread_part")
        assert message in finding.message
    with pytest.raises(ReadError, match="unpacks to more than 1 MB"):
        parse(zipped(*((name, zipped(("a", bytes(600_000)))) for name in "ab")))
    with pytest.raises(ReadError, match="more than 30 parts"):
        parse(mailbox(*[("a.txt", b"a")] * 11))


def test_an_unread_part_is_a_failure_and_leaves_the_job_alone(tmp_path):
    (path := tmp_path / "mail.eml").write_bytes(mail(("locked.pdf", LOCKED), ("avviso.pdf", PDF)))
    with Archive(tmp_path / "a.db") as archive, Archive(tmp_path / "b.db") as alone:
        assert archive.ingest(path).counts == {"new": 1, "failed": 1}
        alone.add(PDF, "avviso.pdf")
        job, expected = archive.job("2021/7412"), alone.job("2021/7412")
        assert (job.status, job.findings) == (expected.status, expected.findings)
        assert [arrival.outcome for arrival in archive.add(PDF, "avviso.pdf")] == ["copy"]
        assert archive.retry().counts == {"copy": 1, "failed": 1}
        assert archive.reparse() == []
        (failure,) = archive.failures()
        assert '"locked.pdf" was not read: the PDF needs a password' in failure.reason
        archive.dismiss("mail.eml", who="maker", reason="asked for again")
        assert archive.retry().counts == {}


def test_a_retry_reads_the_part_once_the_extra_is_there(tmp_path, monkeypatch):
    monkeypatch.setattr(batches, "read_safely", records.read_records)
    data = zipped(("a.pdf", PDF), ("b.msg", outlook(("b.txt", numbered(7413).encode()))))
    with Archive(tmp_path / "a.db") as archive:
        with monkeypatch.context() as patch:
            patch.setitem(sys.modules, "avviso_parser.readers.containers.outlook", None)
            assert ".[outlook]" in archive.add(data, "both.zip")[-1].reason
        assert archive.retry().counts == {"copy": 1, "new": 1}
        assert (archive.failures(), archive.original("2021/7413")) == ([], data)


def test_a_note_in_the_place_of_an_attachment_is_named():
    result = parse(mail(("7413.pdf", b"This attachment was removed."), ("avviso.pdf", PDF)))
    assert any('"7413.pdf" was not read' in each.message for each in result.findings if each.severity == "error")


def test_a_body_that_quotes_a_piece_of_the_cover_is_quiet_only_beside_that_notice():
    assert "unread_part" not in codes(parse(mail(("a.pdf", PDF), body=TEXT[:150])))
    assert "unread_part" in codes(parse(mail(("a.pdf", PDF), body=numbered(7413)[:150])), "error")


@pytest.mark.parametrize("size", [100, 1000])
def test_signed_content_in_chunks(size):
    assert_right(parse(signed_in_chunks(PDF, size)), EXPECTED)


CHANGES = [
    "ATTENZIONE: la rettifica è rinviata al 19 marzo 2021.",
    "Ciao, occhio che il lotto è 500.",
    "Please note that the rights issue has been cancelled.",
    "The adjustment is on 19 March 2021 instead of 12 March.",
]
COVERING = [
    "In allegato l'Avviso n. 7412 dell'11 marzo 2021 sulla rettifica delle opzioni, con il coefficiente K.",
    "Please find attached notice no. 7412. It is for 12 March 2021. To cancel your subscription, reply STOP.",
    "Oggetto: Rinvio della rettifica\nLa riunione è rinviata a domani.",
]


def commented(words):
    canvas = Canvas(stream := io.BytesIO())
    canvas.textAnnotation(words, Rect=(10, 10, 30, 30))
    for number, line in enumerate(TEXT.splitlines()):
        canvas.setFont("Helvetica", 5)
        canvas.drawString(20, 820 - 9 * number, line.replace("\t", "   "))
    canvas.save()
    return stream.getvalue()


@pytest.mark.parametrize("words", CHANGES + COVERING)
def test_words_beside_a_notice_are_an_error_only_if_they_speak_of_a_change(words):
    files = [mail(("a.pdf", PDF), body=words), zipped(("a.pdf", PDF), ("b.docx", word(words))), commented(words)]
    for data in (*files[: 2 if "\n" in words else 3], f"{words}\n\n{TEXT}".encode()):
        result = parse(data)
        errors = [each.message for each in result.findings if each.code == "unread_part"]
        assert (result.notice.base_lot, [words[:-1] in each for each in errors]) == (1000, [True] * (words in CHANGES))


def test_a_comment_is_quoted():
    (finding,) = (each for each in parse(commented("Visto, ufficio titoli")).findings if each.code == "comment")
    assert "Visto, ufficio titoli" in finding.message


def test_a_notice_without_its_cover_is_named_beside_another():
    body = TEXT[TEXT.index("AUMENTO") :]
    assert "unread_part" not in codes(parse(mail(("a.pdf", PDF), body=body)))
    assert "unread_part" in codes(parse(mail(("a.pdf", PDF), body=body.replace("1.000", "500"))), "error")
    other = body.replace("Altavilla", "Aspromonte").replace("ALTAVILLA", "ASPROMONTE")
    result = parse(zipped(("a.pdf", PDF), ("annex.pdf", pdfs.drawn(other))))
    assert any('"annex.pdf" was not read' in each.message for each in result.findings if each.severity == "error")


@pytest.mark.parametrize("attribute", ['style="color:red; text-decoration: line-through"', 'class="a old"'])
def test_html_leaves_out_what_a_style_strikes(attribute):
    text = TEXT.replace("1.000", f"<span {attribute}>500</span>1.000")
    sheet = "<style><!-- p {color: red} b, span.old {text-decoration: line-through;} --></style>"
    assert_right(parse(f"<html>{sheet}<body><pre>{text}</pre>".encode()), EXPECTED)
