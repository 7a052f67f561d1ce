format: 1
params: []
inputs: every
equations:
  - name: T
    params: []
    meaning: expected cost of main
    relation: "="
    cases:
      - {when: "true", value: "3"}
cost:
  root: T
  exact:
    - {when: "true", value: "3"}
termination:
  exact:
    - {when: "true", value: "0"}
validation:
  status: passed
  method: exact
  points: 1
  detail: equal to the concrete semantics
