format: 1
params: []
symbols:
  - {name: p, type: prob, range: "0 < p and p < 1"}
inputs: every
equations:
  - name: T
    params: []
    meaning: expected cost of geom
    relation: "="
    cases:
      - {when: "true", value: "1 + (1 - p)*T"}
cost:
  root: T
  exact:
    - {when: "true", value: "1/p"}
  method: self-reference
termination:
  exact:
    - {when: "true", value: "1"}
validation:
  status: passed
  method: exact
  points: 3
  detail: equal to the concrete semantics for p = 1/3, 1/2, 3/4
