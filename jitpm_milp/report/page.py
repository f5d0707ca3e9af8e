"""`report.html`: one file that needs nothing else."""

from typing import Any

from jitpm_milp.files.access import FilePath
from jitpm_milp.files.atomic import write_atomically
from jitpm_milp.files.dates import date_text
from jitpm_milp.files.jsontext import plain
from jitpm_milp.files.tables.writing import csv_cell
from jitpm_milp.problem.calendar import TIME_UNITS
from jitpm_milp.problem.instance import Instance
from jitpm_milp.problem.result import Result
from jitpm_milp.report.knee import knee, point_number
from jitpm_milp.report.series import COLOURS, Results, labelled
from jitpm_milp.report.templating import ASSETS, render
from jitpm_milp.report.tradeoff import tradeoff_sentences
from jitpm_milp.report.wording import (
    guarantee_summary,
    machine_summary,
    printable,
    status_summary,
)


def write_report(results: Results, path: FilePath, *, point: int | None = None) -> None:
    """Write a page with the front and each point's Gantt chart. It works offline.

    Parameters
    ----------
    results
        One result, or several to lay over each other: a list, or a dict by label.
    path
        The HTML file.
    point
        The number (from 1) of the first result's point that the page opens on; by default the
        suggested compromise.
    """
    series = labelled(results)
    first = series[0][1]
    data = [_series(label, result, index) for index, (label, result) in enumerate(series)]
    html = render(
        ASSETS / "page.html",
        title=printable(first.instance.name) or "Schedules",
        series=data,
        one_machine=len({entry["machine"] for entry in data}) == 1,
        opening=None if point is None else point_number(first, point) - 1,
    )
    write_atomically(path, html)


def _series(label: str, result: Result, index: int) -> dict[str, Any]:
    return {
        "label": label,
        "colour": COLOURS[index % len(COLOURS)],
        "machine": machine_summary(result.instance),
        "status": result.status,
        "summary": status_summary(result),
        "guarantee": guarantee_summary(result),
        "notices": [printable(notice) for notice in result.notices],
        "method": [*_settings(plain(result.method)), ("seconds", f"{result.seconds:.2f}")],
        "instance": _instance(result.instance),
        "knee": knee(result) - 1 if result.points else None,
        "bounds": plain(result.bounds) if result.status != "complete" else [],
        "cap": plain(result.max_makespan),
        "points": [_point(result, number) for number in range(1, len(result.points) + 1)],
    }


def _settings(method: dict[str, Any]) -> list[tuple[str, str]]:
    def text(value: Any) -> str:
        if isinstance(value, dict):
            return ", ".join(f"{key} {text(item)}" for key, item in value.items())
        return printable(str(value))

    return [(key.replace("_", " "), text(v)) for key, v in method.items() if v not in (None, {})]


def _instance(instance: Instance) -> dict[str, Any]:
    """Whole numbers as text: the page adds them up as BigInt, so its figures are exact too."""
    whole, calendar = instance.whole, instance.calendar
    return {
        "name": instance.name,
        "ids": [printable(job.id) for job in instance.jobs],
        "cells": [csv_cell(job.id) for job in instance.jobs],
        "jobs": [[str(number) for number in job] for job in whole.jobs],
        "timeScale": str(whole.time_scale),
        "weightScale": str(whole.weight_scale),
        "length": str(whole.period_length),
        "cycle": str(whole.cycle),
        "unit": calendar and calendar.time_unit,
        "unitMs": calendar and TIME_UNITS[calendar.time_unit].total_seconds() * 1000,
        "start": calendar and calendar.start.replace(tzinfo=None).isoformat(),
    }


def _point(result: Result, number: int) -> dict[str, Any]:
    point, calendar = result.points[number - 1], result.instance.calendar
    return {
        "makespan": point.makespan,
        "cost": point.cost,
        "proven": bool(point.proven),
        "bound": plain(point.lower_bound),
        "ends": calendar and date_text(calendar, point.makespan),
        "words": tradeoff_sentences(result, number),
        "order": point.schedule.order,
        "periods": point.schedule.period_numbers,
    }
