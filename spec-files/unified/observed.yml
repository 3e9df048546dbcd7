description: What a client says of itself while it works
schemaVersion: "1.27"

createEntities:
  - client:
      id: talker
      observeEvents: [topologyOpeningEvent, topologyDescriptionChangedEvent]
      observeLogMessages: { command: debug, connection: debug }
      observeTracingMessages: { enableCommandPayload: true }
  - database: { id: shop, client: talker, databaseName: spec-observed }
  - collection: { id: shelf, database: shop, collectionName: shelf }
  - client:
      id: murmurer
      observeLogMessages: { command: info }
  - database: { id: back-room, client: murmurer, databaseName: spec-observed }

initialData:
  - { databaseName: spec-observed, collectionName: shelf, documents: [{ _id: jam }] }

tests:
  - description: each client hears only its own messages, at its own level
    operations:
      - { name: runCommand, object: back-room, arguments: { commandName: ping, command: { ping: 1 } } }
      - { name: deleteOne, object: shelf, arguments: { filter: { _id: jam } } }
    expectLogMessages:
      - client: murmurer
        messages: []
      - client: talker
        ignoreMessages:
          - { level: debug, component: connection, data: {} }
        messages:
          - level: debug
            component: command
            data:
              message: Command started
              commandName: delete
          - level: debug
            component: command
            data:
              message: Command succeeded
              reply:
                $$matchAsDocument:
                  $$matchAsRoot:
                    n: 1

  - description: a command's span is inside its operation's
    operations:
      - { name: deleteOne, object: shelf, arguments: { filter: { _id: jam } } }
    expectTracingMessages:
      - client: talker
        spans:
          - name: delete spec-observed.shelf
            attributes:
              db.collection.name: shelf
            nested:
              - name: delete
                attributes:
                  db.namespace: spec-observed
                  db.query.text: { $$type: string }
    expectEvents:
      - client: talker
        eventType: sdam
        ignoreExtraEvents: true
        events:
          - topologyOpeningEvent: {}
          - topologyDescriptionChangedEvent:
              previousDescription: { type: Unknown }

  - description: a replica set is known once it has been written to
    runOnRequirements: [{ topologies: [replicaset] }]
    operations:
      - { name: deleteOne, object: shelf, arguments: { filter: { _id: jam } } }
      - { name: recordTopologyDescription, object: testRunner, arguments: { client: talker, id: now } }
      - name: assertTopologyType
        object: testRunner
        arguments: { topologyDescription: now, topologyType: ReplicaSetWithPrimary }
