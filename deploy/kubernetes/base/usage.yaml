apiVersion: apps/v1
kind: Deployment
metadata:
  name: driftstack-usage
  labels: { app.kubernetes.io/component: usage }
spec:
  selector:
    matchLabels: { app.kubernetes.io/component: usage }
  template:
    metadata:
      labels: { app.kubernetes.io/component: usage }
    spec:
      containers:
        - name: driftstack
          image: driftstack
          args: [driftstack-usage]
          ports:
            - { name: grpc, containerPort: 7102 }
          env:
            - name: DRIFTSTACK_DATABASE__URL
              valueFrom:
                secretKeyRef: { name: driftstack, key: database-url }
            - name: DRIFTSTACK_SECRETS__SEALING_KEYS
              valueFrom:
                secretKeyRef: { name: driftstack, key: sealing-key }
          resources:
            requests: { cpu: 250m, memory: 128Mi }
            limits: { memory: 512Mi }
---
apiVersion: v1
kind: Service
metadata:
  name: driftstack-usage
spec:
  selector: { app.kubernetes.io/component: usage }
  # Headless: the name resolves to every ready replica, and callers share their calls among them.
  clusterIP: None
  ports:
    - { name: grpc, port: 7102, targetPort: grpc }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: driftstack-usage
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: driftstack-usage }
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
  name: driftstack-usage
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: { app.kubernetes.io/component: usage }
