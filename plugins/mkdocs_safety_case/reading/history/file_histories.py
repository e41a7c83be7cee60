"""The commits that changed each file, through renames and merges."""

from collections import defaultdict
from collections.abc import Iterable

from mkdocs_safety_case.model.revision import Commit
from mkdocs_safety_case.reading.history.git import Change


def histories(log: Iterable[Change], files: Iterable[str]) -> dict[str, list[Commit]]:
    """Newest first, as `log` is."""
    changes: dict[str, list[Change]] = {file: [] for file in files}
    known_as = {file: file for file in changes}
    # By name and content. A file that was deleted and then restored is still the same file.
    added: dict[tuple[str, str], str] = {}
    for change in log:
        if change.status == "D" and (restored := added.get((change.after, change.old_blob))):
            known_as.setdefault(change.after, restored)
        if file := known_as.get(change.after):
            changes[file].append(change)
            # After a merge, its other parent may still have the file under this name.
            if change.status in "RA" and not change.is_merge:
                del known_as[change.after]
            if change.status == "A":
                added[change.after, change.new_blob] = file
            if change.status == "R":
                known_as.setdefault(change.before, file)
    return {file: _commits(of_file) for file, of_file in changes.items()}


def _commits(changes: list[Change]) -> list[Commit]:
    """A merge counts where no earlier commits lead to its content: it edited the file, or dropped an edit."""
    earlier: dict[str, set[str]] = defaultdict(set)
    commits = []
    for change in reversed(changes):
        if not change.is_merge or change.old_blob not in earlier[change.new_blob] | {change.new_blob}:
            commits.append(change.commit)
            earlier[change.new_blob] |= {change.old_blob, *earlier[change.old_blob]}
    return list(dict.fromkeys(reversed(commits)))
