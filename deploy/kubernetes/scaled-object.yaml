apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: routeseq
spec:
  scaleTargetRef:
    name: routeseq
  # Never zero: direct requests make no lag, and it takes a worker to create the queue.
  minReplicaCount: 1
  maxReplicaCount: 50
  pollingInterval: 10
  triggers:
    - type: nats-jetstream
      metadata:
        # The broker's monitoring port, as seen from KEDA's namespace.
        natsServerMonitoringEndpoint: nats.default.svc.cluster.local:8222
        account: ROUTESEQ
        stream: ROUTESEQ_JOBS
        consumer: workers
        # Lag counts running jobs as well as waiting ones, so this is the slots of one pod.
        lagThreshold: "2"
