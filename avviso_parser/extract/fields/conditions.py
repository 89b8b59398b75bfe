"""Whether the adjustment depends on something that has yet to happen."""

from collections.abc import Iterator

from avviso_parser.extract.layout.halves import Half, Sentence
from avviso_parser.extract.readings import Context, Reading, read
from avviso_parser.extract.text.patterns import bilingual, ending

_APPROVAL_IT = (
    r"(?:approv|autorizz|deliber|nulla osta|via libera|iscrizion|iscritt|stipul|perfezion|esito|avver|rilasci"
    r"|ammission)"
)
_APPROVAL_EN = r"(?:approv|authori[sz]|resol|clear|regist|complet|success|fulfil|consent|vote|admi[st])"
_CONDITION = bilingual(
    it=r"(?<!(?:obbligazioni|prestito|titoli) )\bsubordinat|\b(?:a|alla|sotto) condizione|condizionat"
    r"|condizion[ei] sospensiv|\bpurche|sempre ?che\b|a patto che"
    r"|\b(?:solo|soltanto|unicamente|esclusivamente) (?:se|qualora|ove|in caso|nel caso)\b|decorsi i termini"
    r"|con riserva"
    rf"|\b(?:se|qualora|ove|previ[ao]|salv[ao]|in caso di|nel caso|soggett[aeio] a\w*|dipende\w*|in attesa"
    rf"|presuppone|richied\w+|necessit\w+)\b[^\n]{{0,70}}?{_APPROVAL_IT}",
    en=r"\bsubject to (?!(?:an? |the |any |no |this )?(?:previous |prior |earlier |further |same )?"
    r"(?:adjust|round|a rights))|\bcondition(?:al|ed)|\bon (?:the )?condition|conditions? precedent|contingent"
    r"|lapses? unless|(?<!\b(?:is|are|be|been|was|were|as|not|also) )\bprovid(?:ed|ing) "
    r"(?!by|for|in\b|to\b|below|above|on\b)|\bonly (?:if|where|in the event|once)\b|(?:as|so) long as"
    rf"|\b(?:if|upon|needs?|requires?|should|unless|pending|depends?|in the event"
    rf"|assum\w+)\b[^\n]{{0,70}}?{_APPROVAL_EN}",
)
_DENIED = ending(it=r"\b(?:non|nessuna|senza)\b[^\n,]{0,25}", en=r"\b(?:not|no|without)\b[^\n,]{0,15}")
_NONE = bilingual(it=r"[^\n]{0,12}: ?nessuna", en=r"[^\n]{0,12}: ?none")
_ALREADY_MET = bilingual(
    it=r"(?:si (?:e|sono)|essendosi|(?:e|sono) stat[ae]) (?:verificat|avverat|soddisfatt)[ae]"
    r"(?<!(?:se|che|qualora) [^\n]{0,60})",
    en=r"\b(?:was|were|(?:has|have) (?:all |now )?been) (?:met|fulfilled|satisfied)(?<!(?:if|that|once) [^\n]{0,60})",
)
# '"Y" only if adjusted before' is a rule for the suffix.
_ON_SUFFIX = bilingual(it=r'"[a-z]{1,3}"[^\n]*(?:rettific)|suffiss', en=r'"[a-z]{1,3}"[^\n]*adjust|suffix')


def conditional(half: Half, context: Context) -> Iterator[Reading]:
    language = half.language
    places = [
        sentence.place
        for found, sentence in half.find(_CONDITION)
        if not _DENIED[language].match(half.folded, sentence.start, found.start())
        and not _NONE[language].match(half.folded, found.end())
        and not _ALREADY_MET[language].search(sentence.text)
        and not _ON_SUFFIX[language].search(sentence.text)
    ]
    places += [
        s.place
        for s in half.sentences
        if s.section == "conditions" and s.opens_section and not _NONE[language].search(s.text)
    ]
    if places:
        yield read("conditional", True, places[0])


_CALLED_OFF = bilingual(
    it=r"(?:rettifica|intervento|operazione) (?:\w+ ){0,3}"
    r"(?:non (?:avra|ha) (?:piu )?luogo|(?:e|stat[ao]) (?:rinviat|annullat|revocat|sospes)[ao]\b)",
    en=r"(?:adjustment|transaction|offer) (?:\w+ ){0,2}"
    r"(?:(?:not|no longer) take place|(?:is|been) (?:postponed|cancelled|withdrawn|suspended))",
)
# What would happen if a condition failed; or a new day, which the rule for dates reads.
_NOT_FINAL = bilingual(
    it=r"\b(?:se|qualora|ove|caso|altrimenti|mancanza|difetto|senza|diversamente)\b|\d|settiman",
    en=r"\b(?:if|should|unless|otherwise|failing|event|without|absent|case)\b|\d|week",
)


def called_off(half: Half) -> Iterator[Sentence]:
    """Where the notice says that the adjustment is not going ahead."""
    return (s for s in half.saying(_CALLED_OFF) if not _NOT_FINAL[half.language].search(s.text))
