"""What travels with a notice and is plainly none: logos, a PEC envelope's receipt, a file manager's leavings."""

import io
import warnings

from avviso_parser.readers.containers.members import Member
from avviso_parser.readers.detect import Kind

_APPLE_METADATA = (b"\x00\x05\x16\x07", b"\x00\x00\x00\x01Bud1")
# An A4 page at 72 dpi, at which print can hardly be read, has 500,000 pixels.
_LOGO_PIXELS, _INLINE_PIXELS = 200_000, 400_000
_BANNER_HEIGHT = 300
_LOGO_BYTES = 2_000


def _is_logo(member: Member) -> bool:
    from PIL import Image

    try:
        with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(member.data)) as image:
            width, height = image.size
    except Image.DecompressionBombError:
        return False
    except Exception:  # Pillow's decoders raise errors of every type.
        return len(member.data) < _LOGO_BYTES
    return min(width, height) < _BANNER_HEIGHT or width * height < (_INLINE_PIXELS if member.inline else _LOGO_PIXELS)


def is_decoration(member: Member, kind: Kind) -> bool:
    name = member.path[-1].rpartition("/")[2].lower()
    if kind in ("picture", "other picture"):
        return _is_logo(member)
    return (
        member.data.startswith(_APPLE_METADATA)
        or (name, kind) == ("thumbs.db", "old office")
        or (name == "daticert.xml" and b"<postacert" in member.data[:2000])
        or (name.endswith(".p7s") and kind in ("text", "binary") and "signature" in member.media_type)
    )
