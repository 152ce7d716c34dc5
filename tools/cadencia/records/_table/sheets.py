"""The tables of the files and sheets that were asked for."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path

import numpy as np

from cadencia._sentences import say
from cadencia._text import fold, keyword, listed, quoted, tidy
from cadencia.records._audit import Audit
from cadencia.records._files.content import File, check_rows, read_bytes
from cadencia.records._files.grid import read_grids
from cadencia.records._files.sheet import Grid
from cadencia.records._table.header import Finder, Grade
from cadencia.records._table.layouts import TableLayout
from cadencia.records._table.rows import data_rows
from cadencia.records._table.stacks import read_sources
from cadencia.records._table.table import Source, Table


def read_tables(
    paths: File | Sequence[File],
    layout: TableLayout,
    audit: Audit,
    *,
    columns: Mapping[str, str | int] | None,
    sheet: str | Sequence[str] | None,
    decimal: str | None,
) -> list[Table]:
    """A table for each file, or for each chosen sheet of it."""
    if decimal not in (None, ".", ","):
        raise ValueError(f"the decimal mark must be '.' or ',', not {decimal!r}")
    finder, wanted = Finder(layout, columns or {}), [tidy(name) for name in listed(sheet)]
    tables: list[Table] = []
    offered: list[list[Source]] = []
    for file, name in _named(paths):
        grids = read_grids(name, read_bytes(file, name), audit)
        offered.append(_sources(name, grids, finder, wanted))
        for source in _chosen(offered[-1], wanted, f"{layout.flags}sheet", audit):
            tables.append(_opened(source, finder, audit, decimal))
        together = dict.fromkeys([tables[0].source.file, name])
        check_rows(" with ".join(together), sum(map(len, tables)))
    unmet = [one for one in wanted if one != "all" and not any(_called(one, o) for o in offered)]
    if unmet:
        raise _no_sheet(unmet, offered[-1])
    if not any(map(len, tables)):
        source = tables[0].source
        raise ValueError(
            say(
                "{source} has a header in row {row}, but no rows below it.",
                source=source,
                row=source.header.row,
            )
        )
    return [table for table in tables if len(table)]


def _named(paths: File | Sequence[File]) -> list[tuple[File, str]]:
    """Each file with the name that messages give it: its path, only if names do not tell."""
    files: list[File] = [paths] if isinstance(paths, str | PathLike) else list(paths)
    if not files:
        raise ValueError("give at least one file")
    names = ["stdin" if file == "-" else Path(file).name for file in files]
    if len(set(names)) < len(set(files)):
        names = [str(file) for file in files]
    return list(zip(files, names, strict=True))


def _sources(file: str, grids: list[Grid], finder: Finder, wanted: list[str]) -> list[Source]:
    """A file's tables as --sheet numbers them: the first of each sheet, and then any others."""
    if not grids:
        raise ValueError(say("{file} has no sheet of cells.", file=file))
    if grids[0].delimiter:
        return _text_sources(file, grids, finder)
    named = [grid for grid in grids if fold(grid.sheet) in map(fold, wanted)]
    if len(named) == len(wanted) > 0 and "all" not in wanted:
        grids = named  # the others need not be read
    sheets = [read_sources(file, grid, finder) for grid in grids]
    return [sheet[0] for sheet in sheets] + [source for sheet in sheets for source in sheet[1:]]


def _text_sources(file: str, grids: list[Grid], finder: Finder) -> list[Source]:
    """The tables of text, split at the delimiter that gives the best header."""
    readings = []
    for grid in grids:
        readings.append(read_sources(file, grid, finder))
        if _best(readings[-1]).header.grade == Grade.FULL:
            break
    best = max(readings, key=lambda sources: _best(sources).header.likeness())
    # The wrong delimiter can leave a quotation mark open, so a failure is the last thing to blame.
    failed = [sources for sources in readings if sources[0].failure]
    return failed[0] if failed and not _best(best).header.places else best


def _best(sources: Sequence[Source]) -> Source:
    return max(sources, key=lambda source: source.header.likeness())


def _called(wanted: str, sources: Sequence[Source]) -> Source | None:
    """The sheet with that name, or else with that number."""
    sheets = [source for source in sources if source.sheet]
    by_name = [source for source in sheets if fold(wanted) in map(fold, source.names)]
    by_number = [source for number, source in enumerate(sheets, 1) if str(number) == wanted]
    return next(iter(by_name + by_number), None)


def _no_sheet(unmet: list[str], sources: Sequence[Source]) -> ValueError:
    sheets = [source.sheet for source in sources if source.sheet]
    offered = (
        say("The sheets are {sheets}", sheets=quoted(sheets, 30))
        if sheets
        else say("A text file has no sheets")
    )
    return ValueError(
        say(
            "{file} has no sheet {unmet}. {offered}.",
            file=sources[0].file,
            unmet=quoted(unmet),
            offered=offered,
        )
    )


def _chosen(sources: list[Source], wanted: list[str], flag: str, audit: Audit) -> list[Source]:
    """The `wanted` sheets of a file, or all that hold such a table, or else the first that does."""
    visible_first = sorted(sources, key=lambda source: source.grid.hidden)
    best = _best(visible_first)
    alike = [source for source in visible_first if source.header.grade == best.header.grade]
    failed = [source for source in sources if source.failure]
    if wanted and "all" not in wanted and best.sheet:
        return _as_wanted(sources, wanted, flag, audit)
    if best.header.missing:
        return failed[:1] if failed and not best.header.places else [best]
    if "all" in wanted:
        chosen = [source for source in alike if not source.grid.hidden] or alike
        if left := [source.sheet for source in sources if source.head and source not in chosen]:
            audit.note("sheets without a table", len(left), file=best.file, sheets=quoted(left))
        return chosen + failed
    filled = [source for source in alike if not np.isin(source.rows, source.titles).all()]
    first = (filled or alike)[0]
    if others := [one.sheet for one in alike + failed if one.grid is not first.grid]:
        audit.note("other sheets", sheet=first.sheet, others=quoted(others), flag=flag)
    _note_stacked([one for one in sources if one.grid is first.grid], [first], flag, audit)
    return [first]


def _as_wanted(sources: list[Source], wanted: list[str], flag: str, audit: Audit) -> list[Source]:
    """The tables that were named, in the file's order."""
    named = [source for one in wanted if (source := _called(one, sources))]
    if not named:
        raise _no_sheet(wanted, sources)
    for index, source in enumerate(named):
        stack = [one for one in sources if one.grid is source.grid]
        # Whoever names a sheet may not know that it has more tables, or a summary above the log.
        if source is stack[0]:
            if source.header.missing and source.grid.sheet:
                named[index] = _best(stack)
            _note_stacked(stack, named, flag, audit)
    return [source for source in sources if source in named]


def _note_stacked(stack: list[Source], chosen: list[Source], flag: str, audit: Audit) -> None:
    if others := [source.sheet for source in stack if source not in chosen]:
        audit.note("stacked", len(others), file=stack[0].file, others=quoted(others, 10), flag=flag)


def _opened(source: Source, finder: Finder, audit: Audit, decimal: str | None) -> Table:
    """The rows of data of a chosen source, which joins the audit even if it is refused."""
    audit.tables.append(source.account)
    _check_header(source, finder)
    whole = Table(
        source=source,
        audit=audit,
        offset=audit.add_source(str(source), int(source.rows.max(initial=1))),
        decimal=decimal,
        places=source.header.places,
        kept=np.arange(len(source.rows)),
    )
    return data_rows(whole, finder.layout)


def _check_header(source: Source, finder: Finder) -> None:
    header = source.header
    if source.failure:
        raise source.failure
    for place, field in finder.garbled(header):
        raise ValueError(
            say(
                "{source}: the header {name!r} is garbled by a wrong encoding. Export the file "
                "again as UTF-8, or give {flag}={number} to read the column, or {flag}=none.",
                source=source,
                name=header.names[place],
                flag=f"{finder.layout.flags}column {field}",
                number=place + 1,
            )
        )
    if header.missing:
        raise ValueError(f"{source}: {finder.complaint(header, source.head)}.")
    for field, rivals in header.rivals.items():
        name = "+".join(header.names[place] for place in header.places[field])
        others = [keyword(header.names[place]) for place in rivals if place in header.unread()]
        if keyword(name) in others and field not in finder.layout.extras:
            raise ValueError(
                say(
                    "{source}, row {row}: two columns are called {name!r}. Rename one, or name "
                    "the right one by its number.",
                    source=source,
                    row=header.row,
                    name=name,
                )
            )


def note_unread(tables: Sequence[Table], layout: TableLayout) -> None:
    """Name each unread column that could hold a field, or looks as if it changes the answer."""
    for table in tables:
        unread, named = table.source.header.unread(), []
        # A pilot's plan keeps the user's own column of names beside the one that it adds.
        settled = ["cause", "other_cause", "asset" if "arm" in table else ""]
        for field, rivals in table.source.header.rivals.items():
            others = [unread[place] for place in rivals if place in unread]
            if others and field not in settled:
                option = f"{layout.flags}column {field}={say('HEADER')}"
                about = {"field": field, "name": table.name(field), "others": quoted(others)}
                table.audit.note("rivals", option=option, **about)
                named += others
        watched = table.source.unread_like(layout.watched, layout.watched_cells)
        if watched := [name for name in watched if name not in named]:
            table.audit.note("unread columns", len(watched), columns=quoted(watched, 10))
