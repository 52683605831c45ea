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

- id: cli.agent-rereads-credentials
  given: a running agent
  when: its credentials file is swapped
  then: the old token stops working, and an unreadable file changes nothing
  source: avails
  status: unspecified

- id: cli.agent-drains
  given: a call in flight
  when: the agent gets SIGTERM
  then: the call is answered and the process exits 0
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

- id: dev.main-job
  given: avails dev on the example
  when: the official MCP client finds a product, syncs a creative, books, pauses and reads delivery
  then: each step works, and the buy and tokens are there after a restart
  source: avails
  status: unspecified

- id: dev.survives-a-kill
  given: avails dev was killed, with or without its PostgreSQL
  when: it is started again
  then: it serves the same data, and no server was left running
  source: avails
  status: unspecified

- id: dev.tenants-apart
  given: two tenants of one name in different namespaces
  when: avails dev serves both
  then: neither's token or data is at the other
  source: avails
  status: unspecified

- id: dev.first-call
  given: what avails dev prints
  when: its first call is sent
  then: the products come back
  source: avails
  status: unspecified

- id: dev.missing-secret
  given: a Tenant that names a Secret that no file holds
  when: avails dev is run
  then: it fails with the Secret's name and key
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

- id: migrate.round-trip
  given: the shipped migrations
  when: they go base, head, base, head
  then: base is empty and both heads are the same
  source: avails
  status: unspecified

- id: migrate.step-with-data
  given: a database with a buy in it
  when: each migration goes down and up
  then: the schema returns and other tables keep their rows
  source: avails
  status: unspecified

- id: migrate.agent-role
  given: the role given to the agent
  when: it tries to change the schema, its records or the audit trail
  then: it is refused, and can still sell
  source: avails
  status: unspecified

- id: migrate.job-verdict
  given: migrate up in a Job
  when: it ends
  then: the termination log has the version, or whether the adapter or a migration failed
  source: avails
  status: unspecified

- id: build.agent-loads-little
  given: the built product
  when: avails agent starts
  then: it loads no operator, vendor adapter, importer or embedded PostgreSQL
  source: avails
  status: unspecified

- id: build.notices
  given: the built product
  when: it is shipped
  then: it holds the licences of the packages bundled in it
  source: avails
  status: unspecified

- id: cli.validate-custom
  given: an AdapterConfig with a custom module
  when: it is validated
  then: the module's schemas are applied, or a warning says that it is not here
  source: avails
  status: unspecified

- id: prebid.buyers-keep-everything
  given: a Prebid tenant with buyers, products, buys and creatives
  when: it is imported and served
  then: tokens, x-adcp-auth, ids, current budgets and targeting are as they were
  source: avails
  status: unspecified

- id: prebid.live-buy
  given: a buy that is live on an ad server
  when: it is imported, then changed and reported on
  then: the same order changes, keeps its creative, and no second one is made
  source: avails
  status: unspecified

- id: prebid.pauses
  given: a buy or package that a buyer paused, which Prebid keeps only in its record of calls
  when: it is imported
  then: it is paused, and a later change does not start it
  source: avails
  status: unspecified

- id: prebid.source-untouched
  given: a Prebid database
  when: it is imported, or tried in a dry run
  then: it is unchanged, and a dry run writes nothing anywhere
  source: avails
  status: unspecified

- id: prebid.twice
  given: an import that has run
  when: it runs again
  then: nothing is doubled, changes in Prebid follow, and changes in Avails and edited files are kept
  source: avails
  status: unspecified

- id: prebid.lists-what-is-left
  given: things that cannot be carried over
  when: the import ends
  then: each is listed with its reason, and no secret is printed
  source: avails
  status: unspecified

- id: prebid.large-tenant
  given: more advertisers and products than a Tenant holds
  when: they are imported
  then: the rest go into PostgreSQL and work as before
  source: avails
  status: unspecified

- id: prebid.refusals
  given: a source that lacks a column, or a target that is another's
  when: an import is tried
  then: it is refused with the cause
  source: avails
  status: unspecified
