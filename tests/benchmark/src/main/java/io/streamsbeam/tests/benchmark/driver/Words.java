package io.streamsbeam.tests.benchmark.driver;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Random;

/** Made-up text, always the same, whose word frequencies fall off as in prose. */
final class Words {
  private static final int VOCABULARY = 100_000;
  private static final int WORDS_PER_LINE = 12;

  private Words() {}

  static void write(Path file, long bytes) throws IOException {
    Random random = new Random(1);
    String[] vocabulary = new String[VOCABULARY];
    for (int rank = 0; rank < VOCABULARY; rank++) {
      int[] letters =
          random.ints(2 + (int) Math.log10(rank + 1) + rank % 4, 'a', 'z' + 1).toArray();
      vocabulary[rank] = new String(letters, 0, letters.length);
    }
    Path partial = file.resolveSibling(file.getFileName() + ".partial");
    try (Writer out = Files.newBufferedWriter(partial)) {
      long written = 0;
      for (long words = 1; written < bytes; words++) {
        String word = vocabulary[(int) Math.pow(VOCABULARY, random.nextDouble()) - 1];
        String separator = words % WORDS_PER_LINE == 0 ? ".\n" : " ";
        out.append(word).append(separator);
        written += word.length() + separator.length();
      }
    }
    Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
  }
}
