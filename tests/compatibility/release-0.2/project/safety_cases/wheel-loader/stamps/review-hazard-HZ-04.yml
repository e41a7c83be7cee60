# Written by 'safety-case review'. Commit it; do not edit it.
record: "hazard HZ-04"
review:
  by: "Illustrative reviewer"
  date: 2026-12-20
  hash: v1:38fc09f65611b3d9d20127fcf00acf0ef4a2d1e23c86d308c059afe8472b9319
  covers:
    - "c459101a2c1b1b96 hazard HZ-04"
    - "d2f11927f07ea2ad setting form"
    - "14d1f5db43f1b169 setting intended_use"
    - "fe7e7fafb56f8652 setting limits"
    - "d805e7e356e2b23e setting modes"
    - "ac485c59c70ce0fd setting risk_method"
    - "b0e8a0f3e99f2085 table company-graph"
    - "a59559dc97d65802 table iec-62061"
    - "9a8d94926021b068 table iso-15998-2"
    - "160964b43be79620 table iso-19014-1"
    - "20bf1df2caf8b011 table iso-19014-1-exposure"
