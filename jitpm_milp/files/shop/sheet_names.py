"""The names under which a workbook's sheets hold shop rules."""

from dataclasses import replace

from jitpm_milp.files.jobs.settings import setting_in_row
from jitpm_milp.files.shop.setup_layout import holds_setup_table
from jitpm_milp.files.shop.tokens import is_moment
from jitpm_milp.files.tables.headers import sheet_fits
from jitpm_milp.files.tables.sheet import Sheet

_NAMES = {
    "shifts": r"shift(s|plan|times|pattern|calendar)?|working(hours|times?)|schicht(en|plan)",
    "closed": r"closed(days|times|dates)?|closures|(public)?holidays|daysoff|shutdowns?"
    r"|feiertage|betriebsferien|schliesstage",
    "maintenance": r"(planned)?maintenance(times|plan|windows)?|wartung(en)?",
    "setup_times": r"(setup|changeover)(s|times?|matrix)?|ruest(zeiten|matrix)|rust(zeiten|matrix)",
    "machines": r"machines|machinelist|maschinen(liste)?",
    "machine_times": r"(machine|cycle|run|processing)times|(machine|run|production)?rates"
    r"|routings?|(maschinen|zyklus)zeiten",
    "settings": r"settings?|einstellungen",
}
"""For each rule, a pattern for the `sheet_key` of its sheet."""

_HINT = (
    r"(?!.*(order|job|auftr)).*(shift|holiday|shutdown|closure|closed|maint|downtime|changeover"
    r"|setup|[ck]alend|roster|working|breaks|settings|parameter|schicht|feiertag|wartung|rust).*"
)
"""A name by which a sheet seems meant as a rule."""
RULE_SHEETS = "|".join([*_NAMES.values(), _HINT])
"""A pattern for the name of any sheet that holds a rule, or seems to."""
_SAMPLED = 20
"""So many rows and columns show what a sheet holds."""


def looks_like_rule(sheet: Sheet) -> bool:
    """Whether a sheet is not read, but has days, times, set-ups or a name like 'Shutdown 2027'."""
    if rule_of_sheet(sheet) or not sheet.rows:
        return False
    rows = [row._replace(cells=row.cells[:_SAMPLED]) for row in sheet.rows[:_SAMPLED]]
    rows = [row for row in rows if row.filled() and not setting_in_row(row)]
    has_days = any(is_moment(cell) for row in rows for cell in row.cells)
    holds_rule = not sheet.hidden and (has_days or holds_setup_table(replace(sheet, rows=rows)))
    return holds_rule or bool(rows and sheet_fits(_HINT, sheet.name))


def rule_of_sheet(sheet: Sheet) -> str | None:
    """Which rule a sheet holds, or 'settings'; None for any other name or an empty sheet."""
    names = (rule for rule, pattern in _NAMES.items() if sheet_fits(pattern, sheet.name))
    return next(names, None) if sheet.rows else None
