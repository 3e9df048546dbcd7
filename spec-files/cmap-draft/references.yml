version: 1
style: unit
tests:
  - description: a reference sees the pool as it is when it is resolved
    operations:
      - { command: createPool, returnTo: model, args: [{ minPoolSize: 2 }] }
      - command: createPool
        returnTo: copy
        args: [{ minPoolSize: { $$ref: [model, totalConnectionCount] }, enableConnectionMonitoring: true }]
      - { command: clear, object: copy }
    ignore: [connectionPoolCreated, connectionCreated]
    events:
      - type: connectionPoolCleared
        pool:
          id: { $$ref: [copy, id] }
          generation: { $$ref: [copy, generation] }
          availableConnectionCount: 2

  - description: pools number their connections apart
    operations:
      - { command: createPool, returnTo: left }
      - { command: createPool, returnTo: right }
      - { command: acquire, object: left }
      - { command: clear, object: right }
      - { command: acquire, object: right, returnTo: kept }
      - { command: release, object: right, args: [{ $$ref: [kept] }, false] }
    ignore: [connectionPoolCreated, connectionPoolQueueEntered, connectionCreated, connectionPoolCleared]
    events:
      - { type: connectionPoolAcquire, pool: { id: 0 }, connection: { id: 0, generation: 0 } }
      - { type: connectionPoolAcquire, pool: { id: 1 }, connection: { id: 0, generation: 1 } }
      - { type: connectionPoolRelease, pool: { availableConnectionCount: 1 }, connection: { $$ref: [kept] } }
