<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.streamsbeam</groupId>
    <artifactId>streams-beam-parent</artifactId>
    <version>1.0.0</version>
  </parent>

  <artifactId>streams-beam-cli</artifactId>
  <description>The streams-beam command</description>

  <dependencies>
    <dependency>
      <groupId>io.streamsbeam</groupId>
      <artifactId>streams-beam-job-store</artifactId>
    </dependency>
    <dependency>
      <groupId>io.streamsbeam</groupId>
      <artifactId>streams-beam-context-local</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>io.streamsbeam</groupId>
      <artifactId>streams-beam-context-sas</artifactId>
      <scope>runtime</scope>
    </dependency>
    <!-- The tool adds the server's jars to its class path only for the instance commands. -->
    <dependency>
      <groupId>io.streamsbeam</groupId>
      <artifactId>streams-beam-instance</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-jdk14</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli-codegen</artifactId>
      <version>${picocli.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
