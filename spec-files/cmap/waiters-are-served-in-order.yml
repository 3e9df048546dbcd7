version: 1
style: unit
description: the thread that has waited longest gets the next connection
poolOptions: { maxPoolSize: 2 }
operations:
  - { name: ready }
  - { name: checkOut, label: one }
  - { name: checkOut, label: two }
  - { name: start, target: early }
  - { name: start, target: late }
  - { name: checkOut, thread: early }
  - { name: waitForEvent, event: ConnectionCheckOutStarted, count: 3 }
  - { name: checkOut, thread: late }
  - { name: waitForEvent, event: ConnectionCheckOutStarted, count: 4 }
  # Were `late` served first, `early` would never finish.
  - { name: checkIn, connection: two }
  - { name: waitForThread, target: early }
  - { name: checkIn, connection: one }
  - { name: waitForThread, target: late }
ignore: [ConnectionPoolCreated, ConnectionPoolReady, ConnectionCheckOutStarted, ConnectionCreated, ConnectionReady]
events:
  - { type: ConnectionCheckedOut, connectionId: 1 }
  - { type: ConnectionCheckedOut, connectionId: 2 }
  - { type: ConnectionCheckedIn, connectionId: 2 }
  - { type: ConnectionCheckedOut, connectionId: 2 }
  - { type: ConnectionCheckedIn, connectionId: 1 }
  - { type: ConnectionCheckedOut, connectionId: 1 }
