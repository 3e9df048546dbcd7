# A format with no runner here: these cases are given to a plain function.
tests:
  - description: one host
    uri: mongodb://db.example
    hosts: [{ host: db.example, port: 27017 }]
  - description: a port on each host
    uri: mongodb://a.example:1,b.example:2/admin
    hosts: [{ host: a.example, port: 1 }, { host: b.example, port: 2 }]
  - description: port is -1
    uri: mongodb://db.example:-1
    hosts: null
  - description: no scheme
    uri: db.example
    hosts: null
