apiVersion: apps/v1
kind: Deployment
metadata:
  name: routeseq
  labels:
    app.kubernetes.io/name: routeseq
spec:
  # No replicas: KEDA sets them.
  selector:
    matchLabels:
      app.kubernetes.io/name: routeseq
  template:
    metadata:
      labels:
        app.kubernetes.io/name: routeseq
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8080"
    spec:
      # A service named routeseq would otherwise fill the environment with ROUTESEQ_* variables.
      enableServiceLinks: false
      automountServiceAccountToken: false
      # ROUTESEQ_GRACE, and time to hand jobs back.
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: worker
          image: routeseq
          env:
            - name: ROUTESEQ_NATS_URL
              value: nats://nats:4222
            - name: ROUTESEQ_NATS_USER
              value: worker
            - name: ROUTESEQ_NATS_PASSWORD
              valueFrom:
                secretKeyRef:
                  name: routeseq
                  key: password
            - name: ROUTESEQ_NATS_INBOX_PREFIX
              value: _INBOX.worker
            - name: ROUTESEQ_REPLICAS
              value: "3"
            - name: ROUTESEQ_SLOTS
              value: "2"
            - name: ROUTESEQ_GRACE
              value: 50s
            - name: ROUTESEQ_HTTP_ADDR
              value: ":8080"
            # Makes the garbage collector work harder before the container's limit is reached.
            - name: GOMEMLIMIT
              value: 1800MiB
          ports:
            - name: http
              containerPort: 8080
          # Each slot may use a core and 512 MiB. Time limits run on the wall clock, so the cores are reserved in full.
          resources:
            requests:
              cpu: "2"
              memory: 2Gi
            limits:
              cpu: "2"
              memory: 2Gi
          livenessProbe:
            httpGet:
              path: /healthz
              port: http
            timeoutSeconds: 5
          readinessProbe:
            httpGet:
              path: /readyz
              port: http
            periodSeconds: 5
            timeoutSeconds: 5
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
