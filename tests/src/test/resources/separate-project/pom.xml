<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <groupId>org.example</groupId>
  <artifactId>separate-project</artifactId>
  <version>1</version>

  <properties>
    <maven.compiler.release>17</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <streams-beam.version>1.0.0</streams-beam.version>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.streamsbeam</groupId>
      <artifactId>streams-beam-sdk</artifactId>
      <version>${streams-beam.version}</version>
    </dependency>
    <dependency>
      <groupId>io.streamsbeam</groupId>
      <artifactId>streams-beam-context-local</artifactId>
      <version>${streams-beam.version}</version>
      <scope>test</scope>
    </dependency>
    <!-- TestPipeline is a JUnit 4 rule. -->
    <dependency>
      <groupId>org.junit.vintage</groupId>
      <artifactId>junit-vintage-engine</artifactId>
      <version>5.14.5</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-resources-plugin</artifactId>
        <version>3.5.0</version>
      </plugin>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.16.0</version>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <version>3.6.1</version>
        <configuration>
          <systemPropertyVariables>
            <beamTestPipelineOptions>["--runner=TestStreamsRunner"]</beamTestPipelineOptions>
          </systemPropertyVariables>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
