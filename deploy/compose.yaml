name: apufd

services:
  apufd:
    build:
      context: ..
    ports:
      - '127.0.0.1:8080:8080'
    restart: unless-stopped
    cap_drop:
      - ALL
    mem_limit: 2g
    pids_limit: 256
    read_only: true
    security_opt:
      - no-new-privileges:true
    stop_grace_period: 30s
