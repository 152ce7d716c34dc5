"""The English and Portuguese words of outage logs. Case, accents and punctuation do not count."""

from cadencia.records._text import keyword


def _words(text: str) -> list[str]:
    return [word.strip() for word in text.split(",")]


# Best first. A column serves one field, and the fields choose in this order.
HEADERS = {
    "asset": _words(
        "equipamento, ativo, asset name, asset id, equipment, função transmissão, "
        "função de transmissão, FT, linha, linha de transmissão, LT, line, line name, "
        "transmission line, circuito, circuit, element, instalação, facility, name, nome"
    ),
    "kind": _words(
        "outage type, outage kind, event type, tipo de desligamento, tipo desligamento, "
        "tipo de evento, tipo de ocorrência, tipo de intervenção, tipo de indisponibilidade, "
        "tipo, type, natureza, classificação, category, categoria"
    ),
    "start": _words(
        "início, data hora início, data hora de início, data e hora de início, data início, "
        "data de início, data inicial, start datetime, start date time, start date, started, "
        "started at, begin, outage start, out datetime, out date, data hora, datetime, data, date, "
        "start time, hora início, hora de início"
    ),
    "end": _words(
        "fim, término, data hora fim, data hora de fim, data hora término, data hora de término, "
        "data e hora de fim, data e hora de término, data fim, data de fim, data término, "
        "data de término, data final, final, retorno, end datetime, end date time, end date, "
        "ended, ended at, finish, outage end, in datetime, in date, restored, end time, hora fim, "
        "hora de fim, hora término, hora de término"
    ),
    "duration": _words(
        "duração, outage duration, downtime, tempo, tempo de desligamento, tempo indisponível, "
        "hours, horas, minutes, minutos"
    ),
    "start_time": _words(
        "hora início, hora de início, hora inicial, horário início, horário de início, out time, "
        "hora, horário, time"
    ),
    "end_time": _words(
        "hora fim, hora de fim, hora final, hora término, hora de término, horário fim, "
        "horário de fim, horário de término, in time"
    ),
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
