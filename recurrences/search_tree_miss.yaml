format: 1
params: ["n"]
types: [nat]
inputs: every
equations:
  - name: T
    params: ["n"]
    meaning: expected cost of find
    relation: "="
    cases:
      - {when: n = 0, value: "0"}
      - {when: n >= 1, value: "1 + (2/(n*(n + 1)))*sum((i + 1)*T(i), i, 0, n - 1)"}
cost:
  root: T(n)
  exact:
    - {when: "true", value: "2*(H(n + 1) - 1)"}
  theta: log(n)
  leading: "2*log(n)"
  method: full history, summation factor
termination:
  exact:
    - {when: "true", value: "1"}
values:
  - {at: {"n": 0}, cost: "0"}
  - {at: {"n": 1}, cost: "1"}
  - {at: {"n": 2}, cost: "5/3"}
  - {at: {"n": 3}, cost: "13/6"}
  - {at: {"n": 4}, cost: "77/30"}
  - {at: {"n": 5}, cost: "29/10"}
  - {at: {"n": 6}, cost: "223/70"}
  - {at: {"n": 7}, cost: "481/140"}
  - {at: {"n": 8}, cost: "4609/1260"}
validation:
  status: passed
  method: sampled
  points: 7
  detail: agrees with sampled runs for n = 0..6; growth fits the equations up to n = 16 and the closed form up to 2^64
