"""Putting a job together."""

from collections.abc import Iterable
from typing import Any

from avviso_parser.errors import InputError
from avviso_parser.jobs.choice_of_k import Choice, choose_k, given_terms
from avviso_parser.jobs.corrections import EX, LAST_CUM, Corrected, corrected
from avviso_parser.jobs.pairing import mismatch
from avviso_parser.models.events import Demerger
from avviso_parser.models.job import Inputs, Job, JobRounding, JobSource, JobStatus, Origin
from avviso_parser.models.notice import AdjustmentNotice, CoefficientNotice
from avviso_parser.models.paths import as_text, flatten
from avviso_parser.models.result import Finding, errors_first, errors_in, warning

# A job's values, by the field of the notice that each comes from.
_FROM_NOTICE = {
    **{name: name for name in ("company", "underlying", "share_class", "contract_types", "base_lot")},
    **{name: f"effective.{name}" for name in ("last_cum_date", "ex_date")},
    **{name: f"isin_policy.{name}" for name in ("new_isin", "suffix", "repeat_suffix")},
}
_SHORTHANDS = {"last_cum_date": LAST_CUM, "repeat_suffix": "isin_policy.repeat_suffix"}
_NO_JOB = {
    "coefficient": "publishes K; give it together with its adjustment notice",
    "other": "adjusts no IDEM contract",
}


def _paired(notice: AdjustmentNotice, coefficient: Corrected) -> CoefficientNotice:
    if not isinstance(coefficient.notice, CoefficientNotice):
        raise InputError(f"notice {coefficient.notice.id} is not one that publishes K")
    if why := mismatch(notice, coefficient.notice):
        raise InputError(f"notice {coefficient.notice.id} does not belong to {notice.id}: {why}")
    return coefficient.notice


def _without_k(notice: AdjustmentNotice, inputs: Inputs) -> Choice:
    if inputs.k or given_terms(inputs):
        raise InputError(
            f"notice {notice.id} is a {notice.method.replace('_', '-')}, which has no K and takes no prices"
        )
    event, choice = notice.event, Choice()
    if isinstance(event, Demerger) and not (event.basket or (event.new_shares and event.old_shares)):
        choice.hints["basket"] = 'pass --set event.basket="500 OLD COMPANY, 125 NEW COMPANY"'
    return choice


def _origins(read: Corrected, inputs: Inputs, choice: Choice, dated_by: Origin | None) -> dict[str, Origin]:
    values = flatten(read.notice)
    paths = _FROM_NOTICE | {path: path for path in values if path.startswith(("event.", "expiries.", "rounding."))}
    origins: dict[str, Origin] = {
        name: "user"
        if path in read.by_hand
        else "computed"
        if path in (LAST_CUM, EX) and read.statuses.get(path) == "derived"
        else "notice"
        for name, path in paths.items()
        if values[path] is not None
    }
    origins.setdefault("rounding.lot_rule", "policy")
    origins["rounding.ties"] = "user" if inputs.ties else "policy"
    if choice.origin == "computed":
        origins.setdefault("rounding.k_decimals", "policy")
    extras = {"k": "user" if "k" in read.by_hand else choice.origin, "lot": inputs.lot and "user", "ex_date": dated_by}
    return origins | {name: origin for name, origin in extras.items() if origin}


def _overrides(source: JobSource, read: Corrected) -> Iterable[Finding]:
    before, after = flatten(source.notice), flatten(read.notice)
    for path in sorted(read.by_hand):
        if before.get(path) not in (None, after[path]):
            yield warning(
                "overridden",
                path,
                f"set to {as_text(after[path]) or 'nothing'}; the notice was read as {as_text(before[path])}",
            )


def assemble_job(
    source: JobSource, inputs: Inputs, coefficient_source: JobSource | None = None, further: Iterable[Finding] = ()
) -> Job:
    """`further` are findings from outside the two notices, which stay with the job's source."""
    if not isinstance(source.notice, AdjustmentNotice):
        raise InputError(f"notice {source.notice.id} {_NO_JOB[source.notice.kind]}")
    if coefficient_source and coefficient_source.notice.kind != "coefficient":
        raise InputError(f"notice {coefficient_source.notice.id} is not one that publishes K")
    source = source.model_copy(update={"findings": (*source.findings, *further)})
    settings = {path: as_text(value) for name, path in _SHORTHANDS.items() if (value := getattr(inputs, name))}
    theirs = {path[12:]: text for path, text in inputs.set.items() if path.startswith("coefficient.")}
    settings = {path: text for path, text in inputs.set.items() if not path.startswith("coefficient.")} | settings
    read = corrected(source, settings)
    assert isinstance(read.notice, AdjustmentNotice)
    coefficient, findings, dated_by = None, [], None
    if coefficient_source:
        other = corrected(coefficient_source, theirs)
        coefficient = _paired(read.notice, other)
        findings = [
            finding.model_copy(
                update={
                    "message": f"in notice {coefficient.id}: {finding.message.replace('--set ', '--set coefficient.')}"
                }
            )
            for finding in other.findings
        ]
        if read.statuses.get(EX) == "deferred" and coefficient.effective.ex_date:
            read, dated_by = (
                corrected(source, settings | {EX: as_text(coefficient.effective.ex_date)}),
                "coefficient_notice",
            )
    elif theirs:
        raise InputError("--set coefficient.… needs the notice that publishes K")
    notice = read.notice
    assert isinstance(notice, AdjustmentNotice)
    choice = choose_k(notice, coefficient, inputs) if notice.method == "coefficient" else _without_k(notice, inputs)
    hints = dict(choice.hints)
    if read.statuses.get(LAST_CUM) == "deferred":
        deadline = f", at the latest {notice.effective.not_after}" if notice.effective.not_after else ""
        hints["last_cum_date"] = f"pass --last-cum-date once the exchange has announced the day{deadline}"
    # A K that is supplied needs no formula.
    moot = ("formulas.k",) if choice.origin in ("user", "coefficient_notice") else ()
    findings += [
        f for f in read.findings if f.field not in moot and (f.code != "date_deferred" or "last_cum_date" in hints)
    ]
    findings += [*choice.findings, *_overrides(source, read)]
    status: JobStatus = "blocked" if errors_in(findings) else "needs_input" if hints else "ready"
    flat = flatten(notice)
    values: dict[str, Any] = {name: flat[path] for name, path in _FROM_NOTICE.items() if flat[path] is not None}
    return Job(
        id=notice.id,
        status=status,
        missing=tuple(hints),
        hints=hints,
        k=choice.k if choice.k and choice.k > 0 else None,
        method=notice.method,
        event=notice.event,
        expiries=notice.expiries,
        rounding=JobRounding(**notice.rounding.model_dump(exclude_none=True), ties=inputs.ties or "up"),
        lot=inputs.lot,
        origins=_origins(read, inputs, choice, dated_by),  # type: ignore[arg-type]
        notes=tuple(choice.notes),
        findings=errors_first(findings),
        inputs=inputs,
        source=source,
        coefficient_source=coefficient_source,
        **values,
    )
