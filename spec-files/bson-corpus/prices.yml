description: Doubles, as a shop might store them
bson_type: "0x01"
test_key: p
valid:
  - description: two and a half
    canonical_bson: "10000000017000000000000000044000"
    canonical_extjson: '{"p": {"$numberDouble": "2.5"}}'
    relaxed_extjson: '{"p": 2.5}'
    degenerate_extjson: '{"p": {"$numberDouble": "25e-1"}}'
  - description: a list whose key is misnumbered
    canonical_bson: "18000000047000100000000130000000000000001c400000"
    degenerate_bson: "18000000047000100000000137000000000000001C400000"
    canonical_extjson: '{"p": [{"$numberDouble": "7.0"}]}'
decodeErrors:
  - description: a price that stops short
    bson: "0E00000001700000000000044000"
parseErrors:
  - description: a price in words
    string: '{"p": {"$numberDouble": "tuppence"}}'
