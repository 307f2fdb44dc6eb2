package io.streamsbeam.tests.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.streamsbeam.tests.kit.Product;
import io.streamsbeam.tests.kit.Started;
import java.io.IOException;
import java.util.List;
import java.util.stream.LongStream;

/** What {@link Till} has written in a working folder. */
public record TillFile(Product product) {
  public List<String> lines() throws IOException {
    return product.lines("till.txt");
  }

  /** Waits until this version has written some more lines. */
  public void awaitMore(String label) throws IOException {
    int before = lines().size();
    await()
        .atMost(Started.PATIENCE)
        .until(
            () ->
                lines().stream().skip(before).filter(line -> line.startsWith(label + " ")).count()
                    >= 3);
  }

  /** No element came twice, and the count never slipped. The job must not be running. */
  public void assertExact() throws IOException {
    List<String[]> lines = lines().stream().map(line -> line.split(" ", -1)).toList();
    assertThat(lines).map(line -> line[1]).isNotEmpty().doesNotHaveDuplicates();
    assertThat(lines)
        .map(line -> Long.valueOf(line[2]))
        .isEqualTo(LongStream.rangeClosed(1, lines.size()).boxed().toList());
  }
}
