# Prometheus for a fleet of agents, each run with --metrics 0.0.0.0:9885.
rule_files: [alerts.yml]
scrape_configs:
  - job_name: vccvd
    scrape_interval: 15s
    static_configs:
      - targets: ["127.0.0.1:9885"]
