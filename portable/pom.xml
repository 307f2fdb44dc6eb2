<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.streamsbeam</groupId>
    <artifactId>streams-beam-parent</artifactId>
    <version>1.0.0</version>
  </parent>
  <artifactId>streams-beam-portable</artifactId>
  <description>Runs the pipelines of Beam's other languages on the engine</description>

  <dependencies>
    <dependency>
      <groupId>io.streamsbeam</groupId>
      <artifactId>streams-beam-engine</artifactId>
    </dependency>
    <dependency>
      <groupId>io.streamsbeam</groupId>
      <artifactId>streams-beam-harness</artifactId>
    </dependency>
    <dependency>
      <groupId>io.streamsbeam</groupId>
      <artifactId>streams-beam-job-store</artifactId>
    </dependency>
    <!-- Its other libraries serve only its own main. -->
    <dependency>
      <groupId>org.apache.beam</groupId>
      <artifactId>beam-sdks-java-expansion-service</artifactId>
      <version>${beam.version}</version>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>

  <build>
    <resources>
      <resource>
        <directory>src/main/resources</directory>
      </resource>
      <!-- Python imports the package from this jar, so a bundle needs no pip install. -->
      <resource>
        <directory>../python/src</directory>
        <includes>
          <include>streams_beam/*.py</include>
        </includes>
      </resource>
    </resources>
  </build>
</project>
