version: 1
style: unit
description: a thread that is waiting when the pool closes gets an error, which surfaces when it is joined
poolOptions: { maxPoolSize: 1 }
operations:
  - { name: ready }
  - { name: checkOut }
  - { name: start, target: waiter }
  - { name: checkOut, thread: waiter }
  - { name: waitForEvent, event: ConnectionCheckOutStarted, count: 2 }
  - { name: close }
  - { name: waitForThread, target: waiter }
error:
  type: PoolClosedError
  message: Attempted to check out a connection from closed connection pool
  address: 42
ignore: [ConnectionPoolCreated, ConnectionPoolReady, ConnectionCheckOutStarted, ConnectionCreated, ConnectionReady]
events:
  - { type: ConnectionCheckedOut }
  - { type: ConnectionPoolClosed, address: 42 }
  - { type: ConnectionCheckOutFailed, reason: poolClosed, duration: 42 }
