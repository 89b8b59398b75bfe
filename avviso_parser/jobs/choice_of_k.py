"""Where a job's K comes from: a published one wins, and one that can be computed is held against it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from avviso_parser.advice import named
from avviso_parser.engine.coefficient import PRICED_EVENTS, Working, as_inputs, formula_for, lacking, terms_of, work_out
from avviso_parser.engine.rounding import POLICY_K_DECIMALS, decimals_of, round_to
from avviso_parser.errors import InputError
from avviso_parser.models.job import Inputs, Origin, Terms
from avviso_parser.models.notice import AdjustmentNotice, CoefficientNotice
from avviso_parser.models.result import Finding, error, warning
from avviso_parser.validate.arithmetic import agrees, contract_terms, lots_against

# Consob's threshold for a highly dilutive rights issue.
_HIGHLY_DILUTIVE = Decimal("0.3")
_PRICES = {
    "p_cum": "the share's last cum price",
    "p_other": "the price of the other company's share, in euro",
    "ordinary_dividend": "the ordinary dividend in euro, which the notice's formula deducts",
}
_UNITS = {"ratio": "NEW:OLD", **dict.fromkeys(("amount", "subscription_price", "ordinary_dividend"), "EURO")}
_WITH_CASH = ("merger", "conversion", "share_assignment", "demerger")
_NOT_STANDARD = {
    "elsewhere": "the notice's formula is published elsewhere",
    "threshold": "the notice ties K to a threshold",
    "unrecognised": "the notice's formula was not recognised",
    "other": "the notice has a formula of its own",
}
_SOURCES = {"notice": "the notice says", "coefficient_notice": "the coefficient notice says", "user": "`k` is"}


@dataclass
class Choice:
    k: Decimal | None = None
    origin: Origin | None = None
    hints: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


def given_terms(inputs: Inputs) -> dict[str, Decimal]:
    given = {name: value for name, value in inputs if name in Terms.model_fields and value is not None}
    return given | dict(zip(("new_shares", "old_shares"), inputs.ratio or (), strict=False))


def _terms(notice: AdjustmentNotice, inputs: Inputs, choice: Choice) -> Terms:
    assert notice.event
    stated, given = terms_of(notice.event), given_terms(inputs)
    for name, value in given.items():
        if getattr(stated, name) not in (None, value):
            message = f"{value:f} was given, and the notice says {getattr(stated, name):f}"
            choice.findings.append(warning("overridden", f"event.{name}", message))
    if stated.ordinary_dividend and notice.formulas.k != "net_of_ordinary":
        if not inputs.ordinary_dividend:
            choice.notes.append("The ordinary dividend is not deducted: no formula was read that deducts it.")
        stated = stated.model_copy(update={"ordinary_dividend": None})
    return stated.model_copy(update=given)


def _objection(notice: AdjustmentNotice, event: str, terms: Terms) -> str | None:
    """Why the standard formula is not known to be this notice's."""
    # Where the terms alone fix K, any formula that keeps a contract's value gives the same one.
    if notice.formulas.k == "unrecognised" and not {"P", "P_other"} & set(formula_for(event, terms).symbols):
        return None
    return _NOT_STANDARD.get(notice.formulas.k or "")


def _hint_for_k(notice: AdjustmentNotice, otherwise: str) -> str:
    see = [f"see notice {id} for K" for id in notice.referenced("coefficient")]
    see = see or [f"the terms are in notice {id}" for id in notice.referenced("terms")]
    return f"pass `k` or the notice that publishes it{f' ({see[0]})' if see else ''}; {otherwise}"


def _flags(names: list[str]) -> str:
    return " ".join(named(name, _UNITS.get(name, "")) for name in names)


def _instead_of_standard(notice: AdjustmentNotice, objection: str, standard: str, absent: list[str]) -> str:
    """The standard formula is offered only where the notice's own may turn out to be the same."""
    if notice.formulas.k in ("threshold", "other"):
        return f"{objection}, so the terms do not give it"
    return f"{objection}; only if you find it to be K = {standard}, pass `standard_formula` {_flags(absent)}".rstrip()


def _by_terms(notice: AdjustmentNotice, event: str, terms: Terms, absent: list[str]) -> str:
    hint = f"or pass {_flags(absent)}"
    if "ratio" in absent and event in _WITH_CASH and not terms.amount:
        hint += ", with `amount EURO` if cash is paid too"
    if "ratio" in absent and event == "rights_issue":
        hint += " if no warrants or bonds come with the shares"
    # Beside an ordinary dividend, the fall in the price is not K.
    two_dividends = notice.formulas.k == "net_of_ordinary" or getattr(notice.event, "ordinary_dividend", None)
    if event in PRICED_EVENTS and not two_dividends:
        hint += ", or `p_cum` and the exchange's theoretical ex price as `p_ex`"
    return hint


def _working(notice: AdjustmentNotice, inputs: Inputs, foreign: Mapping[str, str], choice: Choice) -> Working | None:
    """K from the terms; or None, with hints at what that would take."""
    if notice.event is None or notice.event.type == "other":
        choice.hints["k"] = _hint_for_k(notice, "without the event it cannot be computed")
        return None
    if notice.parent_shrinks:
        choice.hints["k"] = _hint_for_k(notice, "where the parent's part shrinks, the terms do not give it")
        return None
    event, terms = notice.event.type, _terms(notice, inputs, choice)
    absent = lacking(event, terms)
    if notice.formulas.k == "net_of_ordinary" and not terms.ordinary_dividend and not terms.p_ex:
        absent.append("ordinary_dividend")
    objection = _objection(notice, event, terms)
    if getattr(notice.event, "other_securities", None) and not terms.p_ex:
        choice.hints["k"] = _hint_for_k(notice, "with warrants or bonds attached, the terms do not give it")
    elif objection and not inputs.standard_formula:
        standard = formula_for(event, terms).written()
        choice.hints["k"] = _hint_for_k(notice, _instead_of_standard(notice, objection, standard, absent))
    elif foreign:
        choice.hints = {name: f"pass {named(name)}, {_PRICES[name]}" for name in absent if name in _PRICES} | {
            **foreign
        }
    elif set(absent) - set(_PRICES):
        choice.hints["k"] = _hint_for_k(notice, _by_terms(notice, event, terms, absent))
    elif absent:
        choice.hints = {name: f"pass {named(name)}, {_PRICES[name]}" for name in absent}
        choice.hints[absent[-1]] += f"; or {_hint_for_k(notice, '')[:-2]}"
    else:
        working = work_out(event, terms)
        if objection:
            choice.findings.append(
                warning("standard_formula", "k", f"the standard formula is used as asked, though {objection}")
            )
        return working
    return None


def _published(
    notice: AdjustmentNotice, coefficient: CoefficientNotice | None, inputs: Inputs, choice: Choice
) -> dict[Origin, Decimal]:
    k, decimals = inputs.k, notice.rounding.k_decimals
    if k and decimals is not None and decimals_of(k) > decimals:
        given, k = k, round_to(k, decimals, inputs.ties or "up")
        if not k:
            raise InputError(f"`k` {given:f} rounds to zero at the notice's {decimals} decimals")
        if k != given:
            choice.notes.append(f"`k` {given:f} was rounded to {k:f}, the notice's {decimals} decimals.")
    sources: dict[Origin, Decimal | None] = {
        "notice": notice.k,
        "coefficient_notice": coefficient.k if coefficient else None,
        "user": k,
    }
    return {origin: value for origin, value in sources.items() if value}


def _plausibility(notice: AdjustmentNotice, k: Decimal) -> list[Finding]:
    event = notice.event.type if notice.event else ""
    if event == "rights_issue" and k <= _HIGHLY_DILUTIVE:
        return [warning("highly_dilutive", "k", f"K {k:f} is at or below {_HIGHLY_DILUTIVE}: a highly dilutive issue")]
    if notice.parent_shrinks:  # Fewer shares may each be worth more.
        return []
    if (k > 1 and event in (*PRICED_EVENTS, "split", "bonus_issue")) or (k < 1 and event == "reverse_split"):
        return [warning("unusual_k", "k", f"K {k:f} is on the wrong side of 1 for a {event}; is it 1/K?")]
    return []


def choose_k(
    notice: AdjustmentNotice, coefficient: CoefficientNotice | None, inputs: Inputs, foreign: Mapping[str, str]
) -> Choice:
    """`foreign` has the terms that are not known in euro, and how to give each."""
    choice, decimals = Choice(), notice.rounding.k_decimals
    given = given_terms(inputs)
    published = _published(notice, coefficient, inputs, choice)
    computed = working = None
    try:
        if working := _working(notice, inputs, foreign, choice):
            computed = working.rounded(POLICY_K_DECIMALS if decimals is None else decimals, inputs.ties or "up")
            choice.notes.append(f"K = {' = '.join(working.steps)} = {computed:f}")
    except InputError as problem:
        # Impossible terms in the notice itself already have their finding.
        if given and not published:
            raise
        choice.notes.append(f"K cannot be computed: {problem}.")
        choice.hints, working = {"k": _hint_for_k(notice, "the terms do not give it")}, None
    if unused := working.unused(given) if working else as_inputs(given) * bool(published):
        choice.notes.append(f"Not used for K: {', '.join(map(named, unused))}.")
    if published:
        (choice.origin, choice.k), *others = published.items()
        choice.hints = {}
        says = f"{_SOURCES[choice.origin]} {choice.k:f}"
        for origin, k in others:
            if k != choice.k:
                choice.findings.append(error("arithmetic", "k", f"{says}, and {_SOURCES[origin]} {k:f}"))
        checked_already = choice.origin == "notice" and not given
        if working and not checked_already and not agrees(choice.k, working.exact, decimals):
            choice.findings.append(error("arithmetic", "k", f"{says}, and the terms give {computed:f}"))
    elif computed:
        choice.origin, choice.k = "computed", computed
    if choice.k and choice.k > 0:
        choice.findings += _plausibility(notice, choice.k)
        choice.findings += lots_against(choice.k, notice, notice)
        choice.findings += lots_against(choice.k, coefficient, notice) if coefficient else ()
    if coefficient:
        choice.findings += contract_terms(notice, coefficient)
    return choice
