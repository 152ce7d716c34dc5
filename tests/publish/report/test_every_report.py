"""What holds for every kind of report, in both languages: its words, its tables and its layout."""

import json
import os
import re
import shutil
import subprocess
from html import escape

import pytest
from selectolax.lexbor import LexborHTMLParser

from cadencia import datasets
from cadencia._sentences import speaking
from cadencia.cli import main
from cadencia.publish.report import _html

FLEET = "{fleet} --assets {assets} --base-payment 2150000"
PILOT = "--pilot-days 360 --pilot-from 2021-01-01"
COMMANDS = {
    "line": "advise {line} --base-payment 2150000 --from 2003-01-01",
    "assumed wear": "advise {line} --base-payment 2150000 --years 7 --preventable-share 1",
    "fleet": f"advise {FLEET}",
    "pilot plan": f"pilot plan {FLEET} {PILOT} --output {{plan}}",
    "pilot read": "pilot read {fleet} --assets {plan} --base-payment 2150000 --years 3",
    "protection": "protection {worksheet} --years 9 --base-payment 2150000",
    "assumed growth": "protection {worksheet} --years 9 --growth 3.5 --target 0.005",
}
CODE = r"--[a-z]|`|[a-z]_[a-z]|\bcadencia\b|\d{4}-\d\d-\d\d|\b(nan|inf|None)\b"

# Each fault of the pages in the frames, as a browser lays them out.
MEASURE = """
function* faults(page) {
  if (page.documentElement.scrollWidth > page.documentElement.clientWidth) yield "too wide";
  for (const cell of page.querySelectorAll("td:not(:first-child):not(:empty)")) {
    const header = cell.closest("table").rows[0].cells[cell.cellIndex];
    const [own, above] = [cell, header].map(each => each.getBoundingClientRect());
    const labelled = getComputedStyle(cell, "::before").content.includes(header.textContent);
    if (!labelled && Math.abs(own.right - above.right) > 1) yield "misplaced " + cell.textContent;
    if (cell.scrollWidth > cell.clientWidth + 1) yield "cut " + cell.textContent;
    for (const amount of cell.textContent.matchAll(/−?R\\$\\s[\\d.,]+/g)) {
      const range = page.createRange();
      range.setStart(cell.firstChild, amount.index);
      range.setEnd(cell.firstChild, amount.index + amount[0].length);
      if (range.getClientRects().length > 1) yield "broken " + amount[0];
    }
  }
}
onload = () => document.body.textContent = JSON.stringify([...document.querySelectorAll("iframe")]
  .flatMap(frame => [...faults(frame.contentDocument)].map(fault => frame.title + ": " + fault)));
"""


@pytest.fixture(scope="module", params=["en", "pt"])
def pages(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")
    files = {"plan": folder / "plan.csv", "assets": datasets.path("examples/fleet_assets")}
    for name in ("line", "fleet", "worksheet"):  # A report names its source, and _ is for code.
        files[name] = shutil.copy(datasets.path(f"examples/{name}_example"), folder / f"{name}.csv")
    for kind, command in COMMANDS.items():
        words = [word.format(**files) for word in command.split()]
        assert main([*words, "--language", request.param, "--report", f"{folder / kind}.html"]) == 0
    return {kind: (folder / f"{kind}.html").read_text("utf-8") for kind in COMMANDS}


@pytest.mark.parametrize("kind", COMMANDS)
def test_a_report_has_no_code_and_no_empty_part(pages, kind):
    page = LexborHTMLParser(pages[kind]).body
    assert not re.findall(rf"(.{{0,30}}(?:{CODE}))", page.text(separator=" "))
    assert all(part.text().strip() for part in page.css("p, li, ul, h2, h3"))
    assert not page.css("h2 + h2, h3 + h2, h3 + h3, h2:last-child, h3:last-child")
    for table in page.css("table"):
        headers = [cell.text() for cell in table.css("thead th")]  # A thead repeats on each page.
        assert len(set(headers)) == len(headers) > 1
        for row in table.css("tbody tr"):
            assert [cell.attributes["data-header"] or "" for cell in row.css("td")] == headers
        assert re.search(r"[1-9]|\w{3}", "".join(cell.text() for cell in table.css("td + td")))


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_on_a_phone_and_on_a4_each_value_is_whole_and_under_its_header(pages, tmp_path):
    frames = []
    for kind, html in pages.items():
        printed = html.replace("@media screen", "@media speech").replace("@media print", "@media")
        for width, page in ((375, html), (673, printed)):  # A4 less its margins is 673 pixels.
            frames.append(f'<iframe title="{kind}, {width}" width={width} srcdoc="{escape(page)}">')
    file = tmp_path / "frames.html"
    body = "</iframe>".join([*frames, f"<script>{MEASURE}</script>"])
    file.write_text(f'<!doctype html><meta charset="utf-8">{body}', encoding="utf-8")
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync --dump-dom"
    flags += " --disable-background-networking --disable-component-update"
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags += " --no-sandbox"
    command = ["chromium", *flags.split(), f"--user-data-dir={tmp_path / 'profile'}", file.as_uri()]
    shown = subprocess.run(command, capture_output=True, check=True, timeout=300).stdout.decode()
    assert json.loads(LexborHTMLParser(shown).body.text()) == []


@pytest.mark.parametrize(
    ("language", "date"), [("en", "1\N{NO-BREAK SPACE}March 2027"), ("pt", "01/03/2027")]
)
def test_a_paragraph_keeps_its_facts_and_names_and_loses_what_to_type(language, date):
    text = "LT-2027-03-01 ends on 2027-03-01. Give --to. See `x`. It is in 2027-03-01.csv."
    with speaking(language):
        assert (
            _html.paragraph(text)
            == f"<p>LT-2027-03-01 ends on {date}. It is in 2027-03-01.csv.</p>"
        )
    assert _html.section("Notes", _html.bullets(["Run cadencia pilot plan."])) == ""


def test_zeros_and_empty_columns_are_left_out():
    assert _html.table([["", "a", "b"], ["50%", "0", "R$\N{NO-BREAK SPACE}0"]]) == ""
    table = LexborHTMLParser(_html.table([["", "a", "b"], ["x", "", "0"], ["y", "", "0,5"]]))
    assert [cell.text() for cell in table.css("th, td")] == ["", "b", "x", "0", "y", "0,5"]
