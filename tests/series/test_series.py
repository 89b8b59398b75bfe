"""Series tables, as spreadsheets save them."""

import io
import zipfile
from datetime import date, datetime
from decimal import Decimal

import openpyxl
import pytest

from avviso_parser import SeriesError, limits, read_series
from tests.support.corpus import DEMO

ADJUST = ("adjust", DEMO, "--k", "0.8", "--series")
ITALIAN = (
    "Posizioni al 12 marzo\r\n\r\nCodice;Prezzo di "
    "esercizio;LOTTO;Scadenza;Quantità\r\nA;1.234,5;2.500;18/06/2021;-3\r\n;;;;\r\n"
)


def workbook(*sheets):
    book = openpyxl.Workbook(write_only=True)
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"S{number}")
        for row in rows:
            sheet.append(row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        "code,price,lot,expiry,quantity\nA,1234.5,2500,2021-06-18,-3\n",
        ' Series , STRIKE (EUR) ,Lot size,Expiry date,Qty\rA,"1,234.50","2,500",18-Jun-21,(3)',
        "code,price,lot,expiry,quantity\nA,1.2345E+03,2500,44365,-3\n",
        "sep=;\ncode;price;lot;expiry;quantity\nA;€ 1 234,50;2500;giu-21;−3\n",
        *(ITALIAN.encode(codec) for codec in ("utf-8", "utf-8-sig", "cp1252", "utf-16")),
        ITALIAN.replace(";", "\t").encode("utf-16"),
        workbook(
            [["Note"]],
            [
                ["Titolo"],
                [],
                ["Codice", "Strike", "Lotto", "Scadenza", "Quantità"],
                ["A", 1234.5, 2500, datetime(2021, 6, 18), -3],
            ],
        ),
    ],
    ids=range(10),
)
def test_one_table_in_many_forms(write, content):
    (series,) = read_series(write("series.dat", content))
    assert (series.code, series.price, series.lot) == ("A", Decimal("1234.5"), 2500)
    assert (series.expiry, series.quantity) == (date(2021, 6, 18), -3)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("name,value\nA,1\n", "no header row"),
        ("code;price\nA;1.234\n", 'row 2: price "1.234" may be 1234 or 1.234; pass `decimal point` or `decimal comma`'),
        ("code;price\nA;1,5\nB;2.5\n", 'row 3: price "2.5" is not a number with a decimal comma'),
        ("code,price,lot\nA,2.5,1.000\n", 'row 2: lot "1.000" looks like 1000'),
        ("code,price,lot\nA,2,5,1000\n", "row 2: 4 cells under a header of 3"),
        ("code,price,lot\nA,2\n", "row 2: 2 cells"),
        ("code,price\nA,1\n\nB,abc\n", 'row 4: price "abc" is not a number'),
        ("code,type,closing price\nA,call,0.15\n", "row 2: the option has no strike"),
        ("code,price\nA,NaN\n", "is not a number"),
        ("code,price\nA,-1\n", "greater than 0"),
        ("code,price\n,1\n", "row 2: code is empty"),
        ("code,price,lot\nA,1,10.5\n", "not a whole number"),
        ("code,price,type\nA,1,swap\n", "not call, put"),
        ("code,price,expiry\nA,1,06/18/2021\n", "day first"),
        ('code,price\n"A,1\n', "not valid CSV"),
        ("code,price,Price\nA,1,2\n", "two columns could be the price"),
        ("code,strike,price\nA,1,2\n", "add a type column"),
        (b"PK\x03\x04broken", "not a readable XLSX"),
        (workbook([["code", "price", "lot"], ["A", 1, "=B2*5"]]), 'row 2: lot "=B2\\*5" is not a number'),
        (workbook([["code", "price"]], [["code", "price"]]), "pass `sheet`"),
    ],
    ids=range(21),
)
def test_refusal_names_the_file_and_the_row(write, content, message):
    with pytest.raises(SeriesError, match=f"series.csv.*{message}"):
        read_series(write("series.csv", content))


def test_the_flag_or_another_row_settles_an_ambiguous_number(write):
    path = write("s.csv", "code;price\nA;1.234\n")
    assert [read_series(path, decimal=mark)[0].price for mark in ("point", "comma")] == [Decimal("1.234"), 1234]
    assert read_series(write("s.csv", "code;price\nA;1.234\nB;0,5\n"))[0].price == 1234


def test_an_options_strike_is_adjusted_and_not_its_premium(write):
    rows = read_series(write("s.csv", "code,type,strike,price\nA,call,3,0.2\nB,future,,2.9\n"))
    assert [row.price for row in rows] == [3, Decimal("2.9")]


def test_a_workbook_that_unpacks_too_far_is_refused(write, monkeypatch):
    monkeypatch.setattr(limits, "XLSX_UNPACKED_BYTES", limits.MB)
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 2 * limits.MB)
    with pytest.raises(SeriesError, match="unpacks to more than 1 MB"):
        read_series(write("s.xlsx", stream.getvalue()))


@pytest.mark.parametrize("codec", ["cp1252", "utf-8-sig", "utf-16"])
def test_output_keeps_the_inputs_dialect(avviso, write, tmp_path, codec):
    series = write("s.csv", ITALIAN.encode(codec))
    assert avviso(*ADJUST, series, "-o", tmp_path / "out.csv").code == 0
    start = "Codice;Prezzo di esercizio;LOTTO;Scadenza;Quantità;k;new_code;"
    assert (tmp_path / "out.csv").read_bytes().startswith(start.encode(codec))
    assert "\r\nA;1.234,5;2.500;18/06/2021;-3;0,8;AX;987,6000;3125;adjusted;" in (
        tmp_path / "out.csv"
    ).read_bytes().decode(codec)
    assert (
        "\nA,1234.5,2500,18/06/2021,-3,0.8,AX,987.6000,"
        in avviso(*ADJUST, series, "--format", "csv", "--dialect", "english").out
    )


def test_text_stays_text_and_negative_numbers_stay_numbers(avviso, write, tmp_path):
    series = write(
        "s.csv", 'code,price,quantity,note,pnl,status\n=CMD(),2,-3,@SUM(A1),-1.5,open\nB,2,1,"-2+3",+4,"a\rb"\n'
    )
    first, second = avviso(*ADJUST, series, "--format", "csv").rows
    assert [first[name] for name in ("code", "new_code", "quantity", "note", "pnl", "input_status")] == [
        "'=CMD()", "'=CMD()X", "-3", "'@SUM(A1)", "-1.5", "open",
    ]  # fmt: skip
    assert (second["note"], second["pnl"]) == ("'-2+3", "+4")
    avviso(*ADJUST, series, "-o", tmp_path / "out.xlsx")
    cells = next(openpyxl.load_workbook(tmp_path / "out.xlsx").active.iter_rows(min_row=2))
    assert [(cell.value, cell.data_type) for cell in cells[:3]] == [("=CMD()", "s"), (2, "n"), (-3, "n")]


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_a_job_on_its_own_output_changes_nothing(avviso, write, tmp_path, kind):
    out = tmp_path / f"out.{kind}"
    avviso(*ADJUST, write("s.csv", "code,price,lot\nA,2,1000\n"), "-o", out)
    again = avviso(*ADJUST, out, "--format", "csv")
    (row,) = again.rows
    assert (again.code, row["status"], row["reason"]) == (1, "unchanged", "already adjusted by 2021/7412")
    assert (row["new_code"], Decimal(row["new_price"]), row["new_lot"]) == ("AX", Decimal("1.6"), "1250")


SERIES = "code,price,lot,isin\nA,2,1000,IT0003132476\nB,3,1000,\nC,4,1000,\nD,5,1000,\nE,6,1000,\n"


def test_compare_takes_the_new_isins(avviso, write):
    listed = write("list.csv", "Serie;Strike;Lotto;ISIN\nAX;1,6;1.250;IT0000072618\n")
    ran = avviso(*ADJUST, write("s.csv", SERIES[: SERIES.index("B,")]), "--compare", listed, "--format", "csv")
    assert (ran.code, ran.rows[0]["new_isin"]) == (0, "IT0000072618")


def test_compare_lists_every_break(avviso, write):
    listed = (
        "code,price,lot,isin\nAX,1.6,1250,IT0003132476\nBX,2.41,1250,\nCX,3.2,1251,\nDX,4,1250,IT0000072619\nFX,1,1,\n"
    )
    ran = avviso(*ADJUST, write("s.csv", SERIES), "--compare", write("list.csv", listed), "--format", "csv")
    assert ran.code == 1
    assert {(row["status"], row["new_isin"]) for row in ran.rows} == {("review", "")}
    breaks = [line.removeprefix("error: break: ") for line in ran.err.splitlines() if "break:" in line]
    starts = ["AX: the ISIN is still", "BX: the price is 2.4000 here and 2.41", "CX: the lot is 1250 here and 1251"]
    starts += ["DX: the ISIN IT0000072619 fails", "EX: not in", "FX: in "]
    assert [line[: len(start)] for line, start in zip(breaks, starts, strict=True)] == starts


def test_a_lot_column_is_found_by_its_word_or_its_absence_is_told(avviso, write):
    assert read_series(write("s.csv", "code,price,Lotto minimo\nA,2,500\n"))[0].lot == 500
    series, listed = write("s.csv", "code,price,Pezzi\nA,2,500\n"), write("list.csv", "code,price\nAX,1.6\n")
    notes = [line for line in avviso(*ADJUST, series, "--compare", listed).err.splitlines() if line.startswith("note")]
    assert notes == [
        "note: 1 row without a lot, so given the notice's base lot",
        "note: columns passed through unread: Pezzi",
        "note: not compared, for want of a column in the list: lot, isin",
    ]


def test_a_month_typed_into_a_spreadsheet_means_its_expiry(tmp_path):
    book = openpyxl.Workbook()
    for row in (["code", "price", "expiry"], ["A", 2, date(2021, 3, 1)], ["B", 2, date(2021, 4, 1)]):
        book.active.append(row)
    book.active["C2"].number_format = "mmm-yy"
    book.save(tmp_path / "s.xlsx")
    assert [row.expiry for row in read_series(tmp_path / "s.xlsx")] == [date(2021, 3, 19), date(2021, 4, 1)]
