apiVersion: apps/v1
kind: Deployment
metadata:
  name: driftstack-session
  labels: { app.kubernetes.io/component: session }
spec:
  selector:
    matchLabels: { app.kubernetes.io/component: session }
  template:
    metadata:
      labels: { app.kubernetes.io/component: session }
    spec:
      containers:
        - name: driftstack
          image: driftstack-browser
          args: [driftstack-session]
          ports:
            - { name: grpc, containerPort: 7105 }
          env:
            - name: DRIFTSTACK_DATABASE__URL
              valueFrom:
                secretKeyRef: { name: driftstack, key: database-url }
            - name: DRIFTSTACK_SECRETS__SEALING_KEYS
              valueFrom:
                secretKeyRef: { name: driftstack, key: sealing-key }
            # Where other replicas forward the actions of this one's sessions.
            - name: DRIFTSTACK_SESSIONS__REPLICA_IP
              valueFrom:
                fieldRef: { fieldPath: status.podIP }
          resources:
            requests: { cpu: "2", memory: 4Gi }
            limits: { memory: 4Gi }
          securityContext:
            # Chromium's own sandbox needs user namespaces, which the runtime's filter refuses.
            seccompProfile: { type: Unconfined }
          volumeMounts:
            - { name: shared-memory, mountPath: /dev/shm }
      volumes:
        - name: shared-memory
          emptyDir: { medium: Memory, sizeLimit: 1Gi }
---
apiVersion: v1
kind: Service
metadata:
  name: driftstack-session
spec:
  selector: { app.kubernetes.io/component: session }
  # Headless: the name resolves to every ready replica, and callers share their calls among them.
  clusterIP: None
  ports:
    - { name: grpc, port: 7105, targetPort: grpc }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: driftstack-session
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: driftstack-session }
  minReplicas: 2
  maxReplicas: 6
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 70 }
  # A replica that is removed ends its sessions.
  behavior:
    scaleDown:
      stabilizationWindowSeconds: 3600
      policies:
        - { type: Pods, value: 1, periodSeconds: 600 }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: driftstack-session
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: { app.kubernetes.io/component: session }
