format: 1
params: ["n"]
symbols:
  - {name: "N", type: nat, range: N >= 0}
inputs: every
conventions:
  - where the equations leave a value open, the least non-negative solution is meant
equations:
  - name: T
    params: ["n"]
    domain: N >= n
    relation: "="
    cases:
      - {when: N = n or n = 0, value: "0"}
      - {when: n >= 1 and N > n, value: "1 + (1/2)*T(n - 1) + (1/2)*T(n + 1)"}
solution:
  root: T(n)
  exact:
    - {when: N >= n, value: n*(N - n)}
  method: walk between walls
validation:
  status: passed
  method: exact
  points: 8
  detail: agrees with plain iteration of the equations at 8 points
