params: [n]
equations:
  - name: T
    params: [n]
    cases:
      - {when: n = 0, value: "0"}
      - {when: n >= 1, value: "T(n - 1) + 3 - n"}
cost:
  root: T(n)
