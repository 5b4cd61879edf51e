# Copy this folder, and make it your own.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

namespace: driftstack

resources:
  - ../base

# components:
#   - ../components/database-per-service
#   - ../components/mutual-tls

# Add `newName` with where you pushed each.
images:
  - { name: driftstack, newTag: 0.1.0 }
  - { name: driftstack-browser, newTag: 0.1.0 }

configMapGenerator:
  - name: driftstack-environment
    behavior: merge
    literals:
      - DRIFTSTACK_SITE__URL=https://api.example.com
      - DRIFTSTACK_MAIL__FROM=Example <no-reply@example.com>
      # Your ingress controller's addresses.
      - DRIFTSTACK_GATEWAY__TRUSTED_PROXIES=10.0.0.0/8
