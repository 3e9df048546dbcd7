description: One small vector of each kind
test_key: e
tests:
  - description: a tenth is rounded to single precision
    valid: true
    vector:
      - 0.1
      - -2.0
    dtype_hex: "0x27"
    dtype_alias: FLOAT32
    canonical_bson: "170000000565000A000000092700CDCCCC3D000000C000"
  - description: signed bytes
    valid: true
    vector: [-5, 44, 0]
    dtype_hex: "0x03"
    padding: 0
    canonical_bson: "1200000005650005000000090300FB2C0000"
  - description: eleven bits
    valid: true
    vector: [170, 96]
    dtype_hex: "0x10"
    padding: 5
    canonical_bson: "1100000005650004000000091005AA6000"
  - description: more padding than a byte has
    valid: false
    vector: [170, 0]
    dtype_hex: "0x10"
    padding: 11
    canonical_bson: "110000000565000400000009100BAA0000"
