import pytest

from jitpm_milp import InputError
from jitpm_milp.files.tables.headers import Field, Vocabulary
from jitpm_milp.files.tables.reading import parse_table
from tests.files.sheets import HEADER, JOBS, rows_of, text

CLEAN = text(HEADER, *JOBS)


@pytest.mark.parametrize(
    "header",
    [
        "Job,Processing Time,Due Date,Earliness Penalty,Tardiness Penalty",
        "JOB_ID,PROC_TIME,DUE,EARLY_COST,LATE_COST",
        "jobId,processingTime,dueDate,earlinessWeight,tardinessWeight",
        "j,p_j,d_j,α_j,β_j",
        "Job #,Duration [h],Due (h),Cost per hour early (€),Cost per hour late (€)",
        "No.,duration_hours,due in hours,Weight (early),Weight (late)",
        "Task,Run time,Deadline,Holding cost,Delay penalty",
        "Auftrag,Bearbeitungszeit,Fälligkeit,Lagerkosten,Verspätungskosten",
        "Tâche,Durée,Échéance,Coût d'avance,Coût de retard",
        "Order,Processing time (p),Due date (d),alpha (€/h),beta (€/h)",
        "id,procesing time,due dat,a,b",
        '"Work\norder","Processing\ntime","Due\r\ndate",Alphas,Betas',
        "id,Estimated processing time,Customer due date,earliness,tardiness",
    ],
)
def test_columns_are_known_by_their_usual_names(read, header):
    assert rows_of(read(f"{header}\n{text(*JOBS)}")) == JOBS


@pytest.mark.parametrize(
    "content",
    [
        "Plan, week 11\n\n" + CLEAN,
        "Processing time and due date of each job\n" + CLEAN,
        "Due date:,2027-03-01\nDuration:,5 days\n\n" + CLEAN,
        '"Drill 2" week 11\n# exported 2027-03-01\n' + CLEAN,
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", " "),
        CLEAN.replace(",", "    ").replace("_", " "),
        CLEAN.replace("\n", ",,\n") + ",,,,,,\n" * 5,
        "".join(f",{line}\n" for line in CLEAN.splitlines()),
        "".join(f"| {' | '.join(map(str, row))} |\n" for row in [HEADER, ["---"] * 5, *JOBS]),
        CLEAN + "Total,7.5,,,\n",
        CLEAN + "TOTAL:,7.5,42,3.5,14\nAverage,2.5,14,1.17,4.67\n",
        CLEAN + ",7.5,,,\n",
        CLEAN + "\nNote: times are estimates, ask Kim, or Lee\n",
        CLEAN + "\nPrinted on,2027-03-01\n",
        text(HEADER, ["Monday"], *JOBS[:2], ["Subtotal", 6.5], HEADER, JOBS[2]),
        text(HEADER, ["", "(h)", "h", "€/h", "€/h"], *JOBS),
        text(HEADER, ["j", "p", "d", "α", "β"], *JOBS),
        text(
            ["Job", "Processing", "Due", "Earliness", "Tardiness"],
            ["", "time", "date", "cost", "cost"],
            *JOBS,
        ),
        text(["", "", "", "Weight", ""], ["Job", "p", "d", "early", "late"], *JOBS),
        text(*zip(HEADER, *JOBS, strict=True)),
        "Week 11\n\n" + text(*zip(HEADER, *JOBS, ["Total", 7.5, "", "", ""], strict=True)),
        text(*(row[::-1] for row in (HEADER, *JOBS))),
        text(["", *HEADER], *((index, *job) for index, job in enumerate(JOBS))),
    ],
)
def test_a_table_reads_the_same_however_it_is_laid_out(read, content):
    assert rows_of(read(content)) == JOBS


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CLEAN + "J4\n", ["row 5", "'J4' has no processing_time"]),
        (CLEAN + "\nJ4,3,,,\n", ["row 6", "'J4' has no due_date"]),
        (CLEAN + "J4,3,5,,1\n", ["column D", "'J4' has no earliness_weight"]),
        (CLEAN + ",3,5,1,1\n", ["row 5", "no id"]),
        (text(HEADER, ["J0", "tbd", "tbd", 1, 1], *JOBS), ["row 2, column B", "row 2, column C"]),
        (CLEAN + "J4,2,5,14,1,3\n", ["row 5 has 6 cells where 5"]),
        (CLEAN.replace("J2", '"J2'), ["line 3", "quote"]),
        (CLEAN.replace("J1", '"J1').replace("J3", '"J3'), ["line 2", "quote"]),
        (CLEAN + "J4,-1,5,1,-1\n", ["row 5", "above 0", "0 or more"]),
        ("id,p,duration,d\nJ1,1,2,3\n", ["column B ('p') and column C ('duration')", "--column"]),
        ("id,p,colour\nJ1,1,red\n", ["due_date", "--column", "'colour'"]),
        ("id,p,d\n", ["no job"]),
        ("id,p,d\nBracket,1,2\nHinge,,\nRail,1,2\n", ["'Hinge' has no processing_time"]),
        (CLEAN + "\nRush,3,,,\n", ["'Rush' has no due_date"]),
        ("id,p,d,x\nJ1,1,2,0\nid,d,p,alpha\nJ2,3,4,5\n", ["row 3", "not a number"]),
        ("id,J1,J2\n\np,1,x\nd,3,4\n", ["row 3 ('p'), column C", "'x'"]),
        ("<html><table></table></html>", ["HTML"]),
    ],
)
def test_a_fault_is_refused_with_its_place(read, content, words):
    with pytest.raises(InputError) as error:
        read(content)
    assert all(word in str(error.value) for word in ["jobs.csv", *words]), error.value


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("id,p,d\nJ1,1,2\n", ["no earliness_weight", "--tardiness-weight"]),
        ("p,d\n1,2\n", ["J1, J2"]),
        ("id,p,d,weight\nJ1,1,2,3\n", ["column D ('weight') is read as tardiness_weight"]),
        ("id,p,d,Weight (kg)\nJ1,1,2,3\n", ["column D ('Weight (kg)') is not understood"]),
        ("id,p,d,r_j,Setup\nJ1,1,2,3,4\n", ["is read as release_date", "set-up times"]),
        ("id,p,due date,deadline\nJ1,1,2,3\n", ["is read as deadline"]),
        ("Thing,p,d\nbolt,1,2\nnut,1,2\n", ["column A ('Thing') is read as id"]),
        (CLEAN + "Total,7.5,,,\n", ["row 5 ('Total')"]),
        ("J0,1,2,3,4\n" + CLEAN, ["row 1 ('J0')"]),
        ("id,p,d,Completion,Tardiness\nJ1,3,2,3,1\n", ["no tardiness_weight", "column E"]),
        ("id,p,due (days)\nJ1,3,2\n", ["is in days, so all times"]),
        (CLEAN + "#J4,1,1,1,1\n", ["may be a total or a comment", "row 5"]),
    ],
)
def test_nothing_is_guessed_or_left_out_silently(read, notices, content, words):
    read(content)
    assert all(word in "\n".join(notices) for word in words), notices


def test_jobs_called_by_letters_are_no_header(read):
    names = "ABCDEFGHIJKLMNOP"
    instance = read(text(["Job", *names], ["p", *range(1, 17)], ["d", *range(16)]))
    assert rows_of(instance) == [(name, n + 1, n, 1, 1) for n, name in enumerate(names)]


def test_a_clean_table_needs_no_notice(read, notices):
    read(CLEAN)
    assert notices == []


@pytest.mark.parametrize("name", ["Total", "Max", "007", "NA", "1e3", "id"])
def test_a_whole_row_is_a_job_whatever_its_name(read, name):
    assert read(CLEAN + f"{name},3,5,1,1\n").jobs[-1].id == name


@pytest.mark.parametrize(
    ("top", "time", "due"),
    [
        ("", 2, 3),
        ("", "B", "c"),
        ("Week 11\n", "2", "3"),
        ("0,1,2,3,4\n", 2, 3),
        ("kuka,kesto,päivä,x,y\n", 2, 3),
        ("kuka,Kesto (h),päivä,x,y\n", "KESTO", "päivä"),
        ("id,due date,processing time,x,y\n", "due date", 3),
    ],
)
def test_columns_are_named_by_header_number_or_letter(read, top, time, due):
    column = {"id": 1, "processing_time": time, "due_date": due, "alpha": 4, "beta": 5}
    assert rows_of(read(top + text(*JOBS), column=column)) == JOBS


def test_a_column_can_be_switched_off_and_flags_replace_weights(read, notices):
    instance = read(CLEAN, column={"earliness_weight": "none"}, tardiness_weight="0.5")
    assert {row[3:] for row in rows_of(instance)} == {(1, 0.5)}
    assert any("--tardiness-weight replaces column E" in notice for notice in notices)


@pytest.mark.parametrize(
    ("column", "words"),
    [
        ({"colour": 1}, "none of the fields"),
        ({"due_date": "Delivery"}, "'Delivery' is none of the headers"),
        ({"due_date": 9}, "column I is empty"),
        ({"due_date": 2, "processing_time": 2}, "to both"),
    ],
)
def test_a_wrong_column_setting_is_refused(read, column, words):
    with pytest.raises(InputError, match=words):
        read(CLEAN, column=column)


def test_the_machine_may_stand_in_the_file_and_flags_win(read, notices):
    content = f"Period length (h),8\nMaintenance duration: 30 min\n\n{CLEAN}\nMax jobs per period,2"
    instance = read(content, period_length=None, maintenance_duration=None, time_unit="h")
    machine = instance.period_length, instance.maintenance_duration, instance.max_jobs_per_period
    assert machine == (8, 0.5, 2)
    assert rows_of(instance) == JOBS
    assert any("taken from the file" in notice for notice in notices)
    assert read(content, time_unit="h").period_length == 100


def test_a_bad_flag_is_one_fault(read):
    with pytest.raises(InputError, match=r"^--tardiness-weight: must be 0 or more, not -1$"):
        read(CLEAN, tardiness_weight=-1)


def test_a_table_without_the_machine_asks_for_both_flags(read):
    with pytest.raises(InputError, match=r"(?s)--period-length.*--maintenance-duration"):
        read(CLEAN, period_length=None, maintenance_duration=None)


def test_other_tables_keep_their_printed_digits_and_may_lack_a_header():
    front = Vocabulary({"makespan": Field("cmax"), "cost": Field("")}, [("makespan", "cost")])
    named = parse_table(b"Cost;Cmax\n1,50;7\n", "f", front)
    bare = parse_table(b"7 1.50\n9 1.25\n", "f", front, headless=True)
    assert (str(named.numbers("cost")[0]), named.headless) == ("1.50", False)
    assert (bare.numbers("1"), bare.headless) == ([7, 9], True)
