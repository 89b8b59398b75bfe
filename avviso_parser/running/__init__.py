"""Jobs over a table of any size."""

from avviso_parser.running.run import Run

__all__ = ["Run"]
