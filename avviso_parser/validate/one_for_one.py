"""Does a notice leave prices and lots as they are?"""

from collections.abc import Mapping

from avviso_parser.models.events import Conversion, Merger
from avviso_parser.models.evidence import IN_DOUBT, Status
from avviso_parser.models.notice import AdjustmentNotice, AnyNotice


def is_one_for_one(notice: AnyNotice, statuses: Mapping[str, Status]) -> bool:
    """It states a K of 1, or exchanges each share for one other and no cash."""
    if not isinstance(notice, AdjustmentNotice) or notice.method != "coefficient":
        return False
    if notice.k is not None:
        return notice.k == 1
    event = notice.event
    return (
        isinstance(event, Merger | Conversion)
        and event.new_shares is not None
        and event.new_shares == event.old_shares
        and not event.amount
        and not any(statuses.get(path) in IN_DOUBT for path in ("k", "event.amount"))
    )
