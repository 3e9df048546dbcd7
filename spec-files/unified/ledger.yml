description: the runner's own features, on a small ledger
schemaVersion: "1.26"
runOnRequirements:
  - { minServerVersion: "4.4", topologies: [replicaset], serverless: forbid }
createEntities:
  - client:
      id: client
      uriOptions: { appName: "ledger & co", retryReads: false }
      observeEvents: [commandStartedEvent, commandFailedEvent, connectionClosedEvent, poolClearedEvent]
      ignoreCommandMonitoringEvents: [createIndexes]
  - database: { id: bank, client: client, databaseName: &bank spec-files-bank }
  - collection: { id: accounts, database: bank, collectionName: &accounts accounts }
  - session: { id: session, client: client }
initialData:
  - databaseName: *bank
    collectionName: *accounts
    createOptions: { validator: { balance: { $gte: 0 } } }
    documents:
      - { _id: ann, balance: { $numberLong: "10" }, opened: { $date: "2001-02-03T04:05:06.007Z" } }
      - { _id: bob, balance: 0.5 }
tests:
  - description: operators see true BSON types
    operations:
      - { object: accounts, name: distinct, arguments: { fieldName: _id }, saveResultAsEntity: owners }
      - { object: accounts, name: distinct, arguments: { fieldName: _id }, expectResult: { $$matchesEntity: owners } }
      - object: accounts
        name: find
        arguments: { filter: {}, sort: { _id: 1 } }
        expectResult:
          - { balance: { $$type: long }, opened: { $date: { $numberLong: "981173106007" } } }
          - { balance: { $$lte: 1 }, opened: { $$exists: false }, closed: { $$unsetOrMatches: true } }

  - description: a transaction is run again after a transient error
    operations:
      - object: testRunner
        name: failPoint
        arguments:
          client: client
          failPoint: { configureFailPoint: failCommand, mode: { times: 1 }, data: { failCommands: [update], errorCode: 112 } }
      - object: session
        name: withTransaction
        arguments:
          callback:
            - object: accounts
              name: updateOne
              arguments: { session: session, filter: { _id: bob }, update: { $inc: { balance: 2 } } }
              ignoreResultAndError: true
      - { object: testRunner, name: assertSameLsidOnLastTwoCommands, arguments: { client: client } }
    expectEvents:
      - client: client
        events:
          - commandStartedEvent: { command: { lsid: { $$sessionLsid: session }, txnNumber: 1 } }
          - commandFailedEvent: { commandName: update, hasServiceId: false }
          - commandStartedEvent: { commandName: abortTransaction, databaseName: admin }
          - commandFailedEvent: { commandName: abortTransaction }
          - commandStartedEvent: { command: { txnNumber: 2 }, hasServerConnectionId: true }
        ignoreExtraEvents: true
    outcome:
      - databaseName: *bank
        collectionName: *accounts
        documents:
          - { _id: ann, balance: 10, opened: { $date: "2001-02-03T05:05:06.007+01:00" } }
          - { _id: bob, balance: 2.5 }

  - description: a transaction that is left open does not block the next case
    operations:
      - { object: session, name: startTransaction }
      - object: accounts
        name: deleteMany
        arguments: { session: session, filter: {} }
        expectResult: { deletedCount: 2 }

  - description: every part of an error is checked
    operations:
      - object: accounts
        name: findOneAndUpdate
        arguments: { filter: { _id: bob }, update: { $inc: { balance: -1 } } }
        expectError:
          isError: true
          isClientError: false
          isTimeoutError: false
          errorCode: 121
          errorCodeName: documentvalidationfailure
          errorContains: FAILED VALIDATION
          errorLabelsOmit: [TransientTransactionError]
          errorResponse: { ok: 0 }

  - description: threads run at once, and their events can be waited for
    operations:
      - { object: testRunner, name: createEntities, arguments: { entities: [{ thread: { id: teller } }] } }
      - object: testRunner
        name: failPoint
        arguments:
          client: client
          failPoint: { configureFailPoint: failCommand, mode: { times: 1 }, data: { failCommands: [count], closeConnection: true } }
      - object: testRunner
        name: runOnThread
        arguments:
          thread: teller
          operation: { object: accounts, name: estimatedDocumentCount, expectError: { isClientError: true } }
      - object: testRunner
        name: waitForEvent
        arguments: { client: client, event: { connectionClosedEvent: { reason: error } }, count: 1 }
      - { object: testRunner, name: waitForThread, arguments: { thread: teller } }
      - { object: testRunner, name: wait, arguments: { ms: 1 } }
      - object: testRunner
        name: assertEventCount
        arguments: { client: client, event: { commandFailedEvent: { commandName: count } }, count: 1 }
      - { object: testRunner, name: assertNumberConnectionsCheckedOut, arguments: { client: client, connections: 0 } }

  - description: closing a cursor kills it before the next operation
    operations:
      - { object: accounts, name: createIndex, arguments: { keys: { balance: 1 }, name: by_balance } }
      - object: testRunner
        name: assertIndexExists
        arguments: { databaseName: *bank, collectionName: *accounts, indexName: by_balance }
      - { object: testRunner, name: assertCollectionNotExists, arguments: { databaseName: *bank, collectionName: loans } }
      - { object: accounts, name: createFindCursor, arguments: { filter: {}, batchSize: 1 }, saveResultAsEntity: cursor }
      - { object: cursor, name: iterateOnce, expectResult: { _id: ann } }
      - { object: cursor, name: close }
      - { object: accounts, name: countDocuments, arguments: { filter: {} }, expectResult: 2 }
    expectEvents:
      - client: client
        events:
          - commandStartedEvent: { commandName: find }
          - commandStartedEvent: { commandName: killCursors }
          - commandStartedEvent: { commandName: aggregate }
      - { client: client, eventType: cmap, events: [] }

  - description: events from filling a pool do not count
    runOnRequirements: [{ serverParameters: { enableTestCommands: true } }]
    operations:
      - object: testRunner
        name: createEntities
        arguments:
          entities:
            - client: { id: warm, uriOptions: { minPoolSize: 2 }, awaitMinPoolSizeMS: 10000, observeEvents: [connectionReadyEvent] }
      - { object: warm, name: listDatabaseNames, arguments: { filter: { name: *bank } }, expectResult: [*bank] }
    expectEvents:
      - { client: warm, eventType: cmap, events: [] }
