"""The words with which order lists say how far an order is."""

import re

from jitpm_milp.files.tables.headers import key_of, phrase_of

_WORDS = {
    "done": (
        "done, complete, completed, finished, closed, ended, produced, shipped, delivered, "
        "teco, technically completed, reported as finished, fertig, erledigt, abgeschlossen, "
        "beendet, fertiggemeldet, terminé, terminée, fini, finie, achevé, clôturé, terminado, "
        "terminada, completado, completada, finalizado, finalizada, hecho, cerrado, cerrada, "
        "concluído, concluída, completato, completata, finito, terminato, chiuso, gereed, "
        "klaar, voltooid, afgerond, zakończone, zakończony, wykonane, gotowe, выполнен, "
        "выполнено, завершен, завершено, готово, 完成, 已完成, 完了"
    ),
    "running": (
        "running, in progress, in process, in production, started, begun, ongoing, under way, "
        "processing, wip, work in progress, on machine, läuft, laufend, in Arbeit, "
        "in Bearbeitung, in Produktion, in Fertigung, begonnen, gestartet, en cours, démarré, "
        "commencé, en curso, en proceso, en progreso, en producción, iniciado, iniciada, "
        "em andamento, em curso, em produção, in corso, in lavorazione, avviato, bezig, "
        "in uitvoering, gestart, w toku, w trakcie, rozpoczęte, в работе, выполняется, 进行中, "
        "生产中, 加工中, 進行中, 作業中"
    ),
    "not started": (
        "not started, not yet started, unstarted, not begun, to do, new, waiting, queued, "
        "in queue, pending, nicht begonnen, nicht gestartet, noch nicht begonnen, neu, "
        "wartend, non commencé, non commencée, pas commencé, non démarré, à faire, "
        "en attente, no iniciado, no iniciada, sin empezar, sin iniciar, pendiente, "
        "não iniciado, não iniciada, pendente, non iniziato, non avviato, da fare, in attesa, "
        "niet gestart, niet begonnen, nierozpoczęte, nowe, не начат, не начато, 未开始, 未着手"
    ),
    "open": (
        "open, released, planned, scheduled, firm planned, created, not done, not finished, "
        "unfinished, incomplete, partial, partially completed, offen, frei, freigegeben, "
        "geplant, eröffnet, ouvert, ouverte, planifié, lancé, abierto, abierta, planificado, "
        "liberado, aberto, aberta, planejado, aperto, pianificato, rilasciato, gepland, "
        "vrijgegeven, otwarte, zaplanowane, открыт, запланирован, 未完成, 未完了"
    ),
    "cancelled": (
        "cancelled, canceled, deleted, void, voided, withdrawn, storniert, storno, gelöscht, "
        "annulé, annulée, cancelado, cancelada, anulado, anulada, annullato, annullata, "
        "geannuleerd, anulowane, anulowany, отменен, отменено, 取消, 已取消, キャンセル, 中止"
    ),
}
"""The spellings of each status. Case, spacing and accents make no difference."""

_HELD = (
    "on hold, hold, held, paused, suspended, stopped, interrupted, blocked, gesperrt, pausiert, "
    "angehalten, gestoppt, unterbrochen, en pause, suspendu, bloqué, interrompu, en pausa, "
    "suspendido, bloqueado, detenido, sospeso, bloccato, onderbroken, geblokkeerd, wstrzymane"
)
"""An order with one of these is not on the machine. They leave open whether it may be planned."""

_HELD_KEYS = {*map(key_of, _HELD.split(","))}
_STATUS_BY_KEY = {
    key_of(word): status for status, words in _WORDS.items() for word in words.split(",")
}


def status_of(text: str) -> str | None:
    """The status that `text` spells, perhaps after a code as in '30 - Finished'."""
    return _STATUS_BY_KEY.get(_key(text))


def is_held(text: str) -> bool:
    """Whether `text` says that work on an order has been stopped."""
    return _key(text) in _HELD_KEYS


def _key(text: str) -> str:
    return key_of(re.sub(r"^(\d+|is|job|order) ", "", phrase_of(text)))
