"""The commands' text, as a manager reads it: with no instructions to the computer, and local dates.

A command's notes and answers also tell its user what to type. So that one text serves both readers,
a flag or a command stands in a sentence of its own, which a report leaves out: "Today's interval is
assumed to be a year. Give the real one with --current-days." Dates are written as 2027-03-01.
"""

import re

from cadencia._sentences import LANGUAGE

_SENTENCE_END = re.compile(r"(?<=[.!?])\s+(?![a-z])")
_INSTRUCTION = re.compile(r"(?<![^\s(])--[a-z]|`|\bcadencia (advise|bill|check|pilot|protection)\b")
# A date that is part of a name, such as log_2027-03-01.csv, stays as it is.
_ISO_DATE = re.compile(r"(?<![\w./'-])(\d{4})-(0[1-9]|1[0-2])-([0-3]\d)(?![\w/'-]|\.\w)")
# calendar.month_name would follow the computer's locale.
_MONTHS = "January February March April May June July August September October November December"


def for_manager(text: str) -> str:
    """A paragraph without its sentences that name a flag or a command, and with local dates."""
    kept = [each for each in _SENTENCE_END.split(text) if not _INSTRUCTION.search(each)]
    return with_local_dates(" ".join(kept))


def with_local_dates(text: str) -> str:
    """Text with each 2027-03-01 written as 1 March 2027, or as 01/03/2027 in Portuguese."""
    return _ISO_DATE.sub(_local_date, text)


def _local_date(match: re.Match[str]) -> str:
    year, month, day = match.groups()
    if LANGUAGE.get() == "pt":
        return f"{day}/{month}/{year}"
    return f"{int(day)}\N{NO-BREAK SPACE}{_MONTHS.split()[int(month) - 1]} {year}"
