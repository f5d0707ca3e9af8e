"""Set-up tables as plants keep them: read rightly, or named. And how long a set-up lasts."""

import json
import re

import pandas as pd
import pytest

from jitpm_milp import InputError, read_instance, solve
from jitpm_milp.problem.notices import is_warning
from tests.files.sheets import xlsx

pytestmark = pytest.mark.usefixtures("workbooks_in_this_process")

ORDERS = "Job,Duration (min),Due,Family\nCap,30,60,teal\nLid,20,90,sand\n"
TIMES = {"teal": {"sand": 15}, "sand": {"teal": 25}}


@pytest.fixture
def shop(tmp_path, notices):
    """Reads two orders with set-up times, whose rows may be text like 'a,b / c,d'."""

    def run(table, orders=ORDERS, name="table.csv", **options):
        (tmp_path / "orders").write_text(orders)
        if isinstance(table, str | bytes):
            content = table.replace(" / ", "\n").encode() if isinstance(table, str) else table
            (table := tmp_path / name).write_bytes(content)
        options = {"period_length": "none", "notify": notices.append} | options
        return read_instance(tmp_path / "orders", setup_times=table, **options)

    return run


def changeovers(instance):
    return {a: {b: t for b, t in row.items() if t} for a, row in instance.setup_times.items()}


def warnings(notices):
    return "\n".join(filter(is_warning, notices))


@pytest.mark.parametrize(
    "table",
    [
        "FromFamily,ToFamily,SetupMinutes / teal,sand,15 / sand,teal,25",
        "Old colour,New colour,Time to change / teal,sand,15 / sand,teal,25",
        "source,target,duration_s / teal,sand,900 / sand,teal,1500",
        "Current,Following,Changeover,Remark / teal,sand,15,rinse / sand,teal,25,",
        "Vorgänger;Nachfolger;Rüstzeit [Std] / teal;sand;0,25 / sand;teal;25 min",
        "id,from,to,time / 1,teal,sand,15 / 2,sand,teal,25",
        "van;naar;omsteltijd / teal;sand;15 / sand;teal;25",
        "Changeover times and costs / from/to,teal,sand / teal,x,15 / sand,25,N/A",
        ",teal,sand / teal,inf,15 / sand,25,-1.0",
        "Changeovers / ,,To / ,,teal,sand / From,teal,0,15 / ,sand,25,0",
        ",,To colour,To colour / ,,teal,sand / From colour,teal,0,15 / From colour,sand,25,0",
    ],
)
def test_a_table_is_read_without_a_warning(table, shop, notices):
    assert changeovers(shop(table)) == TIMES
    assert not warnings(notices)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("From,To,Cost (€),Time / teal,sand,75,15 / sand,teal,90,25", "'Cost \\(€\\)'"),
        ("von;nach;Rüstkosten;Rüstzeit / teal;sand;75;15 / sand;teal;90;25", "'Rüstkosten'"),
        ("From,To,Setup scrap kg,Setup / teal,sand,3,15 / sand,teal,4,25", "'Setup scrap kg'"),
        ("From,To,Time,Cleaning time / teal,sand,15,5 / sand,teal,25,5", "'Cleaning time'"),
        ("From,To,Time,Allowed / teal,sand,15,no / sand,teal,25,yes", "'Allowed'"),
        ("From,To,Time,Valid from / teal,sand,15,2027-01-01 / sand,teal,25,", "'Valid from'"),
        ("From,To,Value / teal,sand,15 / sand,teal,25", "'Value'.* is read as the set-up times"),
        ("From,To,Maliyet / teal,sand,15 / sand,teal,25", "'Maliyet'.* is read as the set-up"),
        ("Line,From,To,Time / L1,teal,sand,15 / L2,sand,teal,25", '--where "Line=L1"'),
        ("From,To,Time / teal,sand,15 / sand,teal,25 / *,sand,0", "'\\*' is neither"),
    ],
)
def test_what_is_not_understood_is_named_in_a_warning(table, words, shop, notices):
    assert changeovers(shop(table)).items() >= TIMES.items()
    assert re.search(words, warnings(notices))


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (",teal,sand / teal,9999,15 / sand,25,9999", "marks the diagonal"),
        (",teal,sand,Teardown / teal,0,15,5 / sand,25,0,5", "'Teardown' is neither"),
        (",teal,sand / teal,0,15 / sand,25,0 / Add 30 after a break", "taken for a remark"),
        (",teal,sand / teal,0,- / sand,25,0", "from 'teal' to 'sand'"),
    ],
)
def test_a_cell_that_may_be_a_mark_gets_a_warning(table, words, shop, notices):
    shop(table)
    assert words in warnings(notices)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("From,To,Changeover cost / teal,sand,75", "'Changeover cost'.* holds costs"),
        ("From,To,Cost per hour / teal,sand,75", "holds costs"),
        ("Scrap (kg),teal,sand / teal,0,7 / sand,9,0", "speaks of costs"),
        (",teal,sand / teal,0,15% / sand,25,0", "column C is in %"),
        ("From,To,EUR / teal,sand,75", "holds costs"),
        ("de;vers;Coût / teal;sand;75", "holds costs"),
        ("From,To,Changeover / teal,sand,$75", "row 2, column C is in \\$"),
        ("Changeover costs / ,teal,sand / teal,0,75 / sand,90,0", "speaks of costs"),
        ("Kosten (€);teal;sand / teal;0;75 / sand;90;0", "speaks of costs"),
        ("From,To,Time A,Time B / teal,sand,15,20", "'Time A'.*'Time B'"),
        ("From,To,K1,K2 / teal,sand,15,20", "'K1'.*'K2'"),
        ("Press,From,To,Time / 1,teal,sand,15 / 2,teal,sand,20", '--where "Press=1"'),
        ("Season,From,To,Time / hot,teal,sand,15 / cold,teal,sand,20", "'Season'"),
        ("Machine,From,teal,sand / K1,teal,0,15 / K1,sand,25,0", "no table of set-up times"),
        (",teal,sand / teal,0,-1 / sand,25,0", "cannot be forbidden"),
        (",teal,sand / teal,0,X / sand,25,0", "cannot be forbidden"),
        ("Family,Setup time / teal,15 / sand,25", "no table of set-up times"),
    ],
)
def test_what_cannot_be_planned_without_understanding_it_is_refused(table, words, shop):
    with pytest.raises(InputError, match=words):
        shop(table)


def test_families_may_be_called_old_and_new(shop):
    instance = shop(",Old rose,New white / Old rose,0,15 / New white,25,0")
    assert changeovers(instance) == {"Old rose": {"New white": 15}, "New white": {"Old rose": 25}}


def test_money_shows_in_a_format_or_in_the_name_of_the_file(shop, notices):
    def in_euros(book):
        book["Sheet1"]["C2"].number_format = '0 "€"'

    with pytest.raises(InputError, match="column C is in €"):
        shop(xlsx(in_euros, Sheet1=[("", "teal", "sand"), ("teal", 0, 75), ("sand", 90, 0)]))
    shop(",teal,sand / teal,0,75 / sand,90,0", name="setup_costs.csv")
    assert "its name speaks of costs" in warnings(notices)


def test_where_picks_the_times_of_one_machine(shop, notices):
    table = "Machine,From,To,Time / K2,teal,sand,40 / K1,teal,sand,15 / K1,sand,teal,25"
    assert changeovers(shop(table, where="Machine=K1")) == TIMES
    assert not warnings(notices)


def test_times_between_jobs_make_each_job_a_family(shop, notices):
    table = ",cap,LID / cap,0,12 / LID,18,0"
    for column in ({}, {"id": "Job", "family": "Job"}):
        instance = shop(table, column=column)
        assert instance.setup_times[instance.jobs[0].family][instance.jobs[1].family] == 12
    shop("From,To,Time / x,y,5", "Job,Duration,Due,Recipe\nCap,30,60,x\nLid,20,90,y\n")
    assert '--column "family=Recipe"' in warnings(notices)


def test_a_frame_is_read_as_a_matrix_or_a_list(shop):
    pairs = pd.DataFrame({"from": ["teal", "sand"], "to": ["sand", "teal"], "minutes": [15, 25]})
    matrix = pairs.pivot(index="from", columns="to", values="minutes")
    frames = [pairs, pairs.set_index(["from", "to"]), matrix, matrix.reset_index()]
    for frame in (*frames, pd.DataFrame.from_dict(TIMES, orient="index")):
        assert changeovers(shop(frame)) == TIMES
    numbered = pd.DataFrame([[0, 15], [25, 0]], index=[1, 2], columns=[1, 2])
    assert changeovers(shop(numbered)) == {"1": {"2": 15}, "2": {"1": 25}}
    with pytest.raises(InputError, match="turn the matrix"):
        shop(matrix.T)


@pytest.mark.parametrize(
    ("table", "carry_over", "said"),
    [
        (",teal,sand / teal,0,15 / sand,25,0", "always", "has no row 'start'"),
        (",teal,sand / start,0,0 / teal,0,15 / sand,25,0", "breaks", "has a row 'start'"),
        (TIMES, "always", "has no row 'start'"),
        (TIMES | {"start": {"teal": 5}}, "breaks", "has a row 'start'"),
    ],
)
def test_the_row_start_decides_how_long_a_set_up_lasts(table, carry_over, said, shop, notices):
    assert shop(table).setups_carry_over == carry_over
    assert any(said in notice and "--setups-carry-over" in notice for notice in notices)
    assert shop(table, setups_carry_over="never").setups_carry_over == "never"


def test_json_keeps_what_it_says_of_carry_over(shop):
    data = {"jobs": [{"id": "a", "processing_time": 1, "due_date": 1, "family": "teal"}]}
    assert shop(None, json.dumps(data | {"setup_times": TIMES})).setups_carry_over == "never"
    assert shop(TIMES, json.dumps(data)).setups_carry_over == "always"
    said = json.dumps(data | {"setups_carry_over": "never"})
    assert shop(TIMES, said).setups_carry_over == "never"


def test_a_changeover_does_not_vanish_in_a_short_stop(shop):
    def least_makespan(**options):
        instance = shop(TIMES, period_length=45, maintenance_duration=1, **options)
        return solve(instance, workers=1).points[0].makespan

    assert least_makespan() == 45 + 1 + 15 + 20
    assert least_makespan(setups_carry_over="never") == 45 + 1 + 20


@pytest.mark.parametrize(
    "table",
    [",From / ,teal,sand / teal,0,25 / sand,15,0", ",,teal,sand / To,teal,0,25 / ,sand,15,0"],
)
def test_labels_beside_a_matrix_show_that_it_is_turned(table, shop):
    with pytest.raises(InputError, match="turn the matrix"):
        shop(table)


@pytest.mark.parametrize(("corner", "is_warned"), [("", True), ("From \\ To (h)", False)])
def test_many_hours_without_a_unit_get_a_warning(corner, is_warned, shop, notices):
    table = f"{corner},teal,sand / teal,0,15 / sand,25,0"
    assert changeovers(shop(table, ORDERS.replace("(min)", "(h)"))) == TIMES
    assert ("25 is read as that many hours" in warnings(notices)) == is_warned
