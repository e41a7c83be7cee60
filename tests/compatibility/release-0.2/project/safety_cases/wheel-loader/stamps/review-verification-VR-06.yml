# Written by 'safety-case review'. Commit it; do not edit it.
record: "verification VR-06"
review:
  by: "Illustrative reviewer"
  date: 2026-12-20
  hash: v1:4cdd3999db37cbbec7a14ef6a454563cef8462f4db7b456ccd1410fc55318cec
  covers:
    - "9bf654247206fcbd component CP-relay"
    - "a3d5361e3f28c1fc file neutral-start.txt of VR-06"
    - "8cf9564120d72bbd function SF-11"
    - "b87288b200b6cc13 hazard HZ-14"
    - "96bdae599e438968 part K3"
    - "a7a3f6ff952a8c4f part S7"
    - "84c97ef2ec3bd08d subsystem SS-neutral-start"
    - "2179d59ee340218d verification VR-06"
