"""The names under which a workbook's sheets hold shop rules."""

import re

from jitpm_milp.files.tables.headers import sheet_fits, sheet_key
from jitpm_milp.files.tables.sheet import Sheet

_NAMES = {
    "shifts": r"shift(s|plan|times|pattern|calendar)?|working(hours|times?)|schicht(en|plan)",
    "closed": r"closed(days|times|dates)?|closures|(public)?holidays|daysoff|shutdowns?"
    r"|feiertage|betriebsferien|schliesstage",
    "maintenance": r"(planned)?maintenance(times|plan|windows)?|wartung(en)?",
    "setup_times": r"(setup|changeover)(s|times?|matrix)?|ruest(zeiten|matrix)|rust(zeiten|matrix)",
    "settings": r"settings?|einstellungen",
}
"""For each rule, a pattern for the `sheet_key` of its sheet."""

RULE_SHEETS = "|".join(_NAMES.values())
"""A pattern for the name of any such sheet."""
_HINT = r"shift|holiday|shutdown|closure|maint|downtime|changeover|setup|schicht|feiertag|wartung"
"""Words by which a sheet seems meant as a rule."""


def looks_like_rule(sheet: Sheet) -> bool:
    """Whether a sheet that is not read has a name like 'Plant shutdown' or 'Shifts 2027'."""
    key = sheet_key(sheet.name)
    named = re.search(_HINT, key) and not re.search("order|job|auftr", key)
    return bool(named and sheet.rows and not rule_of_sheet(sheet))


def rule_of_sheet(sheet: Sheet) -> str | None:
    """Which rule a sheet holds, or 'settings'; None for any other name or an empty sheet."""
    names = (rule for rule, pattern in _NAMES.items() if sheet_fits(pattern, sheet.name))
    return next(names, None) if sheet.rows else None
