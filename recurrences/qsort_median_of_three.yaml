format: 1
params: ["n"]
types: [nat]
measures:
  "n": length l
inputs: random
distinct_keys: true
equations:
  - name: T
    params: ["n"]
    meaning: expected cost of qsort
    relation: "="
    cases:
      - {when: n <= 2, value: "0"}
      - {when: n >= 3, value: "n - 3 + (12/(n*(n - 1)*(n - 2)))*sum(i*(n - 1 - i)*T(i), i, 1, n - 2)"}
cost:
  root: T(n)
  exact:
    - {when: n = 4, value: "1"}
    - {when: n = 5, value: "2"}
    - {when: n <= 3, value: "0"}
    - {when: n >= 6, value: "2*(42*(n + 1)*H(n) + 29 - 111*n)/49"}
  theta: n*log(n)
  leading: "(12/7)*n*log(n)"
  method: fit and proof
termination:
  exact:
    - {when: "true", value: "1"}
values:
  - {at: {"n": 0}, cost: "0"}
  - {at: {"n": 1}, cost: "0"}
  - {at: {"n": 2}, cost: "0"}
  - {at: {"n": 3}, cost: "0"}
  - {at: {"n": 4}, cost: "1"}
  - {at: {"n": 5}, cost: "2"}
  - {at: {"n": 6}, cost: "17/5"}
  - {at: {"n": 7}, cost: "176/35"}
  - {at: {"n": 8}, cost: "481/70"}
validation:
  status: passed
  method: exact
  points: 7
  detail: equal to the concrete semantics for n = 0..6; growth fits the equations up to n = 16 and the closed form up to 2^64
