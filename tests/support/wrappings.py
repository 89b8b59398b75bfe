"""Containers of every kind, around files given as pairs of a name and a content."""

import base64
import io
import struct
import zipfile
from email.message import EmailMessage
from html import escape

import pypdfium2
from asn1crypto import cms, core

from tests.support import pdfs


def mail(*files, body="In allegato."):
    message = EmailMessage()
    message["From"], message["To"], message["Subject"] = "idem@example.org", "ops@example.org", "Avviso"
    message.set_content(body)
    for name, data in files:
        message.add_attachment(data, maintype="application", subtype="octet-stream", filename=name)
    return message.as_bytes()


def mailbox(*files):
    return b"".join(b"From idem@example.org Thu Mar 11 18:00:00 2021\n" + mail(file) + b"\n" for file in files)


def zipped(*files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files:
            archive.writestr(name, data)
    return stream.getvalue()


def signed(data):
    content = {"content_type": "data", "content": data} if data else {"content_type": "data"}
    inner = {"version": "v1", "digest_algorithms": [], "encap_content_info": content, "signer_infos": []}
    return cms.ContentInfo({"content_type": "signed_data", "content": inner}).dump()


def portfolio(*files):
    pdf, stream = pypdfium2.PdfDocument(pdfs.drawn("Open this portfolio in a viewer.")), io.BytesIO()
    for name, data in files:
        pdf.new_attachment(name).set_data(data)
    pdf.save(stream)
    return stream.getvalue()


def pec(*files):
    subject = "AVVISO n.7412 11 Marzo 2021 Idem"
    return b"".join(
        [
            b'X-Trasporto: posta-certificata\nContent-Type: multipart/signed; boundary="PEC1"\n\n--PEC1\n',
            b'Content-Type: multipart/mixed; boundary="PEC2"\n\n--PEC2\nContent-Type: text/plain\n\n',
            f'Posta certificata\nIl giorno 11/03/2021 il messaggio\n"{subject}" è stato inviato.\n'.encode(),
            b'--PEC2\nContent-Type: application/xml; name="daticert.xml"\n\n',
            f"<postacert><oggetto>{subject}</oggetto></postacert>\n".encode(),
            b'--PEC2\nContent-Type: message/rfc822; name="postacert.eml"\n\n',
            mail(*files),
            b'\n--PEC2--\n--PEC1\nContent-Type: application/pkcs7-signature; name="smime.p7s"\n',
            b"Content-Transfer-Encoding: base64\n\n" + base64.encodebytes(signed(None)) + b"--PEC1--\n",
        ]
    )


def word(text, after_price=""):
    def paragraph(words):
        return f"<w:p><w:r><w:t>{escape(words)}</w:t></w:r></w:p>".replace("1,50", after_price + "1,50")

    def row(line):
        return f"<w:tbl><w:tr>{''.join(f'<w:tc>{paragraph(c)}</w:tc>' for c in line.split(chr(9)))}</w:tr></w:tbl>"

    body = "".join(row(line) if "\t" in line else paragraph(line) for line in text.splitlines())
    space = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
    return zipped(("word/document.xml", f'<w:document xmlns:w="{space}"><w:body>{body}</w:body></w:document>'))


def _compound_file(tree):
    """Every stream lies in ordinary sectors or in the small ones, as its size asks."""
    end, free = 0xFFFFFFFE, 0xFFFFFFFF
    big, small, entries = (bytearray(), [], 512), (bytearray(), [], 64), []

    def put(area, data):
        content, table, size = area
        start, count = len(table), -(-len(data) // size)
        content += data.ljust(count * size, b"\0")
        table += [*range(start + 1, start + count), end][:count]
        return start if count else end

    def enter(name, node):
        entry = {"name": name, "type": 1, "next": free, "child": free, "start": 0, "size": 0}
        index = len(entries)
        entries.append(entry)
        if isinstance(node, bytes):
            entry |= {"type": 2, "start": put(small if len(node) < 4096 else big, node), "size": len(node)}
        for item in node.items() if isinstance(node, dict) else ():
            child = enter(*item)
            entries[child]["next"], entry["child"] = entry["child"], child
        return index

    def numbers(table, count):
        return struct.pack(f"<{count}I", *table, *[free] * (count - len(table)))

    def packed(e):
        name = f"{e['name']}\0".encode("utf-16-le")
        fields = len(name), e["type"], 1, free, e["next"], e["child"], e["start"], e["size"]
        return struct.pack("<64sHBB3I36xIQ", name, *fields)

    enter("Root Entry", tree)
    entries[0] |= {"type": 5, "start": put(big, bytes(small[0])), "size": len(small[0])}
    small_count = -(-len(small[1]) // 128)
    small_table, directory = put(big, numbers(small[1], small_count * 128)), put(big, b"".join(map(packed, entries)))
    first, count = len(big[1]), len(big[1]) // 127 + 1
    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H10x8I", 62, 3, 0xFFFE, 9, 6, count, directory, 0, 4096, small_table, small_count, end, 0
    )
    table = numbers(big[1] + [0xFFFFFFFD] * count, count * 128)
    return header + numbers(range(first, first + count), 109) + bytes(big[0]) + table


def _properties(header, values):
    values = {tag: v.encode("utf-16-le") if isinstance(v, str) else v for tag, v in values.items()}
    listed = b"".join(struct.pack("<4I", tag, 6, len(value), 0) for tag, value in values.items())
    return {"__properties_version1.0": bytes(header) + listed} | {f"__substg1.0_{t:08X}": v for t, v in values.items()}


def outlook(*files, forwarded=False):
    tree = _properties(24 if forwarded else 32, {0x1000001F: "In allegato."})
    for index, (name, data) in enumerate(files):
        tree[f"__attach_version1.0_#{index:08X}"] = _properties(8, {0x3707001F: name, 0x37010102: data})
    if forwarded:
        attachment = _properties(8, {0x3001001F: "I: avviso"}) | {"__substg1.0_3701000D": tree}
        tree = _properties(32, {0x1000001F: "Inoltro."}) | {"__attach_version1.0_#00000000": attachment}
    return _compound_file(tree)


def signed_in_chunks(data, size):
    start = bytes.fromhex("3080 06092a864886f70d010702 a080 3080 020101 3100 3080 06092a864886f70d010701 a080 2480")
    chunks = (core.OctetString(data[at : at + size]).dump() for at in range(0, len(data), size))
    return start + b"".join(chunks) + bytes(6) + b"\x31\x00" + bytes(6)
