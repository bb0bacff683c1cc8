# Alert rules for Prometheus. They expect the agents in a job named vccvd.
groups:
  - name: vccvd
    rules:
      - alert: VccvdUnreachable
        expr: up{job="vccvd"} == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer, so nothing is known of its pseudowires"
      - alert: VccvdPseudowiresDown
        # What an operator has shut down, at either end, is no fault.
        expr: vccvd_pseudowires_down{reason!~"admin-down|bfd-admin-down|remote-admin-down"} > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value }} pseudowires of {{ $labels.instance }} are down: {{ $labels.reason }}"
          description: "'vccvd show alarms' names them, and 'vccvd show pseudowires NAME' says what to check."
      - alert: VccvdLspsDown
        expr: vccvd_alarms{type="lsp-down", severity="major"} > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value }} LSPs of {{ $labels.instance }} are down"
      - alert: VccvdRouteVerificationFails
        expr: sum without (severity) (vccvd_alarms{type="route-verification-failed"}) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Route verification fails on {{ $value }} LSPs of {{ $labels.instance }}"
      - alert: VccvdPeersDown
        expr: vccvd_peers{status="down"} > 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} {{ $labels.protocol }} sessions of {{ $labels.instance }} are down"
      - alert: VccvdBfdFlapping
        # Failures in three scrapes of the last quarter hour, however many sessions each took.
        expr: changes(vccvd_bfd_failures_total[15m]) >= 3
        labels: {severity: warning}
        annotations:
          summary: "BFD keeps failing on {{ $labels.instance }}"
      - alert: VccvdUnsolicitedVccv
        expr: rate(vccvd_discards_total{reason="unsolicited-vccv"}[5m]) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} receives VCCV that it did not advertise: compare the two ends' types"
      - alert: VccvdOverloaded
        expr: >
          increase(vccvd_engine_pauses_total[10m]) > 5
          or increase(vccvd_discards_total{reason="socket-overrun"}[10m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} is short of CPU time, so its peers may see BFD fail"
      - alert: VccvdNotificationsLost
        expr: >
          increase(vccvd_snmp_notifications_undelivered_total[10m]) > 0
          or increase(vccvd_snmp_notifications_held_back_total[10m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "SNMP notifications of {{ $labels.instance }} were lost: poll its alarms"
