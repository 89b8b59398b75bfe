"""Prints the lowest version of each dependency that pyproject.toml allows, as constraints for pip."""

import tomllib
from pathlib import Path

project = tomllib.loads(Path(__file__).parent.parent.joinpath("pyproject.toml").read_text("utf-8"))["project"]
extras = (each for name, listed in project["optional-dependencies"].items() if name != "dev" for each in listed)
for requirement in (*project["dependencies"], *extras):
    print(requirement.replace(">=", "=="))
