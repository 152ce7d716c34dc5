"""The English and Portuguese words of outage logs. Case, accents and punctuation do not count."""

from cadencia.records._text import keyword


def _words(text: str) -> list[str]:
    return [word.strip() for word in text.split(",")]


def _pairs(firsts: str, seconds: str) -> list[str]:
    return [f"{first} {second}" for first in _words(firsts) for second in _words(seconds)]


_STARTS, _ENDS = "início, inicial, desligamento", "fim, término, final, retorno, normalização"
_DATES, _TIMES = "data hora, data, dt", "hora, horário, hr"

# Best first. A column serves one field, and the fields choose in this order.
# Linking words do not count, so "tipo evento" is also "Tipo do evento".
HEADERS = {
    "asset": _words(
        "equipamento, nome equipamento, ativo, asset name, asset id, equipment, "
        "função transmissão, FT, linha, linha transmissão, LT, line, line name, "
        "transmission line, circuito, circuit, element, instalação, facility, name, nome"
    ),
    "kind": _words(
        "outage type, outage kind, event type, tipo desligamento, tipo evento, tipo ocorrência, "
        "tipo intervenção, tipo indisponibilidade, tipo, type, natureza, classificação, category, "
        "categoria"
    ),
    "start": [
        "início",
        *_pairs(_DATES, _STARTS),
        *_words(
            "start datetime, start date time, start date, started, started at, begin, "
            "outage start, out datetime, out date, data hora, datetime, data, date, start time"
        ),
        *_pairs(_TIMES, _STARTS),
    ],
    "end": [
        *_words("fim, término"),
        *_pairs(_DATES, _ENDS),
        *_words(
            "final, retorno, end datetime, end date time, end date, ended, ended at, finish, "
            "outage end, in datetime, in date, restored, end time"
        ),
        *_pairs(_TIMES, _ENDS),
    ],
    "duration": _words(
        "duração, outage duration, downtime, tempo, tempo desligamento, tempo indisponível, "
        "tempo indisponibilidade, duração total, hours, horas, minutes, minutos"
    ),
    "start_time": [*_pairs(_TIMES, _STARTS), *_words("out time, hora, horário, time")],
    "end_time": [*_pairs(_TIMES, _ENDS), "in time"],
}

KINDS = {
    "forced": _words(
        "forçado, forçada, falha, não programada, não programado, automático, automática, "
        "intempestivo, outros desligamentos, emergência, corretiva, auto, automatic, unplanned, "
        "unscheduled, failure, fault, trip, emergency"
    ),
    "planned": _words(
        "programada, programado, planejada, planejado, preventiva, plan, scheduled, preventive"
    ),
    "urgent": _words("urgente, urgência, urgency"),
    "exempt": _words("isento, isenta, isenção, exempted"),
    "live": _words("linha viva, energizada, energizado, live line, live work, live line work"),
    "inspection": _words("inspeção, vistoria, patrol"),
}
CHARGED = ("forced", "urgent", "planned")

KIND_OF_WORD = {
    keyword(f"{before} {word} {after}"): kind
    for kind, words in KINDS.items()
    for word in (kind, *words)
    for before, after in [
        ("", ""),
        ("", "outage"),
        ("", "maintenance"),
        ("desligamento", ""),
        ("desligamento de", ""),
        ("manutenção", ""),
        ("manutenção em", ""),
        ("intervenção de", ""),
    ]
}

# What an end or a duration may say while the outage goes on.
STILL_OUT = {
    keyword(word)
    for word in _words(
        "still out, open, ongoing, em aberto, aberto, aberta, em andamento, em curso, "
        "n/a, n/d, null, none, nan, nat"
    )
}
