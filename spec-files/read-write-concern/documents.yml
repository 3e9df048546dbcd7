tests:
  - description: names change on the wire
    valid: true
    writeConcern: { w: bothWarehouses, journal: false, wtimeoutMS: 750 }
    writeConcernDocument:
      w: bothWarehouses
      j: false
      wtimeout: 750
    isServerDefault: false
    isAcknowledged: true
  - description: a level from the future
    valid: true
    readConcern: { level: eventually }
    readConcernDocument:
      level: eventually
    isServerDefault: false
