format: 1
params: ["n"]
types: [nat]
inputs: every
distinct_keys: true
assumptions:
  - E[length (sieved n)] = O(sqrt n)
  - order (byAngle o)
equations:
  - name: T
    params: ["n"]
    meaning: largest expected cost of main
    relation: "<="
    cases:
      - {when: n = 0, value: "0"}
      - {when: n >= 1, value: "maximum(n + B(i), i, 0, n)"}
  - name: B
    params: [i]
    types: [int]
    meaning: a term of T
    role: term
    relation: "="
    cases:
      - {when: i = 0, value: "0"}
      - {when: i >= 1, value: "2*(i + 1)*H(i) - 4*i + T_scan(i, 0)"}
  - name: T_scan
    params: ["n", m]
    meaning: largest expected cost of scan, by the length of l and the length of stk
    relation: "<="
    cases:
      - {when: n = 0, value: "1"}
      - {when: m = 0 and n >= 1, value: "1 + T_scan(n - 1, 1)"}
      - {when: m = 1 and n >= 1, value: "1 + T_scan(n - 1, 2)"}
      - {when: n >= 1 and m >= 2, value: "1 + max(T_scan(n, m - 1), T_scan(n - 1, m + 1))", choices: [1]}
  - name: T_min
    params: ["n"]
    meaning: smallest expected cost of main
    relation: ">="
    mirrors: T
    cases:
      - {when: n = 0, value: "0"}
      - {when: n >= 1, value: "minimum(n + B_2(i), i, 0, n)"}
  - name: B_2
    params: [i]
    types: [int]
    meaning: a term of T_min
    role: term
    relation: "="
    cases:
      - {when: i = 0, value: "0"}
      - {when: i >= 1, value: "2*(i + 1)*H(i) - 4*i + T_scan_min(i, 0)"}
  - name: T_scan_min
    params: ["n", m]
    meaning: smallest expected cost of scan, by the length of l and the length of stk
    relation: ">="
    mirrors: T_scan
    cases:
      - {when: n = 0, value: "1"}
      - {when: m = 0 and n >= 1, value: "1 + T_scan_min(n - 1, 1)"}
      - {when: m = 1 and n >= 1, value: "1 + T_scan_min(n - 1, 2)"}
      - {when: n >= 1 and m >= 2, value: "1 + min(T_scan_min(n, m - 1), T_scan_min(n - 1, m + 1))", choices: [1]}
cost:
  root: T(n)
  upper:
    - {when: "true", value: "2*(n + 1)*H(n) - n"}
  lower:
    - {when: "true", value: "n"}
  theta: "n"
  leading: "n"
  method: template and linear program, composition of bounds
termination:
  exact:
    - {when: "true", value: "1"}
validation:
  status: passed
  method: sampled
  points: 5
  detail: within the bounds for n = 0..4; growth fits the equations up to n = 32
notes:
  - text: this guard depends on values that are not tracked
    line: 36
    column: 8
  - text: this guard depends on values that are not tracked
    line: 10
    column: 63
  - text: this guard depends on values that are not tracked
    line: 10
    column: 43
  - text: this guard depends on values that are not tracked
    line: 10
    column: 23
  - text: this guard depends on values that are not tracked
    line: 10
    column: 3
  - text: the elements that this order meets in one list are taken to be distinct
    line: 45
    column: 8
  - text: "the cost is not solved: the equations have alternatives, and no one formula was found to satisfy all"
