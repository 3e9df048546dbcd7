tests:
  - { name: number, want: 1 }
  - { name: text, want: y }
  - { name: object, want: { a: [1], b: 2 } }
  - { name: panic }
