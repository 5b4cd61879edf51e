# Build on this from an overlay of your own, such as ../example.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

labels:
  - pairs: { app.kubernetes.io/name: driftstack }
    includeSelectors: true

resources:
  - gateway.yaml
  - team.yaml
  - usage.yaml
  - audit.yaml
  - integration.yaml
  - session.yaml
  - migrate.yaml
  - network-policies.yaml

patches:
  - path: every-deployment.yaml
    target: { kind: Deployment }

# A change to either gives it a new name, which rolls the pods.
configMapGenerator:
  - name: driftstack-settings
    files: [driftstack.toml]
  - name: driftstack-environment
    literals: [DRIFTSTACK_CONFIG=/etc/driftstack/driftstack.toml]
