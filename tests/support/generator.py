"""Seeded notices with known values, in a table, a prose and a form layout."""

import random
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal

from dateutil.easter import easter

from avviso_parser.models.trading_calendar import is_trading_day, next_session, previous_session

COMPANIES = [
    "Fonderie d'Altavilla",
    "L'Ancora Editrice",
    "B7B",
    "Rete 9 Media",
    "Tessuti Orobia & C.",
    "Cassa di Risparmio di Valdoro",
    "3Effe Logistica",
    "Società Idrica del Sele",
    "Olio Maggio",
    "eVolta",
    "Nord-Est Gas e Luce",
    "QRS",
    "La Fornace",
    "Banca Popolare dell'Alto Tevere",
    "Marchetti & C. Immobili",
    "Gruppo 48 Ore",
    "Acque Più",
]
MONTHS = {
    "it": "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre".split(),
    "en": "January February March April May June July August September October November December".split(),
}
WORDS = {
    1: ("una", "one"),
    2: ("due", "two"),
    3: ("tre", "three"),
    5: ("cinque", "five"),
    8: ("otto", "eight"),
    13: ("tredici", "thirteen"),
    21: ("ventuno", "twenty-one"),
    38: ("trentotto", "thirty-eight"),
    100: ("cento", "one hundred"),
    250: ("duecentocinquanta", "two hundred and fifty"),
}
ORDINALS = {
    2: ("seconda", "second"),
    3: ("terza", "third"),
    4: ("quarta", "fourth"),
    5: ("quinta", "fifth"),
    6: ("sesta", "sixth"),
    8: ("ottava", "eighth"),
}
EVENTS = {
    "rights_issue": ("Aumento a pagamento del capitale", "Rights issue"),
    "bonus_issue": ("Aumento gratuito del capitale", "Bonus issue"),
    "split": ("Frazionamento", "Stock split"),
    "reverse_split": ("Raggruppamento", "Reverse split"),
    "extraordinary_dividend": ("Dividendo straordinario", "Extraordinary dividend"),
}
CONTRACTS = {
    ("stock_option",): ("contratti di opzione", "stock option contracts"),
    ("stock_future",): ("contratti futures", "stock futures contracts"),
    ("stock_future", "stock_option"): ("contratti di opzione e futures", "stock option and stock futures contracts"),
}
LABELS = {
    "table": (
        [
            "CONTRATTI OGGETTO DI RETTIFICA",
            "TERMINI DELL'OPERAZIONE",
            "DATA DI INTERVENTO DELLA RETTIFICA",
            "MODALITÀ DI RETTIFICA",
            "RETTIFICA DEI PREZZI DI ESERCIZIO",
            "RETTIFICA DEL NUMERO DI AZIONI (LOTTO)",
            "CODICE ISIN",
        ],
        [
            "CONTRACTS TO BE ADJUSTED",
            "DETAILS OF THE CORPORATE ACTION",
            "DATE OF THE ADJUSTMENT",
            "ADJUSTMENT CONDITIONS",
            "ADJUSTMENT OF THE STRIKE PRICES",
            "ADJUSTMENT OF THE NUMBER OF SHARES (LOT)",
            "ISIN CODE",
        ],
    ),
    "form": (
        ["Contratti", "Dettagli", "Data di efficacia", "Rettifiche", "Prezzi", "Lotto", "Codice ISIN"],
        ["Contracts", "Details", "Effective date", "Adjustments", "Prices", "Lot", "ISIN code"],
    ),
}


@dataclass(frozen=True)
class Facts:
    seed: int
    layout: str
    number: int
    issued: date
    company: str
    contracts: tuple
    event: str
    ratio: tuple
    money: Decimal
    reference: int
    last_cum: date
    k_decimals: int
    price_decimals: int
    lot: int | None
    suffix: str
    repeat_suffix: str | None
    conditional: bool

    def but(self, **changes):
        return replace(self, **changes)

    @property
    def expected(self):
        terms = {"event.new_shares": str(self.ratio[0]), "event.old_shares": str(self.ratio[1])}
        if self.event == "extraordinary_dividend":
            terms = {"event.amount": str(self.money)}
        elif self.event == "rights_issue":
            terms["event.subscription_price"] = str(self.money)
        return terms | {
            "kind": "adjustment",
            "number": self.number,
            "date": str(self.issued),
            "company": self.company,
            "contract_types": list(self.contracts),
            "event.type": self.event,
            "references": [{"number": self.reference, "date": str(self.issued), "role": "terms"}],
            "effective.last_cum_date": str(self.last_cum),
            "effective.ex_date": str(next_session(self.last_cum)),
            "rounding.k_decimals": self.k_decimals,
            "rounding.price_decimals": self.price_decimals,
            "k": None,
            "base_lot": self.lot,
            "isin_policy.new_isin": True,
            "isin_policy.suffix": self.suffix,
            "isin_policy.repeat_suffix": self.repeat_suffix,
            "conditional": self.conditional,
        }


def facts(seed, **fixed):
    rng = random.Random(seed)
    year = rng.randint(2004, 2030)
    day = rng.choice([easter(year), date(year, 1, 1), date(year, rng.randint(1, 12), 8)]) + timedelta(
        rng.randint(-7, 4)
    )
    last_cum = day if is_trading_day(day) else previous_session(day)
    event = fixed.get("event") or rng.choice(list(EVENTS))
    ratio = rng.sample(list(WORDS), 2)
    suffix, repeat_suffix = rng.choice([("X", None), ("X", "Y"), ("X", "XX"), ("Y", "Z"), ("W", None)])
    number = rng.randint(100, 49_000)
    return Facts(
        seed=seed,
        layout=rng.choice(["table", "prose", "form"]),
        number=number,
        issued=previous_session(last_cum - timedelta(rng.randint(0, 9))),
        company=rng.choice(COMPANIES),
        contracts=rng.choice(list(CONTRACTS)),
        event=event,
        ratio=tuple(sorted(ratio, reverse=event == "split") if "split" in event else ratio),
        money=Decimal(rng.randint(1, 9999)).scaleb(-rng.randint(2, 4)),
        reference=number - rng.randint(1, 99),
        last_cum=last_cum,
        k_decimals=rng.choice([5, 6, 8]),
        price_decimals=rng.choice([2, 3, 4]),
        lot=rng.choice([None, 50, 100, 500, 1000, 2500, 10_000]),
        suffix=suffix,
        repeat_suffix=repeat_suffix,
        conditional=rng.random() < 0.3,
    ).but(**fixed)


def _day(day, language, rng):
    month = MONTHS[language][day.month - 1]
    if language == "it":
        return rng.choice([f"{day.day}{'°' * (day.day == 1)} {month} {day.year}", f"{day:%d/%m/%Y}", f"{day:%d.%m.%Y}"])
    ending = "th" if day.day in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(day.day % 10, "th")
    return rng.choice([f"{month} {day.day}{ending}, {day.year}", f"{day.day} {month} {day.year}", f"{day:%d/%m/%Y}"])


def _of(day):
    """del 14, but dell'8."""
    return f"dell'{day}" if day.split()[0] in ("8", "11") else f"del {day}"


def _italian(f, rng):
    new, old = (WORDS[n][0] if f.seed % 2 else f"n. {n}" for n in f.ratio)
    money = rng.choice(["{} euro", "Euro {}", "€ {}"]).format(str(f.money).replace(".", ","))
    ratio = f"{rng.choice(['in ragione di', 'nel rapporto di'])} {new} nuove azioni ogni {old} azioni detenute"
    terms = {
        "rights_issue": f"{ratio}, al prezzo di {money}",
        "extraordinary_dividend": f"pari a {money} per azione",
    }.get(f.event, ratio)
    lot = rng.choice([f"{f.lot:,}".replace(",", "."), str(f.lot)]) if f.lot else "lotto"
    repeat = f", oppure una “{f.repeat_suffix}” se già rettificata" if f.repeat_suffix else ""
    ex_date, cum_date = _day(next_session(f.last_cum), "it", rng), _day(f.last_cum, "it", rng)
    return [
        f"Sono interessati i {CONTRACTS[f.contracts][0]} su azioni {f.company}".removesuffix(".") + ".",
        f"{EVENTS[f.event][0]} {terms} (Avviso n. {f.reference} {_of(_day(f.issued, 'it', rng))}).",
        f"{ex_date}." if f.layout == "form" else f"Si interviene alla chiusura delle negoziazioni {_of(cum_date)}.",
        f"Il coefficiente K si arrotonda alla {rng.choice([ORDINALS[f.k_decimals][0], f'{f.k_decimals}°'])} cifra "
        f"decimale.",
        f"Eex = Ecum × K. Ogni prezzo si arrotonda alla {ORDINALS[f.price_decimals][0]} cifra decimale.",
        rng.choice(["Aex = {} × 1/K.", "$A_{{ex}} = {} \\times \\frac{{1}}{{K}}$.", "Aex = {} / K."]).format(lot),
        f"Ogni serie riceve un nuovo codice ISIN e una “{f.suffix}” finale{repeat}.",
    ]


def _english(f, rng):
    new, old = (WORDS[n][1] if f.seed % 2 else n for n in f.ratio)
    money = rng.choice(["{} euro", "EUR {}", "€{}"]).format(f.money)
    k_decimals = rng.choice([f"the {ORDINALS[f.k_decimals][1]} decimal", f"{f.k_decimals} decimals"])
    ratio = f"of {new} new shares for every {old} shares held"
    terms = {"rights_issue": f"{ratio}, at a price of {money}", "extraordinary_dividend": f"of {money} per share"}.get(
        f.event, ratio
    )
    repeat = f', or a "{f.repeat_suffix}" if it was already adjusted' if f.repeat_suffix else ""
    ex_date, cum_date = _day(next_session(f.last_cum), "en", rng), _day(f.last_cum, "en", rng)
    return [
        f"This concerns the {CONTRACTS[f.contracts][1]} on {f.company} shares.",
        f"{EVENTS[f.event][1]} {terms} (Notice no. {f.reference} dated {_day(f.issued, 'en', rng)}).",
        f"{ex_date}." if f.layout == "form" else f"The change is made at the close of trading on {cum_date}.",
        f"The coefficient K is rounded to {k_decimals}.",
        f"Eex = Ecum × K. Each price is rounded to {f.price_decimals} decimal places.",
        f"Aex = {f'{f.lot:,}' if f.lot else 'lot'} × 1/K.",
        f'Each series gets a new ISIN code and a final "{f.suffix}"{repeat}.',
    ]


def cover(f):
    subject = f"IDEM – {EVENTS[f.event][1]}: impact on {CONTRACTS[f.contracts][1]} on {f.company} shares"
    return (
        f"AVVISO n.{f.number}\t{f.issued.day:02} {MONTHS['it'][f.issued.month - 1].title()} {f.issued.year}\tIdem\n"
        f"Mittente del comunicato : Borsa Italiana\nSocieta' oggetto dell'Avviso : "
        f"{f.company.upper() if f.seed % 4 else '---'}\n"
        f"Oggetto : {subject.upper()}\n"
        "Testo del comunicato\nSi veda allegato.\nDisposizioni della Borsa\n\n"
    )


def half(f, language):
    side, rng = language == "en", random.Random(f"{f.seed}{language}")
    rows = (_english if side else _italian)(f, rng)
    if f.layout != "prose":
        rows = [
            f"{label}{': ' if f.layout == 'form' else chr(9)}{row}"
            for label, row in zip(LABELS[f.layout][side], rows, strict=True)
        ]
    title = f"{EVENTS[f.event][side]}: {('impatto sui', 'impact on the')[side]} {CONTRACTS[f.contracts][side]}".upper()
    condition = (
        "Quanto segue vale a condizione che la Consob dia il via libera.",
        "What follows is subject to clearance by Consob.",
    )
    return "\n".join([title, "", *[condition[side]] * f.conditional, *rows]) + "\n\n"


def render(f, english=None):
    """`english` gives the second half other facts."""
    return cover(f) + half(f, "it") + half(english or f, "en")
