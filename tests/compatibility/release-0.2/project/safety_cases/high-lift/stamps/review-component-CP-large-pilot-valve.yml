# Written by 'safety-case review'. Commit it; do not edit it.
record: "component CP-large-pilot-valve"
review:
  by: "Illustrative reviewer"
  date: 2026-12-20
  hash: v1:fb837e7940cda55456b8c8574d61f497bdf5edf2a4966e86a46dd3c44f70004b
  covers:
    - "d576e050a5d00f0a component CP-large-pilot-valve"
