"""A TIFF, PNG or JPEG as a PDF of scanned pages, so that there is one way to read and to show a scan."""

import io
import struct
import warnings
from collections.abc import Iterator

import pypdfium2 as pdfium
from PIL import Image, ImageOps

from avviso_parser import limits
from avviso_parser.errors import ReadError
from avviso_parser.readers.pdf import PDFIUM

# The long side of A4 in points, and in pixels at 300 dpi. A file's own resolution is too often a default to be trusted.
_LONG_SIDE = 842
_LONG_SIDE_PIXELS = 3508
_TOO_LARGE = f"the image has more than {limits.PAGE_PIXELS:,} pixels, the limit for a page; scan it at 300 dpi"


def _grey(frame: Image.Image) -> Image.Image:
    if frame.mode.startswith("I"):
        return frame.convert("I").point(lambda value: value / 256).convert("L")
    if frame.has_transparency_data:
        return Image.alpha_composite(Image.new("RGBA", frame.size, "white"), frame.convert("RGBA")).convert("L")
    return frame.convert("L")


def _page(frame: Image.Image) -> Image.Image:
    if frame.width * frame.height > limits.PAGE_PIXELS:
        raise ReadError(_TOO_LARGE)
    # A fax has pixels that are twice as tall as they are wide.
    across, down = map(float, frame.info.get("dpi", (1, 1)))
    stretch = across / down if down > 0 and 0.25 < across / down < 4 else 1
    scale = min(1, _LONG_SIDE_PIXELS / max(frame.width, frame.height * stretch))
    size = max(1, round(frame.width * scale)), max(1, round(frame.height * stretch * scale))
    return ImageOps.exif_transpose(_grey(frame).resize(size))


def _pages(data: bytes) -> Iterator[Image.Image]:
    try:
        with Image.open(io.BytesIO(data), formats=("TIFF", "PNG", "JPEG")) as image:
            # The further frames of a JPEG or a PNG are previews or an animation.
            count = getattr(image, "n_frames", 1) if image.format == "TIFF" else 1
            if count > limits.OCR_PAGES:
                raise ReadError(f"the image has {count:,} pages; the limit is {limits.OCR_PAGES}")
            for index in range(count):
                image.seek(index)
                yield _page(image)
    except Image.DecompressionBombError:
        raise ReadError(_TOO_LARGE) from None
    except ReadError:
        raise
    except (OSError, ValueError, EOFError, SyntaxError, TypeError, LookupError, struct.error, UserWarning):
        raise ReadError("the image is damaged, incomplete or not a TIFF, PNG or JPEG; save or scan it again") from None


def as_pdf(data: bytes) -> bytes:
    """Every page of the image. Raises `ReadError` if it is damaged, or past the limits on pixels and pages."""
    with PDFIUM, pdfium.PdfDocument.new() as pdf, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        # Pillow only warns of a TIFF that is cut short, and would leave out its last pages.
        warnings.filterwarnings("error", "(?i).*(corrupt exif|truncated)", UserWarning, "PIL.TiffImagePlugin")
        for image in _pages(data):
            width, height = (max(1, side * _LONG_SIDE / max(image.size)) for side in image.size)
            page, picture = pdf.new_page(width, height), pdfium.PdfImage.new(pdf)
            picture.set_bitmap(pdfium.PdfBitmap.from_pil(image))
            picture.set_matrix(pdfium.PdfMatrix().scale(width, height))
            page.insert_obj(picture)
            page.gen_content()
            page.close()
        pdf.save(stream := io.BytesIO())
    return stream.getvalue()
