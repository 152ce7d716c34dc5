"""The book's page for the scorecard."""

import itertools

from _book.contents import WORKS
from cadencia.publish import _scorecard
from cadencia.publish._tables.cells import as_html


def scorecard() -> str:
    """Every row of the scorecard, folded by item."""
    rows = _scorecard.read_scorecard()
    page = [
        "# Scorecard",
        f"{_scorecard.totals(rows)}. The [errata](notebooks/errata.ipynb) list the causes and "
        "explain the verdicts. The same rows are in [scorecard.csv](figures/scorecard.csv).",
    ]
    for work, title in WORKS.items():
        page.append(f"## {title}")
        for item, found in itertools.groupby((r for r in rows if r.work == work), lambda r: r.item):
            group = list(found)
            table = as_html([list(r[2:]) for r in [_scorecard.ScoredResult._fields, *group]])
            summary = (
                f"<summary><strong>{item}</strong> · {_scorecard.count_verdicts(group)}</summary>"
            )
            page.append(f'<details class="scores">{summary}{table}</details>')
    return "\n\n".join(page)
