# Written by 'safety-case tested'. Commit it; do not edit it.
record: "verification VR-06"
tested:
  by: "Illustrative tester"
  date: 2026-12-20
  hash: "v1:42e574d780e2c2ffe77d5742fd8b8ed67ae418175f8a8ef3bc5d639dccaa1bcf"
  reports:
    - "a3d5361e3f28c1fc"
  covers:
    - "9bf654247206fcbd component CP-relay"
    - "3e73f2b86a989f30 function SF-11"
    - "96bdae599e438968 part K3"
    - "a7a3f6ff952a8c4f part S7"
    - "70ff3eb1f1328b85 setting days_per_year"
    - "2e756357e9f3011b setting hours_per_day"
    - "ad720b10651962bf setting mission_time"
    - "e950b98fb1041fec subsystem SS-neutral-start"
    - "24d91b3189c92ec2 the exempt design of SF-11"
    - "761ef58fb687d18a the intended use or its limits"
