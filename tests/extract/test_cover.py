"""The cover: the market's name however it is wrapped, and the cover however often it is printed."""

import textwrap

import pytest

from avviso_parser import ReadError, parse, parse_all, parse_text
from avviso_parser.extract.kind import sounds_like_adjustment
from avviso_parser.extract.layout.cover import find_covers
from avviso_parser.extract.text.normalise import normalise
from tests.support import pdfs
from tests.support.corpus import codes

EURONEXT = "Euronext Derivatives Milan"
HEAD = "AVVISO n.7412 11 Marzo 2021"
SUBJECT = "AUMENTO DI CAPITALE: IMPATTO SUI CONTRATTI DI OPZIONE SU AZIONI OLIO MAGGIO"
SENDER_ROW = "Mittente del comunicato : Borsa Italiana\n"
COMPANY_ROW = "Societa' oggetto dell'Avviso : OLIO MAGGIO\n"
SUBJECT_ROW = f"Oggetto : {SUBJECT}\n"
ROWS = SENDER_ROW + COMPANY_ROW + SUBJECT_ROW
CLOSE = "Testo del comunicato\nSi veda allegato.\nDisposizioni della Borsa\n"
PAGES = [
    "CONTRATTI OGGETTO DI RETTIFICA\tContratti di opzione su azioni Olio Maggio.\n"
    "TERMINI DELL'OPERAZIONE\tAumento a pagamento del capitale.\n"
    "DATA DI INTERVENTO DELLA RETTIFICA\tChiusura delle negoziazioni del 12\n",
    "marzo 2021.\nMODALITÀ DI RETTIFICA\tK è arrotondato alla sesta cifra decimale.\n"
    "RETTIFICA DEI PREZZI DI ESERCIZIO\tEex = Ecum × K. Il prezzo è arrotondato alla quarta cifra decimale.\n",
    'RETTIFICA DEL LOTTO\tAex = 500 × 1/K\nCODICE ISIN\tLe serie avranno un nuovo codice ISIN e una "X" finale.\n',
]
BODY = "".join(PAGES)
MENU = "Accedi Registrati\nAzioni ETF Derivati Obbligazioni\nQuesto sito usa i cookie. Aggiornato il 2 maggio 2024.\n"


def cover_of(market):
    return f"{HEAD} {market}\n{ROWS}{CLOSE}"


def read(source):
    """The only cover, and the words of its body."""
    text = normalise(source)
    (cover,) = find_covers(text)
    return cover, cover.body(text, len(text)).plain.split()


def assert_whole(source, market):
    cover, body = read(source)
    assert (cover.number, str(cover.date), cover.market) == (7412, "2021-03-11", market)
    assert (cover.company, cover.subject, cover.complete) == ("OLIO MAGGIO", SUBJECT, True)
    assert body == BODY.split()


@pytest.mark.parametrize("ahead", ["", "Borsa Italiana\n", MENU, "Euronext\n\n"])
@pytest.mark.parametrize(
    ("header", "market"),
    [
        (f"{HEAD} {EURONEXT}", EURONEXT),
        (f"{HEAD} EURONEXT DERIVATIVES MILAN", EURONEXT),
        (f"| AVVISO n.7412 | 11 Marzo 2021 | {EURONEXT} |", EURONEXT),
        ("AVVISOn.7412 11Marzo2021EuronextDerivativesMilan", EURONEXT),
        (f"      Euronext Derivatives\n{HEAD}\n      Milan\n", EURONEXT),
        (f"Euronext\n{HEAD} Derivatives\nMilan", EURONEXT),
        (f"Euronext\n{HEAD}\nDerivatives Milan", EURONEXT),
        (f"Euronext Derivatives\n{HEAD} Milan", EURONEXT),
        (f"Euronext Derivatives\n\n{HEAD}\n\nMilan", EURONEXT),
        (f"Euronext Derivatives\nMilan\n{HEAD}", EURONEXT),
        (f"{HEAD} Euronext Derivatives\nMilan", EURONEXT),
        (f"Euronext Derivatives {HEAD} Milan", EURONEXT),
        ("Euronext Derivatives\nAVVISO\nn.7412\n11 Marzo 2021\nMilan", EURONEXT),
        (f"SeDeX − PLAIN\n{HEAD}\nVANILLA", "SeDeX - PLAIN VANILLA"),
        (f"SeDeX − PLAIN {HEAD} VANILLA", "SeDeX - PLAIN VANILLA"),
        (f"SeDeX -\n{HEAD} LEVERAGE\nCERTIFICATES", "SeDeX - LEVERAGE CERTIFICATES"),
        (f"Euronext Growth\n{HEAD}\nMilan", "Euronext Growth Milan"),
        (f"Segmento Titoli -\n{HEAD}\nEsteri", "Segmento Titoli - Esteri"),
        (f"{HEAD}\nMTA", "MTA"),
        (f"{HEAD} Euronext Milan", "Euronext Milan"),
        (f"Stampa\n{HEAD}\nObbligazioni", "Obbligazioni"),
        (f"Home > Idem > {HEAD} MTA", "MTA"),
        (f"Scarica {HEAD} MTA", "MTA"),
        (f"{HEAD} MTA\navviso_7412.pdf\nHome > Documenti", "MTA"),
        (f"{HEAD} ---", None),
        (f"2 maggio 2024 {HEAD} Idem", "Idem"),
        ("AVVISO / NOTICE n.7412 11 Marzo 2021 MTA", "MTA"),
    ],
)
def test_the_market(ahead, header, market):
    source = f"{ahead}{header}\n{ROWS}{CLOSE}{BODY}"
    assert_whole(source, market)
    assert read(source)[0].on_idem == (market in ("Idem", EURONEXT))


@pytest.mark.parametrize(
    ("above", "below", "market"),
    [("Euronext Derivatives", "Milan", EURONEXT), ("SeDeX - PLAIN", "VANILLA", "SeDeX - PLAIN VANILLA")],
)
def test_a_wrapped_market_in_a_text_of_one_line(above, below, market):
    assert_whole(" ".join(f"{MENU}{above} {HEAD} {below}\n{ROWS}{CLOSE}{BODY}".split()), market)


def test_the_new_name_counts_as_idem():
    text = f"Euronext Derivatives\n{HEAD}\nMilan\n{ROWS}{CLOSE}"
    assert sounds_like_adjustment(text.lower())
    for source in ((text + BODY).encode(), pdfs.drawn(text + BODY)):
        notice = parse(source).notice
        assert (notice.kind, notice.market, notice.base_lot) == ("adjustment", EURONEXT, 500)
    quiet = text.replace(SUBJECT, "Dividendo straordinario") + "I contratti di opzione non saranno rettificati.\n"
    assert codes(parse_text(quiet)) == {"possible_adjustment"}
    with pytest.raises(ReadError, match="ends within its cover"):
        parse_text(f"{HEAD} {EURONEXT}\n{SENDER_ROW}{COMPANY_ROW}Oggetto : AUMENTO DI\n")


def test_a_header_without_labels_under_the_new_name():
    for header in (f"{HEAD} {EURONEXT}\n", f"Euronext Derivatives\n{HEAD}\nMilan\n"):
        cover, body = read(header + "Opzioni Olio Maggio.\n" + PAGES[1] * 3)
        assert (cover.market, body[0]) == (EURONEXT, "Opzioni")


@pytest.mark.parametrize("market", ["Idem", EURONEXT, "MTA"])
@pytest.mark.parametrize("between", ["", "Stampa\n", MENU, MENU * 12], ids=["none", "word", "menu", "long"])
@pytest.mark.parametrize(
    "ahead",
    [
        "{head}",
        "{head}\n{head}",
        "{head} - Borsa Italiana",
        "Avviso",
        "Avviso n. 7412",
        "Avviso 7412 - Borsa Italiana",
        "Avviso n. 7412 del 11/03/2021 - {subject}",
        "Home > Avvisi > Avviso n. 7412",
        "avviso_n7412.pdf",
        "{head}\n{sender}",
        "{head}\n{company}Oggetto : {subject}",
        "Avviso n. 7412 Oggetto: Aumento di capitale",
        "Avviso n. 7412 - Società: Olio Maggio S.p.A. - Oggetto: Rettifica delle opzioni",
        "{head} Mittente del comunicato : Borsa Italiana Societa' oggetto dell'Avviso : OLIO ...",
        "{flat_rows}",
        "{flat_cut}",
        "{flat}",
    ],
)
def test_what_a_web_site_prints_ahead_of_the_cover(ahead, between, market):
    head = f"{HEAD} {market}"
    flat = " ".join(cover_of(market).split())
    ahead = ahead.format(
        head=head,
        subject=SUBJECT,
        sender=SENDER_ROW,
        company=COMPANY_ROW,
        flat=flat,
        flat_rows=flat.partition(" Testo")[0],
        flat_cut=flat.partition("TTI DI OPZ")[0] + "…",
    )
    assert_whole(f"{ahead}\n{between}{cover_of(market)}{BODY}", market)


REPEATS = {
    "header": "",
    "sender": SENDER_ROW,
    "company": COMPANY_ROW,
    "subject": SUBJECT_ROW,
    "sender and company": SENDER_ROW + COMPANY_ROW,
    "company and subject": COMPANY_ROW + SUBJECT_ROW,
    "all rows": ROWS,
    "whole cover": ROWS + CLOSE,
    "wrapped subject": textwrap.fill(SUBJECT_ROW, 30) + "\n",
    "wrapped label": f"{SENDER_ROW}Societa' oggetto : OLIO\ndell'Avviso MAGGIO\n",
    "shortened subject": "Oggetto: Aumento di capitale: impatto sui contr…\n",
    "short labels": f"Mittente: Borsa Italiana - Società: Olio Maggio - Oggetto: {SUBJECT}\n",
}


@pytest.mark.parametrize("page_break", ["\f", "", None], ids=["feeds", "lines", "one line"])
@pytest.mark.parametrize(
    ("header", "market"),
    [(f"{HEAD} Idem", "Idem"), (f"{HEAD} {EURONEXT}", EURONEXT), (f"Euronext Derivatives\n{HEAD}\nMilan", EURONEXT)],
)
@pytest.mark.parametrize("on_first_page", [True, False])
@pytest.mark.parametrize("rows", REPEATS.values(), ids=REPEATS)
def test_the_cover_on_each_page(rows, on_first_page, header, market, page_break):
    repeat = f"{page_break or ''}{header}\n{rows}"
    source = f"{header}\n{ROWS}{CLOSE}{repeat * on_first_page}{repeat.join(PAGES)}"
    assert_whole(" ".join(source.split()) if page_break is None else source, market)


@pytest.mark.parametrize("rows", [SENDER_ROW, SENDER_ROW + COMPANY_ROW, ROWS])
def test_the_header_among_the_rows_of_the_cover(rows):
    cover = cover_of("Idem").replace(rows, f"{rows}{HEAD} Idem\n")
    assert_whole(cover + BODY, "Idem")


def test_a_fuller_cover_on_a_later_page_loses_no_text():
    assert_whole(f"{HEAD} Idem\n{SENDER_ROW}{PAGES[0]}{PAGES[1]}\f{cover_of('Idem')}{PAGES[2]}", "Idem")


@pytest.mark.parametrize(
    "kept",
    [
        "Oggetto : Le serie settimanali sono escluse.",
        "Olio Maggio paga anche un dividendo.",
        "Società: Olio Maggio",
        f"{SUBJECT} RISPARMIO",
    ],
)
def test_what_follows_a_repeated_header_is_kept_unless_it_is_a_row_of_the_cover(kept):
    _, body = read(f"{cover_of('Idem')}{BODY}\f{HEAD} Idem\n{kept}\n")
    assert body == (BODY + kept).split()


def test_one_short_page_between_two_covers_is_kept():
    sentence = "Le settimanali sono escluse.\n"
    assert read(cover_of("Idem") + sentence + cover_of("Idem") + BODY)[1] == (sentence + BODY).split()


def test_a_cover_in_english_ahead_of_the_english_half():
    english = (
        "NOTICE no. 7412 11 March 2021 Idem\nSender: Borsa Italiana\nCompany: OLIO MAGGIO\nSubject: Rights issue\n"
    )
    assert read(f"{cover_of('Idem')}{BODY}{english}See attachment.\nLots are adjusted.\n")[0].subject == SUBJECT


@pytest.mark.parametrize("between", ["", "\f", "Home > Avvisi\n{title}\n" + MENU])
@pytest.mark.parametrize(
    ("old", "new", "second"),
    [
        ("7412", "7413", "2021/7413"),
        ("2021", "2022", "2022/7412"),
        ("OLIO MAGGIO", "VETRI DI LUNI", "2021/7412"),
        ("AUMENTO DI CAPITALE", "ERRATA CORRIGE", "2021/7412"),
        ("= 500", "= 1000", "2021/7412"),
    ],
)
def test_two_notices_still_split(old, new, second, between):
    first = cover_of("Idem") + BODY
    other = first.replace(old, new).replace("= 500", "= 1000")
    text = first + between.format(title=other.partition("\n")[0]) + other
    one, two = (result.notice for result in parse_all(text.encode()))
    assert (one.id, one.base_lot) == ("2021/7412", 500)
    assert (two.id, two.base_lot) == (second, 1000)


def test_a_notice_pasted_twice_is_one_result():
    once = cover_of("Idem") + BODY
    assert len(find_covers(normalise(once * 2))) == 2
    assert parse_text(once * 2).notice == parse_text(once).notice


def test_the_title_of_another_notice_does_not_take_this_one_s_rows():
    covers = find_covers(normalise(f"AVVISO n.7001 4 Marzo 2021 Idem\n{MENU * 2}{cover_of('Idem')}{BODY}"))
    assert [(cover.number, cover.company) for cover in covers] == [(7001, None), (7412, "OLIO MAGGIO")]


def test_a_subject_that_cites_another_notice():
    subject = "Errata corrige\nAvviso n. 7380 del 10 marzo 2021"
    assert read(cover_of("Idem").replace(SUBJECT, subject) + BODY)[0].subject == " ".join(subject.split())
