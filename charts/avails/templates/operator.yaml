{{- $name := include "avails.fullname" . }}
{{- $admin := include "avails.adminUrlSecretRef" . | fromYaml }}
{{- $operator := .Values.operator }}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ $name }}-operator
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "avails.labels" . | nindent 4 }}
spec:
  replicas: {{ $operator.replicas }}
  revisionHistoryLimit: 3
  selector:
    matchLabels: {{- include "avails.operatorSelector" . | nindent 6 }}
  template:
    metadata:
      labels: {{- merge (include "avails.operatorSelector" . | fromYaml) $operator.podLabels | toYaml | nindent 8 }}
      {{- with $operator.podAnnotations }}
      annotations: {{- toYaml . | nindent 8 }}
      {{- end }}
    spec:
      serviceAccountName: {{ $name }}
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      {{- with .Values.image.pullSecrets }}
      imagePullSecrets:
        {{- range . }}
        - name: {{ quote . }}
        {{- end }}
      {{- end }}
      {{- range $field, $value := pick $operator "nodeSelector" "tolerations" "priorityClassName" }}
      {{- if $value }}
      {{ $field }}: {{ toJson $value }}
      {{- end }}
      {{- end }}
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {{- include "avails.operatorSelector" . | nindent 14 }}
      containers:
        - name: operator
          image: {{ include "avails.image" . | quote }}
          {{- with .Values.image.pullPolicy }}
          imagePullPolicy: {{ . }}
          {{- end }}
          args: [operator]
          env:
            - name: AVAILS_OPERATOR_SETTINGS
              value: {{ include "avails.settings" . | fromYaml | toJson | quote }}
            {{- range $variable, $value := $operator.env }}
            - { name: {{ quote $variable }}, value: {{ quote $value }} }
            {{- end }}
          ports:
            - { name: metrics, containerPort: 9090, protocol: TCP }
          startupProbe:
            httpGet: { path: /livez, port: metrics }
            periodSeconds: 1
            failureThreshold: 120
            timeoutSeconds: 5
          livenessProbe:
            httpGet: { path: /livez, port: metrics }
            periodSeconds: 20
            timeoutSeconds: 10
          readinessProbe:
            httpGet: { path: /readyz, port: metrics }
            periodSeconds: 5
            timeoutSeconds: 5
          resources: {{- toYaml $operator.resources | nindent 12 }}
          securityContext: {{- include "avails.containerSecurity" . | nindent 12 }}
      {{- if $admin.name }}
          volumeMounts:
            - { name: postgres, mountPath: /etc/avails/postgres, readOnly: true }
      volumes:
        - name: postgres
          projected:
            sources:
              # Optional, so that tenants with databases of their own do not wait for it.
              - secret:
                  name: {{ $admin.name | quote }}
                  optional: true
                  items: [{ key: {{ $admin.key | quote }}, path: url }]
              {{- with .Values.postgres.caSecretRef }}
              {{- if .name }}
              - secret:
                  name: {{ .name | quote }}
                  items: [{ key: {{ .key | quote }}, path: ca.crt }]
              {{- end }}
              {{- end }}
      {{- end }}
{{- if gt (int $operator.replicas) 1 }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: {{ $name }}-operator
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "avails.labels" . | nindent 4 }}
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {{- include "avails.operatorSelector" . | nindent 6 }}
{{- end }}
