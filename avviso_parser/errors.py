"""Every error that the library raises on purpose."""

TRIED_AGAIN = "the file will be tried again"


class AvvisoError(Exception):
    """The base of all errors. The message names the place, the cause and what to do."""


class ReadError(AvvisoError):
    """A file cannot be read as a notice."""


class PassingError(ReadError):
    """A file was not read, for a reason that does not lie in the file. The message ends with `TRIED_AGAIN`."""


class InputError(AvvisoError):
    """An input is malformed or impossible."""


class SeriesError(AvvisoError):
    """A series table cannot be read or written."""


class JobError(AvvisoError):
    """A job cannot be run: it lacks an input or has an error finding."""


class ArchiveError(AvvisoError):
    """The archive cannot be opened, searched or changed as asked."""


class NotFoundError(ArchiveError):
    """The archive has no such notice or job."""


class ChangedError(ArchiveError):
    """A job is no longer the one that the caller saw."""


class LockedError(ArchiveError):
    """Another program holds the archive."""


class FetchError(AvvisoError):
    """A listing page or a notice cannot be downloaded."""
