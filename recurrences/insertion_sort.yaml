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
    meaning: expected cost of sort
    relation: "="
    cases:
      - {when: n = 0, value: "0"}
      - {when: n >= 1, value: n/2 + 1/2 - 1/n + T(n - 1)}
cost:
  root: T(n)
  exact:
    - {when: "true", value: n*(n + 3)/4 - H(n)}
  theta: n^2
  leading: n^2/4
  method: summation factor
termination:
  exact:
    - {when: "true", value: "1"}
values:
  - {at: {"n": 0}, cost: "0"}
  - {at: {"n": 1}, cost: "0"}
  - {at: {"n": 2}, cost: "1"}
  - {at: {"n": 3}, cost: "8/3"}
  - {at: {"n": 4}, cost: "59/12"}
  - {at: {"n": 5}, cost: "463/60"}
  - {at: {"n": 6}, cost: "221/20"}
  - {at: {"n": 7}, cost: "2087/140"}
  - {at: {"n": 8}, cost: "5399/280"}
validation:
  status: passed
  method: exact
  points: 7
  detail: equal to the concrete semantics for n = 0..6; growth fits the equations up to n = 128 and the closed form up to 2^64
