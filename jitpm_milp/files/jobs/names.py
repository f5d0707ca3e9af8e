"""The headers that job tables use."""

import re

from jitpm_milp.files.tables.headers import Field, Vocabulary, words_of

_PRICE = (
    r"(weight|wt\b|cost|penalt|pen\b|rate|price|fee|charge|fine|factor|coef"
    r"|kosten|gewicht|straf|cout|poids|peso|custo)"
)
_EARLY = r"(earl[iy]|holding|storage|inventory|fruh|lager|avance|adelanto|anticip|antecip|adiant)"
_LATE = (
    r"(tard[iy]|\blate|delay|overdue|backorder|backlog|spat|verzug|retard|retraso|ritardo|atraso)"
)
_NO_WEIGHT = r"\b(kg|g|lbs?|tons?|tonnes?|total|weighted|sum)\b"
# Beside completion times, 'Tardiness' is the outcome of an earlier plan and no weight.
_OUTCOME = (r"^(earl[iy]|tard[iy]|late)\w*$", r"^(complet|finish|end\b|start\b|c ?[ij]?$)")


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
            never=r"\b(mm|cm|maintenance|setup|set up|period|start|end|release)\b",
            summed=True,
        ),
        "due_date": Field(
            "due, d, dd, d date, due by, due at, due on, date due, due date time, due day, "
            "job due date, termin, liefertermin, fällig, fälligkeit, fälligkeitsdatum, fällig am, "
            "échéance, date d'échéance, fecha de entrega, fecha límite, vencimiento, "
            "data de entrega, prazo, scadenza, data di consegna, leverdatum, срок, 交货期, 納期",
            doubtful="deadline, due time, delivery, delivery date, deliver by, promised, "
            "promised date, promise date, required by, required date, need by, needed by, "
            "need date, ship date, ship by, target date, finish by, lieferdatum, frist, "
            "date limite, date de livraison, entrega",
            never=r"\b(release|ready|start|order date|overdue)\b",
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
)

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
    needs=[],
)

CLOCK_HEADERS = (
    "duetime",
    "time",
    "timedue",
    "timeofday",
    "deliverytime",
    "uhrzeit",
    "heure",
    "hora",
)

_IGNORED = {
    r"releas|ready|arriv|earliest|availab|not before|freigabe|^r ?[ij]?$": (
        "release dates: every job may start at time 0"
    ),
    r"set ?up|changeover|rust": "set-up times: add them to the processing times",
    r"predece|preced|depend|successor|^after$|vorganger": "precedence: jobs run in any order",
    r"deadline|latest": "hard deadlines: any job may end late, at its cost",
    r"^(machine|resource|work ?cent|maschine)(?!.*time)": "several machines: all jobs go on one",
    r"prio": "priorities: give them as tardiness_weight, higher for more urgent",
    r"quantity|qty|menge|pieces": "quantities: the processing time is that of the whole job",
    r"^(status|done|completed|cancell?ed)$": "statuses: every row is scheduled",
}


def ignored_feature(header: str) -> str | None:
    """What a column seems to hold that would change the plan, if the model knew of it."""
    words = " ".join(words_of(header[:100]))
    return next((text for pattern, text in _IGNORED.items() if re.search(pattern, words)), None)
