"""Putting a job together."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from avviso_parser.advice import UNREAD
from avviso_parser.engine.basket import SET_BASKET
from avviso_parser.errors import InputError
from avviso_parser.jobs.choice_of_k import Choice, choose_k, given_terms
from avviso_parser.jobs.corrections import Corrected, corrected
from avviso_parser.jobs.currency import as_converted, wanted_in_euro
from avviso_parser.jobs.pairing import mismatch
from avviso_parser.jobs.unread import as_decided
from avviso_parser.models.events import Demerger
from avviso_parser.models.job import Inputs, Job, JobRounding, JobSource, JobStatus, JobTerms, Origin
from avviso_parser.models.notice import CONTRACT_GROUPS, AdjustmentNotice, CoefficientNotice
from avviso_parser.models.paths import COMMON_FIELD, EX, LAST_CUM, PER_CONTRACT, as_text, flatten, own_paths
from avviso_parser.models.result import Finding, errors_first, errors_in, warning
from avviso_parser.validate import check
from avviso_parser.validate.one_for_one import is_one_for_one

# A job's values, by the field of the notice that each comes from.
_FROM_NOTICE = {
    **{name: name for name in ("company", "underlying", "share_class", "contract_types", "base_lot")},
    **{name: f"effective.{name}" for name in ("last_cum_date", "ex_date")},
    **{name: f"isin_policy.{name}" for name in ("new_isin", "suffix", "repeat_suffix")},
}
_OF_CONTRACTS = [f"{group}.{name}" for group in CONTRACT_GROUPS.values() for name in JobTerms.model_fields]
_SHORTHANDS = {"last_cum_date": LAST_CUM, "repeat_suffix": "isin_policy.repeat_suffix"}
_THEIRS = "coefficient."
_NO_JOB = {
    "coefficient": "publishes K; give it together with its adjustment notice",
    "other": "adjusts no IDEM contract by itself; if it follows up one that does, ingest both into an archive",
}


@dataclass(frozen=True)
class _Basis:
    """The notices as corrected. `dated_by_coefficient` where the one that publishes K gave a deferred date."""

    read: Corrected
    coefficient: CoefficientNotice | None = None
    coefficient_findings: tuple[Finding, ...] = ()
    dated_by_coefficient: bool = False

    @property
    def notice(self) -> AdjustmentNotice:
        assert isinstance(self.read.notice, AdjustmentNotice)
        return self.read.notice


def _said_of(id: str, finding: Finding) -> Finding:
    message = re.sub(r"(`set |--set )", rf"\1{_THEIRS}", finding.message)
    return finding.model_copy(update={"message": f"in notice {id}: {message}"})


def settings_of(inputs: Inputs) -> tuple[dict[str, str], dict[str, str]]:
    """The fields that a person has set: in the adjustment notice, and in the one that publishes K."""
    theirs = {path.removeprefix(_THEIRS): text for path, text in inputs.set.items() if path.startswith(_THEIRS)}
    settings = {path: text for path, text in inputs.set.items() if not path.startswith(_THEIRS)}
    settings |= {path: as_text(value) for name, path in _SHORTHANDS.items() if (value := getattr(inputs, name))}
    return settings, theirs


def _basis(source: JobSource, inputs: Inputs, coefficient_source: JobSource | None) -> _Basis:
    settings, theirs = settings_of(inputs)
    alone = _Basis(corrected(source, settings))
    if coefficient_source is None:
        if theirs:
            raise InputError(f"`set {_THEIRS}FIELD` needs the notice that publishes K")
        return alone
    if coefficient_source.notice.kind != "coefficient":
        raise InputError(f"notice {coefficient_source.notice.id} is not one that publishes K")
    other = corrected(coefficient_source, theirs)
    coefficient = other.notice
    assert isinstance(coefficient, CoefficientNotice)
    if why := mismatch(alone.notice, coefficient, linked=coefficient_source.belongs_to == source.notice.id):
        raise InputError(f"notice {coefficient.id} does not belong to {source.notice.id}: {why}")
    findings = tuple(
        _said_of(coefficient.id, finding) for finding in as_decided(coefficient.id, other.findings, inputs)
    )
    if alone.read.statuses.get(EX) == "deferred" and (ex_date := coefficient.effective.ex_date):
        return _Basis(corrected(source, settings | {EX: str(ex_date)}), coefficient, findings, True)
    return _Basis(alone.read, coefficient, findings)


def _without_k(notice: AdjustmentNotice, inputs: Inputs) -> Choice:
    if inputs.k or given_terms(inputs):
        raise InputError(
            f"notice {notice.id} is a {notice.method.replace('_', '-')}, which has no K and takes no prices"
        )
    event, choice = notice.event, Choice()
    if isinstance(event, Demerger) and not (event.basket or (event.new_shares and event.old_shares)):
        choice.hints["basket"] = f"pass the exchange's quantities for the base lot with {SET_BASKET}"
    return choice


def _origin(basis: _Basis, path: str) -> Origin:
    if path in basis.read.amended:
        return "later_notice"
    if path in (LAST_CUM, EX) and basis.read.statuses.get(path) == "derived":
        return "computed"
    if path == EX and basis.dated_by_coefficient:
        return "coefficient_notice"
    return "user" if {path, COMMON_FIELD.get(path)} & basis.read.by_hand else "notice"


def _origins(basis: _Basis, inputs: Inputs, choice: Choice) -> dict[str, Origin]:
    values = flatten(basis.notice)
    groups = ("event.", "expiries.", "rounding.", "formulas.")
    paths = _FROM_NOTICE | {path: path for path in values if path.startswith(groups) or path in _OF_CONTRACTS}
    origins = {name: _origin(basis, path) for name, path in paths.items() if values[path] is not None}
    by_policy = ["rounding.lot_rule", "rounding.ties"] + ["rounding.k_decimals"] * (choice.origin == "computed")
    for name in by_policy + ["formulas.price", "formulas.lot"] * (basis.notice.method == "coefficient"):
        origins.setdefault(name, "policy")
    if choice.origin:
        origins["k"] = _origin(basis, "k") if choice.origin == "notice" else choice.origin
    for name, given in (("rounding.ties", inputs.ties), ("lot", inputs.lot)):
        if given:
            origins[name] = "user"
    return origins


def _overrides(source: JobSource, read: Corrected) -> Iterable[Finding]:
    before, after = flatten(corrected(source, {}).notice if source.amendments else source.notice), flatten(read.notice)

    def value(values: dict[str, Any], path: str) -> object:
        return values[COMMON_FIELD[path]] if values.get(path) is None and path in COMMON_FIELD else values.get(path)

    paths = set(read.by_hand)
    for common in read.by_hand & set(PER_CONTRACT):
        if after[common] is None or before[common] is None:  # Before or after, the types have values of their own.
            own = [path for path in own_paths(common) if before[path] is not None or after[path] is not None]
            paths = (paths - {common}) | set(own) if own else paths
    for path in sorted(paths):
        if (old := value(before, path)) not in (None, new := value(after, path)):
            yield warning(
                "overridden", path, f"set to {as_text(new) or 'nothing'}; the notice was read as {as_text(old)}"
            )


def _hints(read: Corrected, choice: Choice) -> dict[str, str]:
    hints = dict(choice.hints)
    if read.statuses.get(LAST_CUM) == "deferred":
        not_after = read.notice.effective.not_after
        deadline = f", at the latest {not_after}" if not_after else ""
        hints["last_cum_date"] = f"pass `last_cum_date` once the exchange has announced the day{deadline}"
    return hints


def _unless_in_vain(hints: dict[str, str], findings: list[Finding]) -> dict[str, str]:
    """The hints are for the standard method, so none is given while the notice may have another."""
    errors = errors_in(findings)
    if any(each.code == "unsupported" and each.field != "formulas.k" for each in errors):
        return dict.fromkeys(hints, "no input makes up for what is unsupported; book this adjustment by hand")
    if any(each.code == UNREAD for each in errors):
        return dict.fromkeys(hints, "look at the unread clauses first: they may change what is needed")
    return hints


def assemble_job(
    source: JobSource, inputs: Inputs, coefficient_source: JobSource | None = None, further: Iterable[Finding] = ()
) -> Job:
    """`further` are findings from outside the two notices, which stay with the job's source."""
    if not isinstance(source.notice, AdjustmentNotice):
        raise InputError(f"notice {source.notice.id} {_NO_JOB[source.notice.kind]}")
    source = source.model_copy(update={"findings": (*source.findings, *further)})
    basis = _basis(source, inputs, coefficient_source)
    read, notice = basis.read, basis.notice
    if notice.method == "coefficient":
        choice = choose_k(notice, basis.coefficient, inputs, wanted_in_euro(read.findings, notice, inputs))
    else:
        choice = _without_k(notice, inputs)
    findings = list(read.findings)
    one_for_one = is_one_for_one(notice, read.statuses)
    if one_for_one and choice.k not in (None, 1):
        findings += check(notice, read.statuses, rescaled=True)
    hints = _hints(read, choice)
    # A K that is supplied needs no formula.
    moot = ("formulas.k",) if choice.origin in ("user", "coefficient_notice") else ()
    findings = [f for f in findings if f.field not in moot and (f.code != "date_deferred" or "last_cum_date" in hints)]
    findings = list(as_converted(findings, notice, inputs, k_published=choice.origin not in (None, "computed")))
    findings = [*as_decided(notice.id, findings, inputs), *basis.coefficient_findings]
    findings += [*choice.findings, *_overrides(source, read)]
    if (one_for_one := one_for_one and choice.k == 1) and not notice.isin_policy.suffix:
        choice.notes.append("The change is one for one and no suffix was read, so prices, lots and codes stay.")
    choice.notes += (
        f"Notice {each.notice} changed {each.field} from {each.old or 'nothing'} to {each.new}."
        for each in source.amendments
        if each.new and each.field != EX
    )
    status: JobStatus = "blocked" if errors_in(findings) else "needs_input" if hints else "ready"
    flat = flatten(notice)
    values: dict[str, Any] = {name: flat[path] for name, path in _FROM_NOTICE.items() if flat[path] is not None}
    for group in CONTRACT_GROUPS.values():
        values[group] = JobTerms(**{name: flat[f"{group}.{name}"] for name in JobTerms.model_fields})
    return Job(
        id=notice.id,
        status=status,
        missing=tuple(hints),
        hints=_unless_in_vain(hints, findings),
        k=choice.k if choice.k and choice.k > 0 else None,
        method=notice.method,
        one_for_one=one_for_one,
        event=notice.event,
        expiries=notice.expiries,
        rounding=JobRounding(**notice.rounding.model_dump(exclude_none=True), ties=inputs.ties or "up"),
        lot=inputs.lot,
        origins=_origins(basis, inputs, choice),
        notes=tuple(choice.notes),
        findings=errors_first(findings),
        inputs=inputs,
        source=source,
        coefficient_source=coefficient_source,
        **values,
    )
