format: 1
params: [n_prime]
symbols:
  - {name: alpha, type: real, range: alpha > 0}
names:
  n_prime: n'
  alpha: "α"
inputs: every
equations:
  - name: T
    params: [n_prime]
    types: [int]
    meaning: expected cost of main
    relation: "="
    cases:
      - {when: n_prime <= 0, value: "0"}
      - {when: n_prime >= 1, value: alpha + T(n_prime - 1)}
cost:
  root: T(n_prime)
  exact:
    - {when: n_prime <= 0, value: "0"}
    - {when: n_prime >= 1, value: n_prime*alpha}
  theta: n_prime
  leading: n_prime*alpha
  method: summation factor
termination:
  exact:
    - {when: "true", value: "1"}
validation:
  status: passed
  method: exact
  points: 27
  detail: equal to the concrete semantics for n' = -2..6 and α = 1/3, 1, 5/2
