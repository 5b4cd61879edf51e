# Gives each service only the URL of its own database, from the Secret's key <service>-database-url.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component

patches:
  - path: urls.yaml
