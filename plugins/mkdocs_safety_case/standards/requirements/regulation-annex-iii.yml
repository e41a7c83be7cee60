id: regulation-annex-iii
title: Regulation (EU) 2023/1230, Annex III, 1.1.9 and 1.2.1
source: >-
  Listed by a language model from OJ L 165 of 29 June 2023, in our own words. The Regulation applies from 20 January 2027.
  Later amendments were not compared.
items:
  - id: III/1.1.9/1
    text: No hazard comes of connecting another device, near or remote.
    outside: The security assessment
    may_not_apply: true
  - id: III/1.1.9/2a
    text: Hardware that gives access to critical software is guarded against corruption.
    outside: The security assessment
    may_not_apply: true
  - id: III/1.1.9/2b
    text: The machine keeps evidence of any intervention in that hardware.
    outside: The security assessment
    may_not_apply: true
  - id: III/1.1.9/3
    text: Critical software and data are named as such, and guarded against corruption.
    outside: The security assessment
    may_not_apply: true
    applies_with: programs
  - id: III/1.1.9/4
    text: The machine can tell at any time which safety software it has.
    outside: The software's documentation
    may_not_apply: true
    applies_with: programs
  - id: III/1.1.9/5
    text: The machine keeps evidence of any change to its software or configuration.
    outside: The security assessment
    may_not_apply: true
    applies_with: programs
  - id: III/1.2.1/1
    text: The control systems let no hazardous situation arise.
    sections: [hazards, functions]
    outside: The machine's risk assessment
    check: levels
    calculated: true
  - id: III/1.2.1/2a
    text: They withstand the stresses and influences to be expected, malicious ones included.
    sections: [verifications]
    outside: The security assessment
    checklist: environment
  - id: III/1.2.1/2b
    text: A fault in their hardware or logic leads to no hazard.
    sections: [fault-analysis, functions]
    outside: The machine's risk assessment
    check: levels
    calculated: true
  - id: III/1.2.1/2c
    text: An error in their logic leads to no hazard.
    sections: [verifications]
    outside: The software's assessment
    checklist: systematic-failures
  - id: III/1.2.1/2d
    text: The risk assessment sets each function's limits, and no setting or rule can be changed dangerously.
    sections: [specification]
    outside: The machine's risk assessment
  - id: III/1.2.1/2e
    text: Foreseeable mistakes of the operator lead to no hazard.
    outside: The machine's risk assessment
  - id: III/1.2.1/2f
    text: Interventions and uploads of safety software can be traced for five years.
    outside: The software's documentation
    may_not_apply: true
    applies_with: programs
  - id: III/1.2.1/3a
    text: A self-evolving control keeps to its task and its space.
    outside: The machine's risk assessment
    may_not_apply: true
  - id: III/1.2.1/3b
    text: It records its safety decisions, and keeps them for a year.
    outside: The software's documentation
    may_not_apply: true
  - id: III/1.2.1/3c
    text: It can be corrected at any time.
    outside: The software's documentation
    may_not_apply: true
  - id: III/1.2.1/4a
    text: The machine does not start unexpectedly.
    outside: The machine's risk assessment
  - id: III/1.2.1/4b
    text: Its parameters do not change dangerously by themselves.
    outside: The machine's risk assessment
  - id: III/1.2.1/4c
    text: Dangerous changes to settings or rules are prevented.
    outside: The machine's risk assessment
  - id: III/1.2.1/4d
    text: Once told to stop, it is not kept from stopping.
    outside: The machine's risk assessment
  - id: III/1.2.1/4e
    text: No moving part or load falls or is thrown out.
    outside: The machine's risk assessment
  - id: III/1.2.1/4f
    text: Nothing hinders the stopping of moving parts.
    outside: The machine's risk assessment
  - id: III/1.2.1/4g
    text: Protective devices stay effective, or stop the machine.
    outside: The machine's risk assessment
  - id: III/1.2.1/4h
    text: In an assembly of machines, the safety-related controls act as one.
    outside: The machine's risk assessment
    may_not_apply: true
  - id: III/1.2.1/5
    text: A lost or faulty wireless link leads to no hazard.
    outside: The machine's risk assessment
    may_not_apply: true
