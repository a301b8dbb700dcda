"""The words in which an export says how far an order or a step has come."""

from floor2door.tables.words import key

MEANINGS = {
    "open": "Not begun: plan all of it",
    "running": "Being made",
    "done": "Made, but not yet delivered",
    "delivered": "Gone to the customer",
    "cancelled": "Cancelled",
    "held": "On hold: leave it out for now",
}
"""Each status, as a choice in a question."""
CLOSED = ("delivered", "cancelled", "held")
"""The statuses that take an order out of the plan."""
FINISHED = "finished"
"""The sense of a word such as "Complete": a step is done, but an order may be made or may be delivered."""

_WORDS = {
    "open": """new, planned, scheduled, released, confirmed, approved, accepted, pending, waiting, queued,
        created, entered, booked, ordered, firm, to do, not started, not done, not delivered, not shipped,
        unshipped, unfulfilled, backlog, sales order, offen, neu, geplant, eingeplant, freigegeben, bestätigt,
        angelegt, erfasst, nicht begonnen, nicht geliefert, ouvert, ouverte, nouveau, planifié, confirmé,
        confirmée, à faire, abierto, abierta, nuevo, pendiente, confirmado, planificado, aperto, aberto,
        pendente, nieuw, gepland, nowe, otwarte, новый, 未开始, 未着手""",
    "running": """wip, in progress, work in progress, in process, in production, started, in arbeit,
        in bearbeitung, in produktion, in fertigung, läuft, begonnen, en cours, en production, en curso,
        en proceso, en producción, in corso, in lavorazione, em andamento, em produção, in productie,
        w toku, в работе, 生产中, 进行中, 作業中""",
    "done": """made, produced, manufactured, packed, ready to ship, ready for dispatch, ready for delivery,
        ready for collection, awaiting dispatch, awaiting shipment, gefertigt, produziert, fertiggemeldet,
        versandbereit, versandfertig, fabriqué, prêt à expédier, fabricado, producido, prodotto, produzido,
        geproduceerd, 已完工""",
    "delivered": """shipped, dispatched, despatched, collected, picked up, fulfilled, fully delivered,
        fully shipped, in transit, out for delivery, geliefert, ausgeliefert, versendet, versandt,
        zugestellt, abgeholt, livré, livrée, expédié, expédiée, entregado, entregada, enviado, despachado,
        consegnato, spedito, entregue, geleverd, verzonden, dostarczone, wysłane, доставлен, отгружен,
        已发货, 已交付, 出荷済, 納品済""",
    "cancelled": """canceled, void, voided, withdrawn, storniert, storno, abgesagt, annulé, annulée,
        cancelado, cancelada, anulado, anulada, annullato, geannuleerd, anulowane, отменен, 已取消,
        キャンセル""",
    FINISHED: """complete, completed, closed, fertig, erledigt, abgeschlossen, beendet, terminé, terminée,
        clôturé, terminado, terminada, completado, finalizado, cerrado, completato, concluído, gereed,
        voltooid, zakończone, выполнен, 已完成, 完了""",
}
_SENSES = {key(word): sense for sense, words in _WORDS.items() for word in (sense, *words.split(","))}
_SENSES["held"] = "held"  # "On hold" is asked about, since some plants go on making such orders.


def sense_of(word: str) -> str | None:
    """A status, `FINISHED`, or None for a word that is not known."""
    return _SENSES.get(key(word))
