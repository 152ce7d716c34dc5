"""`cadencia advise`: the best inspection interval for each asset of a log."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from cadencia._sentences import say
from cadencia.cli import _advice_text, _flags, _output, _reading

if TYPE_CHECKING:
    from cadencia.advice import Advice
    from cadencia.penalty import Rule
    from cadencia.records import Log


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


class Inputs(NamedTuple):
    """What the flags of `add_inputs` name, read and checked."""

    log: "Log"
    #: The keyword arguments of `advice.advise`.
    settings: dict[str, Any]
    #: The notes on the log and the register, which have been told.
    notes: list[str]


def read_inputs(options: Namespace) -> Inputs:
    """Check the flags and the outputs' names, which is quick, and then read the files."""
    settings = _settings(options)
    settings["base_payment"], settings["rule"] = _flags.read_tariff(options)
    _output.check_targets(options)
    log, listed = _reading.log(options), _reading.register(options)
    notes = [*log.notes, *(listed.notes if listed else ())]
    _output.tell(notes)
    return Inputs(log, settings | {"register": listed}, notes)


def _run(options: Namespace) -> None:
    from tqdm import tqdm

    from cadencia._text import fold
    from cadencia.advice import advise

    log, settings, notes = read_inputs(options)
    listed, rule = settings["register"], settings["rule"]
    others = listed.table.index if listed and not options.asset else ()
    total = len({fold(name) for name in (*log.assets, *others)})
    with tqdm(
        total=total,
        unit=" " + say("assets"),
        disable=total <= 100 or not sys.stderr.isatty(),
    ) as bar:
        advice = advise(log, progress=bar.update, **settings)
    assumed = " ".join([say("Assumptions:"), *advice.assumptions])
    findings = _advice_text.findings(advice)
    # The terminal's own text has the findings, and a fleet's has the summary.
    shown = () if options.json or len(advice.table) == 1 else advice.summary
    _output.tell([*findings * options.json, *(n for n in advice.notes if n not in shown), assumed])

    files = {}
    if options.output:
        everything = [*notes, *findings, *advice.notes, assumed]
        files[options.output] = _output.table_bytes(options.output, advice.table, everything)
    if options.report:
        source = ", ".join(Path(name).name for name in options.log)
        page = _report(source, log, advice, rule, notes, "preventable_share" in settings)
        files[options.report] = page.encode(errors="replace")
    for name, content in files.items():
        _output.save(name, content)
    if options.json:
        _output.show(_output.as_json(advice.table))
    else:
        _output.show(_output.skipped(log) + _advice_text.text(advice))


def _settings(options: Namespace) -> dict[str, Any]:
    settings = _flags.read_numbers(options, *_flags.MODEL)
    shortest = settings.get("min_days", 30)
    longest = settings.get("max_days", shortest if options.assets else 365)
    if shortest > longest:
        raise ValueError(f"--min-days, {shortest:g}, is above --max-days, {longest:g}.")
    if options.seed < 0:
        raise ValueError(f"--seed must be at least 0, not {options.seed}.")
    return settings | {"seed": options.seed, "renewed_by": options.renewed_by or "inspection"}


def _report(
    source: str, log: "Log", advice: "Advice", rule: "Rule", notes: list[str], assumed: bool
) -> str:
    from cadencia.publish.report import inspections as report

    rows = advice._rows
    details = [
        report.Detail(row, advice.model(row["asset"]), advice.what_if(row["asset"]))
        for row in rows[: report.DETAILED].to_dict("records")
    ]
    factors = say(
        "PV factors: planned {planned:g}; forced {forced:g} and urgent {urgent:g} for "
        "{minutes:g} minutes, then {planned:g}.",
        **vars(rule),
        minutes=rule.threshold_hours * 60,
    )
    since, until = (
        f"{edge:%Y-%m-%d %H:%M}" if edge else say("any time") for edge in (log.since, log.until)
    )
    window = say("Outages counted: from {since} until {until}.", since=since, until=until)
    return report.page(
        source=source,
        warning=_output.skipped(log).strip(),
        summary=advice.summary,
        evidence=list(advice.evidence.values()),
        rows=rows.to_dict("records"),
        details=details,
        fleet_what_if=advice.what_if() if len(rows) > 1 else None,
        assumed=assumed,
        inputs=[factors, *[window] * bool(log.since or log.until)],
        assumptions=advice.assumptions,
        notes=[*notes, *advice.notes],
    )
