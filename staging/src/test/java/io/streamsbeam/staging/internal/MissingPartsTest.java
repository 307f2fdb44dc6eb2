package io.streamsbeam.staging.internal;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MissingPartsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      java.lang.NoClassDefFoundError: org/apache/beam/sdk/io/kafka/KafkaIO$Read | --with-deps=kafka.
      java.lang.ClassNotFoundException: [Lorg.apache.avro.Schema; | --with-deps=avro.
      Cannot load JDBC driver class 'org.postgresql.Driver' | --with-deps=org.postgresql:postgresql:
      No filesystem found for scheme s3 | --with-deps=s3.
      Illegal type name: .FieldValueGetter$SchemaCodeGen$FTQR0hJ1 for class | Add a 'package' line
      No filesystem found for scheme ftp | --with-deps or --jarsToStage
      """)
  void namesWhatBringsThePart(String exception, String remedy) {
    assertThat(MissingParts.remedy(exception).orElseThrow()).contains(remedy);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "java.lang.NoClassDefFoundError: Could not initialize class org.apache.avro.Schema",
        "java.lang.ClassNotFoundException: org.apache.avrora.Main"
      })
  void isSilentOnOthers(String exception) {
    assertThat(MissingParts.remedy(exception)).isEmpty();
  }
}
