format: 1
params: ["n"]
symbols:
  - {name: b, type: real, range: b > 0, invented: true}
  - {name: T_0, type: real, range: "true", invented: true}
inputs: every
conventions:
  - T(0) has no base case, and is taken as some constant b > 0
  - the general solution is for any T_0 = T(0)
equations:
  - name: T
    params: ["n"]
    relation: "="
    cases:
      - {when: n = 0, value: b}
      - {when: n >= 1, value: n + T(n - 1)}
solution:
  root: T(n)
  general:
    - {when: "true", value: "(n^2 + 2*T_0 + n)/2"}
  theta: n^2
  leading: n^2/2
  method: summation factor
validation:
  status: passed
  method: exact
  points: 10
  detail: agrees with plain iteration of the equations at 10 points
notes:
  - text: there are no exact values, as they depend on constants that the input does not give
