format: 1
params: ["n"]
types: [nat]
inputs: every
equations:
  - name: T
    params: ["n", missing]
    meaning: expected cost of collect
    domain: missing <= n
    relation: "="
    cases:
      - {when: missing = 0, value: "0"}
      - {when: missing >= 1, value: "1 + (missing/n)*T(n, missing - 1) + (1 - missing/n)*T(n, missing)"}
cost:
  root: T(n, n)
  exact:
    - {when: "true", value: n*H(n)}
  theta: n*log(n)
  leading: n*log(n)
  method: self-reference, summation factor
termination:
  exact:
    - {when: "true", value: "1"}
values:
  - {at: {"n": 0}, cost: "0"}
  - {at: {"n": 1}, cost: "1"}
  - {at: {"n": 2}, cost: "3"}
  - {at: {"n": 3}, cost: "11/2"}
  - {at: {"n": 4}, cost: "25/3"}
  - {at: {"n": 5}, cost: "137/12"}
  - {at: {"n": 6}, cost: "147/10"}
  - {at: {"n": 7}, cost: "363/20"}
  - {at: {"n": 8}, cost: "761/35"}
validation:
  status: passed
  method: exact
  points: 7
  detail: equal to the concrete semantics for n = 0..6; growth fits the equations up to n = 32 and the closed form up to 2^64
