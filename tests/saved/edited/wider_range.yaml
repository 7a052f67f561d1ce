params: [n]
symbols: [{name: c, type: real, range: c > -2}]
equations:
  - name: T
    params: [n]
    cases:
      - {when: n = 0, value: "0"}
      - {when: n >= 1, value: "abs(c) + T(n - 1)"}
cost:
  root: T(n)
