format: 1
params: ["n"]
inputs: every
equations:
  - name: T
    params: ["n"]
    types: [int]
    meaning: expected cost of main
    relation: "="
    cases:
      - {when: "true", value: T_down(n) + 2*T_down(-n)}
  - name: T_down
    params: ["n"]
    types: [int]
    meaning: expected cost of down
    relation: "="
    cases:
      - {when: n <= 0, value: "0"}
      - {when: n >= 1, value: "1 + T_down(n - 1)"}
cost:
  root: T(n)
  exact:
    - {when: n <= -1, value: "-2*n"}
    - {when: n >= 0, value: "n"}
  theta: "n"
  leading: "n"
  method: summation factor
termination:
  exact:
    - {when: "true", value: "1"}
values:
  - {at: {"n": 0}, cost: "0"}
  - {at: {"n": 1}, cost: "1"}
  - {at: {"n": 2}, cost: "2"}
  - {at: {"n": 3}, cost: "3"}
  - {at: {"n": 4}, cost: "4"}
  - {at: {"n": 5}, cost: "5"}
  - {at: {"n": 6}, cost: "6"}
  - {at: {"n": 7}, cost: "7"}
  - {at: {"n": 8}, cost: "8"}
validation:
  status: passed
  method: exact
  points: 9
  detail: equal to the concrete semantics for n = -2..6
