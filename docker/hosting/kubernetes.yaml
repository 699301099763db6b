# Two replicas on a PostgreSQL that you provide. Push the image to your registry and name it below, then:
#
#   kubectl create secret generic specimen \
#     --from-literal=SPECIMEN_ADMIN_TOKEN=$(openssl rand -hex 32) \
#     --from-literal=SPECIMEN_DATABASE_URL=postgres://user:password@host/specimen
#   kubectl apply -f docker/hosting/kubernetes.yaml
apiVersion: apps/v1
kind: Deployment
metadata:
  name: specimen
spec:
  replicas: 2
  selector:
    matchLabels: { app: specimen }
  template:
    metadata:
      labels: { app: specimen }
    spec:
      automountServiceAccountToken: false
      # These would set SPECIMEN_PORT and others, which are Specimen's own variables.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: specimen
          image: specimen
          imagePullPolicy: IfNotPresent
          args: [serve]
          envFrom:
            - secretRef: { name: specimen }
          env:
            # Four slow runners at this size, the two quick ones and the host fit in the limit below.
            - { name: SPECIMEN_RUNNER_MEMORY, value: 512MB }
          ports:
            - { name: http, containerPort: 4010 }
          # Health stays 200 while the database is down, since loaded mocks still answer.
          startupProbe:
            httpGet: { path: /_specimen/health, port: http }
            periodSeconds: 2
            failureThreshold: 60
          readinessProbe:
            httpGet: { path: /_specimen/health, port: http }
          livenessProbe:
            httpGet: { path: /_specimen/health, port: http }
            timeoutSeconds: 5
          lifecycle:
            # Requests still arrive for a moment after a pod is told to stop.
            preStop:
              exec: { command: [sleep, '5'] }
          resources:
            requests: { cpu: '1', memory: 512Mi }
            limits: { memory: 4Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
---
apiVersion: v1
kind: Service
metadata:
  name: specimen
spec:
  selector: { app: specimen }
  ports:
    - { name: http, port: 80, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: specimen
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app: specimen }
