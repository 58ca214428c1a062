apiVersion: v1
kind: Service
metadata:
  name: apufd
spec:
  selector:
    app.kubernetes.io/name: apufd
  ports:
    - { name: http, port: 8080, targetPort: http }
