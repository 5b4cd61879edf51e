apiVersion: apps/v1
kind: Deployment
metadata:
  name: driftstack-gateway
  labels: { app.kubernetes.io/component: gateway }
spec:
  selector:
    matchLabels: { app.kubernetes.io/component: gateway }
  template:
    metadata:
      labels: { app.kubernetes.io/component: gateway }
    spec:
      containers:
        - name: driftstack
          image: driftstack
          args: [driftstack-gateway]
          ports:
            - { name: http, containerPort: 8080 }
          env:
            - name: DRIFTSTACK_REDIS__URL
              valueFrom:
                secretKeyRef: { name: driftstack, key: redis-url }
          resources:
            requests: { cpu: 500m, memory: 128Mi }
            limits: { memory: 512Mi }
---
apiVersion: v1
kind: Service
metadata:
  name: driftstack-gateway
spec:
  selector: { app.kubernetes.io/component: gateway }
  ports:
    - { name: http, port: 80, targetPort: http }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: driftstack-gateway
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: driftstack-gateway }
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 70 }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: driftstack-gateway
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: { app.kubernetes.io/component: gateway }
