format: 1
params: ["n", m]
types: [nat, nat]
measures:
  "n": size a
  m: size b
inputs: every
equations:
  - name: T
    params: ["n", m]
    meaning: largest expected cost of meld, by the size of a and the size of b
    relation: "<="
    cases:
      - {when: n = 0 or m = 0, value: "0"}
      - {when: n >= 1 and m >= 1, value: "maximum(maximum(1 + max((1/2)*T(m - 1 - j, n) + (1/2)*T(j, n), (1/2)*T(n - 1 - i, m) + (1/2)*T(i, m)), j, 0, m - 1), i, 0, n - 1)", choices: [1]}
  - name: T_min
    params: ["n", m]
    meaning: smallest expected cost of meld, by the size of a and the size of b
    relation: ">="
    mirrors: T
    cases:
      - {when: n = 0 or m = 0, value: "0"}
      - {when: n >= 1 and m >= 1, value: "minimum(minimum(1 + min((1/2)*T_min(m - 1 - j, n) + (1/2)*T_min(j, n), (1/2)*T_min(n - 1 - i, m) + (1/2)*T_min(i, m)), j, 0, m - 1), i, 0, n - 1)", choices: [1]}
cost:
  root: T(n, m)
  upper:
    - {when: "true", value: log2(m + 1) + log2(n + 1)}
  lower:
    - {when: n = 0 or m = 0, value: "0"}
    - {when: n >= 1 and m >= 1, value: "1"}
  big_o: log(m) + log(n)
  big_omega: "1"
  method: template and linear program
termination:
  exact:
    - {when: "true", value: "1"}
validation:
  status: passed
  method: exact
  points: 25
  detail: "within the bounds for n = 0..4, m = 0..4; growth not tested: there are no values at large sizes"
notes:
  - text: this guard depends on values that are not tracked
    line: 9
    column: 8
  - text: it is not known how the size is shared among the fields
    line: 4
    column: 3
  - text: "the cost is not solved: the equations have alternatives, and no one formula was found to satisfy all"
