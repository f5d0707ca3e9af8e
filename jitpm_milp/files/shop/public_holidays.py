"""Public holidays by country and region, from the `holidays` package."""

import re
from datetime import date
from typing import Any

from jitpm_milp.files.access import listed, quoted
from jitpm_milp.problem.errors import InputError

_EXAMPLE = 'a right example is "DE-BY", or "FR" for a whole country'
"""The end of a fault in a code."""


def public_holidays(codes: str, first: date, last: date) -> tuple[dict[date, str], date]:
    """The holidays from `first` to `last` with their names, and the day up to which they are known.

    `codes` lists ISO 3166 codes of countries or regions, as in "DE-BY, AT".
    """
    found: dict[date, str] = {}
    for code in re.split(r"\s*[,;+]\s*", codes.strip()):
        days = _calendar_of(code)
        if not days.start_year <= first.year <= days.end_year:
            raise InputError(
                f"the holidays of {code} are known from {days.start_year} to {days.end_year} only"
            )
        last = min(last, date(days.end_year, 12, 31))
        for year in range(first.year, last.year + 1):
            days.get(date(year, 1, 1))  # asking for a day fills in its year
        found = dict(days) | found
    return {day: name for day, name in sorted(found.items()) if first <= day <= last}, last


def _calendar_of(code: str) -> Any:
    import holidays

    if not (parts := re.fullmatch(r"([A-Za-z]{2,3})(?:[-_/ ](.{1,40}))?", code)):
        raise InputError(f"{quoted(code)} is not the code of a country or a region; {_EXAMPLE}")
    country = parts[1].upper()
    region = parts[2]
    try:
        whole = holidays.country_holidays(country)
    except NotImplementedError:
        raise InputError(f"no holidays are known for {quoted(country)}; {_EXAMPLE}") from None
    regions = {name.casefold(): name for name in (*whole.subdivisions_aliases, *whole.subdivisions)}
    if region and region.casefold() not in regions:
        known = listed([f"{country}-{name}" for name in whole.subdivisions], 60) or country
        raise InputError(f"{country} has no region {quoted(region)}; the codes are {known}")
    # Without a language the names would follow the user's locale, and so would the stored result.
    language = "en_US" if "en_US" in whole.supported_languages else whole.default_language
    subdivision = regions[region.casefold()] if region else None
    return holidays.country_holidays(country, subdiv=subdivision, language=language)
