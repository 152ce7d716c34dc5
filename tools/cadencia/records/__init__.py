"""A user's file in, one clean table out, or an error that names the rows and the remedy.

A file goes one way, and each step imports only from those before it:

1. bytes: `_bytes` reads them within the limits, and decodes text.
2. grid: `_grid` makes rows of cells, with `_delimited`, `_markup` or `_workbook`.
3. named columns: `_header` finds the fields, and `_table` gathers their cells.
4. typed columns: `_columns` makes numbers, names and dates of them.
5. outages: `_labels` and `_times` say what each row is, `_outages` screens the rows, and `_log`
   runs the whole line. `_register` and `_worksheet` take its place for their files.

Every step tells `_findings` of bad rows and notes. The rest know nothing of files: `_text` and
`_dates` parse, `_forms` lists headers, `_vocabulary` the words in cells, and `_notes` the notes.
"""

from cadencia.records._log import Log, read_log
from cadencia.records._register import Register, read_register
from cadencia.records._worksheet import Worksheet, read_worksheet

__all__ = ["Log", "Register", "Worksheet", "read_log", "read_register", "read_worksheet"]
