version: 1
style: unit
description: a connection that lay unused too long is closed when a check-out finds it
poolOptions:
  maxPoolSize: 1
  maxIdleTimeMS: 25
  backgroundThreadIntervalMS: -1
operations:
  - { name: ready }
  - { name: checkOut, label: first }
  - { name: checkIn, connection: first }
  - { name: wait, ms: 60 }
  - { name: checkOut }
ignore: [ConnectionPoolCreated, ConnectionPoolReady, ConnectionCheckOutStarted, ConnectionReady]
events:
  - { type: ConnectionCreated, connectionId: 1 }
  - { type: ConnectionCheckedOut, connectionId: 1, duration: 42 }
  - { type: ConnectionCheckedIn, connectionId: 1 }
  - type: ConnectionClosed
    connectionId: 1
    reason: idle
  - { type: ConnectionCreated, connectionId: 2 }
  - { type: ConnectionCheckedOut, connectionId: 2 }
