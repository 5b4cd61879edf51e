apiVersion: apps/v1
kind: Deployment
metadata:
  name: driftstack-integration
  labels: { app.kubernetes.io/component: integration }
spec:
  selector:
    matchLabels: { app.kubernetes.io/component: integration }
  template:
    metadata:
      labels: { app.kubernetes.io/component: integration }
    spec:
      containers:
        - name: driftstack
          image: driftstack
          args: [driftstack-integration]
          ports:
            - { name: grpc, containerPort: 7104 }
          env:
            - name: DRIFTSTACK_DATABASE__URL
              valueFrom:
                secretKeyRef: { name: driftstack, key: database-url }
            - name: DRIFTSTACK_SECRETS__SEALING_KEYS
              valueFrom:
                secretKeyRef: { name: driftstack, key: sealing-key }
          resources:
            requests: { cpu: 250m, memory: 256Mi }
            limits: { memory: 2Gi }
---
apiVersion: v1
kind: Service
metadata:
  name: driftstack-integration
spec:
  selector: { app.kubernetes.io/component: integration }
  # Headless: the name resolves to every ready replica, and callers share their calls among them.
  clusterIP: None
  ports:
    - { name: grpc, port: 7104, targetPort: grpc }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: driftstack-integration
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: driftstack-integration }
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
  name: driftstack-integration
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: { app.kubernetes.io/component: integration }
