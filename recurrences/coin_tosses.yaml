format: 1
params: ["n"]
types: [nat]
inputs: every
equations:
  - name: T
    params: ["n"]
    meaning: expected cost of ET
    relation: "="
    cases:
      - {when: n = 0, value: "0"}
      - {when: n >= 1, value: "1 + T(n - 1) + (1/2)*T(n)"}
cost:
  root: T(n)
  exact:
    - {when: "true", value: "2*(2^n - 1)"}
  theta: "2^n"
  leading: "2^(n + 1)"
  method: self-reference, summation factor
termination:
  exact:
    - {when: "true", value: "1"}
values:
  - {at: {"n": 0}, cost: "0"}
  - {at: {"n": 1}, cost: "2"}
  - {at: {"n": 2}, cost: "6"}
  - {at: {"n": 3}, cost: "14"}
  - {at: {"n": 4}, cost: "30"}
  - {at: {"n": 5}, cost: "62"}
  - {at: {"n": 6}, cost: "126"}
  - {at: {"n": 7}, cost: "254"}
  - {at: {"n": 8}, cost: "510"}
validation:
  status: passed
  method: exact
  points: 7
  detail: equal to the concrete semantics for n = 0..6; growth fits the equations up to n = 128 and the closed form up to 4096
