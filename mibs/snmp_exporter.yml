# A module for Prometheus's snmp_exporter, in the format of releases up to 0.22. Put in your community.
# For 0.23 and later, indent it under "modules:" and move "version" and "auth" to an entry of "auths:".
vccvd:
  version: 2
  auth:
    community: PUT-YOUR-COMMUNITY-HERE
  max_repetitions: 100
  walk:
    - 1.3.6.1.2.1.10.246.1.2.1.32
    - 1.3.6.1.2.1.31.1.1.1.1
    - 1.3.6.1.2.1.10.246.1.2.1.38
    - 1.3.6.1.2.1.10.246.1.2.1.37
    - 1.3.6.1.2.1.10.246.1.2.1.35
    - 1.3.6.1.2.1.10.246.1.2.1.12
    - 1.3.6.1.4.1.32473.5085.1.3.1.1
    - 1.3.6.1.4.1.32473.5085.1.3.1.5
    - 1.3.6.1.4.1.32473.5085.1.2.1.1
    - 1.3.6.1.4.1.32473.5085.1.2.1.2
    - 1.3.6.1.4.1.32473.5085.1.2.1.3
    - 1.3.6.1.2.1.222.1.2.1.11
    - 1.3.6.1.2.1.222.1.2.1.13
    - 1.3.6.1.2.1.222.1.2.1.29
    - 1.3.6.1.2.1.31.1.1.1.6
    - 1.3.6.1.2.1.31.1.1.1.10
    - 1.3.6.1.2.1.2.2.1.14
    - 1.3.6.1.2.1.2.2.1.20
    - 1.3.6.1.2.1.2.2.1.8
    - 1.3.6.1.4.1.32473.5085.1.6.1.2
    - 1.3.6.1.4.1.32473.5085.1.6.1.3
    - 1.3.6.1.4.1.32473.5085.1.6.1.4
  metrics:
    - name: pwOperStatus
      oid: 1.3.6.1.2.1.10.246.1.2.1.38
      type: gauge
      help: 1 up, 2 down, 6 lower layer down
      indexes: &pwIndex
        - {labelname: pwIndex, type: gauge}
      lookups: &pwName
        - {labels: [pwIndex], labelname: pwName, oid: 1.3.6.1.2.1.10.246.1.2.1.32, type: DisplayString}
    - name: pwAdminStatus
      oid: 1.3.6.1.2.1.10.246.1.2.1.37
      type: gauge
      help: 1 enabled, 2 disabled
      indexes: *pwIndex
      lookups: *pwName
    - name: pwUpTime
      oid: 1.3.6.1.2.1.10.246.1.2.1.35
      type: gauge
      help: Hundredths of a second since it came up
      indexes: *pwIndex
      lookups: *pwName
    - name: pwID
      oid: 1.3.6.1.2.1.10.246.1.2.1.12
      type: gauge
      help: The PW ID
      indexes: *pwIndex
      lookups: *pwName
    - name: vccvdDownReason
      oid: 1.3.6.1.4.1.32473.5085.1.3.1.1
      type: gauge
      help: Why it is down; see VccvdDownReasonTC
      indexes: *pwIndex
      lookups: *pwName
    - name: vccvdBfdFailures
      oid: 1.3.6.1.4.1.32473.5085.1.3.1.5
      type: counter
      help: Failures of its BFD session
      indexes: *pwIndex
      lookups: *pwName
    - name: vccvdVccvIn
      oid: 1.3.6.1.4.1.32473.5085.1.2.1.1
      type: counter
      help: VCCV packets accepted
      indexes: *pwIndex
      lookups: *pwName
    - name: vccvdVccvOut
      oid: 1.3.6.1.4.1.32473.5085.1.2.1.2
      type: counter
      help: VCCV packets sent
      indexes: *pwIndex
      lookups: *pwName
    - name: vccvdUnsolicitedVccvDiscards
      oid: 1.3.6.1.4.1.32473.5085.1.2.1.3
      type: counter
      help: VCCV packets of a type that was not advertised
      indexes: *pwIndex
      lookups: *pwName
    - name: bfdSessState
      oid: 1.3.6.1.2.1.222.1.2.1.11
      type: gauge
      help: 1 admin down, 2 down, 3 init, 4 up
      indexes: *pwIndex
      lookups: *pwName
    - name: bfdSessDiag
      oid: 1.3.6.1.2.1.222.1.2.1.13
      type: gauge
      help: The diagnostic of the last fall from up
      indexes: *pwIndex
      lookups: *pwName
    - name: bfdSessNegotiatedInterval
      oid: 1.3.6.1.2.1.222.1.2.1.29
      type: gauge
      help: The transmit interval in microseconds
      indexes: *pwIndex
      lookups: *pwName
    - name: ifHCInOctets
      oid: 1.3.6.1.2.1.31.1.1.1.6
      type: counter
      help: Bytes in
      indexes: &ifIndex
        - {labelname: ifIndex, type: gauge}
      lookups: &ifName
        - {labels: [ifIndex], labelname: ifName, oid: 1.3.6.1.2.1.31.1.1.1.1, type: DisplayString}
    - name: ifHCOutOctets
      oid: 1.3.6.1.2.1.31.1.1.1.10
      type: counter
      help: Bytes out
      indexes: *ifIndex
      lookups: *ifName
    - name: ifInErrors
      oid: 1.3.6.1.2.1.2.2.1.14
      type: counter
      help: Frames dropped on their way in
      indexes: *ifIndex
      lookups: *ifName
    - name: ifOutErrors
      oid: 1.3.6.1.2.1.2.2.1.20
      type: counter
      help: Frames dropped on their way out
      indexes: *ifIndex
      lookups: *ifName
    - name: ifOperStatus
      oid: 1.3.6.1.2.1.2.2.1.8
      type: gauge
      help: 1 up, 2 down
      indexes: *ifIndex
      lookups: *ifName
    - name: vccvdAlarmSeverity
      oid: 1.3.6.1.4.1.32473.5085.1.6.1.4
      type: gauge
      help: An alarm that holds now; 3 warning, 4 minor, 5 major
      indexes:
        - {labelname: vccvdAlarmIndex, type: gauge}
      lookups:
        - {labels: [vccvdAlarmIndex], labelname: vccvdAlarmResource, oid: 1.3.6.1.4.1.32473.5085.1.6.1.3, type: DisplayString}
        - {labels: [vccvdAlarmIndex], labelname: vccvdAlarmType, oid: 1.3.6.1.4.1.32473.5085.1.6.1.2, type: gauge}
