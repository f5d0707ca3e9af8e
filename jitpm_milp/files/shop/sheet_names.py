"""The names under which a workbook's sheets hold shop rules."""

import re

from jitpm_milp.files.tables.headers import sheet_key
from jitpm_milp.files.tables.sheet import Sheet

_NAMES = {
    "shifts": r"shift(s|plan|times|pattern|calendar)?|working(hours|times?)|schicht(en|plan)",
    "closed": r"closed(days|times|dates)?|closures|(public)?holidays|daysoff|shutdowns?"
    r"|feiertage|betriebsferien|schliesstage",
    "maintenance": r"(planned)?maintenance(times|plan|windows)?|wartung(en)?",
    "setup_times": r"(setup|changeover)(s|times?|matrix)?|ruest(zeiten|matrix)|rust(zeiten|matrix)",
    "settings": r"settings?|einstellungen",
}

RULE_SHEETS = "|".join(_NAMES.values())
"""A pattern for the `sheet_key` of any such sheet."""


def rule_of_sheet(sheet: Sheet) -> str | None:
    """Which rule a sheet holds, or 'settings'; None for any other name or an empty sheet."""
    key = sheet_key(sheet.name or "")
    names = (rule for rule, pattern in _NAMES.items() if re.fullmatch(pattern, key))
    return next(names, None) if sheet.rows else None
