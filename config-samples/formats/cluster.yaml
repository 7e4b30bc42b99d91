name: Zürich
balancing: least-busy
verbose: true

server:
  port: 9000
  timeout: 1m30s
  max-body: 64MiB

slave:
  - address: 10.0.0.1
    port: 1111
  - address: 10.0.0.2
    port: 2222
