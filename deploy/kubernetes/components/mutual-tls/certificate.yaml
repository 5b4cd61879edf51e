apiVersion: apps/v1
kind: Deployment
metadata:
  name: every
spec:
  template:
    spec:
      containers:
        - name: driftstack
          env:
            - { name: DRIFTSTACK_SERVICE_TLS__CERTIFICATE, value: /run/service-tls/tls.crt }
            - { name: DRIFTSTACK_SERVICE_TLS__KEY, value: /run/service-tls/tls.key }
            - { name: DRIFTSTACK_SERVICE_TLS__AUTHORITY, value: /run/service-tls/ca.crt }
          volumeMounts:
            - { name: service-tls, mountPath: /run/service-tls, readOnly: true }
      volumes:
        - name: service-tls
          # 0440
          secret: { secretName: driftstack-service-tls, defaultMode: 288 }
