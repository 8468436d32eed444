# Run deploy/make-secrets.sh once, name your registry's image below, then: kubectl apply -k deploy
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - kubernetes/nodes.yaml
  - kubernetes/postgres.yaml
images:
  - { name: emcluster, newName: emcluster, newTag: 0.1.0 }
secretGenerator:
  - { name: emcluster, envs: [secrets/secrets.env] }
  - { name: emcluster-certificate, files: [secrets/cluster.pem] }
