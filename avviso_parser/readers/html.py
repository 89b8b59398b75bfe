"""The visible text of an HTML page: a line for each block, a tab between cells."""

import re
from collections.abc import Iterator

from lxml import etree

from avviso_parser import limits
from avviso_parser.errors import ReadError

_INVISIBLE = {"head", "title", "script", "style", "noscript", "template", "svg", "del", "s", "strike"}
_BLOCKS = {"p", "div", "br", "tr", "li", "dt", "dd", "pre", "table", "section", "article", "header", "footer", "nav"}
_BLOCKS |= {"h1", "h2", "h3", "h4", "h5", "h6", "hr", "blockquote", "caption"}
_HIDDEN = re.compile(r"display\s*:\s*none|text-decoration(?:-line)?\s*:[^;}]{0,80}line-through", re.IGNORECASE)
# A mail gateway's banner may close the page before the notice, and the parser would stop there.
_ENDS = re.compile(r"</(?:html|body)\b[^<>]*>", re.IGNORECASE)
_CLASS_SELECTOR = re.compile(r"\w*\.([\w-]+)")
_SPACES = re.compile(r"[ \t\r\n]+")
_BREAKS = re.compile(r"[ \n\t]{2,}")


def _pieces(element: etree._Element, depth: int, preformatted: bool) -> Iterator[str]:
    if depth > limits.HTML_DEPTH:
        raise ReadError(f"the HTML is nested more than {limits.HTML_DEPTH} levels deep")
    tag = element.tag
    if not isinstance(tag, str) or tag in _INVISIBLE or _HIDDEN.search(element.get("style") or ""):
        return
    if tag == "sup" and (element.text or "").strip().isdigit():
        return  # A footnote's number would otherwise join the figure before it.
    preformatted |= tag == "pre"

    def flow(text: str | None) -> str:
        return (text or "") if preformatted else _SPACES.sub(" ", text or "")

    yield "\n" if tag in _BLOCKS else ""
    yield flow(element.text)
    for child in element:
        yield from _pieces(child, depth + 1, preformatted)
        yield flow(child.tail)
    yield "\n" if tag in _BLOCKS else "\t" if tag in ("td", "th") else ""


def _hide_by_class(root: etree._Element) -> None:
    """Applies the style sheets' rules that strike out a class, as a word processor's export has them."""
    struck: set[str] = set()
    for sheet in root.iter("style"):
        for rule in (sheet.text or "").split("}"):
            selectors, _, declarations = rule.rpartition("{")
            if "line-through" in declarations and _HIDDEN.search(declarations):
                named = (_CLASS_SELECTOR.fullmatch(each.strip()) for each in selectors.replace("<!--", "").split(","))
                struck.update(found[1] for found in named if found)
    for element in root.iter("*") if struck else ():
        if not struck.isdisjoint((element.get("class") or "").split()):
            element.tag = "del"


def _one_break(run: re.Match[str]) -> str:
    return "\n" if "\n" in run[0] else "\t" if "\t" in run[0] else " "


def html_text(html: str) -> str:
    parser = etree.HTMLParser(encoding="utf-8", no_network=True, huge_tree=True)  # An inline image may be huge.
    try:
        root = etree.fromstring(_ENDS.sub("<br>", html).encode(errors="replace"), parser)
    except etree.LxmlError as problem:
        raise ReadError(f"the HTML cannot be read ({problem})") from None
    if root is None:
        return "\n"
    _hide_by_class(root)
    return _BREAKS.sub(_one_break, "".join(_pieces(root, 0, False))).strip() + "\n"
