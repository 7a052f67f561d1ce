format: 1
params: ["n"]
types: [nat]
inputs: every
equations:
  - name: T
    params: ["n"]
    meaning: expected cost of tips
    relation: "="
    cases:
      - {when: n = 0, value: "0"}
      - {when: n = 1, value: "1"}
      - {when: n >= 2, value: "(1/n)*T(n - 1) + (1/n)*T(0) + (1/n)*sum(T(i), i, 0, n - 2) + (1/n)*sum(T(i), i, 1, n - 1)"}
cost:
  root: T(n)
  exact:
    - {when: n = 0, value: "0"}
    - {when: n = 1, value: "1"}
    - {when: n >= 2, value: "(n + 1)/3"}
  theta: "n"
  leading: n/3
  method: fit and proof
termination:
  exact:
    - {when: "true", value: "1"}
values:
  - {at: {"n": 0}, cost: "0"}
  - {at: {"n": 1}, cost: "1"}
  - {at: {"n": 2}, cost: "1"}
  - {at: {"n": 3}, cost: "4/3"}
  - {at: {"n": 4}, cost: "5/3"}
  - {at: {"n": 5}, cost: "2"}
  - {at: {"n": 6}, cost: "7/3"}
  - {at: {"n": 7}, cost: "8/3"}
  - {at: {"n": 8}, cost: "3"}
validation:
  status: passed
  method: exact
  points: 7
  detail: equal to the concrete semantics for n = 0..6; growth fits the equations up to n = 32 and the closed form up to 2^64
