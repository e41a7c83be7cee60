"""Every kind of finding. A member's name is its code, and codes never change."""

from enum import Enum, unique
from functools import partial

from mkdocs_safety_case.model.findings import Finding, InputError, Severity
from mkdocs_safety_case.model.messages import Message, Sentence
from mkdocs_safety_case.model.origin import Location

ERROR, WARNING, NOTE = Severity
_SP_WEAR = "SP Report 2011:81, 5.1.4"


def _entry(severity: Severity, meaning: str, clause: str = "") -> tuple[Severity, Message, str]:
    """The value of one code. Its meaning is an id for gettext, so it must be a literal."""
    return severity, Sentence(meaning, {}), clause


_error, _warning, _note = (partial(_entry, severity) for severity in Severity)


def _iso(clause: str) -> str:
    return f"ISO 19014-2, {clause}"


def _ts(clause: str) -> str:
    return f"ISO/TS 15998-2, {clause}"


@unique
class Code(Enum):
    """A kind of finding, with its severity, its meaning and the clause that it rests on."""

    # Reading
    UNREADABLE_FILE = _error("A file cannot be opened, decoded or parsed.")
    FILE_NOT_READ = _error("A file looks like a record, but its place or ending would leave it out.")
    NO_MACHINE = _error("A folder has no `machine.md`.")
    LIMIT_EXCEEDED = _error("A file is past a limit on size, nesting or aliases.")
    UNKNOWN_KEY = _error("A key is not one of the record's.")
    DUPLICATE_KEY = _error("A key or column is given twice.")
    MISSING_KEY = _error("A required key is absent.")
    INVALID_VALUE = _error("A value is ambiguous, out of range or of the wrong kind.")
    DUPLICATE_ID = _error(
        "Two records have one id, or ids that differ only in case; or a tag is fitted twice."
    )
    UNKNOWN_REFERENCE = _error("An id names no record of the right kind.")
    REFERENCE_CYCLE = _error("A subsystem contains itself, or a machine is based on itself.")
    USE_CASE_NEEDED = _error("A vendor's device has several use cases, and none of them is chosen.")
    PATH_OUTSIDE_PROJECT = _error("A path or link leads out of the project.")
    INVALID_TABLE = _error("Your own table has a hole, or does not fit the table it replaces.")
    TABLE_NOT_MONOTONIC = _warning("In your risk graph a worse parameter gives a lower level.")
    ENCODING_ASSUMED = _warning("A file is not Unicode, so its code page was guessed.")
    TEXT_CUT_AT_COMMENT = _warning("A `#` in unquoted text starts a comment, which cuts the text.")
    EXTRA_COLUMN = _note("A column of a table is not a key, and is kept as an extra field.")
    COLUMN_NOT_FOUND = _error("A columns file names a heading that its table lacks.")
    SHEET_NOT_READ = _note("A sheet of a workbook has no header row. An error if it seems to hold scenarios.")
    BLANK_FUNCTION = _note("A hazard's function is blank. An error if another row of its title has one.")
    LEFT_OUT = _note("A table's row is a total or a heading, or text in it is struck through.")
    CELL_NOT_SEEN = _warning("A cell in use is hidden, or may be shown otherwise than it is read.")
    # Models
    MATCHES_NOTHING = _error("What a model leaves out or replaces is not in its base, or has no effect.")
    KEPT_FROM_BASE = _warning("A model changes a fitted part, and keeps what its base says of the old one.")
    LAXER_THAN_BASE = _warning("A model has an earlier rule set than its base, or requires less.")
    HAZARD_WEAKENED = _warning(
        "A model replaces a hazard with a lower level, fewer scenarios or another title."
    )
    FAILED_ON_BASE = _warning("A model replaces a verification that failed on its base.", _iso("6.3"))
    # Claims and rule sets
    RULE_SET_1 = _note("The machine names no `rule_set`, so the checks of rule set 2 are not made.")
    CLAIM_NOT_COUNTED = _warning("A claim denies or postpones, or lacks the yes of rule set 2; no credit.")
    CLAIM_READ_AS_NO = _note("A claim starts with a no in another language; no credit.")
    CLAIM_IN_DOUBT = _warning("A claim says yes, but its reason reads as a denial.")
    TAG_MISSING = _error("Rule set 2: a counted part has no tag, or several; no level.", _iso("7.1"))
    UNIT_MISSING = _error("Rule set 2: a lifetime has no unit; no level.", _iso("7.2.4"))
    ALWAYS_APPLICABLE = _warning("Rule set 2: this checklist item cannot be set aside.", _iso("7.1, 7.2.1"))
    DESIGN_IN_DOUBT = _warning(
        "Rule set 2: the data cast doubt on the category, an exclusion or a cycle.", _iso("7.5.1")
    )
    STRICTER_IN_2023 = _note("Rule set 2: ISO 13849-1:2023 is reported to be stricter here.")
    # Physical parts
    TAG_CONFLICT = _error("One tag has two components, technologies, B10 or MTTF; no level.", _iso("7.1"))
    PART_DATA_DIFFER = _warning(
        "One tag has two dangerous lifetimes, software levels or declared levels.", _iso("7.2.4")
    )
    SIMILAR_TAGS = _warning("Rule set 2: two tags look like one part.", _iso("7.1"))
    NOT_FITTED = _warning("A component is under `fitted`, and this use of it is not.", _iso("7.1"))
    OVERRULED = _warning(
        "A use sets aside a no, or the failure modes, of its fitted part or component.", _iso("7.2")
    )
    OPERATIONS_SUMMED = _warning(
        "The uses of one tag give different operations, so each gets the sum.", _SP_WEAR
    )
    OPERATIONS_ALIKE = _warning(
        "Rule set 2: several subsystems give one tag the same operations, taken as the total.", _SP_WEAR
    )
    WEAR_UNKNOWN = _warning(
        "An excluded or bought-in part wears, and its operations are not known.", _SP_WEAR
    )
    PROBABLY_HOURS = _warning(
        "A lifetime of 10,000 or more has no unit, and is read as years.", _iso("7.2.4")
    )
    # Required level
    NO_SCENARIO = _error("A function or its hazard has no scenario, so no MPLr.", _iso("5.1"))
    INVALID_SCENARIO = _error("A scenario's parameters do not fit its method.", _iso("5.1"))
    LEVEL_DIFFERS = _warning(
        "A scenario's parameters give another level than its author expects.", _iso("5.1")
    )
    INVALID_REDUCTION = _error("A reduction's conditions do not hold; nothing is lowered.", _ts("A.4"))
    INTERLOCK_NOT_COMPARED = _warning(
        "A function behind an interlock lists no parts, so a shared one would go unseen.", _ts("A.5.2")
    )
    MIXED_RISK_METHODS = _warning("One machine uses several risk graphs.", _ts("A.2.3"))
    BELOW_GENERIC_LEVEL = _warning("A hazard's level is below the generic chart's.", _ts("4.2.3"))
    GENERIC_GAP = _warning(
        "No hazard covers a failure mode that the generic chart gives a level.", _ts("A.3")
    )
    # Documents
    UNPRINTABLE_IMAGE = _warning("An image cannot be printed as it appears in a browser.")
    TRANSLATION_MISSING = _warning(
        "A text of a manual has no current translation. It refuses a release.",
        "Regulation (EU) 2023/1230, Article 10(7)",
    )
    TRANSLATION_NUMBERS = _warning("A translation has other numbers than its source.")
    # Specification
    UNKNOWN_MODE = _warning("A function's mode is not among those of the machine.", _iso("6.2"))
    CONFLICT_NOT_COVERED = _warning(
        "Rule set 2: two conflicting functions do not cover both kinds of failure.", _iso("7.5.4")
    )
    EXEMPTION_LAPSED = _warning(
        "An exemption does not hold, so the function is assessed like any other.", _iso("5.2")
    )
    # Achieved level
    LEVEL_NOT_MET = _error("The MPLa is below the MPLr, or there is none.", _iso("7.1"))
    CATEGORY_NOT_MET = _error("A condition of the category fails; no level.", _iso("7.5"))
    INVALID_PART = _error("A part's data are missing, doubled or unsupported; no level.", _iso("7.2, 7.3"))
    INVALID_SUBSYSTEM = _error(
        "A subsystem is of no kind or of two, or declares no usable level.", _iso("7.1")
    )
    INVALID_HSR = _error("A criterion is in both lists, or none applies; no level.", _iso("7.4.2"))
    HSR_LOST_BY_PART = _warning(
        "A subsystem claims an HSR criterion, or sets it aside, and its parts do not bear that out.",
        _iso("7.4.2"),
    )
    SAFETY_PRINCIPLES_DENIED = _warning(
        "A part does not follow the safety principles. For a counted part it is an error; no level.",
        _iso("Table 3"),
    )
    ENVIRONMENT_NOT_SHOWN = _warning("A part's evidence for ISO 19014-3 is denied or put off.", _iso("7.1"))
    BLOCK_NOT_CREDITED = _warning(
        "A parallel block fails a condition of category 3, and counts in series.", _iso("7.5.3.1, 7.6")
    )
    INVALID_ARCHITECTURE = _error(
        "An alternative architecture is not justified, or tolerates too few faults; no level.",
        _iso("7.5.1"),
    )
    INVALID_FAULT_EXCLUSION = _error(
        "A fault exclusion lacks its justification or conditions; no level.", _iso("7.2.3")
    )
    INDEPENDENCE_MISSING = _error(
        "Parallel branches have no statement of independence; no level.", _iso("7.6")
    )
    COMMON_CAUSE = _error("One part or subsystem is in two branches or channels; no level.", _iso("7.6"))
    WARNING_AS_OUTPUT = _error(
        "The test equipment only warns, which the MPLr does not allow; no level.", _iso("7.5.3.1")
    )
    OPERATOR_SWITCHING = _error(
        "The operator changes channels, but not by a natural reaction; no level.", _iso("7.6")
    )
    DIAGNOSTICS_TOO_SLOW = _error("A fault is found too late; no level.", _ts("E.3.5, E.3.6"))
    TIMING_NOT_GIVEN = _warning("The times that show a test to be quick enough are missing.", _iso("7.5.1"))
    RESPONSE_TIME = _warning(
        "A response time is not assessed where it must be. One that is too long is an error; no level.",
        _iso("7.5.5"),
    )
    STANDBY_TEST = _warning("A fail-operational function is tested once a day or less.", _iso("7.5.5"))
    NOT_FAULT_TOLERANT = _warning("A fail-operational function rests on one untested channel.", _iso("7.5.5"))
    HSR_IN_DOUBT = _warning("Most HSR points are set aside, or a part's DC outruns the score.", _iso("7.4.2"))
    BORDER_TOLERANCE = _warning(
        "A figure under a border is counted as reaching it.", "IFA Report 2/2017e, 6.5.5"
    )
    SOFTWARE_EVIDENCE = _warning("A complex part lacks software evidence at the MPLr.", _iso("5.1"))
    ENVIRONMENT_EVIDENCE = _warning("A bought-in subsystem lacks evidence for ISO 19014-3.", _iso("Annex C"))
    DECLARED_LEVEL_LOWERED = _warning(
        "The PFHd or the SFF supports less than the declared level.", _iso("Annex C")
    )
    PARALLEL_CCF = _warning("The CCF measures between parallel branches score under 65.", _iso("7.6"))
    POSSIBLY_SHARED_PART = _warning("Parallel branches have untagged parts of the same name.", _iso("7.6"))
    PROCESS_DETECTION = _warning(
        "Detection by the process alone holds the level at d.", "ISO 13849-1, Annex E"
    )
    OTHER_RATING_MISSES = _warning(
        "The rating that was not chosen would miss the MPLr.", "ISO 13849-1, Annex K"
    )
    FAILURE_MODES_INCOMPLETE = _warning(
        "Shares add up to under 100 %; the rest counts as undetected.", _iso("7.3.2")
    )
    IGNORED_VALUE = _warning("A value has no effect where it stands.")
    UNJUSTIFIED_CLAIM = _warning(
        "CCF, HSR, DC, well-tried or independence is claimed without a reason.", _iso("7.1")
    )
    MISSING_SOURCE = _warning("Data or a stated level has no source.", _iso("7.2.4"))
    MISSING_DESCRIPTION = _warning(
        "A safe state, rationale, operator's text or interval is missing.", _iso("6.2, 8.2")
    )
    UNUSUAL_TECHNOLOGY = _note(
        "The standard does not list this technology for the category.", _iso("Table 4")
    )
    UNCONFIRMED_TABLE = _warning("A level rests on a table that nobody has compared with the standard.")
    CONFIRMATION_LAPSED = _warning("A table has changed since it was confirmed.")
    # Traceability
    HAZARD_WITHOUT_FUNCTION = _warning(
        "No function guards a hazard that has, or may have, a requirement.", _iso("6.2")
    )
    UNUSED_RECORD = _warning(
        "Nothing uses a component, a subsystem, a fitted part or a record of the library."
    )
    UNKNOWN_LINK = _warning("`[[ID]]` in a record's body names no record.")
    MISSING_FILE = _error(
        "An evidence file or image does not exist, is spelt otherwise, or is a Git LFS pointer."
    )
    VERIFICATION_FAILED = _error("A verification failed.", _iso("6.3"))
    VERIFICATION_INCOMPLETE = _warning(
        "A pass has no evidence, a named test is absent or skipped, or the run was not whole.",
        _iso("6.3"),
    )
    VERIFICATION_OUTDATED = _warning(
        "The design changed after a test, so its pass does not count.", _iso("5.2")
    )
    VERIFICATION_UNTIED = _warning(
        "A pass is not tied to this machine's design, and does not count.", _iso("6.3")
    )
    NOT_VERIFIED = _warning(
        "A function has no passed verification, or has one that is not passed.", _iso("6.3")
    )
    VALIDATION_OPEN = _warning("Rule set 2: a function has planned tests that nothing closes.", _iso("6.3"))
    UNKNOWN_TEST = _warning("A verification names a test that is not in the validation plan.")
    DOCUMENT_INCOMPLETE = _warning("An entry under `conformity` answers nothing, so its item stays open.")
    CHECKLIST_OPEN = _warning("Items that no calculation shows have no evidence.", _iso("6.2, 7.1"))
    NOT_REVIEWED = _error("A function has no review, and the machine requires one.", _iso("6.2"))
    REVIEW_OUTDATED = _warning("A record, or something it depends on, changed after its review.", _iso("5.2"))
    REVIEWER_IS_AUTHOR = _warning("A record was reviewed by its author.", _iso("6.2"))
    WAIVER_REFUSED = _error("A waiver has no justification, or names what cannot be waived.")
    WAIVER_UNUSED = _note("A waiver matches no warning.")

    def __init__(self, severity: Severity, meaning: Message, clause: str) -> None:
        self.severity = severity
        self.meaning = meaning
        self.clause = clause
        self.text = self.name.lower().replace("_", "-")

    @property
    def waivable(self) -> bool:
        never = (
            Code.UNCONFIRMED_TABLE,
            Code.REVIEW_OUTDATED,
            Code.VERIFICATION_OUTDATED,
            Code.EXEMPTION_LAPSED,
            Code.TRANSLATION_MISSING,
        )
        return self.severity is WARNING and self not in never

    def at(
        self,
        location: Location,
        sentence: Message,
        record: str | None = None,
        *,
        about: str | tuple[str, ...] = (),
        as_error: bool = False,
    ) -> Finding:
        """A finding of this kind. `about` is its subject, unless that is the record as a whole."""
        gravity = ERROR if as_error else self.severity
        subject = (about,) if isinstance(about, str) else about
        return Finding(
            gravity, self.text, str(sentence), location, record, self.clause, None, (), sentence, subject
        )

    def error(self, location: Location, sentence: Message) -> InputError:
        """An exception that stops the reading of one file with this finding."""
        return InputError(self.at(location, sentence))
