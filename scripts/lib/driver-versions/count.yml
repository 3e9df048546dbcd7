description: the driver reads what the runner's own client loaded
schemaVersion: "1.0"
createEntities: [{ client: { id: client } }]
initialData: [{ databaseName: versions, collectionName: loaded, documents: [{ _id: 1 }, { _id: { $numberLong: "2" } }] }]
tests:
  - description: count
    operations: [{ name: estimate, object: client, expectResult: 2 }]
    outcome: [{ databaseName: versions, collectionName: loaded, documents: [{ _id: 1 }, { _id: { $numberLong: "2" } }] }]
