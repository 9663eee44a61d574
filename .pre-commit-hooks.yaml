# `args` names the documents. The staged files alone could be a part of one document, or parts of
# several, and would then have another meaning.
- id: shapeproof-check
  name: shapeproof check
  description: Finds SHACL shapes, targets and properties that can never be satisfied.
  entry: shapeproof check
  language: rust
  files: &documents |
    (?xi)
    \.(ttl|turtle|shacl|n3|nt|ntriples|trig|nq|nquads|rdf|rdfs|owl|rdfxml|jsonld|json-ld)(\.gz)?$
    | (^|/)shapeproof\.toml$
  pass_filenames: false

- id: shapeproof-diff
  name: shapeproof diff
  description: Fails if SHACL shapes now reject data that they accepted.
  entry: shapeproof diff
  language: rust
  files: *documents
  pass_filenames: false
