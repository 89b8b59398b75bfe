"""Which reader a file needs, told by its content and never by its name."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from avviso_parser import limits
from avviso_parser.errors import SeriesError
from avviso_parser.series.csv_file import open_csv
from avviso_parser.series.grid import Grid, choose_sheet
from avviso_parser.series.sheet import Sheet
from avviso_parser.system.encoding import detect_encoding

_HEAD = 65_536
_HTML = re.compile(r"<(?:!doctype html|html|head|body|meta|style|table)\b", re.IGNORECASE)


@contextmanager
def _reading(name: str, kind: str) -> Iterator[None]:
    try:
        yield
    except BaseException as problem:
        # The libraries have no common base for what a damaged file makes them raise, and a Rust panic is no Exception.
        is_damage = isinstance(problem, Exception) or type(problem).__name__ == "PanicException"
        if isinstance(problem, SeriesError) or not is_damage:
            raise
        raise SeriesError(f"{name}: not a readable {kind} file ({problem})") from None


def _zipped(path: Path, name: str) -> dict[str, Grid]:
    from avviso_parser.series import binary_file, xlsx_file, xml_file

    with _reading(name, "XLSX, XLSB or ODS"), zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.XLSX_UNPACKED_BYTES:
            raise SeriesError(f"{name}: unpacks to more than {limits.XLSX_UNPACKED_BYTES // limits.MB} MB, the limit")
        if "content.xml" in archive.namelist():
            with _reading(name, "ODS"):
                if b"encryption-data" in archive.read("META-INF/manifest.xml"):
                    raise SeriesError(f"{name}: has a password; save it without one")
                with archive.open("content.xml") as content:
                    return xml_file.read_ods(content, name)
        if "xl/workbook.bin" in archive.namelist():
            with _reading(name, "XLSB"):
                return binary_file.read_xlsb(path, archive, name)
    return xlsx_file.read_xlsx(path, name)


def _markup(path: Path, name: str, head: str, title: str | None) -> dict[str, Grid] | None:
    from avviso_parser.series import html_file, xml_file

    if re.search(r"<(?:\w+:)?Workbook\b", head) and xml_file.EXCEL in head and not re.search("(?i)<html", head):
        with _reading(name, "Excel 2003 XML"), path.open("rb") as file:
            return xml_file.read_excel_xml(file, name)
    if "<office:document" in head:
        with _reading(name, "ODS"), path.open("rb") as file:
            return xml_file.read_ods(file, name)
    if _HTML.search(head):
        with _reading(name, "HTML"):
            return html_file.read_html(path, name, title)
    return None


def open_sheet(path: Path, name: str, title: str | None) -> Sheet:
    with path.open("rb") as file:
        start = file.read(_HEAD)
    encoding, mark = detect_encoding([start])
    head = start[len(mark) :].decode(encoding, "replace").lstrip()
    grids = None
    if start.startswith(b"PK\x03\x04"):
        grids = _zipped(path, name)
    elif start.startswith(b"\xd0\xcf\x11\xe0"):
        from avviso_parser.series.binary_file import read_xls

        with _reading(name, "XLS"):
            grids = read_xls(path, name)
    elif head.startswith("<"):
        grids = _markup(path, name, head, title)
    return open_csv(path, name) if grids is None else choose_sheet(grids, name, title)
