tests:
  - { name: panics }
  - { name: errs }
  - { name: same, out: [1, 3], more: 1 }
  - { name: same, out: [2, 3], more: 0 }
