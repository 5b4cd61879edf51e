# It needs no ConfigMap, so that an upgrade can apply it by its label, ahead of everything else.
apiVersion: batch/v1
kind: Job
metadata:
  name: driftstack-migrate
  labels: { app.kubernetes.io/component: migrate }
spec:
  backoffLimit: 6
  template:
    metadata:
      labels: { app.kubernetes.io/component: migrate }
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: driftstack
          image: driftstack
          args: [driftstack, migrate]
          env:
            - name: DRIFTSTACK_DATABASE__URL
              valueFrom:
                secretKeyRef: { name: driftstack, key: database-url }
          resources:
            requests: { cpu: 100m, memory: 64Mi }
            limits: { memory: 256Mi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
