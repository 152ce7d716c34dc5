"""The headers of a protection worksheet: their usual words, in one row or in two."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import zip_longest
from os import PathLike
from typing import Any

from cadencia.records._grid import Row
from cadencia.records._table import Table, read_table
from cadencia.records._text import UNIT_HOURS, keyword, tidy

_NUMBER = ["n", "no", "nr", "num", "numero", "qtd", "qtde", "quantidade", "number", "count"]
_TIME = ["t", "tempo", "tempo acumulado", "tempo total", "duração", "time", "total time"]
_TIME += ["duration", "horas", "hours", "h", "minutos", "minutes", "min"]
_SUBHEADING = re.compile(f"({'|'.join(map(keyword, _NUMBER + _TIME))})({'|'.join(UNIT_HOURS)})?")


def _headings(tags: list[str], events: str) -> list[str]:
    """Every way to head an event's count or time: "N° (REPARO)", "repair time"."""
    forms = ("{0} {1}", "{1} {0}")
    return [f.format(tag, event) for event in events.split(",") for tag in tags for f in forms]


def _counts(events: str) -> list[str]:
    return [*_headings(_NUMBER, events), *events.split(",")]


# Times choose their columns first, so that "Reparo (h)" is not taken for a count.
AMOUNTS = {
    "repair_hours": _headings(_TIME, "reparo,reparos,repair,repairs"),
    "test_hours": _headings(_TIME, "teste,testes,ensaio,ensaios,test,tests"),
    "trips": _counts("trip,trips,desligamentos forçados,desligamentos,solicitações,demands"),
    "repairs": _counts("reparo,reparos,repair,repairs"),
    "tests": _counts("teste,testes,ensaio,ensaios,test,tests"),
    "false_trips": _counts("indevidas,atuações indevidas,desligamentos indevidos,false trips"),
    "refusals": _counts("recusas,recusas de atuação,refusals,failures to trip"),
}
_LABELS = {
    "substation": ["SE", "subestação", "subestação ou usina", "instalação", "station"],
    "equipment": ["EQP", "equipamento", "equipamento da instalação", "ativo", "asset"],
    "region": ["região", "REG", "região geográfica", "regional"],
    "voltage": ["tensão", "nível de tensão", "voltage kV", "tensão kV", "kV"],
    "class": ["classe", "classe de equipamento", "equipment class", "tipo", "type"],
}
_COMMISSIONED = ["ANOOP", "ano de operação", "entrada em operação", "in service since"]


def find_table(
    path: str | PathLike[str],
    labels: Sequence[str],
    columns: Mapping[str, str],
    decimal: str | None,
) -> Table:
    """The worksheet's columns, with the `labels` that the user asks for."""
    # A label of the user's may be a usual header, such as "Classe", so it chooses first.
    own: dict[str, list[str]] = {label: [] for label in labels if label not in _LABELS}
    synonyms = {**AMOUNTS, "commissioned": _COMMISSIONED, **own, **_LABELS}
    required = ["equipment", *AMOUNTS, *labels]
    return read_table(path, synonyms, required, columns=columns, decimal=decimal, headings=_joined)


def _joined(rows: Iterable[Row]) -> Iterator[Row]:
    """The rows, with subheadings completed from above: table A.6 has "REPARO" over "N°" and "T"."""
    above: Sequence[Any] = ()
    for number, row in rows:
        names, event, subheadings = [], "", 0
        for upper, lower in zip_longest(map(tidy, above), map(tidy, row), fillvalue=""):
            event = upper or event
            is_subheading = bool(event and _SUBHEADING.fullmatch(keyword(lower)))
            names.append(f"{event} {lower}" if is_subheading else lower or upper)
            subheadings += is_subheading
        # Four are the count and the time of repairs and of tests.
        yield number, names if subheadings >= 4 else row
        above = row if any(map(tidy, row)) else above
