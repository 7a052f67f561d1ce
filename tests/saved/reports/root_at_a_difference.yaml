format: 1
params: ["n"]
inputs: every
equations:
  - name: T
    params: [x]
    types: [int]
    meaning: expected cost of f
    relation: "="
    cases:
      - {when: x <= 0, value: "0"}
      - {when: x >= 1, value: "1 + T(x - 1)"}
cost:
  root: T(3 - n)
  exact:
    - {when: n <= 2, value: "3 - n"}
    - {when: n >= 3, value: "0"}
  method: summation factor
termination:
  exact:
    - {when: "true", value: "1"}
values:
  - {at: {"n": 0}, cost: "3"}
  - {at: {"n": 1}, cost: "2"}
  - {at: {"n": 2}, cost: "1"}
  - {at: {"n": 3}, cost: "0"}
  - {at: {"n": 4}, cost: "0"}
  - {at: {"n": 5}, cost: "0"}
  - {at: {"n": 6}, cost: "0"}
  - {at: {"n": 7}, cost: "0"}
  - {at: {"n": 8}, cost: "0"}
validation:
  status: passed
  method: exact
  points: 9
  detail: equal to the concrete semantics for n = -2..6
