"""The headers of a protection worksheet: their usual words, in one row or in two."""

import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, zip_longest
from pathlib import Path
from typing import Any

from cadencia.records._grid import Row, read_grids
from cadencia.records._header import find_header
from cadencia.records._table import HEADER_ROWS, Table, _fill, read_table
from cadencia.records._text import UNIT_HOURS, keyword, tidy

_NUMBER = ["n", "no", "nr", "num", "numero", "qtd", "qtde", "quantidade", "number", "count"]
_TIME = [
    "t",
    "tempo",
    "tempo acumulado",
    "tempo total",
    "duração",
    "time",
    "total time",
    "duration",
]
_TIME += ["horas", "hours", "h", "minutos", "minutes", "min"]
_SUBHEADING = re.compile(f"({'|'.join(map(keyword, _NUMBER + _TIME))})({'|'.join(UNIT_HOURS)})?")
_REMEDY = "Name it with columns={{{field!r}: 'Header'}}"


def _headings(tags: list[str], events: str) -> list[str]:
    """Every way to head an event's count or time: "N° (REPARO)", "repair time"."""
    forms = ("{0} {1}", "{1} {0}", "{0} de {1}", "{0} of {1}")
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
    path: Path, labels: Sequence[str], columns: Mapping[str, str], decimal: str | None
) -> Table:
    """The worksheet's columns, with the `labels` that the user asks for."""
    # A label of the user's may be a usual header, such as "Classe", so it chooses first.
    own: dict[str, list[str]] = {label: [] for label in labels if label not in _LABELS}
    synonyms = {**AMOUNTS, "commissioned": _COMMISSIONED, **own, **_LABELS}
    required = ["equipment", *AMOUNTS, *labels]
    table = _under_two_headers(path, synonyms, required, columns, decimal)
    return table or read_table(
        path, synonyms, required, columns=columns, decimal=decimal, remedy=_REMEDY
    )


def _under_two_headers(
    path: Path,
    synonyms: Mapping[str, Sequence[str]],
    required: Sequence[str],
    chosen: Mapping[str, str],
    decimal: str | None,
) -> Table | None:
    """The table, if it has table A.6's own header: "REPARO" in one row, over "N°" and "T"."""
    if chosen.keys() - synonyms.keys() or decimal not in (None, ".", ","):
        return None  # read_table says what is wrong
    notes: list[str] = []
    grids = read_grids(path, notes)
    for grid in grids:
        try:
            header = find_header(_joined(grid.rows), synonyms, required, chosen)
        except ValueError:  # the wrong delimiter can leave a quotation mark open
            continue
        source = path.name if grid.sheet is None else f"{path.name}, sheet {grid.sheet!r}"
        if not header.missing:
            notes += header.doubts(source, _REMEDY)
            if grid.sheet and len(grids) > 1:
                notes.append(f"Only sheet {grid.sheet!r} was read.")
            headers = {field: header.names[place] for field, place in header.places.items()}
            table = Table(source, headers, {f: [] for f in headers}, [], notes, grid, decimal)
            with warnings.catch_warnings(action="ignore"):  # about features that openpyxl skips
                _fill(table, header)
            return table
        if len(header.places) > len(AMOUNTS) / 2:
            raise ValueError(f"{source}: {header.complaint(chosen, _REMEDY)}.")
    return None


def _joined(rows: Iterator[Row]) -> Iterator[Row]:
    """Each row with subheadings, completed from the merged cells of the row above."""
    above: Sequence[Any] = ()
    for number, row in islice(rows, HEADER_ROWS):
        names, event, subheadings = [], "", 0
        for upper, lower in zip_longest(map(tidy, above), map(tidy, row), fillvalue=""):
            event = upper or event
            is_subheading = bool(event and _SUBHEADING.fullmatch(keyword(lower)))
            names.append(f"{event} {lower}" if is_subheading else lower or upper)
            subheadings += is_subheading
        if subheadings >= 4:  # the count and the time of repairs and of tests
            yield number, names
        above = row if any(map(tidy, row)) else above
