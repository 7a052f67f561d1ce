format: 1
params: ["n"]
types: [nat]
measures:
  "n": length l
inputs: every
distinct_keys: true
equations:
  - name: T
    params: ["n"]
    meaning: expected cost of main
    relation: "="
    cases:
      - {when: n = 0, value: "0"}
      - {when: n >= 1, value: "(1/n)*sum(T_select(i, n), i, 0, n - 1)"}
  - name: T_select
    params: [k, "n"]
    meaning: expected cost of select, by k and the length of l
    domain: n >= 1 and k < n
    relation: "="
    cases:
      - {when: "true", value: "n - 1 + (1/n)*sum(T_select(k, i), i, k + 1, n - 1) + (1/n)*sum(T_select(i, n - k + i), i, 0, k - 1)"}
cost:
  root: T(n)
  exact:
    - {when: n = 0, value: "0"}
    - {when: n >= 1, value: "3*n + 13 - 8*H(n) - 8*H(n)/n"}
  theta: "n"
  leading: "3*n"
  method: fit and proof
termination:
  exact:
    - {when: "true", value: "1"}
values:
  - {at: {"n": 0}, cost: "0"}
  - {at: {"n": 1}, cost: "0"}
  - {at: {"n": 2}, cost: "1"}
  - {at: {"n": 3}, cost: "22/9"}
  - {at: {"n": 4}, cost: "25/6"}
  - {at: {"n": 5}, cost: "152/25"}
  - {at: {"n": 6}, cost: "122/15"}
  - {at: {"n": 7}, cost: "2522/245"}
  - {at: {"n": 8}, cost: "3511/280"}
validation:
  status: passed
  method: exact
  points: 9
  detail: equal to the concrete semantics for n = 0..8; growth fits the closed form up to n = 2^64
