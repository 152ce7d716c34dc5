"""Have LibreOffice save a synthetic log in each format, for tests/records/files/saved/.

Run it with `soffice` on the path. The tests read the saved files, and do not need LibreOffice.
"""

import shutil
import subprocess
import tempfile
from pathlib import Path

FOLDER = Path(__file__).parents[1] / "tests/records/files/saved"
FILTERS = {
    "xlsx": "Calc MS Excel 2007 XML",
    "xls": "MS Excel 97",
    "ods": "calc8",
    "xml": "MS Excel 2003 XML",
    "html": "HTML (StarCalc)",
    "csv": "Text - txt - csv (StarCalc):59,34,1",  # semicolons, quotation marks, Windows-1252
}
#: Each outage's asset, kind, start and duration. The first asset is merged over two rows.
OUTAGES = [
    ("São Luís", "forced", "2024-01-15T10:00:00", "PT01H30M00S"),
    ("", "planned", "2024-02-20T00:00:00", "PT26H30M00S"),
    ("P&amp;D", "forced", "2024-03-31T23:00:00", "PT24H00M00S"),
    ("LT-3", "planned", "2024-04-18T08:00:00", "PT00H45M00S"),
    ("LT-3", "forced", "2024-05-19T09:30:00", "PT02H00M00S"),
]
MERGED_ROW, HIDDEN_ROW, STRUCK_ROW = 3, 6, 7
NAMESPACES = {"number": "datastyle"} | {n: n for n in ("office", "style", "table", "text")}
CLOCK = '<number:hours/><number:text>:</number:text><number:minutes number:style="long"/>'
DAY = "<number:text>-</number:text>".join(
    f'<number:{part} number:style="long"/>' for part in ("year", "month", "day")
)


def text(words: str, attributes: str = "") -> str:
    """A cell of text."""
    return f"<table:table-cell {attributes}><text:p>{words}</text:p></table:table-cell>"


def outage(number: int, asset: str, kind: str, start: str, duration: str) -> str:
    """A row, whose end is a formula."""
    look = "struck" if number == STRUCK_ROW else "plain"
    style = f'table:style-name="{look}"'
    span = 'table:number-rows-spanned="2" table:number-columns-spanned="1"'
    first = text(asset, f"{style} {span}" if number == MERGED_ROW else style)
    visibility = "collapse" if number == HIDDEN_ROW else "visible"
    return f"""<table:table-row table:visibility="{visibility}">
        {first if asset else "<table:covered-table-cell/>"}{text(kind, style)}
        <table:table-cell table:style-name="{look}-date"
            office:value-type="date" office:date-value="{start}"/>
        <table:table-cell table:style-name="{look}-time"
            office:value-type="time" office:time-value="{duration}"/>
        <table:table-cell table:style-name="{look}-date" table:formula="=C{number}+D{number}"/>
    </table:table-row>"""


def document() -> str:
    """The log as flat ODS. LibreOffice cannot save Excel 2003's XML from an xlsx that it opened."""
    spaces = " ".join(
        f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for prefix, name in NAMESPACES.items()
    )
    styles = "".join(
        f"""<style:style style:name="{look}{kind}" style:family="table-cell"
            style:data-style-name="as{kind}">
            <style:text-properties style:text-line-through-style="{line}"/></style:style>"""
        for look, line in (("plain", "none"), ("struck", "solid"))
        for kind in ("", "-date", "-time")
    )
    header = "".join(map(text, ["Equipamento", "Tipo", "Início", "Duração", "Fim"]))
    return f"""<?xml version="1.0"?>
    <office:document {spaces} office:mimetype="application/vnd.oasis.opendocument.spreadsheet">
    <office:automatic-styles>
        <number:date-style style:name="as-date">{DAY}<number:text> </number:text>{CLOCK}
        </number:date-style>
        <number:time-style style:name="as-time" number:truncate-on-overflow="false">{CLOCK}
        </number:time-style>{styles}
    </office:automatic-styles>
    <office:body><office:spreadsheet><table:table table:name="Log">
        <table:table-row>{text("Synthetic outages")}</table:table-row>
        <table:table-row>{header}</table:table-row>
        {"".join(outage(number, *cells) for number, cells in enumerate(OUTAGES, 3))}
    </table:table></office:spreadsheet></office:body></office:document>"""


def main() -> None:
    """Save every format."""
    FOLDER.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        (scratch / "log.fods").write_text(document(), encoding="utf-8")
        office = ["soffice", f"-env:UserInstallation={scratch.as_uri()}/profile", "--headless"]
        for extension, export in FILTERS.items():
            convert = ["--convert-to", f"{extension}:{export}", "--outdir", "out", "log.fods"]
            subprocess.run(office + convert, cwd=scratch, check=True)
            shutil.copy(scratch / "out" / f"log.{extension}", FOLDER)


if __name__ == "__main__":
    main()
