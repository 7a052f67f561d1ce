params: [n]
equations:
  - name: T
    params: [n]
    cases:
      - {when: n <= 76, value: "0"}
      - {when: n >= 78, value: "1 + T(n - 1)"}
cost:
  root: T(n)
