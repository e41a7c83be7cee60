columns:
  Hazard: id
  Function: function
  Failure: title
  Use case: use_case
  Who: person
  S: severity
  F: frequency
  P: avoidance
  Reasoning: rationale
values:
  person: {Plant worker: co-worker, Lorry driver: bystander, Fitter: maintainer}
