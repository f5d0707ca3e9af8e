"""Order lists: the cases of `data/orders`, and each of their kinds in other spellings."""

import json

import pytest

from jitpm_milp import InputError
from jitpm_milp.cli.terminal import notice_line
from jitpm_milp.problem.notices import is_warning
from tests.command import jitpm
from tests.files.sheets import text, xlsx
from tests.oracle import DATA

ORDERS = DATA / "orders"
CASES = json.loads((ORDERS / "cases.json").read_text())
DATED = {"start": "2027-05-04 06:00", "time_unit": "hours"}
MINUTES = {"time_unit": "minutes", "period_length": 10_000}


def times(instance):
    return {job.id: job.processing_time for job in instance.jobs}


def warnings(notices):
    return "\n".join(filter(is_warning, notices))


def refusal(read, content, **options):
    with pytest.raises(InputError) as error:
        read(content, **options)
    return str(error.value)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_each_order_list_gives_its_jobs_or_its_refusal(case):
    run = jitpm("solve", ORDERS / case["file"], *case["args"], "--json")
    assert all(word in run.stderr for word in case.get("names", [])), run.stderr
    if case.get("may_refuse") and run.exit_code == 2:
        return
    jobs = json.loads(run.stdout)["instance"]["jobs"]
    assert [(job["id"], job["processing_time"]) for job in jobs] == [*case["times"].items()]
    for field in {"due_date", "tardiness_weight"} & {*case}:
        assert [job[field] for job in jobs] == case[field]


@pytest.mark.parametrize(
    ("quantity", "header", "cell"),
    [
        ("Qty", "Time per piece (min)", 2),
        ("Order quantity", "Minutes per part", 2),
        ("Batch size", "Run time (sec/pc)", 120),
        ("Pieces", "Unit time [min]", 2),
        ("Units", "ProcessingTimePerUnit", 2),
        ("QTY_ORDERED", "RUN_MIN_PER_UNIT", 2),
        ("No. of parts", "Minutes each", 2),
        ("Qty", "Cycle time per piece (s)", 120),
        ("Qty", "Std. min/100 pcs", 200),
        ("Qty", "Minutes per 1,000", 2000),
        ("Qty", "Rate (pcs/h)", 30),
        ("Qty", "Parts per hour", 30),
        ("Weight (kg)", "Run time per kg", 2),
        ("Pallets", "Duration per pallet", 2),
        ("Batches", "Processing time (per batch)", 2),
        ("数量", "单件加工时间", 2),
        ("Menge", "Stückzeit (min)", 2),
        ("Losgröße", "Bearbeitungszeit je Stück in min", 2),
        ("Stückzahl", "te [min]", 2),
        ("Auftragsmenge", "Min/Stk", 2),
        ("Quantité", "Temps unitaire (min)", 2),
        ("Cantidad", "Tiempo por pieza (min)", 2),
        ("Quantità", "Tempo per pezzo (min)", 2),
    ],
)
def test_a_time_for_a_piece_is_multiplied_by_the_quantity(read, notices, quantity, header, cell):
    rows = [("Order", quantity, header, "Due"), ("A", 60, cell, 9), ("B", "5 pcs", cell, 9)]
    assert times(read(text(*rows, separator=";"), **MINUTES)) == {"A": 120, "B": 10}
    assert quantity in warnings(notices)


@pytest.mark.parametrize(
    "content",
    [
        "Order,Qty,Duration,Due\nA,60,7,9",
        "Order,Qty,UoM,Processing time,Due\nA,60,kg,7,9",
        "Order,Qty,Duration,Unit,Due\nA,60,7,m,9",
        "Order,Duration,Size,Due\nA,7,S,9",
        "Order,Duration,Shift,Due\nA,7,Day,9",
        "Order,Qty,Time per piece,Total time,Due\nA,70,0.1,7,9",
        "Order,Qty,Cycle time (s),Total minutes,Due\nA,70,6,7,9",
        "Auftrag,Menge,Stückzeit,Gesamtzeit,Termin\nA,70,0.1,7,9",
        "Order,Qty,Duration,Price per unit,Cost per hour,Due\nA,60,7,3,4,9",
        "Order,Duration,Due,Lead time,Unit\nA,7,9,3,days",
        "Order,Setup,Duration (incl. set-up),Due\nA,2,7,9",
        "Order,Setup,Setup + run time,Due\nA,2,7,9",
        "Auftrag,Rüstzeit,Dauer inkl. Rüsten,Termin\nA,2,7,9",
        "Order,Time,Part time workers,Setups,Setup required,Due\nA,7,3,2,1,9",
        "Order,Duration,Setup cost,Setup date,Due\nA,7,30,2027-05-01,9",
    ],
)
def test_other_columns_leave_the_time_of_a_whole_job_alone(read, content):
    assert times(read(content, **MINUTES)) == {"A": 7}


@pytest.mark.parametrize(
    ("content", "choice", "time"),
    [
        ("Order,Qty,Cycle time,Due\nA,6,2,9", {"quantity": "Qty"}, 12),
        ("Order,Qty,Takt,Due\nA,6,2,9", {"quantity": "none"}, 2),
        ("Order,Darab,Time per piece,Due\nA,6,2,9", {"quantity": 2}, 12),
        ("Order,Qty,Lot size,Time per piece,Due\nA,6,4,2,9", {"quantity": "lot size"}, 8),
        ("Order,Qty,Volume,Time per litre,Due\nA,6,4,2,9", {"quantity": "Volume"}, 8),
        ("Order,Batch size,Time per batch,Due\nA,6,2,9", {"quantity": "none"}, 2),
        ("Order,Setup,Total time,Due\nA,1,6,9", {"setup_time": "none"}, 6),
        ("Order,Setup,Total time,Due\nA,1,6,9", {"setup": "Setup"}, 7),
    ],
)
def test_what_is_unclear_about_a_time_is_asked_and_a_flag_settles_it(read, content, choice, time):
    assert f"--column {next(iter(choice))}" in refusal(read, content)
    assert times(read(content, column=choice)) == {"A": time}


@pytest.mark.parametrize(
    "content",
    [
        "Order,Duration,Unit,Due\nA,1.5,Hrs.,9\nB,45,MIN,9",
        "Order,Time unit,Duration,Due\nA,h,1.5,9\nB,min,45,9",
        "Order,Duration,Duration unit,Due\nA,1.5,h,9\nB,45,min,9",
        "Auftrag,Dauer,ZE,Termin\nA,1.5,Std,9\nB,45,Min,9",
        "Order,Duration,,Due\nA,1.5,hours,9\nB,2700,sec,9",
        "Order,Qty,UoM,Duration,Duration UoM,Due\nA,3,kg,1.5,H,9\nB,4,pcs,45,M,9",
        "Order,Qty,Time,Unit,Due\nA,3,30,min/pc,9\nB,4,45,min,9",
        "Order,Setup,Unit,Run time,Unit,Due\nA,30,min,1,h,9\nB,,,45,min,9",
        "Order,Setup (min),Run time (h),Due\nA,30,1,9\nB,0,0.75,9",
        "Order,Changeover,Duration excl. setup (h),Due\nA,0.5,1,9\nB,-,0.75,9",
        "Order,Qty,Setup (h),Time per piece (s),Due\nA,60,1,30,9\nB,90,0,30,9\nC,0,1,30,9",
        "Order,Qty,Base qty,Time per unit,Due\nA,300,100,30,9\nB,45,1,1,9",
    ],
)
def test_units_and_set_up_times_in_columns_are_honoured(read, content):
    assert times(read(content, **MINUTES)) == {"A": 90, "B": 45}


def test_one_unit_for_the_whole_table_holds_for_its_due_dates_too(read):
    job = read("Order,Due,Duration,Note,Time unit\nA,3,1,x,hours", **MINUTES).jobs[0]
    assert (job.processing_time, job.due_date) == (60, 180)


def test_a_unit_that_is_missing_or_unknown_is_never_guessed(read):
    said = refusal(read, "Order,Duration,UoM,Due\nA,1,h,9\nB,2,,9\nC,3,shifts,9", **MINUTES)
    assert "row 3" in said and "row 4" in said and "'shifts'" in said
    assert "--time-unit" in refusal(read, "Order,Duration,UoM,Due\nA,1,h,9\nB,2,min,9")
    assert "--time-unit" in refusal(read, "Order,Duration,Setup (min),Due\nA,1,20,9")
    assert "Setup (min)" in refusal(read, "Order,Qty,Setup,Sec/pc,Due\nA,6,9,2,9", **MINUTES)


@pytest.mark.parametrize("other", ["Hours", "Total time", "Estimated hours", "Machine hours"])
def test_a_second_column_that_could_be_the_time_gets_its_own_warning(read, notices, other):
    assert times(read(f"Order,Run time,{other},Due\nA,2,5,9")) == {"A": 2}
    assert f"('{other}') could be it too" in warnings(notices)


STATUSES = """Order,Duration,Due,Order Status,Line
A,1,9,Open,1
B,1,9,RELEASED,2
C,tbd,,Cancelled,1
D,1,9,,3
"""


@pytest.mark.parametrize(
    ("where", "ids"),
    [
        ("order status = open", "A"),
        ("Order Status=Ｏｐｅｎ.", "A"),
        (["Order Status=Open", "ORDER_STATUS=released"], "AB"),
        (["Order Status!=cancelled", "Line!=2"], "AD"),
        (["Order Status="], "D"),
        (["E=1.0", "1!=C"], "A"),
    ],
)
def test_where_picks_rows_before_their_cells_are_judged(read, where, ids):
    assert "".join(times(read(STATUSES, where=where))) == ids


@pytest.mark.parametrize(
    ("where", "words"),
    [
        ("Open", "must be like Status=Open"),
        ("Stat=Open", "none of the headers"),
        ("ZZ!=Open", "none of the headers"),
        ("Order Status=Opne", "only 'Open' (1)"),
        (["Order Status=Open", "Line=2"], "no row meets all"),
    ],
)
def test_a_slip_in_where_is_refused(read, where, words):
    assert words in refusal(read, STATUSES, where=where)


def test_rows_that_a_condition_missed_are_still_warned_of(read, notices):
    read("Order,p,d,Status\nA,1,9,Open\nB,1,9,On hold", where="Status!=Onhold")
    assert "no row has 'Onhold'" in warnings(notices)
    assert '--where "Status!=On hold"' in warnings(notices)


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("Auftragsstatus", ("frei", "gesperrt")),
        ("Estado", ("abierta", "cerrada")),
        ("Done?", ("x", "-")),
        ("Tila", ("Open", "Closed")),
        ("Work Center", ("1010", "1020")),
        ("Arbeitsplatz", ("Fräse", "Säge")),
        ("Machine no", ("M1", "M2")),
        ("Material available", ("yes", "no")),
    ],
)
def test_statuses_and_machines_are_shown_with_the_flag(read, notices, header, values):
    read(text(("Order", "p", "d", header), ("A", 1, 9, values[0]), ("B", 1, 9, values[1])))
    assert all(word in warnings(notices) for word in (header, "--where"))


@pytest.mark.parametrize(
    "content",
    [
        "kerja,p,d\nKelp,3,9\nMoss,5,6\nkerja,p,d\nMoss,5,6\nKelp,3,9",
        "kerja,p,d\nKelp,3,9\nMoss,5,6\nMoss,5,6\nKelp,3,9",
        "kerja,p,d\nKelp,3,9\nMoss,5,6\nFern,1,2\n\nBy due date\nMoss,5,6\nKelp,3,9",
        "p,d\n3,9\n5,6\n\n5,6\n3,9",
        "Rank,Product,p,d\n1,Kelp,3,9\n2,Moss,5,6\n\n1,Moss,5,6\n2,Kelp,3,9",
        "Job,p,d\nKelp,3,9\nMoss,5,6\n\nMoss,5,6\nKelp,3,9",
    ],
)
@pytest.mark.parametrize("column", [{}, {"id": "none"}])
def test_the_same_jobs_listed_twice_are_refused(read, content, column):
    said = refusal(read, content, column=column)
    assert "listed again" in said or "ids must be unique" in said


def test_jobs_that_are_merely_alike_are_all_planned(read, notices):
    assert len(read("p,d\n3,9\n3,9\n3,9\n3,9").jobs) == 4
    assert len(read("kerja,p,d\nKelp,3,9\nMoss,5,6\n\nKelp,3,19\nMoss,5,16").jobs) == 4
    assert len(read("kerja,p,d\nKelp,3,9\nMoss,5,6\nKelp,3,9").jobs) == 3
    assert "row 4 as row 2" in warnings(notices)


@pytest.mark.parametrize(
    "header",
    ["Prod. Order", "Sales order no.", "MO#", "PO Number", "Fertigungsauftrag", "N° OF", "Ordre"],
)  # fmt: skip
@pytest.mark.parametrize("other", ["Item", "Name", "Material"])
def test_unique_order_numbers_are_the_ids(read, header, other):
    rows = [(other, header, "p", "d"), ("Cap", 7001, 1, 9), ("Cap", 7002, 1, 9)]
    assert [*times(read(text(*rows)))] == ["7001", "7002"]


def test_a_row_that_takes_no_time_needs_nothing_else(read, notices):
    assert times(read("Order,Duration,Due\nA,0:00,\nB,2,9\nB,0,tbd", time_unit="h")) == {"B": 2}
    assert "row 2 ('A') and row 4 ('B')" in warnings(notices)
    assert "no job takes any time" in refusal(read, "Order,Duration,Due\nA,0,9")


def test_one_run_reports_every_bad_cell_with_its_way_out(read):
    rows = ["A,x,2027-05-05,1,", "B,,2027-02-30,1,", "B,999,,-1,soon", "C,1,#N/A,,2027-05-05"]
    with pytest.raises(InputError) as error:
        read("\n".join(["Order,Duration,Due,Late cost,Release", *rows]), **DATED)
    places = [fault.split(": ")[1].split(" (")[0] for fault in error.value.faults]
    cells = ["2B", "3B", "3C", "4A", "4B", "4C", "4D", "4E", "5C", "5D"]
    assert places == [f"row {row}, column {column}" for row, column in cells]
    assert all("; " in fault for fault in error.value.faults)


def test_many_bad_cells_are_grouped_and_none_is_cut_off(read):
    said = refusal(read, text(("id", "p", "d"), *((f"J{n}", "?", "") for n in range(60))))
    assert len(said.splitlines()) == 2 and said.count("row 61") == 2


LEGENDS = [
    [("Field", "Meaning"), ("Order", "ours"), ("Duration", "hours"), ("Due", "when")],
    [("Column", "Example"), ("Order", "X1"), ("Duration", 3.5), ("Due", 12)],
    [("Order", "Duration", "Due"), ("our number", "on the press", "at the dock")],
    [("Order", "Duration", "Due")],
]


@pytest.mark.parametrize("legend", LEGENDS)
def test_a_legend_is_no_job_table(read, legend):
    assert times(read(xlsx(About=legend, Week=[("Order", "p", "d"), ("A", 2, 9)]))) == {"A": 2}


def test_an_error_speaks_of_the_sheet_that_is_most_like_a_job_table(read):
    data = xlsx(About=LEGENDS[0], Week=[("Tilaus", "Kesto", "Päivä"), ("A", 2, 9)])
    assert "sheet 'Week'" in refusal(read, data)


@pytest.mark.parametrize("separator", ",;\t|")
def test_padded_ids_do_not_change_the_separator(read, separator):
    content = text(("Job  8", 7, 20), ("Job  9", 4, 11), separator=separator)
    assert times(read(content, column={"p": 2, "d": 3})) == {"Job 8": 7, "Job 9": 4}


def test_flags_name_the_separator_and_the_direction(read):
    assert times(read("id~p~d\nA,1~2~9", separator="~")) == {"A,1": 2}
    assert times(read("id\tp\td\nA\t2\t9", separator="tab")) == {"A": 2}
    assert "--separator must be" in refusal(read, "id,p,d\nA,2,9", separator="tabs")
    across = (ORDERS / "count-then-two-rows.txt").read_text()
    assert "--jobs-in columns" in refusal(read, across)
    assert "--jobs-in columns" in refusal(read, across[2:], column={"p": 1, "d": 2})
    instance = read(across, jobs_in="columns", column={"p": 2, "d": 3})
    assert [(job.processing_time, job.due_date) for job in instance.jobs] == [
        (6, 11), (2, 30), (9, 14), (5, 22),
    ]  # fmt: skip
    assert len(read(across, jobs_in="rows", column={"p": 2, "d": 3}).jobs) == 2


@pytest.mark.parametrize("cell", ["46461.75", "20270315", "1805112000"])
@pytest.mark.parametrize("header", ["Due,Other", "Release,Due"])
def test_a_date_that_lost_its_format_is_noticed(read, notices, header, cell):
    read(f"Order,Duration,{header}\nA,1,{cell},5")
    assert "date kept as a number" in warnings(notices)


@pytest.mark.parametrize(
    "headers",
    [
        "Due date,Release date,Deadline,Family",
        "Delivery date,Material available,Must ship by,Product group",
        "Customer due date,Earliest start,Hard deadline,Colour",
        "Promised,Start no earlier than,Latest finish,Tool no.",
        "DUE_DATE,READY_DATE,NOT_AFTER,SETUP_GROUP",
        "Liefertermin,Frühester Start,Spätester Termin,Rüstgruppe",
        "Termin,Material verfügbar ab,Frist,Werkzeug",
        "Échéance,Date de disponibilité,Date limite,Famille",
        "Fecha de entrega,Material disponible,Fecha límite,Color",
    ],
)
def test_release_dates_deadlines_and_families_are_honoured(read, notices, headers):
    rows = [
        "A,1,2027-05-05 06:00,2027-05-04 08:30,2027-05-06 06:00,red",
        "B,1,2027-05-05 06:00,,-,",
    ]
    content = "\n".join([f"Order,Duration,{headers}", *rows])
    rules = [
        (j.due_date, j.release_date, j.deadline, j.family) for j in read(content, **DATED).jobs
    ]
    assert rules == [(24, 2.5, 48, "red"), (24, 0, None, None)]
    fields = ("release_date", "deadline", "family")
    assert all(f"--column {field}=none" in "".join(notices) for field in fields)
    job = read(content, column=dict.fromkeys(fields, "none"), **DATED).jobs[0]
    assert (job.due_date, job.release_date, job.deadline, job.family) == (24, 0, None, None)


@pytest.mark.parametrize("header", ["Deadline", "Must ship by", "Frist"])
def test_a_lone_deadline_is_the_due_date(read, header):
    job = read(f"Order,Duration,{header}\nA,1,9").jobs[0]
    assert (job.due_date, job.deadline) == (9, None)


@pytest.mark.parametrize(
    "header",
    ["Machine availability", "Units available", "Ready to ship", "Release no", "Days to deadline"],
)
def test_headers_that_only_sound_like_a_rule_give_none(read, header):
    assert not read(f"Order,Duration,Due,{header}\nA,1,9,5").rules


def test_a_release_date_may_have_its_time_of_day_beside_it(read):
    content = "Order,Duration,Due,Release date,Release time\nA,1,9,2027-05-04,08:00\nB,1,9,now,"
    assert [job.release_date for job in read(content, **DATED).jobs] == [2, 0]


def test_any_column_can_be_given_a_rule(read):
    column = {"release_date": "Alku", "deadline": "E", "family": 6, "setup_time": "Asetus"}
    job = read("id,p,d,Alku,Loppu,Väri,Asetus\nA,1,9,2,12,7,3", column=column).jobs[0]
    assert (job.processing_time, job.release_date, job.deadline, job.family) == (4, 2, 12, "7")


def test_a_time_of_day_fills_only_the_dates_that_lack_one(read, notices):
    rows = ["A,1,2027-05-04,14:00", "B,1,2027-05-04 08:00,14:00", "C,1,2027-05-05,"]
    instance = read("\n".join(["Order,Duration,Due date,Due time", *rows]), **DATED)
    assert [job.due_date for job in instance.jobs] == [8, 2, 18]
    assert "no time of day in row 4" in warnings(notices)


def test_a_data_frame_reads_like_its_table(notices):
    import pandas

    from jitpm_milp import read_instance

    frame = pandas.DataFrame(
        {
            "Order": [7001, 7002, 7003],
            "Duration": pandas.to_timedelta(["90min", "2h", "1h"]),
            "Due": pandas.to_datetime(["2027-05-05 00:00", "2027-05-04 08:00", None]),
            "Late cost": pandas.Series([0.1, 2, 1], dtype="float32"),
            "Deadline": pandas.to_datetime([None, "2027-05-06 06:00", None]),
            "Colour": pandas.Categorical(["red", None, "red"]),
        }
    ).set_index("Order")
    options = {"period_length": 8, "maintenance_duration": 1, **DATED}
    instance = read_instance(frame, where="Order!=7003", notify=notices.append, **options)
    assert [
        (j.id, j.processing_time, j.due_date, j.tardiness_weight, j.deadline, j.family)
        for j in instance.jobs
    ] == [("7001", 1.5, 18, 0.1, None, "red"), ("7002", 2, 2, 2, 48, None)]
    assert "00:00" in warnings(notices)
    with pytest.raises(InputError, match=r"DataFrame: row 4, column C.*'7003' has no due_date"):
        read_instance(frame, **options)


def test_other_columns_and_the_currency_come_along_and_change_nothing(read):
    plain = read("Order,Duration,Due,Late cost\nA,6,9,2")
    rich = read("Order,Customer,Qty,Time each,Due,Late cost (€),Note\nA,=Acme,3,2,9,2,")
    assert (rich.jobs[0].details, rich.currency) == ({"Customer": "=Acme", "Qty": "3"}, "€")
    assert rich == plain and not plain.currency
    assert read("Order,Duration,Due,Late cost\nA,6,9,CHF 2").currency == "CHF"
    assert read("Order,Duration,Due\nA,6,9", tardiness_weight="$5").currency == "$"


def test_warnings_come_first_and_stand_out(read, notices, monkeypatch):
    read("Thing,Note,Duration,Due,Line\nA,x,1,9,L1\nB,y,1,9,L2")
    assert [*map(is_warning, notices)] == [True, False, False, False, False]
    monkeypatch.delenv("NO_COLOR", raising=False)
    assert notice_line(notices[0], colour=True).startswith("\x1b[1;33mwarning: ")
    assert notice_line(notices[1], colour=True).startswith("note: ")
    assert notice_line(notices[0], colour=False) == notices[0]


WEEK = DATED | {"period_length": 1000}


def one_order(headers, cells):
    return f"Order,{headers},Due date\nA,{cells},2027-05-06 12:00\n"


@pytest.mark.parametrize(
    ("headers", "cells", "hours"),
    [
        ("Time (std min)", "120", 2),
        ("Run hrs,Setup Mins Std", "1.5,30", 2),
        ("RUN_MIN_TOTAL", "120", 2),
        ("Dauer (Std)", "2", 2),
        ("Cantidad,Tiempo por pieza (seg)", "720,10", 2),
        ("Run hours,S/U hours", "1.5,0.5", 2),
        ("Length (m),Speed (m/min)", "12000,100", 2),
        ("Quantity (kg),Throughput (kg/h)", "800,400", 2),
        ("Qty,UoM,Output (kg/h)", "800,KG,400", 2),
        ("Qty (000s),Seconds per piece", "3.6,2", 2),
        ("Qty,Hours per 1k", "4000,0.5", 2),
        ("Qty,Time per piece (min),Per", "1000,12,100", 2),
        ("Qty,Scrap qty,Qty on hand,Min/pc", "60,3,500,2", 2),
    ],
)
def test_the_shorthand_of_exports_gives_the_right_time(read, headers, cells, hours):
    assert times(read(one_order(headers, cells), **WEEK)) == {"A": hours}


@pytest.mark.parametrize(
    ("headers", "cells", "words"),
    [
        ("Ordered,Qty completed,Min/pc", "60,4,2", "no header says how many"),
        ("Required,Scrap qty,Min/pc", "60,4,2", "no header says how many"),
        ("Demand,Qty on hand,Min/pc", "60,4,2", "no header says how many"),
        ("Boxes,Qty per box,Min/pc", "60,4,2", "no header says how many"),
        ("Qty,Throughput (kg/h)", "60,4", "for one kg"),
        ("Qty,Pcs per shift", "60,400", "rate for a shift"),
        ("Length (m)", "60", "processing_time"),
    ],
)
def test_another_amount_is_not_taken_for_the_orders(read, headers, cells, words):
    assert words in refusal(read, one_order(headers, cells), **WEEK)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (one_order("Duration (shifts)", "2"), "unit that is not known"),
        (one_order("Duration (hh.mm)", "1.30"), "unit that is not known"),
        (one_order("Duration (days)", "2"), "24 hours of work"),
        (one_order("Duration", "2 days"), "24 hours of work"),
        (one_order("Duration,Unit", "2,days"), "24 hours of work"),
        ("All times in minutes\n" + one_order("Duration", "2"), "speaks of minutes"),
        (one_order("Qty,Cavities,Seconds per piece", "60,4,2"), "'Cavities'"),
        (one_order("Qty,Balance,Min/pc", "60,4,2"), "'Balance'"),
        (one_order("Planned hours,Remaining hours", "6,4"), "read as remaining_time"),
        (one_order("Hours,Active", "6,TRUE") + "B,1,FALSE,2027-05-06\n", "--where"),
        (one_order("Qty,UoM,Min/pc", "6,BOX,1") + "B,1,PC,1,2027-05-06\n", "'box' and 'pc'"),
        ("Order,Duration,Due week\nA,2,19\n", "calendar weeks"),
        ("Order,Duration,Due date\nA,2,9999-12-31\n", "may stand for no date"),
    ],
)
def test_what_may_change_the_times_gets_a_warning(read, notices, content, words):
    read(content, **WEEK)
    assert words in warnings(notices)


@pytest.mark.parametrize("none", ["0000-00-00", "00.00.0000", "1900-01-01 00:00", "12/31/9999"])
@pytest.mark.parametrize("other", ["", "2027-05-05 06:00"])
def test_a_databases_word_for_no_date_sets_no_rule(read, notices, none, other):
    content = one_order("Duration,Earliest start,Must ship by", f"2,{none},{none}")
    job = read(content + f"B,2,{other},,2027-05-06 12:00\n", **WEEK).jobs[0]
    assert (job.release_date, job.deadline) == (0, None)
    assert "read as no date" in "".join(notices)


def test_a_date_may_begin_with_its_weekday_under_any_header(read):
    assert read("Task,Duration,Deadline\nA,2,Fri 5/14/27 06:00\n", **WEEK).jobs[0].due_date == 240


@pytest.mark.parametrize(
    ("headers", "time"),
    [
        ("Quantity,Batch size,Time per batch", 75),
        ("Order qty,Lot size,Minutes per batch", 75),
        ("Qty,Pcs per pallet,Duration per pallet", 75),
        ("Menge,Chargengröße,Zeit pro Charge", 75),
        ("Batches,Batch size,Time per batch", 701 * 25),
        ("Quantity,Batch size,Total time", 25),
    ],
)
def test_a_time_for_a_batch_counts_for_each_batch_that_is_begun(read, headers, time):
    instance = read(f"Order,{headers},Due\nA,701,300,25,9", period_length="none")
    assert times(instance) == {"A": time}


def test_what_is_left_of_an_order_takes_whole_batches(read):
    header = "Order,Quantity,Quantity completed,Batch size,Time per batch,Due"
    assert times(read(f"{header}\nA,900,400,300,25,9")) == {"A": 50}
    assert "row 2, column D" in refusal(read, f"{header}\nA,900,400,0,25,9")


@pytest.mark.parametrize(
    ("header", "cell", "is_named"),
    [
        ("Cooling", "2 h", True),
        ("Lag", 3, True),
        ("Inspection on", "2027-05-04", True),
        ("Outsourced", "yes", True),
        ("Customer", "3M", False),
        ("Customer no.", 4711, False),
        ("Drawing", "12-AB", False),
    ],
)
def test_an_unused_column_of_figures_gets_a_warning_and_one_of_names_does_not(
    read, notices, header, cell, is_named
):
    instance = read(f"Order,Duration,Due,{header}\nA,1,9,{cell}")
    assert instance.jobs[0].details == {header: str(cell)}
    assert (f"('{header}') is not understood" in warnings(notices)) == is_named


@pytest.mark.parametrize(
    ("headers", "due", "words"),
    [
        ("Duration (h),Due (days)", 48, "taken to be in hours"),
        ("Süre_saat,Termin (days)", 2, "if column B ('Süre_saat') is not"),
        ("Süre_saat,Teslim_gün", 2, "each job takes longer"),
    ],
)
def test_times_and_due_dates_that_may_differ_in_unit_get_a_warning(
    read, notices, headers, due, words
):
    options = {"period_length": "none", "column": {"processing_time": 2, "due_date": 3}}
    assert read(f"Order,{headers}\nA,20,2\nB,30,3", **options).jobs[0].due_date == due
    assert words in warnings(notices)
