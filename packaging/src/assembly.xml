<?xml version="1.0" encoding="UTF-8"?>
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>program</id>
  <includeBaseDirectory>false</includeBaseDirectory>
  <fileSets>
    <fileSet>
      <directory>src/bin</directory>
      <outputDirectory>bin</outputDirectory>
      <fileMode>0755</fileMode>
    </fileSet>
    <fileSet>
      <directory>..</directory>
      <outputDirectory>share</outputDirectory>
      <includes>
        <include>LICENSE</include>
        <include>examples/**</include>
        <include>mibs/*.txt</include>
        <include>mibs/*.yml</include>
        <include>mibs/*.yaml</include>
        <include>mibs/*.conf</include>
        <include>mibs/opennms-events.xml</include>
        <include>yang/*.yang</include>
      </includes>
    </fileSet>
  </fileSets>
  <dependencySets>
    <!-- Separate jars, so that a library can be told and replaced by its file. -->
    <dependencySet>
      <outputDirectory>lib</outputDirectory>
      <outputFileNameMapping>${artifact.artifactId}.jar</outputFileNameMapping>
      <useProjectArtifact>false</useProjectArtifact>
      <scope>runtime</scope>
    </dependencySet>
  </dependencySets>
</assembly>
