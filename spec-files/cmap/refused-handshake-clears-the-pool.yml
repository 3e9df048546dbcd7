version: 1
style: integration
description: a handshake that the server refuses fails the check-out and pauses the pool
runOn:
  - { minServerVersion: "4.9", topology: [single, replicaset] }
failPoint:
  configureFailPoint: failCommand
  mode: alwaysOn
  data: { failCommands: [isMaster, hello], errorCode: 11600, appName: refusedHandshake }
poolOptions: { appName: refusedHandshake }
operations: [{ name: ready }, { name: checkOut }]
error: { type: NetworkError, address: 42 }
ignore: [ConnectionPoolCreated, ConnectionPoolReady, ConnectionCheckOutStarted]
events:
  - { type: ConnectionCreated, connectionId: 1 }
  - { type: ConnectionPoolCleared, interruptInUseConnections: false }
  - { type: ConnectionClosed, connectionId: 1, reason: error }
  - { type: ConnectionCheckOutFailed, reason: connectionError }
