rule_files: [../../../../monitoring/alerts.yml]
tests:
  - interval: 1m
    input_series:
      - {series: 'vccvd_pseudowires_down{instance="pe1", reason="receive-defect"}', values: 0 2 2 2 0}
      - {series: 'vccvd_pseudowires_down{instance="pe1", reason="admin-down"}', values: 5 5 5 5 5}
      - {series: 'vccvd_bfd_failures_total{instance="pe1"}', values: 0 10000 10000 10000 10000}
      - {series: 'vccvd_bfd_failures_total{instance="pe2"}', values: 0 1 2 3 3}
    alert_rule_test:
      - eval_time: 3m
        alertname: VccvdPseudowiresDown
        exp_alerts:
          - exp_labels: {instance: pe1, reason: receive-defect, severity: critical}
            exp_annotations:
              summary: "2 pseudowires of pe1 are down: receive-defect"
              description: "'vccvd show alarms' names them, and 'vccvd show pseudowires NAME' says what to check."
      - {eval_time: 4m, alertname: VccvdPseudowiresDown}
      - eval_time: 4m
        alertname: VccvdBfdFlapping
        exp_alerts:
          - exp_labels: {instance: pe2, severity: warning}
            exp_annotations: {summary: BFD keeps failing on pe2}
  - interval: 1m
    input_series:
      - {series: 'vccvd_pseudowires_down{instance="pe1", reason="receive-defect"}', values: 0 1 1 2 2}
      - {series: 'vccvd_group_members_down{instance="pe1", reason="receive-defect"}', values: _ 1 1 2 2}
      - {series: 'vccvd_alarms{instance="pe1", type="protection-lost", severity="minor"}', values: 0 1 1 0 0}
      - {series: 'vccvd_alarms{instance="pe1", type="group-down", severity="major"}', values: 0 0 0 1 1}
      - {series: 'vccvd_alarms{instance="pe1", type="group-mismatch", severity="major"}', values: 0 1 1 0 0}
    alert_rule_test:
      - eval_time: 1m
        alertname: VccvdGroupsMismatched
        exp_alerts:
          - exp_labels: {instance: pe1, type: group-mismatch, severity: critical}
            exp_annotations:
              summary: 1 redundancy groups of pe1 use another member than their peer
              description: "'vccvd show alarms' names them."
      - {eval_time: 2m, alertname: VccvdPseudowiresDown}
      - {eval_time: 2m, alertname: VccvdGroupsDown}
      - {eval_time: 2m, alertname: VccvdOtherAlarms}
      - eval_time: 2m
        alertname: VccvdProtectionLost
        exp_alerts:
          - exp_labels: {instance: pe1, type: protection-lost, severity: warning}
            exp_annotations:
              summary: 1 redundancy groups of pe1 have no member to switch over to
              description: "'vccvd show groups' names them."
      - eval_time: 4m
        alertname: VccvdGroupsDown
        exp_alerts:
          - exp_labels: {instance: pe1, type: group-down, severity: critical}
            exp_annotations:
              summary: 1 redundancy groups of pe1 have no member that works
              description: "'vccvd show groups' names them."
