version: 1
style: unit
description: a check-out gives up after waitQueueTimeoutMS without creating a connection
poolOptions: { maxPoolSize: 2, waitQueueTimeoutMS: 15 }
operations: [{ name: ready }, { name: checkOut }, { name: checkOut }, { name: checkOut }]
error: { type: WaitQueueTimeoutError }
ignore: [ConnectionPoolReady, ConnectionCheckOutStarted, ConnectionReady, ConnectionCheckedOut]
events:
  - { type: ConnectionPoolCreated, options: { maxPoolSize: 2, waitQueueTimeoutMS: 15 } }
  - { type: ConnectionCreated }
  - { type: ConnectionCreated }
  - { type: ConnectionCheckOutFailed, reason: timeout }
