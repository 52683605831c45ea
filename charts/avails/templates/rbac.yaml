{{- $name := include "avails.fullname" . }}
{{- define "avails.binding" }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ .kind }}Binding
metadata:
  name: {{ .name | quote }}
  {{- with .namespace }}
  namespace: {{ quote . }}
  {{- end }}
  labels: {{- include "avails.labels" .root | nindent 4 }}
roleRef: { apiGroup: rbac.authorization.k8s.io, kind: {{ .kind }}, name: {{ .name | quote }} }
subjects:
  - kind: ServiceAccount
    name: {{ include "avails.fullname" .root }}
    namespace: {{ .root.Release.Namespace | quote }}
{{- end }}
apiVersion: v1
kind: ServiceAccount
metadata:
  name: {{ $name }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "avails.labels" . | nindent 4 }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: {{ $name }}-leader
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "avails.labels" . | nindent 4 }}
rules:
  - { apiGroups: [coordination.k8s.io], resources: [leases], verbs: [create] }
  - { apiGroups: [coordination.k8s.io], resources: [leases], resourceNames: [{{ $name }}], verbs: [get, update] }
  - { apiGroups: [""], resources: [configmaps], resourceNames: [{{ $name }}-rollout], verbs: [get, create, patch] }
{{- include "avails.binding" (dict "root" . "kind" "Role" "name" (printf "%s-leader" $name) "namespace" .Release.Namespace) }}

{{- range $namespace := .Values.watchNamespaces | default (list "") }}
{{- $kind := ternary "ClusterRole" "Role" (empty $namespace) }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $kind }}
metadata:
  name: {{ include "avails.clusterName" $ | quote }}
  {{- with $namespace }}
  namespace: {{ quote . }}
  {{- end }}
  labels: {{- include "avails.labels" $ | nindent 4 }}
rules:
  - { apiGroups: [avails.dev], resources: [tenants], verbs: [list, watch, patch] }
  - { apiGroups: [avails.dev], resources: [adapterconfigs], verbs: [list, watch] }
  - { apiGroups: [avails.dev], resources: [tenants/status, adapterconfigs/status], verbs: [patch] }
  # Owner references that block deletion need this where they are checked, as on OpenShift.
  - { apiGroups: [avails.dev], resources: [tenants/finalizers], verbs: [update] }
  {{- $manage := "[get, list, watch, create, patch, delete]" }}
  - { apiGroups: [""], resources: [secrets, services], verbs: {{ $manage }} }
  - { apiGroups: [apps], resources: [deployments], verbs: {{ $manage }} }
  - { apiGroups: [batch], resources: [jobs], verbs: [list, watch, create, patch, delete] }
  - { apiGroups: [autoscaling], resources: [horizontalpodautoscalers], verbs: {{ $manage }} }
  - { apiGroups: [policy], resources: [poddisruptionbudgets], verbs: {{ $manage }} }
  - { apiGroups: [networking.k8s.io], resources: [ingresses, networkpolicies], verbs: {{ $manage }} }
  - { apiGroups: [gateway.networking.k8s.io], resources: [httproutes], verbs: {{ $manage }} }
  # Annotating a pod makes its kubelet deliver a revoked token at once.
  - { apiGroups: [""], resources: [pods], verbs: [list, watch, patch] }
  - { apiGroups: [events.k8s.io], resources: [events], verbs: [create] }
  {{- if not (or $namespace $.Values.installationId) }}
  - { apiGroups: [""], resources: [namespaces], resourceNames: [kube-system], verbs: [get] }
  {{- end }}
{{- include "avails.binding" (dict "root" $ "kind" $kind "name" (include "avails.clusterName" $) "namespace" $namespace) }}
{{- end }}
