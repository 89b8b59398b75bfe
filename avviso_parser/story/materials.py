"""What a job is worked out from, and the doubts that stop it."""

from dataclasses import dataclass, field
from datetime import date

from avviso_parser.models.dossier import Proposal
from avviso_parser.models.job import Inputs
from avviso_parser.models.names import name_words
from avviso_parser.models.result import Finding, ParseResult, error

Order = tuple[date, int]


@dataclass(frozen=True)
class Doubt:
    """Something that a person must look at. Once settled, it is remembered by its `token`.

    It is about the notice `about`. Accepting it applies its `proposals`, and takes back the inputs that it `outdates`.
    """

    token: str
    finding: Finding
    about: str
    proposals: tuple[Proposal, ...] = ()
    outdates: tuple[str, ...] = ()

    @property
    def calls_off(self) -> bool:
        """No acceptance settles this; only a new day does."""
        return self.finding.code == "called_off"


@dataclass(frozen=True)
class Held:
    """A notice as the archive holds it. `words` are those of all its editions, with a space on either side of each."""

    result: ParseResult
    words: str = ""
    editions: int = 1
    amended_by: tuple[str, ...] = ()
    accepted: frozenset[str] = frozenset()
    dismissed: bool = False

    @property
    def id(self) -> str:
        return self.result.notice.id

    @property
    def order(self) -> Order:
        return self.result.notice.date, self.result.notice.number

    def names(self, *companies: str | None) -> bool:
        return any(f" {' '.join(words)} " in self.words for name in companies if (words := name_words(name or "")))

    def doubts(self) -> list[Doubt]:
        """About the notice itself, whether or not they have been accepted."""
        id = self.id
        choose = f"compare them with `show {id}`, then run `accept {id} edition=N`"
        revised = error("revised", None, f"notice {id} came again with other content; {choose}")
        doubts = [Doubt(f"revision {number}", revised, id) for number in range(2, self.editions + 1)]
        for other in self.amended_by:
            message = f"notice {other} amends {id}; if {id} still holds, run `accept {id}`"
            doubts.append(Doubt(f"amended by {other}", error("amended", None, message), id))
        return doubts

    def open_doubts(self) -> list[Doubt]:
        return [doubt for doubt in self.doubts() if doubt.token not in self.accepted]


@dataclass(frozen=True)
class Dismissal:
    """It holds as long as no doubt arises beyond those that were `seen`."""

    who: str
    reason: str
    seen: frozenset[str]


@dataclass(frozen=True)
class Supplied:
    """Prices are those of the day `for_day`, and the settings of K's notice are those of `for_coefficient`."""

    inputs: Inputs = field(default_factory=Inputs)
    for_day: date | None = None
    for_coefficient: str | None = None


@dataclass(frozen=True)
class Materials:
    """`own` is the job's notice. Where the edition in force is no adjustment, `adjustment` is one that is.

    `others` are the notices that may bear on it, in the order of their publication.
    """

    own: Held
    adjustment: ParseResult
    others: tuple[Held, ...]
    supplied: Supplied
    dismissal: Dismissal | None = None
    confirmed_by: str | None = None
