params: [n]
equations:
  - name: T
    params: [n]
    cases:
      - {when: n = 0, value: "0"}
      - {when: n >= 1, value: "(n - 100)^2 - 1/2 + (2/3)*T(n - 1) + (1/3)*T(n + 1)"}
cost:
  root: T(n)
