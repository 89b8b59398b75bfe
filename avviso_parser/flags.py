"""An input's name on the command line, which messages from every layer quote."""


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")
