{{/* What operator/settings.ts reads, as YAML. */}}
{{- define "avails.settings" -}}
{{- $admin := include "avails.adminUrlSecretRef" . | fromYaml }}
{{- $repository := .Values.image.repository }}
{{- if and .Values.watchNamespaces $admin.name (not .Values.installationId) }}
{{- fail "With watchNamespaces the operator cannot read the cluster's identity: set installationId. To keep the databases of an existing installation, use the one that `avails status` shows." }}
{{- end }}
name: {{ include "avails.fullname" . | quote }}
namespace: {{ .Release.Namespace | quote }}
watchNamespaces: {{ toJson .Values.watchNamespaces }}
concurrency: {{ .Values.operator.concurrency }}
logLevel: {{ .Values.operator.logLevel }}
rollout: {{ toJson .Values.rollout }}
{{- with .Values.installationId }}
installationId: {{ quote . }}
{{- end }}
{{- if $admin.name }}
postgres:
  adminUrlFile: /etc/avails/postgres/url
  source: Key {{ $admin.key }} of the operator's Secret {{ .Release.Namespace }}/{{ $admin.name }}
  {{- if .Values.postgres.caSecretRef.name }}
  caFile: /etc/avails/postgres/ca.crt
  {{- end }}
{{- end }}
agent:
  image: {{ .Values.agent.image | default (include "avails.image" .) | quote }}
  {{- with .Values.image.pullPolicy }}
  imagePullPolicy: {{ . }}
  {{- end }}
  imagePullSecrets: {{ toJson .Values.agent.pullSecrets }}
  env: {{ toJson .Values.agent.env }}
policy:
  allowedImages: {{ concat (list (printf "%s:*" $repository) (printf "%s@*" $repository)) .Values.tenants.allowedImages | toJson }}
  allowedServiceAccounts: {{ toJson .Values.tenants.allowedServiceAccounts }}
  allowedIngressAnnotations: {{ toJson .Values.tenants.allowedIngressAnnotations }}
  reservedSecrets: {{ append .Values.image.pullSecrets $admin.name | compact | toJson }}
  reservedServiceAccounts: [{{ include "avails.fullname" . | quote }}]
{{- end }}
