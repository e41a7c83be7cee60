# Written by 'safety-case review'. Commit it; do not edit it.
record: "hazard HZ-03"
review:
  by: "Illustrative reviewer"
  date: 2026-12-20
  hash: v1:51670851c4453d27c6ad55d50137b9e59f10fc64224064bfbd4443c9bb7aff12
  covers:
    - "ca647516701e4e48 hazard HZ-03"
    - "d2f11927f07ea2ad setting form"
    - "14d1f5db43f1b169 setting intended_use"
    - "fe7e7fafb56f8652 setting limits"
    - "d805e7e356e2b23e setting modes"
    - "ac485c59c70ce0fd setting risk_method"
    - "512754a9574b46be table generic"
