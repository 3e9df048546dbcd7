tests:
- {name: right, n: 1, double: 2}
- {name: wrong, n: 2, double: 5}
- {name: elsewhere, n: 3, double: 7}
