# One PostgreSQL server, to start with. For a managed one, leave this file out and change EMCLUSTER_DATABASE in nodes.yaml.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: emcluster-postgres
spec:
  serviceName: emcluster-postgres
  selector:
    matchLabels: { app: emcluster-postgres }
  template:
    metadata:
      labels: { app: emcluster-postgres }
    spec:
      automountServiceAccountToken: false
      securityContext: { runAsNonRoot: true, runAsUser: 999, fsGroup: 999, fsGroupChangePolicy: OnRootMismatch }
      containers:
        - name: postgres
          image: postgres:17
          ports:
            - { name: postgres, containerPort: 5432 }
          env:
            - { name: POSTGRES_USER, value: emcluster }
            - { name: PGDATA, value: /var/lib/postgresql/data/emcluster }
            - name: POSTGRES_PASSWORD
              valueFrom:
                secretKeyRef: { name: emcluster, key: POSTGRES_PASSWORD }
          readinessProbe:
            exec: { command: [pg_isready, -h, 127.0.0.1, -U, emcluster] }
            periodSeconds: 5
          volumeMounts:
            - { name: data, mountPath: /var/lib/postgresql/data }
  volumeClaimTemplates:
    - metadata: { name: data }
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 50Gi }
---
apiVersion: v1
kind: Service
metadata:
  name: emcluster-postgres
spec:
  selector: { app: emcluster-postgres }
  ports:
    - { name: postgres, port: 5432, targetPort: postgres }
