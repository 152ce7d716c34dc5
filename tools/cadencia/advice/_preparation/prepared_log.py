"""A log, prepared once for the advice and for a pilot."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from cadencia._arrays import checked
from cadencia._sentences import say
from cadencia._text import keyword
from cadencia._vocabulary import KIND_OF_WORD
from cadencia.advice._billing.caps import MAX_CHARGE
from cadencia.advice._billing.charges import charges
from cadencia.advice._fleet import Fleet, gather
from cadencia.advice._preparation.groups import GroupRecord, group_records
from cadencia.advice._preparation.history import find_jobs
from cadencia.advice._preparation.notes import window_notes
from cadencia.advice._preparation.window import Windows, observation_windows
from cadencia.penalty import LINE_RULE, Rule
from cadencia.records import Log, Register

RENEWALS = ("inspection", "planned", "live", "exempt")


@dataclass(frozen=True, eq=False)
class PreparedLog:
    """What the log and the register say, before any model. Each part is computed on first use.

    In every table, `asset` is a position in `fleet.assets`.
    """

    fleet: Fleet
    rule: Rule
    #: The kinds of row that make an asset new.
    renewed_by: tuple[str, ...] = ("inspection",)
    #: The length of the observation window, if the user gave it.
    years: float | None = None

    @cached_property
    def windows(self) -> Windows:
        return observation_windows(self.fleet, self.years)

    @cached_property
    def outages(self) -> pd.DataFrame:
        """A row for each charged outage, with its `asset`, `began`, `ended`, `cause` and `charge`.

        `failure` is false for a planned outage. `model_charge` is for months of 30 days, and
        `share` is that charge over the base payment, up to the maximum that the caps allow.
        """
        payments = self.fleet.assets.base_payment.to_numpy(float)
        sums = dict.fromkeys(["charge", "model_charge"], "sum")
        firsts = dict.fromkeys(["failure", "began", "ended", "cause"], "first")
        stretches = charges(self.fleet.log, payments, self.rule)
        outages = stretches.groupby(["asset", "outage"]).agg(sums | firsts).reset_index()
        share = outages.model_charge / payments[outages.asset]
        return outages.assign(share=np.minimum(share, MAX_CHARGE))

    @cached_property
    def jobs(self) -> pd.DataFrame:
        """A row for each renewal: `asset`, and `start` and `end` in days since 1970."""
        return find_jobs(self.fleet.log, self.renewed_by)

    @cached_property
    def groups(self) -> list[GroupRecord]:
        """The history of each group that holds an asset that the user asked about."""
        parts = self.windows.table, self.outages, self.jobs
        return list(group_records(self.fleet, *parts, self.rule, "planned" in self.renewed_by))

    @property
    def notes(self) -> list[str]:
        """What the user should know about the fleet and the windows."""
        return [*self.fleet.notes, *window_notes(self.fleet, self.windows, self.years)]


def prepare_log(
    log: Log,
    base_payment: float | None = None,
    *,
    register: Register | None = None,
    rule: Rule = LINE_RULE,
    renewed_by: str | Sequence[str] = "inspection",
    years: float | None = None,
    inspection_cost: float | None = 0,
    current_days: float | None = None,
    min_days: float | None = None,
    max_days: float | None = None,
) -> PreparedLog:
    """Check the inputs, which are those of `advise`, and join the log with the register."""
    if years is not None:
        checked("years", years, positive=True)
    kinds = renewing_kinds(renewed_by)
    fleet = gather(
        log,
        register,
        base_payment=base_payment,
        inspection_cost=inspection_cost,
        current_days=current_days,
        min_days=min_days,
        max_days=max_days,
    )
    if fleet.assets.empty:
        raise ValueError(say("the log has no row left, so there is nothing to advise on."))
    return PreparedLog(fleet, rule, tuple(kinds), years)


def renewing_kinds(words: str | Sequence[str]) -> list[str]:
    """The kinds that a user's words stand for, such as "planned" for "DPR"."""
    given = [words] if isinstance(words, str) else words
    kinds = [KIND_OF_WORD.get(keyword(word), "") for word in given]
    for word, kind in zip(given, kinds, strict=True):
        if kind not in RENEWALS:
            raise ValueError(
                say(
                    "--renewed-by must be one of {kinds}, not {word!r}.",
                    kinds=", ".join(RENEWALS),
                    word=word,
                )
            )
    return kinds
