# Written by 'safety-case tested'. Commit it; do not edit it.
record: "verification VR-04"
tested:
  by: "Illustrative tester"
  date: 2026-12-19
  hash: "v1:851b8401270b146e3f485b65082ef300bc30daef462c0547527ba746e86ede5f"
  reports:
    - "e8aba9b276d47584 junit"
  covers:
    - "ce9423b014714f09 component CP-controller"
    - "6509ce93bc2c45d0 file controller-data-sheet.txt of CP-controller"
