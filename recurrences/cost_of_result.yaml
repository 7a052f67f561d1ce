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
    - {when: "true", value: "1"}
validation:
  status: passed
  method: iterated
  points: 1
  detail: agrees with the concrete semantics
