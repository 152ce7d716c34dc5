"""The inputs of the three works and the example files, wherever the package is installed."""

from pathlib import Path

import pandas as pd

from cadencia._bundle import ROOT

__all__ = ["load", "path"]


def path(name: str) -> Path:
    """Find the CSV file of a data set that comes with the package.

    Parameters
    ----------
    name
        The data set's folder and name, with no extension, such as "examples/line_example".

    Returns
    -------
    pathlib.Path
        The path of the file.

    Raises
    ------
    ValueError
        If there is no such data set. The message lists the valid names.

    Examples
    --------
    >>> from cadencia import datasets
    >>> datasets.path("examples/line_example").name
    'line_example.csv'
    """
    data = ROOT / "data"
    file = data / f"{name}.csv"
    if not file.is_file():
        known = sorted(f.relative_to(data).with_suffix("").as_posix() for f in data.glob("*/*.csv"))
        raise ValueError(f"there is no data set {name!r}; choose from {', '.join(known)}")
    return file


def load(name: str) -> pd.DataFrame:
    """Read a data set that comes with the package.

    Parameters
    ----------
    name
        The data set's folder and name, with no extension, such as "lines/record".

    Returns
    -------
    pandas.DataFrame
        The table, indexed by its first column.

    Raises
    ------
    ValueError
        If there is no such data set. The message lists the valid names.

    Examples
    --------
    >>> from cadencia import datasets
    >>> record = datasets.load("lines/record")["value"]
    >>> print(f"{record['failures']:.0f} failures in {record['years']:.0f} years")
    14 failures in 7 years
    """
    return pd.read_csv(path(name), index_col=0)
