params: [n]
equations:
  - name: T
    params: [n]
    relation: "<="
    cases:
      - {when: n = 0, value: "0"}
      - {when: n >= 1, value: "max(5 + T(n - 1), 3 + T(n - 1))", choices: [1]}
  - name: Best
    params: [m]
    relation: ">="
    mirrors: T
    cases:
      - {when: m = 0, value: "0"}
      - {when: m >= 1, value: "min(2 + Best(m - 1), 1 + Best(m - 1))", choices: [1]}
cost:
  root: T(n)
