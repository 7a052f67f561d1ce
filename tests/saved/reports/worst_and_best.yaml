format: 1
params: ["n"]
inputs: every
equations:
  - name: T
    params: ["n"]
    meaning: largest expected cost of main
    relation: "<="
    cases:
      - {when: n = 0, value: "0"}
      - {when: n >= 1, value: "max(2 + T(n - 1), 1/2 + T(n - 1))"}
  - name: S
    params: ["n"]
    meaning: largest mean of the squared cost of main
    relation: "<="
    cases:
      - {when: n = 0, value: "0"}
      - {when: n >= 1, value: "max(1/2 + S(n - 1) + T(n - 1), 4 + S(n - 1) + 4*T(n - 1))"}
  - name: R
    params: ["n"]
    meaning: largest mean of the result of main
    relation: "<="
    cases:
      - {when: n = 0, value: "0"}
      - {when: n >= 1, value: "max(R(n - 1), 1 + R(n - 1))"}
  - name: T_min
    params: ["n"]
    meaning: smallest expected cost of main
    relation: ">="
    cases:
      - {when: n = 0, value: "0"}
      - {when: n >= 1, value: "min(2 + T_min(n - 1), 1/2 + T_min(n - 1))"}
  - name: S_min
    params: ["n"]
    meaning: smallest mean of the squared cost of main
    relation: ">="
    cases:
      - {when: n = 0, value: "0"}
      - {when: n >= 1, value: "min(1/2 + S_min(n - 1) + T_min(n - 1), 4 + S_min(n - 1) + 4*T_min(n - 1))"}
  - name: R_min
    params: ["n"]
    meaning: smallest mean of the result of main
    relation: ">="
    cases:
      - {when: n = 0, value: "0"}
      - {when: n >= 1, value: "min(R_min(n - 1), 1 + R_min(n - 1))"}
cost:
  root: T(n)
  upper:
    - {when: "true", value: "2*n"}
  lower:
    - {when: "true", value: n/2}
  theta: "n"
  method: template and linear program, renewal theorem
termination:
  exact:
    - {when: "true", value: "1"}
variance:
  second_moment: S(n)
  upper:
    - {when: "true", value: "15*n^2/4"}
  big_o: n^2
  method: template and linear program, renewal theorem
result:
  measure: value
  root: R(n)
  upper:
    - {when: "true", value: "n"}
  big_o: "n"
  method: template and linear program, renewal theorem
validation:
  status: passed
  method: exact
  points: 9
  detail: within the bounds for n = 0..8; variance within the bounds for n = 0..8; result within the bounds for n = 0..8
notes:
  - text: this guard depends on values that are not tracked
    line: 1
    column: 64
  - text: "the cost is not solved: the equations have alternatives, and no one formula was found to satisfy all"
  - text: "the variance is not solved: the equations have alternatives, and no one formula was found to satisfy all"
  - text: "the mean of the result is not solved: the equations have alternatives, and no one formula was found to satisfy all"
