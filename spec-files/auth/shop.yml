tests:
  - description: the source falls back on the database
    uri: mongodb://clerk:sesame@till/stock
    valid: true
    credential:
      username: clerk
      password: sesame
      source: stock
      mechanism: ~
      mechanism_properties: ~
  - description: properties are a subset
    uri: mongodb://till/?authMechanism=MONGODB-OIDC&authMechanismProperties=ENVIRONMENT:gcp,TOKEN_RESOURCE:shop
    valid: true
    credential:
      password: ~
      mechanism: MONGODB-OIDC
      mechanism_properties:
        TOKEN_RESOURCE: shop
  - description: a customer is anonymous
    uri: mongodb://till/stock?appName=window
    valid: true
    credential: ~
  - description: an invented mechanism
    uri: mongodb://clerk:sesame@till/?authMechanism=HANDSHAKE
    valid: false
