"""The headers of a log, a register and a worksheet, in English and in Portuguese.

Each field's headers are listed best first, after its own name. A column serves one field, and the
fields choose in order. Case, accents, punctuation and linking words do not count, so "tipo evento"
is also "Tipo do evento". One that begins with "*" may be any part of a header.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain

from cadencia._sentences import Sentence
from cadencia._text import words


@dataclass(frozen=True, kw_only=True)
class TableLayout:
    """What to look for in one kind of file."""

    headers: Mapping[str, Sequence[str]]
    #: The field that names a row's item.
    name: str
    #: A header has one field of each of these groups.
    required: Sequence[tuple[str, ...]]
    #: One that has these too is preferred.
    usual: Sequence[tuple[str, ...]] = ()
    #: Fields that do not by themselves make a row, and may have two columns of one name.
    extras: Sequence[str] = ()
    #: An unread column is named in a note if it has such a header, or such cells.
    watched: str
    watched_cells: str = r"cancel"
    #: What a last row with a single cell holds if it is a remark. Any text, if this is empty.
    remark: str = ""
    #: Whether the unread columns are kept too.
    keeps_cells: bool = False
    #: How the flags for its columns and sheets begin.
    flags: str = "--"
    #: Another way round a field's absence.
    hints: Mapping[str, Sentence] = field(default_factory=dict)

    @cached_property
    def core(self) -> list[str]:
        """The fields that make a row, the item's name first."""
        others = [name for name in self.headers if name not in self.extras]
        return [self.name, *chain(*self.required), *others]


def _pairs(firsts: str, seconds: str) -> list[str]:
    return [f"{first} {second}" for first in words(firsts) for second in words(seconds)]


_ASSETS = words(
    "equipamento, nome equipamento, ativo, asset name, asset id, equipment, "
    "função transmissão, FT, linha, linha transmissão, LT, line, line name, "
    "transmission line, circuito, circuit, element, instalação, facility, name, nome, "
    "equipment name, equipment id, nome ativo, código equipamento, código ativo, transformador, "
    "transformer, DscAlimentadorSubestacao, alimentador, feeder, DscConjuntoUnidadeConsumidora, "
    "cod_equipamento"
)
_SUBSTATIONS = words(
    "subestação, SE, station, instalação, site, usina, plant, *subestação, *substation"
)
_CAUSES = words(
    "root cause, causa raiz, field cause, causa apurada, causa, outage cause, failure cause, "
    "causa desligamento, causa falha, causa ocorrência, causa interrupção, descrição causa, "
    "cause description, cause category, fato gerador, DscFatoGeradorInterrupcao, "
    "dispatcher cause, initiating cause, causa provável, reason, motivo, *cause, *causa"
)
_BASE_PAYMENTS = words(
    "pagamento base, PB, PB mensal, pagamento base mensal, valor PB, monthly base payment, "
    "PB anual, val_pb, *pagamento base, *base payment"
)

_STARTS, _ENDS = "início, inicial, desligamento", "fim, término, final, retorno, normalização"
_DATES, _TIMES = "data hora, data, dt", "hora, horário, hr"
_WHEN = {
    "start": [
        "início",
        *_pairs(_DATES, _STARTS),
        *words(
            "start datetime, start date time, start date, started, started at, begin, "
            "outage start, out datetime, out date, DatInicioInterrupcao, início interrupção, "
            "início desligamento, início data hora, data hora, datetime, data, date, start time"
        ),
        *_pairs(_TIMES, _STARTS),
    ],
    "end": [
        *words("fim, término"),
        *_pairs(_DATES, _ENDS),
        *words(
            "final, retorno, end datetime, end date time, end date, ended, ended at, finish, "
            "outage end, in datetime, in date, restored, DatFimInterrupcao, fim interrupção, "
            "fim desligamento, fim data hora, finish date, end time"
        ),
        *_pairs(_TIMES, _ENDS),
    ],
    "duration": words(
        "duração, outage duration, downtime, tempo, tempo desligamento, tempo indisponível, "
        "tempo indisponibilidade, duração total, hours, horas, minutes, minutos"
    ),
    "start_time": [*_pairs(_TIMES, _STARTS), *words("out time, hora, horário, time")],
    "end_time": [*_pairs(_TIMES, _ENDS), "in time", "finish time"],
    "start_date": [*_pairs("data, dt", _STARTS), *words("data, date, dia, day, data ocorrência")],
    "end_date": _pairs("data, dt", _ENDS),
}
#: The fields of the start, and those of the end.
SIDES = ("start", "start_time", "start_date"), ("end", "end_time", "end_date", "duration")
ANY_DATE = {"data", "date"}
QUALIFIERS = {
    "actual": re.compile(r"\b(actual|real|(efetiv|realizad|executad|verificad|ocorrid)[oa])\b"),
    "scheduled": re.compile(
        r"\b(sched(uled)?|plan(ned)?|expected|estimated|prog|prev(isao)?|"
        r"(previst|programad|planejad|agendad|estimad)[oa])\b"
    ),
}
# Of durations only the first few, since "Horas realizadas" are more likely a crew's.
_QUALIFIED = {
    f"{qualifier}_{name}": [
        f"{qualifier} {header}" for header in (usual[:3] if name == "duration" else usual)
    ]
    for qualifier in QUALIFIERS
    for name, usual in _WHEN.items()
}
_OPTIONAL = {
    "status": words("situação, estado, state, *status, *situação"),
    "cancelled": words("canceled, cancelado, cancelada, is cancelled"),
    "substation": _SUBSTATIONS,
    "cause": _CAUSES,
    "other_cause": ["cause", *_CAUSES],
    "base_payment": _BASE_PAYMENTS,
    "window_from": [],
    "window_to": [],
}
_KINDS = words(
    "outage type, outage kind, event type, tipo desligamento, tipo evento, tipo ocorrência, "
    "tipo intervenção, tipo indisponibilidade, tipo, type, natureza, classificação, category, "
    "categoria, DscTipoInterrupcao, tipo interrupção"
)
LOG = TableLayout(
    headers={"asset": _ASSETS, "kind": _KINDS, **_QUALIFIED, **_WHEN, **_OPTIONAL},
    name="asset",
    required=[
        ("kind",),
        ("start", "actual_start", "scheduled_start"),
        tuple(f"{q}{name}" for q in ("", "actual_", "scheduled_") for name in ("end", "duration")),
    ],
    usual=[("asset",), ("kind",)],
    extras=[*_QUALIFIED, "start_date", "end_date", *_OPTIONAL],
    watched=(
        r"\b(status|situacao|cancel\w+|isen\w*|exempt\w*|expurg\w+|payment|pagamento|rap|pb|"
        r"receitas?|revenues?|time ?zone|tz|utc|fuso)\b|"
        r"^(executad[oa]|realizad[oa]|done|completed|executed|performed)\W*$|"
        r"^(?=.*\b(actual|real|efetiv[oa]|realizad[oa])\b)"
        r".*\b(start|end|time|date|return|inicio|fim|data|hora|retorno|termino|finish|begin|"
        r"restor\w+|duration|duracao|horario|normaliz\w+|restabelec\w+)\b"
    ),
    watched_cells=r"cancel|isent|exempt|(minut[eo]s|min|hours|horas|utc.*|gmt.*|brs?t|[pmce][sd]t)$",
    hints={
        "kind": Sentence(", or give --default-kind forced if every row is a failure"),
        "start": Sentence(". With no header, name each column by its number: --column start=3"),
    },
)
#: Headers that are common values too: the codes of states and regions, and types of asset.
VALUES = re.compile(
    r"[a-z]{2}|(transmission )?line|linha( de)?( transmissao)?|transform(ador|er)|circuito?|"
    r"alimentador|feeder|usina|plant|ativo|atual|current|.*(subestacao|substation).*"
)
#: Headers that do not name assets, and sheets' names that do not.
NO_ASSET = (
    r"^(id|no?|nr|num\w*|index|item|row|seq\w*|unnamed.*|\W*|\d+)\W*$|\b(notes?|obs\w*|remarks?|"
    r"comments?|comentarios?|year|ano|month|mes|event|evento|ocorrencia|order|ordem|os|outage)\b"
)
NO_ASSET_SHEET = (
    r"(sheet|plan|planilha|folha|ano|year)?[-\d ./]*|.*\b(19|20)\d\d|"
    r"(jan|fe[bv]|mar|a[pb]r|ma[iy]|ju[nl]|aug|ago|se[pt]|o[cu]t|nov|de[cz])[a-z]*[-\d ./]*"
)

_REGISTER = {
    "asset": _ASSETS,
    "base_payment": _BASE_PAYMENTS,
    "inspection_cost": words(
        "custo inspeção, custo por inspeção, cost per inspection, cost inspection, "
        "custo manutenção, maintenance cost, custo, cost"
    ),
    "min_days": words(
        "min interval, minimum interval, minimum days, intervalo mínimo, intervalo mín, "
        "periodicidade mínima, dias mín, mín dias, minimum, mínimo, min"
    ),
    "max_days": words(
        "max interval, maximum interval, maximum days, intervalo máximo, intervalo máx, "
        "periodicidade máxima, dias máx, máx dias, maximum, máximo, max"
    ),
    # After those, or "Intervalo mín" would be an interval in minutes.
    "current_days": words(
        "current interval, intervalo atual, periodicidade atual, dias atuais, periodicidade, "
        "inspection interval, intervalo inspeção, interval, intervalo, current, atual"
    ),
    "group": words("grupo, family, família, fleet, frota"),
    "type": words(
        "asset type, equipment type, tipo equipamento, tipo ativo, tipo FT, tipo, class, classe, "
        "nom_tipolinha"
    ),
    "from": words(
        "since, desde, de, in service since, in service, commissioned, entrada em operação, "
        "data entrada em operação, início operação, start, start date, início, data início, "
        "dat_entradaoperacao"
    ),
    "until": words(
        "to, até, retired, decommissioned, desativação, data desativação, fim operação, end, "
        "end date, fim, data fim, término, dat_desativacao"
    ),
    "substation": _SUBSTATIONS,
}
#: What `cadencia pilot` adds to a register. It reads them itself, so that no slip stops a bill.
PLAN = words(
    "arm, pilot_pair, pilot_days, control_days, pilot_from, pilot_until, pilot_inspection_cost, "
    "pilot_group, pilot_renewed_by"
)
REGISTER = TableLayout(
    headers=_REGISTER | dict.fromkeys(PLAN, ()),
    name="asset",
    required=[("asset",)],
    usual=[tuple(name for name in _REGISTER if name != "asset")],
    extras=["substation", *PLAN],
    keeps_cells=True,
    watched=(
        r"\b(status|situacao|pay\w*|pagamento|rap|pb|cost|custo|interval\w*|period\w*|freq\w*|"
        r"days|dias|receitas?|revenues?|income|remunera\w+|tarif\w+|(des)?ativacao|retire\w+|"
        r"\w*commission\w*|energi[sz]\w+|in service)\b"
    ),
    # Money, a date, or a word for an asset that is out of use.
    watched_cells=r"r?\$ ?\d|\d+([-/.])\d\d?\1\d{2,4}\b(?!\.)|desativad|inativ|retired|inactive",
    remark=r": |^\*|^(source|fonte|notes?|notas?|obs)\b|\w+( \w+){3,}\.$",
    flags="--assets-",
)

_NUMBER = "n, no, nr, num, numero, qtd, qtde, quantidade, number, count"
_TIME = (
    "t, tempo, tempo acumulado, tempo total, duração, time, total time, duration, horas, hours, h, "
    "minutos, minutes, min"
)


def _headings(tags: str, events: str) -> list[str]:
    """Every way to head an event's count or time: "N° (REPARO)", "repair time"."""
    forms = ("{0} {1}", "{1} {0}")
    return [f.format(tag, event) for event in words(events) for tag in words(tags) for f in forms]


def _counts(events: str) -> list[str]:
    return [*_headings(_NUMBER, events), *words(events)]


# Times choose their columns first, so that "Reparo (h)" is not taken for a count.
AMOUNTS = {
    "repair_hours": _headings(_TIME, "reparo, reparos, repair, repairs"),
    "test_hours": _headings(_TIME, "teste, testes, ensaio, ensaios, test, tests"),
    "trips": _counts("trip, trips, desligamentos forçados, desligamentos, solicitações, demands"),
    "repairs": _counts("reparo, reparos, repair, repairs"),
    "tests": _counts("teste, testes, ensaio, ensaios, test, tests"),
    "false_trips": _counts("indevidas, atuações indevidas, desligamentos indevidos, false trips"),
    "refusals": _counts("recusas, recusas de atuação, refusals, failures to trip"),
}
_FOUND_AT_TESTS = _counts(
    "found at tests, found by tests, found in tests, failures found, failures found at tests, "
    "hidden failures found, hidden failures, test findings, falhas encontradas, falhas ocultas, "
    "falhas ocultas encontradas"
) + _pairs(
    "falhas encontradas, encontradas, falhas, falhas detectadas, achados",
    "testes, em testes, nos testes, ensaios, em ensaios, nos ensaios",
)
_LABELS = {
    "substation": words("SE, subestação, subestação ou usina, instalação, station"),
    "equipment": words("EQP, equipamento, equipamento da instalação, ativo, asset"),
    "region": words("região, REG, região geográfica, regional"),
    "voltage": words("tensão, nível de tensão, voltage kV, tensão kV, kV"),
    "class": words("classe, classe de equipamento, equipment class, tipo, type"),
}
_COMMISSIONED = words("ANOOP, ano de operação, entrada em operação, in service since")


def worksheet_layout(labels: Sequence[str]) -> TableLayout:
    """A protection worksheet's columns, with the `labels` that the user asks for."""
    # A label of the user's may be a usual header, such as "Classe", so it chooses first.
    own: dict[str, list[str]] = {label: [] for label in labels if label not in _LABELS}
    optional = {"commissioned": _COMMISSIONED, **own, **_LABELS}
    return TableLayout(
        headers={"found_at_tests": _FOUND_AT_TESTS, **AMOUNTS, **optional},
        extras=["found_at_tests"],
        watched=r"\b(status|situacao|found|hidden|(encontrad|achad|detectad|ocult)\w+)\b",
        name="equipment",
        required=[(name,) for name in ("equipment", *AMOUNTS, *labels)],
    )
