apiVersion: apps/v1
kind: Deployment
metadata:
  name: shop
spec:
  selector:
    matchLabels: { app: shop }
  template:
    metadata:
      labels: { app: shop }
    spec:
      containers:
        - name: shop
          image: shop:1.0
          env:
            - name: Mail_Port
              value: "587"
            - name: Catalog__PageSize
              value: fifty
            - name: ConnectionStrings__Shop
              valueFrom:
                secretKeyRef: { name: shop, key: database }
