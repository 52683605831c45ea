{{/* Short enough for the longest suffix and a StatefulSet's own. */}}
{{- define "avails.fullname" -}}
{{- ternary .Release.Name (printf "%s-avails" .Release.Name) (contains "avails" .Release.Name) | trunc 40 | trimSuffix "-" }}
{{- end }}

{{/* Cluster-wide objects carry the namespace, so that two installations do not share them. */}}
{{- define "avails.clusterName" -}}
{{ .Release.Namespace }}:{{ include "avails.fullname" . }}
{{- end }}

{{- define "avails.selector" -}}
app.kubernetes.io/name: avails
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{- define "avails.labels" -}}
{{ include "avails.selector" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
{{- end }}

{{- define "avails.operatorSelector" -}}
{{ include "avails.selector" . }}
app.kubernetes.io/component: operator
{{- end }}

{{- define "avails.image" -}}
{{ .Values.image.repository }}:{{ .Values.image.tag | default .Chart.AppVersion }}
{{- end }}

{{- define "avails.containerSecurity" -}}
allowPrivilegeEscalation: false
readOnlyRootFilesystem: true
capabilities: { drop: [ALL] }
{{- end }}

{{/* The Secret key with the administrator's URL, as YAML. Its name is empty when there is no server. */}}
{{- define "avails.adminUrlSecretRef" -}}
{{- $postgres := .Values.postgres }}
{{- if and $postgres.bundled $postgres.adminUrlSecretRef.name }}
{{- fail "Set postgres.bundled or postgres.adminUrlSecretRef, not both." }}
{{- else if $postgres.bundled }}
{{- dict "name" (printf "%s-postgres" (include "avails.fullname" .)) "key" "url" | toYaml }}
{{- else }}
{{- toYaml $postgres.adminUrlSecretRef }}
{{- end }}
{{- end }}
