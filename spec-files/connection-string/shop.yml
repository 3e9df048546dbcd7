tests:
  - description: every kind of host at once
    uri: mongodb://till.shop.test:7001,10.4.0.9,[fd00::5]:7003,%2Frun%2Fshop.sock
    valid: true
    warning: false
    hosts:
      - type: hostname
        host: till.shop.test
        port: 7001
      - type: ipv4
        host: 10.4.0.9
        port: ~
      - type: ip_literal
        host: fd00::5
        port: 7003
      - type: unix
        host: /run/shop.sock
        port: ~
  - description: a clerk with typed options
    uri: mongodb://clerk:open%20sesame@till/stock?MAXPOOLSIZE=12&retryWrites=false&compressors=snappy,zlib
    valid: true
    warning: false
    auth:
      username: clerk
      password: open sesame
      db: stock
    options:
      maxpoolsize: 12
      retryWrites: false
      compressors: [snappy, zlib]
  - description: a seed list is parsed and not looked up
    uri: mongodb+srv://seeds.shop.invalid/?srvMaxHosts=3
    valid: true
    options:
      srvMaxHosts: 3
      tls: true
  - description: a port in words
    uri: mongodb://till:seven
    valid: false
    warning: false
