"""A quote as text, and as JSON."""

from typing import Any

from jitpm_milp.files.access import listed
from jitpm_milp.files.dates import date_text
from jitpm_milp.planning.quoting import Offer, Quote
from jitpm_milp.problem.answers.front import spread
from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.numbers import Number, show
from jitpm_milp.report.money import CostFormat
from jitpm_milp.report.text import text_table
from jitpm_milp.report.wording import counted, date_words, duration_words, printable

_MOST_OFFERS = 15
"""So many sooner offers are listed, which leaves the whole answer on one screen."""

_MOST_DELAYS = 3
"""So many delayed orders fit on an offer's line."""


def quote_text(quote: Quote) -> str:
    """The earliest harmless end, and a table of the sooner ones."""
    instance = quote.instance
    job = instance.jobs[-1]
    money = CostFormat.of(Result(instance, "heuristic", ()))
    times = sorted(set((job.machines or {}).values())) or [job.processing_time]
    lengths = (duration_words(instance, time) for time in (times[0], times[-1]))
    title = f"A new order of {' to '.join(dict.fromkeys(lengths))}"
    title += f" ({job.family})" * bool(job.family) + f", in point {quote.point} of {quote.source}"
    lines = [title + f" as of {date_words(instance, 0)}" * bool(instance.calendar) + ".", ""]
    if best := quote.earliest:
        lines.append(
            f"Earliest end that makes no order late or later: {_when(instance, best.end)}."
        )
        change = f"{money.text(abs(best.extra_cost))} {'more' if best.extra_cost > 0 else 'less'}"
        cost = f"The other orders then cost {change if best.extra_cost else 'the same'}."
        lines.append(f"It starts at {_when(instance, best.start)}{_place(best)}. {cost}")
    else:
        lines.append("With the jobs in their order, every end makes some order late or later.")
    lines += _due_date_lines(quote, money)
    if not quote.sooner:
        return _joined([*lines, "No sooner end was found, even at the cost of other orders."])
    shown = _chosen(quote)
    rows = [
        (
            _when(instance, offer.end),
            *filter(None, [offer.machine]),
            money.text(offer.extra_cost),
            str(len(offer.delays)),
            _delays(instance, offer),
        )
        for offer in shown
    ]
    machine = ["machine"] * bool(instance.machines)
    header = ("sooner end", *machine, "extra cost", "orders", "late or later, and by how much")
    lines += ["", *text_table(header, rows, left=(header[0], *machine, header[-1]))]
    if len(shown) < len(quote.sooner):
        lines += ["", f"{len(shown)} of {len(quote.sooner):,} sooner ends; --json gives all"]
    return _joined(lines)


def quote_to_dict(quote: Quote) -> dict[str, Any]:
    """`quote` in JSON's own types. Only the earliest offer has its schedule."""
    instance = quote.instance
    calendar = instance.calendar
    job = instance.jobs[-1]

    def times(start: Number, end: Number, machine: str | None) -> dict[str, Any]:
        entry = {"start": start, "end": end}
        dates = {f"{key}_date": date_text(calendar, t) for key, t in entry.items() if calendar}
        return entry | dates | ({"machine": machine} if machine else {})

    def entry(offer: Offer) -> dict[str, Any]:
        data = times(offer.start, offer.end, offer.machine) | {"extra_cost": offer.extra_cost}
        data |= {} if quote.due_date is None else {"in_time": offer.end <= quote.due_date}
        return data | {"delays": [delay._asdict() for delay in offer.delays]}

    earliest = quote.earliest and entry(quote.earliest)
    if earliest and quote.earliest:
        rows = quote.earliest.schedule
        earliest["schedule"] = [
            {"job": row.job} | times(row.start, row.end, row.machine) for row in rows
        ]
    clock = (
        {"start": calendar.start.isoformat(), "time_unit": calendar.time_unit} if calendar else {}
    )
    return {
        "source": quote.source,
        "point": quote.point,
        **clock,
        "job": job.id,
        "due_date": quote.due_date,
        "earliest": earliest,
        "sooner": [*map(entry, quote.sooner)],
    }


def _chosen(quote: Quote) -> list[Offer]:
    """An even choice of the sooner offers, with both ends and the cheapest that is in time."""
    ends = {offer.end for offer in spread(quote.sooner, _MOST_OFFERS)}
    in_time = _in_time(quote)
    return [offer for offer in quote.sooner if offer.end in ends or offer is in_time]


def _in_time(quote: Quote) -> Offer | None:
    """The least harmful offer that meets the due date."""
    offers = filter(None, [quote.earliest, *quote.sooner])
    due = quote.due_date
    return None if due is None else next((offer for offer in offers if offer.end <= due), None)


def _due_date_lines(quote: Quote, money: CostFormat) -> list[str]:
    if quote.due_date is None:
        return []
    due = f"The due date, {_when(quote.instance, quote.due_date)},"
    if (offer := _in_time(quote)) is None:
        return [f"{due} is met by no offer."]
    if not offer.delays:
        return [f"{due} can be met without harm."]
    harm = f"{counted(len(offer.delays), 'order')} late or later"
    return [f"{due} can be met for {money.text(offer.extra_cost)}, with {harm}."]


def _place(offer: Offer) -> str:
    jobs = offer.schedule.instance.jobs
    order = next(
        p.order for p in offer.schedule.by_machine if p.instance.machine_id == offer.machine
    )
    place = order.index(len(jobs) - 1)
    machine = f" on {offer.machine}" if offer.machine else ""
    return machine + (f", after {jobs[order[place - 1]].id}" if place else ", as the next job")


def _delays(instance: Instance, offer: Offer) -> str:
    """Each order with the lateness that the offer adds to it."""
    added = [
        f"{delay.job} ({duration_words(instance, min(delay.later_by, delay.late_by))})"
        for delay in offer.delays
    ]
    return listed(added, _MOST_DELAYS)


def _when(instance: Instance, time: Number) -> str:
    return date_words(instance, time) or show(time)


def _joined(lines: list[str]) -> str:
    return "\n".join(map(printable, lines)) + "\n"
