import ast
import gc

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from hypothesis import settings

from cadencia.publish import Chapter
from cadencia.publish._tables import cells as _tables
from cadencia.publish.runner import notebooks as _notebooks
from cadencia.records import read_log

COLUMNS = ["asset", "kind", "start", "minutes", "cause"]

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")
gc.set_threshold(50_000)  # pandas and matplotlib make many objects, and little garbage


@pytest.fixture(scope="session")
def read_rows(tmp_path_factory):
    """Read rows of (asset, kind, day, minutes[, cause]) as a log that starts on day 0, in 2010."""

    def read(rows, years=None, **options):
        table = pd.DataFrame(rows).rename(columns=dict(enumerate(COLUMNS)))
        table["start"] = pd.Timestamp("2010-01-01") + pd.to_timedelta(table.start, "D").dt.round(
            "s"
        )
        table.to_csv(path := tmp_path_factory.mktemp("log") / "log.csv", index=False)
        if years:
            last = pd.Timestamp("2010-01-01") + pd.Timedelta(days=365 * years - 1)
            options |= {"since": "2010-01-01", "until": f"{last:%Y-%m-%d}"}
        return read_log(path, **options)

    return read


@pytest.fixture(scope="session")
def simulate():
    """Rows of a synthetic fleet that is inspected yearly, and each asset's true failures a year.

    A share `wear` of the failures comes at a rate in proportion to the age, and the rest by chance.
    Each lasts an hour.
    """

    def rows(wear, *, assets=60, years=6, rate=2, season=0, month=None, caused=0, name="A", seed=0):
        random, found = np.random.default_rng(seed), []
        rates = pd.Series(random.gamma(3, rate / 3, assets), [f"{name}{n}" for n in range(assets)])
        for asset, own in rates.items():
            phase = random.uniform(0, 365) if month is None else 30 * month
            jobs = phase + 365 * np.arange(-1, years + 1) + random.uniform(-15, 15, years + 2)
            days = random.uniform(0, 365 * years, random.poisson(3 * own * years))  # then thinned
            age = days - jobs[np.searchsorted(jobs, days) - 1]
            cycle = 1 + season * np.cos(2 * np.pi * days / 365)
            days = days[3 * random.random(len(days)) < (1 - wear) * cycle + wear * age / 182.5]
            jobs = jobs[(jobs > 0) & (jobs < 365 * years - 1)]
            days = [*days, *jobs[random.random(len(jobs)) < caused] + 0.3]
            found += [(asset, "forced", day, 60) for day in days]
            found += [(asset, "inspection", day, 360) for day in jobs]
        return found, rates

    return rows


@pytest.fixture
def run_cells(monkeypatch):
    """Run a notebook with no kernel and no drawing, and give the value that ends each cell."""
    monkeypatch.setattr(Chapter, "figure", lambda chapter, number, figure, _: plt.close(figure))

    def run(name, **parameters):
        names, values = {}, []
        notebook = _notebooks.read(_notebooks.FOLDER / f"{name}.ipynb")
        with plt.rc_context({"backend": "agg"}):
            for cell in _notebooks.code_cells(notebook):
                for statement in ast.parse(cell.source).body:
                    run_code = eval if isinstance(statement, ast.Expr) else exec
                    value = run_code(ast.unparse(statement), names)
                values.append(value)
                if _notebooks.has_tag(cell, "parameters"):
                    assert parameters.keys() <= names.keys()
                    names |= parameters
        return values

    return run


@pytest.fixture
def run_tool(run_cells, monkeypatch, capsys, tmp_path):
    """Run a notebook of decide/ in `tmp_path`, and give what it prints."""
    monkeypatch.chdir(tmp_path)

    def table(chapter, number, table, caption, *, formats=".6g"):
        print(caption, *(" | ".join(row) + " ;" for row in _tables.cells(table, formats)))

    monkeypatch.setattr(Chapter, "table", table)

    def run(name, **parameters):
        run_cells(f"decide/{name}", **parameters)
        return " ".join(capsys.readouterr().out.split())

    return run
