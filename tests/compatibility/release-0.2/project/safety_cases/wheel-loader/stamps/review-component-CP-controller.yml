# Written by 'safety-case review'. Commit it; do not edit it.
record: "component CP-controller"
review:
  by: "Illustrative reviewer"
  date: 2026-12-20
  hash: v1:b16384df5f3165249499b171ebf8baa57da96b397536ae4d9e705db0dd3c5ee4
  covers:
    - "ce9423b014714f09 component CP-controller"
    - "6509ce93bc2c45d0 file controller-data-sheet.txt of CP-controller"
