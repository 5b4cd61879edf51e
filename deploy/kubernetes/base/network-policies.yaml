# Whatever these do not allow is refused. Policies add up, so allow a mounted service, a collector or
# a server on another port with one more of your own.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: driftstack-every-pod
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: driftstack }
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: { kubernetes.io/metadata.name: monitoring }
      ports: [{ port: 9100 }]
  egress:
    - ports: [{ port: 53, protocol: UDP }, { port: 53, protocol: TCP }]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: driftstack-public
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/component: gateway }
  policyTypes: [Ingress]
  ingress:
    - ports: [{ port: 8080 }]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: driftstack-peers
spec:
  podSelector: &peers
    matchLabels: { app.kubernetes.io/name: driftstack }
    matchExpressions:
      - { key: app.kubernetes.io/component, operator: NotIn, values: [migrate] }
  policyTypes: [Ingress, Egress]
  ingress:
    - from: [{ podSelector: *peers }]
      ports: &grpc [{ port: 7101 }, { port: 7102 }, { port: 7103 }, { port: 7104 }, { port: 7105 }]
  egress:
    - to: [{ podSelector: *peers }]
      ports: *grpc
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: driftstack-postgres
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: driftstack }
    matchExpressions:
      - { key: app.kubernetes.io/component, operator: NotIn, values: [gateway] }
  policyTypes: [Egress]
  egress:
    - ports: [{ port: 5432 }]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: driftstack-redis
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: driftstack }
    matchExpressions:
      - { key: app.kubernetes.io/component, operator: In, values: [gateway, team] }
  policyTypes: [Egress]
  egress:
    - ports: [{ port: 6379 }, { port: 6380 }]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: driftstack-mail
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/component: team }
  policyTypes: [Egress]
  egress:
    - ports: [{ port: 25 }, { port: 465 }, { port: 587 }]
---
# Identity providers, webhooks, Git hosts and browsers' pages. The services refuse private addresses
# by themselves, and this stands behind that.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: driftstack-internet
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: driftstack }
    matchExpressions:
      - { key: app.kubernetes.io/component, operator: In, values: [team, integration, session] }
  policyTypes: [Egress]
  egress:
    - to:
        - ipBlock:
            cidr: 0.0.0.0/0
            except: [10.0.0.0/8, 100.64.0.0/10, 169.254.0.0/16, 172.16.0.0/12, 192.168.0.0/16]
        - ipBlock: { cidr: "2000::/3" }
