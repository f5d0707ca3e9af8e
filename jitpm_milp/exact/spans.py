"""The ranges of makespans that are still open, and the question to ask about each."""

import math
from typing import NamedTuple

from jitpm_milp.exact.formulation import EpsilonProblem, Findings
from jitpm_milp.exact.ledger import Ledger
from jitpm_milp.exact.staircase import Gap, Staircase, hidden_area

_MOST_HINTS = 4
_MOST_ATTEMPTS = 12


class Span(NamedTuple):
    """`tied` says that the last answer here gave a sooner schedule at the same cost."""

    since: int
    epsilon: int
    attempt: int = 0
    tied: bool = False


class Spans:
    """The epsilon-constraint sweep: each answer closes part of a range, and the rest comes back.

    With `halving`, what comes back is cut in two, so that workers can share it and the widest gap
    can go first. Without, it is cut only for idle workers, since a cut costs one more solve.
    """

    def __init__(self, ledger: Ledger, halving: bool) -> None:
        self._ledger, self._halving = ledger, halving
        self._waiting = [Span(1, ledger.latest_end)]
        self.gave_up = False

    def reopen(self) -> None:
        self._waiting = [Span(1, self._ledger.latest_end)]

    def widest(self, ceilings: Staircase) -> float:
        """Put the most urgent range last, and give its urgency; 0 if none is open."""
        ranked = []
        for span in self._waiting:
            if gaps := self._ledger.gaps(ceilings, span.since, span.epsilon):
                span = span._replace(since=gaps[0].first, epsilon=gaps[-1].last)
                ranked.append((self.area(gaps) / 2**span.attempt, span))
        ranked.sort()
        self._waiting = [span for _, span in ranked]
        return ranked[-1][0] if ranked else 0.0

    def area(self, gaps: list[Gap]) -> float:
        """About how much hypervolume the gaps could hide; above 0."""
        right, top = self._ledger.corner
        return 1 + hidden_area(gaps, self._ledger.upper, max(right, gaps[0].first + 1), top)

    def take(self, ceilings: Staircase) -> EpsilonProblem:
        """The question about the range that `widest` put last."""
        span, ledger = self._waiting.pop(), self._ledger
        steps = tuple((first, cost) for first, _, cost in ceilings.pieces(span.since, span.epsilon))
        earlier = [makespan for makespan, _ in ledger.points if makespan <= span.epsilon]
        hints = ledger.plans(earlier[-_MOST_HINTS:])
        ceiling = ledger.upper.at(span.epsilon)
        return EpsilonProblem(
            span.epsilon, ceiling, span.tied, span.since, steps, hints, span.attempt
        )

    def settle(
        self,
        question: EpsilonProblem,
        findings: Findings,
        ceilings: Staircase,
        tied: bool,
        idle: bool,
    ) -> None:
        """Take back what `findings`, which are in the ledger, have left open of `question`."""
        ledger, epsilon = self._ledger, question.epsilon
        if findings.notice:
            # Without proofs the sweep can still step from one schedule to the next sooner one.
            self.gave_up = True
            ends = [end for end, _ in ledger.points if question.since < end <= epsilon]
            if self._halving or not findings.plans or not ends:
                return
            epsilon = ends[-1] - 1
        if not (gaps := ledger.gaps(ceilings, question.since, epsilon)):
            return
        since, epsilon = gaps[0].first, gaps[-1].last
        cut = self._cut(gaps, ceilings) if self._halving or idle else None
        if cut is None:
            attempt = min(question.attempt + self._halving, _MOST_ATTEMPTS)
            self._waiting.append(Span(since, epsilon, attempt, tied))
        else:
            self._waiting += [Span(since, cut - 1), Span(cut, epsilon, tied=tied)]

    def _cut(self, gaps: list[Gap], ceilings: Staircase) -> int | None:
        """Where a period or a step of the ceilings begins, near the middle of what is open."""
        ticks, since, epsilon = self._ledger.ticks, gaps[0].first, gaps[-1].last
        steps = [first for first, _, _ in ceilings.pieces(since, epsilon)][1:]
        if not steps:
            return None if self._halving or epsilon - since < 8 else (since + epsilon) // 2
        if self._halving and gaps[0].high == math.inf:
            return steps[0]
        first, last = ticks.periods_by(since), ticks.periods_by(epsilon)
        if first == last:
            return steps[len(steps) // 2]
        return (first + min(last, ticks.periods_by(steps[-1]))) // 2 * ticks.cycle + 1
