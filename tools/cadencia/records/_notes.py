"""Every note that a reading can make, the most important first."""

from cadencia._sentences import Sentence

#: The reasons for which rows are left out. A row has the first that applies, and no other note.
LEFT_OUT = ("filtered", "other assets", "cancelled", "skipped", "duplicated", "outside", "remarks")

NOTES = {
    # What was not read, or may be misread.
    "skipped": Sentence(
        "{n:,} bad row skipped ({first}).", "{n:,} bad rows skipped (first: {first})."
    ),
    "other sheets": Sentence(
        "Only sheet {sheet!r} was read, not {others}. To read them too, give {flag} all."
    ),
    "stacked": Sentence(
        "{file} has another table on the same sheet, {others}, which was not read. To read it, "
        "give {flag} NAME or {flag} all.",
        "{file} has other tables on the same sheet, {others}, which were not read. To read them, "
        "give {flag} NAME or {flag} all.",
    ),
    "no such value": Sentence("No row has {values} in column {column!r}. Check --{flag}."),
    "no such column": Sentence(
        "{source} has no column {column!r}, so none of its rows matches that filter."
    ),
    "far dates": Sentence(
        "{n:,} row with a date far from all the others (first: {first}): kept, but not used to "
        "estimate the window. Check the year.",
        "{n:,} rows with a date far from all the others (first: {first}): kept, but not used to "
        "estimate the window. Check the year.",
    ),
    "substations": Sentence(
        "{n:,} asset name, {name!r}, is in several substations and was read as one asset. To "
        "separate them, give {option}.",
        "{n:,} asset names, such as {name!r}, are in several substations, and each was read as "
        "one asset. To separate them, give {option}.",
    ),
    "mixed dates": Sentence(
        "Some dates are text and some are spreadsheet dates. This happens when the spreadsheet "
        "is set to another country. Check that day and month were not swapped."
    ),
    "one asset": Sentence(
        "No column has the names of assets, so all rows were read as one asset, {name!r}."
    ),
    "times": Sentence("The times were read from {used}, not {unused}."),
    "scheduled times": Sentence(
        "{n:,} row with no actual times (first: {first}): the scheduled ones were used.",
        "{n:,} rows with no actual times (first: {first}): the scheduled ones were used.",
    ),
    "rivals": Sentence(
        "The {field} was read from {name!r}, not {others}. To change that, give {option}."
    ),
    "no times": Sentence(
        "All times in column {column!r} are midnight. If another column has the times of day, "
        "give --column {field}=HEADER."
    ),
    "unread times": Sentence(
        "Column {column!r} has no time of day, so it was read as midnight. If the times are in "
        "{others}, give --column {field}=HEADER."
    ),
    "unread columns": Sentence(
        "Column {columns} was not read. Check whether it changes the answer.",
        "Columns {columns} were not read. Check whether they change the answer.",
    ),
    "unsaved": Sentence(
        "Column {column!r} has formulas with no saved value, read as blank. Open the workbook and "
        "save it."
    ),
    "hidden": Sentence(
        "{n:,} row hidden or filtered out in its sheet (first: {first}): it still counts.",
        "{n:,} rows hidden or filtered out in their sheet (first: {first}): they still count.",
    ),
    "struck": Sentence(
        "{n:,} row struck out, in whole or in part (first: {first}): it still counts.",
        "{n:,} rows struck out, in whole or in part (first: {first}): they still count.",
    ),
    "dropped text": Sentence(
        "{n:,} row has hidden text or a footnote mark that was left out: {text!r} in {first}.",
        "{n:,} rows have hidden text or footnote marks that were left out, such as {text!r} in "
        "{first}.",
    ),
    "odd_status": Sentence(
        "{n:,} row has an unrecognised status ({words}), and was kept. If it did not happen, give "
        "--drop status=WORD.",
        "{n:,} rows have an unrecognised status ({words}), and were kept. Give --drop status=WORD "
        "for those that did not happen, or --keep for the others.",
    ),
    "borrowed order": Sentence(
        "No date in {file} shows the order of day and month, so the order of the other files was "
        "used: {order}."
    ),
    "base payment": Sentence(
        "{n:,} row with an unreadable base payment (first: {first}): read as blank.",
        "{n:,} rows with an unreadable base payment (first: {first}): read as blank.",
    ),
    "sheets without a table": Sentence(
        "Sheet {sheets} of {file} was not read: it is hidden, or lacks the columns.",
        "Sheets {sheets} of {file} were not read: they are hidden, or lack the columns.",
    ),
    # What changes a log's totals.
    "month-long": Sentence(
        "{n:,} month-long row (first: {first}): charged in full. Check the dates, and mark an idle"
        " asset's rows as exempt.",
        "{n:,} month-long rows (first: {first}): charged in full. Check the dates, and mark an "
        "idle asset's rows as exempt.",
    ),
    "open": Sentence(
        "{n:,} open-ended row (first: {first}): not charged, unless --to gives an end.",
        "{n:,} open-ended rows (first: {first}): not charged, unless --to gives an end.",
    ),
    "open to the end": Sentence(
        "{n:,} open-ended row (first: {first}): charged up to the window's end.",
        "{n:,} open-ended rows (first: {first}): charged up to the window's end.",
    ),
    "filtered": Sentence(
        "{n:,} row left out by --keep or --drop (first: {first}).",
        "{n:,} rows left out by --keep or --drop (first: {first}).",
    ),
    "cancelled": Sentence(
        "{n:,} cancelled row (first: {first}): left out.",
        "{n:,} cancelled rows (first: {first}): left out.",
    ),
    "late": Sentence(
        "{n:,} forced row within a minute of a planned outage's end (first: {first}): charged as "
        "forced. If it is a late return, change its kind to 'late'.",
        "{n:,} forced rows within a minute of a planned outage's end (first: {first}): charged "
        "as forced. If one is a late return, change its kind to 'late'.",
    ),
    "touching": Sentence(
        "{n:,} row that starts when the previous one ends (first: {first}): joined to it, as one "
        "outage.",
        "{n:,} rows that start when the previous one ends (first: {first}): joined to it, as one "
        "outage.",
    ),
    "inconsistent": Sentence(
        "{n:,} inconsistent row (first: {first}): the duration and the end disagree, so the "
        "duration was used.",
        "{n:,} inconsistent rows (first: {first}): the duration and the end disagree, so the "
        "duration was used.",
    ),
    "no unit": Sentence("Column {column!r} has no unit, so the end times were used instead."),
    "zero durations": Sentence(
        "Column {column!r} has only zeros, so the end times were used instead."
    ),
    "midnight": Sentence(
        "{n:,} row with no time of day (first: {first}): read as midnight.",
        "{n:,} rows with no time of day (first: {first}): read as midnight.",
    ),
    "past midnight": Sentence(
        "{n:,} row past midnight (first: {first}): the end was put on the next day.",
        "{n:,} rows past midnight (first: {first}): the end was put on the next day.",
    ),
    "duplicated": Sentence(
        "{n:,} duplicated row (first: {first}): left out.",
        "{n:,} duplicated rows (first: {first}): left out.",
    ),
    "outside": Sentence(
        "{n:,} out-of-window row (first: {first}): left out.",
        "{n:,} out-of-window rows (first: {first}): left out.",
    ),
    "crossing": Sentence(
        "{n:,} partly out-of-window row (first: {first}): only the minutes inside are charged.",
        "{n:,} partly out-of-window rows (first: {first}): only the minutes inside are charged.",
    ),
    "momentary": Sentence(
        "{n:,} momentary row (first: {first}): under a minute, so neither a charge nor a failure.",
        "{n:,} momentary rows (first: {first}): under a minute, so neither a charge nor a failure.",
    ),
    "overlapping": Sentence(
        "{n:,} overlapping row (first: {first}): each minute is charged once, at the highest "
        "factor.",
        "{n:,} overlapping rows (first: {first}): each minute is charged once, at the "
        "highest factor.",
    ),
    "odd_cause": Sentence(
        "{n:,} failure has an unrecognised cause ({words}). Give --cause WORD=preventable or "
        "WORD=chance.",
        "{n:,} failures have unrecognised causes ({words}). Give --cause WORD=preventable or "
        "WORD=chance.",
    ),
    # Of a register.
    "joined names": Sentence(
        "The register has one name in several substations, so each name begins with its "
        "substation, as {name!r}."
    ),
    "other types": Sentence(
        "{n:,} asset has an unrecognised type ({words}), so no maximum interval by type applies.",
        "{n:,} assets have unrecognised types ({words}), so no maximum interval by type applies.",
    ),
    # Of a worksheet.
    "no numbers": Sentence(
        "{n:,} row with no numbers (first: {first}): left out. For an item with no events, write "
        "0.",
        "{n:,} rows with no numbers (first: {first}): left out. For an item with no events, "
        "write 0.",
    ),
    "totals": Sentence(
        "{n:,} row of totals left out (first: {first}).",
        "{n:,} rows of totals left out (first: {first}).",
    ),
    "whole period": Sentence(
        "Every item counts for the whole period. Give --last-year to count each from the day it "
        "was commissioned."
    ),
    "merged amounts": Sentence(
        "{n:,} row with a count or time in a merged cell (first: {first}): each row gets the "
        "whole value.",
        "{n:,} rows with a count or time in a merged cell (first: {first}): each row gets the "
        "whole value.",
    ),
    "few trips": Sentence(
        "{n:,} row with fewer trips than false trips and refusals (first: {first}): the "
        "frequency of demands may be underestimated.",
        "{n:,} rows with fewer trips than false trips and refusals (first: {first}): the "
        "frequency of demands may be underestimated.",
    ),
    "empty amounts": Sentence(
        "{n:,} row with an empty count or time, read as 0 (first: {first}).",
        "{n:,} rows with an empty count or time, read as 0 (first: {first}).",
    ),
    "no commissioning": Sentence(
        "{n:,} row with no commissioning date counted for the whole period (first: {first}).",
        "{n:,} rows with no commissioning date counted for the whole period (first: {first}).",
    ),
    "new items": Sentence(
        "{n:,} row commissioned during the period, and counted from then on (first: {first}).",
        "{n:,} rows commissioned during the period, and counted from then on (first: {first}).",
    ),
    "no label": Sentence(
        "{n:,} row with no {field}, labelled '(blank)' (first: {first}).",
        "{n:,} rows with no {field}, labelled '(blank)' (first: {first}).",
    ),
    "respelt": Sentence(
        "{n:,} row with the {field} changed to the spelling of other rows (first: {first}).",
        "{n:,} rows with the {field} changed to the spelling of other rows (first: {first}).",
    ),
    # How the file was read.
    "spellings": Sentence(
        "{n:,} asset name differs from another only in letter case or accents: {given!r} was "
        "read as {kept!r}.",
        "{n:,} asset names differ from others only in letter case or accents. For example, "
        "{given!r} was read as {kept!r}.",
    ),
    "offsets": Sentence(
        "Times have UTC offsets. The limits of each month, and any times with no offset, follow "
        "{zones}."
    ),
    "serial dates": Sentence("Dates are serial numbers, read in the spreadsheets' 1900 system."),
    "remarks": Sentence(
        "{n:,} row skipped, as a remark, total or repeated header (first: {first}).",
        "{n:,} rows skipped, as a remark, total or repeated header (first: {first}).",
    ),
    "line breaks": Sentence(
        "{n:,} row with line breaks inside quotation marks (first: {first}): each read as one row.",
        "{n:,} rows with line breaks inside quotation marks (first: {first}): each read as one "
        "row.",
    ),
    "encoding": Sentence(
        "{file} is not UTF-8, so it was read as {encoding}. If names look wrong, save it as UTF-8."
    ),
}
