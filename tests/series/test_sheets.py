"""One table in every format. All but XLSX are written here by hand, from their specifications."""

import io
import sys
import zipfile
from datetime import date
from decimal import Decimal
from struct import pack

import openpyxl
import pytest

from avviso_parser.errors import SeriesError
from avviso_parser.series.formats import open_sheet
from avviso_parser.series.xlsx_file import write_xlsx

MARCH = date(2021, 3, 1)
MARCH_SERIAL = 44256


def zipped(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def placed(rows):
    return [(r, c, value) for r, row in enumerate(rows) for c, value in enumerate(row) if value is not None]


def laid_out(rows, merges):
    """For each row: its cells as column, value, height, width and whether a merge covers it."""
    spans = {(top, left): (bottom - top + 1, right - left + 1) for top, bottom, left, right in merges}
    inside = {(r, c) for t, b, left, right in merges for r in range(t, b + 1) for c in range(left, right + 1)}
    return [
        [(c, value, *spans.get((r, c), (1, 1)), (r, c) in inside - set(spans)) for c, value in enumerate(row)]
        for r, row in enumerate(rows)
    ]


def xlsx(rows, merges=()):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for r, c, value in placed(rows):
        book.active.cell(r + 1, c + 1, value).number_format = "mmm-yy" if value == MARCH else "General"
    for top, bottom, left, right in merges:
        book.active.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(stream)
    return stream.getvalue()


def ods_of(body):
    spaces = " ".join(
        f'xmlns:{part}="urn:oasis:names:tc:opendocument:xmlns:{part}:1.0"' for part in ("office", "table", "text")
    )
    content = f'<office:document-content {spaces}><table:table table:name="S">{body}</table:table>'
    return zipped({"META-INF/manifest.xml": "<manifest/>", "content.xml": content + "</office:document-content>"})


def ods(rows, merges=()):
    def cell(_, value, height, width, covered):
        if covered or value is None:
            return "<table:covered-table-cell/>" if covered else "<table:table-cell/>"
        kind, shown = {
            "#N/A": ('table:formula="of:=NA()" office:value-type="float" office:value="0"', value),
            "=A1": ('table:formula="of:=[.A1]"', ""),
            MARCH: (f'office:value-type="date" office:date-value="{MARCH}"', "mar-21"),
        }.get(value) or ("" if isinstance(value, str) else f'office:value-type="float" office:value="{value}"', value)
        return (
            f'<table:table-cell {kind} table:number-rows-spanned="{height}" table:number-columns-spanned="{width}">'
            f"<office:annotation><text:p>note</text:p></office:annotation><text:p>{shown}</text:p></table:table-cell>"
        )

    lines = ("".join(cell(*each) for each in row) for row in laid_out(rows, merges))
    return ods_of("".join(f"<table:table-row>{line}</table:table-row>" for line in lines))


def excel_xml(rows, merges=()):
    def cell(column, value, height, width, _):
        start = f'<Cell ss:Index="{column + 1}" ss:MergeDown="{height - 1}" ss:MergeAcross="{width - 1}"'
        if value == "=A1":
            return f'{start} ss:Formula="=R1C1"/>'
        kind = {"#N/A": "Error", MARCH: "DateTime"}.get(value, "String" if isinstance(value, str) else "Number")
        return f'{start} ss:StyleID="m"><Data ss:Type="{kind}">{value}</Data></Cell>'

    lines = ("".join(cell(*each) for each in row if each[1] is not None) for row in laid_out(rows, merges))
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return (
        f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}"><Styles><Style ss:ID="m">'
        '<NumberFormat ss:Format="mmm\\-yy"/></Style></Styles><Worksheet ss:Name="S"><Table>'
        f"{''.join(f'<Row>{line}</Row>' for line in lines)}</Table></Worksheet></Workbook>"
    ).encode()


def html(rows, merges=()):
    lines = (
        "".join(
            f'<td rowspan={h} colspan={w} x:num="{v}">{v or "&nbsp;"}' for _, v, h, w, covered in row if not covered
        )
        for row in laid_out(rows, merges)
    )
    return f"<table>{''.join(f'<tr>{line}' for line in lines)}</table>".encode()


def xls(rows, merges=()):
    def record(kind, data=b""):
        return pack("<HH", kind, len(data)) + data

    def cell(r, c, value):
        at = pack("<3H", r, c, value == MARCH)
        if value == "#N/A":
            return record(0x205, at + b"\x2a\x01")
        if value == "=A1":
            return record(6, at + b"\3\0\0\0\0\0\xff\xff" + bytes(6) + b"\3\0\x1e\1\0")
        if isinstance(value, str):
            return record(0x204, at + pack("<HB", len(value), 1) + value.encode("utf-16-le"))
        return record(0x203, at + pack("<d", MARCH_SERIAL if value == MARCH else value))

    def entry(name, kind, child, start, size):
        head = name.encode("utf-16-le").ljust(64, b"\0") + pack("<HBB3i", 2 * len(name) + 2, kind, 1, -1, -1, child)
        return head.ljust(116, b"\0") + pack("<iQ", start, size)

    stream = record(0x809, pack("<HH12x", 0x600, 5)) + b"".join(record(0xE0, pack("<HH16x", 0, n)) for n in (0, 17))
    stream += record(0x85, pack("<I2x", len(stream) + 17) + b"\1\0S") + record(0x0A)
    stream += record(0x809, pack("<HH12x", 0x600, 16)) + b"".join(cell(*each) for each in placed(rows))
    stream += record(0xE5, pack("<H", len(merges)) + b"".join(pack("<4H", *each) for each in merges)) + record(0x0A)
    header = bytes.fromhex("d0cf11e0a1b11ae1") + pack("<16x5H6x9i", 62, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, -2, 0, -2, 0)
    table = pack("<10i", -3, -2, *range(3, 10), -2).ljust(512, b"\xff")
    directory = (entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)).ljust(512, b"\0")
    return (header + bytes(4)).ljust(512, b"\xff") + table + directory + stream.ljust(4096, b"\0")


def xlsb(rows, merges=()):
    def record(kind, data=b""):
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(data)]) + data

    def text(value):
        return pack("<I", len(value)) + value.encode("utf-16-le")

    def cell(r, c, value):
        row, at = record(0, pack("<I13x", r)), pack("<II", c, value == MARCH)
        if value == "#N/A":
            return row + record(11, at + b"\x2a" + bytes(10))
        if value == "=A1":
            return row + record(8, at + text("") + bytes(10))
        if isinstance(value, str):
            return row + record(6, at + text(value))
        return row + record(5, at + pack("<d", MARCH_SERIAL if value == MARCH else value))

    sheet = record(129) + record(148, pack("<4I", 0, len(rows), 0, 9)) + record(145)
    sheet += b"".join(cell(*each) for each in placed(rows)) + record(146)
    link = '<Relationship Id="r1" Target="worksheets/sheet1.bin" Type="{}/relationships/worksheet"/>'
    root = '<Relationship Id="r1" Target="xl/workbook.bin" Type="{}/relationships/officeDocument"/>'
    links = "<Relationships>{}</Relationships>".format
    office = "http://schemas.openxmlformats.org/officeDocument/2006"
    return zipped(
        {
            "_rels/.rels": links(root.format(office)),
            "xl/_rels/workbook.bin.rels": links(link.format(office)),
            "xl/workbook.bin": record(156, bytes(8) + text("r1") + text("S")) + record(144) + record(132),
            "xl/styles.bin": record(617, pack("<I", 2)) + b"".join(record(47, pack("<HH12x", 0, n)) for n in (0, 17)),
            "xl/worksheets/sheet1.bin": sheet + b"".join(record(176, pack("<4I", *each)) for each in merges),
        }
    )


WORKBOOKS = [xlsx, ods, excel_xml, xls, xlsb]
every_format = pytest.mark.parametrize("build", [*WORKBOOKS, html])


@pytest.fixture
def read(write):
    def read(content, title=None):
        rows = open_sheet(write("book.dat", content), "book.dat", title).rows()
        filled = {number: list(row) for number, row in rows if any(cell is not None for cell in row)}
        for row in filled.values():
            while row[-1] is None:
                row.pop()
        return filled

    return read


@every_format
def test_a_merge_holds_downwards_and_invents_nothing_sideways(read, build):
    rows = [["Book", None, None, None], ["company", "code", "price", "lot"], ["Società", "A", 2.5, 500]]
    rows += [[None, "B", 3, None], [None, "C", 4, 100]]
    assert read(build(rows, [(0, 0, 0, 3), (2, 3, 0, 0), (3, 3, 2, 3)])) == {
        2: ["company", "code", "price", "lot"],
        3: ["Società", "A", Decimal("2.5"), 500],
        4: ["Società", "B", 3],
        5: [None, "C", 4, 100],
    }


@every_format
def test_a_heading_is_repeated_over_the_headings_below_it(read, build):
    rows = [["code", "price", "Contract", None], [None, None, "lot", "expiry"], ["A", 2, 500, "2021-06"]]
    found = read(build(rows, [(0, 1, 0, 0), (0, 1, 1, 1), (0, 0, 2, 3)]))
    assert (found[1], found[2]) == (["code", "price", "Contract", "Contract"], ["code", "price", "lot", "expiry"])


@every_format
def test_a_position_two_rows_high_counts_once(read, build):
    rows = [["code", "price"], ["A", 2], [None, None], ["B", 3]]
    assert list(read(build(rows, [(1, 2, 0, 0), (1, 2, 1, 1)]))) == [1, 2, 4]


@pytest.mark.parametrize("build", WORKBOOKS)
def test_errors_and_formulas_are_no_blanks_and_a_month_is_no_day(read, build):
    found = read(build([["code", "price", "expiry", "lot"], ["A", 2, MARCH, "#N/A"], ["B", 2, None, "=A1"]]))
    assert found[2] == ["A", 2, "2021-03", "#N/A"]
    assert found[3] == ["B", 2, None, "=A1" if build is xlsx else "#NO_RESULT!"]


@every_format
def test_a_file_cut_short_is_refused(read, build):
    content = build([["code", "price"], *[["A", 2]] * 40])
    with pytest.raises(SeriesError, match=r"book\.dat: .*(not a readable|cut short)"):
        read(content[: len(content) // 2])


def test_a_zero_stored_for_want_of_a_result_is_no_number(read):
    with zipfile.ZipFile(io.BytesIO(xlsx([["code", "price"], ["A", "=A1"]]))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    sheet = parts["xl/worksheets/sheet1.xml"].replace(b"<v></v>", b"<v>0</v>").replace(b"<v/>", b"<v>0</v>")
    assert b"<v>0</v>" in sheet
    assert read(zipped(parts | {"xl/worksheets/sheet1.xml": sheet}))[2] == ["A", "=A1"]


@pytest.mark.parametrize(("rows", "columns"), [(10**9, 1), (1, 10**9), (10**6, 10**4)])
def test_repeated_ods_cells_are_refused_unless_empty(read, rows, columns):
    row = (
        f'<table:table-row table:number-rows-repeated="{rows}"><table:table-cell '
        f'table:number-columns-repeated="{columns}"><text:p>{{}}</text:p></table:table-cell></table:table-row>'
    )
    with pytest.raises(SeriesError, match=r"more rows or columns|cells, the limit"):
        read(ods_of(row.format("x")))
    with pytest.raises(SeriesError, match="no header"):
        read(ods_of(row.format("")))


def test_a_missing_extra_says_how_to_get_it(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(SeriesError, match=r'pip install "\.\[sheets\]"'):
        read(xls([["code", "price"]]))


@pytest.mark.parametrize(("codec", "word"), [("utf-8", "€à"), ("utf-16", "€à"), ("cp1252", "€à"), ("cp1250", "Łódź")])
def test_html_in_any_charset_inside_a_layout_table(read, codec, word):
    table = html([["code", "price"], [f"<b>{word}</b><br>B", 2]]).decode()
    page = f'<meta charset="{codec}"><table><tr><td>Report<tr><td>{table}</table>'
    assert read(page.encode(codec))[2] == [f"{word} B", 2]


def test_no_html_table_is_passed_over(read):
    first = b"<html><body>" + html([["code", "price"], ["A", 2]]) + b"</body></html>"
    with pytest.raises(SeriesError, match="1, 2 all hold series"):
        read(first + first)
    with pytest.raises(SeriesError, match="table 2 has no header and may continue table 1"):
        read(first + html([["B", 3]]))
    assert read(first + html([["code", "price"], ["B", 3]]), "2")[2] == ["B", 3]


def test_characters_that_xml_forbids_are_replaced_in_xlsx():
    stream = io.BytesIO()
    write_xlsx([["=a\uffff\ufffe\x00\ud800\n😀"]], stream)
    cell = openpyxl.load_workbook(stream).active["A1"]
    assert (cell.value, cell.data_type) == ("=a\ufffd\ufffd\ufffd\ufffd\n😀", "s")
