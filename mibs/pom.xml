<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.vccvd</groupId>
    <artifactId>vccvd-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>vccvd-mibs</artifactId>
  <description>VCCVD-MIB, and the object identifiers of every MIB module that the agent serves.</description>

  <dependencies>
    <dependency>
      <groupId>org.snmp4j</groupId>
      <artifactId>snmp4j</artifactId>
      <version>3.13.2</version>
    </dependency>
  </dependencies>
</project>
