format: 1
params: ["n", m]
inputs: every
equations:
  - name: T
    params: ["n", m]
    meaning: expected cost of probe
    relation: "="
    cases:
      - {when: n = 0 and m = 0, value: "1"}
      - {when: m = 0 and n >= 1, value: "1 + T(n - 1, 0)"}
      - {when: m >= 1 and m >= n, value: "1 + (n/m)*T(n - 1, m - 1)"}
      - {when: m >= 1 and m < n, value: "1 + T(n - 1, m - 1)"}
cost:
  root: T(n, m)
  exact:
    - {when: m >= n, value: "(m + 1)/(m - n + 1)"}
    - {when: m < n, value: n + 1}
  method: fit and proof
termination:
  exact:
    - {when: "true", value: "1"}
values:
  - {at: {"n": 0, m: 0}, cost: "1"}
  - {at: {"n": 0, m: 1}, cost: "1"}
  - {at: {"n": 0, m: 2}, cost: "1"}
  - {at: {"n": 0, m: 3}, cost: "1"}
  - {at: {"n": 1, m: 0}, cost: "2"}
  - {at: {"n": 1, m: 1}, cost: "2"}
  - {at: {"n": 1, m: 2}, cost: "3/2"}
  - {at: {"n": 1, m: 3}, cost: "4/3"}
  - {at: {"n": 2, m: 0}, cost: "3"}
  - {at: {"n": 2, m: 1}, cost: "3"}
  - {at: {"n": 2, m: 2}, cost: "3"}
  - {at: {"n": 2, m: 3}, cost: "2"}
  - {at: {"n": 3, m: 0}, cost: "4"}
  - {at: {"n": 3, m: 1}, cost: "4"}
  - {at: {"n": 3, m: 2}, cost: "4"}
  - {at: {"n": 3, m: 3}, cost: "4"}
validation:
  status: passed
  method: exact
  points: 25
  detail: equal to the concrete semantics for n = 0..4, m = 0..4
