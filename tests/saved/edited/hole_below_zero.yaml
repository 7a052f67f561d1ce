params: [n]
types: [int]
equations:
  - name: T
    params: [n]
    types: [int]
    cases:
      - {when: n = 0, value: "0"}
      - {when: n >= 1, value: "1 + T(n - 1)"}
cost:
  root: T(n)
