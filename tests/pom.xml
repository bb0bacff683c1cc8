<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.vccvd</groupId>
    <artifactId>vccvd-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>vccvd-tests</artifactId>
  <description>Black-box tests and benchmarks: the built program, judged by real clients and peers.</description>

  <dependencies>
    <dependency>
      <groupId>io.vccvd</groupId>
      <artifactId>vccvd-packaging</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
      <type>pom</type>
      <!-- It must be built first, but none of its code may be on the class path. -->
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>org.opendaylight.netconf</groupId>
      <artifactId>netconf-client</artifactId>
      <version>10.0.2</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <configuration>
          <systemPropertyVariables>
            <vccvd.root>${project.basedir}/..</vccvd.root>
          </systemPropertyVariables>
          <classesDirectory>${project.build.testOutputDirectory}</classesDirectory>
          <properties>
            <configurationParameters>
              junit.jupiter.execution.timeout.default = 15 m
            </configurationParameters>
          </properties>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>integration-test</goal>
              <goal>verify</goal>
            </goals>
            <configuration>
              <excludedGroups>side-by-side</excludedGroups>
            </configuration>
          </execution>
          <execution>
            <id>side-by-side</id>
            <goals>
              <goal>integration-test</goal>
              <goal>verify</goal>
            </goals>
            <configuration>
              <groups>side-by-side</groups>
              <forkCount>2</forkCount>
              <summaryFile>${project.build.directory}/failsafe-reports/side-by-side-summary.xml</summaryFile>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
