"""The headers that job tables use.

`JOBS` has the fields by which a table is found. The patterns below it are for the other columns of
an order list. All patterns are searched in a header's `phrase_of`: lower-case words, no accents.
"""

import re

from jitpm_milp.files.tables.headers import Field, Vocabulary, phrase_of

_PRICE = (
    r"(weight|wt\b|cost|penalt|pen\b|rate|price|fee|charge|fine|factor|coef"
    r"|kosten|gewicht|straf|cout|poids|peso|custo)"
)
_EARLY = r"(earl[iy]|holding|storage|inventory|fruh|lager|avance|adelanto|anticip|antecip|adiant)"
_LATE = (
    r"(tard[iy]|\blate|delay|overdue|backorder|backlog|spat|verzug|retard|retraso|ritardo|atraso)"
)
"""A weight's header has a word for a price, and one for being early or late."""
_NO_WEIGHT = r"\b(kg|g|lbs?|tons?|tonnes?|total|weighted|sum)\b"
"""A mass or a total is no cost for a unit of time."""
# Beside completion times, 'Tardiness' is the outcome of an earlier plan and no weight.
_OUTCOME = (r"^(earl[iy]|tard[iy]|late)\w*$", r"^(complet|finish|end\b|start\b|c ?[ij]?$)")

_SETUP = (
    r"(set ?up|change ?over|make ?ready|rust|einricht|reglage|preparaci|preparaca|prep(aration)?\b"
    r"|attrezz|omstel|przezbroj|set (hours|hrs|time)|s per u\b)"
)
_TIME = (
    r"(\b(times?|durations?|hours?|hrs?|h|minutes?|mins?|minut\w+|seconds?|secs?|sek\w*|s|std|cycle"
    r"|takt|run|temps|tps|duree|tiempo|tempo|duracion|duracao|durata|heures?|horas?|ore|czas|te|sam"
    r"|smv)\b|runtime|zeit|dauer|stunden|tijd|время|时间|時間)"
)
"""Words for a set-up, and for a length of time."""
PIECE = (
    r"(?:units?|pieces?|pcs?|pce|parts?|items?|each|ea|stuck|stueck|stk|st|teile?|einheit|unites?"
    r"|unidad(?:es)?|unidades?|uds?|piezas?|pzas?|pecas?|pezz[oi]|pz|stuks?|szt\w*|шт\w*)"
)
PER = r"(?:per|pro|je|par|por|for|each|a|al|na)"
"""Words for a piece, and for 'per'."""
PER_PIECE = (
    rf"\b{PER} ?(?:(\d+(?: 000)*|1 ?k|hundred|thousand) ?{PIECE}?|{PIECE})\b"
    r"|\b(?:each|apiece)$"
    r"|\b(?:unit|piece|part|item) (?:\w+ )?(?:time|duration|hours|minutes)"
    r"(?! (?!min|sec|hour)\w{4})"
    r"|stue?ck ?zeit|einzelzeit|\bunitai?r\w+|stuktijd|jednostkow|^te\b|单件"
)
"""A time for one piece, or for as many as the first group says."""
PER_MEASURE = (
    r"\b(?:per|pro|je|par|por) (?!(?:order|job|task|auftrag|vorgang|machine|operation|op|period"
    r"|line|shift|day|week|hours?|h|min|minutes?|s|sec|duration|time|zeit)\b)(?:\d+ ?)*([^\W\d]+)"
)
"""A time for one of what the first group names, such as a kilogram, a pallet or a batch."""
_MEASURE = (
    r"(?:mm|cm|m|m2|m3|km|ft|feet|yds?|met(?:er|re)s?|g|kgs?|t|lbs?|tons?|tonnes?|l|lit(?:er|re)s?"
    r"|gal|sheets|bottles|cases|boxes|pallets)"
)
"""What is made by length, mass, volume or pack."""
RATE = (
    rf"(?:\b{PIECE}|\b(?:rate|speed|output|throughput|qty|quantity|leistung|cadence)"
    rf"|\b{_MEASURE}) {PER} "
    r"(?:h|hr|hour|min|minute|s|sec|second|day|std|stunde|tag|heure|hora|ora|shift|schicht)\b"
    r"|^[pu]ph$"
)
"""Pieces, or a measure such as kilograms, in a unit of time."""
RATE_MEASURE = rf"\b({_MEASURE}) {PER} "
"""The measure in the header of a rate."""
CYCLE = r"cycle|\btakt|zyklus|ciclo|\b(standard|std|norm) (time|min\w*)|vorgabezeit|^(sam|smv|ct)\b"
"""A time that is usually, but not always, for one piece."""
TOTAL = (
    r"\b(total\w*|overall|whole|totaal)\b|gesamt|auftragszeit|\b(per|pro|je) (order|job|auftrag)\b"
)
"""A time for the whole job."""
WITH_SETUP = (
    rf"\b(in[ck]l\w*|inc|with|plus|and|mit|und|avec|con|com) (de |the )?{_SETUP}"
    rf"|{_SETUP}\w* ((plus|and|und) \w|in[ck]l|compris)"
)
_WITHOUT_SETUP = rf"\b(ex[ck]l\w*|ex|without|ohne|sans|hors|sin|sem|senza) {_SETUP}"
"""A time that is said to include the set-up, and one that is said not to."""
_NO_WORK = (
    r"\b((?<!hh )(?<!h )mm(?! ss)|cm|maintenance|period|start|end|release|lead|queue|wait\w*"
    r"|move|transit)\b"
    r"|^length (in )?(m|km|ft|feet|in|inch\w*|yds?|met(er|re)s?)$"
    rf"|^(?!.*({WITH_SETUP}|{_WITHOUT_SETUP})).*\b{_SETUP}"
)
"""Lengths and times that are not the job's own work."""
_PLANNED = (
    r"est\b|estimat|plan|standard|required|machine|press|lab(o|ou)r|work|prod|run|op\b|soll"
    r"|maschinen|fertigungs|arbeits|usinage|fabrica|maquina|macchina"
)
"""Words that make a time likely to be the job's work."""
_NO_MONEY = rf"^(?!.*(cost|price|penalt|kosten|preis|\bdue\b|{_EARLY}|{_LATE}))"
"""Rules out a cost for a unit of time, and a due date, which name a time too."""
LEFT_OVER = (
    r"\b(remain\w*|left|open|outstanding|balance|to go|rest(e|ante?s?)?|offene?|verbleib\w+"
    r"|pendientes?|pendentes?|residu[oa]|rimanente|resterende?|pozosta\w+)\b"
    r"|\brest(zeit|menge|dauer|lauf|bearb|aufwand|stunden|tijd)|остат|оставш|剩余|残"
)
"""A time or a quantity that is still to be made."""
_ACTUAL = (
    r"(\b(actual|act|ist|reel(le)?|reale?|effettiv[oa]|werkelijke?)\b|tatsachl|rzeczywist"
    r"|факт|实际|実績)"
)
_NO_MOMENT = r"^(?!.*\b(qty|quantity|by|hours|minutes|duration|varian\w+|delay|percent)\b)"
"""A word for what has happened, and the words that make a header no moment."""
_DEADLINE = (
    r"(?<!to )(?<!until )(?<!before )dead ?line(?! (miss|met|status|slack|ok|type|flag))"
    r"|\bmust (be )?(ship|finish|end|complet|deliver|leave|done|ready)"
    r"|^(latest|last) (possible |allowed )?(finish|end|complet|ship|deliver|da(te|y)|due)|^latest$"
    r"|\b(not after|no later|not later|cut ?off|drop dead|hard due)|spatest(?!\w* (start|beginn))"
    r"|^frist|\b(date|fecha|data) limite|au plus tard|date butoir|termine ultimo|uiterste"
)
"""A date that must be met."""


def _priced(side: str) -> str:
    return f"{side}.*{_PRICE}|{_PRICE}.*{side}"


JOBS = Vocabulary(
    {
        "id": Field(
            "job id, job, job no, job number, job nr, job num, job code, job name, job index, "
            "order id, order no, order number, order nr, order, work order, work order no, "
            "work order number, wo, production order, task id, task, task name, task no, "
            "auftrag, auftragsnummer, auftrags nr, tache, commande, ordre, trabajo, tarea, pedido, "
            "orden, tarefa, lavoro, ordine, commessa, opdracht, zlecenie, zadanie, заказ, работа, "
            "задание, 工件, 作业, 订单, ジョブ, name, no, nr, number, j, i",
            doubtful="code, ref, reference, lot, batch, item, part, part no, part number, sku, "
            "product, article, label, operation, activity, index, idx",
            never=RATE,
        ),
        "processing_time": Field(
            "p, pt, p time, proc, proc time, process time, processing, processing duration, "
            "duration, dur, job duration, task duration, run time, running time, machining time, "
            "machine time, operation time, production time, execution time, exec time, job time, "
            "job length, bearbeitungszeit, bearbeitungsdauer, dauer, prozesszeit, laufzeit, durée, "
            "temps de traitement, temps d'exécution, temps opératoire, duración, "
            "tiempo de proceso, tiempo de procesamiento, duração, tempo de processamento, "
            "durata, tempo di lavorazione, duur, bewerkingstijd, czas wykonania, czas trwania, "
            "длительность, время обработки, 加工时间, 处理时间, 処理時間, 加工時間",
            doubtful="time, hours, hrs, minutes, mins, length, work, workload, effort, "
            "cycle time, service time, work time, burst time, zeit, stunden, temps, tiempo, tempo",
            ranked=[
                (rf"{_NO_MONEY}(?=.*{_TIME}).*({WITH_SETUP})", 3),
                (rf"{_NO_MONEY}(?=.*{_TIME}).*({TOTAL})", 2),
                (rf"{_NO_MONEY}(?=.*{_TIME})(?!.*({RATE})).*({PER_PIECE}|{PER_MEASURE})", 1),
                (rf"{_NO_MONEY}(?=.*{_TIME}).*({CYCLE}|{_WITHOUT_SETUP})", -1100),
                (rf"{_NO_MONEY}(?=.*{_TIME}).*\b({_PLANNED})", -1200),
                (rf"{_NO_MONEY}(?=.*{_TIME}).*\b(remaining|open|left|rest\w*)\b", -1300),
                (rf"{_NO_MONEY}.*({RATE})", -1500),
            ],
            never=_NO_WORK,
        ),
        "due_date": Field(
            "due, d, dd, d date, due by, due at, due on, date due, due date time, due day, "
            "job due date, termin, liefertermin, fällig, fälligkeit, fälligkeitsdatum, fällig am, "
            "échéance, date d'échéance, fecha de entrega, vencimiento, "
            "data de entrega, prazo, scadenza, data di consegna, leverdatum, срок, 交货期, 納期",
            doubtful="due time, delivery, delivery date, deliver by, promised, "
            "promised date, promise date, required by, required date, need by, needed by, "
            "need date, ship date, ship by, target date, finish by, lieferdatum, "
            "date de livraison, entrega, needed on, needed, required on, date needed, "
            "date required, requested date, request date, requested delivery, wanted by, "
            "requirement date, requirements date, basic finish date, complete by, bedarfstermin, "
            "bedarfsdatum, wunschtermin, endtermin, eckendtermin, délai, consegna, "
            "date de besoin",
            # A deadline is the due date only if nothing else is.
            ranked=[(r"\bdue (date|dt|by|on)\b", -1100), (_DEADLINE, -2000)],
            never=r"\b(release|(?<!must be )ready|start|order date|overdue|materials?)\b",
        ),
        "earliness_weight": Field(
            "alpha, α, alfa, ew, we, w e, e weight, e cost, e penalty, w early, w earliness",
            doubtful="a, earliness, early, h, holding, früh",
            pattern=_priced(_EARLY),
            never=_NO_WEIGHT,
            unless=_OUTCOME,
        ),
        "tardiness_weight": Field(
            "beta, β, tw, w t, t weight, t cost, t penalty, w late, w tardy, w tardiness",
            doubtful="b, ß, tardiness, lateness, tardy, late, spät, weight, w, penalty, "
            "penalty cost, gewicht, poids, peso",
            pattern=_priced(_LATE),
            never=_NO_WEIGHT,
            unless=_OUTCOME,
        ),
    },
    needs=[("processing_time", "due_date")],
    record="job",
    optional=[
        "quantity",
        "time_unit",
        "setup_time",
        "release_date",
        "deadline",
        "fixed_start",
        "family",
        "due_time",
        "status",
        "actual_start",
        "actual_end",
        "remaining_time",
        "completed_quantity",
        "remaining_quantity",
        "machine",
        "product",
    ],
    summed="processing_time",
)
"""A job table. Only the order of the preferences counts, and a name that is merely near has
-1000."""

SETTINGS = Vocabulary(
    {
        "period_length": Field(
            "period duration, working period, working time between maintenances, "
            "time between maintenances, maintenance interval"
        ),
        "maintenance_duration": Field("maintenance time, maintenance length"),
        "max_jobs_per_period": Field(
            "max jobs, maximum jobs per period, jobs per period, most jobs in a period, job limit"
        ),
        "start": Field("start date, start of period 1, plan start, schedule start"),
        "time_unit": Field("unit of time"),
    },
)
"""The labels under which a job table may hold what otherwise the flags give."""

COLUMNS = {
    "setup_time": (
        rf"^(?!.*({WITH_SETUP}|{_WITHOUT_SETUP}|cost|kosten|price|date|start|\bend\b|\bno\b"
        r"|group|grupp|famil|class|klasse|code|type|key|\bid\b|qty|scrap|count|crew|\bby\b"
        rf"|required$|needed$|flag|setups|overs\b)).*\b{_SETUP}|^tr\b"
    ),
    "release_date": (
        r"^(?!.*\b(by|(?<!start )no(?! earlier)|number|id|qty|quantity|stock|status|version"
        r"|capacity|ship\w*|dispatch|machine|units|pcs|percent|rate|labou?r|credit|^available hours"
        r")\b)(.*(\breleas|\bready\b|\barriv|availab|\bavail\b|not before"
        r"|earliest(?! (finish|end|deliver|ship|due|complet))|not? earlier|start after|can start"
        r"|freigabe|frue?h\w*st\w* (start|beginn|anfang)|verfue?gbar|material(eingang|termin)"
        r"|bereitstell|dispon[ia]b|au plus tot|liberac[ia]|rilascio|beschikbaar|mas temprano"
        r"|^materials? (date|eta|due|in|receipt|delivery|ab)\b)|r ?[ij]?( h| min)?$)"
    ),
    "deadline": _DEADLINE,
    "fixed_start": (
        r"^(fixed|pinned|locked|firm|frozen|fix(er)?|fester|fixierter) (start|beginn)"
        r"|^start\w* (fixed|pinned|locked|fix)|^must start (at|on)|^fixstart|^debut (fixe|impose)"
    ),
    "quantity": (
        rf"^(?!.*({RATE}|price|cost|\bbas(e|is)|uom|unit of|einheit))(.*(\bqty|quantit|menge"
        r"|cantidad|quantidade|\b(qte|qtd|qta|cant|pieces|pcs)\b|aantal|ilosc|anzahl|stue?ckzahl"
        r"|losgro|\b(lot|batch|order|run) ?size|\b(no|number) of (parts|units|items)"
        r"|taille d[eu] lot|количество|数量)"
        r"|(units|parts|stuck|stk|piezas|pezzi|count|amount)( ordered)?$)"
    ),
    "base_quantity": r"^base (qty|quantity)|^basismenge|^(time )?per$",
    "time_unit": (
        r"\b(units?|uom|um|u per m|un|unites?|unidade?|unita|ze|me|eh|eenheid)\b|einheit"
    ),
    "due_time": r"^(due time|time|time due|time of day|delivery time|uhrzeit|heure|hora)$",
    "status": (
        r"status|^(order |job )?(state|stage)$|zustand|statut|^etat|estado|^stato|situacao|"
        r"^(is |job |order )?(done|complete|completed|finished|closed|cancell?ed|deleted|active|"
        r"open|on hold|shipped|erledigt|storniert|fertig)$"
    ),
    "own_status": (
        r"^((job|order|work order|wo|production|prod|production order|operation|op|task|current) )?"
        r"(status|state|stage|progress)( (code|text|name|description))?$"
        r"|^(auftrags|fertigungs|vorgangs|bearbeitungs)?(status|zustand)$"
        r"|^(statut|etat|estado|estatus|stato|situacao|status|stan)"
        r"( (de |d |del |di |do |da )?(la |l )?(of|ord\w+|commande|pedido|commessa|zlecenia))?$"
        r"|^(статус|состояние|(订单)?状态|状態|ステータス)$"
    ),
    "actual_start": (
        rf"{_NO_MOMENT}(?=.*{_ACTUAL}).*(start|begin|debut|inicio|inizio|rozpocz|начал|开始|開始)"
        r"|^(date |time )?(started|begun)( (at|on|date|time))?$|^ist(start|beginn)|^begonnen am$"
    ),
    "actual_end": (
        rf"{_NO_MOMENT}(?=.*{_ACTUAL})"
        r".*(\b(end|ende|einde?|fin|fim|fine)\b|endtermin|finish|completion|zakoncz|koniec"
        r"|оконч|结束|完成|終了)"
        r"|^(ended|finished|completed|done) (at|on|date)$|^date (finished|completed)$"
        r"|^istende|^(beendet|erledigt) am$"
    ),
    "remaining_time": (
        rf"{_NO_MONEY}(?!.*(\bdays?\b|until|deadline|deliver|shelf|life|slack|{_SETUP}|{PER_PIECE}))"
        rf"(?=.*({_TIME}|\bwork\b|aufwand)).*({LEFT_OVER})"
    ),
    "machine": (
        r"^(?!.*(availab|utili[sz]|cost|rate|speed|load|efficien|hours|time))(.*"
        r"\b(machines?|resources?|work ?cent\w+|work ?station|workplace|equipment|asset|machina"
        r"|maquina|macchina|ressource|poste de|centro de|anlage|maszyna)\b"
        r"|.*(maschine|arbeitsplatz))"
        r"|^(prod\w* |assembly |filling |packing )?"
        r"(line|linie|ligne|linea|linha|press|cell|station|wc)( id| name| code)?$"
    ),
}
"""A pattern for each kind of column that an order list may have beside the fields of `JOBS`."""

NOT_ORDERED = (
    r"scrap|reject|defect|waste|ausschuss|rebut|on hand|\bstock\b|inventory|bestand|availab"
    r"|\b(per|pro|je|par|por) (?!order|job|auftrag)|\b(min|max)(imum)?\b"
)
"""A quantity of something other than the order, such as scrap, stock or a box's content."""
ALREADY_MADE = (
    r"complet|\b(done|made|produced|finished|shipped|delivered|good|yield)\b|gutmenge|ruckgemeld"
    r"|geliefert|gefertigt|istmenge|\b(fertige?|produzierte?|produite?s?|realisee?s?|fabriquee?s?"
    r"|producidas?|fabricadas?|produzidas?|prodott[ae]|gereed|wykonan\w+)\b|выполнен|完成|完了"
)
"""A quantity that is behind the order. It is never the only one of an open order."""
BATCH_SIZE = (
    rf"\b(batch|lot|los|chargen|{{0}}) ?(size|grosse|groesse|capacity)|taille d[eu] (lot|{{0}})"
    rf"|\b({PIECE}|qty|quantity|menge) {PER} {{0}}"
)
"""The pieces in one of what `format` is given, such as a batch or a pallet."""
THOUSANDS = r"\b(1 ?)?000 ?s?\b|\b(thousands?|tsd|tausend|kpcs)\b|\bk$"
"""A quantity that counts thousands."""

FAMILIES = (
    rf"{_SETUP}\w* ?(famil|group|grupp|class|klasse|code|type|key|id\b)|famil|famigl",
    r"^(product|material|item|part|article) (group|class|type|category)|(produkt|waren|material|"
    r"artikel)gruppe|^(groupe?|grupo|gruppo) (de |di )?(produ|prodo)",
    r"^(\w+ )?(colou?r|farbe|couleur|colore|cor|kleur|kolor|tool|tooling|die|mou?ld|werkzeug|outil"
    r"|outillage|moule|herramienta|molde|stampo|ferramenta)( no| nr| number| id| code| name)?$",
    rf"^(group|gruppe|{_SETUP})$",
)
"""Patterns for a column of families, from the best to the weakest."""

ORDER_NUMBER = (
    r"^((prod\w*|work|works|shop|sales|customer|cust|mfg|manufacturing|process|planned|purchase|job"
    r"|fertigungs|kunden|betriebs|no|n|num\w*|nr) (de |d |di |do )?)*"
    r"(order|ord|[fpsmw][oa]|of|\w*auftrags?|commande|ordre|orden|ordem|ordine|pedido|commessa)"
    r"( ?(no|nr|num|number|nummer|id|code|ref|de \w+|di \w+))?$"
)
"""A column of order numbers, which make good ids."""

PART_DONE = (
    r"^(balance|remaining|outstanding|rest)$|progress|fortschritt|avancement"
    rf"|^(percent |pct )?(complete|completed|done)$|{_TIME}.*\b(done|worked|spent|booked)\b"
    rf"|^{_ACTUAL} (hours|time|duration|work)"
)
"""Work that is done in part, in a form that is not read."""

_IGNORED = {
    r"predece|preced|depend|successor|^after$|vorganger": "precedence: jobs run in any order",
    r"clean|\bcip\b|tear ?down|wash|reinigung": "other times: add them to the processing times",
    r"cavit|kavitat|\bnest(er|s)\b|\b(oee|efficiency|nutzungsgrad)\b|^(time|rate|run) basis$": (
        "factors on the times: work them into the processing times"
    ),
    r"prio": "priorities: give them as tardiness_weight, higher for more urgent",
}
"""Columns that the model cannot honour, each with what its warning says."""


def says(pattern: str, header: str) -> bool:
    """Whether `header` fits one of this module's patterns."""
    return bool(re.search(pattern, phrase_of(header)))


def ignored_feature(header: str) -> str | None:
    """What a column seems to hold that would change the plan, if the model knew of it."""
    return next((text for pattern, text in _IGNORED.items() if says(pattern, header)), None)
