tests:
  - description: both concerns in one string
    uri: mongodb://till/?w=bothWarehouses&journal=true&wtimeoutMS=750&readConcernLevel=available
    valid: true
    warning: false
    readConcern:
      level: available
    writeConcern:
      w: bothWarehouses
      journal: true
      wtimeoutMS: 750
  - description: a journal that nobody waits for
    uri: mongodb://till/?journal=true&wtimeoutMS=20&w=0
    valid: false
    writeConcern:
      w: 0
      journal: true
      wtimeoutMS: 20
