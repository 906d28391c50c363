"""libical, as an independent reader of iCalendar and of recurrence rules."""

import ctypes
import re
from ctypes import c_char_p, c_int, c_void_p
from datetime import datetime

from events import unfold

LIBRARY = ctypes.CDLL("libical.so.3")


class Time(ctypes.Structure):
    """struct icaltimetype"""

    _fields_ = [
        *((name, c_int) for name in "year month day hour minute second date daylight".split()),
        ("zone", c_void_p),
    ]


class Rule(ctypes.Structure):
    """struct icalrecurrencetype, which is only passed on: its head, its lists and its tail."""

    _fields_ = [
        ("frequency", c_int),
        ("until", Time),
        ("count", c_int),
        ("interval", ctypes.c_short),
        ("week_start", c_int),
        ("lists", ctypes.c_short * (62 + 61 + 25 + 386 + 32 + 386 + 56 + 14 + 386)),
        ("rscale", c_void_p),
        ("skip", c_int),
    ]


def function(name, result, *arguments):
    return ctypes.CFUNCTYPE(result, *arguments)((name, LIBRARY))


parse = function("icalparser_parse_string", c_void_p, c_char_p)
count_errors = function("icalcomponent_count_errors", c_int, c_void_p)
write = function("icalcomponent_as_ical_string", c_char_p, c_void_p)
free = function("icalcomponent_free", None, c_void_p)
parse_time = function("icaltime_from_string", Time, c_char_p)
parse_rule = function("icalrecurrencetype_from_string", Rule, c_char_p)
new_iterator = function("icalrecur_iterator_new", c_void_p, Rule, Time)
next_time = function("icalrecur_iterator_next", Time, c_void_p)
free_iterator = function("icalrecur_iterator_free", None, c_void_p)


def errors(text):
    """What libical finds wrong with a calendar."""
    component = parse(text.encode(errors="replace"))
    if not component:
        return {"It is no calendar."}
    written = write(component).decode(errors="replace") if count_errors(component) else ""
    free(component)
    return set(re.findall(r"^X-LIC-ERROR[^:]*:(.*?)\r?$", unfold(written), re.M))


def expand(rule, first, most):
    """The first wall-clock times of a rule. One that never matches may take minutes."""
    start = parse_time(f"{first:%Y%m%dT%H%M%S}".encode())
    iterator = new_iterator(parse_rule(rule.encode()), start)
    times = []
    while iterator and len(times) < most and (at := next_time(iterator)).year:
        times.append(datetime(at.year, at.month, at.day, at.hour, at.minute, at.second))
    if iterator:
        free_iterator(iterator)
    return times
