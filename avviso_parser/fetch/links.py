"""The links to notices in a listing page, an RSS or Atom feed, and a row's own page or viewer."""

import contextlib
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

import feedparser
import httpx
from lxml import etree

from avviso_parser.errors import FetchError
from avviso_parser.fetch.site import Reply

_PDF = "application/pdf"
_FEEDS = ("rss", "feed", "RDF")
_COMMENT_OR_TAG = re.compile(r"<!--.*?-->|<(?:\w+:)?(\w+)", re.DOTALL)
_FURNITURE = ("nav", "footer")
_FURNITURE_ROLES = ("navigation", "banner", "contentinfo", "menu", "menubar")
# A row has a date, a notice's number or the word. A menu and a list of page numbers have none.
_ROW_TEXT = re.compile(r"\d{3}|\d[/.-]\d|\bavviso\b|\bnotice\b", re.IGNORECASE)
_LINKS_IN_A_ROW = 5
_EMBEDDED = {"iframe": "src", "frame": "src", "embed": "src", "object": "data"}
_DOWNLOAD_TEXT = re.compile(r"\b(?:pdf|scarica|download|allegato)\b", re.IGNORECASE)
_REFRESH = re.compile(r"url\s*=\s*['\"]?([^'\"]+)", re.IGNORECASE)


@dataclass(frozen=True)
class Entry:
    """A guess is a row's link that nothing marks as a notice. `containing` picks the links of the page behind it."""

    link: httpx.URL
    is_guess: bool = False
    containing: str | None = None


def _resolved(base: httpx.URL, addresses: Iterable[str]) -> list[httpx.URL]:
    links = []
    for address in addresses:
        with contextlib.suppress(httpx.InvalidURL, ValueError):
            links.append(base.join(address).copy_with(fragment=None))
    return list(dict.fromkeys(links))


def _is_pdf(address: str, media_type: str | None) -> bool:
    return ".pdf" in address.lower() or media_type == _PDF


def _declared_text(reply: Reply) -> str | None:
    """A byte-order mark outranks the HTTP charset, which outranks what the document says of itself."""
    marks = {b"\xef\xbb\xbf": "utf-8-sig", b"\xff\xfe": "utf-16", b"\xfe\xff": "utf-16"}
    marked = next((name for mark, name in marks.items() if reply.content.startswith(mark)), None)
    declared = re.search(r"charset\s*=\s*[\"']?([\w-]+)", reply.headers.get("content-type", ""), re.IGNORECASE)
    with contextlib.suppress(LookupError, UnicodeError):
        return reply.content.decode(marked or (declared[1] if declared else "utf-8"))
    return None


def _in_feed(reply: Reply) -> Iterator[str]:
    """An item's PDFs; or else its own link."""
    headers = {"content-type": reply.headers.get("content-type", "application/xml"), "content-location": str(reply.url)}
    if "charset" not in headers["content-type"].lower():
        headers["content-type"] = "application/xml"  # As text/xml it would be taken for ASCII.
    try:
        # Given bytes in place of a stream, feedparser tries them as the name of a file.
        feed = feedparser.parse(io.BytesIO(reply.content), response_headers=headers, sanitize_html=False)
    except Exception as problem:  # On a malformed feed, its lenient parser lets through whatever goes wrong.
        raise FetchError(f"{reply.url}: the feed is malformed: {problem}") from None
    for item in feed.entries:
        links = [(link["href"].strip(), link.get("type")) for link in item.get("links", ()) if link.get("href")]
        alternates = [link["href"] for link in item.get("links", ()) if link.get("href") and link.rel == "alternate"]
        own = (alternates or [address for address, _ in links])[:1]
        permalink = [item["link"]] if item.get("link", "").startswith("http") else []
        yield from [address for address, kind in links if _is_pdf(address, kind)] or own or permalink


def _page(reply: Reply) -> tuple[etree._Element, httpx.URL]:
    """The page, and the base of its links."""
    text, page = _declared_text(reply), None
    with contextlib.suppress(etree.LxmlError):
        parser = etree.HTMLParser(no_network=True, encoding=None if text is None else "utf-8")
        page = etree.fromstring(reply.content if text is None else text.encode(errors="replace"), parser)
    if page is None:
        return etree.Element("html"), reply.url
    bases = _resolved(reply.url, (_address(element) for element in page.iter("base")))
    return page, bases[0] if bases else reply.url


def _address(element: etree._Element) -> str:
    return (element.get(_EMBEDDED.get(element.tag, "href")) or "").strip()


def _text(element: etree._Element) -> str:
    """Only its start, since a layout's row may hold the whole page."""
    return " ".join(map(str, islice(element.itertext(), 200)))


def _is_furniture(element: etree._Element) -> bool:
    """An article may have a footer of its own."""
    around = list(element.iterancestors())
    return not any(each.tag == "article" for each in around) and any(
        each.tag in _FURNITURE or each.get("role") in _FURNITURE_ROLES for each in around
    )


def _row(anchor: etree._Element) -> etree._Element | None:
    """The table row, list item or article around a link; or else a block that is one of several alike."""
    around = list(anchor.iterancestors())
    for each in around:
        if each.tag in ("tr", "li", "article"):
            return each if _ROW_TEXT.search(_text(each)) else None
    for each in around:
        if len(list(islice(each.iter("a"), _LINKS_IN_A_ROW + 1))) > _LINKS_IN_A_ROW:
            break
        beside = [*islice(each.itersiblings(each.tag), 1), *islice(each.itersiblings(each.tag, preceding=True), 1)]
        if any(other.get("class") == each.get("class") for other in beside) and _ROW_TEXT.search(_text(each)):
            return each
    return None


def entries_in(listing: Reply, containing: str | None) -> list[Entry]:
    start = (_declared_text(listing) or listing.content.decode("latin-1"))[:10_000]
    if next(filter(None, _COMMENT_OR_TAG.findall(start)), "") in _FEEDS:
        addresses = (address for address in _in_feed(listing) if (containing or "") in address)
        return [Entry(link) for link in _resolved(listing.url, addresses)]
    page, base = _page(listing)
    anchors = [anchor for anchor in page.iter("a") if _address(anchor)]
    wanted = [a for a in anchors if (containing in _address(a) if containing else _is_pdf(_address(a), a.get("type")))]
    links = _resolved(base, map(_address, wanted))
    if containing and links:
        return [Entry(link) for link in links]
    served = {None, *map(_row, wanted)}
    in_rows = (_address(anchor) for anchor in anchors if not _is_furniture(anchor) and _row(anchor) not in served)
    return [Entry(link) for link in links] + [
        Entry(link, is_guess=True, containing=containing)
        for link in _resolved(base, in_rows)
        if link.scheme in ("http", "https") and link != listing.url and link not in links
    ]


def shown_by(viewer: httpx.URL) -> list[httpx.URL]:
    """A viewer such as PDF.js is a page that has the document's address as a parameter."""
    if not viewer.path.lower().endswith((".html", ".htm", "/", "viewer")):
        return []
    values = [value for name, value in viewer.params.multi_items() if name == "file" or _is_pdf(value, None)]
    return _resolved(viewer, values)


def documents_in(reply: Reply, containing: str | None) -> list[httpx.URL]:
    """The PDFs that a page embeds or links to; or else what it offers as a download without naming its type."""
    page, base = _page(reply)
    elements = [
        each for each in page.iter("a", *_EMBEDDED) if _address(each)[:1] not in ("", "#") and not _is_furniture(each)
    ]
    refreshes = [
        found[1]
        for meta in page.iter("meta")
        if (meta.get("http-equiv") or "").lower() == "refresh" and (found := _REFRESH.search(meta.get("content") or ""))
    ]
    if containing:
        addresses = [address for address in (*map(_address, elements), *refreshes) if containing in address]
    else:
        addresses = [_address(each) for each in elements if _is_pdf(_address(each), each.get("type"))] or refreshes + [
            _address(each)
            for each in elements
            if each.tag != "a" or each.get("download") is not None or _DOWNLOAD_TEXT.search(_text(each))
        ]
    links = [each for link in _resolved(base, addresses) for each in shown_by(link) or [link]]
    return [link for link in dict.fromkeys(links) if link.scheme in ("http", "https") and link != reply.url]
