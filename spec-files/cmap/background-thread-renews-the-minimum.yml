version: 1
style: unit
description: the background thread closes an idle connection and opens another in its place
poolOptions: { minPoolSize: 1, maxIdleTimeMS: 40, maxConnecting: 1, backgroundThreadIntervalMS: 10 }
operations:
  - { name: ready }
  - { name: waitForEvent, event: ConnectionReady, count: 2, timeout: 20000 }
events:
  - type: ConnectionPoolCreated
    address: 42
    options: { minPoolSize: 1, maxIdleTimeMS: 40, maxConnecting: 1 }
  - { type: ConnectionPoolReady }
  - { type: ConnectionCreated, connectionId: 1 }
  - { type: ConnectionReady, connectionId: 1, duration: 42 }
  - { type: ConnectionClosed, connectionId: 1, reason: idle }
  - { type: ConnectionCreated, connectionId: 2 }
