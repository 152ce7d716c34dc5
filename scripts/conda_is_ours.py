"""Exit with 0 if this Python has all that environment.yml installs, for this very checkout."""

import re
import sys
import tomllib
from importlib.metadata import PackageNotFoundError, distribution
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

if __name__ == "__main__":
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = [needed for group in project["optional-dependencies"].values() for needed in group]
    try:
        for needed in [*project["dependencies"], *extras]:
            name = re.split("[<>=]", needed)[0]
            if name != "ruff":  # conda-forge's ruff is a program, and not a Python package
                distribution(name)
    except PackageNotFoundError:
        sys.exit(1)
    package = find_spec("cadencia")
    sys.exit(not (package and package.origin and ROOT in Path(package.origin).resolve().parents))
