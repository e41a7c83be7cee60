id: regulation-annex-iv
title: Regulation (EU) 2023/1230, Annex IV, Part A
source: >-
  Listed by a language model from OJ L 165 of 29 June 2023, in our own words. The Regulation applies from 20 January 2027.
  Later amendments were not compared.
items:
  - id: IV/a
    text: The machine and its intended use are described in full.
    sections: [description]
    outside: The description of the whole machine
    check: intended-use
  - id: IV/b-i
    text: The risk assessment lists the essential requirements that apply.
    outside: That list
  - id: IV/b-ii
    text: It describes the measures for each of them, and the risks that remain.
    sections: [hazards, concept]
    outside: The measures other than the control system, and the residual risks
  - id: IV/c
    text: Drawings and schematics of the machine, its parts and its circuits.
    outside: The drawings and schematics
  - id: IV/d
    text: What is needed to understand those drawings, and how the machine works.
    sections: [specification, concept]
    outside: The explanations for the rest of the machine
  - id: IV/e
    text: The harmonised standards or common specifications applied, and how far.
    sections: [basis]
    outside: The list for the whole machine
  - id: IV/f
    text: Other specifications that were applied in their place.
    sections: [basis]
    outside: The list for the whole machine
    may_not_apply: true
  - id: IV/g
    text: The results of calculations, tests and inspections.
    sections: [functions, fault-analysis, validation-plan, verifications]
    outside: Those for the rest of the machine
  - id: IV/h
    text: How production keeps to the design.
    outside: The production controls
  - id: IV/i
    text: A copy of the instructions for use.
    sections: [manual]
    outside: The whole instructions
  - id: IV/j
    text: Declarations and assembly instructions of partly completed machinery in it.
    outside: Those documents
    may_not_apply: true
  - id: IV/k
    text: Declarations of conformity of the products built into it.
    outside: Those declarations
    may_not_apply: true
  - id: IV/l
    text: For a series, how each machine is kept in conformity.
    outside: Those measures
    may_not_apply: true
  - id: IV/m
    text: The source code or logic of safety software, for an authority that asks.
    outside: Where the source code is kept
    may_not_apply: true
    applies_with: programs
  - id: IV/n
    text: For safety that rests on sensor data, what the system can and cannot do, and how it was developed and tested.
    sections: [specification, validation-plan]
    outside: That description
    may_not_apply: true
  - id: IV/o
    text: Research and tests on whether it can be assembled and put into service safely.
    outside: Those results
