"""`cadencia advise`: the best inspection interval for each asset of a log."""

import math
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, NotRequired, TypedDict, cast

from cadencia._sentences import say
from cadencia.cli import _flags, _output, _reading

if TYPE_CHECKING:
    from cadencia.advice import Advice
    from cadencia.penalty import Rule
    from cadencia.records import Log, Register


def register(commands: Any) -> None:
    """Add the command to the program's parser."""
    about = "the best inspection interval for each asset of a log"
    parser = commands.add_parser("advise", help=about, description=f"Find {about}.")
    add_inputs(parser)
    parser.set_defaults(run=_run)


def add_inputs(parser: ArgumentParser) -> None:
    """Add the flags for the log, the register, the model, the rule and the output."""
    _reading.add_flags(parser)
    model = parser.add_argument_group("the model")
    _flags.add_numbers(model, *_flags.MODEL)
    model.add_argument(
        "--renewed-by",
        action="append",
        metavar="KIND",
        help="the kind of row that makes an asset new (default inspection); may be repeated",
    )
    model.add_argument("--seed", type=int, default=0, metavar="N", help="for the draws (default 0)")
    _, output = _flags.add_shared(parser)
    output.add_argument("--report", metavar="FILE", help="also write an .html page for a manager")


class Settings(TypedDict):
    """The keyword arguments that `advise` and `plan_pilot` share."""

    base_payment: float | None
    rule: "Rule"
    register: "Register | None"
    renewed_by: str | list[str]
    seed: int
    years: NotRequired[float]
    current_days: NotRequired[float]
    inspection_cost: NotRequired[float]
    preventable_share: NotRequired[float]
    min_days: NotRequired[float]
    max_days: NotRequired[float]
    max_inspections: NotRequired[float]


class Inputs(NamedTuple):
    """What the flags of `add_inputs` name, read and checked."""

    log: "Log"
    settings: Settings
    #: The notes on the log and the register, which have been told.
    notes: list[str]


def read_inputs(options: Namespace) -> Inputs:
    """Check the flags and the outputs' names, which is quick, and then read the files."""
    settings = _settings(options)
    _output.check_outputs(
        {"the log": options.log, "the register": options.assets},
        tables={"--output": options.output},
        pages={"--report": options.report},
    )
    log, listed = _reading.log(options), _reading.register(options)
    notes = [*log.notes, *(listed.notes if listed else ())]
    _output.tell(notes)
    settings["register"] = listed
    return Inputs(log, settings, notes)


def _run(options: Namespace) -> None:
    from cadencia.advice import text

    log, settings, read_notes = read_inputs(options)
    assumed = "preventable_share" in settings
    advice = _advise(log, settings)
    assumptions = " ".join([say("Assumptions:"), *advice.assumptions])
    findings = text.findings(advice)
    # The terminal's own text has the findings.
    _output.tell([*(findings if options.json else []), *advice.notes, assumptions])

    files = {}
    if options.output:
        notes = [*read_notes, *advice.summary, *findings, *advice.notes, assumptions]
        files[options.output] = _output.table_bytes(options.output, advice.table, notes)
    if options.report:
        from cadencia.publish.report import inspections

        page = inspections.page(
            advice,
            source=", ".join(Path(name).name for name in options.log),
            warning=_output.skipped(log).strip(),
            assumed=assumed,
            rule=settings["rule"],
            window=(log.since, log.until),
            notes=[*read_notes, *advice.notes],
        )
        files[options.report] = page.encode(errors="replace")
    _output.save_all(files)
    if options.json:
        _output.show(_output.as_json(advice.table))
    else:
        _output.show(_output.skipped(log) + text.advice_text(advice, assumed=assumed))


def _advise(log: "Log", settings: Settings) -> "Advice":
    """The advice, with a progress bar for a large fleet on a terminal."""
    from tqdm import tqdm

    from cadencia._text import fold
    from cadencia.advice import advise

    register = settings["register"]
    listed = register.table.index if register and log.whole is None else ()
    total = len({fold(name) for name in (*log.assets, *listed)})
    quiet = total <= 100 or not sys.stderr.isatty()
    with tqdm(total=total, unit=" " + say("assets"), disable=quiet) as bar:
        return advise(log, progress=bar.update, **settings)


def _settings(options: Namespace) -> Settings:
    settings = _flags.read_numbers(options, *_flags.MODEL)
    shortest, longest = settings.get("min_days", 0), settings.get("max_days", math.inf)
    if shortest > longest:
        raise ValueError(
            say("--min-days, {low:g}, is above --max-days, {high:g}.", low=shortest, high=longest)
        )
    _flags.check_seed(options.seed)
    base_payment, rule = _flags.read_tariff(options)
    settings |= {"base_payment": base_payment, "rule": rule, "register": None, "seed": options.seed}
    return cast(Settings, settings | {"renewed_by": options.renewed_by or "inspection"})
