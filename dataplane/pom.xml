<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.vccvd</groupId>
    <artifactId>vccvd-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>vccvd-dataplane</artifactId>
  <description>Codecs, state machines and the packet engine. Usable alone as a library.</description>

  <dependencies>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-buffer</artifactId>
    </dependency>
    <dependency>
      <groupId>com.code-intelligence</groupId>
      <artifactId>jazzer-junit</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <!-- The agent's fuzz tests use the same harness. The jar must exist even where no test is compiled. -->
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>test-jar</goal>
            </goals>
            <configuration>
              <skip>false</skip>
              <skipIfEmpty>false</skipIfEmpty>
              <includes>
                <include>**/fuzz/**</include>
              </includes>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- Mutation testing, for tests/mutate. -->
    <profile>
      <id>mutate</id>
      <build>
        <plugins>
          <plugin>
            <groupId>org.pitest</groupId>
            <artifactId>pitest-maven</artifactId>
            <version>1.30.2</version>
            <dependencies>
              <dependency>
                <groupId>org.pitest</groupId>
                <artifactId>pitest-junit5-plugin</artifactId>
                <version>1.2.3</version>
              </dependency>
            </dependencies>
            <configuration>
              <targetTests>
                <param>io.vccvd.dataplane.*</param>
              </targetTests>
              <!-- These are slow or use sockets. Fuzzers would also hide which rules have no test of their own. -->
              <excludedTestClasses>
                <param>*FuzzTest</param>
                <param>*.ArchitectureTest</param>
                <param>io.vccvd.dataplane.engine.*</param>
                <param>io.vccvd.dataplane.host.*</param>
                <param>io.vccvd.dataplane.port.*</param>
              </excludedTestClasses>
              <!-- jqwik's properties take seconds for each mutant that they do not kill. -->
              <classpathDependencyExcludes>
                <exclude>net.jqwik:jqwik-engine</exclude>
              </classpathDependencyExcludes>
              <excludedMethods>
                <param>toString</param>
              </excludedMethods>
              <jvmArgs>
                <arg>${test.jvm.options}</arg>
                <arg>-Xmx1g</arg>
                <arg>-XX:+UseSerialGC</arg>
                <arg>-XX:TieredStopAtLevel=1</arg>
              </jvmArgs>
              <outputFormats>
                <format>HTML</format>
                <format>CSV</format>
              </outputFormats>
            </configuration>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
