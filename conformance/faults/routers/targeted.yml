description: a session that is said to be pinned to a router that does not exist
schemaVersion: "1.13"
runOnRequirements: [{topologies: [sharded]}]
createEntities: [{client: {id: c}}, {session: {id: s, client: c}}]
tests:
  - description: no other router gets the fail point
    operations:
      - {name: targetedFailPoint, object: testRunner, arguments: {session: s, failPoint: {configureFailPoint: failCommand, mode: "off"}}}
