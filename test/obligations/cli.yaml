- id: files.saved-any-way
  given: the example with a byte-order mark, in UTF-16, with CRLF, empty documents, anchors or as a List
  when: it is read
  then: it means what the clean file means
  source: avails
  status: unspecified

- id: files.fault-is-named
  given: a misspelt field, a wrong value, a broken reference or a file that cannot be decoded
  when: it is read
  then: the message names the file, the line, the field and the cause
  source: avails
  status: unspecified

- id: files.as-kubectl-reads
  given: YAML that parsers read in different ways
  when: validate or dev reads it
  then: it means what it means to kubectl, or is refused
  source: avails
  status: unspecified

- id: cli.examples-are-valid
  given: the files in examples/
  when: they are validated
  then: they pass as they are
  source: avails
  status: unspecified

- id: cli.exit-codes
  given: any command
  when: it ends
  then: the exit code is 0 when done, 1 when failed and 2 for wrong usage
  source: avails
  status: unspecified

- id: crds.not-stale
  given: the schemas in crds/
  when: the CRDs and their pages are generated
  then: they equal the committed files
  source: avails
  status: unspecified

- id: crds.described-and-bounded
  given: a generated CRD
  when: it is inspected
  then: every field has a description, every list a maximum, and the whole is under 256 KiB
  source: avails
  status: unspecified

- id: crds.rules-reach-the-server
  given: a rule on a schema
  when: a file is validated and the CRD is generated
  then: both carry the rule
  source: avails
  status: unspecified

- id: migrate.targets
  given: a target, a count or neither
  when: migrate up or down is run
  then: the schema ends at that migration, or the target is refused
  source: avails
  status: unspecified

- id: migrate.commands
  given: a database
  when: stamp, current, history and new are run
  then: each reports what it did
  source: avails
  status: unspecified

- id: migrate.runners-wait
  given: several runners
  when: they start together
  then: all succeed, and each migration is applied once
  source: avails
  status: unspecified

- id: migrate.all-or-nothing
  given: a migration that fails
  when: it is run after others
  then: the schema stays as it was before the run
  source: avails
  status: unspecified

- id: migrate.irreversible
  given: a migration that refuses to go down
  when: a run would revert it
  then: its reason is given and nothing is reverted
  source: avails
  status: unspecified

- id: migrate.going-back
  given: a schema newer than this release
  when: the release migrates or checks readiness
  then: it does nothing on a compatible schema and refuses an incompatible one
  source: avails
  status: unspecified

- id: migrate.check
  given: two files with one number, or a schema changed by hand
  when: migrate check is run
  then: it fails and names the difference
  source: avails
  status: unspecified
