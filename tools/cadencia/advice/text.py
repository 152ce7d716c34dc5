"""The tables of text that the commands and the reports show. These names are not public."""

from cadencia.advice._billing.wording import bill_text as bill_text
from cadencia.advice._inspections.wording.tables import advice_text as advice_text
from cadencia.advice._inspections.wording.tables import findings as findings
from cadencia.advice._inspections.wording.tables import ranking as ranking
from cadencia.advice._inspections.wording.tables import ranking_key as ranking_key
from cadencia.advice._inspections.wording.tables import what_if as what_if
from cadencia.advice._pilot.wording.shared import pairs_table as pairs_table

__all__: list[str] = []
