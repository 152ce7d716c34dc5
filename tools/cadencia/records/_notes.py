"""Every note that a reading can make, the most important first.

Each takes a count and the values of its sentence. The sentences are written out for the catalogue.
"""

from collections.abc import Callable

from cadencia._sentences import say, say_count

NOTES: dict[str, Callable[..., str]] = {
    # What was not read, or may be misread.
    "skipped": lambda n, **values: say_count(
        n, "{n:,} bad row skipped ({first}).", "{n:,} bad rows skipped (first: {first}).", **values
    ),
    "other sheets": lambda _, **values: say(
        "Only sheet {sheet!r} was read, not {others}. To read them too, give {option}.", **values
    ),
    "far dates": lambda n, **values: say_count(
        n,
        "{n:,} row with a date far from all the others (first: {first}): kept, but not allowed to"
        " stretch the window. Check the year.",
        "{n:,} rows with a date far from all the others (first: {first}): kept, but not allowed "
        "to stretch the window. Check the year.",
        **values,
    ),
    "substations": lambda n, **values: say_count(
        n,
        "{n:,} asset name, {name!r}, is in several substations and was read as one asset. To tell"
        " them apart, give {option}.",
        "{n:,} asset names, such as {name!r}, are in several substations, and each was read as "
        "one asset. To tell them apart, give {option}.",
        **values,
    ),
    "mixed dates": lambda _, **values: say(
        "Some dates are text and some are spreadsheet dates. A spreadsheet set to another country"
        " does that, and swaps day and month: check them.",
        **values,
    ),
    "one asset": lambda _, **values: say(
        "No column names the assets, so the rows are of one asset, {name!r}.", **values
    ),
    "times": lambda _, **values: say("The times were read from {used}, not {unused}.", **values),
    "scheduled times": lambda n, **values: say_count(
        n,
        "{n:,} row with no actual times (first: {first}): the scheduled ones were used.",
        "{n:,} rows with no actual times (first: {first}): the scheduled ones were used.",
        **values,
    ),
    "rivals": lambda _, **values: say(
        "The {field} was read from {name!r}, not {others}. To change that, give {option}.", **values
    ),
    "no times": lambda _, **values: say(
        "Column {column!r} has no time of day but midnight. If another column holds the times, "
        "give --column {field}=HEADER.",
        **values,
    ),
    "unread columns": lambda n, **values: say_count(
        n,
        "Column {columns} was not read. Check whether it changes the answer.",
        "Columns {columns} were not read. Check whether they change the answer.",
        **values,
    ),
    "unsaved": lambda _, **values: say(
        "Column {column!r} has formulas with no saved value, read as blank. Open the workbook and "
        "save it.",
        **values,
    ),
    "odd status": lambda n, **values: say_count(
        n,
        "{n:,} row has an unrecognised status ({words}), and was kept. Delete it if it did not "
        "happen.",
        "{n:,} rows have an unrecognised status ({words}), and were kept. Delete those that did "
        "not happen.",
        **values,
    ),
    "borrowed order": lambda _, **values: say(
        "No date in {file} tells the order of day and month, so it follows the other files: "
        "{order}.",
        **values,
    ),
    "base payment": lambda n, **values: say_count(
        n,
        "{n:,} row with an unreadable base payment (first: {first}): read as blank.",
        "{n:,} rows with an unreadable base payment (first: {first}): read as blank.",
        **values,
    ),
    "sheets without a table": lambda n, **values: say_count(
        n,
        "Sheet {sheets} of {file} was not read: it is hidden, or lacks the columns.",
        "Sheets {sheets} of {file} were not read: they are hidden, or lack the columns.",
        **values,
    ),
    # What changes a log's totals.
    "month-long": lambda n, **values: say_count(
        n,
        "{n:,} month-long row (first: {first}): charged in full. Check the dates, and mark an "
        "idle asset's rows as exempt.",
        "{n:,} month-long rows (first: {first}): charged in full. Check the dates, and mark an "
        "idle asset's rows as exempt.",
        **values,
    ),
    "open": lambda n, **values: say_count(
        n,
        "{n:,} open-ended row (first: {first}): not charged, unless --to gives an end.",
        "{n:,} open-ended rows (first: {first}): not charged, unless --to gives an end.",
        **values,
    ),
    "open to the end": lambda n, **values: say_count(
        n,
        "{n:,} open-ended row (first: {first}): charged up to the window's end.",
        "{n:,} open-ended rows (first: {first}): charged up to the window's end.",
        **values,
    ),
    "cancelled": lambda n, **values: say_count(
        n,
        "{n:,} cancelled row (first: {first}): left out.",
        "{n:,} cancelled rows (first: {first}): left out.",
        **values,
    ),
    "late": lambda n, **values: say_count(
        n,
        "{n:,} forced row within a minute of a planned outage's end (first: {first}): charged as "
        "forced. Give a late return the kind late.",
        "{n:,} forced rows within a minute of a planned outage's end (first: {first}): charged as"
        " forced. Give a late return the kind late.",
        **values,
    ),
    "touching": lambda n, **values: say_count(
        n,
        "{n:,} row touching the one before (first: {first}): joined to it, as one outage.",
        "{n:,} rows touching the one before (first: {first}): joined to it, as one outage.",
        **values,
    ),
    "inconsistent": lambda n, **values: say_count(
        n,
        "{n:,} inconsistent row (first: {first}): the duration and the end disagree; the duration"
        " wins.",
        "{n:,} inconsistent rows (first: {first}): the duration and the end disagree; the "
        "duration wins.",
        **values,
    ),
    "no unit": lambda _, **values: say(
        "Column {column!r} names no unit, so the ends were used instead.", **values
    ),
    "zero durations": lambda _, **values: say(
        "Column {column!r} holds only zeros, so the ends were used instead.", **values
    ),
    "midnight": lambda n, **values: say_count(
        n,
        "{n:,} row with no time of day (first: {first}): read as midnight.",
        "{n:,} rows with no time of day (first: {first}): read as midnight.",
        **values,
    ),
    "past midnight": lambda n, **values: say_count(
        n,
        "{n:,} row past midnight (first: {first}): the end was put on the next day.",
        "{n:,} rows past midnight (first: {first}): the end was put on the next day.",
        **values,
    ),
    "duplicated": lambda n, **values: say_count(
        n,
        "{n:,} duplicated row (first: {first}): left out.",
        "{n:,} duplicated rows (first: {first}): left out.",
        **values,
    ),
    "outside": lambda n, **values: say_count(
        n,
        "{n:,} out-of-window row (first: {first}): left out.",
        "{n:,} out-of-window rows (first: {first}): left out.",
        **values,
    ),
    "crossing": lambda n, **values: say_count(
        n,
        "{n:,} partly out-of-window row (first: {first}): only the minutes inside are charged.",
        "{n:,} partly out-of-window rows (first: {first}): only the minutes inside are charged.",
        **values,
    ),
    "momentary": lambda n, **values: say_count(
        n,
        "{n:,} momentary row (first: {first}): under a minute, so neither a charge nor a failure.",
        "{n:,} momentary rows (first: {first}): under a minute, so neither a charge nor a failure.",
        **values,
    ),
    "overlapping": lambda n, **values: say_count(
        n,
        "{n:,} overlapping row (first: {first}): each minute is charged once, at the dearest "
        "factor.",
        "{n:,} overlapping rows (first: {first}): each minute is charged once, at the dearest "
        "factor.",
        **values,
    ),
    "odd cause": lambda n, **values: say_count(
        n,
        "{n:,} failure has an unrecognised cause ({words}). Give --cause WORD=preventable or "
        "WORD=chance.",
        "{n:,} failures have unrecognised causes ({words}). Give --cause WORD=preventable or "
        "WORD=chance.",
        **values,
    ),
    # Of a register.
    "joined names": lambda _, **values: say(
        "The register has one name in several substations, so each name begins with its "
        "substation, as {name!r}.",
        **values,
    ),
    "other types": lambda n, **values: say_count(
        n,
        "{n:,} asset has an unrecognised type ({words}), which sets no longest interval.",
        "{n:,} assets have unrecognised types ({words}), which set no longest interval.",
        **values,
    ),
    # Of a worksheet.
    "no numbers": lambda n, **values: say_count(
        n,
        "{n:,} row with no numbers left out; write 0 for an item with no events (first: {first}).",
        "{n:,} rows with no numbers left out; write 0 for an item with no events (first: {first}).",
        **values,
    ),
    "totals": lambda n, **values: say_count(
        n,
        "{n:,} row of totals left out (first: {first}).",
        "{n:,} rows of totals left out (first: {first}).",
        **values,
    ),
    "whole period": lambda _, **values: say(
        "Every item counts for the whole period. Give last_year to count each from the day it was"
        " commissioned.",
        **values,
    ),
    "merged amounts": lambda n, **values: say_count(
        n,
        "{n:,} row given the count or time of a merged cell, which counts once for each (first: "
        "{first}).",
        "{n:,} rows given the count or time of a merged cell, which counts once for each (first: "
        "{first}).",
        **values,
    ),
    "few trips": lambda n, **values: say_count(
        n,
        "{n:,} row with fewer trips than false trips and refusals, so Fd may be too low (first: "
        "{first}).",
        "{n:,} rows with fewer trips than false trips and refusals, so Fd may be too low (first: "
        "{first}).",
        **values,
    ),
    "empty amounts": lambda n, **values: say_count(
        n,
        "{n:,} row with an empty count or time, read as 0 (first: {first}).",
        "{n:,} rows with an empty count or time, read as 0 (first: {first}).",
        **values,
    ),
    "no commissioning": lambda n, **values: say_count(
        n,
        "{n:,} row with no commissioning date counted for the whole period (first: {first}).",
        "{n:,} rows with no commissioning date counted for the whole period (first: {first}).",
        **values,
    ),
    "new items": lambda n, **values: say_count(
        n,
        "{n:,} row commissioned during the period, and counted from then on (first: {first}).",
        "{n:,} rows commissioned during the period, and counted from then on (first: {first}).",
        **values,
    ),
    "no label": lambda n, **values: say_count(
        n,
        "{n:,} row with no {field}, labelled '(blank)' (first: {first}).",
        "{n:,} rows with no {field}, labelled '(blank)' (first: {first}).",
        **values,
    ),
    "respelt": lambda n, **values: say_count(
        n,
        "{n:,} row with the {field} respelt as in other rows (first: {first}).",
        "{n:,} rows with the {field} respelt as in other rows (first: {first}).",
        **values,
    ),
    # How the file was read.
    "spellings": lambda n, **values: say_count(
        n,
        "{n:,} asset name differing only in case or accents: joined, as {given!r} with {kept!r}.",
        "{n:,} asset names differing only in case or accents: joined, as {given!r} with {kept!r}.",
        **values,
    ),
    "offsets": lambda _, **values: say(
        "Times have UTC offsets. Months, and times with no offset, follow {zones}.", **values
    ),
    "serial dates": lambda _, **values: say(
        "Dates are serial numbers, read in the spreadsheets' 1900 system.", **values
    ),
    "remarks": lambda n, **values: say_count(
        n,
        "{n:,} row skipped, as a remark, total or repeated header (first: {first}).",
        "{n:,} rows skipped, as a remark, total or repeated header (first: {first}).",
        **values,
    ),
    "line breaks": lambda n, **values: say_count(
        n,
        "{n:,} row with line breaks inside quotation marks (first: {first}): each read as one row.",
        "{n:,} rows with line breaks inside quotation marks (first: {first}): each read as one "
        "row.",
        **values,
    ),
    "encoding": lambda _, **values: say(
        "{file} is not UTF-8, so it was read as Windows-1252. If names look wrong, save it as "
        "UTF-8.",
        **values,
    ),
}
