id: iso-19014-2
title: ISO 19014-2:2022
source: >-
  Listed by a language model from the English text of clauses 5 to 8, in our own words. Annexes C and E were read only in a Russian draft.
  Compare the list with your copy.
items:
  - {id: 5.1/1, text: "ISO 13849 is applied wherever ISO 19014 says nothing else.", sections: [basis]}
  - id: 5.1/2
    text: Each safety control system is found, and given its required level.
    sections: [hazards, specification]
    codes: [no-scenario, invalid-scenario, invalid-reduction, interlock-not-compared, hazard-without-function, unknown-reference, generic-gap, below-generic-level, unconfirmed-table]
    calculated: true
  - {id: 5.1/3, text: "What mutes or disturbs a safety function takes on its level.", sections: [specification], arises: muting, check: levels, calculated: true}
  - {id: 5.1/4, text: "Other hazards are dealt with by the principles of ISO 12100.", outside: "The machine's risk assessment"}
  - id: 5.1/5
    text: Safety-related software meets ISO 19014-4.
    sections: [functions]
    arises: software
    codes: [software-evidence]
    calculated: true
    outside: The software's assessment
  - {id: 5.2/1, text: "A proven system to an earlier standard may keep its old documents.", sections: [specification], arises: exempt, codes: [exemption-lapsed], calculated: true}
  - id: 5.2/2
    text: A change to a system in use gets an impact analysis and an action plan.
    sections: [verifications]
    codes: [verification-outdated, review-outdated]
    calculated: true
    outside: The impact analysis and action plan of each change
    may_not_apply: true
  - {id: 6.2/1, text: "What each function must do is written down, clearly and without contradiction.", sections: [specification], check: specification, codes: [unknown-mode]}
  - {id: 6.2/2, text: "The design allows for inputs or outputs that conflict.", sections: [verifications], checklist: conflicting-signals}
  - {id: 6.2/3, text: "The design allows for the loss of a signal or of energy.", sections: [validation-plan, verifications], checklist: loss-of-energy}
  - {id: 6.2/4, text: "The design allows for safe states that conflict.", sections: [specification], arises: conflicts}
  - {id: 6.2/5, text: "The design allows for functions that must go on after a fault.", sections: [concept], arises: fail-operational, codes: [not-fault-tolerant], calculated: true}
  - {id: 6.2/6, text: "Someone other than the designer assesses the design.", sections: [functions], check: reviews}
  - {id: 6.2/7, text: "Systems that act in step are safe when they fall out of step.", sections: [verifications], checklist: synchronisation}
  - {id: 6.3/1, text: "The hardware is developed in an orderly process, from the system down.", outside: "The development process"}
  - id: 6.3/2
    text: Each phase of the development is verified.
    sections: [validation-plan, verifications, traceability]
    check: validation
    codes: [not-verified, verification-failed, verification-incomplete, verification-outdated, verification-untied]
    calculated: true
  - {id: 7.1/1, text: "Each function's achieved level is worked out, and reaches the required one.", sections: [functions], check: levels, calculated: true}
  - {id: 7.1/2, text: "Each function is shown to work in the environment of ISO 19014-3.", sections: [verifications], checklist: environment, codes: [environment-evidence, environment-not-shown]}
  - {id: 7.1/a, text: "The environment and the stress of each part are known.", sections: [functions], check: part-conditions}
  - {id: 7.1/b, text: "The parts are identified.", sections: [parts], check: tags}
  - {id: 7.1/c, text: "Fault exclusions are identified and recorded.", sections: [fault-exclusions], arises: exclusions, codes: [invalid-fault-exclusion], calculated: true}
  - {id: 7.1/d, text: "The MTTFd is calculated, and is enough.", sections: [functions], arises: designed, check: levels, codes: [invalid-part, category-not-met], calculated: true}
  - {id: 7.1/e, text: "The hardware can give the DC that is needed.", sections: [functions], arises: diagnostics, check: levels, codes: [category-not-met, diagnostics-too-slow], calculated: true}
  - {id: 7.1/f, text: "Common cause failures are considered.", sections: [functions], arises: redundancy, codes: [category-not-met, common-cause, parallel-ccf], calculated: true}
  - {id: 7.1/g, text: "Systematic failures are considered.", sections: [verifications], checklist: systematic-failures}
  - {id: 7.1/h, text: "Interference from other safety functions is considered.", sections: [fault-analysis, verifications], checklist: interaction}
  - {id: 7.1/i, text: "An FPGA or ASIC is designed with the measures of IEC 61508-2.", sections: [verifications], checklist: fpga-asic}
  - id: 7.2.1/1
    text: The faults that ISO 13849-2 lists are considered, and any others that can occur.
    sections: [fault-analysis]
    outside: The comparison with those lists, which this tool does not have
  - {id: 7.2.1/2, text: "An FMEA, a fault tree or the like finds the faults and their exclusions.", sections: [fault-analysis], check: fault-analysis}
  - {id: 7.2.2, text: "Faults that follow from one fault, or share a cause, count as one.", sections: [fault-analysis], checklist: fault-analysis}
  - {id: 7.2.3, text: "Each exclusion is justified; that of a mechanical system by its safety factor and upkeep too.", sections: [fault-exclusions, manual], arises: exclusions, codes: [invalid-fault-exclusion], calculated: true}
  - {id: 7.2.4, text: "A dangerous share under one half rests on an analysis, and each lifetime on a source.", sections: [functions], arises: designed, codes: [invalid-part, missing-source, unit-missing, probably-hours], calculated: true}
  - {id: "7.3", text: "Each DC comes from a known measure, or from an analysis of the failure modes.", sections: [functions, fault-analysis], arises: diagnostics, codes: [unjustified-claim, failure-modes-incomplete], calculated: true}
  - {id: 7.4.2/1, text: "An HSR criterion scores in full or not at all, and only if every hydraulic part meets it.", sections: [functions], arises: hsr, codes: [invalid-hsr, hsr-in-doubt, hsr-lost-by-part], calculated: true}
  - {id: 7.4.2/2, text: "Such a hydraulic system follows the safety principles of ISO 13849-2, Annex C.", sections: [verifications], arises: hsr, checklist: safety-principles}
  - {id: 7.5.1/1, text: "Each subsystem meets the conditions of its category.", sections: [concept, functions], arises: designed, codes: [category-not-met, common-cause, design-in-doubt], calculated: true}
  - {id: 7.5.1/2, text: "Another architecture is justified by analysis, and tolerates as many faults.", sections: [functions], arises: alternative, codes: [invalid-architecture], calculated: true}
  - {id: 7.5.1/3, text: "A part that is called well-tried has a record of use, or was verified as such.", sections: [functions], arises: well-tried, codes: [unjustified-claim], calculated: true}
  - {id: 7.5.1/4, text: "Basic safety principles are used, and above category B well-tried ones.", sections: [functions, verifications], checklist: safety-principles, codes: [safety-principles-denied]}
  - {id: 7.5.3.1, text: "The test equipment reaches the safe state in time, or warns an operator who can react.", sections: [functions], arises: tested, codes: [warning-as-output, diagnostics-too-slow, timing-not-given, response-time], calculated: true}
  - {id: 7.5.4, text: "Where safe states conflict, each kind of failure has a function and a level of its own.", sections: [specification], arises: conflicts, check: both-failures, calculated: true}
  - {id: 7.5.5, text: "A fail-operational function reacts to a fault soon enough.", sections: [functions], arises: fail-operational, codes: [response-time, standby-test], calculated: true}
  - {id: "7.6", text: "What is combined in parallel has no common cause, and an operator's change of channel is natural.", sections: [functions], arises: parallel, codes: [common-cause, block-not-credited, independence-missing, parallel-ccf, operator-switching, possibly-shared-part], calculated: true}
  - {id: "8.1", text: "Information for use is given as ISO 12100 asks.", sections: [manual], outside: "The machine's whole instructions"}
  - {id: "8.2", text: "The operator's manual follows ISO 6750-1, and may list functions, parts and upkeep.", sections: [manual], codes: [missing-description], outside: "The machine's whole operator's manual"}
  - {id: C, text: "A subsystem rated to another standard meets ISO 19014-3, and counts at its equivalent level.", sections: [functions], arises: bought-in, codes: [environment-evidence, invalid-subsystem, declared-level-lowered], calculated: true}
  - {id: E, text: "The clauses of ISO 13849-1 and ISO 13849-2 that this standard leaves in force are applied.", sections: [basis], outside: "The validation to ISO 13849-2, which this tool does not have"}
