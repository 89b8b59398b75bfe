"""The real notices as black-and-white scans at 200 dpi, turned and skewed. An argument gives another seed."""

import io
import random
import sys
from collections import Counter
from pathlib import Path

import pypdfium2
from PIL import Image

from tests.support.corpus import SHARED, attempt, cases, codes, differences, verdicts

_DPI = 200
_SKEW = 2.0
_VERDICTS = ("right", "flagged", "silent")


def scanned(path: Path, seed: str) -> bytes:
    """Each page has a quarter turn and a skew of its own."""
    chance = random.Random(f"{seed} {path.name}")
    pages = []
    for page in pypdfium2.PdfDocument(path):
        angle = chance.choice((0, 90, 180, 270)) + chance.uniform(-_SKEW, _SKEW)
        image = page.render(scale=_DPI / 72, grayscale=True).to_pil()
        image = image.rotate(angle, Image.Resampling.BICUBIC, expand=True, fillcolor="white")
        pages.append(image.convert("1", dither=Image.Dither.NONE))
    pages[0].save(stream := io.BytesIO(), "PDF", save_all=True, append_images=pages[1:], resolution=_DPI)
    return stream.getvalue()


def main() -> None:
    seed = sys.argv[1] if len(sys.argv) > 1 else "0"
    total: Counter[str] = Counter()
    print("\n| Scan | Right | Flagged | Silently wrong | Errors | Not right |\n|---|---|---|---|---|---|")
    for path, expected in cases(SHARED / "notices"):
        if path.suffix == ".pdf":
            result = attempt(scanned(path, seed))
            total += (counts := Counter(verdicts(result, expected).values()))
            notes = (sorted(codes(result, "error")), differences(result, expected)) if result else (["refused"], [])
            cells = [path.stem, *(str(counts[verdict]) for verdict in _VERDICTS), *map(", ".join, notes)]
            print(f"| {' | '.join(cells)} |", flush=True)
    print(f"| All | {' | '.join(str(total[verdict]) for verdict in _VERDICTS)} | | |")


if __name__ == "__main__":
    main()
