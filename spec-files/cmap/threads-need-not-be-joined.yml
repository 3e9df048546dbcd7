version: 1
style: unit
description: the case ends although one thread has failed, one waits in line and one sleeps
poolOptions: { maxPoolSize: 1 }
operations:
  - { name: start, target: too soon }
  - { name: checkOut, thread: too soon }
  - { name: waitForEvent, event: ConnectionCheckOutFailed, count: 1 }
  - { name: ready }
  - { name: checkOut }
  - { name: start, target: in line }
  - { name: checkOut, thread: in line }
  - { name: start, target: asleep }
  - { name: wait, ms: 3600000, thread: asleep }
ignore: [ConnectionPoolCreated, ConnectionPoolReady, ConnectionCreated, ConnectionReady, NoSuchEvent]
events:
  - { type: ConnectionCheckOutStarted }
  - { type: ConnectionCheckOutFailed, reason: connectionError }
  - { type: ConnectionCheckOutStarted }
  - { type: ConnectionCheckedOut }
  - { type: ConnectionCheckOutStarted }
