format: 1
params: ["n"]
types: [nat]
inputs: every
equations:
  - name: T
    params: ["n"]
    meaning: expected cost of descend
    relation: "="
    cases:
      - {when: n = 0, value: "0"}
      - {when: n >= 1, value: "1 + (1/n)*sum(T(i), i, 0, n - 1)"}
cost:
  root: T(n)
  exact:
    - {when: "true", value: H(n)}
  theta: log(n)
  leading: log(n)
  method: full history, summation factor
termination:
  exact:
    - {when: "true", value: "1"}
values:
  - {at: {"n": 0}, cost: "0"}
  - {at: {"n": 1}, cost: "1"}
  - {at: {"n": 2}, cost: "3/2"}
  - {at: {"n": 3}, cost: "11/6"}
  - {at: {"n": 4}, cost: "25/12"}
  - {at: {"n": 5}, cost: "137/60"}
  - {at: {"n": 6}, cost: "49/20"}
  - {at: {"n": 7}, cost: "363/140"}
  - {at: {"n": 8}, cost: "761/280"}
validation:
  status: passed
  method: exact
  points: 7
  detail: equal to the concrete semantics for n = 0..6; growth fits the equations up to n = 32 and the closed form up to 2^64
