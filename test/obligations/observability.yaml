- id: observe.labels-bounded
  given: a caller who invents tools, methods, paths, ids and tokens
  when: the agent is scraped
  then: no label holds any of them
  source: avails
  status: unspecified
- id: observe.traced
  given: the built agent with an OTLP endpoint, and a booking that is retried
  when: the buyer sends a traceparent
  then: SQL, the job, the ad server and the webhook are spans of that trace, logs carry its id, and no span holds a secret
  source: avails
  status: unspecified
- id: observe.collector-down
  given: a collector that refuses spans
  when: the agent is called and stopped
  then: it answers and exits with 0
  source: avails
  status: unspecified
- id: observe.tracing-from-chart
  given: an OTLP endpoint in operator.env and agent.env
  when: tenants are reconciled and called
  then: the operator and the agents export spans
  source: avails
  status: unspecified
- id: observe.dashboards-not-stale
  given: the source of the dashboards
  when: it is rendered
  then: it gives the committed JSON
  source: avails
  status: unspecified
- id: observe.metrics-agree
  given: the metrics of the agent and the operator
  when: dashboards, alerts and the manual name metrics
  then: those exist, and the manual lists them all
  source: avails
  status: unspecified
- id: observe.dashboards-have-data
  given: real pods under traffic, scraped as the PodMonitors say
  when: each query and variable of each dashboard is run
  then: it returns data
  source: avails
  status: unspecified
- id: observe.counted-once
  given: two replicas and one waiting approval
  when: the dashboard is read
  then: it shows one
  source: avails
  status: unspecified
- id: observe.alerts
  given: each alert rule
  when: promtool runs it on series with and without its cause
  then: it fires with the right labels, and stays quiet
  source: avails
  status: unspecified
- id: observe.alerts-see-pods
  given: real pods, of which one tenant cannot reach its ad server
  when: Prometheus evaluates the rules
  then: each selector matches a series, and that tenant alone has a critical alert
  source: avails
  status: unspecified
- id: observe.runbooks
  given: each alert
  when: someone is paged
  then: docs/runbooks.md has a section of its name
  source: avails
  status: unspecified
- id: observe.chart-values
  given: a cluster with or without the monitoring APIs
  when: the chart is rendered
  then: monitors and rules follow the APIs unless values say otherwise
  source: avails
  status: unspecified
- id: observe.halt-alerts
  given: a real fleet and an image whose migration fails
  when: the rollout halts
  then: an alert fires, and names the tenant and the cause
  source: avails
  status: unspecified
