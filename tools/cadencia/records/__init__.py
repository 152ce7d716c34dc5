"""A user's file in, one clean table out, or an error that names the rows and the remedy.

A file goes one way, and each step imports only from those before it:

1. `_files` makes grids of cells from its bytes.
2. `_table` finds each table and its header, and reads its columns as names, numbers and dates.
3. `_log`, with `_outages`, says what each row means. So do `_register` and `_worksheet`.

Every step tells one `_audit.Audit` of bad rows, and of what earns one of the `_notes`.
"""

from cadencia.records._log import Log, read_log
from cadencia.records._record import read_record
from cadencia.records._register import Register, read_register
from cadencia.records._worksheet import Worksheet, read_worksheet

__all__ = [
    "Log",
    "Register",
    "Worksheet",
    "read_log",
    "read_record",
    "read_register",
    "read_worksheet",
]
