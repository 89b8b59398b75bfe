"""A desk's positions file: which rows a job reaches, and which it must not touch."""

import csv
import io
import json
import random
from decimal import Decimal

import pytest

from avviso_parser import InputError, JobError, SeriesError, adjust, build_job, parse, parse_text, read_series
from avviso_parser.adjusting import Run
from avviso_parser.models.book import Instrument
from avviso_parser.running import alike, run
from avviso_parser.series.instruments import read_instruments
from avviso_parser.series.output import write_table
from avviso_parser.series.table import Table
from tests.support.corpus import DEMO

NAME = "Fonderie d'Altavilla"
LISTED = [
    Instrument(name=NAME, ticker="FDA", isin="IT0009990018", other_names=("Altavilla",)),
    Instrument(name=NAME, ticker="FDAR", share_class="savings"),
    Instrument(name="Cantieri di Brenta", ticker="CDB"),
]
A, U, R = "adjusted", "unchanged", "review"
ADJUST = ("adjust", DEMO, "--k", "0.8", "--series")


@pytest.fixture(scope="module")
def job():
    return build_job(parse(DEMO), k="0.8")


def renumbered(k="0.8"):
    return build_job(parse_text(DEMO.read_text("utf-8").replace("7412", "7413").replace("ordinar", "")), k=k)


def taken(write, jobs, text, **options):
    ran = Run(jobs, Table.open(write("book.csv", text)), **options)
    return ran, [row for _, _, row in ran]


@pytest.mark.parametrize(
    ("text", "bare", "listed"),
    [
        ("code,strike\nFDA1F2.80,2.8\nFDA1R3,3", [A, A], [A, A]),
        ("code,strike\nFDA1F2.80,2.8\nCDB1F5,5\nZZZ1F5,5", [R, R, R], [A, U, R]),
        ("code,strike\nFDA 210618C2.8,2.8\nFDAR 210618C2.8,2.8", [R, R], [A, U]),
        ("code,strike\nCDB1F5,5", [A], [U]),
        ("code,ticker,strike\nA,FDA,2\nB,FDA,3", [A, A], [A, A]),
        ("code,ticker,strike\nA,FDA.MI,2\nB,CDB IM,3", [R, R], [A, U]),
        ("code,isin,strike\nA,IT0009990018,2\nB,IT0009990018,3\nC,IT0009990026,3", [R, R, R], [A, A, R]),
        (f"code,underlying,strike\nA,{NAME},2\nB,ENI,2\nC,FDA,2\nD,,2", [A, U, R, R], [A, U, A, R]),
        (f"code,underlying,strike\nA,{NAME},2\nB,,2\nC,#REF!,2", [A, A, R], [A, A, R]),
        ("code,underlying,strike\nA,IT0009990018,2\nB,Altavilla,2\nC,Altavilla risp,2", [R, R, R], [A, A, U]),
        ("code,underlying,strike\nCDB1F5,FDA,5", [R], [R]),
        (f"code,underlying,strike\nA,{NAME} + Energia Nuova,2", [R], [R]),
        ("code,type,strike,lot\nFDA1F3,call,3,500\nFDA,share,,1\nMIBO1F24000,call,24000,2.5", [A, U, U], [A, U, U]),
        ("code,price\nFDA1F3,3\nFDA,3.1", [A, U], [A, U]),
        ("account,code,strike,quantity\nX,A,2,5\nTotale conto,,,5\n,Total,,5\nTotale", [A, U, U, U], [A, U, U, U]),
        ("code,type,price\nFDA1F2.80,call,2.80\nFDA1F3.00,call,0.21", [A, R], [A, R]),
        ("code,type,price,market value\nA,call,0.21,210", [R], [R]),
        ("code,type,price\nFDA,azione,3\nA,call,0.21\nFDA1F3,call,3", [U, R, A], [U, R, A]),
        ("code,last price\nA,0.21", [R], [R]),
        ("code,strike,deliverable\nA,2,1000 Alfa\nB,2,1000 Alfa e 600 Beta", [A, R], [A, R]),
    ],
)
def test_no_row_is_adjusted_on_a_guess(write, job, text, bare, listed):
    for instruments, expected in (((), bare), (LISTED, listed)):
        assert [row.status for row in taken(write, [job], text, instruments=instruments)[1]] == expected
        assert [row.status for row in adjust(job, write("a.csv", text), instruments=instruments)] == expected


@pytest.mark.parametrize(
    "text",
    [
        "Codice;Strike;Contratto;\n;;Lotto;Quantità\nA;2,5;500;5-",
        "Codice;Prezzo;Contratto;Contratto\nCodice;di esercizio;Lotto;Quantità\nA;2,5;500;-5",
        "Local Symbol,Strike,Tax Lot,Mult,Net Position\nA,2.5,3,500,(5)",
    ],
)
def test_headings(write, text):
    [series] = read_series(write("a.csv", text))
    assert (series.code, series.price, series.lot, series.quantity) == ("A", Decimal("2.5"), 500, -5)


def test_a_lot_under_no_heading_is_refused(write):
    with pytest.raises(SeriesError, match="two rows"):
        read_series(write("a.csv", ",,Lotto\ncode,strike,\nA,2,500"))


def test_a_users_own_headings(write, avviso):
    path = write("a.csv", "Kod,Px,strike,Sz\nA,2.5,9,400\n")
    ran = avviso(*ADJUST, path, "--column=code=kod", "--column=strike=Px", "--column=lot=Sz", "--format=jsonl")
    assert (json.loads(ran.data)["new_price"], json.loads(ran.data)["new_lot"]) == ("2.0000", 500)
    with pytest.raises(SeriesError, match='no column "Size"'):
        read_series(path, columns={"code": "Kod", "lot": "Size"})
    with pytest.raises(InputError, match="no column of a series table"):
        read_series(path, columns={"colour": "Kod"})


def test_one_event_under_two_numbers(write, job):
    rows = [{"code": "A", "strike": "2"}]
    with pytest.raises(JobError, match="same contracts"):
        adjust([job, renumbered()], rows)
    [again] = adjust(renumbered(), adjust(job, rows))
    assert (again.status, again.new_price) == (R, Decimal("1.6"))
    assert adjust(renumbered("0.5"), adjust(job, rows))[0].new_price == Decimal("0.8")
    [row] = taken(write, [job, renumbered()], "code,strike\nFDA1F2,2", book=True, instruments=LISTED)[1]
    assert (row.status, row.new_price) == (R, None)


BOOK = "conto,code,type,strike,lot\nX,FDA1F2,call,2,1000\nY,FDA1F2,call,2,1000\nZ,CDB1F2,call,2,1000\n"


def test_a_book_waits_for_a_job(write):
    job = build_job(parse(DEMO))
    ran, rows = taken(write, [job], BOOK, book=True, instruments=LISTED, waiting={job.id: "needs its K"})
    assert [(row.status, row.reason) for row in rows[:2]] == [(R, "needs its K")] * 2
    assert (rows[2].status, ran.rows_by_job, ran.accounts_by_job) == (U, {job.id: 2}, {job.id: {"X", "Y"}})
    assert ran.unknown_companies == ran.produced == []


def test_a_book_without_jobs_or_names(write, job):
    assert taken(write, [], BOOK, book=True)[0].problems == []
    ran, rows = taken(write, [job], "code,strike\nFDA1F2,2", book=True)
    assert (rows[0].status, ran.unknown_companies) == (R, [job.id])


@pytest.mark.parametrize(
    ("row", "status"),
    [
        ("FDA1F2,call,2,1000", A),
        ("FDA1F2X,call,1.6,1250", U),
        ("FDA1F1.6,call,1.6,1250", U),
        ("FDA1F1.6,call,1.6,1000", A),
        ("FDA1F2.4,call,2.4,1250", R),
        ("FDA1F2X,call,2,1000", R),
    ],
)
def test_what_a_recorded_run_made_is_not_adjusted_again(write, job, row, status):
    [made] = taken(write, [job], BOOK, book=True, instruments=LISTED)[0].produced
    assert (made.code, made.price, made.lot, made.old_code) == ("FDA1F2X", "1.6000", "1250", "FDA1F2")
    text = f"code,type,strike,lot\nFDA1F9,call,9,1000\n{row}"
    assert taken(write, [job], text, book=True, instruments=LISTED, produced=[made])[1][1].status == status


@pytest.mark.parametrize("heading", ["strike", "price"])
def test_shared_work_gives_what_each_row_gives_alone(write, job, monkeypatch, heading):
    for module in (alike, run):
        monkeypatch.setattr(module, "REMEMBERED", 150)
    pick, text = random.Random(1).choice, io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["note", "code", "type", heading, "lot", "quantity"])
    for _ in range(1500):
        price = pick(["2.80", "2.8", "0.00001", "3.00005", "17"])
        code = f"{pick(['FDA', 'FDA', 'CDB', 'ZZZ'])}1F{pick([price, '9'])}{pick(['', '', 'X', 'Y'])}"
        note = pick(["", "a,b", 'a"b', "=1+1", "-x", "a\nb"])
        writer.writerow([note, code, pick(["call", "future"]), price, pick(["", "1055"]), pick(["", "0", "-3"])])
    ran, rows = taken(write, [job], text.getvalue(), instruments=LISTED)
    alone = adjust(job, write("a.csv", text.getvalue()), instruments=LISTED)
    assert [row.model_dump_json() for row in rows] == [row.model_dump_json() for row in alone]
    assert set(ran.counts) == {A, U, R}
    joined, by_writer = io.BytesIO(), io.BytesIO()
    write_table(ran.table, ran, joined, "csv")
    write_table(ran.table, list(ran), by_writer, "csv", ran.table.dialect)
    assert joined.getvalue() == by_writer.getvalue()


def test_the_terminal_counts_unchanged_rows(write, avviso):
    names = write("names.csv", f"name,ticker\n{NAME},FDA\nCantieri di Brenta,CDB\n")
    shown = avviso(*ADJUST, write("a.csv", BOOK), "--instruments", names).data.decode()
    assert "CDB1F2" not in shown
    assert "1 unchanged  another underlying" in shown


def test_compare_finds_a_held_option_under_the_exchanges_code(write, avviso):
    held = write("a.csv", "code,type,expiry,strike,lot\nFDA1F2,call,2021-06-18,2,1000\n")
    listed = write(
        "list.csv",
        "code,type,expiry,strike,lot\nFDA1F1.6X,call,2021-06-18,1.6,1250\nFDA1F2X,call,2021-06-18,2,1250\n"
        "CDB1F1.6X,call,2021-06-18,1.6,1250\nFDA1R1.6X,put,2021-06-18,1.6,1250\n",
    )
    ran = avviso(*ADJUST, held, "--compare", listed, "--held-only", "--format=jsonl")
    assert (ran.code, json.loads(ran.data)["new_code"]) == (0, "FDA1F1.6X")
    assert avviso(*ADJUST, held, "--compare", listed).code == 1


def test_instruments(write):
    path = write("a.csv", "Nome;Ticker;ISIN;Classe;Alias;Alias 2\nAlfa;alf;IT0009990018;;A1|A2;A3\nAlfa;ALFR;;risp;;\n")
    assert read_instruments(path) == [
        Instrument(name="Alfa", ticker="ALF", isin="IT0009990018", other_names=("A1", "A2", "A3")),
        Instrument(name="Alfa", ticker="ALFR", share_class="savings"),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,isin\nAlfa,IT0009990019", "row 2: the ISIN IT0009990019 fails its check digit"),
        ("name,ticker\nAlfa,ALF\nBeta,alf", 'row 3: "ALF" stands for Beta here, and for Alfa in row 2'),
        ("name,ticker\nAlfa,ALF\nAlfa,ALFR", "row 3: Alfa is also in row 2"),
        ("name,ticker,colour\nAlfa,ALF,red", '"colour" is not known'),
        ("name,ticker\nAlfa,#N/A", "is an error"),
        ("name,ticker\n,ALF", "the name is empty"),
        ("code,price\nA,1", "needs a column name"),
    ],
)
def test_bad_instruments(write, text, message):
    with pytest.raises(SeriesError, match=message):
        read_instruments(write("a.csv", text))


@pytest.mark.parametrize("heading", ["Net Qty", "Quantità netta", "No. of contracts", "Net Pos"])
def test_a_quantity_under_a_longer_heading_counts_in_the_rounding(avviso, write, heading):
    book = write("book.csv", f"account,code,strike,{heading}\nA,FDA1F2.80,2.80,-10\n")
    ran = avviso("adjust", DEMO, "--k", "0.857143", "--series", book, "--format", "csv")
    # Ten short contracts, each going from 2.80 × 1000 to 2.4000 × 1167.
    assert (Decimal(ran.rows[0]["rounding_difference"]), "quantity" in ran.err) == (-8, False)


@pytest.mark.parametrize(("headings", "cells"), [("Held", "3"), ("Long qty,Short qty", "3,1"), ("Net qty,Pos", "3,1")])
def test_a_book_without_a_sure_quantity_says_that_rounding_is_for_one_contract(avviso, write, headings, cells):
    ran = avviso(*ADJUST, write("book.csv", f"account,code,strike,{headings}\nA,FDA1F2.80,2.80,{cells}\n"))
    assert "rounding is for one long contract; name it with --column" in " ".join(ran.err.split())
