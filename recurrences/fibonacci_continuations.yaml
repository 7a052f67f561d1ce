format: 1
params: ["n"]
types: [nat]
inputs: every
equations:
  - name: T
    params: ["n"]
    meaning: expected cost of fib, without that of the closures it is given
    relation: "="
    cases:
      - {when: n <= 1, value: "0"}
      - {when: n >= 2, value: "1 + T(n - 1) + T(n - 2)*W_fib(n - 1)"}
  - name: W_fib
    params: ["n"]
    meaning: how often fib pays the cost of k
    relation: "="
    cases:
      - {when: n <= 1, value: "1"}
      - {when: n >= 2, value: W_fib(n - 1)*W_fib(n - 2)}
cost:
  root: T(n)
  exact:
    - {when: "true", value: "(1/10)*(5 + sqrt(5))*((1 + sqrt(5))/2)^n - 1 + (1/10)*(5 - sqrt(5))*((1 - sqrt(5))/2)^n"}
  theta: "((1 + sqrt(5))/2)^n"
  leading: "(1/10)*(5 + sqrt(5))*((1 + sqrt(5))/2)^n"
  method: fit and proof, characteristic polynomial
termination:
  exact:
    - {when: "true", value: "1"}
values:
  - {at: {"n": 0}, cost: "0"}
  - {at: {"n": 1}, cost: "0"}
  - {at: {"n": 2}, cost: "1"}
  - {at: {"n": 3}, cost: "2"}
  - {at: {"n": 4}, cost: "4"}
  - {at: {"n": 5}, cost: "7"}
  - {at: {"n": 6}, cost: "12"}
  - {at: {"n": 7}, cost: "20"}
  - {at: {"n": 8}, cost: "33"}
validation:
  status: passed
  method: exact
  points: 7
  detail: equal to the concrete semantics for n = 0..6; growth fits the equations up to n = 128 and the closed form up to 4096
