"""Prints each dependency pinned at its lower bound, as constraints for pip. `make test-oldest` installs them."""

import re
import sys
import tomllib
from pathlib import Path


def lower_bounds():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    for requirement in (*project["dependencies"], *project["optional-dependencies"]["cluster"]):
        name, bound = re.match(r"([\w-]+)(?:\[.*\])?>=([\d.]+)", requirement).groups()
        yield f"{name}=={bound}"


if __name__ == "__main__":
    sys.stdout.writelines(f"{line}\n" for line in lower_bounds())
