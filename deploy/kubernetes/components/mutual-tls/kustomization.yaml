# Mutual TLS between the pods. The Secret driftstack-service-tls holds tls.crt, tls.key and ca.crt, as
# cert-manager writes them. The certificate names `driftstack`, and is for servers and clients.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component

patches:
  - path: certificate.yaml
    target: { kind: Deployment, labelSelector: app.kubernetes.io/name=driftstack }
