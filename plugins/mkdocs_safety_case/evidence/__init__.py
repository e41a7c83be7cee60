"""Snapshots and their verification, review stamps, and comparison of revisions."""
