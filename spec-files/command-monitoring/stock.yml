database_name: &shop spec-files-shop
collection_name: &stock stock
data:
  - { _id: bolt, count: 42 }
  - { _id: nail, count: 7 }
  - { _id: rivet, count: 0 }
tests:
  - description: one cursor id runs through every batch, while 42 in a document is just 42
    ignore_if_server_version_less_than: "4.4"
    operation:
      name: find
      read_preference: { mode: primaryPreferred }
      arguments: { filter: { count: { $gt: 0 } }, batchSize: 1, modifiers: { $orderby: { _id: 1 } } }
    expectations:
      - command_started_event: { command: { find: *stock, sort: { _id: 1 } }, database_name: *shop }
      - command_succeeded_event: { reply: { cursor: { id: 42, firstBatch: [{ _id: bolt, count: 42 }] } } }
      - command_started_event: { command: { getMore: "42" } }
      - command_succeeded_event: { reply: { cursor: { id: { $numberLong: "42" } } } }
      - command_started_event: { command: { getMore: 42 } }
      - command_succeeded_event: { reply: { ok: 1.0, cursor: { id: 0, nextBatch: [] } } }

  - description: an unordered insert goes on past a duplicate
    ignore_if_topology_type: [load-balanced]
    operation:
      name: insertMany
      collectionOptions: { writeConcern: { w: 1 } }
      arguments: { documents: [{ _id: nail }, { _id: screw }], options: { ordered: false } }
    expectations:
      - command_started_event: { command: { ordered: false, writeConcern: { w: 1 } } }
      - command_succeeded_event:
          command_name: insert
          reply: { n: 1, writeErrors: [{ index: 0, code: 42, errmsg: "" }] }

  - description: a refused command is a failed event
    comment: The older dialect gives the write concern among the arguments.
    ignore_if_server_version_greater_than: "99.0"
    operation:
      name: findOneAndUpdate
      arguments: { filter: { _id: bolt }, update: { $inc: { count: many } }, writeConcern: { w: majority } }
    expectations:
      - command_started_event: { command: { findAndModify: *stock, writeConcern: { w: majority } } }
      - command_failed_event: { command_name: findAndModify }
