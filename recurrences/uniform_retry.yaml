format: 1
params: []
inputs: every
equations:
  - name: T
    params: []
    meaning: expected cost of main
    relation: "="
    cases:
      - {when: "true", value: "1 + (3/4)*T"}
cost:
  root: T
  exact:
    - {when: "true", value: "4"}
  method: self-reference
termination:
  exact:
    - {when: "true", value: "1"}
validation:
  status: passed
  method: sampled
  points: 1
  detail: agrees with sampled runs
