"""`cadencia protection`: how often to test each group of a protection worksheet."""

from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cadencia._sentences import say
from cadencia.cli import _flags, _output, _reading
from cadencia.cli._flags import Number

if TYPE_CHECKING:
    from cadencia.advice import AssumedGrowth, ProtectionAdvice
    from cadencia.records import Worksheet

    Case = ProtectionAdvice | AssumedGrowth

SCHEME = (
    Number("--current-months", "today's interval (default: from the number of tests)", 0.1, 1200),
    Number("--min-months", "the shortest interval allowed (default 1)", 0.1, 1200),
    Number("--max-months", "the longest interval allowed (default 120)", 0.1, 1200),
    Number("--channels", "1, or 2 for main 1 and main 2 (default 1)", 1, 2),
    Number("--common-share", "share of failures that affect both channels (default 0.1)", most=1),
    Number("--target", "the largest share of time unprotected, such as 0.005", most=1),
    Number("--preventable-false-trips", "the share that tests can prevent (default 1)", most=1),
    Number("--confidence", "the probability of each range (default 0.9)", most=1),
)
GROWTH = Number("--growth", "assume that doubling the interval multiplies failures by N", 1, 1e6)
PRICES = (
    Number("--base-payment", "one item's monthly base payment (PB); 0 if no PV", money=True),
    Number("--outage-share", "the share of tests with a chargeable outage (default 1)", most=1),
    Number("--crew-cost", "the crew's cost for one test of one item", money=True),
    Number("--false-trip-cost", "total cost of a false trip (default: its PV)", money=True),
    Number("--refusal-cost", "total cost of a refusal (default: its PV)", money=True),
)
FACTORS = (
    Number("--planned-factor", "Kp (default 10)"),
    Number("--forced-factor", "Ko (default 150)"),
)
YEARS = Number("--years", "the length of the worksheet's period; required", 0.001, 200)


def register(commands: Any) -> None:
    """Add the command to the program's parser."""
    about = "how often to test each group of a protection worksheet"
    parser = commands.add_parser("protection", help=about, description=f"Find {about}.")
    parser.add_argument(
        "worksheet",
        metavar="WORKSHEET",
        nargs="+",
        action=_reading.Wildcards,
        help="a row for each protected item",
    )
    reading = parser.add_argument_group("reading the worksheet")
    _flags.add_numbers(reading, YEARS)
    add = reading.add_argument
    add(
        "--last-year",
        type=int,
        metavar="YEAR",
        help="the period's last year; new items count from entry",
    )
    add("--group-by", action="append", metavar="LABEL", help="labels, or all (default: class)")
    add("--group", action="append", metavar="NAME", help="keep only this group; may be repeated")
    _reading.add_file_flags(reading)

    scheme = parser.add_argument_group("the protection; a month is 720 hours")
    _flags.add_numbers(scheme, *SCHEME, GROWTH)
    scheme.add_argument(
        "--seed", type=int, default=0, metavar="N", help="the random seed (default 0)"
    )
    _flags.add_numbers(parser.add_argument_group("prices"), *PRICES, *FACTORS)

    output = parser.add_argument_group("output")
    add = output.add_argument
    add("--json", action="store_true", help="print one JSON list, with an object for each group")
    add("--output", metavar="FILE", help="also write the rows to .csv or .xlsx")
    add("--report", metavar="FILE", help="also write an .html page for a manager")
    _flags.add_language(output)
    parser.set_defaults(run=_run)


def _run(options: Namespace) -> None:
    from cadencia.advice import advise_protection, protection_answers

    terms = _terms(options)
    growth = _flags.read_numbers(options, GROWTH).get("growth")
    _output.check_outputs(
        {"the worksheet": options.worksheet},
        tables={"--output": options.output},
        pages={"--report": options.report},
    )
    worksheet, labels = _read(options)
    groups = _chosen(advise_protection(worksheet, by=labels, **terms), options.group)
    cases = [each if growth is None else each.assuming(growth) for each in groups]
    notes = [*worksheet.notes, *_remarks(cases)]
    _output.tell(notes)

    rows = [case.row() for case in cases]
    answers, warning = protection_answers(cases), _output.skipped(worksheet)
    files = {}
    if options.output:
        words = [str(case) for case in cases]
        files[options.output] = _output.table_bytes(options.output, rows, [*notes, *words])
    if options.report:
        page = _report(options, cases, warning.strip(), notes)
        files[options.report] = page.encode(errors="replace")
    _output.save_all(files)
    if options.json:
        _output.show(_output.as_json(rows))
    else:
        _output.show(warning + "\n\n\n".join(map(str, answers)))


def _terms(options: Namespace) -> dict[str, Any]:
    from cadencia.penalty import Rule

    _flags.check_seed(options.seed)
    factors = _flags.read_numbers(options, *FACTORS)
    rule = Rule(**{name.removesuffix("_factor"): value for name, value in factors.items()})
    terms = _flags.read_numbers(options, *SCHEME, *PRICES)
    return terms | {"rule": rule, "seed": options.seed, "as_flags": True}


def _read(options: Namespace) -> tuple["Worksheet", list[str]]:
    """The worksheet, and the labels to group it by."""
    from cadencia.records import read_worksheet

    if options.years is None:
        raise ValueError(say("give --years, the length of the period that the worksheet covers."))
    named = [name.strip() for names in options.group_by or [] for name in names.split(",")]
    labels = [] if named == ["all"] else named
    worksheet = read_worksheet(
        options.worksheet,
        years=_flags.read_numbers(options, YEARS)["years"],
        last_year=options.last_year,
        labels=labels,
        **_reading.file_options(options),
    )
    by_class = options.group_by is None and "class" in worksheet.items
    return worksheet, ["class"] if by_class else labels


def _chosen(
    groups: "dict[str, ProtectionAdvice]", names: list[str] | None
) -> "list[ProtectionAdvice]":
    if unknown := [name for name in names or [] if name not in groups]:
        raise ValueError(
            say(
                "there is no group {name!r}; choose from {groups}.",
                name=unknown[0],
                groups="; ".join(groups),
            )
        )
    return [advice for name, advice in groups.items() if names is None or name in names]


def _remarks(cases: "list[Case]") -> list[str]:
    """Each remark once, after the names of its groups unless it holds for all."""
    names: dict[str, list[str]] = {}
    for case in cases:
        for remark in case.group.remarks:
            names.setdefault(remark, []).append(case.group.name)
    return [
        remark if len(those) == len(cases) else f"{'; '.join(those)}: {remark}"
        for remark, those in names.items()
    ]


def _report(options: Namespace, cases: "list[Case]", warning: str, notes: list[str]) -> str:
    from cadencia.publish.report import protection as report

    given = _flags.read_numbers(options, YEARS, *SCHEME, GROWTH, *PRICES, *FACTORS)
    return report.page(
        source=", ".join(Path(name).name for name in options.worksheet),
        warning=warning,
        cases=cases,
        given=given,
        notes=notes,
    )
