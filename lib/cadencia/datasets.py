"""The inputs of the three works and the example files, wherever the package is installed."""

from pathlib import Path

import pandas as pd

from cadencia._bundle import ROOT

__all__ = ["load", "path"]


def path(name: str) -> Path:
    """The CSV file of a data set, such as "examples/line_example"."""
    data = ROOT / "data"
    file = data / f"{name}.csv"
    if not file.is_file():
        known = sorted(f.relative_to(data).with_suffix("").as_posix() for f in data.glob("*/*.csv"))
        raise ValueError(f"there is no data set {name!r}; choose from {', '.join(known)}")
    return file


def load(name: str) -> pd.DataFrame:
    """A data set, such as "lines/record", indexed by its first column."""
    return pd.read_csv(path(name), index_col=0)
