description: cases that the tests of routers and balancers run one at a time
schemaVersion: "1.13"
runOnRequirements: [{topologies: [sharded, load-balanced]}]
createEntities:
  - client: {id: c}
  - database: {id: d, client: c, databaseName: cluster}
  - collection: {id: items, database: d, collectionName: items}
initialData:
  - {databaseName: cluster, collectionName: items, documents: [{_id: 2}, {_id: 1}]}
tests:
  - description: finds its data
    operations:
      - {name: find, object: items, arguments: {filter: {}}, expectResult: [{_id: 2}, {_id: 1}]}
  - description: only mongod has it
    operations:
      - {name: failPoint, object: testRunner, arguments: {client: c, failPoint: {configureFailPoint: WTWriteConflictException, mode: {times: 1}}}}
  - description: holds a fail point
    operations:
      - {name: failPoint, object: testRunner, arguments: {client: c, failPoint: {configureFailPoint: failCommand, mode: alwaysOn, data: {failCommands: [distinct], errorCode: 8}}}}
      - {name: wait, object: testRunner, arguments: {ms: 3000}}
  - description: jams a router
    operations:
      - {name: failPoint, object: testRunner, arguments: {client: c, failPoint: {configureFailPoint: failCommand, mode: alwaysOn, data: {failCommands: [hello, isMaster], closeConnection: true}}}}
      - {name: wait, object: testRunner, arguments: {ms: 25000}}
  - description: fires once
    operations:
      - {name: failPoint, object: testRunner, arguments: {client: c, failPoint: {configureFailPoint: failCommand, mode: {times: 1}, data: {failCommands: [distinct], errorCode: 8}}}}
      - {name: distinct, object: items, arguments: {fieldName: _id, filter: {}}, expectError: {errorCode: 8}}
