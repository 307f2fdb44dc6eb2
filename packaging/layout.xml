<?xml version="1.0" encoding="UTF-8"?>
<!-- Lays out target/streams-beam from the jars and library lists that pom.xml has prepared. -->
<project name="layout" default="all">
  <property name="root" location=".."/>
  <property name="home" location="${project.build.directory}/streams-beam"/>
  <property name="toolkit" location="${home}/com.ibm.streams.beam"/>
  <property name="stamp" location="${project.build.directory}/built"/>

  <patternset id="programs" includes="bin/* examples/bin/*"/>

  <!-- An optional part: our jar, and those of its libraries that impl/lib does not have. -->
  <macrodef name="part">
    <attribute name="name"/>
    <attribute name="dir"/>
    <attribute name="jar" default="${shaded}/@{name}.jar"/>
    <sequential>
      <copy todir="@{dir}" flatten="true" preservelastmodified="true">
        <path path="${@{name}.libraries}"/>
      </copy>
      <delete>
        <fileset dir="@{dir}">
          <present targetdir="${toolkit}/impl/lib"/>
        </fileset>
      </delete>
      <copy file="@{jar}" tofile="@{dir}/streams-beam-@{name}.jar"/>
    </sequential>
  </macrodef>

  <target name="core">
    <delete file="${stamp}"/>
    <delete dir="${home}"/>
    <copy todir="${home}">
      <fileset dir="src/dist"/>
      <fileset dir="${root}" includes="LICENSE README.md docs/** man/*.1"/>
      <fileset dir="${root}" includes="examples/README.md examples/bin/* examples/src/main/**"/>
    </copy>
    <!-- Where man looks, given bin on PATH. -->
    <copy todir="${home}/man/man1">
      <fileset dir="${root}/man" includes="*.1"/>
    </copy>
    <copy file="${io.streamsbeam:streams-beam-examples:jar}" tofile="${home}/examples/streams-beam-examples.jar"/>
    <copy file="${shaded}/sdk.jar" tofile="${toolkit}/lib/com.ibm.streams.beam.sdk.jar"/>
    <copy file="${shaded}/translation.jar" tofile="${toolkit}/lib/com.ibm.streams.beam.translation.jar"/>
    <copy file="${shaded}/cli.jar" tofile="${toolkit}/impl/cli/streams-beam-cli.jar"/>
    <copy todir="${toolkit}/impl/lib" flatten="true" preservelastmodified="true">
      <path path="${runtime.libraries}"/>
    </copy>
    <part name="instance" dir="${toolkit}/impl/instance"/>
    <property name="portable.libraries" value="${org.apache.beam:beam-sdks-java-expansion-service:jar}"/>
    <part name="portable" dir="${toolkit}/impl/portable"/>
    <!-- RocksDB's jar has fifteen native libraries, and every bundle would carry them all. -->
    <basename property="rocksdb.jar" file="${org.rocksdb:rocksdbjni:jar}"/>
    <zip destfile="${project.build.directory}/${rocksdb.jar}">
      <zipfileset src="${org.rocksdb:rocksdbjni:jar}"
                  includes="META-INF/** org/** *-linux64.so *-linux-aarch64.so *-osx-x86_64.jnilib *-osx-arm64.jnilib"/>
    </zip>
    <copy file="${project.build.directory}/${rocksdb.jar}" todir="${toolkit}/impl/lib" overwrite="true" preservelastmodified="true"/>
    <part name="resolver" dir="${toolkit}/impl/resolver" jar="${io.streamsbeam:streams-beam-resolver:jar}"/>
    <!-- What the resolver need not bring: the libraries of impl/lib, by their paths in a repository. -->
    <pathconvert property="shipped" pathsep="${line.separator}" dirsep="/">
      <path path="${runtime.libraries}"/>
      <map from="${settings.localRepository}" to=""/>
    </pathconvert>
    <echo file="${toolkit}/impl/resolver/shipped.txt" message="${shipped}${line.separator}"/>
    <copy file="${io.streamsbeam:streams-beam-sql:jar}" tofile="${toolkit}/impl/sql/streams-beam-sql.jar"/>
    <mkdir dir="${toolkit}/contexts"/>
    <!-- Tells the launcher's class-data archives of two builds apart. -->
    <tstamp>
      <format property="build.time" pattern="yyyy-MM-dd'T'HH:mm:ss.SSS'Z'" timezone="UTC"/>
    </tstamp>
    <echo file="${toolkit}/impl/build" message="${project.version} ${build.time}${line.separator}"/>
    <chmod perm="755">
      <fileset dir="${home}">
        <patternset refid="programs"/>
      </fileset>
    </chmod>
  </target>

  <target name="flink" if="flink.libraries">
    <part name="flink" dir="${toolkit}/contexts/flink"/>
  </target>

  <target name="archive" unless="quick">
    <concat destfile="${home}/THIRD-PARTY-NOTICES.txt">
      <file file="src/notices-preface.txt"/>
      <file file="${project.build.directory}/generated-sources/license/THIRD-PARTY.txt"/>
    </concat>
    <tar destfile="${project.build.directory}/streams-beam-${project.version}.tar.gz" compression="gzip" longfile="posix">
      <tarfileset dir="${home}" prefix="streams-beam-${project.version}" excludes="bin/* examples/bin/*"/>
      <tarfileset dir="${home}" prefix="streams-beam-${project.version}" filemode="755">
        <patternset refid="programs"/>
      </tarfileset>
    </tar>
  </target>

  <!-- The checkout's bin/streams-beam builds again when a source is newer than the stamp. -->
  <target name="all" depends="core,flink,archive">
    <touch file="${stamp}"/>
  </target>
</project>
