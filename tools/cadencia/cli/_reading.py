"""The flags that say how to read a user's files, and the reading itself."""

import glob
import os
from argparse import Action, ArgumentParser, Namespace
from typing import TYPE_CHECKING, Any

from cadencia._sentences import say
from cadencia.cli import _flags

if TYPE_CHECKING:
    from cadencia.records import Log, Register


class Wildcards(Action):
    """Expands * and ? in the names of files, as the shells of Windows do not."""

    def __call__(self, parser: Any, options: Namespace, names: Any, flag: Any = None) -> None:
        setattr(options, self.dest, [file for name in names for file in _matching(name)])


def _matching(name: str) -> list[str]:
    """The files that a pattern names, or else the name itself, for an error to show."""
    if os.path.lexists(name):
        return [name]
    found = sorted(glob.glob(name.replace("[", "[[]")))
    # Excel keeps a ~$ file beside each workbook that is open.
    files = [f for f in found if os.path.isfile(f) and not os.path.basename(f).startswith("~$")]
    return files or [name]


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "log",
        metavar="LOG",
        nargs="+",
        action=Wildcards,
        help="outage logs: CSV, xlsx, xls, ods or HTML; - is standard input",
    )
    group = parser.add_argument_group("reading the log")
    add_file_flags(group)
    add = group.add_argument
    add("--asset", action="append", metavar="NAME", help="keep only this asset; may be repeated")
    add(
        "--keep",
        action="append",
        metavar="COLUMN=VALUE",
        help="read only the rows that have this value in that column; may be repeated",
    )
    add("--drop", action="append", metavar="COLUMN=VALUE", help="leave out the rows with it")
    add("--from", dest="since", metavar="DATE", help="the window's first day, month or year")
    add("--to", dest="until", metavar="DATE", help="the window's last day, month or year")
    add(
        "--kind",
        action="append",
        metavar="WORD=KIND",
        help="read a word as forced, planned, urgent, late, exempt, live or inspection",
    )
    add("--default-kind", metavar="KIND", help="the kind of the rows that give none")
    add(
        "--cause",
        action="append",
        metavar="WORD=CLASS",
        help="read a cause as preventable or chance",
    )
    add = parser.add_argument_group("the register").add_argument
    add("--assets", metavar="FILE", help="a table with a row for each asset")
    add("--assets-column", action="append", metavar="FIELD=HEADER", help="like --column")
    add("--assets-sheet", action="append", metavar="NAME", help="like --sheet")


def add_file_flags(group: Any) -> None:
    """Add the flags that hold for any table: a log or a worksheet."""
    add = group.add_argument
    add("--column", action="append", metavar="FIELD=HEADER", help="a field's header, or number")
    add("--sheet", action="append", metavar="NAME", help="a sheet, or all; may be repeated")
    add("--dates", choices=["day-first", "month-first"], help="if the file is ambiguous")
    add("--decimal", choices=["point", "comma"], help="if the file is ambiguous")
    add("--skip-bad-rows", action="store_true", help="leave out bad rows, and count them")


def file_options(options: Namespace) -> dict[str, Any]:
    """Those flags, as the readers take them."""
    columns = _flags.read_pairs("--column", options.column, "asset=Equipamento")
    return {"columns": columns, "sheet": options.sheet, **_shared(options)}


def register(options: Namespace, account: dict[str, Any] | None = None) -> "Register | None":
    """The register of --assets, which is read once."""
    from cadencia.records import read_register

    if options.assets is not None and "register" not in options:
        options.register = read_register(
            options.assets,
            columns=_flags.read_pairs("--assets-column", options.assets_column, "asset=Tag"),
            sheet=options.assets_sheet,
            account=account,
            **_shared(options),
        )
    return getattr(options, "register", None)


def log(options: Namespace, account: dict[str, Any] | None = None) -> "Log":
    from cadencia.records import read_log

    return read_log(
        options.log,
        asset=options.asset,
        kinds=_flags.read_pairs("--kind", options.kind, "Queimada=exempt"),
        since=options.since,
        until=options.until,
        causes=_flags.read_pairs("--cause", options.cause, "Pipa=chance"),
        register=register(options),
        default_kind=options.default_kind,
        keep=_values("--keep", options.keep),
        drop=_values("--drop", options.drop),
        account=account,
        **file_options(options),
    )


def _values(flag: str, given: list[str] | None) -> dict[str, list[str]]:
    """A filter's values, by column. An empty one stands for an empty cell."""
    values: dict[str, list[str]] = {}
    for text in given or []:
        column, equals, value = text.partition("=")
        if not equals or not column.strip():
            raise ValueError(
                say(
                    "{flag} takes a pair such as {example}, not {text!r}.",
                    flag=flag,
                    example="Status=Approved",
                    text=text,
                )
            )
        values.setdefault(column, []).append(value)
    return values


def _shared(options: Namespace) -> dict[str, Any]:
    decimal = {"point": ".", "comma": ","}.get(options.decimal)
    return {"dates": options.dates, "decimal": decimal, "skip_bad_rows": options.skip_bad_rows}
