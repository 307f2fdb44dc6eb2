<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.streamsbeam</groupId>
    <artifactId>streams-beam-parent</artifactId>
    <version>1.0.0</version>
  </parent>

  <artifactId>streams-beam-context-distributed</artifactId>
  <description>Streams REST client; sc and streamtool</description>

  <dependencies>
    <dependency>
      <groupId>io.streamsbeam</groupId>
      <artifactId>streams-beam-context-bundle</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-compress</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-jdk14</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <executions>
          <!-- The stand-in servers lie apart, since the tests of context-sas use them too. -->
          <execution>
            <id>default-testCompile</id>
            <configuration>
              <compileSourceRoots>
                <root>${project.basedir}/src/test/java</root>
                <root>${project.basedir}/src/stand-in/java</root>
              </compileSourceRoots>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <!-- The heap in which a bundle of any size must upload. -->
          <argLine>${test.jvm.options} -Xmx128m</argLine>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
