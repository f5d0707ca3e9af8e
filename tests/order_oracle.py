"""All schedules of given orders of jobs, unit by unit. Shares no code with jitpm."""

from itertools import permutations

from tests.shop_oracle import INITIAL, keeps_setup, setup_after, shop_horizon, unit_periods


def interleavings(order, loose):
    """Every order that has `order` as a subsequence, and the `loose` jobs anywhere."""
    every = permutations([*order, *loose])
    return [jobs for jobs in every if [job for job in jobs if job not in loose] == list(order)]


def outcomes(instance, order, price):
    """For each makespan of `order`, the least sum of `price(job, end)`, which is None if barred."""
    periods = unit_periods(instance, shop_horizon(instance))
    stops = [None, *(units[-1] + 1 for units in periods)]
    keeps = [
        keeps_setup(instance, stop, units[0]) for stop, units in zip(stops, periods, strict=False)
    ]
    limit, step = instance.max_jobs_per_period, instance.wait_step
    states = {(0, 0, instance.initial_job_count): 0}
    before = INITIAL
    for job in (instance.jobs[index] for index in order):
        ready = {}
        for (period, used, count), cost in states.items():
            is_kept = before is not INITIAL or keeps[0]
            for number in range(period, len(periods)):
                is_kept = is_kept and (number == period or keeps[number])
                first, jobs = (used, count) if number == period else (0, 0)
                first += setup_after(instance, before if is_kept else None, job)
                if not limit or jobs < limit:
                    key = number, first, jobs * bool(limit)
                    ready[key] = min(cost, ready.get(key, cost))
        states = {}
        for (number, first, jobs), cost in ready.items():
            units = periods[number]
            release = max(job.release_date, job.fixed_start or 0)
            places = range(first, len(units) - job.processing_time + 1)
            places = [at for at in places if units[at] >= release]
            for at in places if step else places[:1]:
                end = units[at + job.processing_time - 1] + 1
                is_allowed = at == places[0] or units[at] % step == instance.wait_offset
                is_allowed &= job.fixed_start in (None, units[at])
                is_allowed &= job.deadline is None or end <= job.deadline
                if is_allowed and (own := price(job, end)) is not None:
                    key = number, at + job.processing_time, jobs + 1
                    states[key] = min(cost + own, states.get(key, cost + own))
        before = job
    return [(periods[number][used - 1] + 1, cost) for (number, used, _), cost in states.items()]


def front_of_orders(instance, orders):
    """The front over these orders, as [(makespan, cost)]."""

    def cost(job, end):
        late = end - job.due_date
        return late * job.tardiness_weight if late > 0 else -late * job.earliness_weight

    front = []
    for pair in sorted(pair for order in orders for pair in outcomes(instance, order, cost)):
        if not front or pair[1] < front[-1][1]:
            front.append(pair)
    return front
