"""`cadencia bill`: the PV that a log's outages cost."""

from argparse import Namespace
from typing import Any

from cadencia.cli import _flags, _output, _reading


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
    from cadencia.advice import bill, text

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
    if options.json:
        _output.show(_output.as_json(table))
    else:
        _output.show(_output.skipped(log) + text.bill_text(table))
