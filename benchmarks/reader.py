"""`read_log` against pandas, which is told the format and checks nothing."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import pandas as pd
from _timing import duration, race, table
from fleet import EVENTS, synthetic_log

from cadencia.records import read_log

ROWS = 300_000
TIMES = ["start", "end"]


def files(log: pd.DataFrame, folder: Path) -> dict[str, tuple[Path, Callable]]:
    """Each form of the log: its file, and the peer that reads it."""
    forms = {}
    for name, sep, form, stem in [
        ("CSV, ISO dates", ",", "%Y-%m-%d %H:%M:%S", "iso"),
        ("CSV, day-first dates", ";", "%d/%m/%Y %H:%M", "day_first"),
    ]:
        file = folder / f"{stem}.csv"
        log.to_csv(file, sep=sep, date_format=form, index=False)
        peer = partial(pd.read_csv, sep=sep, parse_dates=TIMES, date_format=form)
        forms[name] = file, peer
    log.to_excel(folder / "log.xlsx", index=False)
    return forms | {"xlsx": (folder / "log.xlsx", partial(pd.read_excel, engine="calamine"))}


def check(ours: pd.DataFrame, theirs: pd.DataFrame) -> None:
    """Stop unless both read the same rows, but for the few that `read_log` drops or joins."""
    theirs = theirs.iloc[ours.index - 2].set_axis(ours.index)
    same = (ours[theirs.columns] == theirs).all(axis=1).sum()
    if same < 0.999 * ROWS:
        raise RuntimeError(f"read_log and pandas agree on only {same:,} rows")


def report() -> str:
    """The measurements, as Markdown."""
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name, (file, peer) in files(synthetic_log(ROWS // EVENTS), Path(folder)).items():
            best = race({"ours": partial(read_log, file), "pandas": partial(peer, file)})
            (ours, log), (theirs, frame) = best["ours"], best["pandas"]
            check(log.outages, frame)
            ratio = f"{ours / theirs:.1f}"
            rows.append([name, duration(ours), duration(theirs), ratio])
    about = (
        f"`read_log` on {ROWS:,} synthetic rows, beside `pandas.read_csv` told the format of the "
        "dates, and `pandas.read_excel` with calamine. `read_log` also finds the header and the "
        "format, and checks every row."
    )
    header = ["file", "`read_log`", "pandas", "ratio"]
    return f"## Reading a log\n\n{about}\n\n{table(header, rows)}"


if __name__ == "__main__":
    print(report())
