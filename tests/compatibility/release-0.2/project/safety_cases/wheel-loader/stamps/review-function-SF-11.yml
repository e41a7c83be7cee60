# Written by 'safety-case review'. Commit it; do not edit it.
record: "function SF-11"
review:
  by: "Illustrative reviewer"
  date: 2026-12-20
  hash: v1:54f8fc4c872e497c652e11fdd2a1112e9924a3011f7439c7a37d066602f3bf1f
  covers:
    - "9bf654247206fcbd component CP-relay"
    - "a3d5361e3f28c1fc file neutral-start.txt of VR-06"
    - "8cf9564120d72bbd function SF-11"
    - "b87288b200b6cc13 hazard HZ-14"
    - "96bdae599e438968 part K3"
    - "a7a3f6ff952a8c4f part S7"
    - "76c777b0ce3c35ba setting border_tolerance"
    - "70ff3eb1f1328b85 setting days_per_year"
    - "d2f11927f07ea2ad setting form"
    - "2e756357e9f3011b setting hours_per_day"
    - "14d1f5db43f1b169 setting intended_use"
    - "76c777b0ce3c35ba setting interpolate_dc"
    - "fe7e7fafb56f8652 setting limits"
    - "ad720b10651962bf setting mission_time"
    - "d805e7e356e2b23e setting modes"
    - "3eb9810d90d99573 setting rating"
    - "ac485c59c70ce0fd setting risk_method"
    - "cc11310c456c3690 setting rule_set"
    - "84c97ef2ec3bd08d subsystem SS-neutral-start"
    - "9a8d94926021b068 table iso-15998-2"
    - "2179d59ee340218d verification VR-06"
