description: a transaction on either router sees a collection that was just made
schemaVersion: "1.13"
runOnRequirements: [{topologies: [sharded]}]
createEntities:
  - client: {id: c, useMultipleMongoses: true}
  - database: {id: d, client: c, databaseName: cluster}
  - collection: {id: fresh, database: d, collectionName: fresh}
  - session: {id: s, client: c}
# With options, the collection is made anew for each case.
initialData: [{databaseName: cluster, collectionName: fresh, createOptions: {}, documents: []}]
tests:
  - &case
    description: it commits
    operations:
      - {name: startTransaction, object: s}
      - {name: insertOne, object: fresh, arguments: {session: s, document: {_id: 1}}}
      - {name: commitTransaction, object: s}
    outcome: [{databaseName: cluster, collectionName: fresh, documents: [{_id: 1}]}]
  - *case
  - *case
  - *case
