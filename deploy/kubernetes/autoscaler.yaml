apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: apufd
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: Deployment
    name: apufd
  minReplicas: 3
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target:
          type: Utilization
          averageUtilization: 80
