"""The letter that marks an adjusted series' code."""

from avviso_parser.models.job import Job

# Three generations of adjusted series have been listed side by side.
_USUAL = ("XXX", "XX", "X", "Y", "Z")


def current_suffix(job: Job, code: str, declared: str | None) -> str:
    """Empty for a series that was never adjusted."""
    if declared is not None:
        return declared.upper()
    known = (*_USUAL, job.suffix or "", job.repeat_suffix or "")
    return max(filter(code.upper().endswith, known), key=len, default="")


def next_code(job: Job, code: str, suffix: str) -> tuple[str, str] | str:
    """The new code and its suffix, or the reason why the notice does not give one."""
    if job.one_for_one and not job.suffix and not (suffix and job.repeat_suffix):
        return code, suffix
    if not suffix:
        return (code + job.suffix, job.suffix) if job.suffix else "the notice gives no suffix"
    if not job.repeat_suffix:
        return "adjusted before, and the notice gives no suffix for that; pass the exchange's with `repeat_suffix`"
    if suffix == job.repeat_suffix or suffix not in (job.suffix, "X"):
        return f"the notice gives no suffix to follow {suffix}"
    stem = code[: -len(suffix)] if code.upper().endswith(suffix) else code
    return stem + job.repeat_suffix, job.repeat_suffix
