format: 1
params: ["n", m]
types: [nat, nat]
inputs: every
equations:
  - name: T
    params: [i, "n", m]
    meaning: expected cost of outer
    domain: i >= 1
    relation: "="
    cases:
      - {when: i > n, value: "0"}
      - {when: i <= n, value: "2*i*m + T(i + 1, n, m)"}
cost:
  root: T(1, n, m)
  exact:
    - {when: "true", value: m*n*(n + 1)}
  theta: m*n^2
  leading: m*n^2
  method: summation factor
termination:
  exact:
    - {when: "true", value: "1"}
values:
  - {at: {"n": 0, m: 0}, cost: "0"}
  - {at: {"n": 0, m: 1}, cost: "0"}
  - {at: {"n": 0, m: 2}, cost: "0"}
  - {at: {"n": 0, m: 3}, cost: "0"}
  - {at: {"n": 1, m: 0}, cost: "0"}
  - {at: {"n": 1, m: 1}, cost: "2"}
  - {at: {"n": 1, m: 2}, cost: "4"}
  - {at: {"n": 1, m: 3}, cost: "6"}
  - {at: {"n": 2, m: 0}, cost: "0"}
  - {at: {"n": 2, m: 1}, cost: "6"}
  - {at: {"n": 2, m: 2}, cost: "12"}
  - {at: {"n": 2, m: 3}, cost: "18"}
  - {at: {"n": 3, m: 0}, cost: "0"}
  - {at: {"n": 3, m: 1}, cost: "12"}
  - {at: {"n": 3, m: 2}, cost: "24"}
  - {at: {"n": 3, m: 3}, cost: "36"}
validation:
  status: passed
  method: exact
  points: 25
  detail: equal to the concrete semantics for n = 0..4, m = 0..4; growth fits the equations up to n = m = 64 and the closed form up to 2^64
