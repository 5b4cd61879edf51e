apiVersion: apps/v1
kind: Deployment
metadata:
  name: driftstack-team
  labels: { app.kubernetes.io/component: team }
spec:
  selector:
    matchLabels: { app.kubernetes.io/component: team }
  template:
    metadata:
      labels: { app.kubernetes.io/component: team }
    spec:
      containers:
        - name: driftstack
          image: driftstack
          args: [driftstack-team]
          ports:
            - { name: grpc, containerPort: 7101 }
          env:
            - name: DRIFTSTACK_DATABASE__URL
              valueFrom:
                secretKeyRef: { name: driftstack, key: database-url }
            - name: DRIFTSTACK_SECRETS__SEALING_KEYS
              valueFrom:
                secretKeyRef: { name: driftstack, key: sealing-key }
            - name: DRIFTSTACK_REDIS__URL
              valueFrom:
                secretKeyRef: { name: driftstack, key: redis-url }
            - name: DRIFTSTACK_MAIL__SMTP_URL
              valueFrom:
                secretKeyRef: { name: driftstack, key: smtp-url }
          resources:
            requests: { cpu: 500m, memory: 256Mi }
            limits: { memory: 512Mi }
---
apiVersion: v1
kind: Service
metadata:
  name: driftstack-team
spec:
  selector: { app.kubernetes.io/component: team }
  # Headless: the name resolves to every ready replica, and callers share their calls among them.
  clusterIP: None
  ports:
    - { name: grpc, port: 7101, targetPort: grpc }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: driftstack-team
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: driftstack-team }
  minReplicas: 2
  maxReplicas: 6
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 70 }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: driftstack-team
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: { app.kubernetes.io/component: team }
