"""`cadencia check`: what was read from a log and a register, and what was guessed."""

import json
from argparse import Namespace
from collections.abc import Callable
from typing import Any, TypeVar

from cadencia.cli import _flags, _output, _reading

_Read = TypeVar("_Read")


def register(commands: Any) -> None:
    """Add the command to the program's parser."""
    about = "what is read from a log and a register, and what is guessed"
    parser = commands.add_parser("check", help=about, description=f"Show {about}.")
    _reading.add_flags(parser)
    output = parser.add_argument_group("output")
    add = output.add_argument
    add("--json", action="store_true", help="print one JSON object, with every word and asset")
    add("--output", metavar="FILE", help="write the clean table to .csv or .xlsx")
    _flags.add_language(output)
    parser.set_defaults(run=_run)


def _run(options: Namespace) -> None:
    from cadencia.records import preview, preview_text

    inputs = {"the log": options.log, "the register": options.assets}
    _output.check_outputs(inputs, tables={"--output": options.output})
    # Bad rows are skipped so that the rest can be shown, and are refused at the end.
    strict, options.skip_bad_rows = not options.skip_bad_rows, True
    listed, of_register = None, None
    if options.assets is not None:
        listed, of_register = _attempt(_reading.register, options, strict)
        options.register = listed
    log, of_log = _attempt(_reading.log, options, strict)

    found: dict[str, Any] = {"log": of_log, "register": of_register}
    if log:
        of_log |= preview.log_contents(log)
    if listed and of_register:
        of_register |= preview.register_contents(listed)
    if log and listed:
        found |= preview.mismatches(log, listed)
    accounts = [account for account in (of_log, of_register) if account]
    notes = [note for account in accounts for note in account["notes"]]
    _output.tell(notes)
    if options.json:
        _output.show(json.dumps(found, indent=1, allow_nan=False))
    elif text := preview_text.text(found):
        _output.show(text)
    if errors := [account["error"] for account in accounts if account["error"]]:
        raise ValueError("\n".join(dict.fromkeys(errors)))
    if log and options.output:
        _output.save(
            options.output, _output.table_bytes(options.output, preview.clean_table(log), notes)
        )


def _attempt(
    read: Callable[[Namespace, dict[str, Any]], _Read], options: Namespace, strict: bool
) -> tuple[_Read | None, dict[str, Any]]:
    """What a reader gives, if anything, and the account of how far it went."""
    account: dict[str, Any] = {"tables": [], "words": [], "left_out": {}, "notes": ()}
    result, error = None, None
    try:
        result = read(options, account)
    except ValueError as refusal:
        error = str(refusal)
    bad_rows = account.pop("bad_rows", "")
    if bad_rows and (strict or error):
        account["notes"] = account["notes"][1:]  # the first says that they were skipped
        error = "\n".join(dict.fromkeys(filter(None, [bad_rows if strict else "", error])))
    return result, account | {"error": error}
