"""The page for a manager: what it says, and that it is small, inert and self-contained."""

import base64
import re
from html import unescape

import pytest

from cadencia import datasets
from cadencia.cli import main


@pytest.fixture
def page(tmp_path):
    def write(*flags, rows=None):
        log = datasets.path("examples/line_example")
        if rows:
            log = tmp_path / "<i>.csv"
            log.write_text("\n".join(["asset,kind,start,minutes", *rows]))
        flags += "--base-payment", "2150000", "--report", str(tmp_path / "report.html")
        assert main(["advise", str(log), *flags]) == 0
        return (tmp_path / "report.html").read_text(encoding="utf-8")

    return write


def test_one_asset(page):
    html = page("--years", "7", "--preventable-share", "1")
    text = words_of(html)
    for words in [
        "Inspect every 82.5 days instead of 365",
        "saving a month R$ 5,890",
        "R$ 20,000 116.9",
        "50% is preventable 144.2",
        "the model costs R$ 44,100 a month, and the log's outages come to R$ 43,757",
        "three stages",
        "assumed, not measured",
        "caps are not applied",
    ]:
        assert words in text
    _, source = re.findall(r'(?:src|href)="([^"]*)"', html)
    plot = base64.b64decode(source.removeprefix("data:image/svg+xml;base64,")).decode()
    assert "advised: 82.5 days, R$\xa038,200" in plot and "within 1%" in plot
    assert page("--years", "7", "--preventable-share", "1") == html


def test_the_page_leads_with_the_answer_that_the_terminal_shows(page, capsys):
    html = page("--years", "7")
    headline, table = capsys.readouterr().out.removeprefix("LT-500-01").split("\n\n")[:2]
    before_plots = unescape(re.sub("<[^>]+>", " ", html.partition("<img")[0]))
    assert " ".join(f"{headline} {table}".split()) in " ".join(before_plots.split())
    plots = [base64.b64decode(x).decode() for x in re.findall('base64,([^"]*)', html)]
    assert "days since the last inspection" in plots[0] and "fitted" in plots[0]
    assert "if 50% is preventable" in plots[1]


@pytest.mark.parametrize(
    "flags", ["--min-days 365", "--min-days 1 --max-days 5000", "--current-days 500"]
)
def test_names_stay_text_even_with_nothing_to_plot(page, flags):
    html = page(*flags.split(), rows=[r"<script>R$ \x$&,live,2023-04-01,60"])
    assert "<script>" not in html and "<i>" not in html
    assert r"&lt;script&gt;R$ \x$&amp;" in html
    assert not re.search(r"\bnan\b", re.sub("<[^>]+>", " ", html))


def words_of(html):
    return " ".join(unescape(re.sub("<[^>]+>", " ", html)).split())


def test_an_unknown_routine_that_is_kept_is_not_called_advised(page):
    rows = [f"{asset},forced,{year}-04-01,60" for asset in "AB" for year in (2021, 2022, 2023)]
    words = words_of(page("--years", "3", rows=rows))
    assert "A 3 365 no change" in words and "advised" not in words


def test_a_forecast_far_from_the_log_is_explained_beside_the_answer(page):
    rows = [f"A,forced,2023-0{month}-01,60" for month in range(1, 7)]
    explanation = "a few very long outages affect it less"
    assert explanation not in words_of(page("--years", "7"))
    with_long_outage = page("--years", "3", rows=[*rows, "A,forced,2022-01-01,200000"])
    assert explanation in words_of(with_long_outage.partition("<h2>")[0])


def test_a_fleet_is_ranked_and_its_page_stays_small(page):
    rows = [f"<u>{n},forced,2023-04-01,{n + 1}" for n in range(200)]
    rows += [f"often,forced,2023-04-0{day},2" for day in range(1, 7)]
    html = page("--preventable-share", "1", rows=rows)
    assert "Change the interval of 201 of the 201 assets" in html
    assert "200 had too few failures" in html
    assert re.findall(r"<h2>&lt;u&gt;(\d+)", html) == ["199", "198", "197"]
    assert "<u>" not in html and len(html) < 300_000
