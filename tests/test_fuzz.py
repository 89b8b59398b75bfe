"""Whatever goes in, only an `AvvisoError` comes out. HYPOTHESIS_PROFILE=thorough runs these longer, unseeded."""

import contextlib

from hypothesis import given
from hypothesis import strategies as st

from avviso_parser import AvvisoError, adjust, build_job, parse, parse_text, read_series
from avviso_parser.extract.text.normalise import normalise
from tests.support.corpus import DEMO, fixture_cases

TEXTS = [path.read_text("utf-8") for path, _ in fixture_cases()]
JOB = build_job(parse(DEMO), k="0.8")
PIECES = st.sampled_from(
    [
        *"\n\t\f\r=×/*()|<>{}\\$&:;.,'\"0159KXİß\ufffe\x02\u0301",
        "\n\n",
        "\n2\n",
        "\nex\n",
        "K = ",
        "Aex = ",
        " 0 ",
        " 00 ",
        "31 febbraio ",
        "0000",
        "99999999999999",
        " euro ",
        " azioni ",
        " ogni ",
        " shares ",
        "(cid:3)",
        "&#0;",
        "&#xD800;",
        "Avviso n. ",
        "CODICE ISIN",
        "Lotto: ",
        "maggio ",
        "/0000",
    ]
)
NOISE = st.lists(PIECES | st.text(max_size=3), max_size=6).map("".join)


@st.composite
def mangled(draw):
    text = draw(st.sampled_from(TEXTS))
    for _ in range(draw(st.integers(1, 8))):
        at = draw(st.integers(0, len(text)))
        other = draw(st.sampled_from(TEXTS))
        start = draw(st.integers(0, len(other)))
        text = text[:at] + draw(NOISE | st.just(other[start : start + 120])) + text[at + draw(st.integers(0, 30)) :]
    return text


@given(st.text() | st.lists(NOISE).map("".join))
def test_normaliser(source):
    text = normalise(source)
    assert len(text.plain) == len(text.folded) == len(text.offsets)
    assert all(0 <= offset < len(source) for offset in text.offsets)


@given(mangled())
def test_extractor(text):
    try:
        result = parse_text(text)
    except AvvisoError as refusal:
        assert "internal error" not in str(refusal)
        return
    assert all(text[span.start : span.end] == span.quote for each in result.evidence.values() for span in each.spans)
    assert type(result).model_validate_json(result.model_dump_json()) == result
    with contextlib.suppress(AvvisoError):
        adjust(build_job(result, p_cum="9"), [{"code": "A", "price": "2"}])


@given(
    st.sampled_from(
        [b"", b"%PDF-1.4\n", b"<html>", b"Content-Type: multipart/mixed; boundary=x\n\n--x\n", b"\xff\xfe"]
    ),
    st.binary(),
)
def test_readers(start, rest):
    try:
        parse(start + rest)
    except AvvisoError as refusal:
        assert str(refusal).startswith("<bytes>: ")


CELLS = st.sampled_from(
    [
        "",
        "A",
        "1",
        "-1",
        "0",
        "1.234",
        "1,5",
        "1e9",
        "NaN",
        "9" * 5000,
        "call",
        "18/12/2020",
        "dic-20",
        '"',
        "=1",
        "X",
        "٣",
        "²",
    ]
)
HEADERS = st.lists(
    st.sampled_from(
        ["lot", "type", "expiry", "suffix", "quantity", "strike", "adjusted_by", "new_price", "new_lot", "k", "status"]
    ),
    unique=True,
)


@given(
    HEADERS,
    st.lists(st.lists(CELLS | st.text(max_size=4), min_size=14, max_size=14), max_size=3),
    st.sampled_from(",;\t"),
    st.binary(max_size=3),
)
def test_series_reader(tmp_path, header, rows, delimiter, tail):
    path = tmp_path / "series.csv"
    lines = [["code", "price", *header], *(row[: len(header) + 2] for row in rows)]
    path.write_bytes("\n".join(map(delimiter.join, lines)).encode() + tail)
    try:
        series = read_series(path)
    except AvvisoError as refusal:
        assert "series.csv" in str(refusal)
        return
    assert len(adjust(JOB, series)) == len(series)
