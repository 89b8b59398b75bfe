"""Speed and memory, as ratios within one run. `python -m benchmarks.speed [NAME...]` runs some or all."""

import compileall
import hashlib
import io
import os
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

import pdfplumber
import pypdfium2

from avviso_parser import parse, parse_text
from benchmarks.timing import AVVISO, process, report, side_by_side
from tests.support import generator, pdfs
from tests.support.corpus import DEMO, ROOT, SHARED, fixture_cases

REAL = sorted((SHARED / "notices").glob("*.pdf"))


def _notices() -> list[bytes]:
    if REAL:
        return [path.read_bytes() for path in REAL]
    return [pdfs.with_fpdf(path.read_text("utf-8")) for path, _ in fixture_cases()[::10]]


def _plumber(data: bytes) -> list[str]:
    with pdfplumber.open(io.BytesIO(data)) as pdf:
        return [page.extract_text() for page in pdf.pages]


def _pdfium(data: bytes) -> list[str]:
    with pypdfium2.PdfDocument(data) as pdf:
        return [page.get_textpage().get_text_range() for page in pdf]


def pdf(_: Path) -> None:
    notices = _notices()

    def per_notice(readers: list[Callable[[bytes], object]], rounds: int) -> list[float]:
        works = [partial(lambda read: list(map(read, notices)), read) for read in readers]
        return [1000 * seconds / len(notices) for seconds in side_by_side(works, rounds)]

    ours, plumber = per_notice([parse, _plumber], 7)
    report(
        "pdfplumber's text ÷ PDF to checked result", f"{plumber:.0f} ms ÷ {ours:.1f} ms", plumber / ours, at_least=15
    )
    ours, floor = per_notice([parse, _pdfium], 40)
    report("PDF to checked result ÷ pypdfium2's text", f"{ours:.1f} ms ÷ {floor:.1f} ms", ours / floor, at_most=2.5)


def cover(_: Path) -> None:
    long, short = side_by_side([partial(parse, pdfs.long_other_notice(pages)) for pages in (100, 3)], 100)
    report("Another avviso: 100 pages ÷ 3", f"{1000 * long:.2f} ms ÷ {1000 * short:.2f} ms", long / short, at_most=2)


def start(_: Path) -> None:
    notice = SHARED / "notices" / "2011-455.txt" if REAL else DEMO
    bare = [sys.executable, "-c", "from pydantic import BaseModel\nclass Model(BaseModel):\n    field: int"]
    turns = [(process([*AVVISO, "parse", notice])[0], process(bare)[0]) for _ in range(15)]
    ours, floor = (1000 * median(seconds) for seconds in zip(*turns, strict=True))
    report(
        "`avviso parse` ÷ Python with one pydantic model", f"{ours:.0f} ms ÷ {floor:.0f} ms", ours / floor, at_most=2.5
    )


def cores(folder: Path) -> None:
    available = sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else []
    if len(available) < 2:
        print("| A batch on two cores | needs Linux and two cores | | |")
        return
    notices = _notices()
    for number in range(2000):
        # Each file differs after its end marker, so none is skipped as known.
        (folder / f"{number:04}.pdf").write_bytes(notices[number % len(notices)] + b"\n%%%d" % number)
    one, two = (process([*AVVISO, "ingest", folder, "--db", folder / f"{n}.db"], set(available[:n]))[0] for n in (1, 2))
    report("Ingesting 2,000 PDFs: one core ÷ two", f"{one:.1f} s ÷ {two:.1f} s", one / two, at_least=1.7)


_PLAIN_COPY = """
import csv, sys
with open(sys.argv[1], newline="") as source, open(sys.argv[2], "w", newline="") as copy:
    writer = csv.writer(copy)
    for row in csv.reader(source):
        writer.writerow(row)
"""
# The start of each output's SHA-256, from an engine that worked out every row on its own, in fractions.
_OUTPUTS = {2_000: "454c141591a51849", 200_000: "d26c257fddb02748"}


def _positions(path: Path, count: int, series: int) -> None:
    with path.open("w") as table:
        table.write("account,underlying,code,type,expiry,strike,lot,quantity\n")
        for row in range(count):
            n = row * 7919 % series
            kind, month, strike = ("call", "put")[n % 2], n // 2 % 4, f"{1 + n / 10_000:.4f}"
            code = f"FDA1{('FILL', 'RUXX')[n % 2][month]}{strike}"
            expiry = ("2021-06-18", "2021-09-17", "2021-12-17", "2022-12-16")[month]
            lot = 500 + n % 97
            table.write(f"CL-{row % 499},Fonderie d'Altavilla,{code},{kind},{expiry},{strike},{lot},{row % 99 - 50}\n")


def rows(folder: Path) -> None:
    """Whole processes, with their start and the reading of the notice."""
    table, output = folder / "positions.csv", folder / "out.csv"
    adjust = [*AVVISO, "adjust", DEMO, "--k", "0.857143", "--series", table, "-o", output]
    plain = [sys.executable, "-c", _PLAIN_COPY, table, folder / "copy.csv"]
    for series, target in ((2_000, 4), (200_000, 8)):
        _positions(table, 200_000, series)
        turns = [(process(adjust)[0], process(plain)[0]) for _ in range(5)]
        if not hashlib.sha256(output.read_bytes()).hexdigest().startswith(_OUTPUTS[series]):
            raise SystemExit(f"the output for {series:,} series has changed")
        ours, floor = map(median, zip(*turns, strict=True))
        report(
            f"`adjust`, 200,000 positions over {series:,} series ÷ a copy with the csv module",
            f"{ours:.2f} s ÷ {floor:.2f} s",
            ours / floor,
            at_most=target,
        )
    _positions(table, 1_000_000, 1_000_000)
    seconds, megabytes = process(adjust)
    report("1,000,000 distinct series ÷ 200,000", f"{seconds:.1f} s ÷ {ours:.1f} s", seconds / ours, at_most=5.5)
    report("Its peak memory ÷ 150 MB", f"{megabytes:.0f} MB", megabytes / 150, at_most=1)


def year(folder: Path) -> None:
    other = (
        "AVVISO n.{0} 03 Marzo 2021 MTA\nMittente del comunicato : Borsa Italiana\nSocieta' oggetto dell'Avviso : "
        "EMITTENTE {0}\nOggetto : Acquisto di azioni proprie\nTesto del comunicato\nSi veda allegato.\n"
    ) + "La società comunica le operazioni della settimana sul proprio titolo.\n" * 20
    measured = []
    for count in (50_000, 5_000):
        (inbox := folder / str(count)).mkdir()
        for n in range(101, count + 101):
            facts = generator.facts(n, number=n, reference=n - 1, company=f"Impresa {n}") if n % 100 == 0 else None
            (inbox / f"{n:06}.txt").write_text(generator.render(facts) if facts else other.format(n), "utf-8")
        seconds, megabytes = process([*AVVISO, "ingest", inbox, "--db", folder / f"{count}.db"])
        measured.append((1000 * seconds / count, megabytes))
    for (large, small), what, unit in zip(
        zip(*measured, strict=True), ("Time per notice", "Peak memory"), ("ms", "MB"), strict=True
    ):
        report(
            f"{what}: ingesting 50,000 avvisi ÷ 5,000",
            f"{large:.3g} {unit} ÷ {small:.3g} {unit}",
            large / small,
            at_most=1.3,
        )


def linear(_: Path) -> None:
    """Texts made of one piece over and over, which is what makes a rule backtrack or rescan."""
    text = DEMO.read_text("utf-8")
    pieces = [
        text[text.index("AUMENTO") :],
        "a",
        "1 ",
        "1\n",
        "K = ",
        "Aex = 5 × 1/K ",
        "12 marzo 2021 ",
        "(",
        "*a ",
        "A B\n",
        "<b ",
        "\f",
    ]
    pieces += [
        "Avviso n. 1 del 2 marzo. ",
        "2 azioni ogni 3, 1 euro il lotto. ",
        'una "X" finale ',
        "esercizio anticipato il 12 marzo. ",
    ]
    # For the tokens: many clauses, names, days, letters, sums, decimals, contract types and labels.
    pieces += [
        "Salvo le serie. ",
        "azioni Alfa Beta, ",
        "Si veda Gamma Delta. ",
        "dal 15 marzo 2021, ",
        'Una "Y" e una "Z". ',
        "dividendo di 0,25 euro e ",
        "K arrotondato a 6 decimali. ",
        "opzioni e futures su azioni Alfa. ",
        "Il lotto è di 500 azioni. ",
        "Lotto minimo: Alfa\n",
        "Codice ISIN: nuovo per Alfa Beta.\n",
        "five hundred (500) shares of the ",
    ]
    worst = (0.0, 0.0, 0.0)
    for piece in pieces:
        long, short = side_by_side(
            [partial(parse_text, text + piece * (size // len(piece))) for size in (120_000, 30_000)], 3
        )
        worst = max(worst, (long / short, long, short))
    report(
        f"Worst of {len(pieces)} repetitive texts: 120,000 characters ÷ 30,000",
        f"{worst[1]:.2f} s ÷ {worst[2]:.2f} s",
        worst[0],
        at_most=6,
    )


def main() -> None:
    # As pip does for any installed package, pydantic included.
    compileall.compile_dir(ROOT / "avviso_parser", quiet=1)
    benchmarks = {each.__name__: each for each in (pdf, cover, start, cores, rows, year, linear)}
    print(
        f"On {'the five real notices' if REAL else 'fixtures'}.\n\n| Work | Measured | Ratio | Target "
        f"|\n|---|---|---|---|"
    )
    for name in sys.argv[1:] or benchmarks:
        with tempfile.TemporaryDirectory() as folder:
            benchmarks[name](Path(folder))


if __name__ == "__main__":
    main()
