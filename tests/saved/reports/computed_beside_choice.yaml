format: 1
params: ["n", a]
inputs: every
equations:
  - name: T
    params: [a, "n"]
    meaning: largest expected cost of main, by a and the length of l
    relation: "<="
    cases:
      - {when: n = 0, value: "0"}
      - {when: n >= 1 and a <= 2, value: "3 + max(T(a, n - 1), 1 + T(a, n - 1))"}
      - {when: n >= 1 and a >= 3, value: "a + max(T(a, n - 1), 1 + T(a, n - 1))"}
  - name: T_min
    params: [a, "n"]
    meaning: smallest expected cost of main, by a and the length of l
    relation: ">="
    cases:
      - {when: n = 0, value: "0"}
      - {when: n >= 1 and a <= 2, value: "3 + min(T_min(a, n - 1), 1 + T_min(a, n - 1))"}
      - {when: n >= 1 and a >= 3, value: "a + min(T_min(a, n - 1), 1 + T_min(a, n - 1))"}
cost:
  root: T(a, n)
  upper:
    - {when: n = 0 and a^2 <= 6*a, value: "0"}
    - {when: n >= 1 or a^2 > 6*a, value: "min(n*(a + 4), a^2/6 + a*n - a + 4*n)"}
  lower:
    - {when: "true", value: "max(a*n, 3*n)"}
  theta: a*n
  leading: a*n
  method: template and linear program
termination:
  exact:
    - {when: "true", value: "1"}
validation:
  status: passed
  method: exact
  points: 25
  detail: within the bounds for n = 0..4, a = 0..4
notes:
  - text: this guard depends on values that are not tracked
    line: 3
    column: 38
  - text: "the cost is not solved: the equations have alternatives, and no one formula was found to satisfy all"
