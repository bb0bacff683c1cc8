<?xml version="1.0" encoding="UTF-8"?>
<!-- One end of a pseudowire with flow labels, whose customer has two VLAN tags on eth1. See docs/flows.md. -->
<config xmlns="urn:ietf:params:xml:ns:netconf:base:1.0">
  <ldp xmlns="urn:vccvd:ldp">
    <lsr-id>192.0.2.2</lsr-id>
  </ldp>
  <tunnels xmlns="urn:vccvd:pseudowire">
    <tunnel>
      <name>t</name>
      <local-address>192.0.2.2</local-address>
      <remote-address>192.0.2.1</remote-address>
      <mpls-udp/>
    </tunnel>
  </tunnels>
  <pseudowires xmlns="urn:vccvd:pseudowire">
    <pseudowire>
      <name>blue</name>
      <tunnel>t</tunnel>
      <pw-id>100</pw-id>
      <ldp/>
      <attachment-circuit>
        <interface>eth1</interface>
        <outer-vlan-id>200</outer-vlan-id>
        <vlan-id>20</vlan-id>
      </attachment-circuit>
      <flow-label>
        <transmit>true</transmit>
        <receive>true</receive>
      </flow-label>
      <vccv>
        <cv-types>icmp-ping lsp-ping bfd-ach</cv-types>
      </vccv>
    </pseudowire>
  </pseudowires>
</config>
