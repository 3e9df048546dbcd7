description: A primary is found, survives a timeout, and is lost to a broken connection
uri: mongodb://north/?replicaSet=shop
phases:
  - description: north names its peer
    responses:
      - - north:27017
        - ok: 1
          isWritablePrimary: true
          setName: shop
          setVersion: 6
          electionId: { $oid: 7fffffff00000000000000c1 }
          hosts: [north:27017, south:27017]
          logicalSessionTimeoutMinutes: 45
          minWireVersion: 0
          maxWireVersion: 25
    applicationErrors:
      - { address: north:27017, when: afterHandshakeCompletes, maxWireVersion: 25, type: timeout }
    outcome:
      topologyType: ReplicaSetWithPrimary
      setName: shop
      maxSetVersion: 6
      maxElectionId: { $oid: 7fffffff00000000000000c1 }
      logicalSessionTimeoutMinutes: 45
      compatible: true
      servers:
        north:27017:
          type: RSPrimary
          error: ~
          maxWireVersion: 25
          topologyVersion: ~
          pool: { generation: 0 }
        south:27017:
          type: Unknown
  - description: the connection breaks
    applicationErrors:
      - { address: north:27017, when: afterHandshakeCompletes, maxWireVersion: 25, type: network }
    outcome:
      topologyType: ReplicaSetNoPrimary
      maxSetVersion: 6
      servers:
        north:27017:
          type: Unknown
          error: reset
          pool: { generation: 1 }
        south:27017:
          type: Unknown
