version: 1
style: unit
tests:
  - description: suppressError keeps a thread's error from the main thread
    operations:
      - { command: createPool, returnTo: pool, args: [{ maxPoolSize: 1, waitQueueTimeoutMS: 5 }] }
      - { command: acquire, object: pool }
      - { command: start, args: [impatient] }
      - { command: acquire, object: pool, thread: impatient }
      - { command: waitFor, args: [impatient, true] }
      - { command: close, object: pool }
    ignore: [connectionPoolCreated, connectionPoolQueueEntered, connectionCreated, connectionPoolAcquire]
    events:
      - { type: connectionPoolQueueTimeout }
      - { type: connectionPoolClosed, pool: { totalConnectionCount: 1 } }

  - description: a forced release makes room for a waiter
    operations:
      - { command: createPool, returnTo: pool, args: [{ maxPoolSize: 1, waitQueueSize: 1 }] }
      - { command: acquire, object: pool, returnTo: broken }
      - { command: start, args: [next] }
      - { command: acquire, object: pool, thread: next, returnTo: fresh }
      - { command: release, object: pool, args: [{ $$ref: [broken] }, true] }
      - { command: waitFor, args: [next, false] }
    ignore: [connectionPoolCreated, connectionPoolQueueEntered, connectionPoolAcquire, connectionPoolRelease]
    events:
      - { type: connectionCreated, connection: { id: { $$ref: [broken, id] } } }
      - { type: connectionDestroyed, connection: { id: 0 }, pool: { totalConnectionCount: 0 } }
      - { type: connectionCreated, connection: { id: { $$ref: [fresh, id] } } }

  - description: closing the pool fails a waiter
    operations:
      - { command: createPool }
      - { command: createPool, returnTo: pool, args: [{ maxPoolSize: 1 }] }
      - { command: acquire, object: pool }
      - { command: start, args: [waiter] }
      - { command: acquire, object: pool, thread: waiter }
      - { command: close, object: pool }
      - { command: waitFor, args: [waiter] }
    error: { code: 20950, id: 1, address: { $$ref: [pool, address] } }

  - description: an idle connection is not acquired again
    operations:
      - { command: createPool, returnTo: pool, args: [{ maxIdleTimeMS: 20, minPoolSize: 1 }] }
      - { command: wait, args: [50] }
      - { command: acquire, object: pool }
    ignore: [connectionPoolCreated, connectionPoolQueueEntered, connectionCreated]
    events:
      - { type: connectionDestroyed, connection: { id: 0 } }
      - { type: connectionPoolAcquire, connection: { id: 1 } }
