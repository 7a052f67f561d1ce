format: 1
params: ["n"]
inputs: every
equations:
  - name: T
    params: ["n"]
    relation: "<="
    cases:
      - {when: n = 0, value: "0"}
      - {when: n >= 1, value: n + T(n - 1)}
solution:
  root: T(n)
  upper:
    - {when: "true", value: n*(n + 1)/2}
  big_o: n^2
  method: summation factor
validation:
  status: passed
  method: exact
  points: 10
  detail: agrees with plain iteration of the equations at 10 points
notes:
  - text: there are no exact values, as the input only bounds them from above
derivation:
  - title: Reading the input
    steps:
      - text: The input is an inequality. Let U(n) solve it with equality. The right side grows with its calls, so by induction this bounds every solution from above.
  - title: Solving for U
    steps:
      - text: Start from the equation.
        claims:
          - left: U(n)
            relation: "="
            cases:
              - {when: n = 0, value: "0"}
              - {when: n >= 1, value: n + U(n - 1)}
      - text: Write the equation at each size from 1 to n, and add them up. The sum telescopes.
        claims:
          - left: U(n)
            relation: "="
            cases:
              - {when: n >= 1, value: "U(0) + sum(i, i, 1, n)"}
      - text: Evaluate the sum.
        claims:
          - left: sum(i, i, 1, n)
            relation: "="
            cases:
              - {when: n >= 1, value: n*(n + 1)/2}
      - text: This gives the closed form.
        claims:
          - left: U(n)
            relation: "="
            cases:
              - {when: "true", value: n*(n + 1)/2}
      - text: "Proof. Put the formula in place of each call: the two sides are equal in every case."
        claims:
          - left: n*(n + 1)/2
            relation: "="
            cases:
              - {when: n >= 1, value: n + (n - 1)*(n - 1 + 1)/2}
      - text: Use induction on n, which is bounded below and which every cycle of calls lowers. So the formula is the least solution.
  - title: The answer
    steps:
      - text: Altogether, this is proved of the solution.
        claims:
          - left: T(n)
            relation: "<="
            cases:
              - {when: "true", value: n*(n + 1)/2}
      - text: At large sizes the solution is O(n^2).
