# Scales the nodes on their own metrics. It needs the Prometheus Operator and KEDA, so add it to kustomization.yaml once you have them,
# and name your Prometheus below.
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: emcluster
spec:
  selector:
    matchLabels: { app: emcluster }
  podMetricsEndpoints:
    - port: http
      interval: 15s
      authorization:
        credentials: { name: emcluster, key: EMCLUSTER_API_KEY }
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: emcluster
spec:
  scaleTargetRef: { name: emcluster }
  # The nodes serve the API, so some always run. The database's connections set the most: see docs/cluster.md.
  minReplicaCount: 2
  maxReplicaCount: 5
  triggers:
    # Every node reports the whole cluster's backlog. A node more for each 200 blocks, about a minute's work for two threads.
    - type: prometheus
      metadata:
        serverAddress: http://prometheus-operated:9090
        query: max(emcluster_backlog_blocks)
        threshold: "200"
    # The nodes that are at work stay, with a fifth of their threads to spare.
    - type: prometheus
      metadata:
        serverAddress: http://prometheus-operated:9090
        query: sum(avg_over_time(emcluster_busy_threads[2m]) / emcluster_threads)
        threshold: "0.8"
