# What all six Deployments share. Their autoscalers choose the number of replicas.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: every
spec:
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  # Callers look a name up every 5 s, and must know a new replica before an old one goes.
  minReadySeconds: 10
  template:
    spec:
      automountServiceAccountToken: false
      # Those variables would start with DRIFTSTACK_, as settings do.
      enableServiceLinks: false
      # The drain, and then time for calls in flight.
      terminationGracePeriodSeconds: 45
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: driftstack }
          matchLabelKeys: [pod-template-hash]
      containers:
        - name: driftstack
          envFrom:
            - configMapRef: { name: driftstack-environment }
          env:
            - name: DRIFTSTACK_SECRETS__SERVICE
              valueFrom:
                secretKeyRef: { name: driftstack, key: service }
          ports:
            - { name: metrics, containerPort: 9100 }
          startupProbe:
            httpGet: { path: /healthz, port: metrics }
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: { path: /healthz, port: metrics }
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /readyz, port: metrics }
            periodSeconds: 3
            timeoutSeconds: 3
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: settings, mountPath: /etc/driftstack, readOnly: true }
            - { name: scratch, mountPath: /tmp }
      volumes:
        - name: settings
          configMap: { name: driftstack-settings }
        # Git clones and browsers' files.
        - name: scratch
          emptyDir: { sizeLimit: 8Gi }
