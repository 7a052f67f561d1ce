format: 1
params: ["n"]
types: [nat]
inputs: every
equations:
  - name: T
    params: ["n"]
    meaning: expected cost of qck
    relation: "="
    cases:
      - {when: n = 0, value: "0"}
      - {when: n >= 1, value: "n - 1 + (2/n)*sum(T(i), i, 0, n - 1)"}
cost:
  root: T(n)
  exact:
    - {when: "true", value: "2*(n + 1)*H(n) - 4*n"}
  theta: n*log(n)
  leading: "2*n*log(n)"
  method: full history, summation factor
termination:
  exact:
    - {when: "true", value: "1"}
values:
  - {at: {"n": 0}, cost: "0"}
  - {at: {"n": 1}, cost: "0"}
  - {at: {"n": 2}, cost: "1"}
  - {at: {"n": 3}, cost: "8/3"}
  - {at: {"n": 4}, cost: "29/6"}
  - {at: {"n": 5}, cost: "37/5"}
  - {at: {"n": 6}, cost: "103/10"}
  - {at: {"n": 7}, cost: "472/35"}
  - {at: {"n": 8}, cost: "2369/140"}
validation:
  status: passed
  method: exact
  points: 7
  detail: equal to the concrete semantics for n = 0..6; growth fits the equations up to n = 32 and the closed form up to 2^64
