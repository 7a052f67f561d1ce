format: 1
params: []
inputs: every
equations:
  - name: T
    params: []
    meaning: expected cost of main
    relation: "="
    cases:
      - {when: "true", value: "1 + (1/2)*T_high + (1/2)*T_low"}
  - name: T_low
    params: []
    meaning: expected cost of low
    relation: "="
    cases:
      - {when: "true", value: "3/2 + (1/2)*T_lowAgain"}
  - name: T_high
    params: []
    meaning: expected cost of high
    relation: "="
    cases:
      - {when: "true", value: "3/2 + (1/2)*T_highAgain"}
  - name: T_lowAgain
    params: []
    meaning: expected cost of lowAgain
    relation: "="
    cases:
      - {when: "true", value: "1 + (1/2)*T_low"}
  - name: T_highAgain
    params: []
    meaning: expected cost of highAgain
    relation: "="
    cases:
      - {when: "true", value: "1 + (1/2)*T_high"}
cost:
  root: T
  exact:
    - {when: "true", value: "11/3"}
  method: finite system
termination:
  exact:
    - {when: "true", value: "1"}
validation:
  status: passed
  method: exact
  points: 1
  detail: equal to the concrete semantics
