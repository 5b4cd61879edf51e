apiVersion: apps/v1
kind: Deployment
metadata:
  name: driftstack-audit
  labels: { app.kubernetes.io/component: audit }
spec:
  selector:
    matchLabels: { app.kubernetes.io/component: audit }
  template:
    metadata:
      labels: { app.kubernetes.io/component: audit }
    spec:
      containers:
        - name: driftstack
          image: driftstack
          args: [driftstack-audit]
          ports:
            - { name: grpc, containerPort: 7103 }
          env:
            - name: DRIFTSTACK_DATABASE__URL
              valueFrom:
                secretKeyRef: { name: driftstack, key: database-url }
            - name: DRIFTSTACK_SECRETS__SEALING_KEYS
              valueFrom:
                secretKeyRef: { name: driftstack, key: sealing-key }
            - name: DRIFTSTACK_SECRETS__AUDIT_CHAIN_KEY
              valueFrom:
                secretKeyRef: { name: driftstack, key: audit-chain-key }
          resources:
            requests: { cpu: 250m, memory: 128Mi }
            limits: { memory: 512Mi }
---
apiVersion: v1
kind: Service
metadata:
  name: driftstack-audit
spec:
  selector: { app.kubernetes.io/component: audit }
  # Headless: the name resolves to every ready replica, and callers share their calls among them.
  clusterIP: None
  ports:
    - { name: grpc, port: 7103, targetPort: grpc }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: driftstack-audit
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: driftstack-audit }
  minReplicas: 2
  maxReplicas: 4
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 70 }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: driftstack-audit
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: { app.kubernetes.io/component: audit }
