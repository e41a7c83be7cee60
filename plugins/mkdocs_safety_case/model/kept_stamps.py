"""A review or a test's design, kept in a machine's stamps/ instead of in the record."""

from dataclasses import dataclass

from mkdocs_safety_case.model.fields import Fields, Text
from mkdocs_safety_case.model.keys import REQUIRED, administrative
from mkdocs_safety_case.model.record import Stamp
from mkdocs_safety_case.model.verifications import DesignStamp

STAMPS_FOLDER = "stamps"
# Ends the name of a stamp that a snapshot took from a machine that it leaves out.
SHARED = ".shared.yml"


class StampFile(Fields):
    """Written by `safety-case review` and `safety-case tested`."""

    record: Text = administrative("record", "Its kind and id.", REQUIRED)
    written_in: Text = administrative(
        "written in", "The base or library that has the verification, if not this machine.", ""
    )
    review: Stamp | None = administrative("review", "The review stamp.")
    tested: DesignStamp | None = administrative("tested", "The design that the result holds for.")


@dataclass(frozen=True, slots=True)
class KeptStamp:
    """`platform` is the machine at the top of the bases of the `machine` that keeps it."""

    file: StampFile
    machine: str
    platform: str

    @property
    def home(self) -> str:
        return self.file.written_in or self.machine
