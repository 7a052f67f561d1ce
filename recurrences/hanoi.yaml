format: 1
params: ["n"]
types: [nat]
inputs: every
equations:
  - name: T
    params: ["n"]
    meaning: expected cost of hanoi
    relation: "="
    cases:
      - {when: n = 0, value: "0"}
      - {when: n >= 1, value: "1 + 2*T(n - 1)"}
cost:
  root: T(n)
  exact:
    - {when: "true", value: "2^n - 1"}
  theta: "2^n"
  leading: "2^n"
  method: summation factor
termination:
  exact:
    - {when: "true", value: "1"}
values:
  - {at: {"n": 0}, cost: "0"}
  - {at: {"n": 1}, cost: "1"}
  - {at: {"n": 2}, cost: "3"}
  - {at: {"n": 3}, cost: "7"}
  - {at: {"n": 4}, cost: "15"}
  - {at: {"n": 5}, cost: "31"}
  - {at: {"n": 6}, cost: "63"}
  - {at: {"n": 7}, cost: "127"}
  - {at: {"n": 8}, cost: "255"}
validation:
  status: passed
  method: exact
  points: 7
  detail: equal to the concrete semantics for n = 0..6; growth fits the equations up to n = 256 and the closed form up to 4096
