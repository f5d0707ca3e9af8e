"""The headers under which other programs write points and schedules."""

from dataclasses import replace

from jitpm_milp.files.tables.headers import Field, Vocabulary

_YES = {"true", "yes", "y", "1", "1.0", "wahr", "vrai", "verdadero", "ja", "oui", "proven"}
_YES |= {"vero", "waar", "verdadeiro", "prawda", "sant", "sand"}
"""How people write yes, and how spreadsheets save true in their languages."""

_NO = {"", "false", "no", "n", "0", "0.0", "falsch", "faux", "falso", "nein", "non", "onwaar"}
"""The same for no. Anything else also counts as no, but with a notice."""

_NOT_THE_JOBS = "date|set ?up|pause"
"""Words of a header whose start or end is not the job's time, as in our own `schedules.csv`."""

VOCABULARY = Vocabulary(
    {
        # The paper's first objective is the cost, and its second the makespan.
        "makespan": Field(
            "makespan, cmax, max completion time, maximum completion time, schedule length",
            doubtful="f2, obj2, objective 2, z2",
        ),
        "cost": Field(
            "cost, total cost, twet, wet, total weighted earliness tardiness, earliness tardiness, "
            "weighted earliness tardiness, total weighted earliness and tardiness, et cost, "
            "penalty, total penalty",
            doubtful="f1, obj1, objective 1, z1, et, objective",
        ),
        "job_cost": Field("job cost, job penalty"),
        "point": Field(
            "point, point id, point no, solution, solution id, solution no, schedule id, "
            "schedule no, individual",
            doubtful="schedule, sol, plan",
        ),
        "job": Field("job, job id, job name, job no, task, task id", doubtful="id, name"),
        "period": Field("period, period no, period number, period index", doubtful="batch, block"),
        "position": Field("position, pos, position in period, sequence, seq", doubtful="order"),
        "start": Field("start, start time, begin, starts", never=_NOT_THE_JOBS),
        "end": Field(
            "end, end time, finish, finish time, completion, completion time", never=_NOT_THE_JOBS
        ),
        "proven": Field("proven, proved", text=True),
        "lower_bound": Field("lower bound"),
        "algorithm": Field(
            "algorithm, algorithm name, algo, alg, entrant, method, heuristic, metaheuristic, "
            "solver, approach",
            text=True,
        ),
        "decoder": Field("decoder", text=True),
        "instance": Field(
            "instance, instance name, instance id, inst, problem, problem name, test problem",
            doubtful="dataset, file, file name",
            text=True,
        ),
        "seed": Field("seed, random seed, rng seed", text=True),
        "run": Field(
            "run, run id, run no, run number, replication, replicate, rep, repetition, trial",
            never="time",
            text=True,
        ),
        "budget": Field("budget", text=True),
        "seconds": Field("seconds, run time, cpu time, cpu seconds, wall time, elapsed", text=True),
    },
    needs=[("job", "period"), ("job", "start"), ("job", "end"), ("makespan", "cost")],
    record="point",
)
"""The fields of a table of points or of schedules."""

_MACHINE = Field(
    "machine, machine id, machine name, machine no, machine number, machine index",
    doubtful="resource, work centre, work center, workstation, press, line",
    text=True,
)
PLANT_VOCABULARY = replace(VOCABULARY, fields={**VOCABULARY.fields, "machine": _MACHINE})
"""The same for a plant. With one machine, such a column says nothing of the schedule."""

RUN_FIELDS = ("algorithm", "decoder", "instance", "seed", "run", "budget")
"""Those that tell one run's points from another's."""


def is_yes(said: object) -> bool:
    """Whether a cell or a JSON value clearly says yes."""
    return str(said).strip().lower() in _YES


def is_no(said: str) -> bool:
    """Whether a cell is empty or clearly says no."""
    return said.strip().lower() in _NO
