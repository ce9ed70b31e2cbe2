apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: routeseq
spec:
  maxUnavailable: 25%
  selector:
    matchLabels:
      app.kubernetes.io/name: routeseq
