format: 1
params: ["n"]
types: [nat]
measures:
  "n": length l
inputs: every
equations:
  - name: T
    params: ["n"]
    meaning: expected cost of rounds
    relation: "="
    cases:
      - {when: n = 0, value: "0"}
      - {when: n >= 1, value: "n + (1/2^n)*sum(binomial(n, i)*T(i), i, 0, n)"}
cost:
  root: T(n)
  exact:
    - {when: "true", value: "2*n"}
  theta: "n"
  leading: "2*n"
  method: fit and proof
termination:
  exact:
    - {when: "true", value: "1"}
values:
  - {at: {"n": 0}, cost: "0"}
  - {at: {"n": 1}, cost: "2"}
  - {at: {"n": 2}, cost: "4"}
  - {at: {"n": 3}, cost: "6"}
  - {at: {"n": 4}, cost: "8"}
  - {at: {"n": 5}, cost: "10"}
  - {at: {"n": 6}, cost: "12"}
  - {at: {"n": 7}, cost: "14"}
  - {at: {"n": 8}, cost: "16"}
validation:
  status: passed
  method: exact
  points: 9
  detail: equal to the concrete semantics for n = 0..8; growth fits the equations up to n = 16 and the closed form up to 2^64
