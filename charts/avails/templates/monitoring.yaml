{{- define "avails.monitoringMetadata" -}}
namespace: {{ .Release.Namespace | quote }}
labels: {{- merge (include "avails.labels" . | fromYaml) .Values.monitoring.labels | toYaml | nindent 2 }}
{{- end }}

{{- $name := include "avails.fullname" . }}
{{- $monitors := .Values.monitoring.podMonitors }}
{{- $alerts := .Values.monitoring.alerts }}
{{- $dashboards := .Values.monitoring.dashboards }}
{{- $apis := .Capabilities.APIVersions }}

{{- if has (toString $monitors.enabled) (list "true" (ternary "auto" "true" ($apis.Has "monitoring.coreos.com/v1/PodMonitor"))) }}
---
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: {{ $name }}-operator
  {{- include "avails.monitoringMetadata" . | nindent 2 }}
spec:
  selector:
    matchLabels: {{- include "avails.operatorSelector" . | nindent 6 }}
  podMetricsEndpoints:
    - port: metrics
      interval: {{ $monitors.interval }}
      relabelings:
        - { action: replace, targetLabel: job, replacement: avails-operator }
---
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: {{ $name }}-agents
  {{- include "avails.monitoringMetadata" . | nindent 2 }}
spec:
  {{- with .Values.watchNamespaces }}
  namespaceSelector: { matchNames: {{ toJson . }} }
  {{- else }}
  namespaceSelector: { any: true }
  {{- end }}
  selector:
    matchLabels:
      app.kubernetes.io/name: avails-agent
      app.kubernetes.io/component: agent
  # A tenant's pod may run that tenant's own code. It can neither flood Prometheus nor speak for the operator.
  sampleLimit: 10000
  podMetricsEndpoints:
    - port: metrics
      interval: {{ $monitors.interval }}
      relabelings:
        - { action: replace, targetLabel: job, replacement: avails-agent }
        - { action: replace, targetLabel: tenant, sourceLabels: [__meta_kubernetes_pod_label_avails_dev_tenant] }
      metricRelabelings:
        - { action: drop, sourceLabels: [__name__], regex: "avails_operator_.*|.*:.*" }
{{- end }}

{{- if has (toString $alerts.enabled) (list "true" (ternary "auto" "true" ($apis.Has "monitoring.coreos.com/v1/PrometheusRule"))) }}
{{- $groups := (.Files.Get "files/alerts.yaml" | fromYaml).groups }}
{{- $unknown := $alerts.disabled }}
{{- range $group := $groups }}
  {{- $kept := list }}
  {{- range $rule := $group.rules }}
    {{- if eq ($rule.record | default "") "avails:error_budget:ratio" }}
      {{- $_ := set $rule "expr" (printf "vector(1 - %v / 100)" $alerts.objective) }}
    {{- else if $rule.alert }}
      {{- $unknown = without $unknown $rule.alert }}
      {{- $_ := set $rule "labels" (merge $rule.labels $alerts.labels) }}
      {{- with $alerts.runbookUrl }}
        {{- $_ := set $rule.annotations "runbook_url" (printf "%s#%s" . (lower $rule.alert)) }}
      {{- end }}
    {{- end }}
    {{- if not (has $rule.alert $alerts.disabled) }}
      {{- $kept = append $kept $rule }}
    {{- end }}
  {{- end }}
  {{- $_ := set $group "rules" $kept }}
{{- end }}
{{- with $unknown }}
{{- fail (printf "monitoring.alerts.disabled: there is no alert named %s." (join ", " .)) }}
{{- end }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ $name }}
  {{- include "avails.monitoringMetadata" . | nindent 2 }}
spec:
  groups: {{- toYaml $groups | nindent 4 }}
{{- end }}

{{- if $dashboards.enabled }}
{{- range $path, $_ := .Files.Glob "files/dashboards/*.json" }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ $name }}-dashboard-{{ base $path | trimSuffix ".json" }}
  namespace: {{ $dashboards.namespace | default $.Release.Namespace | quote }}
  labels: {{- merge (include "avails.labels" $ | fromYaml) $dashboards.labels | toYaml | nindent 4 }}
  {{- with $dashboards.annotations }}
  annotations: {{- toYaml . | nindent 4 }}
  {{- end }}
data:
  # The sidecar puts all files in one folder, by this name.
  avails-{{ base $path }}: {{ $.Files.Get $path | quote }}
{{- end }}
{{- end }}
