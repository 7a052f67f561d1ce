format: 1
params: ["n"]
types: [nat]
inputs: every
equations:
  - name: T
    params: ["n"]
    meaning: how often tower pays the cost of f
    relation: "="
    cases:
      - {when: n = 0, value: "1"}
      - {when: n >= 1, value: "2*T(n - 1)"}
cost:
  root: T(n)
  exact:
    - {when: "true", value: "2^n"}
  theta: "2^n"
  leading: "2^n"
  method: summation factor
termination:
  exact:
    - {when: "true", value: "1"}
values:
  - {at: {"n": 0}, cost: "1"}
  - {at: {"n": 1}, cost: "2"}
  - {at: {"n": 2}, cost: "4"}
  - {at: {"n": 3}, cost: "8"}
  - {at: {"n": 4}, cost: "16"}
  - {at: {"n": 5}, cost: "32"}
  - {at: {"n": 6}, cost: "64"}
  - {at: {"n": 7}, cost: "128"}
  - {at: {"n": 8}, cost: "256"}
validation:
  status: passed
  method: exact
  points: 7
  detail: equal to the concrete semantics for n = 0..6; growth fits the equations up to n = 256 and the closed form up to 4096
