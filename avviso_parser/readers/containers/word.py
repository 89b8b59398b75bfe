"""The visible text of a Word file (.docx), with tracked changes applied, and the files and pictures in it."""

import re
from collections.abc import Iterator
from zipfile import ZipFile

from lxml import etree

from avviso_parser import limits
from avviso_parser.errors import ReadError
from avviso_parser.readers.containers.members import Members, damage_named
from avviso_parser.readers.containers.zipped import member_of, unpacked

_TEXTS = [re.compile(rf"word/{name}\d*\.xml") for name in ("header", "document", "footnotes", "endnotes", "footer")]
_INSERTED = re.compile(r"word/(?:media/|embeddings/|afchunk).*[^/]", re.IGNORECASE)
# A Fallback repeats the text box beside it, and the tabs among a paragraph's properties are only tab stops.
_INVISIBLE = {"del", "moveFrom", "Fallback", "pPr", "rPr"}
_SIGNS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_SYMBOL_FONT = {"B4": "×", "B8": "÷", "2D": "-", "2B": "+", "3D": "=", "2A": "*", "2F": "/", "B7": "•", "D7": "·"}


def _attribute(element: etree._Element | None, name: str = "val") -> str | None:
    items = () if element is None else element.items()
    return next((str(value) for key, value in items if str(key).rpartition("}")[2] == name), None)


def _is_shown(run: etree._Element) -> bool:
    for name in ("strike", "dstrike", "vanish"):
        if (mark := run.find(f"{{*}}rPr/{{*}}{name}")) is not None and _attribute(mark) not in ("0", "false", "off"):
            return False
    # A footnote's number would otherwise join the figure before it.
    is_raised = _attribute(run.find("{*}rPr/{*}vertAlign")) == "superscript"
    return not (is_raised and (run.findtext("{*}t") or "").strip().isdigit())


def _children(element: etree._Element) -> Iterator[str]:
    return (_text(child) for child in element if isinstance(child.tag, str))


def _text(element: etree._Element) -> str:
    name = element.tag.rpartition("}")[2]
    if name in _INVISIBLE or (name == "r" and not _is_shown(element)):
        return ""
    if name == "t":
        return element.text or ""
    if name == "sym":
        return _SYMBOL_FONT.get((_attribute(element, "char") or "")[-2:].upper(), "\ufffd")
    inner = "".join(_children(element))
    match name:
        case "p":
            return f"{inner}\n"
        case "tc":
            return inner.strip() + "\t"
        case "tr":
            return inner.removesuffix("\t") + "\n"
        case "num" | "den":
            term = f"({inner})" if re.search(r"[-+−×*/]", inner) else inner
            return f" {term} /" if name == "num" else f" {term} "
        case "d":
            return f"({inner})"
    return _SIGNS.get(name, inner)


def word_text(archive: ZipFile) -> str:
    entries = [entry for pattern in _TEXTS for entry in archive.infolist() if pattern.fullmatch(entry.filename)]
    if sum(entry.file_size for entry in entries) > limits.WORD_XML_BYTES:
        raise ReadError(f"the Word file's text unpacks to more than {limits.WORD_XML_BYTES // limits.MB} MB, the limit")
    parser = etree.XMLParser(resolve_entities=False, no_network=True)
    with damage_named("Word file"):
        return "".join(_text(etree.fromstring(unpacked(archive, entry), parser)) for entry in entries)


def word_members(archive: ZipFile) -> Members:
    return (member_of(archive, each, inline=True) for each in archive.infolist() if _INSERTED.fullmatch(each.filename))
