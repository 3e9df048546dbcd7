description: Events are counted from the start of their own phase
uri: mongodb://gate
phases:
  - responses:
      - [gate:27017, { ok: 1, msg: isdbgrid, minWireVersion: 0, maxWireVersion: 25 }]
    outcome:
      topologyType: Sharded
      servers:
        gate:27017: { type: Mongos }
  - responses:
      - [gate:27017, {}]
    outcome:
      events:
        - server_description_changed_event:
            topologyId: "42"
            address: gate:27017
            previousDescription: { type: Mongos, hosts: [] }
            newDescription: { type: Unknown }
        - topology_description_changed_event:
            topologyId: "42"
            previousDescription:
              topologyType: Sharded
              servers:
                - { address: gate:27017, type: Mongos }
            newDescription:
              topologyType: Sharded
              servers:
                - { address: gate:27017, type: Unknown }
  - outcome:
      events: []
