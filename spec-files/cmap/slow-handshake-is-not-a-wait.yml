version: 1
style: integration
description: waitQueueTimeoutMS does not bound a handshake
runOn:
  - { minServerVersion: "4.4", maxServerVersion: "99" }
failPoint:
  configureFailPoint: failCommand
  mode: { times: 1 }
  data: { failCommands: [isMaster, hello], blockConnection: true, blockTimeMS: 150, appName: slowHandshake }
poolOptions: { appName: slowHandshake, waitQueueTimeoutMS: 10 }
operations: [{ name: ready }, { name: checkOut }]
ignore: [ConnectionPoolCreated, ConnectionPoolReady, ConnectionCheckOutStarted]
events:
  - { type: ConnectionCreated }
  - { type: ConnectionReady, duration: 42 }
  - { type: ConnectionCheckedOut, connectionId: 1 }
