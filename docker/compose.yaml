# A frontend with Specimen as its backend. Copy this file into the frontend's project, beside an `api/` folder
# that holds `openapi.yaml`, and build the image first: `docker build -t specimen <the Specimen checkout>`.
services:
  api:
    image: specimen
    command: mock /specs/openapi.yaml --stateful
    volumes:
      # The folder rather than the file, so that an editor's save is seen and `$ref`s resolve.
      - ./api:/specs:ro
    ports:
      - 127.0.0.1:4010:4010

  web:
    image: node:24-slim
    working_dir: /app
    command: sh -c "npm install && npm run dev -- --host 0.0.0.0"
    environment:
      # The browser makes the requests, so this is the address as the browser sees it.
      VITE_API_URL: http://localhost:4010
    volumes:
      - .:/app
    ports:
      - 127.0.0.1:5173:5173
    depends_on:
      api:
        condition: service_healthy
