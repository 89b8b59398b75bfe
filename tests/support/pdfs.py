"""Typesetting a fixture as a PDF, with two producers and with the faults that real PDFs have."""

import io
import re
from html import escape
from pathlib import Path

import pypdfium2
import reportlab
from fpdf import FPDF
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.utils import ImageReader, simpleSplit
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import PageBreak, Paragraph, SimpleDocTemplate, Spacer, Table

from avviso_parser.extract.text.normalise import normalise

VERA = Path(reportlab.__file__).parent / "fonts" / "Vera.ttf"
pdfmetrics.registerFont(TTFont("Vera", VERA))
_BODY = ParagraphStyle("body", fontName="Vera", fontSize=9.5, leading=13)
_SUBSCRIPT = re.compile(r"\b([AEP])(ex|cum)\b")


def blocks(text):
    """Lines of text and (label, value) rows, with None for the end of the cover."""
    out = []
    for line in re.split("[\n\v\f]", normalise(text).plain):
        cells = line.strip("\t").split("\t")
        if line.strip():
            is_row = len(cells) == 2 and None in out and len(cells[0]) < 100
            out.append(tuple(cells) if is_row else "   ".join(cells))
        if line.strip().lower().endswith("disposizioni della borsa") and None not in out:
            out.append(None)
    return out


def with_reportlab(text, *, centred=False, ruled=True, running_heads=False, row_padding=4):
    """Flowed tables with real subscripts. Rows may be split across pages."""

    def paragraph(words):
        return Paragraph(_SUBSCRIPT.sub(r"\1<sub>\2</sub>", escape(words, quote=False)), _BODY)

    def decorate(canvas, document):
        if running_heads:
            canvas.setFont("Vera", 8)
            canvas.drawString(60, 810, "Mercato dei derivati - comunicazioni agli operatori")
            canvas.drawString(290, 30, str(document.page))

    style = [
        ("VALIGN", (0, 0), (-1, -1), "MIDDLE" if centred else "TOP"),
        ("BOTTOMPADDING", (0, 0), (-1, -1), row_padding),
    ]
    style += [("GRID", (0, 0), (-1, -1), 0.5, "grey")] * ruled
    story = []
    for block in blocks(text):
        if isinstance(block, tuple):
            story.append(Table([list(map(paragraph, block))], [150, 290], style=style, splitInRow=1))
        else:
            story += [PageBreak()] if block is None else [Spacer(1, 4), paragraph(block), Spacer(1, 4)]
    stream = io.BytesIO()
    SimpleDocTemplate(stream, pagesize=A4, invariant=True).build(story, onLaterPages=decorate)
    return stream.getvalue()


def with_fpdf(text, *, ligatures=False, page_height=297):
    pdf = FPDF(format=(210, page_height))
    pdf.add_font("Vera", fname=VERA)
    pdf.set_font("Vera", size=9)
    pdf.add_page()
    for block in blocks(text):
        if block is None:
            pdf.add_page()
        elif isinstance(block, tuple):
            with pdf.table(col_widths=(1, 2), first_row_as_headings=False, text_align="LEFT", line_height=5) as table:
                table.row([cell.replace("fi", "ﬁ") if ligatures else cell for cell in block])
        else:
            pdf.multi_cell(0, 5, block, align="L", new_x="LMARGIN", new_y="NEXT")
    return bytes(pdf.output())


def drawn(text, *, order="lines", turn=0, struck_twice=False, password=None):
    """Placed line by line. `order` is "lines", across both columns, or "columns", one after the other."""
    pages, y = [[]], 780
    for block in blocks(text):
        cells = (
            []
            if block is None
            else [(50, 130, block[0]), (200, 340, block[1])]
            if isinstance(block, tuple)
            else [(50, 490, block)]
        )
        wrapped = [(x, simpleSplit(words, "Vera", 9, width)) for x, width, words in cells]
        height = 12 * max((len(lines) for _, lines in wrapped), default=0)
        if block is None or y - height < 50:
            pages, y = [*pages, []], 780
        pages[-1] += [(x, y - 12 * n, line) for x, lines in wrapped for n, line in enumerate(lines)]
        y -= height + 10
    stream = io.BytesIO()
    canvas = Canvas(stream, A4, invariant=True, encrypt=password)
    for page in pages:
        if turn:
            canvas.setPageSize(A4[::-1] if turn != 180 else A4)
            canvas.translate(*{90: (A4[1], 0), 180: A4, 270: (0, A4[0])}[turn])
            canvas.rotate(turn)
        canvas.setFont("Vera", 9)
        for x, y, line in sorted(
            page, key=lambda item: (-item[1], item[0]) if order == "lines" else (-item[0], -item[1])
        ):
            for shift in (0, 0.2)[: 1 + (struck_twice and line.isupper())]:
                canvas.drawString(x + shift, y, line)
        canvas.showPage()
    canvas.save()
    return stream.getvalue()


def scanned(data):
    stream = io.BytesIO()
    canvas = Canvas(stream, A4)
    for page in pypdfium2.PdfDocument(data):
        canvas.drawImage(ImageReader(page.render(scale=200 / 72, grayscale=True).to_pil()), 0, 0, *A4)
        canvas.showPage()
    canvas.save()
    return stream.getvalue()


def long_other_notice(pages):
    cover = (
        "AVVISO n.9001   03 Marzo 2021   MTA\nMittente del comunicato : Borsa Italiana\n"
        "Societa' oggetto dell'Avviso : OLIO MAGGIO\nOggetto : Relazione finanziaria annuale\n"
        "Testo del comunicato\nSi veda allegato.\nDisposizioni della Borsa"
    )
    stream = io.BytesIO()
    canvas = Canvas(stream, A4, invariant=True)
    for page in range(pages):
        lines = [f"Voce {page}.{n} del bilancio, con il commento degli amministratori." for n in range(55)]
        for n, line in enumerate(lines if page else cover.split("\n")):
            canvas.drawString(50, 790 - 13 * n, line)
        canvas.showPage()
    canvas.save()
    return stream.getvalue()
