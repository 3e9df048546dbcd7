version: 1
style: unit
description: after a clear, neither an available connection nor one in use is handed out again
poolOptions: { backgroundThreadIntervalMS: -1 }
operations:
  - { name: ready }
  - { name: checkOut, label: in use }
  - { name: checkOut, label: available }
  - { name: checkIn, connection: available }
  - { name: clear, interruptInUseConnections: true }
  - { name: ready }
  - { name: checkIn, connection: in use }
  - { name: checkOut }
ignore: [ConnectionPoolCreated, ConnectionPoolReady, ConnectionCheckOutStarted, ConnectionCreated, ConnectionReady, ConnectionCheckedIn]
events:
  - { type: ConnectionCheckedOut, connectionId: 1 }
  - { type: ConnectionCheckedOut, connectionId: 2 }
  - { type: ConnectionPoolCleared, interruptInUseConnections: true }
  - { type: ConnectionClosed, connectionId: 1, reason: stale }
  - { type: ConnectionClosed, connectionId: 2, reason: stale }
  - { type: ConnectionCheckedOut, connectionId: 3 }
