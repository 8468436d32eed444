# Nodes find each other through the database, so they need no stable names, and can be scaled or evicted at any time.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: emcluster
spec:
  # Leave this out when autoscaling.yaml is applied.
  replicas: 3
  selector:
    matchLabels: { app: emcluster }
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  template:
    metadata:
      labels: { app: emcluster }
    spec:
      # After its preStop hook a node gets SIGTERM, finishes its blocks for up to 20 s, and has left within 40 s.
      terminationGracePeriodSeconds: 60
      automountServiceAccountToken: false
      # Service links would add EMCLUSTER_* variables of their own.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        fsGroup: 1654
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: node
          image: emcluster
          ports:
            - { name: http, containerPort: 8080 }
            - { name: silo, containerPort: 11111 }
          env:
            - name: EMCLUSTER_SILO_ADDRESS
              valueFrom:
                fieldRef: { fieldPath: status.podIP }
            - { name: EMCLUSTER_DATABASE, value: "Host=emcluster-postgres;Database=emcluster;Username=emcluster" }
            - { name: EMCLUSTER_CLUSTER_CERTIFICATE, value: /certificate/cluster.pem }
            - { name: EMCLUSTER_LOG_FORMAT, value: json }
            # With the credentials of the pod's service account, or AWS_* variables:
            # - { name: EMCLUSTER_STORE, value: "s3://BUCKET/PREFIX" }
          # EMCLUSTER_API_KEY, and PGPASSWORD for the database.
          envFrom:
            - secretRef: { name: emcluster }
          # A node starts one compute thread for each core of its limit.
          resources:
            requests: { cpu: "2", memory: 2Gi }
            limits: { cpu: "2", memory: 4Gi }
          # The Service goes on sending requests for a moment after the pod is told to stop.
          lifecycle:
            preStop:
              exec: { command: [sleep, "10"] }
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 5
            timeoutSeconds: 5
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: certificate, mountPath: /certificate, readOnly: true }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - name: certificate
          secret: { secretName: emcluster-certificate }
        - name: tmp
          emptyDir: {}
---
apiVersion: v1
kind: Service
metadata:
  name: emcluster
spec:
  selector: { app: emcluster }
  ports:
    - { name: http, port: 8080, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: emcluster
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app: emcluster }
