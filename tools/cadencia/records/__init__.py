"""Read a user's outage log, register, worksheet or study record into one clean table.

If a file cannot be read, the error names the bad rows and says how to fix them.
"""

# A file passes through three steps. Each imports only from the steps before it.
# 1. _files turns the bytes into grids of cells.
# 2. _table finds each table and its header, and reads the columns as names, numbers and dates.
# 3. _log (with _outages), _register, _worksheet and _record give each row its meaning.
# Every step reports bad rows and notes to one Audit.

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
