"""A short test of an installed package: each main job once, through the command. Run it away from the checkout."""

import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

DEMO = Path(__file__).resolve().parent.parent / "fixtures" / "demo"


def avviso(*arguments):
    ran = subprocess.run(
        [Path(sys.executable).with_name("avviso"), *map(str, arguments)],
        cwd=folder,
        capture_output=True,
        text=True,
        check=False,
    )
    assert ran.returncode == 0, (arguments, ran.stderr)
    return ran.stdout


def pdf_of(text):
    """One page in a standard font, written out so that no PDF library is needed."""
    lines = (line.replace("\t", "  ").replace("(", r"\(").replace(")", r"\)") for line in text.splitlines())
    page = "BT /F 8 Tf 12 TL 20 820 Td " + " ".join(f"({line}) '" for line in lines) + " ET"
    objects = [
        "<</Type/Catalog/Pages 2 0 R>>",
        "<</Type/Pages/Kids[3 0 R]/Count 1>>",
        "<</Type/Page/Parent 2 0 R/MediaBox[0 0 842 842]/Contents 4 0 R/Resources<</Font<</F 5 0 R>>>>>>",
        f"<</Length {len(page)}>>stream\n{page}\nendstream",
        "<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>",
    ]
    body = "".join(f"{number} 0 obj\n{each}\nendobj\n" for number, each in enumerate(objects, 1))
    return f"%PDF-1.4\n{body}trailer<</Root 1 0 R/Size 6>>\n%%EOF\n".encode("cp1252")


with tempfile.TemporaryDirectory() as folder:
    Path(folder, "notice.pdf").write_bytes(pdf_of((DEMO / "notice.txt").read_text("utf-8")))
    assert "adjust" in avviso("--help")
    for notice in (DEMO / "notice.txt", "notice.pdf"):
        adjusted = avviso("adjust", notice, "--series", DEMO / "series.csv", "--p-cum", "3.00", "--format", "csv")
        assert "FDA1F2.80X,2.4000,1167,adjusted" in adjusted
        avviso("explain", notice, "--html", "review.html")
    avviso("ingest", "notice.pdf", "--db", "a.db")
    avviso("supply", "2021/7412", "--db", "a.db", "--k", "0.8", "--by", "maker")
    avviso("adjust", "2021/7412", "--db", "a.db", "--series", DEMO / "series.csv", "-o", "adjusted.xlsx")
    assert "maker" in avviso("audit", "--db", "a.db")
    if find_spec("fastapi"):
        from avviso_parser.web.server import create_app

        assert "/api/book" in create_app(Path(folder, "a.db")).openapi()["paths"]
