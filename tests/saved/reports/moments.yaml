format: 1
params: ["n"]
symbols:
  - {name: p, type: prob, range: "0 < p and p < 1"}
inputs: every
equations:
  - name: T
    params: ["n"]
    meaning: expected cost of main
    relation: "="
    cases:
      - {when: n = 0, value: "0"}
      - {when: n >= 1, value: "1 + p*T(n - 1) + (1 - p)*T(n)"}
  - name: S
    params: ["n"]
    meaning: mean of the squared cost of main
    relation: "="
    cases:
      - {when: n = 0, value: "0"}
      - {when: n >= 1, value: "2*n/p - 1 + p*S(n - 1) + (1 - p)*S(n)"}
  - name: R
    params: ["n"]
    meaning: mean value of the result of main
    relation: "="
    cases:
      - {when: "true", value: "n"}
cost:
  root: T(n)
  exact:
    - {when: "true", value: n/p}
  theta: "n"
  leading: n/p
  method: self-reference, summation factor
termination:
  exact:
    - {when: "true", value: "1"}
variance:
  second_moment: S(n)
  root: S(n) - T(n)^2
  exact:
    - {when: "true", value: n/p^2 - n/p}
  theta: "n"
  leading: n*(1 - p)/p^2
  method: self-reference, summation factor
tail:
  threshold: t
  upper:
    - {when: t > n/p, value: "min(n/p/t, (n/p^2 - n/p)/(n/p^2 - n/p + (t - n/p)^2))"}
    - {when: "true", value: "1"}
  method: Markov and Cantelli
  levels:
    - {probability: "9/10", cost: [{when: "true", value: "min(10*(n/p), n/p + sqrt(9*(n/p^2 - n/p)))"}]}
    - {probability: "99/100", cost: [{when: "true", value: "min(100*(n/p), n/p + sqrt(99*(n/p^2 - n/p)))"}]}
    - {probability: "999/1000", cost: [{when: "true", value: "min(1000*(n/p), n/p + sqrt(999*(n/p^2 - n/p)))"}]}
result: {measure: value, root: R(n), exact: [{when: "true", value: "n"}], theta: "n", leading: "n"}
validation: {status: passed, method: exact, points: 21, detail: "equal to the concrete semantics for n = 0..6 and p = 1/3, 1/2, 3/4; variance equal to the concrete semantics for n = 0..6 and p = 1/3, 1/2, 3/4; tail within the bounds at 20 points with n = 0..6 and p = 1/3, 1/2, 3/4; result equal to the concrete semantics for n = 0..6 and p = 1/3, 1/2, 3/4"}
