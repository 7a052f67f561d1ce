format: 1
params: ["n"]
inputs: every
equations:
  - name: T
    params: ["n"]
    meaning: expected cost of main
    relation: "="
    cases:
      - {when: n = 0, value: "0"}
      - {when: n = 1, value: "2 + T(0)"}
      - {when: n >= 2, value: n/2 - 1/2 + 3/n + T(n - 1)}
cost:
  root: T(n)
  exact:
    - {when: n = 0, value: "0"}
    - {when: n >= 1, value: "(n^2 - n - 4 + 12*H(n))/4"}
  theta: n^2
  leading: n^2/4
  method: summation factor
termination:
  exact:
    - {when: "true", value: "1"}
values:
  - {at: {"n": 0}, cost: "0"}
  - {at: {"n": 1}, cost: "2"}
  - {at: {"n": 2}, cost: "4"}
  - {at: {"n": 3}, cost: "6"}
  - {at: {"n": 4}, cost: "33/4"}
  - {at: {"n": 5}, cost: "217/20"}
  - {at: {"n": 6}, cost: "277/20"}
  - {at: {"n": 7}, cost: "2419/140"}
  - {at: {"n": 8}, cost: "5923/280"}
validation:
  status: passed
  method: exact
  points: 7
  detail: equal to the concrete semantics for n = 0..6
