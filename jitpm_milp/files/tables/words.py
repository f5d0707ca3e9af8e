"""What the headers and labels of a sheet mean, word by word.

A text is understood only if each of its words is, so 'Handover start' is never taken for 'Start'.
"""

import re
from functools import lru_cache

from jitpm_milp.files.tables.headers import key_of, phrase_of
from jitpm_milp.files.tables.sheet import Cell, cell_text
from jitpm_milp.files.tables.units import UNIT_WORDS

UNKNOWN = "?"
"""The meaning of any other word."""

_MEANINGS = {
    "from": "from start starting begin beginning first opens opening von beginn anfang ab debut "
    "inicio inizio desde dal dalle van od poczatek",
    "to": "to end ending until till last finish through thru stop closes closing bis ende fin fine "
    "fim hasta ate alle tot eind einde koniec",
    "day": "day days weekday date when dow tag tage wochentag dayofweek datum jour jours dia dias "
    "fecha data giorno giorni dag dagen dzien dni",
    "time": "time datetime timestamp zeit zeiten uhr horaire horario orario temps tiempo tempo "
    "tijd czas heure hora ora godzina",
    "length": "duration length dauer duree duracion durata duur",
    "shift": "shift early late night morning afternoon evening am pm schicht fruh spat nacht "
    "poste equipe matin nuit turno ploeg zmiana",
    "work": "work working worked open operating operation production available business "
    "arbeit betrieb geoffnet ouvre ouvert travail travaille laborable lavorativo werk roboczy",
    "closed": "closed closure off holiday shutdown rest frei geschlossen feiertag ferien ferme "
    "public bank ferie festivo cerrado chiuso gesloten wolne",
    "break": "break lunch meal pause mittag pausa descanso pauze przerwa",
    "maintenance": "maintenance maint downtime wartung instandhaltung mantenimiento manutenzione "
    "onderhoud outage service cleaning reinigung",
    UNKNOWN: "weekend wochenende",  # which would pass for compounds
    "season": "week woche odd even summer sommer winter",
    "active": "active enabled use used confirmed aktiv actif activo attivo",
    "void": "inactive disabled cancelled canceled deleted inaktiv storniert",
    "not": "not non kein nicht",
    "kind": "type kind category status state typ art tipo",
    "name": "name pattern label title id no nr number code bezeichnung nom nombre nome",
    "note": "note comment remark reason description why task event grund bemerkung kommentar "
    "beschreibung anlass motif commentaire motivo opmerking uwagi",
    "setup": "setup set up changeover change over switch transition rust ruest wechsel reglage "
    "changement cambio preparacion omstel przezbrojenia family group grp",
    "cost": "cost price penalty eur euro usd gbp chf kosten preis cout costo coste custo koszt "
    "scrap waste kg ausschuss",
    "": "is of the in at on per for planned scheduled normal regular local total hh mm ss st nd rd "
    "th yyyy dd de du del di la net gross est estimated machine plant",
}
"""Words by their meaning, without accents. The last ones mean nothing."""
_ALONE = {"de": "from", "du": "from", "da": "from", "a": "to", "à": "to", "au": "to", "do": "to"}
"""Words that mean this only as a whole header."""
_WORDS = dict.fromkeys(UNIT_WORDS, "length") | {
    word: meaning for meaning, words in _MEANINGS.items() for word in words.split()
}
_PARTS = re.compile("|".join(sorted((w for w in _WORDS if len(w) > 2), key=len, reverse=True)))
"""What plurals and compounds like 'Schichtbeginn' are made of. Shorter words turn up by chance."""
_OF_THE_WEEK = re.compile(r"\b(of (the )?week|de la sema\w+)")
"""What follows 'day' and adds nothing."""
_YES = re.compile("yes|y|true|1|x|on|ja|j|oui|si|sim|tak|да|是|はい|wahr|vrai|[✓✔☑]")
_NO = re.compile("no|n|false|0|off|nein|non|nee|nao|nie|нет|否|いいえ|falsch|faux|[-–✗✘☐]")
"""Yes and no, as people and spreadsheets write them."""


@lru_cache(4096)
def meanings(text: str) -> frozenset[str]:
    """The meanings of the words in `text`. Numbers, as in 'Shift 2', have none."""
    if key_of(text) in _ALONE:
        return frozenset([_ALONE[key_of(text)]])
    found = set()
    for word in re.findall(r"[^\W\d]+", _OF_THE_WEEK.sub("", phrase_of(text))):
        parts = [word] if word in _WORDS else _PARTS.findall(word)
        is_known = word in _WORDS or (parts and _PARTS.sub("", word) in ("", "s", "n", "e"))
        found |= {_WORDS[part] for part in parts} if is_known else {UNKNOWN}
    return frozenset(found - {""})


def truth_of(cell: Cell) -> bool | None:
    """Whether a cell says yes or no; None if it says neither."""
    word = key_of(cell_text(cell)) or cell_text(cell)
    return True if _YES.fullmatch(word) else False if _NO.fullmatch(word) else None
