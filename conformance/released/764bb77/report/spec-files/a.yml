tests:
- {name: right, n: 1, double: 2}
- {name: wrong, n: 1, double: 3}
- {name: known, n: 2, double: 5}
- {name: slow, n: 0, double: 0}
