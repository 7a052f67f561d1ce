format: 1
params: ["n"]
inputs: every
equations:
  - name: T
    params: ["n"]
    types: [int]
    role: signed
    domain: n >= -2
    relation: "="
    cases:
      - {when: n = -2, value: "5"}
      - {when: n >= -1, value: n + T(n - 1)}
solution:
  root: T(n)
  exact:
    - {when: n >= -2, value: "(n^2 + n + 8)/2"}
  theta: n^2
  leading: n^2/2
  method: summation factor
values:
  - {at: {"n": 0}, cost: "4"}
  - {at: {"n": 1}, cost: "5"}
  - {at: {"n": 2}, cost: "7"}
  - {at: {"n": 3}, cost: "10"}
  - {at: {"n": 4}, cost: "14"}
  - {at: {"n": 5}, cost: "19"}
  - {at: {"n": 6}, cost: "25"}
  - {at: {"n": 7}, cost: "32"}
  - {at: {"n": 8}, cost: "40"}
validation:
  status: passed
  method: exact
  points: 10
  detail: agrees with plain iteration of the equations at 10 points
