"""A clause's tokens and the rules that took them, for whoever adds a wording."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from avviso_parser.cli import terminal
from avviso_parser.errors import InputError
from avviso_parser.extract.account.report import Entry
from avviso_parser.extract.account.weighing import fitted_weights
from avviso_parser.extract.text.offsets import fold


def _rows(entry: Entry) -> Iterator[tuple[str, str, str]]:
    account, tokens = entry.account, entry.tokens
    rules: dict[int, list[str]] = defaultdict(list)
    for found in account.by:
        for start, end in found.taken():
            for index in range(start, end):
                rules[index].append(f'{Path(found.rule.file).stem}: "{found.rule.name}"')
    for index in range(account.clause.start, account.clause.end):
        concepts = " ".join(sorted(tokens.lexicon.concepts[tokens.codes[index]]))
        in_label = "(the row's label)" * (index < account.clause.body)
        sign = ", a grave sign" if tokens.is_a(index, "GRAVE_SIGN") else ", a slight sign"
        left = f"NOT TAKEN{sign * tokens.is_a(index, 'GRAVE_SIGN|SLIGHT_SIGN')}" * (index in account.left)
        yield tokens.written(index) or "⇥", concepts, ", ".join(dict.fromkeys(rules[index])) or left or in_label


def show_tokens(entries: list[Entry], words: str) -> None:
    """Of the clauses that have these words; of the unread ones, for the word "unread"."""
    wanted = fold(" ".join(words.split()))
    texts = (" ".join(entry.tokens.half.text.plain[slice(*entry.account.clause.place)].split()) for entry in entries)
    chosen = [
        (entry, text)
        for entry, text in zip(entries, texts, strict=True)
        if wanted in fold(text) or wanted == entry.clause.status
    ]
    if not chosen:
        raise InputError(f'no clause of an adjustment or a K notice has the words "{words}"')
    for count, (entry, text) in enumerate(chosen):
        clause, row = entry.clause, entry.account.clause.row
        print(end="\n" * bool(count))
        terminal.heading(text)
        about = [clause.language, f"row {row}" if row else "in no row", clause.status, clause.reason]
        if traits := entry.account.traits:
            about.append(f"score {fitted_weights().score(traits):.1f}")
        about += ["stops the job"] * clause.matters
        terminal.table([[", ".join(filter(None, about))]], indent="  ")
        terminal.table(_rows(entry), ("words", "concepts", "taken by"), indent="  ")
