"""A machine that works unit by unit and refuses what it cannot do. It shares no code with jitpm."""

from tests.shop_oracle import keeps_setup, unit_periods

HORIZON = 600
FRESH = "no set-up"


class Floor:
    """The machine of `shop` on that instance's clock.

    It is set up for `family`, and `left` is None after a job, or else what that set-up still needs.
    `work` has what each job has had, `began` and `ended` its times, and `lengths` what it needs.
    """

    def __init__(self, shop):
        self.shop = shop
        self.periods = unit_periods(shop, HORIZON)
        self.period_of = {t: number for number, units in enumerate(self.periods) for t in units}
        has_state = shop.initial_family is not None or shop.initial_setup_left is not None
        self.family = shop.initial_family if has_state else FRESH
        self.left = shop.initial_setup_left
        self.count = shop.initial_job_count
        self.now = 0
        self.jobs = {job.id: job for job in shop.jobs}
        self.lengths = {job.id: job.processing_time for job in shop.jobs}
        self.work = {}
        self.began = {}
        self.ended = {}
        self.setups = 0

    def order(self, job):
        self.jobs[job.id] = job
        self.lengths[job.id] = job.processing_time

    @property
    def running(self):
        return next((job for job in self.began if job not in self.ended), None)

    def follow(self, starts, until, held=()):
        """Work to a plan, given as the start of each job, up to the moment `until`.

        A job that is ready may wait only for one of the shop's steps, unless it is `held`.
        `setups` then has the working time that went into set-ups.
        """
        queue = sorted(starts, key=starts.get)
        assert {*queue} == {*self.jobs} - {*self.ended}, "the plan has not just the open orders"
        assert self.running in (None, *queue[:1]), "the running job is not the first"
        self.setups = 0
        for t in range(self.now, until):
            if t not in self.period_of:
                assert t not in starts.values(), "a job starts while the machine is off"
                continue
            self._open_period(t)
            if queue and not self.running:
                self._prepare(self.jobs[queue[0]], starts[queue[0]], t, queue[0] in held)
            if job := self.running:
                self.work[job] = self.work.get(job, 0) + 1
                if self.work[job] == self.lengths[job]:
                    self.ended[queue.pop(0)] = t + 1
        self.now = until

    def _open_period(self, t):
        number = self.period_of[t]
        if t != self.periods[number][0]:
            return
        assert not self.running, "a job leaves its period"
        stop = self.periods[number - 1][-1] + 1 if number else None
        self.count *= not number
        if not keeps_setup(self.shop, stop, t):
            self.family, self.left = FRESH, None

    def _prepare(self, job, start, t, is_held):
        """Start `job`, or set up for it as soon as its period is open."""
        assert t <= start, "a job cannot start on time"
        if t == start:
            assert not self._needs(job), "a job starts without its set-up"
            assert self.count < (self.shop.max_jobs_per_period or HORIZON), "too many jobs"
            assert t >= job.release_date and job.fixed_start in (None, t)
            self.began[job.id] = t
            self.count += 1
            self.family, self.left = job.family, None
        elif self.period_of[start] == self.period_of[t] and self._needs(job):
            if not self.left:
                self.family, self.left = job.family, self._needs(job)
            self.left -= 1
            self.setups += 1
        elif self.period_of[start] == self.period_of[t] and t >= job.release_date and not is_held:
            step = self.shop.wait_step
            assert step and start % step == self.shop.wait_offset, "a job waits, and not for a step"

    def _needs(self, job):
        if self.family is FRESH:
            return self.shop.first_setup_times.get(job.family, 0)
        if job.family not in self.shop.setup_families:
            return 0
        if self.left is not None and job.family == self.family:
            return self.left
        return (self.left or 0) + self.shop.setup_times.get(self.family, {}).get(job.family, 0)
