"""Our own words in the operator's manual. The English is the id in users' PO files, so it must not change."""

# Sets them apart from a user's text of the same words.
CONTEXT = "mkdocs-safety-case"
# With a second form, a message has a plural that follows {n}.
Message = tuple[str, ...]
WORDS: dict[str, Message] = {
    "title": ("Operator's manual",),
    "introduction": (
        "This section of the manual lists the machine's safety functions, the parts they rely on, "
        "and the work that keeps them effective.",
    ),
    "functions": ("Safety functions",),
    "warning": ("WARNING",),
    "parts": ("Safety-related parts",),
    "do_not_alter": ("Do not alter, bypass or remove these parts.",),
    "approved_parts": (
        "Replace them only with parts that the manufacturer has approved. "
        "Any other change can stop a safety function from working.",
    ),
    "part": ("Part",),
    "mark": ("Mark",),
    "location": ("Location",),
    "part_number": ("Part number",),
    "needed_for": ("Needed for",),
    "schedule": ("Maintenance, tests and inspections",),
    "operator": ("Work for the operator",),
    "service": ("Work for service personnel",),
    "no_interval": ("Interval not given",),
    "replace": ("Replace: {part}",),
    "year": ("Every year",),
    "month": ("Every month",),
    "day": ("Every day",),
    "years": ("Every {n} year", "Every {n} years"),
    "months": ("Every {n} month", "Every {n} months"),
    "days": ("Every {n} day", "Every {n} days"),
    "or_hours": (
        "{interval} or {n} operating hour, whichever comes first",
        "{interval} or {n} operating hours, whichever comes first",
    ),
    "too_often": ("More often than once a day",),
    "mission_time": (
        "The safety functions were assessed for {n} year of use.",
        "The safety functions were assessed for {n} years of use.",
    ),
    "after_mission_time": (
        "After that, have the safety-related parts replaced, "
        "or have the machine assessed again by its manufacturer.",
    ),
    "draft": ("DRAFT, not for release",),
    "untranslated": ("The texts marked with △ are not translated. Do not give this manual to operators.",),
    "contents": ("Contents",),
    "page": ("Page",),
    "revision": ("revision {revision}",),
}
