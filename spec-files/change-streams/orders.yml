database_name: &shop spec-files-shop
collection_name: &orders orders
database2_name: &archive spec-files-archive
collection2_name: &old old-orders
tests:
  - description: an update is looked up in full, and other collections are not seen
    minServerVersion: "4.4"
    topology: [replicaset, sharded]
    target: collection
    changeStreamPipeline: [{ $match: { operationType: update } }]
    changeStreamOptions: { fullDocument: updateLookup, batchSize: 5 }
    operations:
      - { database: *archive, collection: *old, name: updateOne, arguments: { filter: {}, update: { $set: { paid: false } }, upsert: true } }
      - { database: *shop, collection: *orders, name: insertMany, arguments: { documents: [{ _id: 1, total: 9.5 }, { _id: 2 }] } }
      - { database: *shop, collection: *orders, commandName: updateMany, arguments: { filter: { _id: 1 }, update: { $set: { paid: true } } } }
    expectations:
      - command_started_event:
          command_name: aggregate
          database_name: *shop
          command:
            cursor: { batchSize: 5 }
            pipeline: [{ $changeStream: { fullDocument: updateLookup } }]
    result:
      success:
        - clusterTime: { $timestamp: { t: 42, i: 42 } }
          fullDocument: { _id: { $numberLong: "1" }, total: 9.5, paid: true }

  - description: a database's stream follows a collection to its new name and the database to its end
    maxServerVersion: "99"
    topology: [replicaset]
    target: database
    operations:
      - { database: *shop, collection: *orders, name: rename, arguments: { to: sales } }
      - { database: *shop, collection: sales, name: drop }
      - { database: *shop, name: dropDatabase }
    result:
      success:
        - { operationType: rename, to: { coll: sales } }
        - { operationType: drop }
        - { operationType: dropDatabase }
        - { operationType: invalidate }

  - description: a client's stream loses nothing when it resumes
    minServerVersion: "4.4"
    topology: [replicaset]
    target: client
    failPoint:
      configureFailPoint: failGetMoreAfterCursorCheckout
      mode: { times: 1 }
      data: { errorCode: 89 }
    operations:
      - { database: *archive, collection: *old, name: insertOne, arguments: { document: { _id: 7 } } }
      - { database: *archive, collection: *old, name: replaceOne, arguments: { filter: { _id: 7 }, replacement: { void: true } } }
      - { database: *archive, collection: *old, name: deleteOne, arguments: { filter: { _id: 7 } } }
      - { database: *archive, collection: *old, name: deleteMany, arguments: { filter: {} } }
    expectations:
      - command_started_event: { database_name: admin }
      - command_started_event: { command: { getMore: { $numberLong: "42" } } }
      - command_started_event: { command: { pipeline: [{ $changeStream: { resumeAfter: 42 } }] } }
    result:
      success: [{ operationType: insert }, { operationType: replace }, { operationType: delete }]

  - description: an error while iterating ends the stream
    topology: [replicaset]
    target: collection
    failPoint:
      configureFailPoint: failCommand
      mode: alwaysOn
      data: { failCommands: [getMore], errorCode: 13, errorLabels: [Homemade] }
    expectations: null
    result:
      error: { code: 13, codeName: Unauthorized, errorLabels: [Homemade] }

  - description: a standalone has no stream to give
    topology: [single]
    target: database
    result:
      error: { code: 40573 }
