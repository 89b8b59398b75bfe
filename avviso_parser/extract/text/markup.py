"""Taking out the HTML, Markdown and LaTeX that converters leave in text. A tree parser would lose the offsets."""

import html

from avviso_parser.extract.text.offsets import Text
from avviso_parser.extract.text.patterns import Match, Pattern

_INLINE_TAGS = "b|i|u|a|em|strong|span|font|sub|sup|math|mi|mo|mn|mrow|msub|code|small|big|center|img|ins|mark|o:p"
_BLOCK_TAGS = "p|div|br|hr|tr|table|thead|tbody|ul|ol|li|dl|dt|dd|h[1-6]|pre|caption|section|blockquote"
_HTML = Pattern(
    r"(?i)<(?:sup>\d{1,2}</sup>|(?P<struck>del|s|strike)>[^<]{0,500}</(?P=struck)>|!--[^>]{0,500}>"
    rf"|/?(?:{_INLINE_TAGS}|(?P<block>{_BLOCK_TAGS})|(?P<cell>t[dh]))(?:\s[^<>]{{0,500}})?/?>)"
)
_ENTITY = Pattern(r"&(?:[A-Za-z]{2,8}|#\d{1,7}|#[xX][\da-fA-F]{1,6});")
_LATEX_WRAPPER = Pattern(
    r"(?i)(?:\\(?:text\w{0,4}|math\w{2,4}|operatorname|mbox)|[_^])\s?\{(?P<inner>[^{}]{0,200})\}|\{(?P<inner>[,.])\}"
)
_LATEX_REST = Pattern(r"(?i)\\(?P<command>[a-z]{1,12}|[^a-z\d])|\}\s?\{|[{}$]")
_LATEX_SIGNS = {"times": "×", "cdot": "×", "div": "/", "approx": "=", "euro": "€", "&": "&", ",": "", "%": "%"}
_BRACES = {"{": "(", "}": ")", "$": " "}
_MARKDOWN = Pattern(
    r"(?m)~~[^~\n]{1,500}~~|\[(?=[^\[\]]{1,200}\]\()|\]\([^()\s]{1,500}\)|\*{2,}|_{2,}|-{4,}|={3,}|\\(?=[.*_&()-])"
    r"|^[ \t]{0,3}(?:#{1,6}|(?:> ?){1,9})"
    r"|\*(?<![\w)]\*)(?=\p{L}[^*]{0,400}[^*\s]\*(?![\w(]))|\*(?<=[\p{L}.:]\*)(?![\w(]| ?[Kk1]\b)"
    r"|_(?<!\w_)(?=\p{L})|_(?<=[\p{L}.]_)(?!\w)"
)
_PIPE = Pattern(r"\|(?:[ \t]?:?-{3}:?[ \t]?(?=\|))?")


def _tag(found: Match) -> str:
    return "\n" if found["block"] else "\t" if found["cell"] else ""


def _latex(found: Match) -> str:
    if found["command"]:
        return _LATEX_SIGNS.get(found["command"].lower(), " ")
    return _BRACES.get(found[0], ")/(")


def without_markup(text: Text) -> Text:
    if "<" in text.plain:
        text = text.sub(_HTML, _tag)
    if "&" in text.plain:
        text = text.sub(_ENTITY, lambda found: html.unescape(found[0]))
    if "{" in text.plain or "\\" in text.plain or text.plain.count("$") > 1:
        for _ in range(2):  # A wrapper may hold another: A_{\text{ex}}.
            text = text.sub(_LATEX_WRAPPER, lambda found: found["inner"])
        text = text.sub(_LATEX_REST, _latex)
    if any(mark in text.plain for mark in ("*", "_", "#", ">", "----", "===", "](", "~~")):
        text = text.sub(_MARKDOWN, "")
    return text.sub(_PIPE, "\t") if "|" in text.plain else text
