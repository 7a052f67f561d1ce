format: 1
params: ["n"]
types: [nat]
measures:
  "n": length keys
inputs: random
distinct_keys: true
equations:
  - name: T
    params: ["n"]
    meaning: expected cost of foldl
    relation: "="
    cases:
      - {when: "true", value: "2*(n + 1)*H(n) - 4*n"}
cost:
  root: T(n)
  exact:
    - {when: "true", value: "2*(n + 1)*H(n) - 4*n"}
  theta: n*log(n)
  leading: "2*n*log(n)"
  method: substitution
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
  detail: equal to the concrete semantics for n = 0..6; growth fits the equations up to n = 512 and the closed form up to 2^64
