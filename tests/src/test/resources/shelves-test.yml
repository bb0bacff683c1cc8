# Two agents have the same faults, and stop answering after 20 minutes. One is shelved for the first hour.
rule_files: [../../../../monitoring/alerts.yml]
tests:
  - interval: 1m
    input_series:
      - {series: 'vccvd_bfd_failures_total{job="vccvd", instance="shelved"}', values: 0+1x20}
      - {series: 'vccvd_unshelved_bfd_failures_total{job="vccvd", instance="shelved"}', values: 0+0x20}
      - {series: 'vccvd_discards_total{job="vccvd", instance="shelved", reason="unsolicited-vccv"}', values: 0+60x20}
      - {series: 'vccvd_unshelved_unsolicited_reports_total{job="vccvd", instance="shelved"}', values: 0+0x20}
      - {series: 'vccvd_peers{job="vccvd", instance="shelved", protocol="ldp", status="down"}', values: 2x20}
      - {series: 'vccvd_shelved_peers{job="vccvd", instance="shelved", protocol="ldp", status="down"}', values: 2x20}
      - {series: 'vccvd_discards_total{job="vccvd", instance="shelved", reason="socket-overrun"}', values: 0+1x20}
      - {series: 'vccvd_engine_pauses_total{job="vccvd", instance="shelved"}', values: 0+1x20}
      - {series: 'vccvd_snmp_notifications_held_back_total{job="vccvd", instance="shelved"}', values: 0+1x20}
      - {series: 'vccvd_node_shelf_end_time_seconds{job="vccvd", instance="shelved"}', values: 3600x20 stale}
      - {series: 'up{job="vccvd", instance="shelved"}', values: 1x20 0x60}
      - {series: 'vccvd_bfd_failures_total{job="vccvd", instance="plain"}', values: 0+1x20}
      - {series: 'vccvd_unshelved_bfd_failures_total{job="vccvd", instance="plain"}', values: 0+1x20}
      - {series: 'vccvd_discards_total{job="vccvd", instance="plain", reason="unsolicited-vccv"}', values: 0+60x20}
      - {series: 'vccvd_unshelved_unsolicited_reports_total{job="vccvd", instance="plain"}', values: 0+1x20}
      - {series: 'vccvd_peers{job="vccvd", instance="plain", protocol="ldp", status="down"}', values: 2x20}
      - {series: 'vccvd_shelved_peers{job="vccvd", instance="plain", protocol="ldp", status="down"}', values: 1x20}
      - {series: 'vccvd_discards_total{job="vccvd", instance="plain", reason="socket-overrun"}', values: 0+1x20}
      - {series: 'vccvd_engine_pauses_total{job="vccvd", instance="plain"}', values: 0+1x20}
      - {series: 'vccvd_snmp_notifications_held_back_total{job="vccvd", instance="plain"}', values: 0+1x20}
      - {series: 'vccvd_node_shelf_end_time_seconds{job="vccvd", instance="plain"}', values: 0x20 stale}
      - {series: 'up{job="vccvd", instance="plain"}', values: 1x20 0x60}
    promql_expr_test:
      - expr: count by (instance, alertname) (ALERTS)
        eval_time: 18m
        exp_samples:
          - {labels: '{instance="plain", alertname="VccvdBfdFlapping"}', value: 1}
          - {labels: '{instance="plain", alertname="VccvdUnsolicitedVccv"}', value: 1}
          - {labels: '{instance="plain", alertname="VccvdPeersDown"}', value: 1}
          - {labels: '{instance="plain", alertname="VccvdOverloaded"}', value: 2}
          - {labels: '{instance="plain", alertname="VccvdNotificationsLost"}', value: 1}
      - expr: count by (instance, alertname) (ALERTS)
        eval_time: 55m
        exp_samples:
          - {labels: '{instance="plain", alertname="VccvdUnreachable"}', value: 1}
      - expr: count by (instance, alertname) (ALERTS)
        eval_time: 65m
        exp_samples:
          - {labels: '{instance="plain", alertname="VccvdUnreachable"}', value: 1}
          - {labels: '{instance="shelved", alertname="VccvdUnreachable"}', value: 1}
  # Two agents are overloaded under a shelf that is ended after 10 minutes. Only one stays so.
  - interval: 1m
    input_series:
      - {series: 'vccvd_engine_pauses_total{job="vccvd", instance="over"}', values: 0+5x8 40x12}
      - {series: 'vccvd_discards_total{job="vccvd", instance="over", reason="socket-overrun"}', values: 0+5x8 40x12}
      - {series: 'vccvd_node_shelf_end_time_seconds{job="vccvd", instance="over"}', values: 3600x10 0x10}
      - {series: 'vccvd_engine_pauses_total{job="vccvd", instance="lasting"}', values: 0+5x20}
      - {series: 'vccvd_discards_total{job="vccvd", instance="lasting", reason="socket-overrun"}', values: 0+5x20}
      - {series: 'vccvd_node_shelf_end_time_seconds{job="vccvd", instance="lasting"}', values: 3600x10 0x10}
    promql_expr_test:
      - expr: count by (instance, alertname) (count_over_time(ALERTS[20m]))
        eval_time: 20m
        exp_samples:
          - {labels: '{instance="lasting", alertname="VccvdOverloaded"}', value: 2}
      - expr: count(ALERTS)
        eval_time: 11m
        exp_samples:
          - {labels: '{}', value: 2}
