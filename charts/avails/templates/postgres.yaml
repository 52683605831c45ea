{{- if .Values.postgres.bundled }}
{{- $name := printf "%s-postgres" (include "avails.fullname" .) }}
{{- $existing := dig "data" "password" "" (lookup "v1" "Secret" .Release.Namespace $name) | b64dec }}
{{- $password := .Values.postgres.bundledPassword | default $existing | default (randAlphaNum 32) }}
{{- $selector := merge (dict "app.kubernetes.io/component" "postgres") (include "avails.selector" . | fromYaml) | toJson }}
apiVersion: v1
kind: Secret
metadata:
  name: {{ $name }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "avails.labels" . | nindent 4 }}
  annotations:
    # The volume outlives the release, and is of no use without its password.
    helm.sh/resource-policy: keep
data:
  password: {{ b64enc $password }}
  url: {{ printf "postgres://postgres:%s@%s.%s.svc:5432/postgres" $password $name .Release.Namespace | b64enc }}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "avails.labels" . | nindent 4 }}
spec:
  selector: {{ $selector }}
  ports:
    - { name: postgres, port: 5432, protocol: TCP }
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: {{ $name }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "avails.labels" . | nindent 4 }}
spec:
  serviceName: {{ $name }}
  selector:
    matchLabels: {{ $selector }}
  template:
    metadata:
      labels: {{ $selector }}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        # The official image's postgres user.
        runAsUser: 999
        runAsGroup: 999
        fsGroup: 999
        fsGroupChangePolicy: OnRootMismatch
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: postgres
          image: {{ .Values.postgres.bundledImage | quote }}
          args: [postgres, -c, max_connections=300]
          env:
            - { name: PGDATA, value: /var/lib/postgresql/pgdata }
            - name: POSTGRES_PASSWORD
              valueFrom:
                secretKeyRef: { name: {{ $name }}, key: password }
          ports:
            - { name: postgres, containerPort: 5432, protocol: TCP }
          readinessProbe:
            tcpSocket: { port: postgres }
            periodSeconds: 2
          resources:
            requests: { cpu: 100m, memory: 256Mi }
          securityContext: {{- include "avails.containerSecurity" . | nindent 12 }}
          volumeMounts:
            - { name: data, mountPath: /var/lib/postgresql }
            - { name: run, mountPath: /var/run/postgresql }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: run, emptyDir: {} }
        - { name: tmp, emptyDir: {} }
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        {{- with .Values.postgres.bundledStorage.className }}
        storageClassName: {{ quote . }}
        {{- end }}
        resources:
          requests:
            storage: {{ .Values.postgres.bundledStorage.size }}
{{- end }}
