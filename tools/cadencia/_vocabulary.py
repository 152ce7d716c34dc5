"""The English and Portuguese words inside cells. Case, accents and punctuation do not count."""

import re

from cadencia._text import fold, garbled_forms, keyword, tidy, words
from cadencia._units import HOURS_A_DAY, HOURS_A_MONTH, HOURS_A_YEAR

KINDS = {
    "forced": words(
        "forçado, forçada, falha, não programada, não programado, automático, automática, "
        "intempestivo, outros desligamentos, emergência, corretiva, auto, automatic, unplanned, "
        "unscheduled, failure, fault, trip, emergency, "
        "DAU, DEM"
    ),
    "planned": words(
        "programada, programado, planejada, planejado, preventiva, plan, scheduled, preventive, DPR"
    ),
    "urgent": words("urgente, urgência, urgency, DUR"),
    "late": words(
        "late return, delay, delayed return, overrun, atraso, atrasado, atrasada, atraso retorno, "
        "atraso no retorno, atraso de retorno, retorno atrasado, atraso na devolução"
    ),
    "exempt": words("isento, isenta, isenção, exempted"),
    "live": words("linha viva, energizada, energizado, live line, live work, live line work"),
    "inspection": words("inspeção, vistoria, patrol"),
}
FAILURES = ("forced", "urgent")
CHARGED = (*FAILURES, "planned", "late")  # In this order they win a tie for a minute.

KIND_OF_WORD = {
    keyword(f"{before} {word} {after}"): kind
    for kind, usual in KINDS.items()
    for word in (kind, *usual)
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

TYPES = {
    "line": r"lines?|linhas?|lts?|cables?|cabos?",
    "transformer": r"(auto ?-?)?(transform\w+|trafos?)|a?tr|tf",
    "reactor": r"reactors?|reator(es)?|re|rt",
    "breaker": r"breakers?|disjuntor(es)?|dj|cb",
    "capacitor": r"capacitor(s|es)?|bcs?",
}

# Tried in this order: a storm that breaks a part is chance, but "external corrosion" is not.
_CAUSE_WORDS = [
    (
        "chance",
        r"chance|acaso|aleatori\w+|random|(not|non|nao)[ -](preventable|evitavel)|inevitavel|"
        r"unpreventable|lightning|raios?|atmosferic\w+|weather|\w*storms?|tempestades?|temporal|"
        r"winds?|ventos?|vendaval|ventania|tornado|hurricane|ciclone|rain|chuvas?|ice|icing|gelo|"
        r"snow|neve|hail|granizo|galloping|flood\w*|inundacao|enchente|alagamento|landslide|"
        r"deslizamento|earthquake|terremoto|clima\w*|meteorologic\w+|intemperies?|"
        r"fenomenos? natura\w+|\w*fires?|smoke|queimadas?|fogo|incendios?|fumaca|birds?|aves?|"
        r"passaros?|curicacas?|anima(l|ls|is)|wildlife|third[ -]part\w+|terceiros?|foreign|"
        r"vandal\w+|malicious|sabotage[m]?|theft|furto|roubo|gunshot|kites?|pipas?|balloons?|"
        r"balao|baloes|aircraft|aeronaves?|vehicles?|veiculos?|abalroamento|machinery|tree cut|"
        r"construction|obras?|improper relaying|(relay )?misoperation|atuacao indevida|"
        r"human[oa]?s?|dispatcher|operator|operador|acidental|accident\w*|acidente|"
        r"err(or|o) (de |of |in )?(opera\w+|manobra|ajuste)|(operating|switching|setting) error",
    ),
    (
        "preventable",
        r"preventable|evitavel|prevenivel|materia(l|ls|is)|equipments?|equipamentos?|"
        r"components?|componentes?|wear|worn|desgaste|age?ing|envelhecimento|deteriora\w+|"
        r"degrada\w+|fatigue|fadiga|corros\w+|corroded|rust|oxidacao|ferrugem|vegeta\w+|trees?|"
        r"arvores?|galhos?|contamina\w+|pollution|poluicao|leak\w*|vazamentos?|insulat\w+|"
        r"isolador(es)?|isolamento|isolacao|bushings?|buchas?|tap changer|comutador|windings?|"
        r"enrolamentos?|hot ?spots?|pontos? quentes?|loose|mau contato|broken|rompid[oa]s?|"
        r"rompimento|defects?|defective|defeitos?|falta de manutencao|(lack of|poor) maintenance",
    ),
    (
        "chance",
        r"extern\w+|^system$|^sistema$|sistemic[oa]|(power|other) system|system (condition|"
        r"disturbance)s?|outro (sistema|agente)|perturbacao|blackout|apagao|blecaute|overload|"
        r"sobrecarga|sobretensao|overvoltage|sympathetic|ras initiated|configuration|"
        r"environment\w*|meio ambiente|switching|manobra|substation operations",
    ),
    (
        "unknown",
        r"^\W*$|unknown|undetermined|unidentified|not (known|found|determined)|^others?$|"
        r"^outr[oa]s?( causas)?$|desconhecid[oa]|indeterminad[oa]|ignorad[oa]|em analise|"
        r"nao (identificad|determinad|informad|apurad|classificad)[oa]|^n/?[ad]$",
    ),
]


def cause_of(text: str) -> str | None:
    """Whether the words of a cause say "chance", "preventable" or "unknown", if any of them."""
    return _first_said(text, _CAUSE_WORDS)


def type_of(text: str) -> str | None:
    """The type of asset that a text names. A "line reactor" is a reactor, so lines come last."""
    return _first_said(text, list(reversed(TYPES.items())))


def _first_said(text: object, meanings: list[tuple[str, str]]) -> str | None:
    plain = fold(text).replace("_", " ")
    said = (name for name, usual in meanings if re.search(rf"(?<!\w)({usual})(?!\w)", plain))
    return next(said, None)


_STATUS_WORDS = [
    ("", r"(not|nao)[ -]cancel\w+|cancel\w+ (em|durante|during)|partial\w*|parcial\w*"),
    (
        "cancelled",
        r"cancel\w*|canc|cncl|anulad[oa]|void(ed)?|annulled|withdrawn|called off|rejected|denied|"
        r"indeferid[oa]|reprovad[oa]|rejeitad[oa]|deleted|exclu\S*d[oa]|"
        r"(not|nao)[ -](done|executed|performed|carried out|executad[oa]|realizad[oa]|ocorreu)",
    ),
    ("", r"not|nao|never|nunca"),
    (
        "happened",
        r"^\W*$|done|complete\w*|closed|finished|executed|performed|restored|resolved|confirmed|"
        r"ok|open|ongoing|active|in progress|teco|clsd|conclu\w+|encerrad[oa]|fechad[oa]|"
        r"finalizad[oa]|executad[oa]|realizad[oa]|normalizad[oa]|resolvid[oa]|confirmad[oa]|"
        r"consistid[oa]|abert[oa]|andamento|execucao|em curso|ativ[oa]",
    ),
]
YES = {"yes", "y", "true", "sim", "s", "verdadeiro", "x", "1"}


def status_of(text: object) -> str | None:
    """Whether a status says that the job was "cancelled" or "happened", if either."""
    # A wrong encoding must not turn "Não executado" into "executado".
    repaired = re.sub(garbled_forms("não") + "|^no ", "não ", tidy(text))
    return _first_said(repaired, _STATUS_WORDS) or None


PERIOD_HOURS = {
    word: float(hours)
    for hours, usual in {
        7 * HOURS_A_DAY: "weekly semanal",
        HOURS_A_MONTH: "monthly mensal",
        2 * HOURS_A_MONTH: "bimestral",
        3 * HOURS_A_MONTH: "quarterly trimestral",
        4 * HOURS_A_MONTH: "quadrimestral",
        6 * HOURS_A_MONTH: "semiannual half-yearly semestral",
        HOURS_A_YEAR: "yearly annual anual",
        2 * HOURS_A_YEAR: "biennial bienal",
        3 * HOURS_A_YEAR: "triennial trienal",
    }.items()
    for word in usual.split()
}

_GAPS = {
    keyword(word)
    for word in words(
        "still out, still open, open, open ended, ongoing, on going, in progress, pending, "
        "unknown, unk, "
        "not known, not yet, not restored, not yet restored, not returned, not ended, no end, "
        "no end yet, no date, not available, not set, out, active, current, present, to date, "
        "indefinite, undefined, undetermined, unresolved, continuing, in service, tbd, tba, tbc, "
        "em aberto, aberto, aberta, em andamento, andamento, em curso, em execução, em manutenção, "
        "em operação, pendente, desconhecido, desconhecida, indeterminado, indeterminada, "
        "indefinido, indefinida, sem previsão, sem previsão de retorno, sem retorno, sem data, "
        "sem fim, sem informação, a definir, a confirmar, não informado, não informada, "
        "não retornou, não normalizado, não restabelecido, não concluído, aguardando, "
        "aguardando retorno, ainda fora, ainda desligado, ainda desligada, desligado, desligada, "
        "fora de serviço, indisponível, atual, ativo, vigente, hoje, vazio, blank, nulo, "
        "n/a, n/d, n/i, s/d, s/i, null, none, nil, nan, nat, infinity"
    )
}


def is_gap(cell: object) -> bool:
    """Whether a cell is empty, or says that there is no value yet: "-", "?", "em aberto"."""
    if not isinstance(cell, str) or cell[:1].isdigit():
        return False
    if re.fullmatch(r"(ainda|still|not yet|aguardando|awaiting) \D*", fold(cell)):
        return True
    return not cell.strip("-–—?./:_… ") or cell == r"\N" or keyword(cell) in _GAPS
