# A Prometheus rule file. The chart wraps it in a PrometheusRule, and docs/runbooks.md has a section for each alert.
# Every replica reports the gauges that come from the database, so those take the maximum and never the sum.
groups:
  - name: avails.error-budget
    rules:
      # The chart sets this from monitoring.alerts.objective.
      - record: avails:error_budget:ratio
        expr: vector(0.001)
      - record: tenant:avails_error_budget:burnrate5m
        expr: |
          sum by (namespace, tenant) (rate(avails_calls_total{outcome="error"}[5m]))
          / sum by (namespace, tenant) (rate(avails_calls_total[5m]))
          / scalar(avails:error_budget:ratio)
      - record: tenant:avails_error_budget:burnrate30m
        expr: |
          sum by (namespace, tenant) (rate(avails_calls_total{outcome="error"}[30m]))
          / sum by (namespace, tenant) (rate(avails_calls_total[30m]))
          / scalar(avails:error_budget:ratio)
      - record: tenant:avails_error_budget:burnrate1h
        expr: |
          sum by (namespace, tenant) (rate(avails_calls_total{outcome="error"}[1h]))
          / sum by (namespace, tenant) (rate(avails_calls_total[1h]))
          / scalar(avails:error_budget:ratio)
      - record: tenant:avails_error_budget:burnrate2h
        expr: |
          sum by (namespace, tenant) (rate(avails_calls_total{outcome="error"}[2h]))
          / sum by (namespace, tenant) (rate(avails_calls_total[2h]))
          / scalar(avails:error_budget:ratio)
      - record: tenant:avails_error_budget:burnrate6h
        expr: |
          sum by (namespace, tenant) (rate(avails_calls_total{outcome="error"}[6h]))
          / sum by (namespace, tenant) (rate(avails_calls_total[6h]))
          / scalar(avails:error_budget:ratio)
      - record: tenant:avails_error_budget:burnrate1d
        expr: |
          sum by (namespace, tenant) (rate(avails_calls_total{outcome="error"}[1d]))
          / sum by (namespace, tenant) (rate(avails_calls_total[1d]))
          / scalar(avails:error_budget:ratio)
      - record: tenant:avails_error_budget:burnrate3d
        expr: |
          sum by (namespace, tenant) (rate(avails_calls_total{outcome="error"}[3d]))
          / sum by (namespace, tenant) (rate(avails_calls_total[3d]))
          / scalar(avails:error_budget:ratio)

      # The short windows end an alert soon after its cause. The count keeps one error on a quiet tenant from raising it.
      - alert: AvailsErrorBudgetFastBurn
        expr: |
          (
            (tenant:avails_error_budget:burnrate1h > 14.4 and tenant:avails_error_budget:burnrate5m > 14.4)
            or (tenant:avails_error_budget:burnrate6h > 6 and tenant:avails_error_budget:burnrate30m > 6)
          )
          and sum by (namespace, tenant) (increase(avails_calls_total{outcome="error"}[6h])) >= 5
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: Calls to {{ $labels.namespace }}/{{ $labels.tenant }} fail fast enough to spend 30 days' error budget within 5.
      - alert: AvailsErrorBudgetSlowBurn
        expr: |
          (
            (tenant:avails_error_budget:burnrate1d > 3 and tenant:avails_error_budget:burnrate2h > 3)
            or (tenant:avails_error_budget:burnrate3d > 1 and tenant:avails_error_budget:burnrate6h > 1)
          )
          and sum by (namespace, tenant) (increase(avails_calls_total{outcome="error"}[3d])) >= 10
        for: 1h
        labels: { severity: warning }
        annotations:
          summary: Calls to {{ $labels.namespace }}/{{ $labels.tenant }} fail more often than the objective allows.

  - name: avails.agents
    rules:
      # Only tools that never wait for the ad server.
      - alert: AvailsCallsSlow
        expr: |
          histogram_quantile(0.95, sum by (namespace, tenant, le) (
            rate(avails_call_duration_seconds_bucket{tool=~"get_products|get_media_buys|list_.+"}[10m])
          )) > 2.5
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: More than 5% of the reads of {{ $labels.namespace }}/{{ $labels.tenant }} take over 2.5 s.
      - alert: AvailsAgentNotScraped
        expr: max by (namespace, tenant) (up{job="avails-agent"}) == 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Prometheus reaches no pod of {{ $labels.namespace }}/{{ $labels.tenant }}, so most of its alerts cannot fire.
      - alert: AvailsAgentRestarting
        expr: max by (namespace, tenant) (changes(process_start_time_seconds{job="avails-agent"}[30m])) >= 3
        labels: { severity: warning }
        annotations:
          summary: A pod of {{ $labels.namespace }}/{{ $labels.tenant }} restarted {{ $value }} times in 30 minutes.
      - alert: AvailsDatabaseDown
        expr: max by (namespace, tenant) (avails_db_up) == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: No pod of {{ $labels.namespace }}/{{ $labels.tenant }} reaches its database.
      - alert: AvailsDatabasePoolExhausted
        expr: max by (namespace, tenant) (avg_over_time(avails_db_pool_connections{state="waiting"}[5m])) > 1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Work of {{ $labels.namespace }}/{{ $labels.tenant }} keeps waiting for database connections.
      - alert: AvailsAdServerDown
        expr: max by (namespace, tenant) (avails_adapter_up) == 0
        for: 10m
        labels: { severity: critical }
        annotations:
          summary: The ad server of {{ $labels.namespace }}/{{ $labels.tenant }} fails its connection check.
      - alert: AvailsAdServerErrors
        expr: |
          sum by (namespace, tenant) (rate(avails_adapter_calls_total{adapter!="sandbox", operation!="checkConnection", outcome="retry"}[15m]))
          / sum by (namespace, tenant) (rate(avails_adapter_calls_total{adapter!="sandbox", operation!="checkConnection"}[15m]))
          > 0.25
        for: 20m
        labels: { severity: warning }
        annotations:
          summary: "{{ $value | humanizePercentage }} of the ad-server operations of {{ $labels.namespace }}/{{ $labels.tenant }} have to be retried."
      - alert: AvailsBookingsStuck
        expr: max by (namespace, tenant) (avails_jobs_oldest_seconds{kind="change-buy"}) > 600
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: A change to a buy of {{ $labels.namespace }}/{{ $labels.tenant }} has not reached the ad server for 15 minutes.
      - alert: AvailsBookingsFailing
        expr: sum by (namespace, tenant) (increase(avails_bookings_total{outcome="failed"}[1h])) > 2.5
        labels: { severity: warning }
        annotations:
          summary: Three or more bookings of {{ $labels.namespace }}/{{ $labels.tenant }} failed within an hour.
      - alert: AvailsJobsStuck
        expr: max by (namespace, tenant, kind) (avails_jobs_oldest_seconds{kind!~"change-buy|webhook|slack"}) > 1800
        for: 30m
        labels: { severity: warning }
        annotations:
          summary: A {{ $labels.kind }} job of {{ $labels.namespace }}/{{ $labels.tenant }} keeps waiting or failing.
      - alert: AvailsDrift
        expr: sum by (namespace, tenant, field) (increase(avails_drift_total[1h])) > 0
        labels: { severity: info }
        annotations:
          summary: A buy of {{ $labels.namespace }}/{{ $labels.tenant }} was changed on the ad server ({{ $labels.field }}).
      - alert: AvailsApprovalsOverdue
        expr: max by (namespace, tenant, kind) (avails_approvals_oldest_seconds) > 86400
        labels: { severity: warning }
        annotations:
          summary: A {{ $labels.kind }} approval of {{ $labels.namespace }}/{{ $labels.tenant }} has waited for over a day.
      - alert: AvailsOutboxStuck
        expr: max by (namespace, tenant, channel) (avails_outbox_oldest_seconds) > 3600
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: A {{ $labels.channel }} message of {{ $labels.namespace }}/{{ $labels.tenant }} has been undelivered for over an hour.
      - alert: AvailsMessagesGivenUp
        expr: |
          max by (namespace, tenant, channel) (avails_outbox_depth{state="dead"})
          > min by (namespace, tenant, channel) (min_over_time(avails_outbox_depth{state="dead"}[1h]))
        labels: { severity: warning }
        annotations:
          summary: A {{ $labels.channel }} message of {{ $labels.namespace }}/{{ $labels.tenant }} was given up in the last hour.
      # Clients commonly try without a token first.
      - alert: AvailsAuthFailures
        expr: sum by (namespace, tenant, reason) (rate(avails_auth_failures_total{reason!="missing_token"}[5m])) > 0.2
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.namespace }}/{{ $labels.tenant }} keeps refusing credentials ({{ $labels.reason }})."
      - alert: AvailsSecurityViolation
        expr: sum by (namespace, tenant, type) (increase(avails_violations_total{severity=~"high|critical"}[15m])) > 0
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.namespace }}/{{ $labels.tenant }} recorded a security violation ({{ $labels.type }})."

  - name: avails.operator
    rules:
      # Alerts about a tenant carry its namespace and not the operator's, so that all of them route alike.
      - alert: AvailsTenantDown
        expr: |
          max by (namespace, tenant) (label_replace(
            avails_operator_tenant_condition{condition="Available"} == 0
              and on (tenant_namespace, tenant) avails_operator_tenant_info{image!=""}
              unless on (tenant_namespace, tenant) avails_operator_tenant_ready{reason=~"Deactivated|Suspended"},
            "namespace", "$1", "tenant_namespace", "(.+)"
          ))
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: No pod of {{ $labels.namespace }}/{{ $labels.tenant }} is serving buyers.
      # Without the reason, because a change of it would start the wait again.
      - alert: AvailsTenantNotReady
        expr: |
          max by (namespace, tenant) (label_replace(
            avails_operator_tenant_ready{reason!="Suspended"} == 0,
            "namespace", "$1", "tenant_namespace", "(.+)"
          ))
        for: 20m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.namespace }}/{{ $labels.tenant }} has not run what its Tenant declares for 20 minutes."
      - alert: AvailsRolloutHalted
        expr: max by (namespace) (avails_operator_rollout_phase{phase="Halted"}) == 1
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: The fleet's rollout is halted. "avails status" gives the whole message.
          description: >-
            Not ready:
            {{- range printf "topk(10, avails_operator_tenant_ready{namespace=%q} == 0)" $labels.namespace | query }}
            {{ .Labels.tenant_namespace }}/{{ .Labels.tenant }} ({{ .Labels.reason }})
            {{- end }}
      - alert: AvailsRolloutUnfinished
        expr: max by (namespace) (avails_operator_rollout_phase{phase=~"Progressing|Paused"}) == 1
        for: 1d
        labels: { severity: warning }
        annotations:
          summary: The fleet's rollout has been moving or paused for a day.
      - alert: AvailsOperatorDown
        expr: max by (namespace) (avails_operator_leader) == 0 or absent(avails_operator_leader)
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: No operator replica leads, so no change to a Tenant is applied.
      - alert: AvailsReconcileErrors
        expr: sum by (namespace, kind) (rate(avails_operator_reconciles_total{outcome="error"}[10m])) > 0
        for: 30m
        labels: { severity: warning }
        annotations:
          summary: Reconciles of a {{ $labels.kind }} keep failing.
      - alert: AvailsOperatorBehind
        expr: max by (namespace) (avails_operator_queue_depth) > 10
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "{{ $value }} resources wait for the operator."
      - alert: AvailsWatchErrors
        expr: sum by (namespace, resource) (rate(avails_operator_watch_errors_total[5m])) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: The operator keeps failing to watch {{ $labels.resource }}.
