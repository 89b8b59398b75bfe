"""The links to notices in a listing page, an RSS feed or an Atom feed."""

import contextlib
from collections.abc import Iterator

import httpx
from lxml import etree

_FEEDS = ("rss", "feed", "RDF")


def _name(element: etree._Element) -> str:
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


def _is_pdf(address: str, element: etree._Element) -> bool:
    return ".pdf" in address.lower() or element.get("type") == "application/pdf"


def _in_feed(root: etree._Element) -> Iterator[str]:
    """An item's PDFs; or else its first link, which had better be one."""
    for item in (element for element in root.iter() if _name(element) in ("item", "entry")):
        links = [
            (address.strip(), child)
            for child in item
            if _name(child) in ("link", "enclosure")
            and (address := child.get("href") or child.get("url") or child.text)
        ]
        yield from [address for address, child in links if _is_pdf(address, child)] or [a for a, _ in links[:1]]


def _addresses(content: bytes, containing: str | None) -> Iterator[tuple[str, str]]:
    """Each link as written, with the base that the page declares."""
    with contextlib.suppress(etree.LxmlError):
        root = etree.fromstring(content, etree.XMLParser(resolve_entities=False, no_network=True))
        if _name(root) in _FEEDS:
            yield from (("", address) for address in _in_feed(root) if (containing or "") in address)
            return
    with contextlib.suppress(etree.LxmlError):
        page = etree.fromstring(content, etree.HTMLParser(no_network=True))
        base = "" if page is None else next((element.get("href") or "" for element in page.iter("base")), "")
        for anchor in () if page is None else page.iter("a"):
            address = (anchor.get("href") or "").strip()
            if containing in address if containing else _is_pdf(address, anchor):
                yield base, address


def find_links(content: bytes, url: httpx.URL, containing: str | None) -> list[httpx.URL]:
    links = []
    for base, address in _addresses(content, containing):
        with contextlib.suppress(httpx.InvalidURL, ValueError):
            links.append(url.join(base).join(address).copy_with(fragment=None))
    return list(dict.fromkeys(links))
