<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.streamsbeam</groupId>
    <artifactId>streams-beam-parent</artifactId>
    <version>1.0.0</version>
  </parent>

  <artifactId>streams-beam-context-bundle</artifactId>
  <description>Writes the bundle, the job configuration overlay and the SPL build archive</description>

  <dependencies>
    <dependency>
      <groupId>io.streamsbeam</groupId>
      <artifactId>streams-beam-translator-lib</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <executions>
          <!-- The operator runs in the Java 8 of IBM Streams. The declarations of IBM's API are
               read by the compiler and not compiled, so they are in no jar. -->
          <execution>
            <id>operator</id>
            <phase>process-resources</phase>
            <goals>
              <goal>compile</goal>
            </goals>
            <configuration>
              <release>8</release>
              <implicit>none</implicit>
              <compileSourceRoots>
                <root>${project.basedir}/src/operator/java</root>
                <root>${project.basedir}/src/operator-api/java</root>
              </compileSourceRoots>
              <includes>
                <include>io/**/*.java</include>
              </includes>
              <proc>none</proc>
              <compilerArgs>
                <arg>-Xlint:all,-options,-path</arg>
                <arg>-Werror</arg>
              </compilerArgs>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
