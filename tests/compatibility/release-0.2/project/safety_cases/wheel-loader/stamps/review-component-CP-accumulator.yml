# Written by 'safety-case review'. Commit it; do not edit it.
record: "component CP-accumulator"
review:
  by: "Illustrative reviewer"
  date: 2026-12-20
  hash: v1:d8f12a6a7f05cafb63a1305cfa582312c07c55fca2f6e2512c169df00c7068bc
  covers:
    - "6e8f1950e47c9504 component CP-accumulator"
