"""`cadencia bill`: the PV that a log's outages cost."""

from argparse import Namespace
from typing import TYPE_CHECKING, Any

from cadencia._answer import aligned
from cadencia._sentences import number, say
from cadencia.cli import _flags, _output, _reading

if TYPE_CHECKING:
    import pandas as pd


def register(commands: Any) -> None:
    """Add the command to the program's parser."""
    about = "the PV that a log's outages cost, by asset and month"
    parser = commands.add_parser("bill", help=about, description=f"Show {about}.")
    _reading.add_flags(parser)
    rule, _ = _flags.add_shared(parser)
    _flags.add_numbers(rule, _flags.LIMIT)
    rule.add_argument("--caps", action="store_true", help="add what the caps let be deducted")
    parser.set_defaults(run=_run)


def _run(options: Namespace) -> None:
    from cadencia.advice import bill

    base_payment, rule = _flags.read_tariff(options)
    _output.check_outputs(
        {"the log": options.log, "the register": options.assets},
        tables={"--output": options.output},
    )
    log, listed = _reading.log(options), _reading.register(options)
    notes = [*log.notes, *(listed.notes if listed else ())]
    _output.tell(notes)
    table = bill(log, base_payment, rule=rule, register=listed, caps=options.caps)
    _output.tell(found := table.attrs.pop("notes"))
    if options.output:
        _output.save(options.output, _output.table_bytes(options.output, table, [*notes, *found]))
    _output.show(_output.as_json(table) if options.json else _output.skipped(log) + _text(table))


def _text(table: "pd.DataFrame") -> str:
    heads = {"planned": say("planned"), "forced": say("forced"), "total": say("total")}
    if "deducted" in table:
        heads |= {"deducted": say("deducted"), "deferred": say("deferred")}
    rows = [[say("asset"), say("month"), *heads.values(), say("12 months"), ""]]
    for row in table.itertuples():
        amounts = [number(getattr(row, part), ",.2f") for part in heads]
        flag = say("above the limit") if row.over_limit else ""
        rows.append([row.asset, row.month, *amounts, number(row.share_12_months, ".1%"), flag])
    # What is deferred is a balance, which has no total.
    sums = ["" if part == "deferred" else number(table[part].sum(), ",.2f") for part in heads]
    rows.append([say("total"), "", *sums, "", ""])
    return aligned(rows, "<<" + ">" * len(heads) + "><")
