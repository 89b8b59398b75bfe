"""Scanned pages, hidden text and struck-out words. OCR is slow, so the pages are few and small."""

import io
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pypdfium2
import pytest
from PIL import Image, ImageOps
from reportlab.lib.pagesizes import A4
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from avviso_parser import ReadError, limits, parse
from avviso_parser.readers.images import as_pdf
from avviso_parser.readers.ocr import ocr_document
from avviso_parser.readers.pdf import open_pdf
from avviso_parser.readers.pdf_geometry import geometric_document
from tests.conftest import require
from tests.support import pdfs
from tests.support.corpus import DEMO, ROOT

STAMP = "Copia conforme, protocollo n. 4471 del 12/03/2021, Ufficio Derivati"
PRICE = "al prezzo di 1,50 euro 1,20 euro ciascuna"


@pytest.fixture
def tesseract():
    require(shutil.which("tesseract"), "Tesseract")


def page(*steps):
    canvas = Canvas(stream := io.BytesIO(), A4)
    canvas.setFont("Helvetica", 11)
    for step in steps:
        step(canvas)
    canvas.showPage()
    canvas.save()
    return stream.getvalue()


def picture(data, angle=0):
    image = pypdfium2.PdfDocument(data)[0].render(scale=200 / 72, grayscale=True).to_pil()
    image = image.rotate(angle, Image.Resampling.BICUBIC, expand=True, fillcolor="white")
    return image.convert("1", dither=Image.Dither.NONE)


def saved(image, format, **options):
    image.save(stream := io.BytesIO(), format, **options)
    return stream.getvalue()


def table(canvas):
    canvas.grid([70, 200, 480], [720, 680, 640])
    for x, y, words in [
        (75, 705, "TERMINI"),
        (75, 692, "DELL'OPERAZIONE"),
        (205, 698, "Due nuove azioni al prezzo di 1,50 euro ciascuna"),
        (75, 660, "SOSPENSIONE"),
        (205, 660, "Alla chiusura del 12 marzo 2021"),
    ]:
        canvas.drawString(x, y, words)


def scan(canvas):
    canvas.drawImage(ImageReader(picture(page(table)).convert("L")), 0, 0, *A4)


def in_a_scaled_form(canvas):
    canvas.beginForm("scan")
    canvas.drawImage(ImageReader(picture(page(table)).convert("L")), 0, 0, 1, 1)
    canvas.endForm()
    canvas.scale(*A4)
    canvas.doForm("scan")


def stamp(canvas):
    canvas.drawString(40, 20, STAMP)


def layer(mode):
    def draw(canvas):
        text = canvas.beginText(205, 698)
        text.setTextRenderMode(mode)
        text.textLine("Due nuove azioni al prezzo di 7,50 euro ciascuna")
        text.setTextRenderMode(0)
        canvas.drawText(text)

    return draw


def price(canvas):
    canvas.drawString(100, 700, PRICE)


LEFT, RIGHT = (100 + pdfmetrics.stringWidth(PRICE[:end], "Helvetica", 11) for end in (13, 22))


def among_other_lines(canvas):
    canvas.lines([(50, 100, 500, 100), (LEFT, 703, RIGHT, 703), (50, 90, 500, 90)])


STRIKES = {
    "line": lambda canvas: canvas.line(LEFT, 703, RIGHT, 703),
    "slanting": lambda canvas: canvas.line(LEFT, 699, RIGHT, 707),
    "box": lambda canvas: canvas.rect(LEFT, 703, RIGHT - LEFT, 0.6, stroke=0, fill=1),
    "path": among_other_lines,
}


def read(data):
    with open_pdf(data) as pdf:
        document = ocr_document(pdf)
    return document.text, {finding.code: finding.message for _, finding in document.findings}


@pytest.mark.parametrize("angle", [91.5, 178])
def test_a_turned_and_skewed_table_is_read_cell_by_cell(tesseract, angle):
    with open_pdf(as_pdf(saved(picture(page(table), angle), "PNG"))) as pdf:
        document, shown = ocr_document(pdf), pdf.image(0, 72).convert("L")
    assert "OPERAZIONE\tDue nuove azioni al prezzo di 1,50 euro ciascuna" in document.text
    assert "SOSPENSIONE\tAlla chiusura del 12 marzo 2021" in document.text
    assert shown.height > shown.width
    for box in document.boxes:
        area = box.left * shown.width, box.top * shown.height, box.right * shown.width, box.bottom * shown.height
        assert shown.crop(area).getextrema()[0] < 160


@pytest.mark.parametrize("steps", [(scan, stamp), (scan, layer(3)), (layer(0), scan), (in_a_scaled_form,)])
def test_a_page_that_is_an_image_is_a_scan(steps):
    with open_pdf(page(*steps)) as pdf:
        assert pdf.is_scan(0)


def test_grey_paper_and_a_dark_border_do_not_mislead(tesseract):
    grey = picture(page(table), 3).convert("L").point(lambda value: 40 + value * 0.6)
    text, _ = read(as_pdf(saved(ImageOps.expand(grey, 30, 10), "JPEG")))
    assert "SOSPENSIONE\tAlla chiusura del 12 marzo 2021" in text


def test_real_text_on_a_letterhead_is_no_scan():
    letterhead = picture(page(lambda canvas: canvas.drawString(200, 800, "OLIO MAGGIO"))).convert("L")
    with open_pdf(page(lambda canvas: canvas.drawImage(ImageReader(letterhead), 0, 0, *A4), table)) as pdf:
        assert not pdf.is_scan(0)


def test_the_page_counts_and_its_hidden_text_and_stamp_are_named(tesseract):
    text, findings = read(page(scan, layer(3), stamp))
    assert "1,50" in text and "7,50" not in text and "4471" not in text
    assert "7,50" in findings["hidden_text"]
    assert STAMP in findings["stamp"]


@pytest.mark.parametrize("strike", STRIKES)
def test_struck_out_words_are_left_out_by_both_readers(strike):
    with open_pdf(data := page(price, STRIKES[strike])) as pdf:
        documents = pdf.document(boxes=True), geometric_document(data, pdf)
    for document in documents:
        assert document.text.strip() == "al prezzo di 1,20 euro ciascuna"
        assert [document.text[box.start : box.end] for box in document.boxes] == document.text.split()
        assert '"1,50 euro" is struck out on page 1' in document.findings[0][1].message


@pytest.mark.parametrize("turn", [90, 180, 270])
def test_struck_out_words_are_left_out_on_a_turned_page(turn):
    def turned(canvas):
        canvas.translate(300, 420)
        canvas.rotate(turn)
        canvas.translate(-200, -700)

    with open_pdf(page(turned, price, STRIKES["line"])) as pdf:
        assert pdf.text(0) == "al prezzo di 1,20 euro ciascuna"


def test_a_strike_out_annotation_counts():
    document = pypdfium2.PdfDocument(page(price))
    first, raw = document[0], pypdfium2.raw
    note = raw.FPDFPage_CreateAnnot(first, raw.FPDF_ANNOT_STRIKEOUT)
    raw.FPDFAnnot_AppendAttachmentPoints(note, raw.FS_QUADPOINTSF(LEFT, 709, RIGHT, 709, LEFT, 697, RIGHT, 697))
    raw.FPDFPage_CloseAnnot(note)
    document.save(stream := io.BytesIO())
    with open_pdf(stream.getvalue()) as pdf:
        assert pdf.text(0) == "al prezzo di 1,20 euro ciascuna"


def test_underlined_and_highlighted_words_stand():
    def mark(canvas):
        canvas.rect(LEFT, 697, RIGHT - LEFT, 12)
        canvas.line(100, 699, 300, 699)

    with open_pdf(page(mark, price)) as pdf:
        assert pdf.text(0) == PRICE


def test_struck_out_words_in_a_scan_are_left_out(tesseract):
    text, findings = read(as_pdf(saved(picture(page(price, STRIKES["line"]), 1), "PNG")))
    assert text.split() == ["al", "prezzo", "di", "1,20", "euro", "ciascuna"]
    assert "page 1" in findings["struck_out"]


def test_boxes_keep_their_place_after_letters_of_two_units():
    pdfmetrics.registerFont(TTFont("Math", pdfs.VERA))
    canvas = Canvas(stream := io.BytesIO(), A4, pageCompression=0)
    canvas.setFont("Math", 11)
    canvas.drawString(100, 700, "KKKKKK")
    canvas.drawString(300, 600, "lot and more")
    canvas.save()
    data = stream.getvalue().replace(b"<4B> <004B>", b"<4B> <D835DC3E>")
    with open_pdf(data) as pdf:
        document = pdf.document(boxes=True)
    assert document.text.startswith("𝐾𝐾𝐾")
    (box,) = (box for box in document.boxes if document.text[box.start : box.end] == "lot")
    assert box.left == pytest.approx(300 / A4[0], abs=0.005)


def test_a_page_that_gave_nothing_is_named():
    document = pypdfium2.PdfDocument(pdfs.drawn(DEMO.read_text("utf-8")))
    document.new_page(*A4, index=1)
    document.save(stream := io.BytesIO())
    assert "empty_page: page 2 gave no text" in map(str, parse(stream.getvalue()).findings)


def test_a_blank_scan_is_not_said_to_be_no_avviso(tesseract):
    with pytest.raises(ReadError, match="scan it again"):
        parse(as_pdf(saved(Image.new("L", (800, 1100), 240), "JPEG")))


def test_tesseract_needs_no_configs_folder(tesseract, tmp_path, monkeypatch):
    folder = Path(subprocess.check_output(["tesseract", "--list-langs"], text=True).split('"')[1])
    for language in ("ita", "eng"):
        (tmp_path / f"{language}.traineddata").symlink_to(folder / f"{language}.traineddata")
    monkeypatch.setenv("TESSDATA_PREFIX", str(tmp_path))
    assert "1,50 euro" in read(page(scan))[0]


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_tesseract_ends_with_its_parent(tmp_path, stop):
    program, noted = tmp_path / "tesseract", tmp_path / "pid"
    program.write_text(f'#!/bin/sh\n[ "$1" = --list-langs ] && echo ita eng && exit\necho $$ >{noted}\nexec sleep 60\n')
    program.chmod(0o755)
    (tmp_path / "scan.pdf").write_bytes(page(scan))
    environment = {**os.environ, "PATH": f"{tmp_path}:{os.environ['PATH']}", "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-m", "avviso_parser", "parse", tmp_path / "scan.pdf"]
    with subprocess.Popen(command, env=environment, preexec_fn=lambda: signal.signal(2, signal.SIG_DFL)) as parent:
        while not (noted.exists() and noted.read_text()):
            assert parent.poll() is None
            time.sleep(0.05)
        parent.send_signal(stop)
        parent.wait(10)
    time.sleep(0.3)
    status = Path("/proc", noted.read_text().strip(), "status")
    assert not status.exists() or "zombie" in status.read_text()


def test_every_page_of_a_fax_is_kept_in_its_true_shape():
    first = Image.new("1", (1728, 1143), 1)
    with pypdfium2.PdfDocument(
        as_pdf(saved(first, "TIFF", save_all=True, append_images=[first], dpi=(204, 98)))
    ) as pdf:
        assert [each.get_width() / each.get_height() for each in pdf] == [pytest.approx(0.726, abs=0.01)] * 2


def test_images_that_are_damaged_or_past_the_limits_are_refused():
    small = Image.new("L", (50, 50), 255)
    many = saved(small, "TIFF", save_all=True, append_images=[small] * limits.OCR_PAGES)
    three = saved(small, "TIFF", save_all=True, append_images=[small] * 2, compression="tiff_lzw")
    for data, cause in [
        (many, "31 pages"),
        (saved(Image.new("1", (7000, 7000)), "PNG"), "pixels"),
        (three[: len(three) * 2 // 3], "damaged"),
        (saved(small, "PNG")[:50], "damaged"),
    ]:
        with pytest.raises(ReadError, match=cause):
            as_pdf(data)
