apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: apufd
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: apufd
