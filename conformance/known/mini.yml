version: 1
cases:
  - test: cmap::*max_connecting*
    skip: before 4.4.7, a fail point with an appName misses the handshake (SERVER-49336)
    servers: [{ maxServerVersion: "4.4.6" }]
