<?xml version="1.0" encoding="UTF-8"?>
<!-- The other end of pe1.json. -->
<config xmlns="urn:ietf:params:xml:ns:netconf:base:1.0">
  <system xmlns="urn:vccvd:system">
    <hostname>pe2</hostname>
    <user>
      <name>admin</name>
      <password>$0$change-me</password>
      <role>admin</role>
    </user>
    <snmp>
      <user>
        <name>nms</name>
        <auth-password>change-me-too</auth-password>
        <priv-password>and-change-me</priv-password>
      </user>
    </snmp>
  </system>
  <tunnels xmlns="urn:vccvd:pseudowire">
    <tunnel>
      <name>to-pe1</name>
      <local-address>127.0.0.2</local-address>
      <remote-address>127.0.0.1</remote-address>
      <mpls-udp/>
    </tunnel>
  </tunnels>
  <pseudowires xmlns="urn:vccvd:pseudowire">
    <pseudowire>
      <name>blue</name>
      <tunnel>to-pe1</tunnel>
      <pw-id>100</pw-id>
      <static-mpls>
        <in-label>1002</in-label>
        <out-label>1001</out-label>
      </static-mpls>
      <vccv>
        <cv-types>lsp-ping bfd-ach</cv-types>
        <bfd>
          <desired-min-tx-interval>100000</desired-min-tx-interval>
          <required-min-rx-interval>100000</required-min-rx-interval>
        </bfd>
      </vccv>
    </pseudowire>
  </pseudowires>
</config>
