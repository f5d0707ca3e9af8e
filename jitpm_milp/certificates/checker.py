"""Checks all that a result of jitpm claims:  python verify.py result.json certificate.json

The exit status is 0 if every claim is true. Otherwise it is 1, and the claims are named. Only the
standard library is used. All arithmetic is exact, with `inf` for "impossible". The certificate is
not trusted: a wrong one can only make the check fail. The manual's page on certificates gives the
format, and proves the lemmas that are cited here. Periods count from 0 here, and from 1 in files.
"""

import json
import sys
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate, compress, pairwise
from math import ceil, floor, inf, lcm
from typing import Any, NamedTuple

# Past these limits on a file, and on the arcs, labels or states of a period, the check is refused.
MOST_BYTES, MOST_ENTRIES = 200_000_000, 5_000_000
# What the machine can be set up for, beside "family NAME" for each family.
FRESH, INITIAL, NO_FAMILY = "fresh", "initial", "no family"
# The keys of an instance and of a job. Those before "jobs" and before "id" change no schedule.
RULE_KEYS = """shifts closed maintenance period_length maintenance_duration max_jobs_per_period
jobs_may_pause wait_step wait_offset setup_times first_setup_times setups_carry_over initial_family
initial_setup_left initial_job_count"""
KEYS = "format_version name start time_unit holidays currency machine_rate closed_orders jobs"
JOB_KEYS = """details status actual_start actual_end remaining_time full_time full_times id family
machines processing_time due_date earliness_weight tardiness_weight release_date deadline
fixed_start"""
# A claim, as a time, a cost and a name: no schedule that ends by that time costs less.
Floor = tuple[float, float, str]
# In the graph of a period: a load, the set-up, the jobs so far, and whether the next one waits.
Vertex = tuple[int, str, int, bool]
# The arcs from each vertex, by rising load: a job or else -1, its cost, and the next vertex.
Graph = dict[Vertex, list[tuple[int, int, Vertex]]]
VERIFIED, NOT_PROVEN = "Verified: all that the result claims is true.", "not proven: "


def need(condition: object, fault: str) -> None:
    if not condition:  # a claim is false, or a file cannot be checked
        raise AssertionError(fault)


def exact(number: Any) -> Fraction:
    """A number of a JSON file. A decimal means just what it prints as, and text is like "1/3"."""
    need(not isinstance(number, str) or "e" not in number.lower(), "text is not a number")
    return Fraction(str(number))


def whole(number: Any, unit: Fraction | int = 1, least: float = -inf) -> int:
    """How many of `unit` make `number`."""
    count = exact(number) / unit
    need(count.denominator == 1 and count >= least, f"{number} is too small, or off the unit")
    return int(count)


def prints_as(value: Fraction, figure: Any) -> bool:
    """Whether a result would give `value` as `figure`: exactly, or as the nearest float."""
    return value == exact(figure) or (type(figure) is float and float(value) == figure)


# 1. The instance, in whole ticks of time and of cost ----------------------------------------------
def check_keys(entry: dict[str, Any], known: str) -> None:
    """Any other key could be a rule, and a name that is not text could be read in two ways."""
    unknown = sorted(set(entry) - set(known.split()))
    need(not unknown, f"this checker does not know {unknown[:9]} in that place")
    for key in entry.keys() & {"id", "family", "initial_family"}:
        need(type(entry[key]) is str and entry[key].strip(), f"{key} must be text, and not blank")


class CheckedJob:
    def __init__(self, job: Any, time: Any, problem: "Problem") -> None:
        tick, weight = problem.tick, problem.cost_tick / problem.tick
        self.length = whole(time, tick, 1)
        self.due = whole(job["due_date"], tick)
        self.alpha = whole(job.get("earliness_weight", 1), weight)
        self.beta = whole(job.get("tardiness_weight", 1), weight, 0)
        release = max(0, exact(job.get("release_date", 0)), exact(job.get("fixed_start", 0)))
        self.release = whole(release, tick)
        self.fixed_start = exact(job["fixed_start"]) / tick if "fixed_start" in job else None
        self.deadline = floor(exact(job["deadline"]) / tick) if "deadline" in job else inf
        self.family = problem.families.get(job.get("family"), NO_FAMILY)

    def cost(self, end: int) -> int:
        return self.beta * (end - self.due) if end > self.due else self.alpha * (self.due - end)


class Period(NamedTuple):
    """Stretches of working time. A *load* is the working time since the period's start."""

    machine: "CheckedMachine"
    keeps_setup: bool  # whether it starts with the set-up that the machine had before
    limit: int  # on its number of jobs
    starts: list[int]  # of the stretches
    loads: list[int]  # at the start of each stretch, and at the end of the last

    def end_at(self, load: int) -> int:
        """The moment at which `load`, from 1, has been worked."""
        stretch = bisect_left(self.loads, load) - 1
        return self.starts[stretch] + load - self.loads[stretch]

    def start_at(self, load: int) -> int:
        return self.end_at(load + 1) - 1

    def load_at(self, time: int) -> int:
        stretch = max(1, bisect_left(self.starts, time)) - 1
        since = max(0, time - self.starts[stretch])
        return min(self.loads[stretch + 1], self.loads[stretch] + since)


class Problem:
    def __init__(self, data: dict[str, Any], tick: Fraction, cost_tick: Fraction) -> None:
        check_keys(data, f"{KEYS} machines {RULE_KEYS}")
        need(tick > 0 and cost_tick > 0, "the units must be above 0")
        self.data, self.tick, self.cost_tick = data, tick, cost_tick
        self.index = {job["id"]: number for number, job in enumerate(data["jobs"])}
        need(len(self.index) == len(data["jobs"]) > 0, "there must be jobs, with different ids")
        listed = data.get("machines", [{}])  # by default there is one, whose id is None
        # A table of only zeros names no family, and a family that is not named has no set-ups.
        named: set[str] = set()
        for owner in (data, *listed):
            times, first = owner.get("setup_times", {}), owner.get("first_setup_times", {})
            named.update(first if any(map(exact, first.values())) else ())
            if any(exact(time) for row in times.values() for time in row.values()):
                named.update(times, *times.values())
        self.families = {b: f"family {b}" for b in named & {j.get("family") for j in data["jobs"]}}
        jobs: dict[Any, dict[int, CheckedJob]] = {own.get("id"): {} for own in listed}
        need(len(jobs) == len(listed), "the machines must have different ids")
        for number, job in enumerate(data["jobs"]):
            check_keys(job, JOB_KEYS)
            times = job.get("machines", dict.fromkeys(jobs, job.get("processing_time")))
            need(times and not {"machines", "processing_time"} <= {*job}, "a job needs one time")
            for name, time in times.items():
                jobs[name][number] = CheckedJob(job, time, self)
        self.machines = {m.get("id"): CheckedMachine(m, jobs[m.get("id")], self) for m in listed}


class CheckedMachine:
    """One machine's rules, and by their number the `jobs` that can run on it."""

    def __init__(self, own: Any, jobs: dict[int, CheckedJob], problem: Problem) -> None:
        check_keys(own, f"id {RULE_KEYS}")
        need(None not in own.values(), "a machine's rule cannot be null")
        self.data = data = problem.data | own
        self.jobs, tick, families = jobs, problem.tick, problem.families
        self.step = whole(data["wait_step"], tick, 1) if "wait_step" in data else 0
        self.offset = whole(data.get("wait_offset", 0), tick)
        self.spans: list[tuple[str, int, int, int]] = []  # the kind, from, to, and every or else 0
        for kind in ("shifts", "closed", "maintenance"):
            owners = [data] if kind == "shifts" else [problem.data, own]
            for span in (span for owner in owners for span in owner.get(kind, [])):
                check_keys(span, "from to every")
                start = whole(span["from"], tick)
                every = whole(span["every"], tick, 1) if "every" in span else 0
                self.spans.append((kind, start, whole(span["to"], tick, start), every))
        if "period_length" in data or "maintenance_duration" in data:
            length = whole(data["period_length"], tick, 1)
            cycle = length + whole(data["maintenance_duration"], tick, 0)
            self.spans.append(("maintenance", length, cycle, cycle))
        times, first = data.get("setup_times", {}), data.get("first_setup_times", {})
        initial = data.get("initial_family")
        rows = {name: times.get(family, {}) for family, name in families.items()}
        rows |= {FRESH: first, NO_FAMILY: {}, INITIAL: times.get(initial, {}) if initial else first}
        if (left := data.get("initial_setup_left")) is not None:
            changes = times.get(initial, {}) | {initial: 0}
            rows[INITIAL] = {b: exact(left) + exact(changes.get(b, 0)) for b in families}
        self.setups = {  # [what the machine is set up for][family of the next job]: the time
            name: {NO_FAMILY: 0} | {families[b]: whole(row.get(b, 0), tick, 0) for b in families}
            for name, row in rows.items()
        }
        tables = self.setups.values()
        self.most_work = sum(j.length + max(t[j.family] for t in tables) for j in jobs.values())

    def periods(self, until: int) -> list[Period]:
        """The periods from time 0, cut off at the time `until`."""
        count = sum((until + b - a) // c for _, a, b, c in self.spans if c)
        need(count < MOST_ENTRIES // 10, "the calendar is too long to check")
        # By moment: the change in the spans under way, by kind, and the maintenances that begin.
        events: dict[int, Counter[str]] = defaultdict(Counter)
        for kind, start, end, every in self.spans:
            for shift in range(end % every - end, until - start, every) if every else [0]:
                events[max(0, start + shift)][kind] += 1
                events[max(0, end + shift)][kind] -= 1
                events[max(0, start + shift)]["stops"] += kind == "maintenance" and end + shift > 0
        may_pause = {False: False, True: True}[self.data.get("jobs_may_pause", False)]
        mode = ["never", "breaks", "always"].index(self.data.get("setups_carry_over", "never"))
        earlier = whole(self.data.get("initial_job_count", 0), least=0)
        limit = whole(self.data.get("max_jobs_per_period", len(self.jobs) + earlier + 1), least=1)
        periods: list[Period] = []
        now = Counter(shifts=int("shifts" not in self.data))
        last_end = last_stops = 0
        for start, end in pairwise(sorted({0, until, *(time for time in events if time < until)})):
            now.update(events[start])
            if now["shifts"] and not now["closed"] and not now["maintenance"]:
                if not periods or now["stops"] > last_stops or (start > last_end and not may_pause):
                    keeps = mode == 2 or (now["stops"] == last_stops and (mode == 1 or not periods))
                    periods.append(Period(self, keeps, limit - earlier * (not periods), [], [0]))
                periods[-1].starts.append(start)
                periods[-1].loads.append(periods[-1].loads[-1] + end - start)
                last_end, last_stops = end, now["stops"]
        return periods

    def horizon(self) -> int:
        """Lemma 1: its part of any schedule is matched or beaten by one that ends by this time."""
        cycle = lcm(*(every for *_, every in self.spans if every))
        dates = [end + 1 for _, _, end, every in self.spans if not every]
        dates += [int(min(job.due, job.deadline)) for job in self.jobs.values() if job.alpha > 0]
        settled = max([0, *dates, *(job.release for job in self.jobs.values())]) + cycle
        periods = self.periods(settled + cycle + 1)
        if periods and periods[-1].starts[0] > settled:
            return settled + (3 * len(self.jobs) + 1) * cycle
        work = sum(last.load_at(settled + cycle) - last.load_at(settled) for last in periods[-1:])
        return settled + (work and lcm(cycle, self.step or 1) + cycle * -(-self.most_work // work))


# 2. The schedules of the result -------------------------------------------------------------------
def check_point(problem: Problem, periods: Any, point: Any, owner: str) -> tuple[int, int]:
    """The makespan and the cost of a point, if its schedule keeps every rule and is as stated."""
    order = [problem.index.get(row["job"], -1) for row in point["schedule"]]
    need(sorted(order) == list(problem.index.values()), f"{owner} must hold each job once")
    states = dict.fromkeys(periods, (INITIAL, 0, 0, 0))  # of each machine, after its jobs so far
    makespan = cost = 0
    for row, number in zip(point["schedule"], order, strict=True):
        machine: Any = problem.machines.get(at := row.get("machine"))
        name = f"{owner}: job {row['job']!r}" + ("" if at is None else f" on machine {at!r}")
        need(machine and number in machine.jobs, f"{name} needs a machine that it can use")
        job, own = machine.jobs[number], periods[machine]
        setup, begun, load, count = states[machine]
        need(max(1, begun) <= whole(row["period"]) <= len(own), f"{name} has a wrong period")
        for period in own[begun : whole(row["period"])]:
            setup = setup if period.keeps_setup else FRESH
            begun, load, count = begun + 1, 0, 0
        need((count := count + 1) <= period.limit, f"{name} is one too many for its period")
        ready = load + machine.setups[setup][job.family]
        first = max(ready, period.load_at(job.release))
        need(first < period.loads[-1], f"{name} does not fit in its period")
        start = period.start_at(first)
        if machine.step and not prints_as(start * problem.tick, row["start"]):
            steps = round((exact(row["start"]) / problem.tick - machine.offset) / machine.step)
            start = max(start, machine.offset + steps * machine.step)
            first = period.load_at(start)
        need(first + job.length <= period.loads[-1], f"{name} does not fit in its period")
        end = period.end_at(first + job.length)
        need(period.start_at(first) == start, f"{name} starts outside working time")
        need(job.fixed_start in (None, start), f"{name} misses its fixed start")
        need(end <= job.deadline, f"{name} misses its deadline")
        times = {"start": start, "end": end}
        if ready > load:
            times["setup_time"] = ready - load
            times |= {"setup_start": period.start_at(load), "setup_end": period.end_at(ready)}
        load = first + job.length
        edges = [(period.end_at(w), period.start_at(w)) for w in period.loads if first < w < load]
        pauses = [moment for a, b in edges if a < b for moment in (a, b)]
        check_times(problem, row, times, pauses, f"{name} cannot run at the times given")
        cost += job.cost(end)
        makespan = max(makespan, end)
        states[machine] = job.family, begun, load, count
    need(prints_as(makespan * problem.tick, point["makespan"]), f"{owner} has a wrong makespan")
    need(prints_as(cost * problem.cost_tick, point["cost"]), f"{owner} has a wrong cost")
    return makespan, cost


def check_times(problem: Problem, row: Any, times: Any, pauses: list[int], fault: str) -> None:
    for key in ("start", "end"):
        if date := row.get(f"{key}_date"):  # on the wall clock, whatever its time zone
            zero = datetime.fromisoformat(problem.data["start"]).replace(tzinfo=None)
            unit = timedelta(**{problem.data["time_unit"]: 1}) // timedelta.resolution
            since = round(exact(row[key]) * unit) * timedelta.resolution
            need(datetime.fromisoformat(date).replace(tzinfo=None) == zero + since, fault)
    keys = [key for key in ("start", "end", "setup_time", "setup_start", "setup_end") if key in row]
    paused = [pause[key] for pause in row.get("pauses", []) for key in ("from", "to")]
    need(keys == list(times) and len(paused) == len(pauses), fault)
    true = [time * problem.tick for time in (*times.values(), *pauses)]
    need(all(map(prints_as, true, [*map(row.get, keys), *paused])), fault)


# 3. What the result claims of all other schedules -------------------------------------------------
def claims_of(problem: Problem, result: Any) -> list[Floor]:
    """Check the schedules and the derived figures of `result`, and list what is left to prove."""
    need(whole(result["format_version"]) <= 3, "the result is from a later release")
    given, status = result["points"], result["status"]
    until = 2 * max([0, *(ceil(exact(point["makespan"]) / problem.tick) for point in given)])
    periods = {machine: machine.periods(until) for machine in problem.machines.values()}
    points = [check_point(problem, periods, p, f"point {n}") for n, p in enumerate(given, 1)]
    pairs = list(zip(given, points, strict=True))
    units = {"makespan": problem.tick, "cost": problem.cost_tick}
    known = {(key, p[key]): n for p, pair in pairs for key, n in zip(units, pair, strict=True)}

    def ticks(figure: Any, key: str) -> Fraction:
        """A makespan or cost as the whole ticks that print so, a point's if there is one."""
        unit = units[key]
        nearest = known.get((key, figure), round(exact(figure) / unit))
        return Fraction(nearest) if prints_as(nearest * unit, figure) else exact(figure) / unit

    limit = inf if (end := result.get("max_makespan")) is None else floor(ticks(end, "makespan"))

    def staircase(steps: list[Any], name: str) -> list[Floor]:
        """Every schedule is matched or beaten by one of `steps`."""
        ends = [*(min(limit, ceil(makespan) - 1) for makespan, _ in sorted(steps)), limit]
        levels = accumulate((ceil(cost) for _, cost in sorted(steps)), min, initial=inf)
        return [(end, level, name) for end, level in zip(ends, levels, strict=True)]

    need(all(a < c and b > d for (a, b), (c, d) in pairwise(points)), "the points are no front")
    need(all(makespan <= limit for makespan, _ in points), "a point ends after max_makespan")
    is_whole = status == ("complete" if points else "infeasible")
    need(is_whole or status in ("partial", "heuristic"), f"the status cannot be {status}")
    claims = staircase(points, f"the status {status}") if is_whole else []
    for number, (point, (makespan, cost)) in enumerate(pairs, 1):
        low = -inf
        if point.get("lower_bound") is not None:
            low = ceil(ticks(point["lower_bound"], "cost"))
            claims.append((makespan, low, f"the lower_bound of point {number}"))
        if point.get("proven"):
            low = cost
            name = f"that point {number} is on the front"
            claims += [(makespan, cost, name), (makespan - 1, cost + 1, name)]
        for figure in (point.get("gap"), result.get("worst_gap")):
            need(is_within(figure, cost, low), f"the gap of point {number} is larger than stated")
    steps: Any = [[ticks(s[k], k) for k in units] for s in result.get("bounds") or given * is_whole]
    for since, low in steps or [[0, -inf]]:  # without steps, nothing is bounded
        best = points[n - 1][1] if (n := bisect_left(points, (since, inf))) else inf
        need(is_within(result.get("front_gap"), best, low), "front_gap is larger than stated")
    if (ratio := result.get("guaranteed_hypervolume_ratio")) is not None:
        right, top = (Fraction(float(figure)) for figure in result["corner"])
        corner = right / problem.tick, top / problem.cost_tick
        ours, most = area(points, *corner), area(steps, *corner)
        need(most and exact(ratio) <= ours / most, "guaranteed_hypervolume_ratio is too high")
    return claims + (staircase(steps, "the staircase of bounds") if steps else [])


def is_within(gap: Any, cost: Any, low: Any) -> bool:
    """Whether a `gap`, if one is stated, covers `cost` over `low`. It was worked out in floats."""
    size = max(abs(cost), abs(low))
    return gap is None or (size < inf and cost - low <= (exact(gap) + Fraction(1, 10**15)) * size)


def area(points: list[Any], right: Fraction, top: Fraction) -> Fraction:
    """The hypervolume of (makespan, cost) `points` up to the corner (`right`, `top`)."""
    total = Fraction(0)
    for makespan, cost in sorted(points):
        total += max(0, right - makespan) * max(0, top - cost)
        top = min(top, cost)
    return total


# 4. The proof -------------------------------------------------------------------------------------
def graph_of(period: Period) -> Graph:
    """Every way to fill `period` is a path from the load 0. A path may also repeat a job."""
    machine, room = period.machine, period.loads[-1]
    jobs, step = machine.jobs.values(), machine.step
    if not step and not any(job.release for job in jobs):  # the machine never stands idle
        room = min(room, machine.most_work)
    is_counted = sum(sorted(job.length for job in jobs)[: period.limit + 1]) <= room
    is_counted &= period.limit < len(jobs)
    releases = {number: period.load_at(job.release) for number, job in machine.jobs.items()}
    graph: Graph = {}
    unseen = {(0, setup, 0, False) for setup in (machine.setups if period.keeps_setup else [FRESH])}
    while unseen:
        load, setup, count, is_waiting = vertex = unseen.pop()
        arcs = graph[vertex] = []
        need(len(graph) * len(jobs) < MOST_ENTRIES, "a period has too many times to check")
        times = {} if count >= period.limit else {setup: 0} if is_waiting else machine.setups[setup]
        for number, job in machine.jobs.items():
            start = max(load + times.get(job.family, room), releases[number])
            if start + job.length <= room and not (is_waiting and start > load):
                end = period.end_at(start + job.length)
                if end <= job.deadline and job.fixed_start in (None, period.start_at(start)):
                    after = (start + job.length, job.family, count + is_counted, False)
                    arcs.append((number, job.cost(end), after))
        for family in {job.family for job in jobs} & set(times) if step else ():
            later = load + times[family] + 1
            while later < room and (early := (machine.offset - period.start_at(later)) % step):
                later = period.load_at(period.start_at(later) + early)
            arcs += [(-1, 0, (later, family, count, True))] if later < room else []
        unseen.update(after for _, _, after in arcs if after not in graph)
    return dict(sorted(graph.items()))


def paths_under(
    limit: int, graph: Graph, scale: int, prices: list[Any], starts: dict[str, int], ends: Any
) -> Iterator[tuple[int, int, str, str]]:
    """Lemma 3: the value, the jobs as bits, the entry and the exit of paths without repeats.

    The value adds `starts[entry]`, `scale` times the cost, `prices[job]` and `ends[last vertex]`.
    """
    # By vertex: the least value of a rest that has no job twice in a row, that rest's first job,
    # and the least value with any other first job.
    rests: dict[Vertex, tuple[Any, int, Any]] = {}
    moves = defaultdict(list)
    for vertex in reversed(graph):
        ways = [(ends.get(vertex, inf), -1)]
        for job, cost, after in graph[vertex]:
            best, first, second = rests[after]
            if job < 0:
                ways += [(best, first), (second, -1)]
                moves[vertex].append((best, 0, 0, after))
            elif (value := scale * cost + prices[job]) < inf:
                ways.append((value + (second if first == job else best), job))
                moves[vertex].append((ways[-1][0], 1 << job, value, after))
        best, first = min(ways)
        rests[vertex] = best, first, min(value for value, job in ways if job != first or job < 0)
    count = 0
    for entry, start in starts.items():
        labels = defaultdict(dict, {(0, entry, 0, False): {0: start}})  # [vertex][jobs]: value
        for vertex in filter(labels.get, graph):
            here = sorted((value, jobs) for jobs, value in labels.pop(vertex).items())
            need((count := count + len(here)) < 4 * MOST_ENTRIES, "there are too many labels")
            for value, jobs in here[: bisect_left(here, (limit - ends.get(vertex, inf),))]:
                yield value + ends[vertex], jobs, entry, vertex[1]
            for least, bit, added, after in moves[vertex]:
                for value, jobs in here[: bisect_left(here, (limit - least,))]:
                    if not jobs & bit and value + added < labels[after].get(jobs | bit, inf):
                        labels[after][jobs | bit] = value + added


def can_combine(layers: list[list[Any]], weights: list[int], gap: int) -> bool:
    """Lemma 4: whether one column of each layer covers each job once, and all add up under `gap`.

    A layer is sorted. A column is a reduced cost, and as bits its jobs and its two links.
    """
    # The least reduced cost of the later layers, if they hold a given job or a given weight.
    by_job: list[Any] = [inf] * len(weights)
    by_weight = {0: 0}
    steps = []
    for layer in reversed(layers):
        rows = [f"{bits:0{len(weights)}b}"[::-1] for _, bits, _, _ in layer]
        sizes = [sum(compress(weights, map("1".__eq__, row))) for row in rows]
        texts = ["".join(marks) for marks in zip(*rows, strict=True)]  # [job][column]: "0" or "1"
        # For each job: what it adds if it is left for later, its bit, and its columns as bits.
        urgent = [(by_job[job], 1 << job, int(text[::-1], 2)) for job, text in enumerate(texts)]
        steps.append((layer, sizes, sorted(urgent, reverse=True), by_weight))
        own = (layer[text.find("1")][0] if "1" in text else inf for text in texts)
        by_job = list(map(min, own, by_job))
        cheapest = dict(zip(sizes[::-1], layer[::-1], strict=True))
        sums = ((w + size, r + c[0]) for size, c in cheapest.items() for w, r in by_weight.items())
        by_weight = dict(sorted((pair for pair in sums if pair[1] < gap), reverse=True))
    states = {(0, 0, sum(weights)): 0}  # [jobs done, open links, weight left]: reduced cost
    for layer, sizes, urgent, by_weight in reversed(steps):
        following: dict[Any, int] = {}
        for (done, links, left), so_far in states.items():
            fitting = (1 << bisect_left(layer, (gap - so_far,))) - 1  # the columns, as bits
            for rest, bit, holders in urgent:
                if done & bit:
                    fitting &= ~holders
                elif so_far + rest >= gap:  # the job cannot be left for later
                    fitting &= holders
            while fitting:
                reduced, bits, before, after = layer[place := fitting.bit_length() - 1]
                fitting ^= 1 << place
                state = bits | done, links ^ before | after, left - sizes[place]
                total = so_far + reduced
                if links & before == before and total + by_weight.get(state[2], gap) < gap:
                    rest = next((rest for rest, bit, _ in urgent if not state[0] & bit), 0)
                    if total + rest < gap and total < following.get(state, gap):
                        following[state] = total
            need(len(following) < MOST_ENTRIES, "there are too many states to check")
        states = following
    return bool(states)


def links_of(periods: list[Period], potentials: list[Any]) -> list[list[Any]]:
    """[period][0 before it, 1 after it][set-up]: a potential and a bit, if it carries over."""
    bits: Any = defaultdict(lambda: 1 << len(bits))  # a new one for each machine and set-up
    links = [[dict.fromkeys(period.machine.setups, (0, 0))] * 2 for period in periods]
    newest: dict[CheckedMachine, int] = {}
    for s, (machine, keeps_setup, *_) in enumerate(periods):
        if keeps_setup and machine in newest:
            link = {a: (whole(potentials[s].get(a, 0)), bits[machine, a]) for a in machine.setups}
            links[newest[machine]][1] = links[s][0] = link
        newest[machine] = s
    return links


class Prover:
    """Decides the leaves of a certificate's tree. By Lemma 1, it need not look past `latest`."""

    def __init__(self, problem: Problem, claims: list[Floor]) -> None:
        self.problem = problem
        self.claims = sorted(claims)
        ends = {m: int(min(m.horizon(), self.claims[-1][0])) for m in problem.machines.values()}
        self.latest = max(ends.values())
        periods = (period for machine, end in ends.items() for period in machine.periods(end))
        self.periods = sorted(periods, key=lambda period: period.starts[0])
        times = ([m.jobs[j].length for m in ends if j in m.jobs] for j in problem.index.values())
        self.lengths = list(map(min, times))
        self.floors = [*accumulate((cost for _, cost, _ in self.claims[::-1]), max)][::-1]
        self.graphs: list[Graph] = []

    def claimed(self, makespan: int) -> Any:
        """The highest cost that is claimed for `makespan`. It never rises with the makespan."""
        return self.floors[bisect_left(self.claims, (makespan,))]

    def holds(self, first: int, last: int, windows: list[range], leaf: Any) -> bool:
        """Lemma 2: whether claims hold from makespan `first` to `last`, with jobs in `windows`."""
        periods = [period for period in self.periods if period.starts[0] < last and first <= last]
        if not periods or "duals" not in leaf:
            return not periods
        self.graphs += map(graph_of, periods[len(self.graphs) :])
        scale = whole(leaf["scale"], least=0)
        if (highest := self.claimed(first) if scale else 0) == inf:
            return False
        duals = [whole(dual) for dual, _ in zip(leaf["duals"], windows, strict=True)]
        minima = [*map(whole, leaf["minima"]), *[0] * len(periods)][: len(periods)]
        gap = scale * (highest - 1) + 1 - sum(duals) - sum(minima)
        links = links_of(periods, [*leaf.get("potentials", []), *[{}] * len(periods)])
        parts = list(zip(periods, self.graphs, links, strict=False))
        rooms = [max(v[0] for v in graph if v[0] <= p.load_at(last)) for p, graph, _ in parts]
        spare = sum(rooms) - sum(self.lengths)
        endings = {s for s, p in enumerate(periods) if p.load_at(first - 1) < p.load_at(last)}
        layers, exits = [], {period.machine: {INITIAL} for period in periods}
        for s, (period, graph, (before, after)) in enumerate(parts):
            is_last = endings <= {s}
            least = max(rooms[s] - spare, period.load_at(first - 1) + 1 if is_last else 0)
            ends = {}
            for vertex in (v for v in graph if least <= v[0] <= rooms[s] and not v[3]):
                level = self.claimed(period.end_at(vertex[0])) if is_last and scale else highest
                ends[vertex] = scale * (highest - level) + after[vertex[1]][0]
            entries = exits[period.machine] if period.keeps_setup else {FRESH}
            starts = {entry: -before[entry][0] - minima[s] for entry in entries}
            prices = [-d if s in w else inf for d, w in zip(duals, windows, strict=True)]
            paths = sorted(paths_under(max(0, gap), graph, scale, prices, starts, ends))
            cheapest = {(bits, before[a][1], after[b][1]): r for r, bits, a, b in paths[::-1]}
            layers.append(sorted((reduced, *column) for column, reduced in cheapest.items()))
            runs = {(job, vertex[1]) for arcs in graph.values() for job, _, vertex in arcs}
            families = {family for job, family in runs if job >= 0 and s in windows[job]}
            exits[period.machine] = families if least else families | entries  # it may stay empty
        if any(lows := [min(0, layer[0][0]) if layer else 0 for layer in layers]):
            minima = [minimum + low for minimum, low in zip(minima, lows, strict=True)]
            return self.holds(first, last, windows, leaf | {"minima": minima})
        if leaf.get("backward"):
            layers = [[(r, bits, b, a) for r, bits, a, b in each] for each in layers[::-1]]
        grain = 1 + sum(self.lengths) // 2000  # any weights would be right
        weights = [length // grain * 4 + 1 for length in self.lengths]
        return gap <= 0 or not (all(layers) and can_combine(layers, weights, gap))

    def unproven(self, tree: list[Any]) -> list[str]:
        """A fault for each claim that `tree` leaves open. It lists its nodes in preorder."""
        # A node is its first and last makespan, and the window of periods for each job.
        nodes = [(1, self.latest, [range(len(self.periods))] * len(self.lengths))]
        failed: list[Any] = []
        for step in tree:
            first, last, windows = nodes.pop()
            if "makespan" in step:
                cut = whole(step["makespan"])
                nodes += [(max(first, cut + 1), last, windows), (first, min(last, cut), windows)]
            elif "job" in step:
                job = self.problem.index[step["job"]]
                cut = max(0, whole(step["period"]) - windows[job].start)
                for part in (windows[job][cut:], windows[job][:cut]):
                    nodes.append((first, last, [*windows[:job], part, *windows[job + 1 :]]))
            elif not self.holds(first, last, windows, step):
                # Each step of the claims is tried alone, so that only those at fault are named.
                cuts = {int(t) for t, _, _ in self.claims if first <= t < last and "duals" in step}
                parts = ((a + 1, b, windows) for a, b in pairwise([first - 1, *sorted(cuts), last]))
                failed += (part for part in parts if not (cuts and self.holds(*part, step)))
        faults = {}
        for first, last, _ in failed + nodes:
            for until, cost, name in self.claims[bisect_left(self.claims, (first,)) :]:
                if cost == self.claimed(int(min(last, until))):
                    faults[name] = NOT_PROVEN + name
        return list(faults.values())


def load(path: str) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        need(len(dict(pairs)) == len(pairs), f"{path} has a key twice")
        return dict(pairs)

    def decimal(text: str) -> float:
        need(Decimal(text) == Decimal(repr(float(text))), f"{path}: no float prints as {text[:60]}")
        return float(text)

    with open(path, "rb") as file:
        text = file.read(MOST_BYTES + 1)
    need(len(text) <= MOST_BYTES, f"{path} is past the limit of {MOST_BYTES:,} bytes")
    return json.loads(text, object_pairs_hook=unique, parse_float=decimal)


def faults_of(result: Any, certificate: Any) -> list[str]:
    """One sentence for each fault; none if all is proven. Each argument is JSON, or its file."""
    try:
        result = load(result) if type(result) is str else result
        proof = load(certificate) if type(certificate) is str else certificate
        need(proof["certificate_version"] == 1, "the certificate is from a later release")
        problem = Problem(result["instance"], exact(proof["time_unit"]), exact(proof["cost_unit"]))
        claims = claims_of(problem, result)
        return Prover(problem, claims).unproven(proof["tree"]) if claims else []
    except (AssertionError, OSError) as error:
        return [str(error)]
    except Exception as error:  # whatever it is, nothing has been proven
        return [f"the result or the certificate is damaged: {error!r}"[:300]]


if __name__ == "__main__":
    faults = faults_of(*sys.argv[1:]) if len(sys.argv) == 3 else [__doc__.splitlines()[0]]
    print("\n".join(faults) or VERIFIED)
    sys.exit(bool(faults))
