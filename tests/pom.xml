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

  <properties>
    <!-- How many classes marked @SideBySide run at a time. -->
    <test.forks>4</test.forks>
    <!-- Their agents live for seconds, too briefly for the optimising compiler to repay its CPU time. -->
    <test.agent.options>-XX:TieredStopAtLevel=1</test.agent.options>
  </properties>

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
          <!-- So that a class has much the same neighbours on every machine. -->
          <runOrder>alphabetical</runOrder>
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
              <excludedGroups>side-by-side &amp; !alone</excludedGroups>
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
              <excludedGroups>alone</excludedGroups>
              <forkCount>${test.forks}</forkCount>
              <argLine>-XX:TieredStopAtLevel=1 -XX:+UseSerialGC</argLine>
              <environmentVariables>
                <VCCVD_JAVA_OPTS>${test.agent.options}</VCCVD_JAVA_OPTS>
              </environmentVariables>
              <!-- A class may have tests in both executions. -->
              <reportNameSuffix>side-by-side</reportNameSuffix>
              <summaryFile>${project.build.directory}/failsafe-reports/side-by-side-summary.xml</summaryFile>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
