format: 1
params: ["n"]
types: [nat]
measures:
  "n": size t
inputs: every
equations:
  - name: T
    params: ["n"]
    meaning: largest expected cost of descend
    relation: "<="
    cases:
      - {when: n = 0, value: "0"}
      - {when: n >= 1, value: "maximum(1 + (1/2)*T(n - 1 - i) + (1/2)*T(i), i, 0, n - 1)"}
  - name: T_min
    params: ["n"]
    meaning: smallest expected cost of descend
    relation: ">="
    mirrors: T
    cases:
      - {when: n = 0, value: "0"}
      - {when: n >= 1, value: "minimum(1 + (1/2)*T_min(n - 1 - i) + (1/2)*T_min(i), i, 0, n - 1)"}
cost:
  root: T(n)
  upper:
    - {when: "true", value: log2(n + 1)}
  lower:
    - {when: n = 0, value: "0"}
    - {when: n >= 1, value: "1"}
  big_o: log(n)
  big_omega: "1"
  method: template and linear program
termination:
  exact:
    - {when: "true", value: "1"}
validation:
  status: passed
  method: exact
  points: 9
  detail: within the bounds for n = 0..8; growth fits the equations up to n = 64
notes:
  - text: it is not known how the size is shared among the fields
    line: 3
    column: 17
  - text: "the cost is not solved: the equations have alternatives, and no one formula was found to satisfy all"
