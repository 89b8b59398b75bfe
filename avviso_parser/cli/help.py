"""The list of commands in `avviso --help`, grouped by task."""

from typing import Any

from typer.core import TyperGroup

TASKS = {
    "Read a notice, and adjust series": ("parse", "validate", "explain", "job", "adjust", "k", "schema"),
    "Take notices into an archive": ("fetch", "ingest", "retry", "reparse", "status"),
    "Look at the archive": ("list", "show", "audit", "serve"),
    "Decide on a job": ("supply", "accept", "confirm", "approve", "unapprove", "dismiss", "remark"),
    "Book the evening": ("instruments", "book", "recorded", "acknowledge"),
    "Say who may do what": ("policy", "users"),
}


class ByTask(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        for task, names in TASKS.items():
            with formatter.section(task):
                summaries = ((name, (self.commands[name].help or "").partition("\n")[0]) for name in names)
                formatter.write_dl([(name.ljust(width), summary) for name, summary in summaries])
