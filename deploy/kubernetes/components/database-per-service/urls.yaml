apiVersion: apps/v1
kind: Deployment
metadata:
  name: driftstack-team
spec:
  template:
    spec:
      containers:
        - name: driftstack
          env:
            - { name: DRIFTSTACK_DATABASE__URL, $patch: delete }
            - name: DRIFTSTACK_SERVICES__TEAM__DATABASE_URL
              valueFrom:
                secretKeyRef: { name: driftstack, key: team-database-url }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: driftstack-usage
spec:
  template:
    spec:
      containers:
        - name: driftstack
          env:
            - { name: DRIFTSTACK_DATABASE__URL, $patch: delete }
            - name: DRIFTSTACK_SERVICES__USAGE__DATABASE_URL
              valueFrom:
                secretKeyRef: { name: driftstack, key: usage-database-url }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: driftstack-audit
spec:
  template:
    spec:
      containers:
        - name: driftstack
          env:
            - { name: DRIFTSTACK_DATABASE__URL, $patch: delete }
            - name: DRIFTSTACK_SERVICES__AUDIT__DATABASE_URL
              valueFrom:
                secretKeyRef: { name: driftstack, key: audit-database-url }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: driftstack-integration
spec:
  template:
    spec:
      containers:
        - name: driftstack
          env:
            - { name: DRIFTSTACK_DATABASE__URL, $patch: delete }
            - name: DRIFTSTACK_SERVICES__INTEGRATION__DATABASE_URL
              valueFrom:
                secretKeyRef: { name: driftstack, key: integration-database-url }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: driftstack-session
spec:
  template:
    spec:
      containers:
        - name: driftstack
          env:
            - { name: DRIFTSTACK_DATABASE__URL, $patch: delete }
            - name: DRIFTSTACK_SERVICES__SESSION__DATABASE_URL
              valueFrom:
                secretKeyRef: { name: driftstack, key: session-database-url }
---
apiVersion: batch/v1
kind: Job
metadata:
  name: driftstack-migrate
spec:
  template:
    spec:
      containers:
        - name: driftstack
          env:
            - { name: DRIFTSTACK_DATABASE__URL, $patch: delete }
            - name: DRIFTSTACK_SERVICES__TEAM__DATABASE_URL
              valueFrom:
                secretKeyRef: { name: driftstack, key: team-database-url }
            - name: DRIFTSTACK_SERVICES__USAGE__DATABASE_URL
              valueFrom:
                secretKeyRef: { name: driftstack, key: usage-database-url }
            - name: DRIFTSTACK_SERVICES__AUDIT__DATABASE_URL
              valueFrom:
                secretKeyRef: { name: driftstack, key: audit-database-url }
            - name: DRIFTSTACK_SERVICES__INTEGRATION__DATABASE_URL
              valueFrom:
                secretKeyRef: { name: driftstack, key: integration-database-url }
            - name: DRIFTSTACK_SERVICES__SESSION__DATABASE_URL
              valueFrom:
                secretKeyRef: { name: driftstack, key: session-database-url }
