"""What each outage of a log costs in each month, with no minute charged twice."""

import numpy as np
import pandas as pd

from cadencia._arrays import Array
from cadencia._units import DAYS_A_MONTH
from cadencia._vocabulary import CHARGED, FAILURES
from cadencia.penalty import LATE_HOURS, Rule, outage_penalty
from cadencia.records import Log

_HOUR = pd.Timedelta(hours=1)
_TIME = "datetime64[ms]"


def charges(log: Log, base_payments: Array, rule: Rule) -> pd.DataFrame:
    """Stretches of outage, each within one month and at one factor.

    The columns are `asset` (its place in `log.assets`), `outage` (a number that the stretches of
    one outage share), `failure`, `month`, `charge`, and `model_charge` for a month of 30 days.
    The outage's own `began`, `ended` and `cause` follow.
    """
    outages = _joined(log)
    stretches = _stretches(outages, rule)
    hours = ((stretches.end - stretches.start) / _HOUR).to_numpy()
    payment = base_payments[stretches.asset.to_numpy()]
    prices, owners = [], []
    for kind in CHARGED:
        latest = pd.merge_asof(
            stretches[["asset", "start"]], outages[outages.kind == kind], on="start", by="asset"
        )
        covered = (latest.end > latest.start).to_numpy()
        elapsed = ((latest.start - latest.began) / _HOUR).fillna(0)
        price = outage_penalty(hours, kind, payment, elapsed_hours=elapsed, rule=rule)
        prices.append(np.where(covered, price, -1))
        owners.append(latest.outage.fillna(-1).to_numpy(int))
    # The most expensive kind takes the stretch. A tie goes to the first kind, the failure.
    winner = np.argmax(prices, axis=0)
    model_charge = np.choose(winner, prices)
    priced = pd.DataFrame(
        {
            "asset": stretches.asset,
            "outage": np.choose(winner, owners),
            "failure": winner < len(FAILURES),
            "month": stretches.start.dt.to_period("M"),
            "charge": model_charge * DAYS_A_MONTH / stretches.start.dt.days_in_month,
            "model_charge": model_charge,
        }
    )
    whole = outages.set_index("outage")[["began", "end", "cause"]].rename(columns={"end": "ended"})
    return priced[model_charge >= 0].join(whole, on="outage")


def _joined(log: Log) -> pd.DataFrame:
    """The charged outages inside the window. Rows of one kind that overlap are one outage."""
    rows = log.outages[log.outages.charged].sort_values(["asset", "kind", "start"])
    rows = rows.assign(
        asset=pd.Index(log.assets).get_indexer(rows.asset),
        end=rows.end.fillna(log.until) if log.until else rows.end,
        cause=rows.get("cause", "unknown"),
    )
    alike = [rows.asset, rows.kind]
    continues = rows.start < rows.end.groupby(alike).cummax().groupby(alike).shift()
    outages = rows.groupby((~continues).cumsum().rename("outage")).agg(
        asset=("asset", "first"),
        kind=("kind", "first"),
        began=("start", "min"),
        end=("end", "max"),
        cause=("cause", "first"),
    )
    outages = outages.assign(
        start=outages.began.clip(lower=log.since).astype(_TIME),
        end=outages.end.clip(upper=log.until).astype(_TIME),
    )
    return outages.reset_index().sort_values("start", kind="stable")


def _stretches(outages: pd.DataFrame, rule: Rule) -> pd.DataFrame:
    """Each asset's time, cut wherever an outage or a month begins or ends, or a factor changes."""
    asset, start, end = (outages[name].to_numpy() for name in ("asset", "start", "end"))
    early_hours = np.where(outages.kind == "late", LATE_HOURS, rule.threshold_hours)
    early_hours = np.minimum(early_hours, (outages.end - outages.began) / _HOUR)
    early_milliseconds = np.round(early_hours.to_numpy() * (_HOUR / pd.Timedelta(milliseconds=1)))
    threshold = outages.began.to_numpy() + early_milliseconds.astype("m8[ms]")

    first_month = start.astype("datetime64[M]")
    crossings = (end.astype("datetime64[M]") - first_month).astype(int)
    crosser = np.repeat(np.arange(len(outages)), crossings)
    months_on = np.arange(len(crosser)) - (np.cumsum(crossings) - crossings)[crosser] + 1
    new_month = first_month[crosser] + months_on.astype("m8[M]")

    cuts = pd.DataFrame(
        {
            "asset": np.concatenate([asset, asset, asset, asset[crosser]]),
            "start": np.concatenate([start, end, np.maximum(threshold, start), new_month]),
        }
    )
    cuts = cuts.astype({"start": _TIME}).drop_duplicates().sort_values(["start", "asset"])
    return cuts.assign(end=cuts.groupby("asset").start.shift(-1)).dropna().reset_index(drop=True)
