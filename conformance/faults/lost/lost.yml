description: a process is lost while the first case waits
schemaVersion: "1.9"
createEntities:
  - client: {id: c, useMultipleMongoses: false}
  - database: {id: d, client: c, databaseName: lost}
tests:
  - description: a expects an error
    operations:
      - {name: runCommand, object: d, arguments: {commandName: insert, command: {insert: begun, documents: [{}]}}}
      - {name: wait, object: testRunner, arguments: {ms: 3000}}
      - {name: runCommand, object: d, arguments: {commandName: unknown, command: {unknown: 1}}, expectError: {isError: true}}
  - description: b comes later
    operations:
      - {name: runCommand, object: d, arguments: {commandName: ping, command: {ping: 1}}}
