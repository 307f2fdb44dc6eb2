package io.streamsbeam.store.internal.process;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.base.internal.FileTrees;
import io.streamsbeam.store.internal.JobFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LinkedRuntimeTest {
  private Path cache;
  private JobFiles job;

  @BeforeEach
  void fillCache(@TempDir Path folder) throws IOException {
    cache = folder.resolve("cache");
    job = new JobFiles(Files.createDirectory(folder.resolve("job")));
    for (String name : List.of("impl/cli/streams-beam-cli", "lib/runner", "impl/lib/beam")) {
      Path jar = cache.resolve(name + ".jar");
      Files.createDirectories(jar.getParent());
      Files.writeString(jar, "one");
    }
  }

  private void bundle(String jars) throws IOException {
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(job.bundle()))) {
      for (String jar : (jars + " jars/1/app=app").split(" ", -1)) {
        String[] parts = jar.split("=", 2);
        zip.putNextEntry(new ZipEntry(parts[0] + ".jar"));
        zip.write(parts[1].getBytes(UTF_8));
      }
    }
  }

  @Test
  void theLinksOutlastTheCache() throws IOException {
    bundle("runtime/lib/runner=one runtime/impl/lib/beam=one");

    LinkedRuntime linked = LinkedRuntime.link(cache, job).orElseThrow();
    FileTrees.delete(cache);

    assertThat(linked.mainJar()).hasContent("one");
    assertThat(job.runtime().resolve("impl/lib/beam.jar")).hasContent("one");
    FileTrees.delete(job.runtime());
    assertThat(LinkedRuntime.link(cache, job)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "runtime/lib/runner=two runtime/impl/lib/beam=one",
        "runtime/lib/runner=one runtime/impl/lib/other=one",
        "runtime/lib/runner=one",
        "runtime/lib/runner=one runtime/impl/lib/beam=one runtime/impl/lib/more=one"
      })
  void aBundleWithAnotherRuntimeKeepsItsOwn(String jars) throws IOException {
    bundle(jars);

    assertThat(LinkedRuntime.link(cache, job)).isEmpty();
    assertThat(job.runtime()).doesNotExist();
  }
}
