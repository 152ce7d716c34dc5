"""The object through which a notebook shows, saves and checks its results."""

import base64
import html
import json
import os
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from IPython.core.getipython import get_ipython
from IPython.display import display
from matplotlib.figure import Figure

from cadencia._files import write_whole
from cadencia.publish import _language, _published_inputs, _scorecard
from cadencia.publish._plots import fingerprint, rendering
from cadencia.publish._plots.page import Page
from cadencia.publish._tables.cells import Formats, as_csv, as_html, cells
from cadencia.publish._tables.latex import as_latex
from cadencia.publish.runner.parameters import check_injected

_NUMBERED = re.compile(r"[A-Z\d]+(\.\d+)?")


class Chapter:
    """One notebook, named by its path under notebooks/, such as "lines/ch2_markov_models".

    Make it just after the parameters cell: it sets the plot style and rejects a mistyped papermill
    parameter. Files are saved only under `make` and `cadencia reproduce`, so reading a notebook or
    playing with it changes nothing on disk.

    Parameters
    ----------
    name
        The notebook's path under notebooks/, with no suffix. Its first part names the folder in
        which the figures are saved.
    as_published
        False if a parameter has changed an input of the published work.

    Attributes
    ----------
    as_published
        Whether the parameters and the files in data/ are those of the published work. If they are
        not, the notebook must leave the printed results out of its figures and tables.
    """

    def __init__(self, name: str, *, as_published: bool = True) -> None:
        self._name = name
        self._work = name.partition("/")[0]
        self._results: dict[tuple[str, str], _scorecard.Result] = {}
        self._run = Path(os.environ["CADENCIA_RUN"]) if "CADENCIA_RUN" in os.environ else None
        self._format = os.environ.get("CADENCIA_FORMAT", "png")
        self._portuguese = os.environ.get("CADENCIA_LANGUAGE") == "pt"
        self._page = Page(**json.loads(os.environ.get("CADENCIA_PAGE", "{}")))
        rendering.use_style()
        self._page.use_font()
        if (shell := get_ipython()) and shell.history_manager:
            check_injected(shell.history_manager.input_hist_raw, name)
        edited = _published_inputs.edited_files(self._work)
        self.as_published = bool(as_published) and not edited
        if not self.as_published:
            notice = _published_inputs.notice(self._work, edited)
            page = f"<p><strong>Other inputs.</strong> {html.escape(notice)}</p>"
            display({"text/html": page}, raw=True, metadata={"cadencia_notice": notice})

    def figure(self, number: str | None, figure: Figure, caption: str) -> None:
        """Show a figure and save it as the work's `number`, such as "6.11".

        A word in place of the number saves a figure that the work does not have, as
        `extra_<word>`. None only shows it.
        """
        restyled = self._portuguese or self._page != Page()
        as_shown = number and self._run and self._format == "png" and not restyled
        saved = rendering.render(figure) if as_shown else None
        data = self._picture(figure, saved)
        facts = self._facts("figure", number, caption, rendering.labels(figure))
        data["text/plain"] = "\n".join([*facts.get("labels", []), data["text/plain"]])
        if number and self._run:
            if self._portuguese:
                _language.translate_figure(figure)
            if warning := self._page.fit(figure):
                facts["warning"] = warning
            width = self._page.width_inches
            saved = saved or rendering.render(figure, self._format, width_inches=width)
            self._save("figures", f"{facts['file']}.{self._format}", saved)
        display(data, raw=True, metadata={"image/png": {"alt": caption}, "cadencia": facts})
        display({"text/html": self._caption("Figure", number, caption)}, raw=True)
        plt.close(figure)

    def table(
        self, number: str | None, table: Any, caption: str, *, formats: Formats = ".6g"
    ) -> None:
        """Show a DataFrame or Series, and save it as CSV and LaTeX; `number` is as for `figure`.

        `formats` is a format such as ",.1f" for every number, or one for each column.
        """
        rows = cells(table, formats)
        facts = self._facts("table", number, caption, [text for row in rows for text in row])
        page = self._caption("Table", number, caption) + as_html(rows)
        display({"text/html": page}, raw=True, metadata={"cadencia": facts})
        if number and self._run:
            plain = cells(table, formats, grouped=False)
            self._save("figures", f"{facts['file']}.csv", as_csv(plain).encode())
            if self._portuguese:
                rows = [[_language.translate(text) for text in row] for row in rows]
            self._save("figures", f"{facts['file']}.tex", as_latex(rows).encode())

    def explore(self, draw: Callable[..., Figure], **stops: Sequence[float]) -> None:
        """Show `draw()` with a slider over the given `stops` for each of its named arguments.

        Without a kernel the reader sees the picture for the arguments' defaults. The book draws
        every combination of stops beforehand, so keep them few.
        """
        from cadencia.publish._plots.sliders import slider_panel  # ipywidgets is slow to import

        figure = draw()  # called here, because an error inside a widget would not fail the run
        data = self._picture(figure)
        plt.close(figure)
        panel = slider_panel(draw, stops, base64.b64decode(data["image/png"]))
        view = {"model_id": panel.model_id, "version_major": 2, "version_minor": 0}
        display({**data, rendering.WIDGET: view}, raw=True)

    def compare(self, item: str, computed: Any, *, sampling_error: Any = None) -> None:
        """Hand in our values for an item of the work, such as "table 6.3" or "eq. 2.35".

        `computed` maps quantities to numbers. In a DataFrame, a quantity is "<column>, <row>".
        Values that the work does not print are passed over. `sampling_error` has the same layout,
        and says how far a value that the work sampled may lie from ours.
        """
        errors = {} if sampling_error is None else _by_quantity(sampling_error)
        for quantity, value in _by_quantity(computed).items():
            if not isinstance(value, str) and value is not None:
                self._results[item, quantity] = _scorecard.Result(
                    float(value), errors.get(quantity)
                )

    def scorecard(self) -> None:
        """Judge every result that the chapter prints, and show those that do not simply match."""
        if not self.as_published:
            page = "<p>There is no scorecard, because the inputs are not the published ones.</p>"
            display({"text/html": page}, raw=True)
            return
        rows = _scorecard.score(self._name, self._results)
        if self._run:
            self._save("scores", f"{self._name}.csv", _scorecard.write_rows(rows))
        page = f"<p><strong>{_scorecard.totals(rows)}.</strong></p>"
        if any(row.verdict not in _scorecard.VERDICTS for row in rows):
            page += (
                "<p>Unexplained or missing results are expected only if you changed an input, "
                "or if this is a copy of an earlier edition.</p>"
            )
        differing = [list(row[1:]) for row in rows if row.verdict != "match" or row.note]
        notes = [""] + [row[-1] for row in differing]
        for row, note_above in zip(differing, notes, strict=False):
            row[-1] = "As above." if row[-1] and row[-1] == note_above else row[-1]
        if differing:
            table = as_html([list(_scorecard.ScoredResult._fields[1:]), *differing])
            page += f"<details><summary>Show the differences and notes</summary>{table}</details>"
        display({"text/html": page}, raw=True)

    def _facts(self, kind: str, number: str | None, caption: str, texts: list[str]) -> dict:
        """What the manifest and the catalogue's test need to know, kept with the stored output."""
        if number is None:
            return {}
        if self._work == "study":
            file = f"{self._name}_{number}"
        else:
            file = f"{self._work}/{kind if _NUMBERED.fullmatch(number) else 'extra'}_{number}"
        labels = _language.templates([*texts, caption])
        return {"kind": kind, "file": file, "caption": caption, "labels": labels}

    def _save(self, folder: str, file: str, content: bytes) -> None:
        assert self._run is not None
        if Path(file).anchor or ".." in Path(file).parts:
            raise ValueError(f"cannot save {file}: give the Chapter a name such as 'thesis/ch1'")
        write_whole(self._run / folder / file, content)

    @staticmethod
    def _picture(figure: Figure, saved: bytes | None = None) -> dict[str, Any]:
        png = rendering.shrunk(saved) if saved else rendering.render(figure, dpi=100)
        picture = base64.b64encode(png).decode()
        return {"image/png": picture, "text/plain": fingerprint.describe(figure)}

    @staticmethod
    def _caption(kind: str, number: str | None, caption: str) -> str:
        lead = f"<strong>{kind} {number}.</strong> " if _NUMBERED.fullmatch(number or "") else ""
        return f'<p class="tex2jax_ignore mathjax_ignore">{lead}{html.escape(caption)}</p>'


def _by_quantity(values: Any) -> Mapping[str, Any]:
    if getattr(values, "ndim", 1) == 2:
        return {f"{c}, {r}": value for c in values.columns for r, value in values[c].items()}
    return {str(quantity): value for quantity, value in values.items()}
