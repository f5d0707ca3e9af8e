"""Plants in workbooks and CSV files: read rightly, or named."""

# ruff: noqa: E501

import json
from datetime import datetime
from fractions import Fraction

import pytest

from jitpm_milp import InputError, read_instance, write_instance
from jitpm_milp.files.instance_json import instance_from_dict, instance_to_dict
from jitpm_milp.problem.data.instance_notices import instance_notices
from jitpm_milp.problem.data.per_machine import times_of
from tests.files.sheets import xlsx
from tests.files.test_calendar_sheets import fortnight, warnings

pytestmark = pytest.mark.usefixtures("workbooks_in_this_process")

START = datetime(2027, 6, 7)
ORDERS = "Job;Duration (h);Due date;Colour / A;5;2027-06-08 12:00;red / B;2;2027-06-09 12:00;teal"
PIECES = "Order;Part;Quantity;Due date / A;Cap;600;2027-06-08 12:00 / B;lid;50;2027-06-09 12:00"
TWO = "Machine / P1 / P2"
WEIGHTS = {"earliness_weight": 1, "tardiness_weight": 2}


@pytest.fixture
def plant(tmp_path, notices):
    """Reads sheets, given as text like 'a;b / c;d', beside two orders and two machines."""

    def run(sheets=None, **options):
        sheets = {"Orders": ORDERS, "Machines": TWO} | (sheets or {})
        grids = {n: [r.split(";") for r in text.split(" / ")] for n, text in sheets.items() if text}
        (tmp_path / "shop.xlsx").write_bytes(xlsx(**grids))
        given = {"start": START, "period_length": "none", "notify": notices.append} | WEIGHTS
        instance = read_instance(tmp_path / "shop.xlsx", **given | options)
        assert instance_from_dict(json.loads(json.dumps(instance_to_dict(instance)))) == instance
        return instance

    return run


def times(instance):
    return [{m: Fraction(str(t)) for m, t in times_of(j, instance).items()} for j in instance.jobs]


def on(machines, header="Machine"):
    return f"Job;Duration (h);Due date;{header} / A;5;2027-06-08 12:00;{machines}"


@pytest.mark.parametrize(
    ("cell", "allowed"),
    [("P1", "P1"), ("p2 ", "P2"), ("P1, P3", "P1 P3"), ("P3|P1", "P1 P3"), ("P1/P2", "P1 P2"),
     ("P1 or P2", "P1 P2"), ("P2,", "P2"), ("", "P1 P2 P3"), ("Any", "P1 P2 P3")],
)  # fmt: skip
def test_an_order_names_one_machine_or_several_or_none(cell, allowed, plant, notices):
    instance = plant({"Orders": on(cell), "Machines": f"{TWO} / P3"})
    assert times(instance) == [dict.fromkeys(allowed.split(), 5)]
    assert not warnings(notices)


@pytest.mark.parametrize("cell", ["", "-", "None", "n/a"])
def test_no_alternative_machine_adds_none(cell, plant):
    assert times(plant({"Orders": on(f"P1;{cell}", "Machine;Alternative machine")})) == [{"P1": 5}]


@pytest.mark.parametrize(
    "header", ["Excluded machines", "Not on machine", "Previous work centre", "Runs on"]
)
def test_machines_under_another_header_are_no_limit_and_get_a_warning(header, plant, notices):
    assert times(plant({"Orders": on("P1", header)})) == [{"P1": 5, "P2": 5}]
    assert "names machines, but" in warnings(notices)
    assert "--column machine" not in "".join(notices)


@pytest.mark.parametrize("header", ["Preferred machine", "Allowed machines", "Work centre no."])
def test_a_preference_that_is_read_as_a_limit_gets_a_warning(header, plant, notices):
    assert times(plant({"Orders": on("P1", header)})) == [{"P1": 5}]
    assert bool(warnings(notices)) == header.startswith("Preferred")


@pytest.mark.parametrize(
    "stops",
    ["Maintenance of P2 / Day;From;To / Tue;9;10", "Day;From;To;Reason / Tue;9;10;p2 repair",
     "Machine;Day;From;To;Reason / ;Tue;9;10;Repair (P2)"],
)  # fmt: skip
def test_a_stop_for_all_that_mentions_a_machine_gets_a_warning(stops, plant, notices):
    plant({"Maintenance": stops})
    assert warnings(notices).count("a machine is named") == 1


def test_headings_and_dates_among_the_machines_are_no_machines(plant, notices):
    instance = plant({"Machines": "Machine;Speed / Hall A / P1;1 / Hall B / P2;1 / Updated 3.3."})
    assert [machine.id for machine in instance.machines] == ["P1", "P2"]
    assert warnings(notices).count("is taken for a remark") == 3


def test_an_alternative_machine_adds_to_the_first_and_numbers_are_names(plant):
    orders = on("1,2;3", "Work centre;Alt. machine")
    instance = plant({"Orders": orders, "Machines": "Machines / No;Note / 1 / 2 / 3 / 12;new"})
    assert times(instance) == [{"1": 5, "2": 5, "3": 5}]


@pytest.mark.parametrize(
    "column",
    ["Speed / P1;1.25 / P2;", "Speed / P1;125% / P2;100%", "Speed (%) / P1;125 / P2;100",
     "Efficiency % / P1;1.25 / P2;1", "Speed factor / P1;1,25 / P2;-"],
)  # fmt: skip
def test_a_speed_above_one_is_faster(column, plant, notices):
    instance = plant({"Machines": f"Machine;{column}"})
    assert times(instance) == [{"P1": 4, "P2": 5}, {"P1": Fraction(8, 5), "P2": 2}]
    assert not warnings(notices)


def test_a_speed_leaves_an_orders_setup_alone_and_shortens_its_rest(plant):
    orders = "Job;Run time (h);Set-up time (h);Due date;Quantity;Quantity completed;Remaining time (h);Status;Machine"
    orders += (
        " / A;8;1;2027-06-08;10;0;;; / B;8;1;2027-06-08;10;5;;; / C;8;1;2027-06-08;10;;3;running;P1"
    )
    orders += " / D;8;1;2027-06-08;10;;;done;P9"
    instance = plant({"Orders": orders, "Machines": "Machine;Speed / P1;2 / P2"})
    assert times(instance) == [{"P1": 5, "P2": 9}, {"P1": 3, "P2": 5}, {"P1": Fraction(3, 2)}]
    assert [job.fixed_start for job in instance.jobs] == [None, None, 0]
    assert instance.jobs[1].full_times == {"P1": 5, "P2": 9}


RATES = {
    "Machine times": "Part;Machine;Pieces per hour / Cap;P1;300 / Cap;P2;200 / Lid;P2;100",
    "Routing": "Work centre;Item;Description;Seconds per piece / P1;Cap;blue;12 / P2;Cap;;18 / P2;Lid;;36 / P1;Lid;;0",
    "Rates": "Pieces per hour / Part;P1;P2;Note / Cap;300;200 / Lid;-;100;new mould",
    "Run rates": r"Part \ Machine (pcs/h);P2;P1 / Cap;200;300 / Lid;100",
    "Production rates": "Product;P1 (pcs/h);P2 (pcs/h) / Cap;300;200 / Lid;0;100",
    "Cycle times": "Time per piece / Product;P1 (s);P2 (s) / Cap;12;18 / Lid;;36",
    "Run times": "Minutes per 100 pieces / Machine;Cap;Lid / P1;20 / P2;30;60",
    "Processing times (h)": "Order;P1;P2 / A;2;3 / B;;0:30",
    "Rates (pcs per hour)": "P2;Part;P1 / 200;Cap;300 / 100;Lid",
    "Machine rates": "Part;Machine;Rate (pcs/min) / Cap;P1;5 / Cap;P2;10/3 / Lid;P2;5/3",
}


@pytest.mark.parametrize("name", RATES)
def test_a_sheet_gives_the_time_or_rate_by_product_and_machine(name, plant, notices):
    instance = plant({"Orders": PIECES, name: RATES[name]}, time_unit="hours")
    assert times(instance) == [{"P1": 2, "P2": 3}, {"P2": Fraction(1, 2)}]
    assert instance.jobs[0].details == {"Part": "Cap", "Quantity": "600"}
    assert "not understood" not in warnings(notices)


def test_a_machine_may_have_one_rate_for_all_and_the_orders_own_times_then_get_a_warning(
    plant, notices
):
    orders = "Job;Duration (h);Qty;Due date;Machine / A;9;600;2027-06-08 / B;9;60;2027-06-08;P2"
    sheets = {"Orders": orders, "Rates": "Machine;Pieces per hour / P1;300 / P2;60"}
    assert times(plant(sheets)) == [{"P1": 2, "P2": 10}, {"P2": 1}]
    assert "column B ('Duration (h)') does not count, since sheet 'Rates'" in warnings(notices)
    assert times(plant(sheets, machine_times="none")) == [{"P1": 9, "P2": 9}, {"P2": 9}]


def test_products_and_machines_that_are_both_numbered_are_told_apart_by_the_corner(plant):
    sheets = {
        "Orders": "Order;Due date / 1;2027-06-08 / 2;2027-06-08",
        "Machines": "Machine / 1 / 2",
    }
    across = plant(sheets | {"Run times (h)": "Order;1;2 / 1;5;6 / 2;7;8"})
    down = plant(sheets | {"Run times (h)": "Machine;1;2 / 1;5;7 / 2;6;8"})
    assert times(across) == times(down) == [{"1": 5, "2": 6}, {"1": 7, "2": 8}]


@pytest.mark.parametrize(
    "note", ["Total;2", "Updated: June", "P3 comes in the autumn", " / Ask Ann"]
)
def test_a_note_under_the_machines_is_no_machine(note, plant, notices):
    instance = plant({"Machines": f"Machine;Speed / P1;1 / Big old press / {note}"})
    assert [machine.id for machine in instance.machines] == ["P1", "Big old press"]
    assert "is taken for a remark" in warnings(notices)


SHIFTS = "Machine;Days;From;To / P1;Mon-Fri;6;14 / P2;Mon-Fri;6;22 / ;Sat;6;10"
STOPS = "Day;From;To;Line / Tue;9;10;P2 / Wed;9;10;P1, P2"


@pytest.mark.parametrize(
    ("sheets", "flags"),
    [
        ({"Shifts": SHIFTS, "Maintenance": STOPS}, {}),
        ({"Shifts (P1)": "Mon-Fri;6;14 / Sat;6;10", "Shifts (p2)": "Mon-Fri;6;22 / Sat;6;10", "Maintenance": STOPS}, {}),
        ({"Machines": "Machine;Shifts;Maintenance / P1 / P2;Mon-Fri 6-22, Sat 6-10;Tue 9-10", "Shifts": "Mon-Fri;6;14 / Sat;6;10"}, {"maintenance": "Wed 9-10"}),
        ({}, {"shifts": ["Mon-Fri 6-14, Sat 6-10", "P2=Mon-Fri 6-22, Sat 6-10"], "maintenance": ["Wed 9-10", "p2 = Tue 9-10"]}),
    ],
)  # fmt: skip
def test_each_machine_has_the_calendar_that_it_would_have_alone(sheets, flags, plant, notices):
    instance = plant(sheets, holidays="PT", **flags)
    assert not [line for line in warnings(notices).splitlines() if "regions" not in line]
    own = [("Mon-Fri 6-14, Sat 6-10", "Wed 9-10"), ("Mon-Fri 6-22, Sat 6-10", "Tue-Wed 9-10")]
    for machine, (shifts, stops) in zip(instance.by_machine, own, strict=True):
        alone = plant({"Machines": ""}, shifts=shifts, maintenance=stops, holidays="PT")
        assert fortnight(machine) == fortnight(alone)
    assert instance.calendar.holidays[0][0].isoformat() == "2027-06-10"


@pytest.mark.parametrize(
    "table",
    ["Machine;From;To;Time (min) / P1;red;teal;30 / P2;Red;Teal;60 / ;teal;red;90",
     r"Machine;From \ To (min);red;teal / P1;red;0;30 / P1;teal;90;0 / P2;red;0;60 / P2;teal;90;0"],
)  # fmt: skip
def test_setup_times_and_the_initial_family_may_differ_by_machine(table, plant):
    instance = plant({"Set-ups": table, "Machines": "Machine;Current colour / P1;Teal / P2 / P3"})
    first, second, _ = instance.by_machine
    assert (first.setup_times["red"]["teal"], second.setup_times["red"]["teal"]) == (0.5, 1)
    assert first.setup_times["teal"]["red"] == second.setup_times["teal"]["red"] == 1.5
    assert [own.initial_family for own in instance.by_machine] == ["teal", None, None]
    assert ("'P3' has no set-up times" in str(instance_notices(instance))) == ("\\" in table)


def test_where_plans_some_machines_and_none_gives_a_single_one(plant, notices):
    sheets = {"Shifts": SHIFTS, "Orders": f"{on('P2')} / B;1;2027-06-08;P1"}
    instance = plant(sheets, where="Machine=P2")
    assert times(instance) == [{"P2": 5}]
    assert fortnight(instance.by_machine[0]) == fortnight(
        plant(sheets, where="Machine=P2", machines="none")
    )
    assert not plant(sheets | {"Rates": RATES["Rates"]}, machines="none").machines
    assert "sheet 'Rates' is not read" in str(notices)
    assert "to plan several, list them in a sheet 'Machines' or with --machines" in warnings(
        notices
    )


@pytest.mark.parametrize(
    ("given", "cells", "ids"),
    [(3, ("", ""), "M1 M2 M3"), ("3", ("m2", ""), "M1 M2 M3"), (2, ("K10", "K9|K10"), "K9 K10"),
     ("K1,K2,K3", ("K2", ""), "K1 K2 K3"), (["K1"], ("K1", ""), "K1")],
)  # fmt: skip
def test_the_flag_counts_or_names_identical_machines(given, cells, ids, read):
    instance = read("id,p,d,Machine\nA,1,9,{}\nB,2,9,{}".format(*cells), machines=given)
    assert [machine.id for machine in instance.machines] == ids.split()
    assert [len(own) for own in times(instance)] == [
        len(cell.split("|")) if cell else len(ids.split()) for cell in cells
    ]


def test_csv_files_hold_a_plant_too(read, tmp_path):
    (machines := tmp_path / "m.csv").write_text("Machine;Initial family\nP1;red\nP2;\n")
    (rates := tmp_path / "r.csv").write_text("Part (min per piece),P1,P2\nCap,2,3\n")
    orders = "Order,Part,Qty,Due (min)\nA,Cap,10,90"
    instance = read(orders, machines=str(machines), machine_times=rates)
    assert times(instance) == [{"P1": 20, "P2": 30}]
    assert [own.initial_family for own in instance.by_machine] == ["red", None]
    with pytest.raises(InputError, match=r"row 2, column D .* go on in a column without a header"):
        read("id,p,d,Machine\nA,1,9,P1, P2", machines=machines)


@pytest.mark.parametrize(
    ("sheets", "flags", "fault"),
    [
        ({"Orders": on("P1, P9")}, {}, r"sheet 'Orders': row 2, column D \('Machine'\): there is no machine 'P9'; the machines are 'P1' and 'P2'"),
        ({"Orders": on("P1 and P2")}, {}, "no machine 'P1 and P2'"),
        ({"Orders": on("#N/A")}, {}, "no machine"),
        ({"Orders": on("P1")}, {"machines": 3}, "it counts 3, and the orders name 'P1'"),
        ({"Shifts": f"{SHIFTS} / P9;Sun;6;8"}, {}, "sheet 'Shifts': row 5, column A: there is no machine 'P9'"),
        ({"Shifts": "Machine;Days;From;To / P1;Mon;6;14"}, {}, "the shifts have none for 'P2'"),
        ({"Shifts": "Day;P1;P2 / Mon;6-14;6-22"}, {}, "row 1: 'P1' is a machine's name"),
        ({"Shifts": "Machine;Days;From;To / P1 / ;Mon;6;14"}, {}, "row 2: 'P1' is a machine's name"),
        ({"Set-ups": "Machine;From;To;Time / P9;red;teal;1"}, {}, "row 2, column A: there is no machine"),
        ({"Machines": "Machine;Speed / P1;110"}, {}, r"row 2, column B \('Speed'\): '110' is no speed"),
        ({"Machines": "Machine;Speed / P1;+25%"}, {}, "is no speed"),
        ({"Machines": "Machine;Speed / P1;0"}, {}, "is no speed"),
        ({"Machines": "Machine;Speed;Efficiency / P1;1;1"}, {}, "could each be the speed"),
        ({"Machines": "Machine / P1 / p1"}, {}, "row 3, column A .* is listed twice"),
        ({"Machines": "Machine;Speed / P1;#N/A"}, {}, "row 2, column B .* gives an error"),
        ({"Orders": PIECES, "Rates": "Part (pcs/h);P1"}, {}, "nothing under the header"),
        ({"Machines": "P1 / P2"}, {}, "no column is headed Machine"),
        ({"Machines": "Machine;Shifts / P1;2"}, {}, "row 2: column B"),
        ({"Orders": PIECES, "Rates": "Part;P1;P2 / Cap;3;2"}, {}, "nothing says what its numbers are"),
        ({"Orders": PIECES, "Rates": "Part;Machine;Rate / Cap;P1;3"}, {}, "head exactly one column like"),
        ({"Orders": PIECES, "Cycle times (s)": "Part;P1 / Cap;3 / Lid;2"}, {}, "for a piece or an order"),
        ({"Orders": PIECES, "Rates": "Part;Machine;Time per piece / Cap;P1;3"}, {"time_unit": "h"}, "names no unit"),
        ({"Orders": PIECES, "Rates": "Part;P1 (pcs/h);P2 (s) / Cap;3;2"}, {}, "the header says both"),
        ({"Orders": PIECES, "Rates": "Part (pcs/h);P1;P9 / Cap;3;2"}, {}, r"column C \('P9'\): there is no machine"),
        ({"Orders": PIECES, "Rates": "Part (pcs/h);P1 / Cap;x / Lid;1"}, {}, "row 2, column B"),
        ({"Orders": PIECES, "Rates": "Part (pcs/h);P1 / Cap;3 / cap;4"}, {}, "row 2 gives 'P1' another number"),
        ({"Orders": PIECES, "Rates": "Part (pcs/h);P1 / Cap;3"}, {}, r"row 3, column B \('Part'\): sheet 'Rates' has no time for 'lid'"),
        ({"Orders": PIECES, "Rates": "Mould (pcs/h);P1 / W7;3"}, {}, "--column product=COLUMN"),
        ({}, {"closed": "P9=Sat"}, "--closed for 'P9': there is no machine 'P9'"),
        ({"Machines": ""}, {"closed": "P1=Sat"}, "needs machines"),
        ({"Machines": "", "Orders": on("P1")}, {"column": {"machine": "D"}}, "needs machines"),
        ({}, {"machines": 101}, "from 1 to 100 machines"),
        ({}, {"machines": 2.5}, "must be a number, a list of names"),
    ],
)  # fmt: skip
def test_what_is_unknown_or_ambiguous_is_refused_with_its_place(sheets, flags, fault, plant):
    with pytest.raises(InputError, match=fault):
        plant(sheets, **flags)


@pytest.mark.parametrize(
    ("sheets", "doubt"),
    [
        ({"Machines": "Machine;Factor / P1;1.1"}, "('Factor') is not understood"),
        ({"Machines": "Machine;Speed (m/min) / P1;2"}, "('Speed (m/min)') is not understood"),
        ({"Closed (P9)": "Date / 2027-06-08"}, "'P9' is no machine"),
        ({"Orders": on("big / B;5;2027-06-08;small", "Machine group")}, "it does not count"),
        ({"Orders": on("1", "Line"), "Machines": "Machine / 1 / 2"}, "--column machine=none"),
    ],
)
def test_what_does_not_count_or_may_mean_something_else_gets_a_warning(
    sheets, doubt, plant, notices
):
    assert set(times(plant(sheets))[0].values()) == {5}
    assert doubt in warnings(notices)


def test_flags_replace_the_rules_of_every_machine_in_json(plant, tmp_path):
    sheets = {"Shifts": SHIFTS, "Maintenance": STOPS, "Orders": on("P2")}
    write_instance(stored := plant(sheets), path := tmp_path / "plant.json")
    assert read_instance(path, machine_rate=1) == stored
    flags = {"shifts": "daily 8-16", "closed": "P1=2027-06-08", "wait_step": 1}
    assert read_instance(path, **flags).by_machine[0].shifts == plant(**flags).shifts
    for given in (flags, {"maintenance": "none"}, {"maintenance": "P2=none"}):
        mine, theirs = read_instance(path, **given), plant(sheets, **given)
        assert [*map(fortnight, mine.by_machine)] == [*map(fortnight, theirs.by_machine)]
        assert mine.jobs == stored.jobs
    with pytest.raises(InputError, match="--machines is for an instance that lists none"):
        read_instance(path, machines=3)


def test_a_period_on_the_command_line_replaces_each_machines_own(tmp_path):
    machines = [{"id": "P1", "period_length": 1, "maintenance_duration": 1}, {"id": "P2"}]
    data = {"machines": machines, "jobs": [{"id": "A", "processing_time": 2, "due_date": 2}]}
    (path := tmp_path / "plant.json").write_text(json.dumps(data))

    def periods(**flags):
        return [own.period_length for own in read_instance(path, **flags).by_machine]

    assert periods(period_length=5, maintenance_duration=1) == [5, 5]
    assert periods(period_length="none") == [None, None]
    assert periods(wait_step=1) == [1, None]
