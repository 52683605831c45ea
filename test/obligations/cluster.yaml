- id: cluster.main-job
  given: the packaged chart and examples/tenant.yaml
  when: they are installed and applied
  then: the official MCP client buys through the Service with the generated token
  source: avails
  status: unspecified
- id: cluster.status
  given: a tenant that serves
  when: its status is read
  then: kstatus conditions, url, image and schemaVersion say so, as does `avails status`
  source: avails
  status: unspecified
- id: cluster.agent-has-least
  given: an agent's pod
  when: its files and environment are read
  then: there is no Kubernetes credential, buyer's token, or owner's or administrator's password
  source: avails
  status: unspecified
- id: cluster.gitops
  given: a Tenant that Argo CD or Flux labels and applies
  when: it is reconciled
  then: nothing conflicts, and no child carries their labels
  source: avails
  status: unspecified
- id: cluster.api-refuses
  given: a Tenant that cannot work
  when: it is applied
  then: the API server refuses it and says why
  source: avails
  status: unspecified
- id: cluster.crds-fit-kubectl-apply
  given: the generated CRDs
  when: kubectl applies them
  then: each fits the 256 KiB annotation
  source: avails
  status: unspecified
- id: cluster.retain
  given: a deleted Tenant with the default policy
  when: it is made again
  then: it has its buys, tokens and keys
  source: avails
  status: unspecified
- id: cluster.databases-apart
  given: two tenants of one name in different namespaces
  when: both run
  then: they share no database, and neither can connect to the other
  source: avails
  status: unspecified
- id: cluster.delete
  given: a Tenant with deletionPolicy Delete
  when: its namespace is deleted
  then: its database and roles are dropped and the namespace goes
  source: avails
  status: unspecified
- id: cluster.supplied-database-kept
  given: a Tenant with its own URL and deletionPolicy Delete
  when: it is deleted
  then: the database stays
  source: avails
  status: unspecified
- id: cluster.any-name
  given: the longest names, and advertiser ids that no Secret can be named for
  when: the Tenant is applied
  then: it serves, and each advertiser has a token
  source: avails
  status: unspecified
- id: cluster.no-idle-writes
  given: tenants that are as declared
  when: the operator restarts and reconciles them
  then: it writes nothing
  source: avails
  status: unspecified
- id: cluster.repair
  given: a child that was edited or deleted
  when: the operator sees it
  then: it is put back
  source: avails
  status: unspecified
- id: cluster.leaves-others-fields
  given: replicas, annotations and restarts set by others
  when: the Deployment is applied again
  then: they stay, until the Tenant changes its replicas
  source: avails
  status: unspecified
- id: cluster.finished-job-stays-gone
  given: a finished migration Job
  when: it is cleaned away
  then: it is not run again
  source: avails
  status: unspecified
- id: cluster.token-rotation
  given: a serving tenant
  when: a token is replaced, and the overlap is then ended
  then: both work and then only the new one, with no rollout
  source: avails
  status: unspecified
- id: cluster.key-rotation
  given: a serving tenant
  when: its signing key is rotated
  then: both keys are published and then only the new one
  source: avails
  status: unspecified
- id: cluster.suspend
  given: a suspended Tenant
  when: it changes
  then: nothing is applied until the suspension is lifted
  source: avails
  status: unspecified
- id: cluster.deactivate
  given: a tenant with buys
  when: it is deactivated and reactivated
  then: it has no pods in between, and keeps its buys and tokens
  source: avails
  status: unspecified
- id: cluster.secret-rolls
  given: a Secret key that a tenant uses
  when: it changes
  then: the pods roll; a change to another key rolls nothing
  source: avails
  status: unspecified
- id: cluster.rolling-loses-no-call
  given: buyers who book without retrying
  when: the pods roll
  then: every call is answered and every buy is stored once
  source: avails
  status: unspecified
- id: cluster.missing-references
  given: a missing AdapterConfig, Secret or key
  when: a Tenant names it
  then: a condition names it, and heals when it appears
  source: avails
  status: unspecified
- id: cluster.wrong-shape
  given: a stored Tenant that is invalid
  when: the fleet is reconciled
  then: it alone is Stalled, and it can be deleted
  source: avails
  status: unspecified
- id: cluster.allow-lists
  given: an image, service account or Ingress annotation that is not on the chart's lists
  when: a Tenant asks for it
  then: nothing is started with it
  source: avails
  status: unspecified
- id: cluster.operators-secrets
  given: a Tenant in the operator's namespace
  when: it names one of the operator's Secrets
  then: it is refused
  source: avails
  status: unspecified
- id: cluster.hosts
  given: a host that one Tenant holds
  when: another asks to route it
  then: that one is Stalled until the first lets go
  source: avails
  status: unspecified
- id: cluster.no-takeover
  given: an object that has the name of a tenant's child
  when: the tenant is reconciled or deleted
  then: the object is left as it is
  source: avails
  status: unspecified
- id: cluster.least-privilege
  given: the operator's service account
  when: rights beyond its work are asked for
  then: it has none
  source: avails
  status: unspecified
- id: cluster.secret-data-not-cached
  given: Secrets that no tenant uses
  when: the operator watches them
  then: none of their data is kept
  source: avails
  status: unspecified
- id: cluster.generated-once
  given: a cache that lags behind a generated Secret
  when: the tenant is reconciled again
  then: the first values stand
  source: avails
  status: unspecified
- id: cluster.pod-settings
  given: the usual pod settings
  when: they are set on a Tenant
  then: they reach its pods, and cannot replace the operator's labels
  source: avails
  status: unspecified
- id: cluster.ingress
  given: a tenant with a url and a console url
  when: it is exposed
  then: each host routes its own paths, and neither routes /health
  source: avails
  status: unspecified
- id: cluster.policies
  given: a NetworkPolicy and autoscaling
  when: they are applied, and the autoscaler scales
  then: the policy keeps its sources and the operator keeps the count
  source: avails
  status: unspecified
- id: cluster.optional-api
  given: a cluster without the Gateway API
  when: a Tenant asks for an HTTPRoute
  then: it keeps serving, says what is missing, and gets the route when the API arrives
  source: avails
  status: unspecified
- id: cluster.failed-migration
  given: a serving tenant
  when: its migration fails
  then: the old pods serve, and restart with their old configuration
  source: avails
  status: unspecified
- id: cluster.revoke-while-failing
  given: a tenant whose migration is failing
  when: an advertiser is removed
  then: that token stops working
  source: avails
  status: unspecified
- id: cluster.job-finishes-first
  given: a migration that is running
  when: the image changes
  then: it finishes before the next starts
  source: avails
  status: unspecified
- id: cluster.going-back
  given: a schema newer than the image
  when: the tenant goes back to that image
  then: it runs if the schema is compatible, and is refused if not
  source: avails
  status: unspecified
- id: cluster.restored-database
  given: a database that was restored while its tenant was deactivated
  when: the tenant returns
  then: the database is closed to other roles again
  source: avails
  status: unspecified
- id: cluster.custom-adapter
  given: a custom adapter in the tenant's image
  when: its settings are wrong, and then put right
  then: the Tenant reports its own pod's verdict, and then books on that ad server
  source: avails
  status: unspecified
- id: cluster.mesh-sidecar
  given: a sidecar that keeps the migration pod alive
  when: the migration ends
  then: the tenant goes on
  source: avails
  status: unspecified
- id: cluster.migration-retried
  given: a migration that failed for a passing cause
  when: the cause passes
  then: it is tried again and the tenant becomes Ready
  source: avails
  status: unspecified
- id: cluster.rollout-halts
  given: a new fleet image that fails to migrate or crashes
  when: it reaches the canary
  then: the rollout halts, old pods serve, and a condition, an event and a metric say why
  source: avails
  status: unspecified
- id: cluster.rollout-recovers
  given: a halted rollout
  when: the image is put back
  then: every tenant is Ready on its old pods
  source: avails
  status: unspecified
- id: cluster.rollout-waves
  given: a good fleet image
  when: it rolls out
  then: tenants move in soaked waves, and pinned ones stay
  source: avails
  status: unspecified
- id: cluster.rollout-survives-restart
  given: a rollout in mid-wave
  when: the operator restarts
  then: it goes on from that wave
  source: avails
  status: unspecified
- id: cluster.operator-upgrade
  given: an operator whose upgrade changes every tenant's pods
  when: it starts
  then: no tenant restarts before its wave
  source: avails
  status: unspecified
- id: cluster.leader-killed
  given: a leader in the middle of reconciles
  when: it is killed
  then: they are finished, with the same tokens and one database each
  source: avails
  status: unspecified
- id: cluster.fail-over
  given: two operator replicas
  when: the leader is stopped
  then: another leads
  source: avails
  status: unspecified
- id: cluster.api-restart
  given: serving tenants and a new one
  when: the API server restarts
  then: buyers are served throughout, and everything converges
  source: avails
  status: unspecified
- id: cluster.reconcile-traces
  given: an OTLP endpoint
  when: a tenant is reconciled
  then: it receives a trace with the calls to the API server
  source: avails
  status: unspecified
- id: cluster.postgres-tls
  given: a PostgreSQL that takes only TLS
  when: a tenant gets a database on it
  then: it sells, over verified connections
  source: avails
  status: unspecified
- id: cluster.pgbouncer
  given: PgBouncer in transaction mode, and a direct URL
  when: a tenant uses them
  then: it sells
  source: avails
  status: unspecified
- id: cluster.named-namespaces
  given: watchNamespaces
  when: the chart is installed
  then: the operator has no cluster-wide right and ignores other namespaces
  source: avails
  status: unspecified
- id: cluster.values-checked
  given: misspelt or contradictory values
  when: the chart is installed
  then: it is refused with the reason
  source: avails
  status: unspecified
- id: cluster.crds-upgraded-and-kept
  given: an installation with tenants
  when: it is uninstalled, installed and upgraded
  then: CRDs and tenants are kept, and the CRDs are brought up to date
  source: avails
  status: unspecified
