"""The same table gives the same bill in every format. Each is written here with no reader's help.

No library at hand writes xls, so `test_known_files` has the one that LibreOffice saved.
"""

import csv
import io
import zipfile
from datetime import datetime, timedelta
from email.message import EmailMessage
from html import escape

import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from cadencia.advice import bill
from cadencia.records import read_log

HEADER = ["asset", "kind", "start", "duration (h)"]
OUTAGES = st.tuples(
    st.sampled_from(["São Luís", 'P&D <2>; "norte", sul', "500"]),
    st.sampled_from(["forced", "planned", "urgent"]),
    st.integers(0, 24 * 60).map(lambda n: datetime(2024, 1, 1) + timedelta(minutes=90 * n)),
    st.integers(1, 200).map(lambda n: timedelta(minutes=30 * n))
    | st.integers(1, 800).map(lambda eighths: eighths / 8),
)


def clock(span):
    return divmod(span // timedelta(minutes=1), 60)


def typed(cell):
    return "{}:{:02}".format(*clock(cell)) if isinstance(cell, timedelta) else str(cell)


def as_text(rows, delimiter=",", encoding="utf-8"):
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(map(typed, r) for r in rows)
    return text.getvalue().encode(encoding)


def as_html(rows):
    lines = ("<tr>" + "".join(f"<td>{escape(typed(cell))}" for cell in row) for row in rows)
    return f"<table>{''.join(lines)}</table>".encode()


def as_mhtml(rows):
    message = EmailMessage()
    message["MIME-Version"] = "1.0"
    message.set_content(as_html(rows).decode(), subtype="html", cte="quoted-printable")
    return message.as_bytes()


def as_xlsx(rows):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def as_excel_2003(rows):
    def data(cell):
        if isinstance(cell, timedelta):
            cell += datetime(1899, 12, 31)
        kind = {str: "String", float: "Number", datetime: "DateTime"}[type(cell)]
        text = cell.isoformat() if kind == "DateTime" else escape(str(cell))
        return f'<Cell><Data ss:Type="{kind}">{text}</Data></Cell>'

    table = "".join(f"<Row>{''.join(map(data, row))}</Row>" for row in rows)
    return f"""<Workbook xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
        <Worksheet ss:Name="Log"><Table>{table}</Table></Worksheet></Workbook>""".encode()


def as_ods(rows):
    def value(cell):
        if isinstance(cell, timedelta):
            return '"time" office:time-value="PT{:02}H{:02}M00S"'.format(*clock(cell))
        if isinstance(cell, datetime):
            return f'"date" office:date-value="{cell.isoformat()}"'
        if isinstance(cell, float):
            return f'"float" office:value="{cell}"'
        return f'"string" office:string-value="{escape(cell)}"'

    cells = ("".join(f"<table:table-cell office:value-type={value(c)}/>" for c in r) for r in rows)
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in cells)
    spaces = (
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table")
    )
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"""<office:document-content {" ".join(spaces)}><office:body><office:spreadsheet>
            <table:table table:name="Log">{table}</table:table>
            </office:spreadsheet></office:body></office:document-content>""",
        )
    return file.getvalue()


@settings(max_examples=4)
@given(st.lists(OUTAGES, min_size=10, max_size=20))
def test_the_same_table_gives_the_same_bill(tmp_path_factory, outages):
    file, rows = tmp_path_factory.mktemp("formats") / "log", [HEADER, *outages]

    def billed(content):
        file.write_bytes(content)
        return bill(read_log(file, decimal="."), 1e6)

    expected = billed(as_text(rows))
    assert expected.total.sum() > 0
    for content in (
        as_text(rows, ";", "cp1252"),
        as_text(rows, "\t", "utf-16"),
        *(write(rows) for write in (as_html, as_mhtml, as_xlsx, as_excel_2003, as_ods)),
    ):
        pd.testing.assert_frame_equal(billed(content), expected)
