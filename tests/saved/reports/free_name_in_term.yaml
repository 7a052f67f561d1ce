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
      - {when: n = 0, value: "T_f(1) + sum(P_f(1, i)*max(max(i, 0), 0), i, -inf, 0)"}
      - {when: n <= -1, value: "T_f(1 - n) + sum(P_f(1 - n, i)*max(max(i, 0), 0), i, -inf, 0)"}
      - {when: n >= 1, value: "T_f(1 - n) + sum(P_f(1 - n, i)*max(n, max(i, 0)), i, -inf, 1 - n)"}
  - name: P_f
    params: ["n", k]
    types: [int, int]
    meaning: probability that the result of f is the given value
    role: probability
    relation: "="
    cases:
      - {when: n <= 0 and k != n or k != 0 and n >= 3, value: "0"}
      - {when: n <= 0 and k = n or k = 0 and n >= 3, value: "1"}
      - {when: k = 0 and n >= 1 and n <= 2, value: "n/3 + ((3 - n)/3)*sum(P_f(n - 2, i)*B_2(i), i, -inf, n - 2)"}
      - {when: "true", value: "((3 - n)/3)*sum(P_f(n - 2, i)*B(k, i), i, -inf, n - 2)"}
  - name: B
    params: [k, i]
    types: [int, int]
    meaning: a term of P_f
    role: term
    relation: "="
    cases:
      - {when: k = i, value: "1"}
      - {when: k != i, value: "0"}
  - name: B_2
    params: [i]
    types: [int]
    meaning: a term of P_f
    role: term
    relation: "="
    cases:
      - {when: i <= -1, value: "0"}
      - {when: n = 2 and i = 0, value: "1"}
  - name: T_f
    params: ["n"]
    types: [int]
    meaning: expected cost of f
    relation: "="
    cases:
      - {when: n <= 0, value: "0"}
      - {when: n >= 4, value: "3"}
      - {when: n >= 1 and n <= 3, value: n + ((3 - n)/3)*T_f(n - 1) + ((3 - n)/3)*T_f(n - 2)}
  - name: M
    params: ["n"]
    types: [int]
    meaning: probability that main ends
    role: probability
    type: nonnegative
    relation: "="
    cases:
      - {when: n = 0, value: "sum(P_f(1, i)*max(B_5(i), 1), i, -inf, 0)"}
      - {when: n <= -1, value: "sum(P_f(1 - n, i)*max(B_4(i), 0), i, -inf, 0)"}
      - {when: n >= 1, value: "sum(P_f(1 - n, i)*max(B_3(i), 1), i, -inf, 1 - n)"}
  - name: B_3
    params: [i]
    types: [int]
    meaning: a term of M
    role: term
    relation: "="
    cases:
      - {when: n = 1 and i = 0, value: "1"}
      - {when: i <= -1, value: "0"}
  - name: B_4
    params: [i]
    types: [int]
    meaning: a term of M
    role: term
    relation: "="
    cases:
      - {when: i = 0, value: "1"}
      - {when: i <= -1, value: "0"}
  - name: B_5
    params: [i]
    types: [int]
    meaning: a term of M
    role: term
    relation: "="
    cases:
      - {when: i <= -1, value: "0"}
      - {when: i = 0, value: "1"}
cost:
  root: T(n)
  lower:
    - {when: n = -1, value: "7/3"}
    - {when: n = 0, value: "1"}
    - {when: n <= -2, value: "3"}
    - {when: n >= 1, value: "0"}
  method: finite system
termination:
  root: M(n)
validation:
  status: passed
  method: exact
  points: 9
  detail: within the bounds for n = -2..6
notes:
  - text: a charge can be negative here
    line: 2
    column: 38
  - text: "the cost is not solved: no method applies to the recurrence, and no formula in powers and harmonic numbers fits its values"
  - text: "the probability of ending is not solved: no method applies to the recurrence, and no formula in powers and harmonic numbers fits its values"
