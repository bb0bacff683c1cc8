# Alert rules for Prometheus. They expect the agents in a job named vccvd.
# What 'vccvd shelve' covers fires none of them: vccvd_alarms and vccvd_pseudowires_down leave it out, and the other rules do so themselves.
groups:
  - name: vccvd
    rules:
      - alert: VccvdUnreachable
        # The last scrape that succeeded says until when the node is shelved.
        expr: up{job="vccvd"} == 0 unless last_over_time(vccvd_node_shelf_end_time_seconds[1d]) > time()
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer, so nothing is known of its pseudowires"
      - alert: VccvdPseudowiresDown
        # What an operator has shut down, at either end, is no fault. A peer that says so and then falls silent soon has another reason.
        # A member of a redundancy group is no service; the group has rules of its own.
        expr: >
          (vccvd_pseudowires_down{reason!~"admin-down|bfd-admin-down|remote-admin-down|remote-standby"} - vccvd_group_members_down
          or vccvd_pseudowires_down{reason!~"admin-down|bfd-admin-down|remote-admin-down|remote-standby"}) > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value }} pseudowires of {{ $labels.instance }} are down: {{ $labels.reason }}"
          description: "'vccvd show alarms' names them, and 'vccvd show pseudowires NAME' says what to check."
      - alert: VccvdGroupsDown
        expr: vccvd_alarms{type="group-down", severity="major"} > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value }} redundancy groups of {{ $labels.instance }} have no member that works"
          description: "'vccvd show groups' names them."
      - alert: VccvdGroupsMismatched
        # The agent has already waited for longer than a switchover takes.
        expr: sum without (severity) (vccvd_alarms{type="group-mismatch"}) > 0
        labels: {severity: critical}
        annotations:
          summary: "{{ $value }} redundancy groups of {{ $labels.instance }} use another member than their peer"
          description: "'vccvd show alarms' names them."
      - alert: VccvdProtectionLost
        expr: sum without (severity) (vccvd_alarms{type="protection-lost"}) > 0
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} redundancy groups of {{ $labels.instance }} have no member to switch over to"
          description: "'vccvd show groups' names them."
      - alert: VccvdGroupMembersDown
        # A group of three or more can lose a member and stay protected.
        expr: vccvd_alarms{type="pseudowire-down", severity="minor"} > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} members of redundancy groups of {{ $labels.instance }} have failed"
      - alert: VccvdCrossConnected
        # Without a delay: one customer's frames are reaching another.
        expr: sum without (severity) (vccvd_alarms{type="cross-connected"}) > 0
        labels: {severity: critical}
        annotations:
          summary: "{{ $value }} pseudowires of {{ $labels.instance }} are cross-connected"
          description: "'vccvd show alarms' names them. Compare their out-labels or remote session IDs at both ends."
      - alert: VccvdCircuitsDown
        expr: sum without (severity) (vccvd_alarms{type="circuit-down"}) > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value }} pseudowires of {{ $labels.instance }} have their customer's port down"
      - alert: VccvdRemoteCircuitsDown
        expr: sum without (severity) (vccvd_alarms{type="remote-circuit-down"}) > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value }} pseudowires of {{ $labels.instance }} have their customer's port down at the far end"
      - alert: VccvdCoreMtuTooSmall
        expr: sum without (severity) (vccvd_alarms{type="core-mtu-too-small"}) > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value }} pseudowires of {{ $labels.instance }} drop full-size frames"
          description: "'vccvd show alarms' says by how much the core's MTU is too small."
      - alert: VccvdServicesStopped
        # A pseudowire or an LSP that the peer holds down carries no verified service, whoever meant it to.
        expr: >
          (vccvd_alarms{type="pseudowire-down", severity="warning"}
          or vccvd_alarms{type=~"lsp-down|group-down", severity!="major"}) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has {{ $value }} alarms of the type {{ $labels.type }} that the far end causes"
      - alert: VccvdDelayTooHigh
        # The agent has already waited for several results before it raises these two.
        expr: sum without (severity) (vccvd_alarms{type=~"(lsp-)?delay-exceeded"}) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} services of {{ $labels.instance }} have more delay than their threshold"
          description: "'vccvd show measurements' has the figures."
      - alert: VccvdLossTooHigh
        expr: sum without (severity) (vccvd_alarms{type=~"(lsp-)?loss-exceeded"}) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} services of {{ $labels.instance }} lose more than their threshold"
          description: "'vccvd show measurements' has the figures for each direction."
      - alert: VccvdPseudowiresFlapping
        expr: sum without (severity) (vccvd_alarms{type="flapping"}) > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value }} pseudowires of {{ $labels.instance }} keep failing, and are damped"
          description: "'vccvd show alarms' names them."
      - alert: VccvdOtherAlarms
        # Every type that has no rule of its own, those of later releases included.
        expr: >
          sum without (severity) (vccvd_alarms{type!~"pseudowire-down|lsp-down|group-down|group-mismatch|protection-lost|(lsp-)?(delay|loss)-exceeded|cross-connected|circuit-down|remote-circuit-down|core-mtu-too-small|route-verification-failed|flapping"}) > 0
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has {{ $value }} alarms of the type {{ $labels.type }}"
          description: "'vccvd show alarms' says what to do."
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
        expr: (vccvd_peers{status="down"} - vccvd_shelved_peers or vccvd_peers{status="down"}) > 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} {{ $labels.protocol }} sessions of {{ $labels.instance }} are down"
      - alert: VccvdBfdFlapping
        # Failures in three scrapes of the last quarter hour, however many sessions each took.
        expr: changes(vccvd_bfd_failures_total[15m]) >= 3 unless changes(vccvd_unshelved_bfd_failures_total[15m]) < 3
        labels: {severity: warning}
        annotations:
          summary: "BFD keeps failing on {{ $labels.instance }}"
      - alert: VccvdUnsolicitedVccv
        expr: >
          rate(vccvd_discards_total{reason="unsolicited-vccv"}[5m]) > 0
          unless ignoring (reason) rate(vccvd_unshelved_unsolicited_reports_total[5m]) == 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} receives VCCV that it did not advertise: compare the two ends' types"
      - alert: VccvdOverloaded
        # A counter that has not grown since the node's shelf ended tells only of the planned work.
        expr: >
          ((increase(vccvd_engine_pauses_total[10m]) > 5
          unless vccvd_engine_pauses_total
          == last_over_time((vccvd_engine_pauses_total and vccvd_node_shelf_end_time_seconds > 0)[10m:10s]))
          or (increase(vccvd_discards_total{reason="socket-overrun"}[10m]) > 0
          unless vccvd_discards_total
          == last_over_time((vccvd_discards_total{reason="socket-overrun"} and ignoring (reason) vccvd_node_shelf_end_time_seconds > 0)[10m:10s])))
          unless ignoring (reason) last_over_time(vccvd_node_shelf_end_time_seconds[10m]) > time()
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} is short of CPU time, so its peers may see BFD fail"
      - alert: VccvdNotificationsLost
        expr: >
          (increase(vccvd_snmp_notifications_undelivered_total[10m]) > 0
          or increase(vccvd_snmp_notifications_held_back_total[10m]) > 0)
          unless last_over_time(vccvd_node_shelf_end_time_seconds[10m]) > time()
        labels: {severity: warning}
        annotations:
          summary: "SNMP notifications of {{ $labels.instance }} were lost: poll its alarms"
