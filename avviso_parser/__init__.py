"""Read Borsa Italiana's corporate-action notices, and adjust IDEM options and futures by them.

The names in `__all__` are the public interface. The modules behind them are not.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from avviso_parser.errors import ArchiveError, AvvisoError, FetchError, InputError, JobError, ReadError, SeriesError
from avviso_parser.version import __version__

if TYPE_CHECKING:
    from avviso_parser.adjusting import adjust, build_job, load_job, read_series
    from avviso_parser.archive.archive import Archive
    from avviso_parser.models.book import Instrument
    from avviso_parser.models.evidence import Evidence
    from avviso_parser.models.job import Job
    from avviso_parser.models.notice import AdjustmentNotice, CoefficientNotice, OtherNotice
    from avviso_parser.models.result import Finding, ParseResult
    from avviso_parser.models.series import AdjustedSeries, Series
    from avviso_parser.parsing import parse, parse_all, parse_text

__all__ = [
    "AdjustedSeries",
    "AdjustmentNotice",
    "Archive",
    "ArchiveError",
    "AvvisoError",
    "CoefficientNotice",
    "Evidence",
    "FetchError",
    "Finding",
    "InputError",
    "Instrument",
    "Job",
    "JobError",
    "OtherNotice",
    "ParseResult",
    "ReadError",
    "Series",
    "SeriesError",
    "__version__",
    "adjust",
    "build_job",
    "load_job",
    "parse",
    "parse_all",
    "parse_text",
    "read_series",
]

# Imported on first use, so that a command pays only for what it needs.
_HOMES = {
    "adjusting": ("adjust", "build_job", "load_job", "read_series"),
    "archive.archive": ("Archive",),
    "models.job": ("Job",),
    "models.notice": ("AdjustmentNotice", "CoefficientNotice", "OtherNotice"),
    "models.book": ("Instrument",),
    "models.evidence": ("Evidence",),
    "models.result": ("Finding", "ParseResult"),
    "models.series": ("AdjustedSeries", "Series"),
    "parsing": ("parse", "parse_all", "parse_text"),
}


def __getattr__(name: str) -> object:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{home}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
