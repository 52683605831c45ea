# One image runs the operator, the agents and their migrations.
image:
  repository: avails
  # Empty: the chart's appVersion.
  tag: ""
  # Empty: Kubernetes decides by the tag.
  pullPolicy: ""
  # Names of Secrets in the operator's namespace.
  pullSecrets: []

# The server on which each tenant gets a database. With neither of the first two, every Tenant brings its own URL.
postgres:
  # A postgres:// URL of a role with CREATEDB and CREATEROLE, in a Secret in the operator's namespace.
  adminUrlSecretRef:
    name: ""
    key: url
  # Run one PostgreSQL pod, with no backup and no fail-over. For a trial.
  bundled: false
  bundledImage: postgres:18
  bundledStorage:
    size: 5Gi
    # Empty: the cluster's default.
    className: ""
  # Empty: generated at install. Set it where the chart is rendered without a cluster, as Argo CD does.
  bundledPassword: ""
  # The certificate authority that signed the server's certificate.
  caSecretRef:
    name: ""
    key: ca.crt

# Part of each database's name and marker. Empty: the uid of kube-system, which another cluster does not share.
installationId: ""

# Empty: all namespaces. Otherwise the operator has no rights outside these and its own.
watchNamespaces: []

crds:
  # Turn off for a second installation in one cluster.
  install: true

# For every tenant's pods. A change reaches the tenants in waves.
agent:
  # Empty: the operator's image.
  image: ""
  # Names of Secrets that each tenant's namespace has.
  pullSecrets: []
  # Such as OTEL_EXPORTER_OTLP_ENDPOINT.
  env: {}

rollout:
  # Tenants in one wave.
  maxConcurrent: 5
  # For how long a wave must stay Ready before the next starts.
  soakSeconds: 120
  # A wave that is not Ready after this long halts the rollout.
  deadlineSeconds: 1800
  # Start no further wave.
  paused: false

# What a Tenant may ask for. "*" stands for any text.
tenants:
  # Besides any tag or digest of image.repository.
  allowedImages: []
  allowedServiceAccounts: []
  allowedIngressAnnotations: [cert-manager.io/issuer, cert-manager.io/cluster-issuer]

operator:
  # One leads, and the others stand by.
  replicas: 2
  # Tenants reconciled at a time.
  concurrency: 8
  logLevel: info
  resources:
    requests: { cpu: 50m, memory: 128Mi }
    limits: { memory: 384Mi }
  env: {}
  podLabels: {}
  podAnnotations: {}
  nodeSelector: {}
  tolerations: []
  priorityClassName: ""

# For the Prometheus Operator and Grafana. See docs/observability.md.
monitoring:
  # On the PodMonitors and the PrometheusRule, for Prometheus to select them by.
  labels: {}
  podMonitors:
    # true, false, or auto: where the cluster has the API.
    enabled: auto
    interval: 30s
  alerts:
    # true, false, or auto: where the cluster has the API. One installation's rules cover the cluster.
    enabled: auto
    # The percentage of calls that must not fail. The rest is the error budget.
    objective: 99.9
    # Names of alerts to leave out.
    disabled: []
    # On every alert, for routing.
    labels: {}
    # Where you publish docs/runbooks.md.
    runbookUrl: ""
  dashboards:
    # ConfigMaps for Grafana's sidecar.
    enabled: true
    # Empty: the release's.
    namespace: ""
    labels: { grafana_dashboard: "1" }
    annotations: {}
