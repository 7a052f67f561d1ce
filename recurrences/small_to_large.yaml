format: 1
params: ["n"]
types: [nat]
measures:
  "n": size t
inputs: every
equations:
  - name: T
    params: ["n"]
    meaning: largest expected cost of labels
    relation: "<="
    cases:
      - {when: n = 0, value: "0"}
      - {when: n >= 1, value: "maximum(min(i, n - 1 - i) + T(n - 1 - i) + T(i), i, 0, n - 1)", choices: []}
  - name: T_min
    params: ["n"]
    meaning: smallest expected cost of labels
    relation: ">="
    mirrors: T
    cases:
      - {when: n = 0, value: "0"}
      - {when: n >= 1, value: "minimum(min(i, n - 1 - i) + T_min(n - 1 - i) + T_min(i), i, 0, n - 1)", choices: []}
cost:
  root: T(n)
  upper:
    - {when: "true", value: "(59/100)*n*log2(n + 1)"}
  big_o: n*log(n)
  method: template and linear program
termination:
  exact:
    - {when: "true", value: "1"}
validation:
  status: passed
  method: exact
  points: 9
  detail: within the bounds for n = 0..8; growth fits the equations up to n = 32
notes:
  - text: it is not known how the size is shared among the fields
    line: 5
    column: 3
  - text: "the cost is not solved: the equations have alternatives, and no one formula was found to satisfy all"
