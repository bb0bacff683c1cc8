# A template for Zabbix 6.0 and later. It discovers pseudowires, and raises a problem for one that is down and not shelved.
# It also discovers alarms of any type, and keeps their traps if Zabbix has a trap receiver.
zabbix_export:
  version: '6.0'
  groups:
    - uuid: fb45a7fb60224e968467bf34246fae18
      name: Templates/Network devices
  templates:
    - uuid: a44a76fc59a64371a8f8df6a1bad809d
      template: vccvd by SNMP
      name: vccvd by SNMP
      groups:
        - name: Templates/Network devices
      items:
        - uuid: 62d8734a4dd4410da3c2838274f7276e
          name: 'Traps: vccvdAlarmRaised and vccvdAlarmCleared'
          type: SNMP_TRAP
          key: 'snmptrap["(vccvdAlarmRaised|vccvdAlarmCleared|32473\.5085\.0\.1[89])"]'
          delay: '0'
          trends: '0'
          value_type: LOG
      discovery_rules:
        - uuid: d92d9d98e34b47d490ec97deed061ab9
          name: Alarms
          type: SNMP_AGENT
          key: vccvdAlarmResource
          snmp_oid: 'discovery[{#RESOURCE},1.3.6.1.4.1.32473.5085.1.6.1.3,{#TEXT},1.3.6.1.4.1.32473.5085.1.6.1.5]'
          delay: 1m
          lifetime: '0'
          item_prototypes:
            - uuid: 3be763f8b77a450ca00c6844bb738b2e
              name: 'Alarm {#SNMPINDEX} of {#RESOURCE}: vccvdAlarmSeverity'
              description: 3 warning, 4 minor, 5 major
              type: SNMP_AGENT
              key: 'vccvdAlarmSeverity[{#SNMPINDEX}]'
              snmp_oid: '1.3.6.1.4.1.32473.5085.1.6.1.4.{#SNMPINDEX}'
              trigger_prototypes:
                - uuid: 952d6daa439940f2b77bc3400cd97b06
                  name: 'Alarm of {#RESOURCE}: {#TEXT}'
                  expression: 'last(/vccvd by SNMP/vccvdAlarmSeverity[{#SNMPINDEX}])>3'
                  priority: AVERAGE
        - uuid: 230c7f1948ef43aeaadc3eec0cfc90ae
          name: Pseudowires
          type: SNMP_AGENT
          key: pwName
          snmp_oid: 'discovery[{#NAME},1.3.6.1.2.1.10.246.1.2.1.32]'
          delay: 10m
          item_prototypes:
            - uuid: 918babd51e684422967b0b05a98a5dac
              name: 'Pseudowire {#NAME}: pwOperStatus'
              description: 1 up, 2 down, 6 lower layer down
              type: SNMP_AGENT
              key: 'pwOperStatus[{#SNMPINDEX}]'
              snmp_oid: '1.3.6.1.2.1.10.246.1.2.1.38.{#SNMPINDEX}'
              trigger_prototypes:
                - uuid: 7097d9dd400f4853b0da4d04fb8f4c12
                  name: 'Pseudowire {#NAME} is down'
                  expression: 'last(/vccvd by SNMP/pwOperStatus[{#SNMPINDEX}])<>1 and last(/vccvd by SNMP/pwAdminStatus[{#SNMPINDEX}])=1 and last(/vccvd by SNMP/vccvdPwShelved[{#SNMPINDEX}])<>1'
                  priority: HIGH
            - uuid: 6f0c1d52a7b84e19b3d2c85e47a90f36
              name: 'Pseudowire {#NAME}: vccvdPwShelved'
              description: 1 shelved, 2 not
              type: SNMP_AGENT
              key: 'vccvdPwShelved[{#SNMPINDEX}]'
              snmp_oid: '1.3.6.1.4.1.32473.5085.1.22.1.1.{#SNMPINDEX}'
            - uuid: 90da30c96f8242368a6d825d5fc6b054
              name: 'Pseudowire {#NAME}: pwAdminStatus'
              description: 1 enabled, 2 disabled
              type: SNMP_AGENT
              key: 'pwAdminStatus[{#SNMPINDEX}]'
              snmp_oid: '1.3.6.1.2.1.10.246.1.2.1.37.{#SNMPINDEX}'
            - uuid: fc50a737f5cf47bfae21a2e424336c53
              name: 'Pseudowire {#NAME}: pwUpTime'
              description: Hundredths of a second since it came up
              type: SNMP_AGENT
              key: 'pwUpTime[{#SNMPINDEX}]'
              snmp_oid: '1.3.6.1.2.1.10.246.1.2.1.35.{#SNMPINDEX}'
            - uuid: 3e72d547afd94c72991c91c05b535818
              name: 'Pseudowire {#NAME}: pwID'
              description: The PW ID
              type: SNMP_AGENT
              key: 'pwID[{#SNMPINDEX}]'
              snmp_oid: '1.3.6.1.2.1.10.246.1.2.1.12.{#SNMPINDEX}'
            - uuid: e84830840b9b4fe1a70320708fa4f3da
              name: 'Pseudowire {#NAME}: vccvdDownReason'
              description: Why it is down; see VccvdDownReasonTC
              type: SNMP_AGENT
              key: 'vccvdDownReason[{#SNMPINDEX}]'
              snmp_oid: '1.3.6.1.4.1.32473.5085.1.3.1.1.{#SNMPINDEX}'
            - uuid: eedc2306b55a4758b3ee6bc04f270e59
              name: 'Pseudowire {#NAME}: vccvdBfdFailures'
              description: Failures of its BFD session
              type: SNMP_AGENT
              key: 'vccvdBfdFailures[{#SNMPINDEX}]'
              snmp_oid: '1.3.6.1.4.1.32473.5085.1.3.1.5.{#SNMPINDEX}'
              value_type: FLOAT
              preprocessing:
                - type: CHANGE_PER_SECOND
                  parameters: ['']
            - uuid: 0b1dc81c0876491685bfabc9f78477ac
              name: 'Pseudowire {#NAME}: vccvdVccvIn'
              description: VCCV packets accepted
              type: SNMP_AGENT
              key: 'vccvdVccvIn[{#SNMPINDEX}]'
              snmp_oid: '1.3.6.1.4.1.32473.5085.1.2.1.1.{#SNMPINDEX}'
              value_type: FLOAT
              preprocessing:
                - type: CHANGE_PER_SECOND
                  parameters: ['']
            - uuid: 7ab36d8cacc748ee9a77aa88813faec1
              name: 'Pseudowire {#NAME}: vccvdVccvOut'
              description: VCCV packets sent
              type: SNMP_AGENT
              key: 'vccvdVccvOut[{#SNMPINDEX}]'
              snmp_oid: '1.3.6.1.4.1.32473.5085.1.2.1.2.{#SNMPINDEX}'
              value_type: FLOAT
              preprocessing:
                - type: CHANGE_PER_SECOND
                  parameters: ['']
            - uuid: e7631ebfe9a94533a885f14a2f5cc4ba
              name: 'Pseudowire {#NAME}: vccvdUnsolicitedVccvDiscards'
              description: VCCV packets of a type that was not advertised
              type: SNMP_AGENT
              key: 'vccvdUnsolicitedVccvDiscards[{#SNMPINDEX}]'
              snmp_oid: '1.3.6.1.4.1.32473.5085.1.2.1.3.{#SNMPINDEX}'
              value_type: FLOAT
              preprocessing:
                - type: CHANGE_PER_SECOND
                  parameters: ['']
        - uuid: c2e2f23c4965463aa00d0006087850f3
          name: Interfaces
          type: SNMP_AGENT
          key: ifName
          snmp_oid: 'discovery[{#NAME},1.3.6.1.2.1.31.1.1.1.1]'
          delay: 10m
          item_prototypes:
            - uuid: bb2bde2f966243e3a1a64a2130111c04
              name: 'Interface {#NAME}: ifHCInOctets'
              description: Bytes in
              type: SNMP_AGENT
              key: 'ifHCInOctets[{#SNMPINDEX}]'
              snmp_oid: '1.3.6.1.2.1.31.1.1.1.6.{#SNMPINDEX}'
              value_type: FLOAT
              preprocessing:
                - type: CHANGE_PER_SECOND
                  parameters: ['']
            - uuid: b48db4f0b5cc476890ad99ebac05aa63
              name: 'Interface {#NAME}: ifHCOutOctets'
              description: Bytes out
              type: SNMP_AGENT
              key: 'ifHCOutOctets[{#SNMPINDEX}]'
              snmp_oid: '1.3.6.1.2.1.31.1.1.1.10.{#SNMPINDEX}'
              value_type: FLOAT
              preprocessing:
                - type: CHANGE_PER_SECOND
                  parameters: ['']
            - uuid: bdca39907147451086a8cfeb40d2d53a
              name: 'Interface {#NAME}: ifInErrors'
              description: Frames dropped on their way in
              type: SNMP_AGENT
              key: 'ifInErrors[{#SNMPINDEX}]'
              snmp_oid: '1.3.6.1.2.1.2.2.1.14.{#SNMPINDEX}'
              value_type: FLOAT
              preprocessing:
                - type: CHANGE_PER_SECOND
                  parameters: ['']
            - uuid: 98486552ac7b41eaa67ea501d11cd19a
              name: 'Interface {#NAME}: ifOutErrors'
              description: Frames dropped on their way out
              type: SNMP_AGENT
              key: 'ifOutErrors[{#SNMPINDEX}]'
              snmp_oid: '1.3.6.1.2.1.2.2.1.20.{#SNMPINDEX}'
              value_type: FLOAT
              preprocessing:
                - type: CHANGE_PER_SECOND
                  parameters: ['']
            - uuid: 4b2cf366f1af44f78d3418264276b55b
              name: 'Interface {#NAME}: ifOperStatus'
              description: 1 up, 2 down
              type: SNMP_AGENT
              key: 'ifOperStatus[{#SNMPINDEX}]'
              snmp_oid: '1.3.6.1.2.1.2.2.1.8.{#SNMPINDEX}'
