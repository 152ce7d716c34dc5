"""`cadencia pilot`: plan a trial of another interval, and read it."""

from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cadencia._sentences import say
from cadencia.cli import _advise, _flags, _output

if TYPE_CHECKING:
    import pandas as pd

    from cadencia.advice import PilotPlan, PilotResult

_PILOT = (
    _flags.Number(
        "--pilot-days", "the interval on trial (default: what advise offers)", 1, 100_000
    ),
    _flags.Number("--pilot-years", "how long the pilot runs (default 4)", 0.1, 30),
)


def register(commands: Any) -> None:
    """Add the command to the program's parser."""
    about = "try another interval on assets chosen at random"
    parser = commands.add_parser("pilot", help=about, description=f"{about.capitalize()}.")
    steps = parser.add_subparsers(required=True, metavar="STEP")

    about = "pair similar assets, assign the arms, and say whether the fleet is large enough"
    described = f"{about.capitalize()}. --output writes the register with the plan: keep it."
    plan = steps.add_parser("plan", help=about, description=described)
    pilot = plan.add_argument_group("the pilot")
    _flags.add_numbers(pilot, *_PILOT)
    pilot.add_argument("--pilot-from", metavar="DATE", help="as 2027-03-01 (default: tomorrow)")
    _advise.add_inputs(plan)
    plan.set_defaults(run=_plan)

    about = "compare the arms of a pilot by what they cost"
    described = (
        f"{about.capitalize()}. Give the plan as --assets. The flags of `pilot plan` may be "
        "repeated, but the intervals and the dates are always the plan's."
    )
    read = steps.add_parser("read", help=about, description=described)
    _advise.add_inputs(read)
    read.set_defaults(run=_read)


def _plan(options: Namespace) -> None:
    from cadencia.advice import plan_pilot

    pilot = _flags.read_numbers(options, *_PILOT)
    log, settings, notes = _advise.read_inputs(options)
    _protect_plan(options.output)
    plan = plan_pilot(log, pilot_from=options.pilot_from, **pilot, **settings)

    def page(source: str, warning: str) -> str:
        from cadencia.publish.report.pilot import plan_page

        return plan_page(plan, source, warning, [*notes, *plan.notes])

    _hand_over(options, plan, plan.assets, notes, _output.skipped(log), page)
    if not options.output and plan.table.pairs.any():
        _output.tell([say("The plan was not saved. Give --output FILE to keep it.")])


def _protect_plan(name: str | None) -> None:
    """The arms cannot be assigned again once the crews have followed them."""
    if name and Path(name).is_file() and Path(name).stat().st_size:
        raise ValueError(
            say(
                "--output {name} exists, and may be the plan of a pilot that is running. Choose "
                "another name, or delete it first.",
                name=name,
            )
        )


def _read(options: Namespace) -> None:
    from cadencia.advice import read_pilot

    if options.assets is None:
        raise ValueError(
            say("give the plan with --assets: the file that `pilot plan --output` wrote.")
        )
    log, settings, notes = _advise.read_inputs(options)
    assert settings["register"] is not None
    result = read_pilot(
        log,
        settings["register"],
        settings["base_payment"],
        inspection_cost=settings.get("inspection_cost"),
        renewed_by=options.renewed_by,
        rule=settings["rule"],
    )
    unused = _unused_flags(settings, result)
    _output.tell(unused)
    notes += unused

    def page(source: str, warning: str) -> str:
        from cadencia.publish.report.pilot import result_page

        return result_page(result, source, warning, [*notes, *result.notes])

    _hand_over(options, result, result.table, notes, _output.skipped(log), page)


def _unused_flags(settings: _advise.Settings, result: "PilotResult") -> list[str]:
    """Notes on the flags of `pilot plan` that a reading accepts, but has no use for."""
    notes = []
    today = settings.get("current_days")
    if today and today not in result.table.current_days.tolist():
        notes.append(say("--current-days is not used: the control arm's interval is the plan's."))
    names = "years", "preventable_share", "min_days", "max_days", "max_inspections"
    flags = [f"--{name.replace('_', '-')}" for name in names if name in settings]
    if settings["seed"]:
        flags.append("--seed")
    if flags:
        notes.append(say("A pilot's reading makes no use of {flags}.", flags=", ".join(flags)))
    return notes


def _hand_over(
    options: Namespace,
    found: "PilotPlan | PilotResult",
    output: "pd.DataFrame",
    notes: list[str],
    skipped: str,
    page: Callable[[str, str], str],
) -> None:
    """Write the files that were asked for, and show the answers."""
    said = [" ".join([a.subject, a.headline, *a.caveats]).strip() for a in found.answers]
    _output.tell([*found.notes, *said] if options.json else found.notes)
    files = {}
    if options.output:
        everything = [*said, *notes, *found.notes]
        files[options.output] = _output.table_bytes(options.output, output, everything)
    if options.report:
        source = ", ".join(Path(name).name for name in options.log)
        files[options.report] = page(source, skipped.strip()).encode(errors="replace")
    _output.save_all(files)
    if options.json:
        _output.show(_output.as_json(found.table))
    else:
        _output.show(skipped + "\n\n\n".join(map(str, found.answers)))
